"""Picking breaths out of a cleaned waveform, and what they say of depth and rate."""

from collections import deque
from collections.abc import Iterator
from itertools import islice
from statistics import median

import numpy as np

from ..records import WAVEFORM_HZ, Breath

SETTLE = 20
"""Samples at the newest end that the smoothing has not settled."""
NUDGE = 5
"""The most samples by which smoothing moves a peak."""
LATENESS = (0.45, 0.75, 1.3, 2.5)
PROMINENCE = (0.26, 0.29, 0.28, 0.15)
"""How far a peak must stand out, against the last breaths, by the periods since the last one.

An early breath is a quick one, of which the smoothing leaves less. An overdue one is expected.
"""
ORDINARY_QUANTILE, FULL_QUANTILE = 0.65, 0.8
"""Above the median, which the shallow breaths of frequent hypopneas would pull down."""
RATE_WINDOW_S = 30
PAUSE_S = 10.0


def turning_points(y: np.ndarray, least: float) -> list[tuple[int, float, float]]:
    """Index, rise and fall of each peak that has both of at least `least`."""
    steps = np.diff(y) > 0
    corners = np.concatenate([[0], np.flatnonzero(steps[1:] != steps[:-1]) + 1, [len(y) - 1]])
    peaks: list[tuple[int, float, float]] = []
    low, high, top, summit = float(y[0]), -np.inf, 0, 0.0
    for index, value in zip(corners.tolist(), y[corners].tolist(), strict=True):
        if value > high and value - low >= least:
            high, top = value, index
        elif high - value >= least:
            peaks.append((top, high - low, high - value))
            low, summit, high = value, high, -np.inf
        elif high == -np.inf and value < low:
            low = value
            if peaks:
                peaks[-1] = (*peaks[-1][:2], summit - value)
    return peaks


class BreathLog:
    """The breaths of one undisturbed stretch."""

    def __init__(self) -> None:
        self.recent: deque[Breath] = deque(maxlen=200)
        self.count = 0
        self._picked = 0
        self.usual_depth = 0.0
        """The ordinary depth of the last two minutes or so."""
        self.modest_depth = 0.0
        """The same, unless the longer past was shallower: deep breathing must not set the bar."""
        self.full_depth = 0.0
        """That of the larger recent breaths, as sleep scorers take it for unstable breathing."""
        self.latest_hz: float | None = None
        """The rate of the last few breaths."""
        self.rate: tuple[float, float] | None = None
        """The rate in Hz of the last half minute, pauses left out, and the intervals' spread."""

    def last(self, count: int) -> list[Breath]:
        return list(islice(reversed(self.recent), count))[::-1]

    def pick(
        self,
        y: np.ndarray,
        sharp: np.ndarray,
        first: int,
        period_s: float,
        floor: float,
        final: bool,
    ) -> Iterator[Breath]:
        """New peaks of at least `floor` in a window from sample `first` on, timed on `sharp`.

        They count, and set the depth, only once they are given to `add`.
        """
        if self.recent:
            depth = min(median(b.depth for b in self.last(5)), 1.3 * self.modest_depth)
        else:
            depth = _typical_range(y, period_s)
        start = max(first, self._picked)
        y, sharp = y[start - first :], sharp[start - first :]
        for index, rise, fall in turning_points(y, max(floor, PROMINENCE[-1] * depth, 1e-30)):
            near = max(0, index - NUDGE)
            time_s = (start + near + int(sharp[near : index + NUDGE + 1].argmax())) / WAVEFORM_HZ
            interval_s = time_s - self.recent[-1].time_s if self.recent else None
            needed = depth * np.interp((interval_s or period_s) / period_s, LATENESS, PROMINENCE)
            if min(rise, fall) >= needed and (final or index < len(y) - SETTLE):
                self._picked = start + index
                yield Breath(time_s, interval_s, rise)

    def add(self, breath: Breath) -> None:
        self.recent.append(breath)
        self.count += 1
        depths = [b.depth for b in self.recent]
        self.usual_depth = _quantile(depths[-35:], ORDINARY_QUANTILE)
        self.modest_depth = min(self.usual_depth, _quantile(depths, ORDINARY_QUANTILE))
        self.full_depth = min(_quantile(some, FULL_QUANTILE) for some in (depths[-20:], depths))
        intervals = [breath.interval_s for breath in self.last(5) if breath.interval_s]
        self.latest_hz = 1 / min(median(intervals), 15) if len(intervals) == 5 else None
        self.rate = self._rate()

    def _rate(self) -> tuple[float, float] | None:
        intervals: list[float] = []
        for breath in reversed(self.recent):
            if len(intervals) >= 3 and sum(intervals) > RATE_WINDOW_S:
                break
            if breath.interval_s:
                intervals.append(breath.interval_s)
        if not intervals:
            return None
        middle = sorted(intervals)[(len(intervals) - 1) // 2]
        kept = [interval for interval in intervals if interval < 1.75 * middle]
        between = [interval for interval in intervals if interval < middle + PAUSE_S]
        spread = sum(abs(interval / middle - 1) for interval in between) / len(between)
        return len(kept) / sum(kept), spread


def _quantile(depths: list[float], share: float) -> float:
    return sorted(depths)[int(share * len(depths))]


def _typical_range(y: np.ndarray, period_s: float) -> float:
    width = min(len(y), round(1.2 * period_s * WAVEFORM_HZ))
    return float(np.median(np.ptp(y[len(y) % width :].reshape(-1, width), axis=1)))
