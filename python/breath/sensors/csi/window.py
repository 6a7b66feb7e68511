"""A window of features: its noise, its principal components, and what a projection makes of it."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ...dsp.rhythm import SURE, Rhythm, find_rhythm
from ...records import WAVEFORM_HZ
from .gains import COHERENCE, COHERENT, PHASE
from .projections import Arc, Line, Projection

FRAME = 5
"""The breathing band is studied in means of so many samples."""
SHRINKAGE = 0.05
"""Of the noise covariance toward its diagonal: a window is short beside the count of features."""
BAND_HZ = (0.1, 0.8)
"""The corners of a gentle weighting. A sharp one would carve a bump out of noise."""
SCORED_S = (12, 20, 30, 45, 60)
POWER_MERIT = 0.3
"""For each factor of e in power over noise. It decides between rhythms that are both plain."""
PLAIN = SURE + 2
DOMINANT = 3.0
"""In noise alone the first component has less than so many times the power of the third."""
FOLDS = 5
WINDING_RAD = 0.6
TINY = 1e-100


@dataclass(frozen=True)
class Candidate:
    projection: Projection
    trace: np.ndarray
    rhythm: Rhythm
    snr: float
    merit: float
    size: float
    """How far the features move for one unit of the trace, as a share of the channel."""

    @property
    def depth(self) -> float:
        return float(np.sqrt(8 * self.rhythm.power))

    @property
    def winds(self) -> bool:
        """Whether it is an angle that a breath turns too far for a line to follow well."""
        return _winds(self.projection, self.rhythm)

    def multiple_of(self, other: "Candidate") -> int:
        """How many times the other's rate this one's is, or 0 if that is no whole number."""
        multiple = self.rhythm.rate_hz / other.rhythm.rate_hz
        return round(multiple) * (abs(multiple - round(multiple)) < 0.07 * multiple)

    def folds_into(self, other: "Candidate") -> bool:
        """Whether the other is only this one's harmonic: the bend of its arc."""
        deep = self.depth * self.size > 0.3 * other.depth * other.size
        return other.multiple_of(self) in (2, 3) and self.rhythm.score > SURE - 0.5 and deep


class Window:
    """`components` are weights, in columns, with unit noise and falling power in the band."""

    def __init__(self, x: np.ndarray) -> None:
        self.x = x
        self.coherent = bool(np.median(x[:, COHERENCE]) > COHERENT)
        level = x - np.linspace(x[:FRAME].mean(axis=0), x[-FRAME:].mean(axis=0), len(x))
        frames = level[len(x) % FRAME :].reshape(-1, FRAME, x.shape[1]).mean(axis=1)
        self.hz = np.fft.rfftfreq(len(frames), FRAME / WAVEFORM_HZ)[1:]
        self.spectrum = np.fft.rfft(frames, axis=0)[1:] / len(frames)
        low, high = (self.hz / BAND_HZ[0]) ** 2, (self.hz / BAND_HZ[1]) ** 2
        self.signal = covariance(self.spectrum, low / (1 + low) / (1 + high))

        # Second differences hold the noise, and next to no breathing.
        bends = x[4:] - 2 * x[2:-2] + x[:-4]
        noise = bends.T @ bends / (6 * len(bends))
        own = noise.diagonal()
        floor = 1e-4 * np.median(own) + 1e-9 * own.max() + 1e-30
        self.noise = (1 - SHRINKAGE) * noise + np.diag(SHRINKAGE * own + floor)

        # A radio's own phase wanders without bound, so it stays out of the mixes.
        mixed = np.s_[:PHASE, :PHASE]
        powers, components = linalg.eigh(self.signal[mixed], self.noise[mixed], check_finite=False)
        self.components = np.pad(components[:, ::-1], [(0, -PHASE), (0, 0)])
        self.top_power = float(powers[-1])
        self.dominant = bool(powers[-1] > DOMINANT * powers[-3:][0])

    def judge(self, projection: Projection, penalty: float = 0.0) -> Candidate:
        trace = projection.trace(self.x)
        lengths = [s * WAVEFORM_HZ for s in SCORED_S if s * WAVEFORM_HZ <= len(trace)]
        rhythms = [find_rhythm(trace[-length:]) for length in lengths[::-2][:2] or [len(trace)]]
        rhythm = max(rhythms, key=lambda rhythm: rhythm.score)
        weights, size = projection.weights, 1.0
        snr = rhythm.power / (weights.conj() @ self.noise @ weights).real
        if isinstance(projection, Line):
            pattern = self.signal @ weights
            size = np.sqrt(np.mean(pattern[weights != 0] ** 2)) / (pattern @ weights + TINY)
        elif _winds(projection, rhythm):
            snr = self.top_power  # its own turns would count as noise
        # One that is fading scores less in the shorter window.
        score = min((rhythm.score + rhythms[-1].score) / 2, PLAIN)
        merit = score + POWER_MERIT * np.log(max(snr, TINY)) - penalty
        return Candidate(projection, trace, rhythm, float(snr), float(merit), float(size))

    def principal(self) -> Candidate:
        return self.judge(Line(self.components[:, 0]))


def held_out_trace(x: np.ndarray, like: np.ndarray) -> np.ndarray:
    """The principal trace, each fifth by a fit to the rest, at the sign and size of `like`."""
    x = x - x.mean(axis=0)
    trace = np.empty(len(x))
    for fold in np.array_split(np.arange(len(x)), FOLDS):
        weights = Window(np.delete(x, fold, axis=0)).components[:, 0]
        whole = x @ weights
        trace[fold] = whole[fold] * np.sign(whole @ like) * like.std() / (whole.std() + TINY)
    return trace


def _winds(projection: Projection, rhythm: Rhythm) -> bool:
    return isinstance(projection, Arc) and 8 * rhythm.power > (WINDING_RAD * projection.radius) ** 2


def covariance(spectrum: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Of the columns of [frequency, feature], with a weight for each frequency."""
    return 2 * ((spectrum.conj().T * weights) @ spectrum).real
