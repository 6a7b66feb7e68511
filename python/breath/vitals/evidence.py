"""The running verdict on whether there is a rhythm, and the filter that suits it."""

import math

import numpy as np

from ..dsp.periodogram import FEWEST_BINS
from ..dsp.rhythm import HEART_FROM_HZ, LIKELY, SURE, Rhythm, find_rhythm, overtone
from ..dsp.smoothing import low_pass, remove_wander, resonate
from ..records import WAVEFORM_HZ
from .detail import DETAIL_HZ, restore

WINDOWS_S = (12, 20, 30, 45, 60)
"""Short windows follow a change, and long ones find what is slow or weak."""
STEADY_EVERY_S = 10
CLEAR = SURE - 0.5
"""Noise is likely at some rate now and then, so a change of rate needs this score."""
EXPECTED_S, LATE_PENALTY = 75, 0.7
"""People come with motion. So long after the last of it, noise has had many more tries."""
WEAK_PENALTY = 0.7
"""A burst of noise can fill a short window with a faint rhythm."""
PROOF, PROOF_WINDOW_S = 3.5, 20
"""Scores above `LIKELY` at one rate add up to a proof. A long window adds less each second."""
CREDIT_S = (8, 75)
"""How long a weak and a strong rhythm are believed, at most, through movement that shows none."""
HEART_SHARE = 0.15
"""After motion, a fast rhythm below this share of the depth before it is the heart."""
PULSE_OVERTONE = 0.17
"""A heartbeat has more than this in its second harmonic. Panting is nearly a sine."""

CUTOFF_RATES, CUTOFF_RANGE_HZ = 2.3, (0.65, 3.0)
"""The smoothing keeps a breath's second harmonic, and room for breathing to speed up."""
HARMLESS_WANDER = 0.3
"""In depths a breath."""
WEAK_SNR = 12.0
"""Below this ratio of power to noise after smoothing, single breaths cannot be told from noise."""
RESONANCE = 0.2
"""A weak signal is filtered to within this share of its rate."""


class Evidence:
    """Call `weigh` once a second with the last minute of an undisturbed stretch."""

    def __init__(self, depth_before: float) -> None:
        self.rhythm = Rhythm(0.25, 0.0, 0.0, 0.0, 0.0)
        """From the window that shows it best."""
        self.rate_hz = self.rhythm.rate_hz
        """From the shortest window that shows it, to tune the filters."""
        self.seen = False
        self.weak = False
        self._depth_before = depth_before
        self._latest: dict[int, tuple[int, Rhythm]] = {}
        self._seconds = self._age_s = 0
        self._proof = 0.0
        self._credit_s = 0.0
        self._ripple = 0.0
        self._snr = 0.0

    @property
    def cutoff_hz(self) -> float:
        return min(max(CUTOFF_RATES * self.rate_hz, CUTOFF_RANGE_HZ[0]), CUTOFF_RANGE_HZ[1])

    @property
    def noise(self) -> float:
        """The standard deviation of the noise in the smoothed waveform."""
        return math.sqrt(self.rhythm.noise_density * self.cutoff_hz * 0.8)

    def weigh(self, x: np.ndarray, pausing: bool, counted_hz: float | None, top_hz: float) -> None:
        """While it is `pausing` between strong breaths, the lack of a rhythm is no news."""
        self._age_s = 0 if self.seen else self._age_s + 1
        steady = self.seen and not self.weak and abs((counted_hz or 0) / self.rate_hz - 1) < 0.15
        rhythms = self._rhythms(x, steady, top_hz)
        likely = [r for r in rhythms if r.score >= LIKELY and not self._is_heart(r, x)]
        best = max(likely, key=lambda rhythm: rhythm.score, default=None)
        agrees = best is not None and abs(best.rate_hz / self.rhythm.rate_hz - 1) < 0.2
        if best is None or (self.seen and not agrees and best.score < CLEAR):
            self._proof *= 0.7
            self._credit_s -= not pausing
            self.seen &= self._credit_s > 0
            if counted_hz and not self.weak and not pausing:
                self.rate_hz = counted_hz
            return
        self._proof = self._proof * agrees + (best.score - LIKELY) * PROOF_WINDOW_S / best.window_s
        if not (pausing and self.seen):
            self._follow(best, likely)
        if not self.seen and self._proves(best.score):
            self.seen, self._credit_s = True, 0.0
        self._credit_s = min(self._credit_s + 2 * (best.score - LIKELY), CREDIT_S[not self.weak])

    def _proves(self, score: float) -> bool:
        late = self._age_s > EXPECTED_S
        score -= LATE_PENALTY * late + WEAK_PENALTY * (self.weak and self.rhythm.window_s < 30)
        return score >= SURE + 0.8 or (self._proof >= PROOF * (1 + late) and score >= SURE - 0.4)

    def _follow(self, best: Rhythm, likely: list[Rhythm]) -> None:
        self.rhythm = best
        snr = best.power / max(self.noise**2, 1e-200)
        self._snr += (math.log(snr) - self._snr) / (4 if self.seen else 1)
        self.weak = self._snr < math.log(WEAK_SNR * (1.4 if self.weak else 1))
        bar = best.score if self.weak else max(LIKELY, min(SURE, best.score) - 0.5)
        self.rate_hz = next(rhythm for rhythm in likely if rhythm.score >= bar).rate_hz

    def _rhythms(self, x: np.ndarray, steady: bool, top_hz: float) -> list[Rhythm]:
        """Long windows and steady breathing change slowly, so they are judged less often."""
        self._seconds += 1
        rhythms = []
        for length_s in WINDOWS_S:
            if len(x) < length_s * WAVEFORM_HZ:
                break
            if length_s * top_hz < FEWEST_BINS:
                continue
            at_s, rhythm = self._latest.get(length_s, (-length_s, self.rhythm))
            if self._seconds - at_s >= (STEADY_EVERY_S if steady else length_s // 12):
                rhythm = find_rhythm(x[-length_s * WAVEFORM_HZ :], top_hz)
                self._latest[length_s] = self._seconds, rhythm
            rhythms.append(rhythm)
            if length_s >= 20 and self.seen and not self.weak and rhythm.score >= SURE:
                break
        return rhythms

    def _is_heart(self, rhythm: Rhythm, x: np.ndarray) -> bool:
        """Whether a fast rhythm is a train of pulses, or one that a pause has only left alone."""
        if rhythm.rate_hz < HEART_FROM_HZ:
            return False
        if not self.seen:
            faint = 8 * rhythm.power < (HEART_SHARE * self._depth_before) ** 2
            return faint or overtone(x, rhythm) > PULSE_OVERTONE
        return rhythm.rate_hz > 0.8 * self.cutoff_hz and rhythm.power < 4 * self._ripple

    def clean(self, x: np.ndarray, depth: float) -> tuple[np.ndarray, np.ndarray]:
        """The waveform without noise, heartbeat and wander, and a sharper one to time peaks."""
        if self.weak:
            y = resonate(x, self.rate_hz, max(RESONANCE * self.rate_hz, 0.025))
            return y, y
        smooth = low_pass(x, self.cutoff_hz)
        ripple = float(np.mean((x - smooth)[-3 * WAVEFORM_HZ : -WAVEFORM_HZ] ** 2))
        usual = self._ripple or ripple
        self._ripple = usual + (min(ripple, 3 * usual) - usual) / 40
        y = remove_wander(smooth, 1 / self.rate_hz, HARMLESS_WANDER * depth)
        return restore(x, smooth, y, depth) if self.cutoff_hz < DETAIL_HZ else (y, y)
