"""The peak detector of Milici et al. 2017, figure 12."""

import math
from typing import NamedTuple

from ...errors import InputError


class Extreme(NamedTuple):
    time_s: float
    value: float
    is_peak: bool


def check_delta(delta: float) -> float:
    if not 0 < delta < math.inf:
        raise InputError(f"the peak detector's delta must be positive, not {delta:g}")
    return delta


class Hysteresis:
    """A peak is the highest point that the signal has since left by `delta`; a trough likewise.

    The paper starts the maximum at +inf and the minimum at -inf, so that neither ever changes.
    Here they start the other way round.
    """

    def __init__(self, delta: float) -> None:
        self.delta = check_delta(delta)
        self.candidate = Extreme(0.0, -math.inf, True)

    def add(self, time_s: float, value: float) -> Extreme | None:
        """The extreme that this sample confirms."""
        best = self.candidate
        beyond = value - best.value if best.is_peak else best.value - value
        if beyond > 0:
            self.candidate = Extreme(time_s, value, best.is_peak)
        elif beyond < -self.delta:
            self.candidate = Extreme(time_s, value, not best.is_peak)
            return best
        return None
