"""Two ways from the features to one waveform. Each takes a window, as [sample, feature]."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...records import WAVEFORM_HZ

ARC_WINDOW = 15 * WAVEFORM_HZ
"""The circle is fitted to so many samples: a whole breath, even at 4 a minute."""
FADE_WINDOW = 5 * WAVEFORM_HZ
TRUSTED = 0.8
"""Below this share of the usual power, a step of the angle counts for that much less."""


@dataclass(frozen=True)
class Line:
    """A weighted sum, which follows the chest while a breath turns the echo by less than pi."""

    weights: np.ndarray

    def trace(self, x: np.ndarray) -> np.ndarray:
        return x @ self.weights


@dataclass(frozen=True)
class Arc:
    """The angle in the plane that complex `weights` span: about a fitted centre, or the origin."""

    weights: np.ndarray
    radius: float
    fitted: bool = True

    def trace(self, x: np.ndarray) -> np.ndarray:
        z = x @ self.weights
        turns = z * np.concatenate([z[:1], z[:-1]]).conj()
        for end in range(len(z), 1, 1 - ARC_WINDOW) if self.fitted else ():
            start = max(0, end - ARC_WINDOW)
            around = centred(z[start : start + ARC_WINDOW])[: end - start]
            turns[start:end] = np.concatenate([[0], around[1:] * around[:-1].conj()])
        # Near the centre the angle is noise, and would slip by whole turns. A pause shrinks the
        # fitted circle, and so stays still.
        power = self.radius**2 if self.fitted else _recent_mean(abs(turns))
        trust = np.minimum(1, abs(turns) / (TRUSTED * power + 1e-300))
        return np.cumsum(np.angle(turns) * trust) * self.radius


def _recent_mean(values: np.ndarray) -> np.ndarray:
    return ndimage.uniform_filter1d(values, FADE_WINDOW, origin=(FADE_WINDOW - 1) // 2)


def centred(z: np.ndarray) -> np.ndarray:
    """Points less the centre of their circle, which may drift along a line."""
    ramp = np.linspace(-1, 1, len(z))
    z = z - z.mean() - ramp * (z @ ramp) / (ramp @ ramp)
    points = np.column_stack([z.real, z.imag])
    spread = points.T @ points
    # The algebraic fit, held back where the points hardly span a plane.
    centre = np.linalg.solve(
        spread + (0.01 * spread.trace() + 1e-300) * np.eye(2), points.T @ abs(z) ** 2 / 2
    )
    return z - complex(*centre)


Projection = Line | Arc
