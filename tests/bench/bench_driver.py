"""The Huber Kalman filter beside filterpy, and the paper's comparison on simulated drives."""

import numpy as np
from gnuradio.breath import HuberKalman
from gnuradio.breath.results.evaluation.agreement import Agreement, Breathing
from gnuradio.breath.sensors.driver import Driver
from gnuradio.breath.sim.drive import SeatCard
from plain_kalman import NOISE, plain_kalman, states
from support import simulate
from timing import cpu_seconds
from truth import true_breathing

DRIVES = 6
CHAINS = {
    "band-pass": Driver("published", filter="bandpass"),
    "Kalman": Driver("published", filter="kalman"),
    "Huber Kalman": Driver("published"),
    "best": Driver(polarity=1),
}
SCENES = {
    "steady, no shifts": ((), {}, 0),
    "steady": ((), {}, 8),
    "normal to apnea": (("apnea@70+20",), {}, 8),
    "normal to fast": ((), {"pattern": "tachypnea"}, 8),
    "normal to slow": ((), {"pattern": "bradypnea"}, 8),
}


def speed():
    x = np.random.default_rng(0).normal(0, NOISE, 500_000)
    peer_s = cpu_seconds(lambda: states(x[:5000])) / 5000
    own_s = cpu_seconds(lambda: HuberKalman().process(x)) / len(x)
    print(f"filterpy {1e9 * peer_s:.0f} ns a step; Huber Kalman with its knee {1e9 * own_s:.0f} ns")
    print(f"{peer_s / own_s:.0f} times as fast")


def as_printed(measured, threshold):
    """Equation 17 with a large error judged by the innovation: the gain becomes 1 / H."""
    kalman, phases = plain_kalman(measured[0]), [measured[0]]
    for z in measured[1:]:
        kalman.predict()
        kalman.update(z, R=1e-12 if abs(z - kalman.x[0]) > threshold else None)
        phases.append(kalman.x[0])
    return np.array(phases)


def printed_form():
    rng, breath = np.random.default_rng(0), 0.5 * np.sin(np.pi / 50 * np.arange(7500))
    outliers = rng.uniform(-np.pi, np.pi, len(breath)) * (rng.random(len(breath)) < 0.02)
    x = breath + rng.normal(0, NOISE, len(breath)) + outliers
    outputs = {
        "no filter": x,
        "equation 17 as printed": as_printed(x, 4 * NOISE),
        "Kalman": HuberKalman(threshold=np.inf).process(x)[0],
        "Huber M-estimate": HuberKalman().process(x)[0],
    }
    print("\nRMS error in rad: a breath of 1 rad, noise of 0.1 rad, 2 % outliers")
    for name, y in outputs.items():
        print(f"{name:24}{np.std(y - breath):6.3f}")


def score(sensor, episodes, settings, shift_mm, seed):
    radio = SeatCard(shift_mm=shift_mm, seed=seed)
    person = {"rate_bpm": 13 + seed, "pattern_start_s": 60, "seed": seed, **settings}
    heard, acted = simulate(sensor, *episodes, radio=radio, duration_s=120, **person)
    truth = Breathing(np.array(acted.breaths_s), true_breathing(acted.scene))
    figures = Agreement(Breathing(heard.breaths_s, heard.columns[0]), truth).figures()
    read = figures["windows_with_reading"] / figures["windows"]
    names = "rate_error_bpm", "interval_error_ms", "correlation", "breath_f1"
    return np.array([*(figures[name] for name in names), read], float)


def main():
    speed()
    printed_form()
    print(
        f"\nMean of {DRIVES} drives{'':16}rate /min  interval ms  correlation     F1  windows read"
    )
    for title, scene in SCENES.items():
        for name, sensor in CHAINS.items():
            means = np.nanmean([score(sensor, *scene, seed) for seed in range(DRIVES)], axis=0)
            print("{:19}{:13}{:9.2f}{:13.0f}{:13.3f}{:7.2f}{:14.0%}".format(title, name, *means))
