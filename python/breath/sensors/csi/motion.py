"""Telling body motion from breathing, by how fast and how roughly the channel changes."""

from collections import deque

import numpy as np

from ...layouts import PacketLayout
from .features import shape_of
from .gains import COHERENCE, COHERENT, IMAG, REAL

FRAME = 5
"""Samples in a frame: steps are taken over a fifth of a second."""
MEMORY_S, LEARNING_S = 40, 5
ROUGH = 1.1
"""The ratio of second to first differences. Breathing stays under it up to 55 a minute."""
ROUGH_STEPS, ANY_STEPS = 4.0, 14.0
"""Multiples of the usual step that are motion if it is rough, and whatever it is like."""
GROSS = 0.14
"""A rough step of this share of the channel's amplitude is motion, usual or not."""


class MotionWatch:
    """Watches the channel's shape, and a coherent radio's gain, a second at a time."""

    def __init__(self, layout: PacketLayout) -> None:
        self._shape = shape_of(layout)
        self._frames: deque[np.ndarray] = deque(maxlen=7)
        self._steps: deque[np.ndarray] = deque(maxlen=MEMORY_S)
        self._breathing = np.zeros(2)

    def remember(self) -> None:
        """The last steps were breathing. They stay usual through a pause of any length."""
        if self._steps:
            self._breathing = np.quantile(list(self._steps), 0.8, axis=0)

    def interrupt(self) -> None:
        self._frames.clear()

    def moving(self, x: np.ndarray) -> bool:
        whole = x[: len(x) // FRAME * FRAME]
        self._frames.extend(whole.reshape(-1, FRAME, x.shape[1]).mean(axis=1))
        if len(self._frames) < 3:
            return False
        shape, gain = changes = self._changes(np.array(self._frames))
        steps = np.array([_rms(change) for change in changes])
        rough = np.array([_rms(np.diff(change, axis=0)) for change in changes]) > ROUGH * steps
        # Neighbouring subcarriers share what the room does, and not their noise.
        neighbours = shape[:, 1:] * shape[:, :-1].conj()
        shared = np.sqrt(abs(neighbours.sum()) / max(1, neighbours.size))
        limits = np.where(rough, ROUGH_STEPS, ANY_STEPS) * self._usual()
        self._steps.append(steps)
        return bool((limits < [shared, _rms(gain)]).any() or (rough[0] and shared > GROSS))

    def _changes(self, frames: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From frame to frame: of the shape, as [frame, group, link], and of the gain."""
        pairs = np.ascontiguousarray(frames[:, : 2 * np.prod(self._shape)]).view(complex)
        gain = (frames[:, REAL] + 1j * frames[:, IMAG]) * (frames[-1, COHERENCE] > COHERENT)
        # In a fade of the whole channel its shape is noise.
        fade = min(1, abs(gain).min()) ** 2 if gain.any() else 1
        return fade * np.diff(pairs, axis=0).reshape(-1, *self._shape), np.diff(gain)

    def _usual(self) -> np.ndarray:
        """The steps of the shape and of the gain. Either is infinite until it is known."""
        if len(self._steps) < LEARNING_S:
            return np.full(2, np.inf)
        usual = np.maximum(self._breathing, np.quantile(list(self._steps), 0.6, axis=0))
        return np.where(usual > 0, usual, np.inf)


def _rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(abs(values) ** 2)))
