"""All subcarriers of the air channel as one complex value for each packet."""

import numpy as np
from scipy import ndimage

FOLLOW = 0.05
"""How far the shape and the noise move with each batch."""
MOST_SNR_OVER_MEDIAN = 4.0
"""A subcarrier that seems much better than most is one that a card fills with a constant."""
LEAST_SNR = 9.0
"""Of the combination. Below it the phase is noise."""
WILD_STEPS, NEIGHBOURS = 6.0, 7
"""A packet so many usual steps from its neighbours was hit by interference."""


def tame(z: np.ndarray) -> np.ndarray:
    """A mask of the packets that lie with their neighbours. A median follows any one-way move."""
    if len(z) < NEIGHBOURS:
        return np.ones(len(z), bool)
    real, imag = (
        ndimage.median_filter(part, NEIGHBOURS, mode="mirror") for part in (z.real, z.imag)
    )
    return abs(z - real - 1j * imag) <= WILD_STEPS * np.median(abs(np.diff(z)))


class Combining:
    """Fits h[packet, k] = z[packet] shape[k], with each subcarrier weighed by its own noise.

    z is on a new scale after each start, of which there is one whenever the signal returns.
    """

    def __init__(self) -> None:
        self.starts = 0
        self.noise = 0.0
        """The power of the noise in z."""
        self._shape = self._noise = np.empty(0)

    def process(self, h: np.ndarray) -> np.ndarray:
        """z for about a second of packets. It is NaN where a packet is unusable."""
        z = np.full(len(h), np.nan, complex)
        known = np.isfinite(h)
        rows = np.flatnonzero(known.any(axis=1))
        if not len(rows):
            return z
        h, known = np.where(known, h, 0)[rows], known[rows]
        if not len(self._shape):
            self._start(h, known)
        combined = self._combine(h, known)
        good = tame(combined)
        signal = np.median(abs(combined) ** 2)
        if not signal > LEAST_SNR * self.noise:
            self._shape = np.empty(0)
            return z
        z[rows[good]] = combined[good]
        self._learn(h[good], known[good], combined[good], FOLLOW)
        return z

    def _start(self, h: np.ndarray, known: np.ndarray) -> None:
        self.starts += 1
        self._shape = h[len(h) // 2]
        self._noise = np.mean(abs(h) ** 2, axis=0)
        for _ in range(3):
            z = self._combine(h, known)
            good = tame(z)
            self._learn(h[good], known[good], z[good], 1.0)

    def _weights(self) -> np.ndarray:
        power = abs(self._shape) ** 2
        snr = power / (self._noise + 1e-12 * power + 1e-300)
        snr = np.minimum(snr, MOST_SNR_OVER_MEDIAN * np.median(snr[power > 0]))
        self.noise = 1 / snr.sum()
        return snr * self._shape.conj() / (power + 1e-300)

    def _combine(self, h: np.ndarray, known: np.ndarray) -> np.ndarray:
        weights = self._weights()
        return h @ weights / (known @ (weights * self._shape).real + 1e-300)

    def _learn(self, h: np.ndarray, known: np.ndarray, z: np.ndarray, share: float) -> None:
        seen = abs(z) ** 2 @ known
        shares = np.where(self._shape == 0, 1, share) * (seen > 0)
        self._shape = self._shape + shares * (z.conj() @ h / (seen + 1e-300) - self._shape)
        left = (known * abs(h - np.outer(z, self._shape)) ** 2).sum(axis=0)
        self._noise = self._noise + shares * (left / np.maximum(known.sum(axis=0), 1) - self._noise)
