"""From the features to one waveform and its status."""

import numpy as np

from ...layouts import PacketLayout
from ...records import WAVEFORM_HZ, Record, Status
from ...runtime.batches import FrameStage
from ...runtime.sampling import TOO_SLOW
from ...runtime.stage import SENSOR_PORTS, Streams, join
from .choice import Choice
from .features import feature_count
from .motion import MotionWatch
from .projections import ARC_WINDOW
from .window import held_out_trace

WARM_UP_S = 20
WINDOW_S = 60
SHORTEST_S = 6
REVIEW_EVERY_S, PROVEN_REVIEW_EVERY_S = 3, 10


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
        self._choice = Choice(width)
        self._due_s = self._taken = 0
        self._sparse_from = np.inf
        self._past = np.empty((0, width))
        self._recent = np.zeros(1)

    def receive(self, offset: int, record: Record) -> None:
        if record == TOO_SLOW:
            self._sparse_from = min(self._sparse_from, offset)
        super().receive(offset, record)

    def frame(self, x: np.ndarray, last: bool) -> Streams:
        self._taken += len(x)
        x, status = self._admit(x.reshape(len(x), len(self._last)).astype(float))
        if self._waiting is None:
            out = self._project(x, status)
            self._due_s -= 1
            if self._due_s <= 0:
                self._review(in_hindsight=False)
            return out
        dead = (status == Status.NO_SIGNAL).all()  # which is reported at once
        if dead and not self._waiting:
            return np.zeros(len(x), np.float32), status
        self._waiting.append((x, status))
        if len(self._waiting) < WARM_UP_S and not last and not dead:
            return ()
        if self._sparse_from >= self._taken:  # few packets would fit any rhythm
            self._review(in_hindsight=True)
        waiting, self._waiting = self._waiting, None
        x, status = join(waiting)
        out = self._project(x, status)
        if not self._choice.doubtful or status.any():
            return out
        trace = held_out_trace(x, out[0] - out[0].mean()) + out[0].mean()
        return trace.astype(np.float32), status

    def _admit(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Fill what is unknown, judge the frame, and add it to the window if it is calm."""
        known = np.isfinite(x)
        lost = ~known.any(axis=1) | (len(x) > 1 and (x == x[0]).all())
        if not self._last.any() and not lost.all():
            self._last = np.nan_to_num(x[known.argmax(axis=0), np.arange(x.shape[1])])
        rows = np.maximum.accumulate(known * np.arange(1, len(x) + 1)[:, None])
        x = np.take_along_axis(np.vstack([self._last, x]), rows, axis=0)
        self._last = x[-1] if len(x) else self._last
        status = np.where(lost, Status.NO_SIGNAL, Status.OK).astype(np.uint8)
        if lost.any():
            self._motion.interrupt()
            if lost.all() and self._waiting is None:
                self._window = self._window[:0]
        elif self._motion.moving(x):
            status[:] = Status.MOTION
            self._window = self._window[:0]
            self._choice.forget()
        else:
            self._window = np.concatenate([self._window, x])[-WINDOW_S * WAVEFORM_HZ :]
            if self._choice.has_lost_sight(self._window):  # the body has shifted, too gently to see
                status[:] = Status.MOTION
                self._window, self._due_s = self._window[-SHORTEST_S * WAVEFORM_HZ :], 0
                self._choice.forget()
        return x, status

    def _project(self, x: np.ndarray, status: np.ndarray) -> Streams:
        """The new samples, at the level where the old ones ended."""
        if not len(x):
            return ()
        context = np.concatenate([self._past, x])
        self._past = context[-ARC_WINDOW + WAVEFORM_HZ :]
        trace = self._choice.trace(context)
        overlap = trace[: -len(x)][-len(self._recent) :]
        y = trace[-len(x) :] + (self._recent.mean() - overlap.mean() if len(overlap) else -trace[0])
        self._recent = y[-WAVEFORM_HZ // 2 :]
        return y.astype(np.float32), status

    def _review(self, in_hindsight: bool) -> None:
        if len(self._window) < SHORTEST_S * WAVEFORM_HZ:
            return
        if self._choice.review(self._window, in_hindsight):
            self._motion.remember()
        settled = self._choice.proven and len(self._window) > WINDOW_S * WAVEFORM_HZ / 2
        self._due_s = PROVEN_REVIEW_EVERY_S if settled else REVIEW_EVERY_S
