import numpy as np
import pytest
from gnuradio.breath.sensors.doppler.heart import HeartTracker
from radar import breathing_mm, demodulate, echo, heartbeat_mm, noise, seconds, thrashing_mm
from scipy import signal

T = seconds(80)


def heart_bpm(baseband, carrier_hz=5.81e9):
    return HeartTracker().process(demodulate(baseband, carrier_hz))[::25]


@pytest.mark.parametrize("bpm", [48, 67, 97, 140])
@pytest.mark.parametrize("carrier_hz", [2.41e9, 24e9])
def test_the_beat_is_found_under_the_breathing(bpm, carrier_hz):
    found = heart_bpm(echo(breathing_mm(T, 10) + heartbeat_mm(T, bpm), carrier_hz), carrier_hz)
    assert found[22:] == pytest.approx(bpm, abs=1)


def test_the_beat_is_followed_through_an_apnea():
    found = heart_bpm(echo(breathing_mm(T) * (T < 32) + heartbeat_mm(T, 67)))
    assert found[55:] == pytest.approx(67, abs=1)


@pytest.mark.parametrize("bpm", [12, 19, 33, 55])
@pytest.mark.parametrize("duty", [0.3, 0.5])
def test_the_harmonics_of_a_machine_are_no_heart(bpm, duty):
    chest = 3 * signal.sawtooth(2 * np.pi * bpm / 60 * T, duty)
    assert np.isnan(heart_bpm(echo(chest))).all()


@pytest.mark.parametrize("bpm", [14, 26])
def test_the_bursts_of_breathing_in_an_ac_coupled_radar_are_no_heart(bpm):
    coupling = signal.butter(1, 0.5, "high", fs=100, output="sos")
    z = signal.sosfilt(coupling, echo(breathing_mm(T, 5, bpm), 61e9, centre=0))
    assert np.isnan(heart_bpm(z, 61e9)).all()


def test_bursts_of_tremor_give_the_rate_where_there_is_no_arc():
    speckle = signal.sosfilt(signal.butter(4, 3, fs=100, output="sos"), noise(len(T), 1))
    z = speckle + (0.004 + 0.05 * heartbeat_mm(T, 74)) * noise(len(T), 2)
    assert heart_bpm(z, 61e9)[16:] == pytest.approx(74, abs=1.5)


@pytest.mark.parametrize("corner_hz", [3, 45])
def test_noise_has_no_heart(corner_hz):
    z = signal.sosfilt(signal.butter(2, corner_hz, fs=100, output="sos"), noise(60_000))
    assert np.isnan(heart_bpm(z)).all()


def test_motion_ends_the_reading_at_once():
    found = heart_bpm(echo(breathing_mm(T) + heartbeat_mm(T, 67) + thrashing_mm(T, 40, 45)))
    assert np.isfinite(found[[38, 75]]).all()
    assert np.isnan(found[40:55]).all()
