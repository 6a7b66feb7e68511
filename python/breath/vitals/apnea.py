"""Apneas: ten seconds or more in which breathing has all but stopped."""

import numpy as np

from ..dsp.smoothing import moving_range
from ..records import WAVEFORM_HZ, Alarm, Breath, Event, EventKind, Record
from .breaths import PAUSE_S, turning_points

STILL_SHARE = 0.2
"""Breathing has all but stopped below this share of its depth. A heartbeat stays under it."""
FLANKS_S = 0.6
"""So much of the breaths on either side also counts as still."""
UNSETTLED = 10
CLEAR_BREATH = 0.45
"""One breath of this share of the depth ends an apnea. It takes two weaker ones in a row."""


class ApneaWatch:
    """Follows how long the waveform has been still. Drift does not count as movement."""

    def __init__(self) -> None:
        self.onset_s: float | None = None
        """The start of the apnea that is going on."""
        self.still_s = 0.0
        self._still_until = 0
        self._since = 0

    def watch(self, y: np.ndarray, first: int, period_s: float, level: float) -> float | None:
        """Take the newest window. Returns an onset if it holds a new pause that is long enough."""
        width = round(min(max(period_s / 2, 1.5), 5) * WAVEFORM_HZ)
        end = len(y) - UNSETTLED
        start = max(0, end - 16 * WAVEFORM_HZ)
        still = moving_range(y[start:end], width) < level
        still[: width - 1] = False
        edges = np.flatnonzero(np.diff(still, prepend=False, append=False)).reshape(-1, 2)
        onset_s, self.still_s = None, 0.0
        for begin, stop in (edges + first + start).tolist():
            begin -= width - 1
            if stop == first + end:
                self.still_s = (stop - begin) / WAVEFORM_HZ
            if self.onset_s is not None:
                self._still_until = max(self._still_until, stop)
            elif stop - max(begin, self._since) >= (PAUSE_S + FLANKS_S) * WAVEFORM_HZ:
                if _keeps_time(y[begin - first : stop - first], period_s, level / 2):
                    continue
                onset_s = max(begin, self._since) / WAVEFORM_HZ + FLANKS_S / 2
                self._still_until = stop
        return onset_s

    def begin(self, onset_s: float, now_s: float) -> list[Record]:
        self.onset_s = onset_s
        return [Alarm(now_s, onset_s, EventKind.APNEA, True)]

    def resume(self, breath: Breath, period_s: float, now_s: float) -> list[Record]:
        """End the apnea where the stillness ended, before this breath."""
        moved_s = self._still_until / WAVEFORM_HZ - FLANKS_S / 2
        self._since = round(breath.time_s * WAVEFORM_HZ)
        return self.end(float(np.clip(moved_s, breath.time_s - period_s, breath.time_s)), now_s)

    def end(self, end_s: float, now_s: float) -> list[Record]:
        onset_s, self.onset_s = self.onset_s, None
        if onset_s is None:
            return []
        event = Event(onset_s, max(PAUSE_S, end_s - onset_s), EventKind.APNEA)
        return [event, Alarm(now_s, onset_s, EventKind.APNEA, False)]


def _keeps_time(y: np.ndarray, period_s: float, least: float) -> bool:
    """Whether what is left of the movement is the same breathing, only very shallow."""
    peaks = [index for index, _, _ in turning_points(y, least)]
    periods = np.diff(peaks) / (period_s * WAVEFORM_HZ)
    return len(peaks) >= 2 and bool(np.all(abs(periods - 1) < 0.35))
