"""Noticing a reference channel that is an antenna, where a cable should be."""

import numpy as np

from ...records import Notice

NO_CABLE = Notice(
    "Channel 0 changes as an antenna does, and must be a cable: the rate may be wrong. "
    "For a capture of a room, use --sensor csi."
)
BATCHES = 14
MOST_CHANGE = 0.005
"""Of a cable's spectrum over seconds. People change an antenna's by several times that."""


class CableCheck:
    """Judges once, from the first seconds of signal."""

    def __init__(self) -> None:
        self._halves: list[np.ndarray] = []

    def fails(self, sizes: np.ndarray) -> bool:
        """Take about a second of the channel's amplitudes, as [packet, subcarrier]."""
        sizes = sizes[sizes.any(axis=1)]
        if len(self._halves) == BATCHES or len(sizes) < 2:
            return False
        shapes = sizes / sizes.mean(axis=1, keepdims=True)
        self._halves.append(np.stack([shapes[0::2].mean(axis=0), shapes[1::2].mean(axis=0)]))
        if len(self._halves) < BATCHES:
            return False
        # Even and odd packets share a real change, and not their noise.
        even, odd = (self._halves - np.mean(self._halves, axis=0)).transpose(1, 0, 2)
        shared, own = np.mean(even * odd), np.mean((even - odd) ** 2)
        return bool(shared > max(MOST_CHANGE**2, own / 2))
