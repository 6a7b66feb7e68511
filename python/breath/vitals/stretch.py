"""Breathing within one stretch of signal that no motion or loss interrupts."""

import math

import numpy as np

from ..dsp.rhythm import SURE
from ..records import WAVEFORM_HZ, Breath, Record, State
from .apnea import CLEAR_BREATH, STILL_SHARE, ApneaWatch
from .breaths import PAUSE_S, BreathLog
from .evidence import WINDOWS_S, Evidence
from .hypopnea import HypopneaWatch

WARM_UP_S = 20
RATE_RANGE_BPM = (3.5, 95.0)
ESTABLISHED = 4
"""It takes so many clear breaths before their end is an apnea, and not a passing wobble."""
NOISE_RANGE = 5.0
"""Smoothed noise spans about so many standard deviations in ten seconds."""
LONGEST_WAIT_S = 5.0
UNEVEN = 0.25
"""Above this spread of intervals a sure spectral peak is a better rate than the count."""


class Stretch:
    """Takes the waveform from sample `first` on, a second at a time."""

    def __init__(self, first: int, depth_before: float = 0.0) -> None:
        self.state = State.STARTING
        self.since_s = first / WAVEFORM_HZ
        """When breathing, or its absence, began. Either is known only later."""
        self._first = first
        self._x = np.empty(0)
        self._evidence = Evidence(depth_before)
        self._log = BreathLog()
        self._apnea = ApneaWatch()
        self._hypopnea = HypopneaWatch()
        self._faint: Breath | None = None
        self._reported_s = -1.0

    @property
    def end_s(self) -> float:
        return (self._first + len(self._x)) / WAVEFORM_HZ

    @property
    def depth(self) -> float:
        """The usual depth of a breath, or 0 until that is known."""
        return self._log.usual_depth if self._log.count >= ESTABLISHED else 0.0

    def extend(self, samples: np.ndarray) -> None:
        spare = max(0, len(self._x) + len(samples) - WINDOWS_S[-1] * WAVEFORM_HZ)
        self._x, self._first = np.concatenate([self._x[spare:], samples]), self._first + spare

    def update(self) -> list[Record]:
        """Judge the newest second. Returns the breaths, events and alarms that it settles."""
        if self.state != State.APNEA:
            self._evidence.weigh(self._x, self._apnea.still_s > 0, self._log.latest_hz)
        if not self._evidence.seen:
            if self._log.count:
                self.since_s = self._log.recent[-1].time_s
                self._log, self._apnea, self._hypopnea = BreathLog(), ApneaWatch(), HypopneaWatch()
            if self.state != State.STARTING or self.end_s - self.since_s >= WARM_UP_S:
                self.state = State.ABSENT
            return []
        records = self._follow(final=False)
        if self._apnea.onset_s is not None:
            self.state = State.APNEA
        elif self._log.count >= 2:
            if self.state in (State.STARTING, State.ABSENT):
                self.since_s = self._log.recent[0].time_s
            self.state = State.BREATHING
        return records

    def close(self, now_s: float) -> list[Record]:
        """The stretch ends here."""
        records = self._follow(final=True) if self._evidence.seen else []
        return records + self._apnea.end(self.end_s, now_s)

    def reading(self) -> tuple[float | None, float]:
        """The rate a minute, if there is one to trust, and its quality."""
        evidence, counted = self._evidence, self._log.rate
        if self.state != State.BREATHING or not counted:
            return None, 0.0
        rate_hz, spread = counted
        rhythm = evidence.rhythm
        apart = abs(rhythm.rate_hz / rate_hz - 1)
        if evidence.weak or (spread > UNEVEN and rhythm.score > SURE and apart < 0.45):
            rate_hz = rhythm.rate_hz
        elif spread > UNEVEN and (apart > 0.2 or rhythm.score < SURE - 0.5):
            return None, 0.0  # the count is in doubt, and the spectrum does not bear it out
        overdue = (self.end_s - self._log.recent[-1].time_s - 2) * rate_hz
        if not RATE_RANGE_BPM[0] <= 60 * rate_hz <= RATE_RANGE_BPM[1] or overdue > max(
            3, PAUSE_S * rate_hz
        ):
            return None, 0.0
        clarity = _share((rhythm.score - 2) / 4) * (0.6 if evidence.weak else 1)
        return 60 * rate_hz, clarity * _share(1 - spread) * _share(2.5 - overdue)

    def _follow(self, final: bool) -> list[Record]:
        evidence, log, in_apnea = self._evidence, self._log, self.state == State.APNEA
        period_s = 1 / evidence.rate_hz
        waited_s = self.end_s - log.recent[-1].time_s if log.count else math.inf
        if (
            self.state == State.BREATHING
            and waited_s < min(period_s + 1, LONGEST_WAIT_S)
            and not final
        ):
            return []  # a breath that came early is found a moment later
        span = round((20 + 2 * period_s) * WAVEFORM_HZ) if log.count and not evidence.weak else 0
        y = evidence.clean(self._x[-span:], log.modest_depth)
        first = self._first + len(self._x) - len(y)

        # Stillness lies below `level`, and breaths above `floor`. Noise raises both.
        noise = 0.0 if evidence.weak else NOISE_RANGE * evidence.noise
        level = max(STILL_SHARE * log.modest_depth, min(noise, 2 * STILL_SHARE * log.modest_depth))
        floor = max(0.6 * STILL_SHARE * log.modest_depth, min(0.8 * noise, level))
        clear = bool(self.depth) and not evidence.weak
        breaths = log.pick(y, first, period_s, level if in_apnea else floor, final)

        records: list[Record] = []
        if in_apnea or (clear and (not breaths or waited_s > PAUSE_S)):
            onset_s = self._apnea.watch(y, first, period_s, level)
            records += [] if onset_s is None else self._apnea.begin(onset_s, self.end_s)
        if clear:
            records += self._hypopnea.watch(
                y, first, period_s, log, self._apnea.onset_s is not None
            )
        for breath in breaths:
            self._apnea.still_s = 0
            if breath.time_s > self._reported_s:  # a rhythm that was lost and found looks back
                records += self._accept(breath, period_s)
                self._reported_s = breath.time_s + min(period_s / 2, 0.3)
        return records

    def _accept(self, breath: Breath, period_s: float) -> list[Record]:
        records: list[Record] = []
        onset_s = self._apnea.onset_s
        if onset_s is not None and breath.time_s > onset_s + PAUSE_S - 1:
            faint, self._faint = self._faint, None
            if faint and breath.time_s - faint.time_s < 2 * period_s:
                records += [*self._apnea.resume(faint, period_s, self.end_s), faint]
            elif breath.depth >= CLEAR_BREATH * self._log.modest_depth:
                records += self._apnea.resume(breath, period_s, self.end_s)
            else:
                self._faint = breath
                return []
        return [*records, breath]


def _share(value: float) -> float:
    return min(1, max(0.2, value))
