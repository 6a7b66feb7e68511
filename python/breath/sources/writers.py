"""Saving a simulated recording, marked as such, in a format that is read back with no options."""

import shutil
import tempfile
import zipfile
from pathlib import Path

import numpy as np
from numpy.lib import format as npy

from ..layouts import PacketLayout, SampleLayout
from .recording import SIMULATED_MARK, Recording
from .sigmf_file import SigmfWriter


def write_npz(path: Path, recording: Recording) -> None:
    """An array's header states its length, so the values wait in temporary files."""
    layout = recording.layout
    assert isinstance(layout, PacketLayout)
    folder, count = path.parent, 0
    with tempfile.TemporaryFile(dir=folder) as csi, tempfile.TemporaryFile(dir=folder) as times:
        for (vectors, times_s), _ in recording.chunks():
            csi.write(vectors.astype("<c8").tobytes())
            times.write(times_s.astype("<f8").tobytes())
            count += len(times_s)
        arrays = {
            "time_s": (times, "<f8", (count,)),
            "csi": (csi, "<c8", (count, layout.subcarriers, layout.rx, layout.tx)),
        }
        with zipfile.ZipFile(path, "w") as archive:
            for name, (values, kind, shape) in arrays.items():
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    header = {"descr": kind, "fortran_order": False, "shape": shape}
                    npy.write_array_header_1_0(member, header)
                    values.seek(0)
                    shutil.copyfileobj(values, member)
            with archive.open("simulated.npy", "w") as member:
                np.save(member, True)


def write_sigmf(path: Path, recording: Recording) -> None:
    assert isinstance(recording.layout, SampleLayout)
    description = {"core:description": SIMULATED_MARK}
    with SigmfWriter(path, recording.layout, simulated=True, extra=description) as writer:
        for chunk in recording.chunks():
            writer.write(chunk)


def write_csv(path: Path, recording: Recording) -> None:
    assert isinstance(recording.layout, SampleLayout)
    rate_hz, count = recording.layout.rate_hz, 0
    with path.open("w") as file:
        file.write(f"# {SIMULATED_MARK}\ntime_s,breathing\n")
        for (values,), lost in recording.chunks():
            numbers = count + lost + np.arange(len(values))
            np.savetxt(file, np.c_[numbers / rate_hz, values], ["%.6f", "%.7g"], ",")
            count += lost + len(values)
