"""The preprocessing of Saeed et al. (2022, section 3.2), on the subcarriers' amplitude."""

import numpy as np
from scipy import ndimage

from ...dsp.wavelets import denoise, heuristic_sure
from ...records import WAVEFORM_HZ, Status
from ...runtime.batches import FrameStage
from ...runtime.stage import SENSOR_PORTS, Streams

WAVELET, LEVELS, AVERAGE = "sym5", 4, 8
"""All three are the paper's."""
RATE_HZ = 50
"""The paper gives no rate. At this one, four levels leave everything below 1.5 Hz alone."""
WINDOW_S, WARM_UP_S, LAG_S = 60, 15, 1


def select_by_variance(x: np.ndarray) -> np.ndarray:
    """A mask of the more sensitive half of the columns. The paper gives no threshold."""
    variance = x.var(axis=0)
    return variance >= np.median(variance)


def refine(x: np.ndarray) -> np.ndarray:
    """Wavelet denoising, then equation 5's moving average with its delay taken out."""
    denoised = denoise(x, WAVELET, LEVELS, heuristic_sure)
    return ndimage.uniform_filter1d(denoised, AVERAGE, axis=0, mode="nearest")


def normalise(y: np.ndarray) -> np.ndarray:
    """Equation 6: the lowest value becomes -1 and the highest 1."""
    return (2 * y - y.max() - y.min()) / (np.ptp(y) or 1)


class AmplitudeChain(FrameStage):
    """Runs the paper's chain on the last minute, once a second.

    The paper keeps a waveform for each subcarrier. This one is their mean, each turned to agree
    with the last output.
    """

    outputs = SENSOR_PORTS

    def __init__(self, subcarriers: int) -> None:
        super().__init__(RATE_HZ)
        self.inputs = [("float32", subcarriers)]
        self._raw = np.empty((0, subcarriers))
        self._signs = np.zeros(subcarriers)
        self._unsent = 0

    def frame(self, x: np.ndarray, last: bool) -> Streams:
        x = x.reshape(len(x), len(self._signs))
        self._raw = np.concatenate([self._raw, x])[-WINDOW_S * RATE_HZ :]
        self._unsent += len(x)
        if not self._unsent or (len(self._raw) < WARM_UP_S * RATE_HZ and not last):
            return ()
        known = np.isfinite(self._raw).all(axis=1)
        y = np.zeros(len(known))
        if known.any():
            y[known] = self._waveform(self._raw[known])
        held = 0 if last else LAG_S * RATE_HZ
        ready = slice(len(y) - self._unsent, len(y) - held, RATE_HZ // WAVEFORM_HZ)
        self._unsent = held
        return y[ready].astype(np.float32), np.where(known, Status.OK, Status.NO_SIGNAL)[ready]

    def _waveform(self, x: np.ndarray) -> np.ndarray:
        chosen = select_by_variance(x)
        x = x - x.mean(axis=0)
        leader = x @ self._signs if self._signs.any() else x[:, x.var(axis=0).argmax()]
        self._signs = np.where(leader @ x < 0, -1.0, 1.0) * chosen
        return normalise(refine(x[:, chosen]) @ self._signs[chosen])
