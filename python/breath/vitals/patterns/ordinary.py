"""The person's own ordinary breath, against which a pattern is deep or fast."""

from collections.abc import Sequence

import numpy as np

from ...records import Breath

RUN = 5
RATES_BPM = (8.0, 21.0)
SPREAD = 0.4
"""It is learnt from runs of breaths at such a rate, whose logs differ by no more than this."""
MEMORY = 100
"""After the first few runs it follows over so many, and so does not become the pattern."""


class Ordinary:
    def __init__(self) -> None:
        self._logs = np.zeros(2)
        self._runs = 0

    @property
    def logs(self) -> tuple[float, float] | None:
        """Of its depth and its interval, if it is known."""
        return (self._logs[0], self._logs[1]) if self._runs else None

    def learn(self, breaths: Sequence[Breath]) -> None:
        """From the last few of these."""
        run = [(b.depth, b.interval_s) for b in breaths[1:][-RUN:] if b.interval_s and b.depth > 0]
        if len(run) < RUN:
            return
        logs = np.log(run)
        middle = np.sort(logs, axis=0)[RUN // 2]
        if (
            abs(logs - middle).max() < SPREAD
            and RATES_BPM[0] < 60 / np.exp(middle[1]) < RATES_BPM[1]
        ):
            limit = SPREAD if self._runs else np.inf
            self._runs += 1
            memory = self._runs if self._runs <= RUN else MEMORY
            self._logs += np.clip(middle - self._logs, -limit, limit) / memory
