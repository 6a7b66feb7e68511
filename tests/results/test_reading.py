import json
import shutil
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from gnuradio.breath.errors import InputError
from gnuradio.breath.records import Breath, Event, EventKind, State, Vitals
from gnuradio.breath.results.reading import Result, result_folders
from gnuradio.breath.results.report import write_report
from made_results import START, write_result


def test_what_was_written_is_read(tmp_path):
    write_result(tmp_path, 60, [("apnea", 20, 12)], columns=("a", "b", "c"), start_time=START)
    result = Result(tmp_path)
    assert result.start_time == START
    assert result.summary["rate_bpm"] == 15
    assert result.events == [Event(20, 12, EventKind.APNEA)]
    assert list(result.records(Breath))[:2] == [Breath(0, None, 2), Breath(4, 4, 2)]
    assert list(result.records(Vitals))[25] == Vitals(25, State.APNEA)
    waveform = result.waveform()
    assert np.allclose(waveform["breathing"][:500], np.cos(np.arange(500) * np.pi / 50), atol=1e-6)
    for column in "abc":
        assert list(np.flatnonzero(np.isnan(waveform[column]))) == list(range(500, 800))


def test_a_killed_run_is_counted_from_its_tables(tmp_path):
    writer = write_result(tmp_path, 55, [("hypopnea", 10, 12), ("apnea", 40, 99)], finish=False)
    for name, half_a_line in (("waveform.csv", "55.00,0."), ("vitals.csv", "55,apn")):
        with (tmp_path / name).open("a") as file:
            file.write(half_a_line)
    result = Result(tmp_path)
    assert result.summary["complete"] is False
    assert (result.summary["duration_s"], result.summary["rate_bpm"]) == (55, 15)
    assert result.events[-1] == Event(40, 14, EventKind.APNEA)
    assert result.summary["events"]["apnea"] == result.summary["events"]["hypopnea"] == 1
    assert len(result.waveform()["breathing"]) == 55 * 25
    writer.close()


def test_an_event_that_was_written_is_not_added_again(tmp_path):
    write_result(tmp_path, 30, [("apnea", 15, 15)], finish=False).close()
    assert Result(tmp_path).events == [Event(15, 15, EventKind.APNEA)]


def test_columns_of_a_later_release_are_passed_over(tmp_path):
    write_result(tmp_path, 5)
    (tmp_path / "events.csv").write_text("onset_s,duration_s,kind,new\n1,2,motion,x\n")
    assert Result(tmp_path).events == [Event(1, 2, EventKind.MOTION)]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("summary.json", json.dumps({"format_version": 2}), "format 2.*update"),
        ("summary.json", "[]", "no format_version"),
        ("summary.json", "{", "not JSON"),
        ("summary.json", json.dumps({"format_version": 1}), "`sensor` is missing"),
        ("events.csv", "onset_s,duration_s,kind\n1,2,sneeze\n", "events.csv, line 2.*sneeze"),
        ("events.csv", "onset_s,duration_s,kind\nnan,2,apnea\n", "line 2.*finite"),
        ("events.csv", "onset_s,kind\n1,apnea\n", "no duration_s"),
        ("waveform.csv", "time_s,breathing\n0,1\n0.04,x\n", "waveform.csv is damaged"),
        ("waveform.csv", "", "does not start with"),
        ("events.csv", None, "cannot read.*events.csv"),
        ("summary.json", None, "holds no result"),
    ],
)
def test_damage_is_named(tmp_path, name, content, cause):
    write_result(tmp_path, 5)
    (tmp_path / name).unlink()
    if content is not None:
        (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=cause):
        result = Result(tmp_path)
        result.events, result.waveform()


def test_the_waveform_is_never_held_as_text(tmp_path):
    write_result(tmp_path, 1)
    rows = 2 * 3600 * 25
    (tmp_path / "waveform.csv").write_text("time_s,breathing\n" + "1234.56,0.1234567\n" * rows)
    tracemalloc.start()
    waveform = Result(tmp_path).waveform()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(waveform["breathing"]) == rows
    assert peak < 50 * rows  # a str alone takes more


def test_a_sensor_with_parts_has_a_result_in_each_subfolder(tmp_path):
    for name in "ba":
        write_result(tmp_path / name, 1)
    assert result_folders(tmp_path) == [tmp_path / "a", tmp_path / "b"]
    assert result_folders(tmp_path / "a") == [tmp_path / "a"]


def test_a_result_of_release_1_0_opens(tmp_path):
    """format-1 is a simulated run as that release wrote it. It is never written anew."""
    folder = shutil.copytree(Path(__file__).with_name("format-1"), tmp_path / "result")
    result = Result(folder)
    assert result.summary["simulated"]
    assert result.summary["rate_bpm"] == pytest.approx(15, abs=1)
    assert [event.kind for event in result.events] == ["apnea", "no_signal"]
    assert len(list(result.records(Breath))) == result.summary["breaths"]
    assert {vitals.posture for vitals in result.records(Vitals)} == {None, "supine"}
    assert {name: len(values) for name, values in result.waveform().items()} == {
        "breathing": 80 * 25,
        "displacement_mm": 80 * 25,
    }
    assert all(path.stat().st_size for path in write_report(folder))
