"""Wavelet denoising by soft thresholds, with each level's noise estimated from that level."""

from collections.abc import Callable

import numpy as np
import pywt

Rule = Callable[[np.ndarray], np.ndarray]
"""From details over their noise, as [coefficient, stream], to a threshold for each stream."""

MAD_TO_SIGMA = 0.6745


def universal(details: np.ndarray) -> np.ndarray:
    """sqrt(2 ln n), which noise alone hardly reaches (Donoho and Johnstone 1994)."""
    return np.full(details.shape[1:], np.sqrt(2 * np.log(len(details))))


def heuristic_sure(details: np.ndarray) -> np.ndarray:
    """The minimum of Stein's risk estimate, or the universal threshold for a sparse signal."""
    n = len(details)
    squares = np.sort(details**2, axis=0)
    rank = np.arange(1, n + 1)[:, None]
    risk = n - 2 * rank + np.cumsum(squares, axis=0) + (n - rank) * squares
    sure = np.sqrt(np.take_along_axis(squares, risk.argmin(axis=0)[None], axis=0)[0])
    sparse = squares.mean(axis=0) - 1 < np.log2(n) ** 1.5 / np.sqrt(n)
    return np.where(sparse, universal(details), np.minimum(sure, universal(details)))


def denoise(x: np.ndarray, wavelet: str, levels: int, rule: Rule = universal) -> np.ndarray:
    """Denoise each column of [sample, stream]. A short window gets fewer levels."""
    levels = min(levels, pywt.dwt_max_level(len(x), wavelet))
    if levels < 1:
        return x
    approximation, *details = pywt.wavedec(x, wavelet, level=levels, axis=0)
    kept = [approximation]
    for detail in details:
        sigma = np.maximum(
            np.median(abs(detail), axis=0) / MAD_TO_SIGMA, 1e-12 * abs(detail).max() + 1e-300
        )
        kept.append(np.sign(detail) * np.maximum(abs(detail) - sigma * rule(detail / sigma), 0))
    return pywt.waverec(kept, wavelet, axis=0)[: len(x)]
