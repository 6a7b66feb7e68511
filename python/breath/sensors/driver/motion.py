"""Telling a driver who moves from one who only shifts in the seat."""

from collections import deque

import numpy as np

from ...records import WAVEFORM_HZ, Status

HOP = 5
"""The samples in one step of the stages that follow the phase. Vibration averages out over it."""
PATH_S = 2
LONGEST_PATH_RAD = 10.0
"""At 5 GHz this is 5 cm: twice a hard braking and the way back, or five deep breaths."""


class MotionGauge:
    """Follows the path that the phase has travelled lately."""

    def __init__(self) -> None:
        self._moves: deque[float] = deque(maxlen=PATH_S * WAVEFORM_HZ // HOP)

    def moving(self, velocity: np.ndarray) -> bool:
        """Take one hop of velocity, in radians a sample."""
        self._moves.append(abs(float(velocity.sum())))
        return sum(self._moves) > LONGEST_PATH_RAD


def status(lost: np.ndarray, moving: bool) -> np.ndarray:
    return np.where(lost, Status.NO_SIGNAL, Status.MOTION if moving else Status.OK)


class Differences:
    """A phase's velocity, which is 0 within and across a gap, and the mask of the gaps."""

    def __init__(self) -> None:
        self._last = np.nan

    def process(self, phase: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        known = np.isfinite(phase)
        joined = np.append(self._last, np.where(known, phase, np.nan))
        self._last = joined[-1]
        return np.nan_to_num(np.diff(joined)), ~known
