"""Finding the projection of the features that shows breathing best.

The features are whitened by their noise, so that the principal components of the breathing band
are the combinations with the most breathing to noise. Drift or a fidget may outweigh breathing
there, so mixes that cancel them stand as candidates too, and so do arcs. The rhythm test decides.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, ndimage

from ...dsp.rhythm import LIKELY, SURE, Rhythm, find_rhythm
from ...records import WAVEFORM_HZ
from .features import COHERENCE, COHERENT, IMAG, LEVEL, PHASE, REAL
from .projections import ARC_WINDOW, Arc, Line, Projection, centred

COMPONENTS = 8
SHRINKAGE = 0.05
"""Of the noise covariance toward its diagonal: a window is short beside the count of features."""
BAND_HZ = (0.1, 0.8)
"""The corners of a gentle weighting. A sharp one would carve a bump out of noise."""
TRIAL_RATES_HZ = np.geomspace(4.5 / 60, 85 / 60, 24)
SCORED_S = (12, 20, 30, 45, 60)

POWER_MERIT = 0.3
"""For each factor of e in power. It keeps a harmonic from beating its own fundamental."""
LESSER_PENALTY, MIX_PENALTY = 0.4, 0.9
"""What a free choice among components, or among their mixes, adds to the score of noise."""
FAINT_SPREAD = 2.5
WINDING_RAD, ARC_RAD = 0.7, 2.2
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

    @property
    def depth(self) -> float:
        return float(np.sqrt(8 * self.rhythm.power))

    def folds_into(self, other: "Candidate") -> bool:
        """Whether the other is only this one's harmonic: the bend of its arc."""
        multiple = other.rhythm.rate_hz / self.rhythm.rate_hz
        whole = round(multiple) in (2, 3) and abs(multiple / round(multiple) - 1) < 0.07
        deep = self.depth * self.size > 0.3 * other.depth * other.size
        return whole and self.rhythm.score > SURE - 0.5 and deep


class Search:
    """Judges projections of one window."""

    def __init__(self, x: np.ndarray) -> None:
        self.coherent = bool(np.median(x[:, COHERENCE]) > COHERENT)
        self._x, x = x, x - x.mean(axis=0)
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
        whitened = linalg.eigh(
            self._signal[:mixed, :mixed], self._noise[:mixed, :mixed], check_finite=False
        )[1]
        self._whitening = np.pad(whitened[:, ::-1], [(0, -PHASE), (0, 0)])
        self._components = self._whitening[:, :COMPONENTS]

    def judge(self, projection: Projection, penalty: float = 0.0) -> Candidate:
        trace = projection.trace(self._x)
        lengths = [s * WAVEFORM_HZ for s in SCORED_S if s * WAVEFORM_HZ <= len(trace)][::-2][:2]
        rhythms = [find_rhythm(trace[-length:]) for length in lengths or [len(trace)]]
        rhythm = max(rhythms, key=lambda rhythm: rhythm.score)
        weights = projection.weights
        if isinstance(projection, Arc):
            size, noise = 1.0, rhythm.power / self._top_power
        else:
            pattern = self._signal @ weights
            size = float(
                np.sqrt(np.mean(pattern[weights != 0] ** 2)) / (pattern @ weights + 1e-300)
            )
            noise = weights @ self._noise @ weights
        merit = min(rhythm.score, SURE + 2) + POWER_MERIT * np.log(
            rhythm.power / (noise + 1e-300) + 1e-300
        )
        return Candidate(projection, trace, rhythm, float(merit) - penalty, size)

    def principal(self) -> Candidate:
        return self.judge(Line(self._components[:, 0]))

    def best(self, principal: Candidate, bar: float) -> Candidate:
        """A line fitted more freely than the principal one must also score above `bar`."""
        lines = [line for line in self._lines() if line.rhythm.score > bar]
        line = max([principal, *lines], key=lambda candidate: candidate.merit)
        line = next((other for other in [principal, *lines] if other.folds_into(line)), line)
        angles = [angle for angle in self._angles() if self._winds(angle)]
        if not angles:
            return line
        angle = max(angles, key=lambda candidate: candidate.rhythm.score - _fitted(candidate) / 2)
        multiple = line.rhythm.rate_hz / angle.rhythm.rate_hz
        related = abs(multiple - round(multiple)) < 0.07 * multiple and angle.rhythm.score > LIKELY
        folded = related and multiple > 1.5
        bonus = (
            WINDING_BONUS
            if folded
            else self.coherent * (related or line.rhythm.score < SURE) * WINDING_BONUS / 2
        )
        if angle.rhythm.score + bonus < line.rhythm.score:
            return line
        return replace(angle, merit=max(angle.merit, line.merit + bonus))

    def _lines(self) -> Iterator[Candidate]:
        for component in self._components.T[1:3]:
            yield self.judge(Line(component), LESSER_PENALTY)
        for mix in self._mixes():
            yield self.judge(Line(self._components @ mix), MIX_PENALTY)
        yield self._faint()
        if self.coherent:
            yield self.judge(Line(np.eye(self._x.shape[1])[PHASE]), LESSER_PENALTY)

    def _faint(self) -> Candidate:
        """The direction of the one frequency that stands out when all components are summed.

        Any noise would look rhythmic along it, so its score is from how far that sum stands out.
        """
        spectrum = self._spectrum @ self._whitening
        power = (abs(spectrum) ** 2).sum(axis=1)
        power = np.maximum(power, 0.6 * (power + np.append(power[1:], 0)))
        excess = power / (ndimage.median_filter(power, 13, mode="mirror") + 1e-300) - 1
        at = 2 + int(np.argmax((excess * (self._hz < TRIAL_RATES_HZ[-1]))[2:]))
        near = np.exp(-0.5 * ((self._hz - self._hz[at]) / self._hz[0] - 0.25) ** 2 / 0.5)
        found = self.judge(
            Line(self._whitening @ np.linalg.eigh(_covariance(spectrum, near))[1][:, -1])
        )
        score = min(
            found.rhythm.score - MIX_PENALTY,
            2 + excess[at] * np.sqrt(spectrum.shape[1]) / FAINT_SPREAD,
        )
        return replace(
            found,
            rhythm=replace(found.rhythm, score=score),
            merit=found.merit + score - found.rhythm.score,
        )

    def _angles(self) -> Iterator[Candidate]:
        unit = np.eye(self._x.shape[1])
        patterns = np.linalg.qr((self._signal @ self._components[:, :2])[:PHASE])[0]
        planes = [np.pad(patterns @ [1, 1j], (0, -PHASE))]
        if self.coherent:
            gain = unit[REAL] + 1j * unit[IMAG]
            yield self.judge(Arc(gain, float(np.sqrt(np.mean(abs(self._x @ gain) ** 2))), False))
            planes += [unit[LEVEL] + 1j * unit[PHASE], gain]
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

    @staticmethod
    def _winds(angle: Candidate) -> bool:
        """Whether a breath turns this angle a long way."""
        assert isinstance(angle.projection, Arc)
        turned_rad = angle.depth / angle.projection.radius
        if angle.projection.fitted:
            return angle.rhythm.score >= LIKELY and turned_rad > ARC_RAD
        return turned_rad > WINDING_RAD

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


def _fitted(candidate: Candidate) -> bool:
    return isinstance(candidate.projection, Arc) and candidate.projection.fitted


def _covariance(spectrum: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return 2 * ((spectrum.conj().T * weights) @ spectrum).real
