"""Hypopneas: a fall in depth of 30 % or more, for ten seconds or more."""

from dataclasses import dataclass, field
from statistics import fmean, pstdev

import numpy as np

from ..dsp.smoothing import moving_range
from ..records import WAVEFORM_HZ, Event, EventKind, Record
from .breaths import PAUSE_S, SETTLE, BreathLog

SHALLOW_SHARE = 0.7
STABLE = 0.14
"""The spread of depths below which breathing is stable, and any fall of 30 % stands out."""
UNSTABLE_SHARE, UNSTABLE_CONTRAST = 0.5, 2.75
"""Unstable breathing, as when awake, falls by 30 % all the time. There the fall must be to half,
and the breaths on both sides so many times as deep as its shallowest fifth."""
SIDES_S = 8
LONGEST_S = 120
"""Shallow breathing that lasts longer is the new ordinary."""
STEP = 5


@dataclass
class _Fall:
    start: int
    full_depth: float
    stable: bool
    before: float
    depths: list[float] = field(default_factory=list)
    after: list[float] = field(default_factory=list)
    apnea: bool = False


class HypopneaWatch:
    """Follows the waveform's range over one breath, five times a second."""

    def __init__(self) -> None:
        self._next = 0
        self._fall: _Fall | None = None
        self._recovering: list[_Fall] = []

    def watch(
        self, y: np.ndarray, first: int, period_s: float, log: BreathLog, apnea: bool
    ) -> list[Record]:
        """Take the newest window. A fall that holds an `apnea` is not counted twice."""
        width = round(max(4, 0.9 * period_s) * WAVEFORM_HZ)
        ranges = moving_range(y, width)
        events: list[Record] = []
        for at in range(max(self._next - first, width), len(y) - SETTLE, STEP):
            depth, fall = float(ranges[at]), self._fall
            self._next = first + at + STEP
            if not fall and depth < SHALLOW_SHARE * log.full_depth:
                before = ranges[max(0, at - SIDES_S * WAVEFORM_HZ) : at].max()
                fall = self._fall = _Fall(
                    first + at, log.full_depth, _stable(log, first + at - width), before
                )
            if fall:
                fall.apnea |= apnea
                fall.depths.append(depth)
                too_long = len(fall.depths) * STEP > LONGEST_S * WAVEFORM_HZ
                if depth >= SHALLOW_SHARE * fall.full_depth or too_long:
                    self._recovering += [] if fall.apnea or too_long else [fall]
                    self._fall = None
            for ended in self._recovering:
                ended.after.append(depth)
            if self._recovering and len(self._recovering[0].after) * STEP >= SIDES_S * WAVEFORM_HZ:
                events += _judge(self._recovering.pop(0), width)
        return events


def _stable(log: BreathLog, before: int) -> bool:
    depths = [b.depth for b in log.last(12) if b.time_s * WAVEFORM_HZ < before][-10:]
    return len(depths) >= 4 and pstdev(depths) < STABLE * fmean(depths)


def _judge(fall: _Fall, width: int) -> list[Record]:
    """The range falls a breath late, once its window holds no full breath, and recovers at once."""
    duration_s = (len(fall.depths) * STEP + width) / WAVEFORM_HZ - 1
    if duration_s < PAUSE_S:
        return []
    lowest, middle = np.quantile(fall.depths, [0.2, 0.5])
    contrast = min(fall.before, max(fall.after)) > UNSTABLE_CONTRAST * lowest
    if fall.stable or (middle < UNSTABLE_SHARE * fall.full_depth and contrast):
        return [Event((fall.start - width) / WAVEFORM_HZ + 0.5, duration_s, EventKind.HYPOPNEA)]
    return []
