"""The cost of a report on eight hours."""

import random
import resource
import tempfile
from pathlib import Path

from made_results import START, write_result
from support import gr_breath

NIGHT_S = 8 * 3600


def main():
    rng = random.Random(0)
    onsets_s = range(100, NIGHT_S - 100, 120)
    events = [(rng.choice(["apnea", "hypopnea"]), t, rng.randint(10, 40)) for t in onsets_s]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_result(folder, NIGHT_S, events, start_time=START, columns=("displacement_mm",))
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        gr_breath("report", folder, check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        cpu_s = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        print(f"{len(events)} events: {cpu_s:.1f} CPU seconds, {after.ru_maxrss / 1024:.0f} MB")
        for file in ("report.html", "recording.edf"):
            print(f"{file}: {(folder / file).stat().st_size / 1e6:.1f} MB")
