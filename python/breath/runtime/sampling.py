"""What the monitor and the user must know of an input that is sampled slowly."""

from collections import deque
from statistics import fmean

from ..records import Notice, Reading, Record

FULL_RATE_HZ = 4
"""A slower input's spectrum ends among the breathing rates, where its edge looks like a rhythm."""
FLAT_SHARE = 0.4
"""Of the rate: up to here resampling leaves a spectrum as it was."""
JUDGED_S = 8

TOO_SLOW = Notice(
    f"Below {FULL_RATE_HZ} samples or packets a second only slow, clear breathing is seen, and "
    "fast breathing can pass for slow. Record 10 a second or more."
)


def records_of_rate(rate_hz: float) -> list[Record]:
    return [TOO_SLOW, Reading(bandwidth_hz=FLAT_SHARE * rate_hz)] if rate_hz < FULL_RATE_HZ else []


class PacketTally:
    """Finds packets that come too seldom. A second with none is a loss, and does not count."""

    def __init__(self) -> None:
        self._counts: deque[int] = deque(maxlen=JUDGED_S)
        self._slow = False

    def add(self, packets: int) -> list[Record]:
        """Take one second's count. Returns records when the packets turn slow, or fast again."""
        if packets:
            self._counts.append(packets)
        if len(self._counts) < JUDGED_S:
            return []
        rate_hz = fmean(self._counts)
        was_slow, self._slow = self._slow, rate_hz < FULL_RATE_HZ + self._slow
        if self._slow == was_slow:
            return []
        return records_of_rate(rate_hz) or [Reading(bandwidth_hz=rate_hz)]
