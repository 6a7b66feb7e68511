"""The running verdict on whether there is a rhythm, and the filter that suits it."""

import math

import numpy as np

from ..dsp.rhythm import LIKELY, SURE, Rhythm, find_rhythm
from ..dsp.smoothing import low_pass, remove_wander, resonate
from ..records import WAVEFORM_HZ

WINDOWS_S = (12, 20, 30, 45, 60)
"""Short windows follow a change, and long ones find what is slow or weak."""
CONFIRM_S = 3
"""A rhythm must be sure for so many seconds in a row."""
DOUBT_S = 25
"""It is lost after so many seconds of movement without a likely rhythm; a weak one, sooner."""
WEAK_DOUBT_S = 8

CUTOFF_RATES = 2.3
CUTOFF_RANGE_HZ = (0.45, 3.0)
WEAK_SNR = 12.0
"""Below this ratio of power to noise after smoothing, single breaths cannot be told from noise."""
RESONANCE = 0.2


class Evidence:
    """Call `weigh` once a second with the last minute of an undisturbed stretch."""

    def __init__(self) -> None:
        self.rhythm = Rhythm(0.25, 0.0, 0.0, 0.0)
        """From the window that shows it best."""
        self.rate_hz = self.rhythm.rate_hz
        """From the shortest window that shows it, to tune the filters."""
        self.seen = False
        self.weak = False
        self._sure_s = 0
        self._doubt_s = 0
        self._ripple = 0.0
        self._snr = 0.0

    @property
    def cutoff_hz(self) -> float:
        return min(max(CUTOFF_RATES * self.rate_hz, CUTOFF_RANGE_HZ[0]), CUTOFF_RANGE_HZ[1])

    @property
    def noise(self) -> float:
        """The standard deviation of the noise in the smoothed waveform."""
        return math.sqrt(self.rhythm.noise_density * self.cutoff_hz * 0.8)

    def weigh(self, x: np.ndarray, pausing: bool) -> None:
        """While the waveform is `pausing` between strong breaths, the lack of a rhythm is no news."""
        rhythms = self._rhythms(x)
        likely = [rhythm for rhythm in rhythms if rhythm.score >= LIKELY and self._fits(rhythm)]
        if not likely:
            self._sure_s = 0
            self._doubt_s += not pausing
            self.seen &= self._doubt_s < (WEAK_DOUBT_S if self.weak else DOUBT_S)
            return
        best = max(likely, key=lambda rhythm: rhythm.score)
        agrees = abs(best.rate_hz / self.rhythm.rate_hz - 1) < 0.2
        self._sure_s = (self._sure_s * agrees + 1) * (best.score >= SURE)
        if self.seen and not agrees and best.score < SURE - 0.5:
            self._doubt_s += not pausing  # noise is likely somewhere, now and then
            self.seen &= self._doubt_s < (WEAK_DOUBT_S if self.weak else DOUBT_S)
            return
        self._doubt_s = 0
        if pausing and self.seen:
            return
        self.rhythm = best
        bar = max(LIKELY, min(SURE, best.score) - 0.5)
        self.rate_hz = next(rhythm for rhythm in likely if rhythm.score >= bar).rate_hz
        snr = best.power / max(self.noise**2, 1e-200)
        self._snr += (math.log(snr) - self._snr) / (4 if self.seen else 1)
        self.weak = self._snr < math.log(WEAK_SNR * (1.4 if self.weak else 1))
        if self.weak:
            self.rate_hz = best.rate_hz
        self.seen |= self._sure_s >= CONFIRM_S or best.score >= SURE + 1.2

    def _rhythms(self, x: np.ndarray) -> list[Rhythm]:
        rhythms = []
        for seconds in WINDOWS_S:
            if len(x) >= seconds * WAVEFORM_HZ:
                rhythms.append(find_rhythm(x[-seconds * WAVEFORM_HZ :]))
                if seconds >= 20 and self.seen and not self.weak and rhythms[-1].score >= SURE:
                    break
        return rhythms

    def _fits(self, rhythm: Rhythm) -> bool:
        """A fast rhythm that was there all along is the heart, left alone by a pause."""
        return (
            not self.seen
            or rhythm.rate_hz < 0.8 * self.cutoff_hz
            or rhythm.power > 4 * self._ripple
        )

    def clean(self, x: np.ndarray) -> np.ndarray:
        """The waveform without noise, heartbeat and wander."""
        if self.weak:
            return resonate(x, self.rate_hz, max(RESONANCE * self.rate_hz, 0.025))
        smooth = low_pass(x, self.cutoff_hz)
        ripple = float(np.mean((x - smooth)[-3 * WAVEFORM_HZ : -WAVEFORM_HZ] ** 2))
        self._ripple += (
            (min(ripple, 3 * self._ripple) - self._ripple) / 40 if self._ripple else ripple
        )
        return remove_wander(smooth, 1 / self.rate_hz)
