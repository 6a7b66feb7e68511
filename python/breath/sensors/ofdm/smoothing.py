"""The last step of `best`: taking the hiss off the waveform."""

import numpy as np

from ...runtime.stage import SENSOR_PORTS, Stage, Streams

TAPS = np.array([1, 3, 4, 3, 1]) / 12
"""Leaves a quarter of white noise's power, and nearly all below 2.5 Hz for the monitor to judge."""
REACH = len(TAPS) // 2


class Smoothing(Stage):
    """With no delay. The status passes through."""

    inputs = outputs = SENSOR_PORTS

    def __init__(self) -> None:
        super().__init__()
        self._x, self._status = np.empty(0), np.empty(0, np.uint8)

    def process(self, *chunks: np.ndarray) -> Streams:
        before = self._x if len(self._x) else np.repeat(chunks[0][:1], REACH)
        x, status = np.append(before, chunks[0]), np.append(self._status, chunks[1])
        ready = max(0, len(x) - 2 * REACH)
        self._x, self._status = x[ready:], status[ready:]
        return (np.convolve(x, TAPS, "valid").astype(np.float32), status[:ready]) if ready else ()

    def flush(self) -> Streams:
        return self.process(np.repeat(self._x[-1:], REACH), np.zeros(REACH, np.uint8))
