"""A sum of sines fitted to a waveform (Saeed et al. 2022, equation 7), to make more like it."""

import numpy as np

from ..records import WAVEFORM_HZ

TERMS = 12
PIECE = 30 * WAVEFORM_HZ
"""The paper's recordings last 30 s. A longer one is fitted in overlapping pieces of that length."""
PADDING = 16


def fit_sines(x: np.ndarray, terms: int = TERMS) -> np.ndarray:
    """The fitted waveform. Each new frequency is the residual's strongest; the rest is linear."""
    n = np.arange(len(x))
    basis = np.ones((1, len(x)))
    fitted = np.full(len(x), x.mean())
    for _ in range(terms):
        spectrum = abs(np.fft.rfft(x - fitted, PADDING * len(x)))
        angle = 2 * np.pi * spectrum.argmax() / (PADDING * len(x)) * n
        basis = np.vstack([basis, np.sin(angle), np.cos(angle)])
        fitted = np.linalg.solve(basis @ basis.T + 1e-6 * np.eye(len(basis)), basis @ x) @ basis
    return fitted


def fit_piecewise(x: np.ndarray) -> np.ndarray:
    total, weight = np.zeros(len(x)), np.zeros(len(x))
    for start in range(0, max(1, len(x) - PIECE // 4), PIECE * 3 // 4):
        piece = slice(start, start + PIECE)
        taper = np.hanning(len(x[piece]) + 2)[1:-1]
        total[piece] += taper * fit_sines(x[piece])
        weight[piece] += taper
    return total / weight


def noisy_copies(x: np.ndarray, count: int, rng: np.random.Generator) -> list[np.ndarray]:
    """The fit, with white noise of 2 to 20 % of its own deviation."""
    fitted = fit_piecewise(x) if count else x
    return [
        fitted + rng.normal(0, rng.uniform(0.02, 0.2) * fitted.std(), len(x)) for _ in range(count)
    ]
