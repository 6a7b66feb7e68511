"""From the features to one waveform, whose sign and depth hold while the projection changes."""

import numpy as np

from ...dsp.rhythm import SURE
from ...dsp.smoothing import low_pass
from ...layouts import PacketLayout
from ...records import WAVEFORM_HZ, Status
from ...runtime.batches import FrameStage
from ...runtime.stage import SENSOR_PORTS, Streams, join
from .features import feature_count
from .motion import MotionWatch
from .projections import ARC_WINDOW, Line, Projection
from .search import Candidate, Search

WARM_UP_S = 20
WINDOW_S = 60
SHORTEST_S = 6
SEARCH_EVERY_S, PROVEN_SEARCH_EVERY_S = 3, 8
ALIKE = 0.85
"""Projections whose traces correlate so well show the same breathing."""
MARGIN = 0.8
"""The merit by which another projection must beat one that has shown breathing."""
FAINTEST = 0.15
"""Below this share of the proven depth, a new rhythm is something that an apnea has uncovered."""


class Combiner(FrameStage):
    """Apart from the warm-up, a projection only meets samples that came after it was chosen.

    So one that was fitted to noise gives noise, and the monitor's own test stays honest.
    """

    outputs = SENSOR_PORTS

    def __init__(self, layout: PacketLayout) -> None:
        super().__init__(WAVEFORM_HZ)
        width = feature_count(layout)
        self.inputs = [("float32", width)]
        self._motion = MotionWatch(layout)
        self._window = np.empty((0, width))
        self._last = np.zeros(width)
        self._waiting: list[tuple[np.ndarray, np.ndarray]] | None = []
        self._projection: Projection = Line(np.eye(width)[0])
        self._scale = 1.0
        self._proven_depth = 0.0
        self._due_s = 0
        self._past = np.empty((0, width))
        self._recent = np.zeros(1)

    def frame(self, x: np.ndarray, last: bool) -> Streams:
        x, status = self._admit(x.reshape(len(x), len(self._last)).astype(float))
        if self._waiting is None:
            out = self._project(x, status)
            self._due_s -= 1
            if self._due_s <= 0:
                self._search()
            return out
        self._waiting.append((x, status))
        # A dead input is reported at once.
        if len(self._waiting) < WARM_UP_S and not last and (status != Status.NO_SIGNAL).any():
            return ()
        self._search()
        waiting, self._waiting = self._waiting, None
        return self._project(*join(waiting))

    def _admit(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Fill what is unknown, judge the frame, and add it to the window if it is calm."""
        known = np.isfinite(x)
        lost = ~known.any(axis=1) | (len(x) > 1 and (x == x[0]).all())
        rows = np.maximum.accumulate(known * np.arange(1, len(x) + 1)[:, None])
        x = np.take_along_axis(np.vstack([self._last, x]), rows, axis=0)
        self._last = x[-1] if len(x) else self._last
        status = np.where(lost, Status.NO_SIGNAL, Status.OK).astype(np.uint8)
        if lost.any():
            self._motion.interrupt()
            self._window = self._window[: len(self._window) * (not lost.all())]
        elif self._motion.moving(x):
            status[:] = Status.MOTION
            self._window, self._proven_depth = self._window[:0], 0.0
        else:
            self._window = np.concatenate([self._window, x])[-WINDOW_S * WAVEFORM_HZ :]
        return x, status

    def _project(self, x: np.ndarray, status: np.ndarray) -> Streams:
        """The new samples, at the level where the old ones ended."""
        if not len(x):
            return ()
        context = np.concatenate([self._past, x])
        self._past = context[-ARC_WINDOW + WAVEFORM_HZ :]
        trace = self._scale * self._projection.trace(context)
        overlap = trace[: -len(x)][-len(self._recent) :]
        y = trace[-len(x) :] + (self._recent.mean() - overlap.mean() if len(overlap) else -trace[0])
        self._recent = y[-WAVEFORM_HZ // 2 :]
        return y.astype(np.float32), status

    def _search(self) -> None:
        if len(self._window) < SHORTEST_S * WAVEFORM_HZ:
            return
        search = Search(self._window)
        current, principal = search.judge(self._projection), search.principal()
        best = principal
        if (
            principal.rhythm.score < SURE + 1.5
            or principal.rhythm.rate_hz > 1.5 * current.rhythm.rate_hz
            or not self._proven_depth
            or search.coherent
        ):
            best = search.best(principal, 0 if self._waiting is None else SURE)

        likeness, ratio = _compare(best.trace, current.trace)
        sure = best.rhythm.score >= SURE
        if self._proven_depth and abs(likeness) > ALIKE:
            if sure and best.merit > current.merit - 0.3:
                # Mostly the same depth, and a little of the true one, against a slow fading.
                scale = self._scale * ratio
                self._adopt(
                    best,
                    scale * (best.size / abs(scale)) ** 0.1
                    if isinstance(best.projection, Line)
                    else scale,
                )
                current = best
        elif not self._proven_depth:
            if best.merit > current.merit or self._waiting is not None:
                settled = self._waiting is None and len(self._window) > 2 * SHORTEST_S * WAVEFORM_HZ
                # What came before must not drown the new trace in the monitor's window.
                scale = max(best.size, abs(self._scale * ratio) * settled)
                follows = settled and abs(likeness) > 0.5
                self._adopt(
                    best, scale * (np.sign(self._scale * likeness) if follows else _upright(best))
                )
                current = best
        elif (
            sure
            and best.merit > current.merit + MARGIN
            and _depth(best) * best.size
            > FAINTEST * self._proven_depth * current.size / abs(self._scale)
        ):
            self._adopt(
                best, np.copysign(self._proven_depth / _depth(best), self._scale * likeness)
            )
            current = best

        if current.rhythm.score >= SURE + 0.3:
            depth = _depth(current) * abs(self._scale)
            if depth > 0.5 * self._proven_depth:
                self._motion.remember()
                self._proven_depth += (depth - self._proven_depth) * (
                    0.3 if self._proven_depth else 1
                )
        self._due_s = (
            PROVEN_SEARCH_EVERY_S
            if self._proven_depth and len(self._window) > 30 * WAVEFORM_HZ
            else SEARCH_EVERY_S
        )

    def _adopt(self, candidate: Candidate, scale: float) -> None:
        self._projection, self._scale = candidate.projection, float(scale)


def _depth(candidate: Candidate) -> float:
    return float(np.sqrt(8 * candidate.rhythm.power))


def _breathing_band(trace: np.ndarray) -> np.ndarray:
    return low_pass(trace, 1.2) - low_pass(trace, 0.08)


def _compare(new: np.ndarray, old: np.ndarray) -> tuple[float, float]:
    """The correlation of two traces, and the factor that makes the new as deep as the old."""
    new, old = _breathing_band(new), _breathing_band(old)
    product, new_power, old_power = new @ old, new @ new + 1e-300, old @ old + 1e-300
    return product / np.sqrt(new_power) / np.sqrt(old_power), np.copysign(
        np.sqrt(old_power / new_power), product
    )


def _upright(candidate: Candidate) -> float:
    """1 if inhaling seems to be upward: the chest rests at the bottom, and rises the faster."""
    y = _breathing_band(candidate.trace)
    skews = [np.mean((v - v.mean()) ** 3) / (v.std() ** 3 + 1e-300) for v in (y, np.diff(y))]
    return 1.0 if skews[0] + 0.5 * skews[1] >= 0 else -1.0
