import numpy as np
import pytest
from gnuradio.breath import InputError
from gnuradio.breath.sources.clock import Clock
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose


def placed(stamps, wrap_s=None, size=1000):
    clock, stamps = Clock(wrap_s), np.array(stamps, float)
    blocks = (stamps[at : at + size] for at in range(0, len(stamps), size))
    times = [clock.process(block, block)[0] for block in blocks]
    return np.concatenate([*times, clock.flush()[0]]), " ".join(clock.warnings())


@pytest.mark.parametrize(
    ("stamps", "times", "warning"),
    [
        ([7, 7.5, 50, 50.5], [0, 0.5, 43, 43.5], ""),
        ([7, 7.5, 900, 8.5, 9], [0, 0.5, 1.5, 2], "garbled"),
        ([70, 70.5, 7, 71.5, np.nan, 72], [0, 0.5, 1.5, 2], "garbled"),
        ([70, 70.5, 3, 3.5], [0, 0.5, 1, 1.5], "steps back"),
        ([7, 7.5, 7.4, 8], [0, 0.5, 0.5, 1], ""),
        ([3599, 3599.5, 0, 0.5], [0, 0.5, 1, 1.5], ""),
        ([3000, 3000.5, 0, 0.5], [0, 0.5, 1, 1.5], "steps back"),
    ],
    ids=["gap", "spike", "dip", "step back", "jitter", "wrap", "reset"],
)
def test_what_clocks_do(stamps, times, warning):
    found, said = placed(stamps, wrap_s=3600)
    assert_allclose(found, times)
    assert warning in said if warning else not said


def test_gaps_that_add_up_to_days_are_refused():
    with pytest.raises(InputError, match="limit is one day"):
        placed(np.arange(100) * 3600)


@example([2.0, 0.0, 2.0, 0.0], 1)
@given(st.lists(st.floats(0, 500), min_size=1, max_size=40), st.integers(1, 9))
def test_times_never_fall_and_do_not_depend_on_the_chunks(stamps, size):
    times, _ = placed(stamps)
    assert times[0] == 0
    assert (np.diff(times) >= 0).all()
    assert_allclose(placed(stamps, size=size)[0], times, atol=1e-9)
