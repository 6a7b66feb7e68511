"""Whether a waveform holds a rhythm, and at what rate."""

from dataclasses import dataclass, replace

import numpy as np

from ..records import WAVEFORM_HZ
from .periodogram import LOWEST_HZ, PADDING, SPREAD, TOP_HZ, Periodogram, periodogram

LIKELY, SURE = 3.0, 4.2
"""Noise scores about 2. One window of it in 50 is likely, and one in thousands is sure."""
HARMONIC_SHARE = 0.25
"""A bump at a half or a third of the strongest one's rate wins with this share of its power."""
HEART_FROM_HZ = 44 / 60
DOMINANCE, SLOWER_FROM_HZ = 2.5, 5 / 60
"""A rhythm as fast as a heart is breathing only with this many times the power of all slower."""
FEW_CYCLES = (2.5, 10)
REPEAT_WEIGHT = 1.7
"""It puts the score of cycles that repeat on the same scale, in simulated noise of any colour."""
FRAME = 5


@dataclass(frozen=True)
class Rhythm:
    """The likeliest breathing rate in a window.

    `noise_density` is the power per Hz above the rhythm's first harmonics.
    """

    rate_hz: float
    score: float
    power: float
    noise_density: float
    window_s: float


def find_rhythm(x: np.ndarray, top_hz: float = TOP_HZ) -> Rhythm:
    """The rhythm of a window of 25 Hz samples, whose spectrum is of use up to `top_hz`."""
    plan = periodogram(len(x), top_hz)
    density = plan.density(x)
    scores, bump = plan.scores(density)
    hz = plan.hz[plan.rates]
    chosen = _fundamental(hz, scores, bump)
    if scores[chosen] >= LIKELY and _is_heart(plan, density, hz[chosen]):
        slow = hz <= min(HEART_FROM_HZ, 0.75 * hz[chosen])
        chosen = _fundamental(hz, scores * slow, bump)

    at = plan.rates[chosen]
    reach = 1 + max(PADDING, round(SPREAD * at))
    at += np.argmax(density[at - 1 : at + 2]) - 1
    below, top, above = np.log(density[at - 1 : at + 2])
    shift = 0.5 * (below - above) / min(below - 2 * top + above, -1e-9)
    rhythm = Rhythm(
        rate_hz=float((at + max(-1, min(1, shift))) * plan.step_hz),
        score=float(scores[chosen]),
        power=float(density[at - reach : at + reach + 1].sum() * plan.step_hz),
        noise_density=_floor(density[min(round(2.4 * at), len(density) * 3 // 4) :]),
        window_s=len(x) / WAVEFORM_HZ,
    )
    return _by_repeats(rhythm, plan, x, density)


def overtone(x: np.ndarray, rhythm: Rhythm) -> float:
    """The power at twice a rhythm's rate over that at its rate, in its window at the end of `x`."""
    x = x[-round(rhythm.window_s * WAVEFORM_HZ) :]
    power = abs(np.fft.rfft(periodogram(len(x), TOP_HZ).detrend(x) * np.hanning(len(x)))) ** 2
    multiple = np.fft.rfftfreq(len(x), 1 / WAVEFORM_HZ) / rhythm.rate_hz
    first, second = (power[abs(multiple - n) < 0.2] for n in (1, 2))
    return float((second - _floor(power[abs(multiple - 2) < 0.7])).sum() / first.sum())


def _floor(density: np.ndarray) -> float:
    """The mean of noise from its median, which a few lines do not raise."""
    return float(np.partition(density, len(density) // 2)[len(density) // 2] / np.log(2))


def _fundamental(hz: np.ndarray, scores: np.ndarray, bump: np.ndarray) -> int:
    """The strongest clear bump, unless it is the harmonic of a slower one."""
    best = int(np.argmax(scores))
    if scores[best] < LIKELY:
        return best
    padded = np.concatenate([[0], bump, [0]])
    clear = (bump >= padded[:-2]) & (bump >= padded[2:])
    clear &= scores > min(0.6 * scores[best], LIKELY)
    clear[best] = True
    top = int(np.argmax(bump * clear))
    multiple = hz[top] / hz
    harmonic = (abs(multiple / 2 - 1) < 0.06) | (abs(multiple / 3 - 1) < 0.06)
    slower = clear & harmonic & (bump > HARMONIC_SHARE * bump[top])
    return int(np.argmax(bump * slower)) if slower.any() else top


def _is_heart(plan: Periodogram, density: np.ndarray, rate_hz: float) -> bool:
    """A heartbeat is steadier than breathing, so it scores higher, but it is not much larger."""
    if rate_hz <= HEART_FROM_HZ:
        return False
    excess = density - _floor(density)
    own = excess[abs(plan.hz / rate_hz - 1) < 0.25].sum()
    slower = excess[(plan.hz >= SLOWER_FROM_HZ) & (plan.hz < 0.6 * rate_hz)].sum()
    return bool(own < DOMINANCE * slower)


def _by_repeats(rhythm: Rhythm, plan: Periodogram, x: np.ndarray, density: np.ndarray) -> Rhythm:
    """A few slow cycles leave no room for a background, but they may simply repeat each other."""
    at = int(density.argmax())
    if not FEW_CYCLES[0] <= at / PADDING <= FEW_CYCLES[1] or plan.hz[at] < LOWEST_HZ:
        return rhythm
    period = len(x) / FRAME * PADDING / at
    y = plan.detrend(x)[len(x) % FRAME :].reshape(-1, FRAME).mean(axis=1)
    y = np.convolve(y, np.ones(max(1, round(period / 8))), "valid")  # hiss is no unlikeness
    energy = np.cumsum(y**2)[::-1] * np.cumsum(y[::-1] ** 2)[::-1]
    likeness = np.correlate(y, y, "full")[len(y) - 1 :] / np.sqrt(energy + 1e-300)
    start, end = (round(share * period) for share in (0.85, 1.15))
    lag = start + int(likeness[start : end + 1].argmax())
    cycles, alike = len(y) / lag, min(likeness[lag], 0.995)
    swings = likeness[:lag].min() < -0.35  # drift is like itself at every lag
    score = 0.5 + REPEAT_WEIGHT * np.arctanh(max(alike, 0)) * np.sqrt(cycles - 1.5)
    if not swings or score <= rhythm.score:
        return rhythm
    power = density[max(0, at - 3) : at + 4].sum() * plan.step_hz
    resolved = abs(rhythm.rate_hz / plan.hz[at] - 1) < 0.1 and cycles > 3.5
    rate_hz = rhythm.rate_hz if resolved else WAVEFORM_HZ / (FRAME * lag)
    return replace(rhythm, rate_hz=rate_hz, score=float(score), power=float(power))
