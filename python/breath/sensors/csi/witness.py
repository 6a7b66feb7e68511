"""A second look at all the features, before a still waveform may pass for an apnea."""

import numpy as np

from ...records import WAVEFORM_HZ
from .window import FRAME, Candidate, Window

SHARE = 0.15
"""Of the breathing's power: so much, in any one direction, is movement."""
OVER_NOISE = 6.0
"""It must also be so many times that of the fourth strongest direction."""


class Witness:
    """Remembers the noise of a window in which a candidate showed breathing."""

    SPAN = 6 * WAVEFORM_HZ

    def __init__(self, window: Window, breathing: Candidate) -> None:
        self._whitening = window.components
        self._power = breathing.snr

    def sees_movement(self, x: np.ndarray) -> bool:
        """In the last `SPAN` samples. A steady drift is none."""
        frames = x[-self.SPAN :].reshape(-1, FRAME, x.shape[1]).mean(axis=1) @ self._whitening
        ramp = np.linspace(-1, 1, len(frames))
        frames -= frames.mean(axis=0) + np.outer(ramp, ramp @ frames) / (ramp @ ramp)
        powers = np.linalg.svd(frames, compute_uv=False) ** 2 / len(frames)
        return bool(powers[0] > max(SHARE * self._power, OVER_NOISE * powers[:4][-1]))
