"""Finding the projection of a window that shows breathing best.

The principal component has the most power to noise, but drift or a fidget may outweigh breathing
there, and a long arc folds back on any line. So others stand too, and the rhythm test decides.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import linalg, ndimage

from ...dsp.rhythm import LIKELY, SURE
from .gains import IMAG, LEVEL, PHASE, REAL
from .projections import ARC_WINDOW, Arc, Line, centred
from .window import PLAIN, TINY, Candidate, Window, covariance

MIXED = 8
"""So many components take part in a mix."""
TRIAL_RATES_HZ = np.geomspace(4.5 / 60, 85 / 60, 24)
LESSER_PENALTY, MIX_PENALTY = 0.4, 0.9
"""What a free choice among components, or among their mixes, adds to the score of noise."""
SLIGHT = 0.03
"""A line with less than this share of the principal one's power must be sure to displace it."""
FAINT_SPREAD = 2.5
"""Scales the excess of a sum of many periodograms so that noise scores as it does in one."""

ANGLE_BONUS = 1.25
"""An angle follows the chest however far it moves. Twice this where a line must fold."""
DEEP_FADES = 0.25
"""Where the log of the gain varies so much the body is most of the channel, and so of its phase."""
STRONG_MERIT = 1.0
"""What a line with about 30 times the power of its noise gains in merit."""
SHORTEST_ARC_RAD = 2.2
FLATTEST, ROUNDNESS, CLEAR_RING = 0.8, 0.5, 20
"""A ring spans a plane, its radius varies by less than half, and its square far exceeds noise."""


def best_of(window: Window, principal: Candidate, bar: float) -> Candidate:
    """A line that is fitted more freely than the principal one must also score above `bar`."""
    angles = list(_angles(window))
    lines = [principal]
    for other in (*_lines(window), *_mixes(window), *(a for a in angles if not a.winds)):
        slight = other.snr < SLIGHT * window.top_power
        if other.rhythm.score > (max(bar, SURE + 0.3) if slight else bar):
            lines.append(other)
    line = max(lines, key=lambda candidate: candidate.merit)
    line = next((other for other in lines if other.folds_into(line)), line)
    angle = max((a for a in angles if a.winds), key=lambda a: a.merit, default=None)
    if not angle:
        return line
    multiple = line.multiple_of(angle) * (angle.rhythm.score > LIKELY - 0.4)
    if multiple > 1 or (window.coherent and window.x[:, LEVEL].std() > DEEP_FADES):
        bonus = 2 * ANGLE_BONUS
    else:
        # A phase that wanders also winds, but it is not rhythmic, and leaves the line far stronger.
        doubtful = line.rhythm.score < SURE and line.merit < line.rhythm.score + STRONG_MERIT
        bonus = ANGLE_BONUS * (window.coherent and (multiple == 1 or doubtful))
    if angle.rhythm.score + bonus < min(line.rhythm.score, PLAIN):
        return line
    return replace(angle, merit=max(angle.merit, line.merit + bonus))


def _lines(window: Window) -> Iterator[Candidate]:
    for component in window.components.T[1:3]:
        yield window.judge(Line(component), LESSER_PENALTY)
    yield _faint(window)


def _mixes(window: Window) -> Iterator[Candidate]:
    """For the two rates that suit it best, the mix with most power there against around it."""
    components, hz = window.components[:, :MIXED], window.hz
    spectrum, trials = window.spectrum @ components, {}
    for rate_hz in TRIAL_RATES_HZ[2.5 * hz[0] < TRIAL_RATES_HZ]:
        near = _bell(hz - rate_hz, max(0.1 * rate_hz, 0.7 * hz[0]))
        around = _bell(np.log2(hz / rate_hz), 1) * (1 - near) ** 4
        inside, outside = covariance(spectrum, near), covariance(spectrum, around)
        # A mix of faint components must not win by cancelling all there is.
        floor = 0.01 * inside.trace() + 0.03 * outside.trace() / len(outside) + 1e-30
        gains, mixes = linalg.eigh(inside, outside + floor * np.eye(len(outside)))
        promise = gains[-1] * around.sum() / near.sum() * inside.trace() ** 0.25
        trials[rate_hz] = promise, components @ mixes[:, -1]
    for _ in range(2):
        if trials:
            best_hz = max(trials, key=lambda rate_hz: trials[rate_hz][0])
            yield window.judge(Line(trials[best_hz][1]), MIX_PENALTY)
            trials = {hz: trial for hz, trial in trials.items() if abs(np.log(hz / best_hz)) > 0.3}


def _faint(window: Window) -> Candidate:
    """The direction of the one frequency that stands out when all components are summed.

    Any noise would look rhythmic along it, so its score is from how far that sum stands out.
    """
    spectrum, hz = window.spectrum @ window.components, window.hz
    power = (abs(spectrum) ** 2).sum(axis=1)
    power = np.maximum(power, 0.6 * (power + np.append(power[1:], 0)))  # a line between two bins
    excess = power / (ndimage.median_filter(power, 13, mode="mirror") + TINY) - 1
    at = 2 + int(np.argmax((excess * (hz < TRIAL_RATES_HZ[-1]))[2:]))
    near = _bell((hz - hz[at]) / hz[0] - 0.25, 0.7)
    direction = np.linalg.eigh(covariance(spectrum, near))[1][:, -1]
    found = window.judge(Line(window.components @ direction))
    earned = 2 + excess[at] * np.sqrt(spectrum.shape[1]) / FAINT_SPREAD
    unearned = max(MIX_PENALTY, found.rhythm.score - earned)
    rhythm = replace(found.rhythm, score=found.rhythm.score - unearned)
    return replace(found, rhythm=rhythm, merit=found.merit - unearned)


def _angles(window: Window) -> Iterator[Candidate]:
    """Rings in the plane of the first two components, and in a coherent radio's own gain."""
    patterns = np.linalg.qr((window.signal @ window.components[:, :2])[:PHASE])[0]
    plane = np.pad(patterns @ [1, 1j][: patterns.shape[1]], (0, -PHASE))
    planes = [(plane, CLEAR_RING * (plane.conj() @ window.noise @ plane).real)]
    if window.coherent:
        unit = np.eye(len(plane))
        gain = unit[REAL] + 1j * unit[IMAG]
        radius = float(np.sqrt(np.mean(abs(window.x @ gain) ** 2)))
        yield window.judge(Arc(gain, radius, fitted=False))
        # Beside a strong fixed echo, a drifting phase only slides the ring of level and phase.
        planes += [(gain, 0), (unit[LEVEL] + 1j * unit[PHASE], 0)]
    for plane, least_power in planes:
        around = centred(window.x[-ARC_WINDOW:] @ plane)
        radius = float(abs(around).mean())
        flat = abs(np.mean((around - around.mean()) ** 2)) >= FLATTEST * around.var()
        if not flat and abs(around).std() < ROUNDNESS * radius and radius**2 > least_power:
            arc = window.judge(Arc(plane, radius), LESSER_PENALTY)
            if arc.rhythm.score >= LIKELY and arc.depth > SHORTEST_ARC_RAD * radius:
                yield arc


def _bell(distance: np.ndarray, width: float) -> np.ndarray:
    return np.exp(-0.5 * np.minimum((distance / width) ** 2, 60))
