"""The reader and the whole sensor, as hier blocks."""

import math
from collections.abc import Sequence

import numpy as np
from gnuradio import blocks

from ...dsp.resample import Resampler
from ...errors import InputError
from ...records import WAVEFORM_HZ
from ...runtime.blocks import hier_block, stage_block
from ...runtime.stage import SENSOR_PORTS, Stage, Streams
from ..base import check_method
from . import BETA_K, CAPACITANCE_PF, DELTA_K, R0_OHM
from .airflow import thermistor_waveform
from .front_end import best_decimation, fss_front_end, sample_type
from .peaks import hysteresis_peak_detector
from .tag import Tag
from .temperature import tone_to_temperature
from .tracker import czt_tone_tracker

BEST_FRAME_S = 1.05 / WAVEFORM_HZ
"""The tapers of two frames overlap, so every sample counts once. Deep, fast breaths would sweep
the tone through too many cells of a longer frame."""
PAPER_FRAME_S = 1000 / 44_000
PAPER_ESTIMATES_HZ = 15
MIN_BAND_HZ = 400.0
"""Nine cells of the paper's frame."""


class ToWaveformRate(Stage):
    """Brings frequency and SNR to 25 Hz. They are locked where both are known."""

    inputs = ("float32", "float32")
    outputs = ("float32", "float32", "uint8")

    def __init__(self, rate_hz: float) -> None:
        super().__init__()
        self._resampler = Resampler(rate_hz, WAVEFORM_HZ)

    def process(self, *chunks: np.ndarray) -> Streams:
        return self._split(self._resampler.process(np.stack(chunks, axis=1)))

    def flush(self) -> Streams:
        return self._split(self._resampler.flush().reshape(-1, 2))

    @staticmethod
    def _split(rows: np.ndarray) -> Streams:
        return *rows.T, np.isfinite(rows).all(axis=1)


class fss_reader(hier_block):
    """From a mixer's or an SDR's samples to a tag's tone in Hz, its SNR in dB and lock, at 25 Hz.

    The SNR is against the noise in the reader's whole bandwidth, taken to be white. With a
    `guard_hz`, the harmonics of tags between it and the band are not taken for this tag.
    """

    def __init__(
        self,
        samp_rate: float,
        low_hz: float,
        high_hz: float,
        front_end: str = "mixer",
        method: str = "best",
        guard_hz: float = 0.0,
    ) -> None:
        super().__init__([sample_type(front_end)], ["float32", "float32", "uint8"])
        check_method(method)
        if not (low_hz > 0 and high_hz - low_hz >= MIN_BAND_HZ):
            raise InputError(
                f"a tag's band must be {MIN_BAND_HZ:g} Hz wide or more and lie above 0 Hz, "
                f"not {low_hz:g} to {high_hz:g} Hz"
            )
        if not 0 <= guard_hz <= low_hz:
            raise InputError(f"guard_hz must be from 0 to the band's {low_hz:g} Hz")
        bottom_hz = guard_hz or low_hz
        decimation = best_decimation(samp_rate, high_hz)
        front = fss_front_end(samp_rate, bottom_hz, high_hz, front_end, decimation)
        rate_hz = samp_rate / decimation
        best = method == "best"
        frame = round(rate_hz * (BEST_FRAME_S if best else PAPER_FRAME_S))
        tracker = czt_tone_tracker(
            rate_hz,
            low_hz,
            high_hz,
            frame,
            hop=rate_hz / (WAVEFORM_HZ if best else PAPER_ESTIMATES_HZ),
            window=[] if best else np.hamming(frame),
            input="sidebands" if front_end == "sdr" else "real",
            guard_hz=guard_hz,
        )
        self.connect(self, front, tracker)
        estimates = tracker
        if not best:
            estimates = stage_block(ToWaveformRate(PAPER_ESTIMATES_HZ), "to_waveform_rate")
            self.connect_ports(tracker, estimates, 2)
        self.connect(estimates, self)
        self.connect((estimates, 1), blocks.add_const_ff(-10 * math.log10(decimation)), (self, 1))
        self.connect((estimates, 2), (self, 2))
        self.offer_messages(tracker, "picture")


class fss_sensor(hier_block):
    """From a reader's samples to the waveform in kelvin, its status, the tone and its temperature.

    An empty `band_hz` is the tag's tones from 10 to 44 C.
    """

    def __init__(
        self,
        samp_rate: float,
        front_end: str = "mixer",
        method: str = "best",
        capacitance_pf: float = CAPACITANCE_PF,
        r0_ohm: float = R0_OHM,
        beta_k: float = BETA_K,
        band_hz: Sequence[float] = (),
        guard_hz: float = 0.0,
        delta_k: float = DELTA_K,
    ) -> None:
        super().__init__([sample_type(front_end)], [*SENSOR_PORTS, "float32", "float32"])
        if len(band_hz) not in (0, 2):
            raise InputError("band_hz must be empty, or a low and a high frequency")
        low_hz, high_hz = tuple(band_hz) or Tag(capacitance_pf, r0_ohm, beta_k).band()
        reader = fss_reader(samp_rate, low_hz, high_hz, front_end, method, guard_hz)
        celsius = tone_to_temperature(capacitance_pf, r0_ohm, beta_k)
        waveform = thermistor_waveform(remove_drift=method == "best")
        self.connect(self, reader, celsius, waveform)
        last: stage_block = waveform
        if method == "published":
            last = hysteresis_peak_detector(delta_k, apnea_s=0)
            self.connect_ports(waveform, last, 2)
        self.connect_ports(last, self, 2)
        self.connect(reader, (self, 2))
        self.connect(celsius, (self, 3))
        self.offer_messages(reader, "picture")
