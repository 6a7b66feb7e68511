"""The tag's equations, the front end, the airflow waveform and the peak detector."""

import numpy as np
import pytest
from gnuradio.breath import Alarm, Breath, Event, InputError, Reading, Status
from gnuradio.breath.runtime.stage import run_stage
from gnuradio.breath.sensors.fss.airflow import AirflowStage
from gnuradio.breath.sensors.fss.front_end import FrontEnd, best_decimation
from gnuradio.breath.sensors.fss.peaks import PeakStage
from gnuradio.breath.sensors.fss.tag import Tag, share_bands
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

PAPER_TAG = Tag(330, 1e6, 4400)
T25 = np.arange(120 * 25) / 25


def test_the_tag_follows_the_papers_equations():
    assert PAPER_TAG.tone_hz(24.85) == pytest.approx(0.455 / (1e6 * 330e-12))
    low, high = PAPER_TAG.tone_hz(np.array([24.845, 24.855]))
    assert (high - low) / low == pytest.approx(4400 / 298**2 * 0.01, rel=1e-3)  # equation 3
    celsius = np.linspace(-10, 60, 8)
    np.testing.assert_allclose(PAPER_TAG.celsius(PAPER_TAG.tone_hz(celsius)), celsius, atol=1e-9)
    assert np.isnan(PAPER_TAG.celsius(np.array([np.nan, 0, -5, np.inf, 1e30]))).all()


def test_shared_bands_do_not_overlap_and_hold_room_and_breath():
    tags = [Tag(pf, 1e6, 4400) for pf in (120, 330, 47)]
    bands = share_bands(tags)
    assert bands[1][1] <= bands[0][0] and bands[0][1] <= bands[2][0]
    for tag, (low_hz, high_hz) in zip(tags, bands, strict=True):
        assert low_hz < tag.tone_hz(20) and tag.tone_hz(37) < high_hz
    with pytest.raises(InputError, match="330 and 220 pF overlap"):
        share_bands([PAPER_TAG, Tag(220, 1e6, 4400)])


def front_end(x, rate, chunk=5000):
    kind = "sdr" if np.iscomplexobj(x) else "mixer"
    decimation = best_decimation(rate, 3400)
    (y,) = run_stage(FrontEnd(rate, 600, 3400, kind, decimation), x, chunk=chunk)
    return y, np.arange(len(y)) * decimation / rate


@pytest.mark.parametrize("rate", [8000, 11_025, 44_100, 96_000])
def test_a_mixers_tone_passes_with_no_delay_and_its_hum_does_not(rate):
    t = np.arange(2 * rate + 3) / rate
    y, at = front_end(np.cos(2 * np.pi * 1234 * t) + 50 + 50 * np.sin(2 * np.pi * 60 * t), rate)
    assert at[-1] == pytest.approx(t[-1], abs=2 * at[1])
    inside = (at > 0.2) & (at < 1.8)
    np.testing.assert_allclose(y[inside], np.cos(2 * np.pi * 1234 * at[inside]), atol=2e-3)


@pytest.mark.parametrize(
    ("offset_hz", "drift_hz_s", "leak"),
    [(0, 0, 0), (3, 0, 1000), (-31_234, 0, 1000), (20e3, 15, 30)],
)
def test_an_sdrs_carrier_is_found_and_removed(offset_hz, drift_hz_s, leak):
    rate, rng = 100_000, np.random.default_rng(0)
    t = np.arange(3 * rate) / rate
    carrier = np.exp(2j * np.pi * (offset_hz * t + drift_hz_s * t**2 / 2))
    x = (leak + 1j * np.cos(2 * np.pi * 1234 * t)) * carrier + rng.normal(0, 0.01, len(t))
    y, at = front_end(x + 2000 * (abs(offset_hz) > 10), rate)  # the receiver's own DC
    inside = (at > 0.2) & (at < 2.8)
    np.testing.assert_allclose(
        abs(y[inside]), abs(np.cos(2 * np.pi * 1234 * at[inside])), atol=0.15
    )


@pytest.mark.parametrize("kind", [np.float32, np.complex64])
def test_the_front_end_keeps_a_gap_in_place_whatever_the_chunks(kind):
    t = np.arange(32_000) / 16_000
    x = np.where((t > 0.5) & (t < 1.2), np.nan, 10 + np.cos(2 * np.pi * 1000 * t)).astype(kind)
    y, at = front_end(x, 16_000)
    assert np.isnan(y[(at > 0.5) & (at < 1.2)]).all()
    assert np.isfinite(y[(abs(at - 0.25) < 0.23) | (abs(at - 1.6) < 0.38)]).all()
    np.testing.assert_array_equal(front_end(x, 16_000, chunk=37)[0], y)


@given(arrays(np.float32, st.integers(1, 3000), elements=st.floats(width=32)), st.booleans())
def test_the_front_end_gives_a_sample_for_each_of_any(x, is_complex):
    y, _ = front_end(x.astype(np.complex64) if is_complex else x, 8000)
    assert len(y) == len(x) and not np.isinf(y).any()


def volume(hold_s=0.0, rate_bpm=15):
    """Breaths 1 deep, with a pause from 40 s."""
    return np.sin(np.pi * rate_bpm / 60 * (T25 - np.clip(T25 - 40, 0, hold_s))) ** 2


def nose_c(hold_s):
    cooling = 1 - np.exp(-np.clip(T25 - 40, 0, hold_s) / 25)
    cooling *= np.exp(-np.clip(T25 - 40 - hold_s, 0, None) / 10)
    return (33 - 3 * np.exp(-T25 / 60) - 2 * volume(hold_s) - 12 * cooling).astype(np.float32)


def test_warm_up_cooling_and_rewarming_stay_out_of_the_waveform():
    waveform, status = run_stage(AirflowStage(True), nose_c(30))
    assert len(waveform) == len(T25) and not status.any()
    assert abs(waveform[(T25 > 40) & (T25 < 69)]).max() < 0.2  # of a cooling by 8 K
    settled = (T25 > 4) & (T25 < 116) & (abs(T25 - 73) > 4)
    assert np.sqrt(np.mean((waveform - 2 * volume(30))[settled] ** 2)) < 0.2


@pytest.mark.parametrize("rate_bpm", [15, 30, 60])
def test_depth_is_kept(rate_bpm):
    for depth_k in (0.3, 3):
        waveform, _ = run_stage(AirflowStage(True), 31 - depth_k * volume(0, rate_bpm))
        assert np.ptp(waveform[250:-250]) == pytest.approx(depth_k, rel=0.08)


@pytest.mark.parametrize("remove_drift", [True, False])
def test_a_fade_is_flagged_and_a_flicker_is_bridged_whatever_the_chunks(remove_drift):
    celsius = nose_c(0)
    celsius[:30] = celsius[500:505] = celsius[1000:1200] = np.nan
    whole = run_stage(AirflowStage(remove_drift), celsius)
    assert np.isfinite(whole[0]).all() and abs(whole[0]).max() < 6
    np.testing.assert_array_equal(
        np.flatnonzero(whole[1] == Status.NO_SIGNAL), np.r_[:30, 1000:1200]
    )
    np.testing.assert_array_equal(run_stage(AirflowStage(remove_drift), celsius, chunk=1), whole)


def detect(waveform, status=None, chunk=4096):
    stage = PeakStage(0.4, 10)
    status = np.zeros(len(waveform), np.uint8) if status is None else status
    np.testing.assert_array_equal(
        run_stage(stage, waveform, status, chunk=chunk), [waveform, status]
    )
    return stage.outbox


def of(kind, outbox):
    return [record for _, record in outbox if isinstance(record, kind)]


def test_peaks_are_found_under_ripple_smaller_than_delta():
    outbox = detect(2 * volume() + 0.15 * np.cos(2 * np.pi * 5 * T25))
    np.testing.assert_allclose([b.time_s for b in of(Breath, outbox)], np.arange(6, 120, 4))
    assert {reading.rate_bpm for reading in of(Reading, outbox)} == {15}
    assert not of(Breath, detect(0.39 * volume()))


@pytest.mark.parametrize(("hold_s", "apneas"), [(7.5, 0), (12.4, 1), (100, 1)])
def test_an_apnea_is_over_ten_seconds_from_a_trough_to_a_peak(hold_s, apneas):
    outbox = detect(-nose_c(hold_s))
    assert len(of(Event, outbox)) == apneas
    for event in of(Event, outbox):
        assert event.onset_s == pytest.approx(40, abs=0.3)
        assert event.duration_s == pytest.approx(min(hold_s + 2, 80), abs=0.6)
        raised, ended = of(Alarm, outbox)
        assert raised.active and raised.time_s < 50.5 and not ended.active
    assert detect(-nose_c(hold_s), chunk=3) == outbox


def test_a_lost_signal_is_no_apnea_and_no_interval():
    status = np.where((T25 > 40) & (T25 < 70), Status.NO_SIGNAL, Status.OK)
    outbox = detect(2 * volume(30), status)
    assert not of(Alarm, outbox)
    assert {breath.interval_s for breath in of(Breath, outbox)} == {None, 4}
