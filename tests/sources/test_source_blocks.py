import threading

import numpy as np
import pmt
import pytest
from capture_bytes import ALICE, BOB, capture, random_csi, wifi_frame
from gnuradio import blocks, breath, gr
from gnuradio.breath.runtime.failures import run
from gnuradio.breath.sources.file_sources import TICK_S, Paced
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import wavfile
from support import Arrays


class collector(gr.sync_block):
    def __init__(self, width, count):
        super().__init__("collector", [(np.complex64, width), np.float64], None)
        self.rows, self.count, self.full = [], count, threading.Event()

    def work(self, inputs, outputs):
        self.rows += zip(inputs[0].copy(), inputs[1], strict=True)
        if len(self.rows) >= self.count:
            self.full.set()
        return len(inputs[0])


def packets(source, width, count):
    flowgraph, sink = gr.top_block(), collector(width, count)
    for port in (0, 1):
        flowgraph.connect((source, port), (sink, port))
    run(flowgraph, lambda: (sink.full.wait(60), flowgraph.stop()))
    return map(np.array, zip(*sink.rows[:count], strict=True))


@pytest.mark.parametrize("speed", [0, 1000])
def test_a_capture_plays_to_its_end(tmp_path, speed):
    (path := tmp_path / "log.dat").write_bytes(capture("atheros", range(0, 200_000, 20_000)))
    csi, times = packets(breath.csi_file_source(str(path), 56, rx=2, speed=speed), 112, 10)
    assert_array_equal(csi, [random_csi(64, 2, 1, seed=n)[:56].ravel() for n in range(10)])
    assert_allclose(times, np.arange(10) / 50)
    with pytest.raises(breath.InputError, match="has 56 subcarriers, 2 rx and 1 tx"):
        breath.csi_file_source(str(path), 30)


def test_a_sample_file_plays_the_chosen_channel(tmp_path):
    x = np.random.default_rng(0).standard_normal((300, 3)).astype("f4")
    wavfile.write(tmp_path / "a.wav", 100, x)
    source = breath.sample_file_source(str(tmp_path / "a.wav"), 100, columns="3")
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    flowgraph.connect(source, sink)
    run(flowgraph)
    assert_array_equal(sink.data(), x[:, 2])


def test_paced_pieces_are_short_and_due_at_their_last_sample():
    recording = Arrays(breath.SampleLayout(100), np.arange(500.0), chunk=77)
    pieces = [(due_s, chunk.streams[0]) for due_s, chunk in Paced(recording, 2).pieces()]
    assert_array_equal(np.concatenate([x for _, x in pieces]), np.arange(500))
    assert all(due_s == x[-1] / 100 and len(x) <= 200 * TICK_S + 1 for due_s, x in pieces)


def test_ieee80211_follows_one_transmitter_and_then_reports_silence():
    source, csi = breath.ieee80211_csi_source(ALICE), random_csi(3, 52)
    messages = [pmt.intern("noise"), pmt.cons(pmt.make_dict(), pmt.make_u8vector(30, 0))]
    for values, mac in zip(csi, (ALICE, BOB, ALICE), strict=True):
        facts = pmt.dict_add(pmt.make_dict(), pmt.intern("csi"), pmt.init_c32vector(52, values))
        messages.append(pmt.cons(facts, pmt.init_u8vector(32, list(wifi_frame(mac)))))
    for message in messages:
        source.to_basic_block()._post(pmt.intern("in"), message)
    vectors, times = packets(source, 52, count=3)
    assert_array_equal(vectors, [csi[0], csi[2], np.full(52, np.nan)])
    assert (np.diff(times) >= 0).all()
    assert source.skipped == 2
