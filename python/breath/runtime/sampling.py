"""The warning for an input that is sampled too slowly to be trusted."""

from collections import deque
from statistics import median

from ..records import Notice

SURE_RATE_HZ = 4
"""A slower input's spectrum ends among the breathing rates, where its edge looks like a rhythm."""
JUDGED_S = 15

TOO_SLOW = Notice(
    f"Below {SURE_RATE_HZ} samples or packets a second, noise can pass for breathing: do not trust "
    "this result. Record 10 a second or more."
)


class PacketTally:
    """Finds packets that come too seldom. A second with none is a loss, and does not count."""

    def __init__(self) -> None:
        self._counts: deque[int] = deque(maxlen=JUDGED_S)
        self._told = False

    def turns_too_slow(self, packets: int) -> bool:
        """Take one second's count. It is true once at most."""
        if self._told or not packets:
            return False
        self._counts.append(packets)
        self._told = len(self._counts) == JUDGED_S and median(self._counts) < SURE_RATE_HZ
        return self._told
