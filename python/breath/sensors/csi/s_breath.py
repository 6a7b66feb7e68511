"""S-Breath (Fan et al. 2018): peaks counted in the denoised amplitude of every subcarrier."""

import numpy as np
from scipy import signal

from ...dsp.wavelets import denoise
from ...records import WAVEFORM_HZ, Reading, Status
from ...runtime.batches import FrameStage
from ...runtime.stage import SENSOR_PORTS, Streams

RATE_HZ = 50
WINDOW_S = 60
WAVELET, LEVELS = "db4", 4
"""All four are the paper's."""
MIN_DISTANCE = 0.6
"""Between peaks, in periods. The paper gives no figure, and no fixed one suits slow and fast."""
PERIODS_S = (1.0, 12.0)
WARM_UP_S = 20
LAG_S = 1


def replace_outliers(x: np.ndarray) -> np.ndarray:
    """Equations 4 to 6: what lies three standard deviations out becomes the mean."""
    mean = x.mean(axis=0)
    return np.where(abs(x - mean) > 3 * x.std(axis=0, ddof=1), mean, x)


def normalise(x: np.ndarray) -> np.ndarray:
    """Equation 7, which centres on 0 although the paper's text says 0 to 1."""
    return (x - x.mean(axis=0)) / (np.ptp(x, axis=0) + 1e-300)


def count_peaks(y: np.ndarray, distance: float) -> int:
    """Peaks no lower than their own mean less two standard deviations."""
    heights = y[signal.find_peaks(y, distance=distance)[0]]
    return int(np.sum(heights >= heights.mean() - 2 * heights.std())) if len(heights) else 0


def rate_bpm(y: np.ndarray) -> float:
    """Peaks and troughs a minute, halved, and their median over the subcarriers."""
    distance = MIN_DISTANCE * _period_s(y) * RATE_HZ
    counts = [count_peaks(column, distance) + count_peaks(-column, distance) for column in y.T]
    return float(np.median(counts)) / 2 * 60 * RATE_HZ / len(y)


def _period_s(y: np.ndarray) -> float:
    """Of the strongest line in all the subcarriers' spectra together."""
    frames = signal.detrend(y[:: RATE_HZ // 10], axis=0)
    power = (abs(np.fft.rfft(frames, 10 * WINDOW_S, axis=0)) ** 2).sum(axis=1)
    first, last = (round(WINDOW_S / period_s) for period_s in reversed(PERIODS_S))
    return WINDOW_S / (first + int(power[first : last + 1].argmax()))


class SBreath(FrameStage):
    """Runs the paper's chain on the last minute, once a second.

    The paper has no single waveform. This one is the subcarriers' mean, each turned to agree
    with the last output.
    """

    outputs = SENSOR_PORTS

    def __init__(self, subcarriers: int) -> None:
        super().__init__(RATE_HZ)
        self.inputs = [("float32", subcarriers)]
        self._window = np.empty((0, subcarriers))
        self._signs: np.ndarray | None = None
        self._unsent = 0
        self._sent = 0

    def frame(self, x: np.ndarray, last: bool) -> Streams:
        x = x.reshape(len(x), self._window.shape[1])
        self._window = np.concatenate([self._window, x])[-WINDOW_S * RATE_HZ :]
        self._unsent += len(x)
        if not self._unsent or (len(self._window) < WARM_UP_S * RATE_HZ and not last):
            return ()
        known = np.isfinite(self._window)
        mean = np.where(known, self._window, 0).sum(axis=0) / np.maximum(1, known.sum(axis=0))
        y = np.where(known, self._window, mean)
        if len(y) > 1:
            y = denoise(normalise(replace_outliers(y)), WAVELET, LEVELS)
        held = 0 if last else LAG_S * RATE_HZ
        ready = slice(len(y) - self._unsent, len(y) - held, RATE_HZ // WAVEFORM_HZ)
        status = np.where(known.any(axis=1), Status.OK, Status.NO_SIGNAL)[ready]
        self._unsent = held
        self._sent += len(status)
        self.emit(self._sent - 1, Reading(rate_bpm=rate_bpm(y) or None))
        return self._combine(y)[ready].astype(np.float32), status

    def _combine(self, y: np.ndarray) -> np.ndarray:
        leader = y[:, y.var(axis=0).argmax()] if self._signs is None else y @ self._signs
        self._signs = np.where(leader @ y < 0, -1.0, 1.0)
        return y @ self._signs / len(self._signs)
