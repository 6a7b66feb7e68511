"""The CZT and the tone tracker, against SciPy, the Cramer-Rao bound and signals of known tone."""

import numpy as np
import pytest
from gnuradio import blocks, breath, gr
from gnuradio.breath.runtime import messages
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import signal

RATE, FRAME, HOP = 12_000, 504, 480
BAND = (600, 3400)


def times(seconds):
    return np.arange(round(seconds * RATE)) / RATE


def breathing_hz(t, middle_hz=2000):
    return middle_hz + 120 * np.sin(2 * np.pi * 0.25 * t)


def phase(tone_hz):
    return 2 * np.pi * (np.cumsum(tone_hz) - tone_hz / 2) / RATE


def noise(count, snr_db, seed=0):
    """Against a real tone of amplitude 1."""
    return np.random.default_rng(seed).normal(0, 10 ** (-snr_db / 20) / 2**0.5, count)


def complex_noise(count, snr_db):
    return noise(count, snr_db) + 1j * noise(count, snr_db, seed=1)


def track(x, band=BAND, chunk=1 << 30, frame=FRAME, hop=HOP, **options):
    tracker = breath.ToneTracker(RATE, *band, frame, hop, **options)
    pieces = [tracker.process(x[start : start + chunk]) for start in range(0, len(x), chunk)]
    return [np.concatenate(port) for port in zip(*pieces, tracker.flush(), strict=True)]


def errors(found_hz, true_hz, start_s=1.0, end_s=None):
    return (found_hz - true_hz[::HOP])[round(25 * start_s) : end_s and round(25 * end_s)]


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def bound_hz(snr_db):
    return RATE / (2 * np.pi) * np.sqrt(12 / (10 ** (snr_db / 10) * FRAME**3))


@pytest.mark.parametrize(
    ("samples", "bins"), [(1, 1), (1, 9), (7, 1), (64, 65), (1000, 1501), (333, 5000), (2047, 40)]
)
def test_czt_matches_scipy(samples, bins):
    rng = np.random.default_rng(samples)
    x, window = rng.normal(size=(samples, 2)) @ [1, 1j], rng.uniform(0.1, 1, samples)
    first, step = rng.uniform(-0.5, 0.5), rng.uniform(-1, 1) / bins
    expected = signal.czt(window * x, bins, np.exp(-2j * np.pi * step), np.exp(2j * np.pi * first))
    czt = breath.Czt(window, bins, first, step)
    czt.transform(np.full(samples, np.nan))  # must leave no trace
    np.testing.assert_allclose(czt.transform(x), expected, atol=1e-5 * np.sqrt(samples))


@pytest.mark.parametrize("snr_db", [-5, 5, 20])
@pytest.mark.parametrize("kind", ["real", "complex", "sidebands"])
def test_error_is_near_the_cramer_rao_bound_and_snr_is_right(kind, snr_db):
    tone_hz = -2345.6 if kind == "complex" else 2345.6
    turn = 2 * np.pi * tone_hz * times(60)
    # A complex tone holds twice the information of a real one with the same SNR.
    x, bound = {
        "real": (np.cos(turn) + noise(len(turn), snr_db), bound_hz(snr_db)),
        "complex": (np.exp(1j * turn), bound_hz(snr_db) / 2**0.5),
        "sidebands": (2**0.5 * 1j * np.cos(turn), bound_hz(snr_db) / 2**0.5),
    }[kind]
    if kind != "real":
        x = x + complex_noise(len(x), snr_db)
    found_hz, snr, _ = track(x, (-3400, 900) if kind == "complex" else BAND, input=kind)
    assert 0.95 < rms(found_hz[25:] - tone_hz) / bound < 1.15
    assert np.mean(snr[25:]) == pytest.approx(snr_db, abs=1)


def test_estimates_carry_no_delay():
    true_hz = 1000 + 500 * times(4)
    found_hz, _, _ = track(np.cos(phase(true_hz)) + noise(len(true_hz), 40))
    assert len(found_hz) == 100
    assert abs(errors(found_hz, true_hz)).max() < 0.15  # 0.3 ms of this sweep


def test_a_deep_fast_breath_is_followed():
    true_hz = 2200 + 250 * np.sin(2 * np.pi * 0.75 * times(10))
    found_hz, _, _ = track(np.cos(phase(true_hz)) + noise(len(true_hz), 5))
    assert rms(errors(found_hz, true_hz)) < 2


@pytest.mark.parametrize("harmonics", [(0.15, 0.33), (1.3, 0), (0, 1.3)])
def test_the_fundamental_is_held_against_harmonics_and_hum(harmonics):
    t = times(12)
    true_hz = breathing_hz(t, 950)
    x = sum(a * np.cos(k * phase(true_hz)) for k, a in enumerate((1, *harmonics), 1))
    found_hz, _, _ = track(x + 3 + 5 * np.sin(2 * np.pi * 50 * t) + noise(len(t), 10))
    assert rms(errors(found_hz, true_hz)) < 0.6


@pytest.mark.parametrize("strength", [0.3, 1, 10])
@pytest.mark.parametrize("spur_hz", [1400, 2030, 2118])
def test_the_tone_passes_over_a_fixed_spur(spur_hz, strength):
    t = times(30)
    true_hz = breathing_hz(t)
    x = np.cos(phase(true_hz)) + strength * np.cos(2 * np.pi * spur_hz * t) + noise(len(t), 10)
    found_hz, _, locked = track(x)
    assert locked[12 * 25 :].all()
    assert rms(errors(found_hz, true_hz, 15)) < 1.5
    assert np.nanmax(abs(errors(found_hz, true_hz, 12))) < 10


@pytest.mark.parametrize("strength", [0, 0.03, 3])
def test_a_fade_loses_lock_even_beside_a_spur_and_the_tone_is_found_again(strength):
    t = times(40)
    true_hz = breathing_hz(t) - 400 * (t > 20)
    x = np.cos(phase(true_hz)) * ((t < 15) | (t > 28)) + noise(len(t), 30)
    found_hz, snr, locked = track(x + strength * np.cos(2 * np.pi * 1950 * t))
    faded = slice(15 * 25 + 2, 28 * 25)
    assert not locked[faded].any()
    assert np.isnan(found_hz[faded]).all() and np.isnan(snr[faded]).all()
    assert rms(errors(found_hz, true_hz, 29.5)) < 1


def test_a_tone_that_comes_to_rest_is_kept_beside_a_stronger_spur():
    t = times(40)
    true_hz = breathing_hz(np.minimum(t, 12))
    x = np.cos(phase(true_hz)) + 3 * np.cos(2 * np.pi * 2500 * t) + noise(len(t), 10)
    assert rms(errors(track(x)[0], true_hz, 5)) < 0.5


def test_a_neighbours_harmonic_is_no_tone():
    t = times(10)
    below = phase(breathing_hz(t, 900))
    x = np.cos(below) + np.cos(3 * below) / 3 + np.cos(5 * below) / 5 + noise(len(t), 20)
    assert track(x, (2000, 5500))[2].mean() > 0.9
    assert not track(x, (2000, 5500), guard_hz=600)[2].any()


@pytest.mark.parametrize("kind", ["real", "sidebands"])
@pytest.mark.parametrize("pole", [0, 0.95])
def test_noise_never_locks_whatever_its_colour(kind, pole):
    x = signal.lfilter([1], [1, -pole], complex_noise(200 * RATE, 0))
    assert not track(x.real if kind == "real" else x, input=kind)[2].any()


@pytest.mark.parametrize("hop", [480, 100.5, 800.3])
def test_output_does_not_depend_on_the_chunks(hop):
    t = times(6)
    x = np.cos(phase(breathing_hz(t))) + np.cos(2 * np.pi * 900 * t) / 2 + noise(len(t), 5)
    whole = track(x, hop=hop)
    assert len(whole[0]) == np.ceil(len(x) / hop) and whole[2].mean() > 0.7
    for chunk in (7, 1001):
        np.testing.assert_array_equal(track(x, chunk=chunk, hop=hop), whole)


@given(arrays(np.float32, st.integers(0, 3000), elements=st.floats(width=32)))
def test_any_samples_leave_the_tracker_working(junk):
    t = times(3)
    found_hz, _, locked = track(np.r_[junk, np.cos(2 * np.pi * 2000 * t) + noise(len(t), 10)])
    np.testing.assert_array_equal(np.isfinite(found_hz), locked)
    assert found_hz[-10] == pytest.approx(2000, abs=2)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"samp_rate": 0}, "samp_rate"),
        ({"high_hz": 7000}, "half the sample rate"),
        ({"low_hz": np.nan}, "band"),
        ({"low_hz": 3350}, "wider"),
        ({"frame": 4}, "frame"),
        ({"hop": 0}, "hop"),
        ({"bins": 50}, "bins"),
        ({"window": [1, 1]}, "as long as the frame"),
        ({"window": [0] * FRAME}, "sum"),
        ({"input": "iq"}, "'iq'"),
        ({"guard_hz": 900}, "guard_hz"),
    ],
)
def test_bad_settings_are_named(change, cause):
    good = {"samp_rate": RATE, "low_hz": 600, "high_hz": 3400, "frame": FRAME, "hop": HOP}
    with pytest.raises(ValueError, match=cause):
        breath.czt_tone_tracker(**good | change)


def test_the_block_fills_an_overflow_and_shows_its_spectrum():
    true_hz = breathing_hz(times(9))
    x = np.cos(phase(true_hz)) + noise(len(true_hz), 10)
    stamps = [
        gr.python_to_tag({"offset": at, "key": messages.pmt.intern("rx_time"), "value": value})
        for at, value in (
            (0, messages.rx_time(0, RATE)),
            (3 * RATE, messages.rx_time(5 * RATE, RATE)),
        )
    ]
    source = blocks.vector_source_f(np.r_[x[: 3 * RATE], x[5 * RATE :]], tags=stamps)
    tracker = breath.czt_tone_tracker(RATE, *BAND, FRAME, HOP)
    graph, sink, pictures = gr.top_block(), blocks.vector_sink_f(), blocks.message_debug()
    graph.connect(source, tracker, sink)
    graph.msg_connect(tracker, "picture", pictures, "store")
    graph.run()
    found_hz = np.array(sink.data())
    assert len(found_hz) == 9 * 25 and np.isnan(found_hz[77:124]).all()
    assert rms(errors(found_hz, true_hz, 6)) < 0.5
    shown = [
        messages.decode_picture(pictures.get_message(n)) for n in range(pictures.num_messages())
    ]
    picture = next(each for each in shown if "tone_hz" in each.facts)
    hz = np.linspace(picture.facts["low_hz"], picture.facts["high_hz"], len(picture.values))
    assert hz[picture.values.argmax()] == pytest.approx(picture.facts["tone_hz"], abs=6)
