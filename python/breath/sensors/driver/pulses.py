"""Finding the body's shifts among breathing and vibration.

Velocity is modelled as a Gaussian background, whose covariance is learnt as the drive goes, plus a
few smooth pulses: the shifts. A pulse's height and significance then follow from generalised least
squares. That draws on the frequencies at which the background is quiet, and on what it predicts
from both sides, so a shift need be no faster than the road's shaking.
"""

import numpy as np
from scipy import linalg, signal

from ...dsp.smoothing import low_pass
from ...records import WAVEFORM_HZ

WINDOW = 6 * WAVEFORM_HZ
REACH = 33
"""Pulses start within so many of the window's last samples."""
WIDTHS = (3, 6, 9, 12, 16)
"""In samples. A slower shift is a row of pulses, or passes as wander."""
MOST_PULSES = 4
LEAST_NEW_SHARE = 0.03
"""A pulse much like the chosen ones would fit a glitch with huge heights that nearly cancel."""

BREATHING_HZ, FASTEST_HZ = 0.6, 0.9
UNFORESEEN = 0.15
"""A breath at any rate and time is always allowed for, with this share of the usual power."""
SIGNIFICANCE = 4.5
BREATH_S = 1.8
"""An ordinary breath is as deep as so long at its RMS velocity."""
LEAST_SHIFT, STILL, MOST_LEFTOVER = 0.28, 0.15, 0.5
"""In breaths: the smallest shift, the range of a still back, and what a wrong height may leave."""


LEVEL_SAMPLES, STILL_SAMPLES = 12, 3 * WAVEFORM_HZ


def _steps() -> tuple[np.ndarray, np.ndarray]:
    """Raised-cosine steps of height 1 as velocities [pulse, sample], and the start of each."""
    starts, widths = (x.ravel() for x in np.meshgrid(np.arange(REACH), WIDTHS))
    done = np.clip((np.arange(REACH + 1) - starts[:, None]) / widths[:, None], 0, 1)
    return np.diff(np.sin(np.pi / 2 * done) ** 2), starts


PULSES, STARTS = _steps()
ENDS = np.array([np.flatnonzero(pulse)[-1] for pulse in PULSES])
_LAG_S = np.arange(WINDOW) / WAVEFORM_HZ
_LAG_TAPER = signal.windows.parzen(2 * WINDOW - 1)[WINDOW - 1 :]
_ANY_BREATH = np.sinc(2 * FASTEST_HZ * _LAG_S) * np.exp(-((_LAG_S / 1.5) ** 2))


def _covariance(x: np.ndarray) -> np.ndarray:
    """Both tapers keep it positive definite, and keep strong bands out of the quiet ones."""
    taper = signal.windows.tukey(len(x) + 2, 0.1)[1:-1]
    spectrum = np.fft.rfft((x - x.mean()) * taper, 2 * max(len(x), WINDOW))
    return np.fft.irfft(abs(spectrum) ** 2)[:WINDOW] / (taper @ taper) * _LAG_TAPER


class Background:
    """What is usual in a velocity, and how pulses show against it.

    `novelty` is a short stretch that counts as much as all of the rest.
    """

    def __init__(
        self, velocity: np.ndarray, least_power: float = 0.0, novelty: np.ndarray | None = None
    ) -> None:
        self.power = max(float(low_pass(velocity, BREATHING_HZ).var()), least_power)
        """Of the breathing's velocity."""
        self._depth = BREATH_S * WAVEFORM_HZ * np.sqrt(self.power)
        covariance = _covariance(velocity) + UNFORESEEN * self.power * _ANY_BREATH
        if novelty is not None:
            covariance += _covariance(novelty)
        covariance[0] += 1e-4 * covariance[0] + 1e-30
        factor = linalg.cholesky(linalg.toeplitz(covariance), lower=True)
        last = np.eye(WINDOW)[:, -REACH:]
        self._whiten = linalg.solve_triangular(factor, last, trans="T", lower=True).T
        self._pulses = PULSES @ self._whiten[:, -REACH:].T
        self._energy = (self._pulses**2).sum(axis=1)

    def find(self, window: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The pulses in a window, as rows of `PULSES`, and their heights. It picks greedily."""
        target = self._whiten @ window
        chosen: list[int] = []
        for _ in range(MOST_PULSES):
            if not (found := self._best(target, chosen)):
                break
            chosen += found
            for _ in range(len(chosen) if len(chosen) > 1 else 0):  # again, given the others
                chosen = chosen[1:] + self._best(target, chosen[1:])
        if not chosen:
            return np.empty(0, int), np.empty(0)
        heights = np.linalg.lstsq(self._pulses[chosen].T, target, rcond=None)[0]
        return np.array(chosen), heights

    def leftover(self, window: np.ndarray) -> float:
        """The step that is left in a window without its pulses, if the back was still before them.

        The fit allows for a breath under each shift. In an apnea that would leave a false one.
        """
        level = np.convolve(np.cumsum(window), np.full(LEVEL_SAMPLES, 1 / LEVEL_SAMPLES), "valid")
        before = level[-REACH - STILL_SAMPLES : -REACH]
        step = float(level[-1] - before[-1])
        is_still = np.ptp(before) < STILL * self._depth
        return step if is_still and abs(step) < MOST_LEFTOVER * self._depth else 0.0

    def _best(self, target: np.ndarray, chosen: list[int]) -> list[int]:
        """The pulse that explains most of what the chosen ones leave, if it is significant."""
        pulses = self._pulses
        if chosen:
            basis = np.linalg.qr(pulses[chosen].T)[0]
            pulses = pulses - pulses @ basis @ basis.T
        energy = np.einsum("ij,ij->i", pulses, pulses)
        energy[energy < LEAST_NEW_SHARE * self._energy] = np.inf
        matches = pulses @ target
        scores = (
            matches**2 / (energy + 1e-300) * (abs(matches) > LEAST_SHIFT * self._depth * energy)
        )
        best = int(scores.argmax())
        return [best] if scores[best] > SIGNIFICANCE**2 else []
