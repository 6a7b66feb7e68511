"""The CW receiver beside the stock filter, depth by arc length, and the posture rules."""

import tempfile
from functools import partial
from unittest.mock import patch

import numpy as np
from gnuradio import blocks, breath, fft, gr
from gnuradio import filter as filters
from gnuradio.breath.sensors.doppler import posture
from radar import demodulate, discriminant, echo, noise, posture_ratios, seconds
from timing import cpu_seconds

RATE_HZ, OFFSET_HZ, DECIMATION, SAMPLES = 100e3, 12.5e3, 1000, 100_000_000


def flowgraph_seconds(path, make_block, outputs):
    """The CPU time of a block that reads a cached file round and round, the reading included."""

    def job():
        flowgraph, size = gr.top_block(), gr.sizeof_gr_complex
        source = blocks.file_source(size, path, True)
        source.set_min_output_buffer(0, 1 << 17)
        flowgraph.connect(source, make_block(), blocks.head(size, outputs), blocks.null_sink(size))
        flowgraph.run()

    return cpu_seconds(job, repeats=5)


def receiver_speed():
    out_hz, outputs = RATE_HZ / DECIMATION, SAMPLES // DECIMATION
    taps = filters.firdes.low_pass_2(
        1, RATE_HZ, out_hz / 2, out_hz / 5, 70, fft.window.WIN_KAISER, 7
    )
    stock = partial(filters.freq_xlating_fir_filter_ccf, DECIMATION, taps, OFFSET_HZ, RATE_HZ)
    ours = partial(breath.cw_receiver, RATE_HZ, OFFSET_HZ, out_hz)
    t = np.arange(1 << 18) / RATE_HZ
    with tempfile.NamedTemporaryFile() as file:
        (np.exp(2j * np.pi * OFFSET_HZ * t) + 0.1 * noise(len(t))).astype("c8").tofile(file.name)
        reading_s = flowgraph_seconds(file.name, partial(blocks.skiphead, 8, SAMPLES), 1)
        stock_s, ours_s = (flowgraph_seconds(file.name, make, outputs) for make in (stock, ours))
    print(f"{DECIMATION} to 1 at 70 dB, MS a CPU second: cw_receiver, freq_xlating_fir_filter")
    for name, less_s in (("the block", reading_s), ("with reading the file", 0)):
        fast, slow = (SAMPLES / 1e6 / (total_s - less_s) for total_s in (ours_s, stock_s))
        print(f"  {name:22} {fast:4.0f} {slow:4.0f}   {fast / slow:.1f} times")


def depth_errors():
    print("simulated sine of 5 mm, 20 runs: worst depth error, and share of time in millimetres")
    chest = 2.5 * np.sin(2 * np.pi * 0.3 * seconds(60))
    for carrier_hz in (2.41e9, 5.81e9, 24e9):
        cells = []
        for snr_db in (50, 30, 20):
            noisy = (
                echo(chest, carrier_hz, noise_rms=10 ** (-snr_db / 20), seed=n) for n in range(20)
            )
            depths = np.array([demodulate(z, carrier_hz).depth_mm[500:] for z in noisy])
            known = [run[np.isfinite(run)] for run in depths]
            errors = [abs(np.median(run) / 5 - 1) for run in known if len(run)]
            worst = f"{max(errors):5.1%}" if errors else "    -"
            cells.append(f"{snr_db} dB {worst} {np.isfinite(depths).mean():4.0%}")
        print(f"  {carrier_hz / 1e9:5.2f} GHz   " + "   ".join(cells))


def right_cases(rule, measures, leave_out=False):
    table, results = posture_ratios(), []
    for person, cases in enumerate(np.where(measures, table, np.nan)):
        prone, side, between = discriminant(np.delete(table, person, 0) if leave_out else table)
        with patch.multiple(posture, PRONE_MEAN=prone, SIDE_MEAN=side, BETWEEN_PEOPLE=between):
            results += [
                rule(ratios).posture == truth
                for ratios, truth in zip(cases, ("prone", "side"), strict=True)
                if np.isfinite(ratios[measures]).all()
            ]
    return f"{sum(results)}/{len(results)}"


def posture_scores():
    print("real prone and side cases: published, best, best with the person left out")
    for name, bands in (("both", [1, 1]), ("2.4 GHz", [1, 0]), ("5.8 GHz", [0, 1])):
        measures = np.repeat(bands, 2).astype(bool)
        scores = (
            right_cases(posture.published_posture, measures),
            right_cases(posture.likeliest_posture, measures),
            right_cases(posture.likeliest_posture, measures, leave_out=True),
        )
        print(f"  {name:8}", *scores)


def main():
    receiver_speed()
    depth_errors()
    posture_scores()
