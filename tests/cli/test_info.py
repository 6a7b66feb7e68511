import json

from capture_bytes import ALICE, BOB, capture
from support import gr_breath


def test_a_capture_is_counted_before_any_filtering(tmp_path):
    data = capture("esp32", range(0, 10**6, 10**5), [ALICE] * 7 + [BOB] * 3)
    (tmp_path / "log.txt").write_bytes(data + data[:99])
    facts = json.loads(gr_breath("info", tmp_path / "log.txt", "--json").stdout)
    assert facts["format"] == "esp32"
    assert (facts["packets"], facts["damaged"], facts["packets_used"]) == (10, 1, 7)
    assert (facts["subcarriers"], facts["duration_s"]) == (52, 0.6)


def test_a_files_own_words_stay_text(tmp_path):
    (tmp_path / "belt.csv").write_text("time_s,\x1b[2Jbelt\n0,1\n0.5,2\n1,1\n")
    told = gr_breath("info", tmp_path / "belt.csv").stdout
    assert "duration_s     1.5" in told
    assert "\x1b" not in told


def test_an_unreadable_file_is_exit_2_with_its_name(tmp_path):
    done = gr_breath("info", tmp_path / "gone.dat")
    assert done.returncode == 2
    assert done.stderr.endswith("gone.dat: No such file or directory\n")


def test_a_file_without_a_rate_is_described_without_a_duration(tmp_path):
    (tmp_path / "iq.csv").write_text("I,Q\n1,5\n3,2\n2,2\n")
    facts = json.loads(gr_breath("info", tmp_path / "iq.csv", "--json").stdout)
    assert (facts["samples"], facts["columns"], facts["duration_s"]) == (3, ["I", "Q"], None)
    assert "--samp-rate" in facts["warnings"][0]
