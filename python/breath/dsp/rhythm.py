"""Whether a waveform holds a rhythm, and at what rate.

Drift, fading and noise give spectra that are smooth on log-log axes, and breathing gives a bump.
So each candidate rate is measured against a straight line through the log spectrum around it,
fitted without the bump and its harmonics. The test is the same for white and for coloured noise.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..records import WAVEFORM_HZ

LOWEST_HZ, HIGHEST_HZ = 3.6 / 60, 96 / 60
"""4 to 90 a minute, and a margin."""
TOP_HZ = 2.4
"""The background is fitted up to here: a Wi-Fi capture may have only five packets a second."""
MIN_CYCLES = 2.9
FEW_CYCLES = (2.5, 10)
REPEAT_WEIGHT = 1.7
"""It puts the score of cycles that repeat on the same scale, in simulated noise of any colour."""
PADDING = 2
"""Points of the spectrum for each independent bin."""
SPREAD = 0.08
"""Half the width of the bump, relative to its rate: breathing is no metronome."""
FLOOR_ALLOWANCE = 0.3
HEART_FROM_HZ = 44 / 60
SLOWER_FROM_HZ = 5 / 60
DOMINANCE = 2.5
"""A rhythm as fast as a heart is breathing only with this many times the power of all slower."""


@dataclass(frozen=True)
class Rhythm:
    """The likeliest breathing rate in a window.

    `score` is near 2 for noise, and above `SURE` in noise about once in some hours.
    `noise_density` is the power per Hz above the rhythm's first harmonics.
    """

    rate_hz: float
    score: float
    power: float
    noise_density: float
    window_s: float


SURE, LIKELY = 4.2, 3.0


class Periodogram:
    """The fixed matrices for windows of one length."""

    def __init__(self, length: int) -> None:
        ramp = np.linspace(-1, 1, length)
        self._trend = np.linalg.qr(np.stack([ramp**0, ramp], axis=1))[0]
        window = np.hanning(length + 2)[1:-1]
        self._window = window * np.sqrt(2 / (WAVEFORM_HZ * (window**2).sum()))
        self.step_hz = WAVEFORM_HZ / (PADDING * length)
        self.hz = np.arange(int(TOP_HZ / self.step_hz)) * self.step_hz
        bins = np.arange(len(self.hz)) / PADDING
        self.rates = np.flatnonzero(
            (bins > MIN_CYCLES) & (self.hz >= LOWEST_HZ) & (self.hz <= HIGHEST_HZ)
        )
        centres = bins[self.rates]
        bumps = np.exp(
            -0.5 * ((bins - centres[:, None]) / np.hypot(0.2, SPREAD * centres / 2)[:, None]) ** 2
        )
        bumps[bumps < 1e-6] = 0  # subnormal numbers are slow
        self._bumps = bumps / bumps.sum(axis=1, keepdims=True)
        lines = np.stack([_line_through_neighbours(bins, centre) for centre in centres])
        # The log of a periodogram has variance pi^2/6, and a Hann window ties about 1.5 bins.
        tied = 1.5 * PADDING
        self._doubt = np.sqrt(np.pi**2 / 6 * tied * (lines**2).sum(axis=1))
        # Low-passed noise bends too sharply for one line. So the slower side alone, as a line and
        # as a level, sets a floor under the background.
        slower = np.stack([_line_through_neighbours(bins, centre, 1e-4) for centre in centres])
        level = (bins >= np.maximum(1, 0.3 * centres)[:, None]) & (
            bins <= np.minimum(centres - 1.9, 0.75 * centres)[:, None]
        )
        self._backgrounds = np.concatenate(
            [lines, slower, level / level.sum(axis=1, keepdims=True)]
        ).T
        self._allowance = np.where(centres < 5, np.inf, FLOOR_ALLOWANCE)
        self._averaged = np.maximum(1, 1 / (tied * (self._bumps**2).sum(axis=1)))

    def detrend(self, x: np.ndarray) -> np.ndarray:
        return x - x @ self._trend @ self._trend.T

    def density(self, x: np.ndarray) -> np.ndarray:
        """Power per Hz at `hz`, along the last axis."""
        x = self.detrend(x) * self._window
        spectrum = np.fft.rfft(x, PADDING * x.shape[-1])[..., : len(self.hz)]
        return spectrum.real**2 + spectrum.imag**2 + 1e-200

    def scores(self, density: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The score and the mean density of the bump, for each of `rates`."""
        bump = density @ self._bumps.T
        fits = (np.log(density) + np.euler_gamma) @ self._backgrounds
        line, slower, level = np.split(fits, 3, axis=-1)
        rise = np.log(bump) - np.maximum(line, np.minimum(slower, level - self._allowance))
        return rise / np.hypot(0.75 / self._averaged**0.3, 0.95 * self._doubt), bump


def _line_through_neighbours(bins: np.ndarray, centre: float, faster: float = 1.0) -> np.ndarray:
    """Weights that give a log-log line's value at `centre` from the bins around it."""
    octaves = np.log2(np.maximum(bins, 0.5) / centre)
    weights = np.exp(-0.5 * (octaves / max(0.9, 3.5 / np.sqrt(centre))) ** 2) / np.sqrt(
        np.maximum(bins, 1)
    )
    weights[bins < 1] = 0
    weights[bins > centre] *= faster
    weights[abs(bins - centre) < max(1.9, 0.25 * centre)] = 0
    for harmonic in (2, 3):
        weights[abs(bins - harmonic * centre) < max(1.1, 0.12 * centre)] *= 0.2
    design = np.stack([octaves**0, octaves])
    return np.linalg.solve(design * weights @ design.T, design * weights)[0]


periodogram = cache(Periodogram)


def find_rhythm(x: np.ndarray) -> Rhythm:
    """The rhythm of a window of 25 Hz samples."""
    plan = periodogram(len(x))
    density = plan.density(x)
    scores, bump = plan.scores(density)
    hz = plan.hz[plan.rates]
    chosen = _fundamental(hz, scores, bump)
    if (
        hz[chosen] > HEART_FROM_HZ
        and scores[chosen] >= LIKELY
        and _rides_on_slower(plan, density, hz[chosen])
    ):
        chosen = _fundamental(
            hz, np.where(hz > min(HEART_FROM_HZ, 0.75 * hz[chosen]), 0, scores), bump
        )
    at = plan.rates[chosen]
    reach = max(PADDING, round(SPREAD * at))
    at += np.argmax(density[at - 1 : at + 2]) - 1
    below, top, above = np.log(density[at - 1 : at + 2])
    shift = max(-1, min(1, 0.5 * (below - above) / min(below - 2 * top + above, -1e-9)))
    beyond = density[min(round(2.4 * at), len(density) * 3 // 4) :]
    rhythm = Rhythm(
        rate_hz=float((at + shift) * plan.step_hz),
        score=float(scores[chosen]),
        power=float(density[at - reach - 1 : at + reach + 2].sum() * plan.step_hz),
        noise_density=float(np.partition(beyond, len(beyond) // 2)[len(beyond) // 2] / np.log(2)),
        window_s=len(x) / WAVEFORM_HZ,
    )
    return _sharpened(rhythm, plan, x, density)


def _sharpened(rhythm: Rhythm, plan: Periodogram, x: np.ndarray, density: np.ndarray) -> Rhythm:
    """A few slow cycles leave no room for a background, but they may simply repeat each other."""
    at = int(density.argmax())
    if not FEW_CYCLES[0] * PADDING <= at <= FEW_CYCLES[1] * PADDING or plan.hz[at] < LOWEST_HZ:
        return rhythm
    y = plan.detrend(x)[len(x) % 5 :].reshape(-1, 5).mean(axis=1)
    energy = np.cumsum(y**2)[::-1] * np.cumsum(y[::-1] ** 2)[::-1]
    likeness = np.correlate(y, y, "full")[len(y) - 1 :] / np.sqrt(energy + 1e-300)
    period = len(y) * PADDING / at
    start = round(0.85 * period)
    lag = start + int(likeness[start : round(1.15 * period) + 1].argmax())
    cycles, alike = len(y) / lag, min(likeness[lag], 0.995)
    if alike <= 0 or likeness[:lag].min() > -0.35:
        return rhythm
    score = 0.5 + REPEAT_WEIGHT * np.arctanh(alike) * np.sqrt(cycles - 1.5)
    if score <= rhythm.score:
        return rhythm
    power = density[max(0, at - 3) : at + 4].sum() * plan.step_hz
    same = abs(rhythm.rate_hz / plan.hz[at] - 1) < 0.1 and cycles > 3.5
    rate_hz = rhythm.rate_hz if same else WAVEFORM_HZ / (5 * lag)
    return replace(rhythm, rate_hz=rate_hz, score=float(score), power=float(power))


def _rides_on_slower(plan: Periodogram, density: np.ndarray, rate_hz: float) -> bool:
    """A heartbeat is steadier than breathing, so it scores higher, but it is not much larger."""
    excess = density - np.median(density) / np.log(2)
    own = excess[abs(plan.hz / rate_hz - 1) < 0.25].sum()
    return bool(
        own < DOMINANCE * excess[(plan.hz >= SLOWER_FROM_HZ) & (plan.hz < 0.6 * rate_hz)].sum()
    )


def _fundamental(hz: np.ndarray, scores: np.ndarray, bump: np.ndarray) -> int:
    """The strongest clear bump, unless it is the harmonic of a slower one."""
    best = int(np.argmax(scores))
    if scores[best] < LIKELY:
        return best
    padded = np.concatenate([[0], bump, [0]])
    clear = (
        (bump >= padded[:-2]) & (bump >= padded[2:]) & (scores > min(0.6 * scores[best], LIKELY))
    )
    clear[best] = True
    top = int(np.argmax(bump * clear))
    multiple = hz[top] / hz
    harmonic = (
        (abs(multiple - np.round(multiple)) < 0.06 * multiple) & (multiple > 1.5) & (multiple < 3.5)
    )
    slower = clear & harmonic & (bump > 0.25 * bump[top])
    return int(np.argmax(bump * slower)) if slower.any() else top
