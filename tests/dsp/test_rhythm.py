import numpy as np
import pytest
from gnuradio.breath.dsp.rhythm import SURE, find_rhythm
from gnuradio.breath.dsp.smoothing import low_pass, moving_range, remove_wander
from scipy import signal

T = np.arange(750) / 25
NOISE = np.random.default_rng(0).normal(size=(300, 750))


@pytest.mark.parametrize("pole", [0, 0.9, 1])
def test_noise_is_hardly_ever_sure_whatever_its_colour(pole):
    scores = [find_rhythm(x).score for x in signal.lfilter([1], [1, -pole], NOISE)]
    assert np.mean(np.greater(scores, SURE)) < 0.01


def test_rate_power_and_noise_of_a_sine():
    rhythm = find_rhythm(2 * np.sin(2 * np.pi * 0.31 * T) + 0.5 * NOISE[0])
    assert rhythm.score > SURE
    assert rhythm.rate_hz == pytest.approx(0.31, abs=0.003)
    assert rhythm.power == pytest.approx(2, rel=0.1)
    assert rhythm.noise_density == pytest.approx(0.5**2 / 12.5, rel=0.5)


@pytest.mark.parametrize("rival_hz", [0.5, 0.75, 1.17], ids=["second", "third", "heart"])
def test_a_slightly_stronger_harmonic_or_heartbeat_does_not_win(rival_hz):
    x = np.sin(2 * np.pi * 0.25 * T) + 1.2 * np.sin(2 * np.pi * rival_hz * T) + 0.1 * NOISE[0]
    assert find_rhythm(x).rate_hz == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize(("hz", "gain"), [(0.2, 1), (1, 0.5), (2.1, 0)])
def test_the_low_pass_has_no_delay(hz, gain):
    x = np.sin(2 * np.pi * hz * T)
    np.testing.assert_allclose(low_pass(x, 1)[50:-50], gain * x[50:-50], atol=0.03)


def test_wander_goes_and_a_pause_stays_flat():
    x = np.where(T < 16, np.sin(np.pi * T / 4) ** 2, 0)
    assert np.ptp(remove_wander(x + 0.5 * T, 4, 0) - x) < 0.05


def test_the_moving_range_looks_back():
    expected = [np.ptp(NOISE[0, n - 5 : n + 1]) for n in range(5, 750)]
    np.testing.assert_allclose(moving_range(NOISE[0], 6)[5:], expected)
