"""Comparing what a sensor heard with what the simulated person did."""

import numpy as np
from gnuradio.breath.sim.person import Person
from scipy import signal


def true_breathing(scene):
    """The lungs' volume at 25 Hz."""
    return Person(scene).take(round(100 * scene.duration_s))[::4, 0]


def chest_likeness(heard, person):
    """The correlation above 0.08 Hz, without the first and the last second."""
    truth = true_breathing(person.scene)
    drift = signal.butter(2, 0.08, "high", fs=25, output="sos")
    a, b = (signal.sosfiltfilt(drift, x[25 : len(truth) - 25]) for x in (truth, heard.columns[0]))
    return np.corrcoef(a, b)[0, 1]
