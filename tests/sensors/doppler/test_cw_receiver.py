import numpy as np
import pytest
from gnuradio import blocks, breath, gr
from hypothesis import given
from hypothesis import strategies as st
from radar import in_chunks, kernels, noise, seconds


def receive(samples, *settings, chunk=1 << 30):
    return np.concatenate(in_chunks(kernels.CwReceiver(*settings), samples, chunk))


def tone(t, hz):
    return np.exp(2j * np.pi * hz * t)


@pytest.mark.parametrize(
    ("rate_hz", "offset_hz"), [(1e6, 125e3), (1e6, -12345), (44100, 1000), (1e5, 0)]
)
def test_the_table_is_one_period_of_the_tone(rate_hz, offset_hz):
    table = kernels.tone_table(rate_hz, offset_hz)
    assert len(table) == rate_hz / np.gcd(int(rate_hz), int(offset_hz))
    assert np.allclose(table, tone(np.arange(len(table)) / rate_hz, offset_hz), atol=1e-6)


@pytest.mark.parametrize("rate_hz", [20, 50, 100, 2560, 44100, 100e3])
def test_any_rate_comes_out_at_100_hz_with_no_delay(rate_hz):
    out = receive(2 + tone(seconds(6, rate_hz), 1.5), rate_hz)
    assert len(out) == 600
    assert np.allclose(out[100:-100], 2 + tone(seconds(6), 1.5)[100:-100], atol=2e-3)


@pytest.mark.parametrize("away_hz", [60, 100, -163, 760, 840, 1560, 5000, -12500])
def test_the_stop_band_is_70_db_down(away_hz):
    t = seconds(1, 1e5)
    out = receive(tone(t, 12500) + tone(t, 12500 + away_hz), 1e5, 12500)
    assert abs(out[20:-20] - 1).max() < 10 ** (-70 / 20)


def test_the_phase_drifts_by_less_than_a_hundredth_of_a_radian_in_an_hour():
    rate_hz, offset_hz = 10_000, 1234.5
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(
        breath.cw_tone_source(rate_hz, offset_hz),
        blocks.head(gr.sizeof_gr_complex, 3600 * rate_hz),
        breath.cw_receiver(rate_hz, offset_hz),
        sink,
    )
    flowgraph.run()
    assert len(sink.data()) == 360_000
    assert abs(np.angle(sink.data()[20:-20])).max() < 1e-4


def test_a_loss_is_unknown_and_keeps_the_phase():
    x, receiver = tone(seconds(3, 1e5), 12500), kernels.CwReceiver(1e5, 12500)
    before = [receiver.process(x[:100_000]), receiver.skip(50_003)]
    out = np.concatenate([*before, receiver.process(x[150_003:]), receiver.flush()])
    assert len(out) == 300
    assert np.isnan(out[102:149]).all()
    assert np.allclose(out[152:-2], 1, atol=1e-4)


def test_noise_without_the_tone_is_no_signal():
    t = seconds(4, 1e5)
    out = receive(tone(t, 12500) * (t < 2) + noise(len(t)), 1e5, 12500)
    assert np.isfinite(out[5:195]).all()
    assert np.isnan(out[215:]).all()


@given(
    st.sampled_from([(30, 0), (100, 0), (2560, 100), (9000, -1000)]),
    st.integers(0, 5000),
    st.integers(1, 700),
    st.sampled_from([0, np.nan, np.inf, 3e38]),
)
def test_chunks_and_odd_samples_change_neither_length_nor_values(settings, count, chunk, odd):
    x = tone(np.arange(count) / settings[0], settings[1]) + 0.1 * noise(count)
    x[count // 3 : count // 2 : 3] = odd
    whole = receive(x, *settings)
    assert len(whole) == -(-count * 100 // settings[0])
    np.testing.assert_array_equal(receive(x, *settings, chunk=chunk), whole)


@pytest.mark.parametrize("settings", [(0, 0), (np.nan, 0), (1e3, 500), (1e3, 0, 0)])
def test_impossible_settings_are_refused(settings):
    with pytest.raises(ValueError, match="must be"):
        breath.cw_receiver(*settings)
