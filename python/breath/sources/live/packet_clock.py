"""Signal time for live packets: the card's own while it talks, and the host's while it does not."""

import numpy as np

from .base import POLL_S

STALL_S = 2.0
"""Capture tools write in bursts, so a shorter silence is not yet reported."""
CATCH_UP_S = 1.0
"""After a stall, packets that were held up have this long to catch up with the clock."""


class PacketClock:
    """Counts from the first packet or report. Every `now_s` is the host's monotonic time."""

    def __init__(self, now_s: float) -> None:
        self.time_s = 0.0
        self.heard_s = now_s
        """When a packet was last placed."""
        self._ticked_s = now_s
        self._begun = False
        self._shift_s = 0.0
        self._resumed_s: float | None = None

    def restart(self) -> None:
        """The card's times start from 0 again."""
        self._shift_s = self.time_s

    def tick(self, now_s: float) -> float | None:
        """The time to report, if a stall has gone on since the last report."""
        if now_s - self.heard_s < STALL_S or now_s - self._ticked_s < POLL_S:
            return None
        self.time_s += now_s - self._ticked_s if self._begun else 0
        self._ticked_s, self._begun = now_s, True
        return self.time_s

    def place(self, card_s: np.ndarray, now_s: float) -> np.ndarray:
        """The times of the newest packets. Those whose time was reported as a stall have none."""
        if len(card_s) and self._ticked_s > self.heard_s:
            self._resume(card_s + self._shift_s, now_s)
            card_s = card_s[card_s + self._shift_s >= self.time_s - 1e-6]
        times_s = np.maximum(card_s + self._shift_s, self.time_s)
        if len(times_s):
            self.time_s, self._resumed_s = float(times_s[-1]), None
            self.heard_s = self._ticked_s = now_s
            self._begun = True
        return times_s

    def _resume(self, times_s: np.ndarray, now_s: float) -> None:
        """Join the card's clock to ours if it stood still in the stall, or leapt."""
        self._resumed_s = now_s if self._resumed_s is None else self._resumed_s
        ahead_s = times_s[times_s >= self.time_s] - self.time_s
        if not len(ahead_s) and now_s - self._resumed_s >= CATCH_UP_S:
            self._shift_s += self.time_s - times_s[0]
        elif len(ahead_s) and ahead_s[0] > STALL_S:
            self._shift_s -= ahead_s[0]
