"""ZeroMQ on loopback, and gr-audio on an ALSA device that plays a file."""

import json
import os
from contextlib import closing

import numpy as np
import pmt
import pytest
from gnuradio import blocks, breath, gr, zeromq
from gnuradio.breath.layouts import SampleLayout
from gnuradio.breath.runtime.messages import rx_time
from gnuradio.breath.sources.live.zeromq import ZeromqSubscriber
from support import gr_breath


def test_zeromq_keeps_the_channels_apart_and_the_senders_losses():
    """The sender counts to 100 over and over, and loses 7 samples after the first 100 of 200."""
    counts = np.arange(200) % 100
    tags = [
        gr.python_to_tag({"offset": at, "key": pmt.intern("rx_time"), "value": stamp})
        for at, stamp in ((0, rx_time(0, 1000)), (100, rx_time(107, 1000)))
    ]
    pairs = blocks.vector_source_c(np.outer(counts, [1, 1j]).ravel(), True, 2, tags)
    publisher = zeromq.pub_sink(8, 2, "tcp://127.0.0.1:*", 100, True)
    sender = gr.top_block()
    sender.connect(pairs, blocks.throttle(16, 2000), publisher)
    sender.start(100)
    layout = SampleLayout(1000, 2, True)
    with closing(ZeromqSubscriber(publisher.last_endpoint(), layout)) as source:
        chunks = source.chunks()
        chunk = next(chunk for chunk in chunks if chunk.lost == 7)
        assert chunk.streams[0].tolist() == list(range(len(chunk.streams[0])))
        assert chunk.streams[1].tolist() == (1j * chunk.streams[0]).tolist()
        sender.stop()
        sender.wait()
        assert any(np.isnan(chunk.streams[0]).all() for chunk in chunks)


def test_a_sound_card_is_measured(tmp_path):
    wave = 0.5 * np.sin(2 * np.pi * 18 / 60 * np.arange(50 * 8000) / 8000)
    (wave * 2**31).astype("<i4").tofile(tmp_path / "belt.raw")
    (tmp_path / ".asoundrc").write_text(
        f'pcm.belt {{ type file; slave.pcm null; file /dev/null; infile "{tmp_path}/belt.raw" }}'
    )
    source = ("--sensor", "waveform", "--source", "audio", "--samp-rate", 8000, "--duration", 45)
    surroundings = {"env": os.environ | {"HOME": str(tmp_path)}, "cwd": tmp_path}
    done = gr_breath("monitor", *source, "--device", "belt", **surroundings)
    assert json.loads(done.stdout.splitlines()[-1])["rate_bpm"] == pytest.approx(18, abs=0.3)
    done = gr_breath("monitor", *source, "--device", "unplugged", **surroundings)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "cannot open the sound card unplugged" in done.stderr


def test_the_sound_card_block_has_a_port_for_each_channel():
    assert breath.sound_card_source("null", 8000, channels=2).output_signature().min_streams() == 2
    with pytest.raises(breath.InputError, match="device is empty"):
        breath.sound_card_source("", 8000)
