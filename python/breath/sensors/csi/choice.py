"""When to change the projection, and how to keep sign and depth across the change."""

import numpy as np

from ...dsp.rhythm import LIKELY, SURE
from ...dsp.smoothing import low_pass
from .projections import ARC_WINDOW, Line, Projection
from .search import best_of
from .window import Candidate, Window
from .witness import Witness

ALIKE, RELATED = 0.85, 0.5
"""Traces that correlate so well show the same breathing, or at least some of it."""
MARGIN = 0.8
"""The merit by which another projection must beat one that has shown breathing."""
FAINTEST = 0.15
"""Below this share of the proven depth, a new rhythm is something that an apnea has uncovered."""
STILL = 0.35
"""Below this share of the depth the monitor may soon call it an apnea."""
TRUE_SCALE_PULL = 0.1
"""Each change moves the scale this far toward the true one, or a slow fade would build up."""


class Choice:
    """The projection in use. Once it has shown breathing it outlasts a pause of any length."""

    def __init__(self, width: int) -> None:
        self._projection: Projection = Line(np.eye(width)[0])
        self._scale = 1.0
        self._depth = 0.0
        self._natural_depth = 0.0
        self._witness: Witness | None = None
        self._fresh = True
        self.doubtful = False
        """Whether it is only the strongest of many components that may all be noise."""

    @property
    def proven(self) -> bool:
        return self._depth > 0

    def trace(self, x: np.ndarray) -> np.ndarray:
        return self._scale * self._projection.trace(x)

    def has_lost_sight(self, x: np.ndarray) -> bool:
        """Whether the trace has gone still at the end of this window, and the channel has not."""
        if not self.proven or not self._witness or len(x) < Witness.SPAN:
            return False
        still = np.ptp(low_pass(self.trace(x[-ARC_WINDOW:]), 1.2)[-Witness.SPAN :])
        return still < STILL * self._depth and self._witness.sees_movement(x)

    def forget(self) -> None:
        """The body has moved, so the room is a new one."""
        self._depth, self._fresh = 0.0, True

    def review(self, x: np.ndarray, in_hindsight: bool) -> bool:
        """Choose anew, and say whether the window shows the breathing at its full depth.

        `in_hindsight`, the choice will be applied to this same window, and so may not be fitted
        freely unless it is sure and there is more than noise to fit.
        """
        window = Window(x)
        current, best = window.judge(self._projection), window.principal()
        principal = best
        same_rate = abs(best.rhythm.rate_hz / current.rhythm.rate_hz - 1) < 0.2
        if not (self.proven and same_rate and best.rhythm.score > SURE + 1.5) or window.coherent:
            hindsight_bar = SURE + 0.5 if window.dominant else np.inf
            best = best_of(window, best, hindsight_bar if in_hindsight else SURE - 0.5)
        if scale := self._scale_for(best, current, in_hindsight):
            self._projection, self._scale, current = best.projection, scale, best
            self._fresh, self.doubtful = False, best is principal and not window.dominant

        depth = current.depth * abs(self._scale)
        if current.rhythm.score < SURE + 0.3 or depth < self._depth / 2:
            return False
        self._depth += (depth - self._depth) * (0.3 if self.proven else 1)
        self._witness = Witness(window, current)
        self._natural_depth = current.size / abs(self._scale) * self._depth
        return True

    def _scale_for(self, best: Candidate, current: Candidate, in_hindsight: bool) -> float:
        """The scale at which to take the best candidate, or 0 to keep the current one."""
        if in_hindsight:
            return best.size * _upright(best.trace)
        likeness, ratio = _compare(best.trace, current.trace)
        if best.multiple_of(current) == 1 and current.rhythm.score > LIKELY:
            ratio = np.copysign(current.depth / best.depth, ratio)  # which no jolt can sway
        continued = self._scale * ratio
        if not self.proven:
            if best.merit <= current.merit and current.rhythm.score > LIKELY:
                return 0.0
            if abs(likeness) > RELATED:
                return continued
            if self._fresh:
                return best.size * _upright(best.trace)
            # The monitor must see neither a fall in depth nor, for a mere guess, a burst of noise.
            noisier = abs(ratio) * np.diff(best.trace).std() > 4 * np.diff(current.trace).std()
            if noisier and best.rhythm.score < SURE and current.rhythm.score > LIKELY - 0.5:
                return 0.0
            return abs(continued) * _upright(best.trace)
        if best.rhythm.score < SURE:
            return 0.0
        if abs(likeness) > ALIKE:
            pull = TRUE_SCALE_PULL * isinstance(best.projection, Line)
            return (
                continued
                * (best.size / abs(continued)) ** pull
                * (best.merit > current.merit - 0.3)
            )
        margin = MARGIN / 4 if abs(likeness) > RELATED else MARGIN
        better = best.merit > current.merit + margin or best.folds_into(current)
        if better and best.depth * best.size > FAINTEST * self._natural_depth:
            return float(np.copysign(self._depth / best.depth, continued))
        return 0.0


def _breathing_band(trace: np.ndarray) -> np.ndarray:
    return low_pass(trace, 1.2) - low_pass(trace, 0.08)


def _compare(new: np.ndarray, old: np.ndarray) -> tuple[float, float]:
    """The correlation of two traces, and the factor that makes the new as deep as the old."""
    new, old = _breathing_band(new), _breathing_band(old)
    new_size, old_size = np.linalg.norm(new) + 1e-100, np.linalg.norm(old) + 1e-100
    likeness = float(new @ old / new_size / old_size)
    return likeness, float(np.copysign(old_size / new_size, likeness))


def _upright(trace: np.ndarray) -> float:
    """1 if inhaling seems to be upward: the chest rests at the bottom, and rises the faster."""
    y = _breathing_band(trace)
    level, speed = (np.mean((v - v.mean()) ** 3) / (v.std() ** 3 + 1e-100) for v in (y, np.diff(y)))
    return 1.0 if level + speed / 2 >= 0 else -1.0
