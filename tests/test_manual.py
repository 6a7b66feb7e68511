"""The manual's worked example runs, and its links lead somewhere."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio import breath
from support import ROOT


def test_the_worked_example_is_a_sensor_after_one_line_in_the_table(tmp_path):
    package = tmp_path / "gnuradio" / "breath"
    shutil.copytree(Path(breath.__file__).parent, package)
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/architecture.md").read_text(), re.S)
    (package / "sensors" / "accelerometer.py").write_text(code)
    table = package / "sensors" / "__init__.py"
    table.write_text(table.read_text().replace('"waveform"', '"waveform", "accelerometer"'))
    launch = "from gnuradio.breath.cli import main; main()"
    arguments = [
        "demo",
        "--sensor",
        "accelerometer",
        "--jolt",
        "0.2",
        "--duration",
        "100",
        "--json",
    ]
    output = subprocess.check_output([sys.executable, "-c", launch, *arguments], cwd=tmp_path)
    summary = json.loads(output)
    assert summary["rate_bpm"] == pytest.approx(15, abs=0.7)
    assert (summary["settings"]["jolt_g"], summary["events"]["apnea"]) == (0.2, 1)


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name
)
def test_links_lead_to_files(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []
