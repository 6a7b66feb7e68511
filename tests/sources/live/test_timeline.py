import numpy as np
from gnuradio.breath.layouts import SampleLayout
from gnuradio.breath.sources.live.timeline import Timeline
from gnuradio.breath.sources.recording import Chunk
from hypothesis import given
from hypothesis import strategies as st

RATE_HZ = 100


def play(devices, *steps):
    """Each channel with NaN for all that is unknown. A step is (device, count, lost) or a stall."""
    timeline, chunks = Timeline(SampleLayout(RATE_HZ, devices), [1] * devices), []
    sent = [0] * devices
    for step in steps:
        if isinstance(step, tuple):
            device, count, lost = step
            samples = sent[device] + np.arange(count, dtype=np.float32)
            sent[device] += count
            chunks += timeline.add(device, Chunk((samples,), lost))
        else:
            chunks += timeline.stall(step)
    pieces = [np.pad(c.streams, [(0, 0), (c.lost, 0)], constant_values=np.nan) for c in chunks]
    return np.concatenate(pieces, axis=1)


def places(channel):
    return np.flatnonzero(np.isfinite(channel)).tolist()


def test_an_overflow_keeps_its_length():
    assert places(play(1, (0, 2, 0), (0, 2, 30))[0]) == [0, 1, 32, 33]


def test_a_stall_is_not_counted_again_when_the_radio_tells_its_length():
    assert places(play(1, (0, 1, 0), 1.0, 1.0, (0, 1, 250))[0]) == [0, 251]


def test_nor_when_older_samples_arrive_first():
    assert places(play(1, (0, 1, 0), 2.0, (0, 1, 0), (0, 1, 250))[0]) == [0, 201, 252]


def test_a_stall_that_no_tag_explains_does_not_swallow_a_later_overflow():
    assert places(play(1, (0, 1, 0), 2.0, (0, 150, 0), (0, 1, 30))[0])[-2:] == [350, 381]


def test_silence_from_the_start_moves_the_clock():
    assert play(1, 0.5, 0.5).shape == (1, 101)


def test_one_devices_overflow_leaves_the_other_whole():
    first, second = play(2, (0, 30, 0), (1, 10, 0), (1, 10, 10))
    assert places(first) == list(range(30))
    assert places(second) == [*range(10), *range(20, 30)]


def test_a_dead_device_does_not_hold_up_the_other():
    first, second = play(2, (1, 10, 0), *[(0, 10, 0)] * 100)
    assert len(places(first)) >= 1000 - RATE_HZ / 2
    assert places(second) == list(range(10))


@given(
    st.lists(
        st.tuples(st.integers(0, 1), st.integers(1, 90), st.sampled_from([0, 0, 1, 70, 400]))
        | st.floats(0, 2)
    )
)
def test_every_sample_comes_out_once_and_in_order(steps):
    for device, channel in enumerate(play(2, *steps, 0.0)):
        count = sum(step[1] for step in steps if isinstance(step, tuple) and step[0] == device)
        assert channel[np.isfinite(channel)].tolist() == list(range(count))
