"""Finding the carrier in an SDR's spectrum."""

import numpy as np

LINE_RATIO = 30.0
"""A line has this many times the median power. Noise does so in one bin of 10^9."""
PAIR_RATIO = 12.0
"""Noise passes this in two mirrored bins at once about as rarely."""
LINES = 4
"""The leak, the receiver's DC and a pair of sidebands may each be the strongest line."""
LINE_BINS = 20
"""The half-width of a line, and the furthest that a carrier drifts between two looks."""


def find_carrier(power: np.ndarray, offsets: np.ndarray, last: int) -> int:
    """The signed bin about which the strongest pair of sidebands lies, at one of `offsets` bins.

    It is one of the strongest lines, or DC, where a receiver may have removed the leak. Without a
    tag it is the line that lies where the `last` carrier was.
    """
    size = len(power)
    noise = float(np.median(power[:: 1 + size // 2048]))
    lines = _strongest_lines(power, LINE_RATIO * noise)

    def near(centre: int) -> list[int]:
        return [line for line in lines if abs(line - centre) <= LINE_BINS]

    def pair(centre: int) -> float:
        upper, lower = (power.take(centre + side * offsets, mode="wrap") for side in (1, -1))
        return float(np.minimum(upper, lower).max())

    best = max(lines if near(0) else [*lines, 0], key=pair)
    return best if pair(best) > PAIR_RATIO * noise else next(iter(near(last)), last)


def _strongest_lines(power: np.ndarray, least: float) -> list[int]:
    left = power.copy()
    lines: list[int] = []
    while len(lines) < LINES and left[top := int(left.argmax())] > least:
        lines.append(top if top < len(power) // 2 else top - len(power))
        left.put(np.arange(top - LINE_BINS, top + LINE_BINS + 1), 0, mode="wrap")
    return lines
