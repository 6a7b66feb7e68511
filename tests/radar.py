"""A radar's baseband from first principles, and the posture table, for the Doppler tests."""

from pathlib import Path

import numpy as np
from gnuradio.breath.runtime import native
from gnuradio.breath.runtime.stage import join
from gnuradio.breath.sensors.doppler.bands import Band
from scipy import constants

kernels = native.load("doppler")


def seconds(duration_s, rate_hz=100):
    return np.arange(round(duration_s * rate_hz)) / rate_hz


def breathing_mm(t, depth_mm=6.0, bpm=15.0):
    """Rests at 0, as a chest does, and so has harmonics."""
    return depth_mm * np.sin(np.pi * bpm / 60 * t) ** 4


def heartbeat_mm(t, bpm):
    return 0.2 * np.cos(np.pi * bpm / 60 * t) ** 8


def thrashing_mm(t, start_s, end_s):
    return 40 * np.sin(2 * np.pi * 0.9 * (t - start_s)) * ((t >= start_s) & (t < end_s))


def noise(count, seed=0):
    return np.random.default_rng(seed).normal(0, 0.5**0.5, (count, 2)) @ [1, 1j]


def echo(chest_mm, carrier_hz=5.81e9, radius=1.0, centre=3 - 2j, noise_rms=0.003, seed=0):
    angle = 4 * np.pi * chest_mm / 1000 * carrier_hz / constants.c
    return centre + radius * np.exp(1j * (angle + seed)) + noise_rms * noise(len(angle), seed)


def in_chunks(kernel, samples, chunk):
    starts = range(0, len(samples), chunk)
    return [*(kernel.process(samples[n : n + chunk]) for n in starts), kernel.flush()]


def demodulate(baseband, carrier_hz=5.81e9, polarity=1, chunk=1 << 30):
    pieces = in_chunks(kernels.QuadratureDemodulator(carrier_hz, polarity), baseband, chunk)
    grouped = baseband[: len(baseband) // 4 * 4].astype(np.complex64).reshape(-1, 4)
    return Band(*join(pieces), grouped)


def posture_ratios():
    """[person, prone or side, measure] against supine, in the order that the rules take."""
    table = np.genfromtxt(Path(__file__).with_name("postures.csv"), delimiter=",", skip_header=2)
    measures = table[:, [3, 2, 5, 4]].reshape(20, 3, 4)
    return measures[:, 1:] / measures[:, :1]


def discriminant(ratios):
    """The two postures' mean log ratios and their pooled covariance, over the complete cases."""
    logs = [np.log(cases[np.isfinite(cases).all(axis=1)]) for cases in ratios.swapaxes(0, 1)]
    misses = np.concatenate([cases - cases.mean(axis=0) for cases in logs])
    return *(cases.mean(axis=0) for cases in logs), misses.T @ misses / (len(misses) - 2)
