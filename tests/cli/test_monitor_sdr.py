"""`monitor` on stand-in radios."""

import subprocess

import numpy as np
import pytest
from gnuradio import uhd
from gnuradio.breath.errors import InputError
from gnuradio.breath.sensors import SENSORS
from gnuradio.breath.sources.live import streamed
from gnuradio.breath.sources.live.base import POLL_S
from live_support import TIMEOUT_S, monitor_here
from stand_in import RATE_BPM, Room, check_call
from support import COMMAND, gr_breath

DOPPLER = ("--sensor", "doppler", "--samp-rate", 100e3)
B200 = (*DOPPLER, "--device", "type=b200")
BANDS = ("--carrier", "2.45e9,5.8e9")
BRIEFLY = ("--duration", 0.1)


@pytest.fixture(autouse=True)
def room(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(streamed, "POLL_S", 4 * POLL_S)  # a loaded host is no stall
    return Room(monkeypatch)


def test_the_stand_in_refuses_what_gr_uhd_would():
    set_gain = uhd.usrp_block.set_gain
    check_call(set_gain, (3.0, 0))
    for arguments in [(), (0, 3.0), ("3",), (3.0, 0, 0)]:
        with pytest.raises(TypeError):
            check_call(set_gain, arguments)


def test_a_usrp_measures_through_an_overflow_and_its_recording_replays(capfd, room, tmp_path):
    room.overflows, room.underflows = {40: 6}, True
    output = monitor_here(capfd, *B200, "--duration", 60, "--out", "live", "--record")
    assert output[-1]["rate_bpm"] == pytest.approx(RATE_BPM, abs=0.5)
    (lost,) = (event for event in output.of("event") if event["kind"] == "no_signal")
    assert (lost["onset_s"], lost["duration_s"]) == pytest.approx((40, 6), abs=2.5)
    assert not output[-1]["events"]["apnea"]
    assert not output[-1]["simulated"]
    for warning in ("lost samples", "ran out of samples"):
        assert warning in " ".join(output[-1]["warnings"])
    gr_breath("analyze", "live/signal.sigmf-meta", "--sensor", "doppler", "--out", "replay")
    for name in ("waveform.csv", "vitals.csv", "events.csv"):
        assert (tmp_path / "live" / name).read_text() == (tmp_path / "replay" / name).read_text()


def test_a_stalled_usrp_is_no_signal_and_its_recording_replays(capfd, room, tmp_path):
    room.stall_s = 30
    output = monitor_here(capfd, *B200, "--duration", 35, "--out", "live", "--record")
    (alarm,) = (alarm for alarm in output.of("alarm") if alarm["active"])
    assert alarm["kind"] == "no_signal"
    assert 29 <= alarm["time_s"] < 33
    assert "sent no signal" in output.stderr
    gr_breath("analyze", "live/signal.sigmf-meta", "--sensor", "doppler", "--out", "replay")
    live, replay = ((tmp_path / name / "vitals.csv").read_text() for name in ("live", "replay"))
    assert live == replay


@pytest.mark.parametrize("name", [name for name, sensor in SENSORS.items() if sensor.sdr])
def test_by_default_it_sends_at_low_gain_in_an_ism_band_and_says_so(capfd, room, name):
    output = monitor_here(capfd, "--sensor", name, "--device", "type=b200", *BRIEFLY)
    (receiver,), (transmitter,) = room.receivers, room.transmitters
    assert f"Transmitting at {transmitter.carriers[0] / 1e6:g} MHz, gain 30 dB" in output.stderr
    assert "ISM" not in output.stderr
    assert receiver.channels == transmitter.channels == SENSORS[name].sdr.channels
    assert 0 < np.abs(transmitter.first_sent[0]).max() < 1
    assert not np.any([spare.any() for spare in transmitter.first_sent[1:]])
    for call in ("set_auto_dc_offset", "set_auto_iq_balance"):
        assert receiver.calls[call] == [(False, n) for n in range(receiver.channels)]
    assert len(receiver.calls["set_center_freq"]) == receiver.channels


def test_the_ofdm_sensor_locks_on_its_own_transmitter(capfd):
    radio = ("--device", "type=b200", "--samp-rate", 200e3)
    summary = monitor_here(capfd, "--sensor", "ofdm", *radio, "--duration", 10)[-1]
    assert summary["state_s"]["no_signal"] <= 1
    assert summary["duration_s"] == pytest.approx(10, abs=0.1)


def test_two_radios_take_the_users_settings(capfd, room):
    settings = "--tx-device serial=2 --gain 20 --tx-gain 5 --antenna RX2 --clock-source external"
    output = monitor_here(capfd, *B200, *settings.split(), "--carrier", 3e9, *BRIEFLY)
    (receiver,), (transmitter,) = room.receivers, room.transmitters
    assert (receiver.device, receiver.gains) == ("type=b200", {0: 20})
    assert (transmitter.device, transmitter.gains) == ("serial=2", {0: 5})
    assert receiver.calls["set_antenna"] == [("RX2", 0)]
    assert transmitter.calls["set_clock_source"] == [("external", 0)]
    assert "3000 MHz is not inside an ISM band" in output[-1]["warnings"][0]


def test_two_bands_on_two_devices(capfd, room):
    devices = ("--device", "serial=1", "--device", "serial=2")
    summary = monitor_here(capfd, *DOPPLER, *devices, *BANDS, "--duration", 30)[-1]
    for group in (room.receivers, room.transmitters):
        tuned = [(radio.device, radio.carriers) for radio in group]
        assert tuned == [("serial=1", {0: 2.45e9}), ("serial=2", {0: 5.8e9})]
    assert summary["settings"]["carriers_hz"] == [2.45e9, 5.8e9]
    assert summary["duration_s"] == pytest.approx(30, abs=0.1)


def test_receive_only_opens_no_transmitter_and_noise_has_no_rate(capfd, room):
    summary = monitor_here(capfd, *B200, "--receive-only", "--duration", 30)[-1]
    assert not room.transmitters
    assert summary["rate_bpm"] is None


def test_transmit_only_opens_no_receiver_and_writes_nothing(capfd, room, tmp_path):
    output = monitor_here(capfd, *B200, "--transmit-only", *BRIEFLY)
    assert (len(room.receivers), len(room.transmitters)) == (0, 1)
    assert "Transmitting at" in output.stderr
    assert not list(tmp_path.iterdir())


def test_soapy_transmits_only_on_request(capfd, room):
    rtl = (*DOPPLER, "--source", "soapy", "--device", "driver=rtlsdr")
    monitor_here(capfd, *rtl, "--antenna", "RX", "--clock-source", "internal", *BRIEFLY)
    assert not room.transmitters
    assert room.receivers.pop().calls["set_gain_mode"] == [(0, False)]
    summary = monitor_here(capfd, *rtl, "--tx-device", "driver=hackrf", "--duration", 40)[-1]
    assert summary["rate_bpm"] == pytest.approx(RATE_BPM, abs=0.5)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (DOPPLER, "name the radio with --device"),
        ((*DOPPLER, "--device", ""), "the device is empty"),
        ((*B200, "--tx-gain", 95), "transmit gain from 0 to 90 dB"),
        ((*B200, *BANDS), "share an oscillator"),
        (("--sensor", "driver", "--device", "a", *BANDS), "share one carrier"),
        ((*B200, "--device", "serial=2"), "need a --carrier each"),
        ((*B200, "--receive-only", "--transmit-only"), "choose one"),
        ((*B200, "--transmit-only", "--record"), "leave out --record"),
        ((*B200, "--out", "/dev/null/out"), "cannot write a result"),
    ],
)
def test_a_refused_run_sends_nothing(capfd, room, arguments, cause):
    room.shared_oscillator = True
    with pytest.raises(InputError, match=cause):
        monitor_here(capfd, *arguments)
    assert all(transmitter.first_sent is None for transmitter in room.transmitters)


def test_a_rate_that_the_radio_cannot_make_is_refused(capfd, room):
    room.rate_error = 1.25
    with pytest.raises(InputError, match="runs at 125000 samples a second"):
        monitor_here(capfd, *B200)


@pytest.mark.parametrize(("source", "device"), [("uhd", "serial=NONE"), ("soapy", "driver=none")])
def test_a_device_that_the_real_driver_cannot_find_is_one_line(source, device):
    offline = ["unshare", "-rn"]  # the drivers search the network
    if subprocess.run([*offline, "true"], capture_output=True).returncode:
        pytest.skip("cannot leave the network here")
    arguments = map(str, ("monitor", *DOPPLER, "--source", source, "--device", device))
    done = subprocess.run(
        [*offline, *COMMAND, *arguments], capture_output=True, text=True, timeout=TIMEOUT_S
    )
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert f"device {device}: " in done.stderr
