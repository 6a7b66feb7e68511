"""What the last two minutes of breaths look like, in a physiologist's terms."""

from collections import deque
from itertools import pairwise

import numpy as np

from ...records import Breath, Record, State, Vitals

WINDOW_S, RECENT_S = 120, 30
"""The window is longer than a Cheyne-Stokes cycle."""
FEWEST_BREATHS, SHORTEST_S = 5, 25
PAUSE_S = 5.0
SIGH = 1.65
"""A breath so many times as deep as the usual one."""
ORDINARY_RUN = 6
ORDINARY_BPM = (8.0, 21.0)
ORDINARY_SPREAD = 0.4
ORDINARY_MEMORY = 100
"""Ordinary depth is learnt from runs of even breaths at an ordinary rate, over so many of them."""

NAMES = (
    "log_rate",
    "log_recent_rate",
    "log_rate_to_ordinary",
    "ordinary_known",
    "log_depth",
    "log_recent_depth",
    "log_peak_depth",
    "depth_spread",
    "depth_step",
    "depth_memory",
    "deepest",
    "shallowest",
    "sighs",
    "interval_spread",
    "pauses",
    "pause_share",
    "since_pause",
    "run_length",
    "run_edges",
    "run_flatness",
    "log_run_depth",
    "log_run_rate",
    "span",
)
"""A model names the features that it needs, so new ones may be added and these must stay."""


class BreathHistory:
    """Takes the monitor's records. Motion or absence clears it: depth then has a new scale."""

    def __init__(self) -> None:
        self._breaths: deque[Breath] = deque()
        self._ordinary = np.zeros(2)  # the logs of depth and interval
        self._learnt = 0

    def add(self, record: Record) -> None:
        if isinstance(record, Breath):
            self._breaths.append(record)
            while self._breaths[0].time_s < record.time_s - WINDOW_S:
                self._breaths.popleft()
            self._learn()
        elif isinstance(record, Vitals) and record.state in (State.MOTION, State.ABSENT):
            self._breaths.clear()
            self._learnt = 0

    def _learn(self) -> None:
        run = list(self._breaths)[-ORDINARY_RUN:]
        if len(run) < ORDINARY_RUN or not all(b.interval_s and b.depth > 0 for b in run[1:]):
            return
        logs = np.log([(b.depth, b.interval_s or 1) for b in run[1:]])
        middle = np.median(logs, axis=0)
        if (
            abs(logs - middle).max() < ORDINARY_SPREAD
            and ORDINARY_BPM[0] < 60 / np.exp(middle[1]) < ORDINARY_BPM[1]
        ):
            # Once it is known, it does not follow a pattern that is much deeper or shallower.
            step = (
                np.clip(middle - self._ordinary, -ORDINARY_SPREAD, ORDINARY_SPREAD)
                if self._learnt
                else middle - self._ordinary
            )
            self._learnt += 1
            self._ordinary += step / (
                self._learnt if self._learnt < ORDINARY_RUN else ORDINARY_MEMORY
            )

    def features(self, now_s: float) -> dict[str, float] | None:
        """The values of `NAMES`, or None with too little to go on."""
        breaths = [b for b in self._breaths if b.time_s >= now_s - WINDOW_S and b.depth > 0]
        if len(breaths) < FEWEST_BREATHS or breaths[-1].time_s - breaths[0].time_s < SHORTEST_S:
            return None
        times, depths = np.array([(b.time_s, b.depth) for b in breaths]).T
        intervals, logs = np.diff(times), np.log(depths)
        recent = min(int(np.searchsorted(times, times[-1] - RECENT_S)), len(times) - 4)
        usual_s, usual = _middle(intervals), _middle(logs)
        # A pause is long against the breaths on both sides, so slowing down makes none.
        beside = np.maximum(
            np.append(intervals[1:], _middle(intervals[recent:])), np.insert(intervals[:-1], 0, 0)
        )
        paused = intervals > PAUSE_S + 1.3 * np.minimum(beside, 2 * usual_s)
        pauses = np.flatnonzero(paused)
        steady = np.log(intervals[~paused]) if not paused.all() else np.zeros(1)
        ordinary, ordinary_s = self._ordinary if self._learnt else (usual, np.log(usual_s))
        ordered, centred = np.sort(logs), logs - logs.mean()
        # Runs between pauses, or else the whole window. The first may be the ordinary lead-in.
        starts = [0, *(pauses + 1), len(logs)]
        runs = [(a, b) for a, b in pairwise(starts[1:]) if b - a > 1] or [(0, len(logs))]
        inside = np.concatenate([logs[a:b] for a, b in runs])
        edges = np.concatenate([logs[pauses], logs[pauses + 1]]) if len(pauses) else logs
        values = (
            np.log(60 / usual_s),
            np.log(60 / _middle(intervals[recent:])),
            ordinary_s - np.log(_middle(intervals[recent:])),
            self._learnt > 0,
            usual - ordinary,
            _middle(logs[recent:]) - ordinary,
            ordered[int(0.85 * len(logs))] - ordinary,
            _middle(abs(logs - usual)),
            _middle(abs(np.diff(logs))),
            centred[1:] @ centred[:-1] / (centred @ centred + 1e-9),
            ordered[-1] - usual,
            ordered[len(logs) // 10] - usual,
            np.sum(logs[1:-1] - np.maximum(np.maximum(logs[:-2], logs[2:]), usual) > np.log(SIGH)),
            _middle(abs(steady - _middle(steady))),
            len(pauses),
            intervals[paused].sum() / intervals.sum(),
            now_s - times[pauses[-1] + 1] if len(pauses) else WINDOW_S,
            np.mean([b - a for a, b in runs]),
            _middle(edges) - np.sort(inside)[int(0.8 * len(inside))],
            inside.std(),
            _middle(inside) - ordinary,
            ordinary_s - np.log(_middle(np.concatenate([intervals[a : b - 1] for a, b in runs]))),
            times[-1] - times[0],
        )
        return dict(zip(NAMES, map(float, values), strict=True))


def _middle(values: np.ndarray) -> float:
    return float(np.sort(values)[len(values) // 2])
