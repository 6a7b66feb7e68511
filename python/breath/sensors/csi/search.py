"""Finding the projection of the features that shows breathing best.

The features are whitened by their noise, so that the principal components of the breathing band
are the combinations with the most breathing to noise. Drift or a fidget may outweigh breathing
there, so mixes that cancel them stand as candidates too, and so do arcs. The rhythm test decides.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ...dsp.rhythm import LIKELY, Rhythm, find_rhythm
from ...records import WAVEFORM_HZ
from .features import COHERENCE, COHERENT, IMAG, LEVEL, PHASE, REAL
from .projections import ARC_WINDOW, Arc, Line, Projection, centred

COMPONENTS = 8
SHRINKAGE = 0.1
"""Of the noise covariance toward its diagonal: a window is short beside the count of features."""
BAND_HZ = (0.1, 0.8)
"""The corners of a gentle weighting. A sharp one would carve a bump out of noise."""
TRIAL_RATES_HZ = np.geomspace(4.5 / 60, 85 / 60, 24)
SCORED_S = (12, 20, 30, 45, 60)

POWER_MERIT = 0.3
"""For each factor of e in power. It keeps a harmonic from beating its own fundamental."""
LESSER_PENALTY, MIX_PENALTY = 0.4, 0.9
"""What a free choice among components, or among their mixes, adds to the score of noise."""
WINDING_RAD = 2.8
WINDING_BONUS = 2.5
"""A straight projection of a longer arc folds back, and shows a multiple of the rate."""
FLATTEST = 0.8
ROUNDNESS = 0.5
"""The most that a circle's radius may vary, as a share of it."""


@dataclass(frozen=True)
class Candidate:
    projection: Projection
    trace: np.ndarray
    rhythm: Rhythm
    merit: float
    size: float
    """How far the features move for one unit of the trace, as a share of the channel."""


class Search:
    """Judges projections of one window."""

    def __init__(self, x: np.ndarray) -> None:
        self.coherent = bool(np.median(x[:, COHERENCE]) > COHERENT)
        self._x = x = x - x.mean(axis=0)
        ends = np.linspace(x[:5].mean(axis=0), x[-5:].mean(axis=0), len(x))
        frames = (x - ends)[len(x) % 5 :].reshape(-1, 5, x.shape[1]).mean(axis=1)
        self._hz = np.fft.rfftfreq(len(frames), 5 / WAVEFORM_HZ)[1:]
        self._spectrum = np.fft.rfft(frames, axis=0)[1:] / len(frames)
        low, high = (self._hz / BAND_HZ[0]) ** 2, (self._hz / BAND_HZ[1]) ** 2
        self._signal = _covariance(self._spectrum, low / (1 + low) / (1 + high))

        bends = x[4:] - 2 * x[2:-2] + x[:-4]
        noise = bends.T @ bends / (6 * len(bends))
        own = noise.diagonal()
        floor = 1e-4 * np.median(own) + 1e-9 * own.max() + 1e-30
        self._noise = (1 - SHRINKAGE) * noise + np.diag(SHRINKAGE * own + floor)
        # A radio's own phase wanders without bound, so it stays out of the mixes.
        mixed = len(own) + PHASE
        top = (max(0, mixed - COMPONENTS), mixed - 1)
        components = linalg.eigh(
            self._signal[:mixed, :mixed],
            self._noise[:mixed, :mixed],
            subset_by_index=top,
            check_finite=False,
        )[1]
        self._components = np.pad(components[:, ::-1], [(0, -PHASE), (0, 0)])

    def judge(self, projection: Projection, penalty: float = 0.0) -> Candidate:
        trace = projection.trace(self._x)
        lengths = [s * WAVEFORM_HZ for s in SCORED_S if s * WAVEFORM_HZ <= len(trace)][::-2][:2]
        rhythms = [find_rhythm(trace[-length:]) for length in lengths or [len(trace)]]
        rhythm = max(rhythms, key=lambda rhythm: rhythm.score)
        weights = projection.weights
        if isinstance(projection, Arc):
            size, noise = 1.0, 0.0
        else:
            pattern = self._signal @ weights
            size = float(
                np.sqrt(np.mean(pattern[weights != 0] ** 2)) / (pattern @ weights + 1e-300)
            )
            noise = weights @ self._noise @ weights
        if self._winds(projection, trace, rhythm):
            merit = rhythm.score + WINDING_BONUS + POWER_MERIT * np.log(self._top_power)
        elif isinstance(projection, Arc):
            merit = 0.0
        else:
            merit = rhythm.score + POWER_MERIT * np.log(rhythm.power / (noise + 1e-300) + 1e-300)
        return Candidate(projection, trace, rhythm, float(merit) - penalty, size)

    def principal(self) -> Candidate:
        return self.judge(Line(self._components[:, 0]))

    def others(self) -> Iterator[Candidate]:
        for component in self._components.T[1:3]:
            yield self.judge(Line(component), LESSER_PENALTY)
        for mix in self._mixes():
            yield self.judge(Line(self._components @ mix), MIX_PENALTY)
        unit = np.eye(self._x.shape[1])
        patterns = np.linalg.qr((self._signal @ self._components[:, :2])[:PHASE])[0]
        planes = [np.pad(patterns @ [1, 1j], (0, -PHASE))]
        if self.coherent:
            yield self.judge(Line(unit[PHASE]), LESSER_PENALTY)
            planes += [unit[LEVEL] + 1j * unit[PHASE], unit[REAL] + 1j * unit[IMAG]]
        for plane in planes:
            around = centred(self._x[-ARC_WINDOW:] @ plane)
            radii = abs(around)
            # Two clusters on a line also lie at one distance from their middle.
            spread = abs(np.mean((around - around.mean()) ** 2)) < FLATTEST * around.var()
            if spread and radii.std() < ROUNDNESS * radii.mean():
                yield self.judge(Arc(plane, float(radii.mean())), LESSER_PENALTY)

    @property
    def _top_power(self) -> float:
        top = self._components[:, 0]
        return float(top @ self._signal @ top) + 1e-300

    def _winds(self, projection: Projection, trace: np.ndarray, rhythm: Rhythm) -> bool:
        """Whether the trace is an angle, which a breath turns a long way."""
        if isinstance(projection, Arc):
            per_radian = projection.radius
        elif np.count_nonzero(projection.weights) == 1:
            per_radian = abs(projection.weights[PHASE])
        else:
            return False
        return rhythm.score >= LIKELY and 0 < WINDING_RAD * per_radian < np.sqrt(8 * rhythm.power)

    def _mixes(self) -> Iterator[np.ndarray]:
        """For the two rates that suit it best, the mix with most power there against around it."""
        spectrum = self._spectrum @ self._components
        found = []
        for rate_hz in TRIAL_RATES_HZ[2.5 * self._hz[0] < TRIAL_RATES_HZ]:
            near = np.exp(
                -0.5 * ((self._hz - rate_hz) / max(0.1 * rate_hz, 0.7 * self._hz[0])) ** 2
            )
            around = np.exp(-0.5 * np.log2(self._hz / rate_hz) ** 2) * (1 - near) ** 4
            inside, outside = _covariance(spectrum, near), _covariance(spectrum, around)
            # A mix of faint components must not win by cancelling all there is.
            outside += (
                0.01 * inside.trace() + 0.03 * outside.trace() / len(outside) + 1e-30
            ) * np.eye(len(outside))
            gains, mixes = linalg.eigh(inside, outside, check_finite=False)
            found.append(
                (
                    gains[-1] * around.sum() / near.sum() * inside.trace() ** 0.25,
                    rate_hz,
                    mixes[:, -1],
                )
            )
        for _ in range(2):
            if found:
                _, rate_hz, mix = max(found, key=lambda trial: trial[0])
                found = [trial for trial in found if abs(np.log(trial[1] / rate_hz)) > 0.3]
                yield mix


def _covariance(spectrum: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return 2 * ((spectrum.conj().T * weights) @ spectrum).real
