"""What a simulated person really did, as tables to score a result against."""

from pathlib import Path

import numpy as np

from ..records import WAVEFORM_HZ
from ..sources.recording import SIMULATED_MARK
from .person import Person
from .radio import BODY_HZ, Body
from .scene import Scene

BLOCK = 60 * BODY_HZ


def write_truth(scene: Scene, chest: Path, breaths: Path, apneas: Path) -> None:
    """A scene's seed fixes its person, so this one acts as the one before the radio did."""
    person, total, step = Person(scene), round(scene.duration_s * BODY_HZ), BODY_HZ // WAVEFORM_HZ
    with chest.open("w") as file:
        file.write(f"# {SIMULATED_MARK}\ntime_s,breathing,displacement_mm\n")
        for start in range(0, total, BLOCK):
            body = Body(*person.take(min(BLOCK, total - start))[::step].T)
            times_s = (start + step * np.arange(len(body.breath))) / BODY_HZ
            rows = np.c_[times_s, body.breath, 1000 * body.chest_m]
            np.savetxt(file, rows, ["%.2f", "%.5f", "%.5f"], ",")
    end_s = scene.duration_s
    peaks_s = [time_s for time_s in person.breaths_s if time_s < end_s]
    np.savetxt(breaths, peaks_s, "%.3f", header="time_s", comments="")
    held = [
        (onset_s, min(episode.duration_s, end_s - onset_s))
        for episode, onset_s in person.apneas.items()
        if onset_s < end_s
    ]
    np.savetxt(apneas, sorted(held), "%.2f", ",", header="onset_s,duration_s", comments="")
