"""From the temperature under the nose to the breathing waveform."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...dsp.gaps import GapFiller
from ...records import WAVEFORM_HZ, Status
from ...runtime.blocks import stage_block
from ...runtime.stage import SENSOR_PORTS, Stage, Streams, join

AHEAD = 2 * WAVEFORM_HZ
"""All the lag that a sensor may have, less the reader's."""
BEHIND = 6 * WAVEFORM_HZ
"""An inhalation at 4 a minute. More would add the cooling in an apnea to the breath after it."""
SMOOTH = 5
"""Chords join means of this many samples, so that they do not ride on the peaks of the noise."""
STRIDE = 4


class DipDepth:
    """How far each sample lies below the highest chord between an earlier and a later one.

    A breath is a dip: inhaling cools the sensor, and exhaling warms it again. Warming up bulges
    upward, and the cooling in an apnea is all but straight, so neither lies under a chord. A
    high-pass filter would instead pull each pause to mid-level, where it looks like a breath.
    """

    def __init__(self) -> None:
        self._history = np.full(BEHIND, np.nan)

    def process(self, celsius: np.ndarray) -> np.ndarray:
        """NaN stays NaN, and ends no chord."""
        x = np.concatenate([self._history, celsius])
        count = max(0, len(x) - BEHIND - AHEAD)
        self._history = x[count:]
        if not count:
            return x[:0]
        half = SMOOTH // 2
        means = sliding_window_view(x, SMOOTH).mean(axis=1)
        windows, centre = sliding_window_view(means, BEHIND + AHEAD - 2 * half + 1), BEHIND - half
        now = x[BEHIND : BEHIND + count]
        top = np.where(np.isnan(windows[:, centre]), now, windows[:, centre])
        back = np.arange(STRIDE, centre + 1, STRIDE)
        earlier = windows[:, centre - back]
        for on in range(STRIDE, AHEAD - half + 1, STRIDE):
            chords = (on * earlier + back * windows[:, [centre + on]]) / (back + on)
            top = np.fmax(top, np.fmax.reduce(chords, axis=1))
        return top - now

    def flush(self) -> np.ndarray:
        return self.process(np.full(AHEAD, np.nan))


class AirflowStage(Stage):
    inputs = ("float32",)
    outputs = SENSOR_PORTS

    def __init__(self, remove_drift: bool) -> None:
        super().__init__()
        self._gaps = GapFiller()
        self._dips = DipDepth() if remove_drift else None
        self._first_c: float | None = None

    def process(self, *chunks: np.ndarray) -> Streams:
        return self._shape(*self._gaps.process(chunks[0]))

    def flush(self) -> Streams:
        tail = self._shape(*self._gaps.flush())
        return join([tail, _flagged(self._dips.flush())]) if self._dips else tail

    def _shape(self, celsius: np.ndarray, lost: np.ndarray) -> Streams:
        if self._dips:
            return _flagged(self._dips.process(np.where(lost, np.nan, celsius)))
        started = np.maximum.accumulate(~lost) | (self._first_c is not None)
        if self._first_c is None and started.any():
            self._first_c = float(celsius[started.argmax()])
        cooling = np.where(started, (self._first_c or 0) - celsius, 0)
        return cooling, np.where(lost, Status.NO_SIGNAL, Status.OK)


def _flagged(depth: np.ndarray) -> Streams:
    return np.nan_to_num(depth), np.where(np.isnan(depth), Status.NO_SIGNAL, Status.OK)


class thermistor_waveform(stage_block):
    """From a nasal thermistor's temperature at 25 Hz to the waveform, in kelvin, and its status.

    Without `remove_drift` the waveform is the plain fall in temperature since the start.
    """

    def __init__(self, remove_drift: bool = True) -> None:
        super().__init__(AirflowStage(remove_drift))
