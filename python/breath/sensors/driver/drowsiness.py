"""Drowsiness, as a rate that stays below the driver's own."""

from collections.abc import Iterable
from statistics import median

from ...records import Alarm, Event, EventKind, Record, State, Vitals
from ...runtime.stage import Annotator
from .settings import DROWSY_AFTER_S, DROWSY_DROP_BPM, check_drowsiness

LEAST_BASELINE_S, BASELINE_S = 45, 300
"""The baseline is the median of the first readings, so that a slow decline cannot drag it along."""
RECOVERY = 2 / 3
"""The rate has recovered when it is within this share of the drop, which keeps the alarm steady."""
GRACE_S = 15
"""A spell survives so long without a low rate: a sigh, or a turn of the wheel."""
NEW_DRIVER_S = 60
"""After an empty seat for so long, the baseline is taken anew."""


class Drowsiness(Annotator):
    """An `Alarm` after `after_s` at `drop_bpm` below the baseline, and an `Event` at the end."""

    def __init__(self, drop_bpm: float = DROWSY_DROP_BPM, after_s: float = DROWSY_AFTER_S) -> None:
        super().__init__()
        check_drowsiness(drop_bpm, after_s)
        self.drop_bpm, self.after_s = drop_bpm, after_s
        self._alert_bpm: list[float] = []
        self._baseline_bpm = 0.0
        self._onset_s: float | None = None
        self._raised = False
        self._now_s = self._low_at_s = 0.0
        self._low_s = self._absent_s = 0

    def annotate(self, record: Record) -> Iterable[Record]:
        return [record, *self._second(record)] if isinstance(record, Vitals) else [record]

    def finish(self) -> list[Record]:
        onset_s, raised = self._onset_s, self._raised
        self._onset_s, self._raised, self._low_s = None, False, 0
        if onset_s is None or not raised:
            return []
        event = Event(onset_s, self._low_at_s - onset_s, EventKind.DROWSY)
        return [event, Alarm(self._now_s, onset_s, EventKind.DROWSY, False)]

    def _second(self, vitals: Vitals) -> list[Record]:
        self._now_s, rate_bpm = vitals.time_s, vitals.rate_bpm
        self._absent_s = self._absent_s + 1 if vitals.state == State.ABSENT else 0
        if self._absent_s >= NEW_DRIVER_S:
            self._alert_bpm, self._baseline_bpm = [], 0.0
        if rate_bpm:
            if rate_bpm <= self._baseline_bpm - self.drop_bpm * (RECOVERY if self._raised else 1):
                return self._low()
            self._learn(rate_bpm)
        elif vitals.state == State.APNEA and self._onset_s is not None:
            self._low_at_s = self._now_s  # no breath at all is no recovery
        return self.finish() if self._now_s - self._low_at_s > GRACE_S else []

    def _learn(self, rate_bpm: float) -> None:
        if len(self._alert_bpm) < BASELINE_S and self._onset_s is None:
            self._alert_bpm.append(rate_bpm)
            if len(self._alert_bpm) >= LEAST_BASELINE_S:
                self._baseline_bpm = median(self._alert_bpm)

    def _low(self) -> list[Record]:
        self._low_at_s, self._low_s = self._now_s, self._low_s + 1
        self._onset_s = self._now_s - 1 if self._onset_s is None else self._onset_s
        if self._raised or self._low_s < self.after_s:
            return []
        self._raised = True
        return [Alarm(self._now_s, self._onset_s, EventKind.DROWSY, True)]
