import threading

import numpy as np
import pytest
from gnuradio import breath, gr
from live_support import TIMEOUT_S
from stand_in import Room


class Probe(gr.sync_block):
    def __init__(self):
        super().__init__("probe", [np.complex64], None)
        self.heard = threading.Event()

    def work(self, inputs, outputs):
        if (np.abs(inputs[0]) > 0.05).any():
            self.heard.set()
        return len(inputs[0])


def test_the_transceiver_hears_its_own_signal_on_every_start(monkeypatch):
    room = Room(monkeypatch)
    radio = breath.usrp_transceiver("doppler", "type=b200", 100e3, [5.8e9], tx_gain_db=7)
    assert (room.transmitters[0].gains, room.transmitters[0].first_sent) == ({0: 7}, None)
    flowgraph, probe = gr.top_block(), Probe()
    flowgraph.connect(radio, probe)
    for _ in range(2):
        probe.heard.clear()
        flowgraph.start()
        heard = probe.heard.wait(TIMEOUT_S)
        flowgraph.stop()
        flowgraph.wait()
        assert heard


@pytest.mark.parametrize(
    ("sensor", "device", "cause"), [("csi", "a", "must be one of"), ("doppler", "", "is empty")]
)
def test_the_transceiver_refuses_before_it_opens_a_radio(monkeypatch, sensor, device, cause):
    room = Room(monkeypatch)
    with pytest.raises(breath.InputError, match=cause):
        breath.usrp_transceiver(sensor, device, 1e6, [2.45e9])
    assert not room.receivers
