"""A spectrum, and how far each breathing rate stands out of it.

Drift, fading and noise give spectra that are smooth on log-log axes, and breathing gives a bump.
So each rate is measured against a straight line through the log spectrum around it, fitted without
the bump and its harmonics. The score is then the same for white and for coloured noise.
"""

from functools import lru_cache

import numpy as np

from ..records import WAVEFORM_HZ

LOWEST_HZ, HIGHEST_HZ = 3.6 / 60, 96 / 60
"""4 to 90 a minute, and a margin."""
TOP_HZ = 2.4
"""The background is fitted up to here: a Wi-Fi capture may have only five packets a second."""
FEWEST_CYCLES, FEWEST_BINS = 3, 12
PADDING = 2
"""Points of the spectrum for each independent bin."""
SPREAD = 0.08
"""Half the width of the bump, relative to its rate: breathing is no metronome."""
LOBE = 1.9
"""Half the Hann window's main lobe, in bins."""
TIED = 1.5 * PADDING
"""Points that the window makes vary as one."""
FLOOR_FROM_CYCLES, FLOOR_ALLOWANCE = 5, 0.3
"""Low-passed noise bends too sharply for one line. So where the slower side has bins enough, it
alone sets a floor under the background: as a line, or as a level less this allowance."""


class Periodogram:
    """The fixed matrices for windows of one length. `rates` indexes `hz`."""

    def __init__(self, length: int, top_hz: float = TOP_HZ) -> None:
        ramp = np.linspace(-1, 1, length)
        self._trend = np.linalg.qr(np.stack([ramp**0, ramp], axis=1))[0]
        window = np.hanning(length + 2)[1:-1]
        self._window = window * np.sqrt(2 / (WAVEFORM_HZ * (window**2).sum()))
        self.step_hz = WAVEFORM_HZ / (PADDING * length)
        self.hz = np.arange(int(top_hz / self.step_hz)) * self.step_hz
        bins = np.arange(len(self.hz)) / PADDING
        in_range = (self.hz >= LOWEST_HZ) & (self.hz <= min(HIGHEST_HZ, 0.8 * top_hz))
        self.rates = np.flatnonzero(in_range & (bins >= FEWEST_CYCLES))

        centres = bins[self.rates]
        self._bumps = np.stack([_bump(bins, centre) for centre in centres], axis=1)
        lines = [_line(bins, centre, faster=1) for centre in centres]
        slower = [_line(bins, centre, faster=1e-4) for centre in centres]
        levels = [_slower_level(bins, centre) for centre in centres]
        self._backgrounds = np.stack(lines + slower + levels, axis=1)
        self._allowance = np.where(centres < FLOOR_FROM_CYCLES, np.inf, FLOOR_ALLOWANCE)

        # The log of a periodogram has variance pi^2/6. The factors even out the tails in noise.
        line_doubt = np.sqrt(np.pi**2 / 6 * TIED * (np.array(lines) ** 2).sum(axis=1))
        bump_doubt = np.minimum(1, TIED * (self._bumps**2).sum(axis=0)) ** 0.3
        self._doubt = np.hypot(0.75 * bump_doubt, 0.95 * line_doubt)

    def detrend(self, x: np.ndarray) -> np.ndarray:
        return x - x @ self._trend @ self._trend.T

    def density(self, x: np.ndarray) -> np.ndarray:
        """Power per Hz at `hz`."""
        spectrum = np.fft.rfft(self.detrend(x) * self._window, PADDING * len(x))[: len(self.hz)]
        return spectrum.real**2 + spectrum.imag**2 + 1e-200

    def scores(self, density: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The score and the mean density of the bump, for each of `rates`."""
        bump = density @ self._bumps
        line, slower, level = ((np.log(density) + np.euler_gamma) @ self._backgrounds).reshape(
            3, -1
        )
        background = np.maximum(line, np.minimum(slower, level - self._allowance))
        return (np.log(bump) - background) / self._doubt, bump


periodogram = lru_cache(maxsize=32)(Periodogram)


def _bump(bins: np.ndarray, centre: float) -> np.ndarray:
    weights = np.exp(-0.5 * ((bins - centre) / np.hypot(0.2, SPREAD * centre / 2)) ** 2)
    weights[weights < 1e-6] = 0  # subnormal numbers are slow
    return weights / weights.sum()


def _line(bins: np.ndarray, centre: float, faster: float) -> np.ndarray:
    """Weights that give a log-log line's value at `centre` from an octave or more around it."""
    octaves = np.log2(np.maximum(bins, 0.5) / centre)
    reach = max(0.9, 3.5 / np.sqrt(centre))
    weights = np.exp(-0.5 * (octaves / reach) ** 2) / np.sqrt(np.maximum(bins, 1))
    weights[(bins < 1) | (abs(bins - centre) < max(LOBE, centre / 4))] = 0
    weights[bins > centre] *= faster
    for harmonic in (2, 3):
        weights[abs(bins - harmonic * centre) < max(1.1, 0.12 * centre)] *= 0.2
    design = np.stack([octaves**0, octaves])
    return np.linalg.solve(design * weights @ design.T, design * weights)[0]


def _slower_level(bins: np.ndarray, centre: float) -> np.ndarray:
    inside = (bins >= max(1, 0.3 * centre)) & (bins <= centre - max(LOBE, centre / 4))
    return inside / inside.sum()
