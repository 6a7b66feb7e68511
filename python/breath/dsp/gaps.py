"""Filling the unknown samples of a stream."""

import numpy as np


class GapFiller:
    """Bridges runs of NaN up to `longest` samples by a line, and holds the level over longer ones.

    `process` and `flush` return the filled samples and a mask of those that were held: the lost.
    """

    def __init__(self, longest: int = 12) -> None:
        self._longest = longest
        self._level = np.nan
        self._waiting = 0  # unknown samples at the end, which may yet be bridged
        self._in_long_gap = False

    def process(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        x = np.concatenate([[self._level], np.full(self._waiting, np.nan), x])
        lost = np.zeros(len(x), bool)
        unknown = np.concatenate([[False], ~np.isfinite(x[1:]), [False]])
        edges = np.flatnonzero(np.diff(unknown)) + 1
        continues, self._waiting = self._in_long_gap, 0
        self._in_long_gap &= len(x) == 1
        for start, end in edges.reshape(-1, 2):
            before = x[start - 1]
            if end - start > self._longest or (start == 1 and continues):
                x[start:end], lost[start:end] = np.nan_to_num(before), True
                self._in_long_gap = end == len(x)
            elif end == len(x):
                self._waiting = end - start
            else:
                line = [x[end] if np.isnan(before) else before, x[end]]
                x[start:end] = np.interp(np.arange(start, end), [start - 1, end], line)
        ready = len(x) - self._waiting
        self._level = x[ready - 1]
        return x[1:ready], lost[1:ready]

    def flush(self) -> tuple[np.ndarray, np.ndarray]:
        count, self._waiting = self._waiting, 0
        return np.full(count, np.nan_to_num(self._level)), np.full(count, np.isnan(self._level))
