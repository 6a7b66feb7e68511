"""What each sensor makes of a live source's reports of silence."""

import threading

import numpy as np
import pytest
from gnuradio.breath.layouts import SampleLayout
from gnuradio.breath.pipeline import Pipeline
from gnuradio.breath.records import Alarm
from gnuradio.breath.runtime.failures import run
from gnuradio.breath.runtime.listener import Listener
from gnuradio.breath.sensors import SENSORS
from gnuradio.breath.sim.simulation import Simulation
from gnuradio.breath.sources.live.base import POLL_S
from gnuradio.breath.sources.live.packet_clock import STALL_S
from gnuradio.breath.sources.recording import Chunk
from gnuradio.breath.vitals.settings import MonitorSettings
from live_support import TIMEOUT_S, Held
from support import scene

LIMIT_S = 5


def reports(layout, signal_s):
    """Those that a source has made after `LIMIT_S` of silence."""
    if isinstance(layout, SampleLayout):
        unknown = tuple(np.full(1, np.nan, port) for port in layout.ports)
        return [Chunk(unknown, round(POLL_S * layout.rate_hz) - 1)] * (int(LIMIT_S / POLL_S) - 1)
    unknown = np.full((1, layout.width), np.nan, np.complex64)
    return [Chunk((unknown, np.array([signal_s + s]))) for s in np.arange(STALL_S, LIMIT_S, POLL_S)]


class FirstAlarm(Listener):
    def __init__(self):
        self.kind, self.raised = None, threading.Event()

    def record(self, record):
        if isinstance(record, Alarm):
            self.kind = self.kind or record.kind
            self.raised.set()


@pytest.mark.parametrize("signal_s", [1, 25], ids=["warming up", "warm"])
@pytest.mark.parametrize("name", SENSORS)
def test_5_s_of_silence_raise_the_no_signal_alarm(name, signal_s):
    sensor, alarm = SENSORS[name](), FirstAlarm()
    simulation = Simulation(scene(duration_s=signal_s), sensor.radio(0))
    held = Held(simulation, reports(simulation.layout, signal_s))
    pipeline = Pipeline(held, [sensor], MonitorSettings())
    pipeline.listen(0, [alarm])

    def wait():
        in_time = alarm.raised.wait(TIMEOUT_S)
        held.let_go.set()
        assert in_time

    run(pipeline, wait)
    assert alarm.kind == "no_signal"
