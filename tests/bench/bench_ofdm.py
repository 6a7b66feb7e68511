"""The OFDM receiver's speed beside stock blocks, and its errors beside theory (simulated)."""

import tempfile
from pathlib import Path

import numpy as np
from gnuradio import blocks, breath, fft, gr
from gnuradio.breath.sensors.base import METHODS
from gnuradio.breath.sensors.ofdm import Ofdm
from gnuradio.breath.sim.ofdm import OfdmRoom
from gnuradio.breath.sim.sounding_link import ONE_RADIO, Impairments
from scipy import stats
from sounding import CLEAN, DIRECT, SYMBOL, csi_of, least_squares_db, received, scatter_db
from support import measure, simulate
from timing import cpu_seconds
from truth import chest_likeness

RATE = 20e6
FFT, PREFIX = 256, 64
SPAN = 16 * SYMBOL
FILE_SAMPLES = 96_000 * SPAN


def stock_flowgraph(path, samples):
    """The metric, a rotator and the FFT. It closes no loop and estimates no channel."""
    graph = gr.top_block()
    x, late = blocks.interleaved_short_to_complex(True), blocks.delay(gr.sizeof_gr_complex, FFT)
    graph.connect(blocks.file_source(4, str(path), False, 0, samples), x, late)

    gamma, metric = blocks.multiply_conjugate_cc(), blocks.sub_ff()
    graph.connect(x, gamma, blocks.moving_average_cc(PREFIX, 1), blocks.complex_to_mag(), metric)
    graph.connect(late, (gamma, 1))
    power, phi = blocks.complex_to_mag_squared(), blocks.add_ff()
    graph.connect(x, power, phi, blocks.moving_average_ff(PREFIX, 0.5), (metric, 1))
    graph.connect(power, blocks.delay(gr.sizeof_float, FFT), (phi, 1))
    timing = blocks.argmax_fs(SYMBOL)
    graph.connect(metric, blocks.stream_to_vector(gr.sizeof_float, SYMBOL), timing)
    for port in range(2):
        graph.connect((timing, port), blocks.null_sink(gr.sizeof_short))

    windows = blocks.keep_m_in_n(gr.sizeof_gr_complex, FFT, SYMBOL, PREFIX)
    vectors = blocks.stream_to_vector(gr.sizeof_gr_complex, FFT)
    bins = fft.fft_vcc(FFT, True, [])
    graph.connect(x, blocks.rotator_cc(0.01), windows, vectors, bins, blocks.null_sink(8 * FFT))
    return graph


def speeds(path):
    """Samples for each CPU second, by what was timed."""
    y = received(12 * SPAN, **CLEAN)
    options, shape = breath.InputOptions(RATE), breath.OfdmFormat()
    piece = np.round(3000 * y.view(np.float32)).astype("<i2").tobytes()
    with path.open("wb") as file:
        file.writelines([piece] * (FILE_SAMPLES // len(y)))

    def kernel(call):
        return 200 * len(y) / cpu_seconds(lambda: [call() and None for _ in range(200)])

    def from_file(*chain):
        graph = gr.top_block()
        graph.connect(breath.open_recording(path, options).block(), *chain)
        return FILE_SAMPLES / cpu_seconds(graph.run, 1)

    search, sync = breath.VanDeBeek(FFT, PREFIX), breath.SymbolSync()
    estimator, receiver = breath.ChannelEstimator(shape, RATE), breath.OfdmReceiver(shape, RATE)
    sync.process(y)
    symbols, starts, _, _ = sync.process(y)
    stock = 30_000_000 / cpu_seconds(stock_flowgraph(path, 30_000_000).run, 1)
    whole_s = cpu_seconds(lambda: measure(breath.open_recording(path, options), Ofdm()), 2)
    return {
        "stock flowgraph, from a ci16 file": stock,
        "VanDeBeek kernel, on every symbol": kernel(lambda: search.estimate(y)),
        "SymbolSync kernel, into new arrays": kernel(lambda: sync.process(y)),
        "ChannelEstimator kernel": kernel(
            lambda: estimator.process(symbols, np.add(starts, len(y), out=starts))
        ),
        "OfdmReceiver kernel: both, joined": kernel(lambda: receiver.process(y)),
        "file read alone": from_file(blocks.null_sink(8)),
        "file to CSI": from_file(breath.ofdm_csi_estimator(RATE), blocks.null_sink(8 * 208)),
        "file to breaths": FILE_SAMPLES / whole_s,
    }


def errors(snr_db):
    """Estimates from 16 symbols each, and CSI rows of 10."""
    y, snr = (
        received(300 * SPAN, DIRECT, snr_db=snr_db, **CLEAN | {"offset": 2.3}),
        10 ** (snr_db / 10),
    )
    kernel = breath.VanDeBeek(FFT, PREFIX)
    estimates = [kernel.estimate(y[n * SPAN + 100 :][: SPAN + FFT]) for n in range(299)]
    timing = np.sqrt(np.mean([(e.timing - (SYMBOL - 100)) ** 2 for e in estimates]))
    offset = np.sqrt(np.mean([(e.offset - 0.3) ** 2 for e in estimates]))
    bound = np.sqrt((1 / snr + 0.5 / snr**2) / (16 * PREFIX)) / (2 * np.pi)
    # An error of d samples trades d columns of prefix for d that match nothing. For random data
    # each trade is nearly Gaussian, so the error has a chance near Q(sqrt(d) * mean / spread).
    rho, d = snr / (snr + 1), np.arange(1, PREFIX)
    step = np.sqrt(16) * rho / np.sqrt((1 + rho**2 + (1 - rho**2) ** 2) / 2)
    timing_theory = np.sqrt(2 * np.sum(d**2 * stats.norm.sf(step * np.sqrt(d))))
    csi = csi_of(received(len(y), DIRECT, snr_db=snr_db))[0]
    return timing, timing_theory, offset, bound, scatter_db(csi[1:]), least_squares_db(snr_db, 10)


def main():
    with tempfile.TemporaryDirectory() as folder:
        measured = speeds(Path(folder) / "sounding.ci16")
    print(f"{'':36}{'MS a CPU second':>16}{'times stock':>13}")
    for name, speed in measured.items():
        print(f"{name:36}{speed / 1e6:16.0f}{speed / next(iter(measured.values())):13.1f}")

    print("\nSNR dB  timing RMS       theory  offset RMS  bound    CSI error dB  theory")
    for snr_db in (-5, 0, 5, 10, 20, 30):
        print("{:6}{:12.2f}{:13.2f}{:12.5f}{:9.5f}{:14.1f}{:8.1f}".format(snr_db, *errors(snr_db)))

    print("\nCorrelation with the chest, mean of 4 rooms    best  published")
    links = {"one radio": ONE_RADIO, "two radios": Impairments(), "two, 0 dB": Impairments(0)}
    for name, faults in links.items():
        scores = [np.mean([score(method, faults, seed) for seed in range(4)]) for method in METHODS]
        print("{:44}{:7.3f}{:11.3f}".format(name, *scores))


def score(method, faults, seed):
    radio = OfdmRoom(faults=faults, seed=seed)
    return abs(chest_likeness(*simulate(Ofdm(method), radio=radio, duration_s=60, seed=seed)))
