import numpy as np
import pytest
from gnuradio.breath.sources.live.packet_clock import PacketClock
from hypothesis import given
from hypothesis import strategies as st


def place(clock, now_s, *card_s):
    return clock.place(np.array(card_s, float), now_s).tolist()


@pytest.fixture
def stalled():
    """The last packet had the time 10, and 5 s of silence have been reported."""
    clock = PacketClock(100)
    place(clock, 110, 0, 10)
    assert clock.tick(111.9) is None
    assert [clock.tick(now_s) for now_s in (112, 112.1, 115)] == [12, None, 15]
    return clock


def test_a_card_whose_clock_ran_on_keeps_its_times(stalled):
    assert place(stalled, 115.2, 10.1) == []  # which the parser had held back
    assert place(stalled, 115.3, 15.2, 15.3) == [15.2, 15.3]
    assert stalled.tick(116) is None


def test_a_backlog_does_not_stretch_the_night(stalled):
    assert place(stalled, 115.2, 11, 13, 15.1) == [15.1]


def test_a_card_whose_clock_stood_still_is_joined_on(stalled):
    assert place(stalled, 115, 10.1) == []
    assert place(stalled, 116, 11, 11.5) == [15, 15.5]


def test_a_card_whose_clock_leapt_is_joined_on(stalled):
    assert place(stalled, 115, 300, 300.5) == [15, 15.5]


@given(st.lists(st.tuples(st.floats(0, 4), st.lists(st.floats(0, 9), max_size=3))))
def test_times_never_fall(steps):
    clock, now_s, card_s, times = PacketClock(0), 0, 0, []
    for wait_s, gaps_s in steps:
        now_s += wait_s
        times += filter(None, [clock.tick(now_s)])
        times += place(clock, now_s, *card_s + np.cumsum(gaps_s))
        card_s += sum(gaps_s)
    assert times == sorted(times)


def test_a_card_that_is_silent_from_the_start_joins_the_reported_time():
    clock = PacketClock(100)
    assert [clock.tick(102), clock.tick(103)] == [0, 1]
    clock.restart()
    assert place(clock, 103, 0, 0.5) == [1, 1.5]
