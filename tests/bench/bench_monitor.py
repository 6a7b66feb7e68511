"""The monitor on simulated noise with nobody in it, and its speed."""

import numpy as np
from gnuradio.breath.records import State, Vitals
from gnuradio.breath.results.summary import Run, Summary
from gnuradio.breath.runtime.stage import run_stage
from gnuradio.breath.vitals.tracker import VitalsTracker
from scipy import signal
from timing import cpu_seconds

HOUR = 25 * 3600


def records(x):
    tracker = VitalsTracker()
    run_stage(tracker, x - x[0], np.zeros(len(x), np.uint8))
    return [record for _, record in tracker.outbox]


def has_rate(x):
    summary = Summary(Run("waveform"))
    for record in records(x):
        summary.add(record)
    return summary.as_dict(True)["rate_bpm"] is not None


def main():
    white = np.random.default_rng(0).normal(size=2 * HOUR)
    for name, pole in (("white noise", 0), ("fading", 0.93), ("drift", 1)):
        x = signal.lfilter([1], [1, -pole], white)
        wrong = [
            r
            for r in records(x)
            if isinstance(r, Vitals) and r.state in (State.BREATHING, State.APNEA)
        ]
        minutes = sum(map(has_rate, x.reshape(120, -1)))
        print(f"{name:12} {len(wrong):3} s of 2 h not absent; a rate for {minutes} of 120 minutes")
    x = np.sin(np.arange(HOUR // 4) / 16) + 0.02 * white[: HOUR // 4]
    print(f"steady breathing: {900 / cpu_seconds(lambda: records(x)):.0f} times real time")
