import numpy as np
import pytest
from gnuradio.breath import Notice, SampleLayout
from gnuradio.breath.runtime.sampling import TOO_SLOW
from gnuradio.breath.sensors import SENSORS
from gnuradio.breath.sensors.waveform import Waveform
from gnuradio.breath.sim.wifi import WifiCard
from support import Arrays, measure, simulate


def hear_noise(rate_hz):
    noise = np.random.default_rng(0).standard_normal(90 * rate_hz, np.float32)
    return measure(Arrays(SampleLayout(rate_hz), noise), Waveform())


@pytest.mark.parametrize("rate_hz", [1, 2, 3])
def test_a_slow_stream_is_warned_of_and_its_edge_is_no_rhythm(rate_hz):
    heard = hear_noise(rate_hz)
    assert heard.typical() is None and heard.of(Notice) == [TOO_SLOW]


@pytest.mark.parametrize("rate_hz", [1, 2])
def test_clear_breathing_in_a_slow_stream_is_still_read(rate_hz):
    belt = np.sin(2 * np.pi * 0.22 * np.arange(90 * rate_hz) / rate_hz)
    heard = measure(Arrays(SampleLayout(rate_hz), belt), Waveform())
    assert heard.typical() == pytest.approx(13.2, abs=0.3)


@pytest.mark.parametrize("rate_hz", [4, 10])
def test_noise_in_a_faster_stream_has_no_rate_and_needs_no_warning(rate_hz):
    heard = hear_noise(rate_hz)
    assert heard.typical() is None and not heard.of(Notice)


@pytest.mark.parametrize("method", ["best", "published"])
@pytest.mark.parametrize("name", ["csi", "driver"])
@pytest.mark.parametrize(("packet_rate_hz", "warnings"), [(2, 1), (10, 0)])
def test_packets_that_come_too_seldom_are_warned_of(name, method, packet_rate_hz, warnings):
    card = WifiCard(packet_rate_hz=packet_rate_hz)
    heard, _ = simulate(SENSORS[name](method), "lost@20+20", radio=card, duration_s=45)
    assert heard.of(Notice).count(TOO_SLOW) == warnings
