"""What smoothing takes from a clean waveform: quick, shallow breaths, and a peak's exact time."""

import numpy as np
from scipy import ndimage

from ..dsp.smoothing import low_pass

DETAIL_HZ = 1.8
CLEAN = 0.125
"""In depths: detail is of use only while its usual size, the heart's or the noise's, is less."""
STANDS_OUT = 0.115
"""In depths: so much detail in a trough is a breath that the smoothing has flattened."""
SPAN = 37


def restore(
    x: np.ndarray, smooth: np.ndarray, y: np.ndarray, depth: float
) -> tuple[np.ndarray, np.ndarray]:
    """From the waveform, smoothed and then cleaned: one to pick peaks in, and one to time them."""
    detail = low_pass(x, DETAIL_HZ) - smooth
    size = ndimage.maximum_filter1d(abs(detail), SPAN)
    usual = np.partition(size, len(size) // 4)[len(size) // 4]
    if usual >= CLEAN * depth:
        return y, y
    standing_out = size / max(STANDS_OUT * depth, 1.2 * usual) - 1
    if standing_out.max() <= 0:
        return y, y + detail
    # On a peak, detail would only split it in two.
    trough = 1 - (y - np.median(y)) / (0.2 * depth)
    weight = ndimage.uniform_filter1d((4 * standing_out).clip(0, 1), SPAN // 3) * trough.clip(0, 1)
    return y + weight * detail, y + detail
