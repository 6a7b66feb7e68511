import pytest
from gnuradio.breath.records import Alarm, Event, State, Vitals
from gnuradio.breath.sensors.driver.drowsiness import Drowsiness


def drive(*stretches):
    """The alarms and events of stretches of (seconds, a rate or a state)."""
    watch, records = Drowsiness(), []
    seconds = [value for length, value in stretches for _ in range(length)]
    for time_s, value in enumerate(seconds, 1):
        fields = (value,) if isinstance(value, State) else (State.BREATHING, value)
        records += watch.annotate(Vitals(time_s, *fields))
    records += watch.finish()
    assert sum(isinstance(record, Vitals) for record in records) == len(seconds)
    alarms = [(r.time_s, r.active) for r in records if isinstance(r, Alarm)]
    return alarms, [(r.onset_s, r.duration_s) for r in records if isinstance(r, Event)]


def test_a_minute_at_three_below_the_baseline_raises_the_alarm():
    assert drive((100, 17), (200, 14), (60, 17)) == ([(160, True), (316, False)], [(100, 200)])


@pytest.mark.parametrize(
    "stretches",
    [
        [(600, 10)],
        [(100, 17), (600, 14.2)],
        [(100, 17), (50, 12), (30, 17), (50, 12)],
        [(100, 17), (5, 12), (200, State.NO_SIGNAL)],
        [(100, 19), (70, State.ABSENT), (300, 13)],
    ],
)
def test_a_slow_driver_a_dip_a_loss_or_another_driver_is_not_drowsy(stretches):
    assert drive(*stretches) == ([], [])


def test_a_spell_outlasts_motion_and_apnea_and_is_closed_at_the_end():
    spell = [(70, 13), (10, State.MOTION), (20, 14.5), (30, State.APNEA), (20, 13)]
    assert drive((100, 17), *spell)[1] == [(100, 150)]


def test_the_baseline_does_not_follow_a_slow_decline():
    alarms, _ = drive((300, 17), *((120, 17 - 0.1 * n) for n in range(35)))
    assert [active for _, active in alarms] == [True, False]
