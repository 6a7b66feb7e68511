"""CSI packets as one NumPy array of records, which is whole at every moment of its writing.

`numpy.load` opens it. Its fields are `time_s`, `csi[subcarrier, rx, tx]` and `simulated`.
"""

from collections.abc import Iterator
from pathlib import Path
from tokenize import TokenError

import numpy as np
from numpy.lib import format as npy

from ..errors import InputError
from ..layouts import PacketLayout
from .captures.selection import MOST_VALUES
from .clock import MOST_SILENCE_S, SILENCE_S
from .recording import Chunk, InputOptions, Recording

READ_BYTES = 1 << 20


def is_packet_log(head: bytes) -> bool:
    return head.startswith(npy.MAGIC_PREFIX) and b"[('time_s', '<f8'), ('csi'," in head[:128]


def _row_type(shape: tuple[int, ...]) -> np.dtype:
    return np.dtype([("time_s", "<f8"), ("csi", "<c8", shape), ("simulated", "?")])


class PacketLogWriter:
    """A file that is there is replaced."""

    def __init__(self, path: Path, layout: PacketLayout, simulated: bool) -> None:
        self._type = _row_type((layout.subcarriers, layout.rx, layout.tx))
        self._simulated = simulated
        self._count = 0
        self._file = path.open("wb")
        self._write_header()

    def write(self, chunk: Chunk) -> None:
        csi, times_s = chunk.streams
        rows = np.empty(len(times_s), self._type)
        rows["time_s"], rows["simulated"] = times_s, self._simulated
        rows["csi"] = csi.reshape(rows["csi"].shape)
        self._file.write(rows.tobytes())
        self._count += len(rows)
        self._write_header()

    def close(self) -> None:
        self._file.close()

    def _write_header(self) -> None:
        """NumPy pads the header so that the count can grow in place."""
        self._file.seek(0)
        header = {"descr": self._type.descr, "fortran_order": False, "shape": (self._count,)}
        npy.write_array_header_1_0(self._file, header)
        self._file.seek(0, 2)


class PacketLogRecording(Recording):
    """Gives back exactly what was written, with the packets that only move the clock on."""

    format = "npy"

    def __init__(self, path: Path, options: InputOptions) -> None:
        super().__init__()
        try:
            with path.open("rb") as file:
                npy.read_magic(file)
                (claimed,), _, self._type = npy.read_array_header_1_0(file)
                self._offset = file.tell()
            shape = self._type["csi"].shape
        except (ValueError, KeyError, SyntaxError, TokenError) as error:
            raise InputError(f"it is no log of CSI packets: {error}") from error
        if len(shape) != 3 or self._type != _row_type(shape) or not 0 < np.prod(shape) <= MOST_VALUES:
            raise InputError(f"its records must be like {_row_type((30, 3, 1))}")
        self._path, self.layout = path, PacketLayout(*shape)
        self._count = min(claimed, (path.stat().st_size - self._offset) // self._type.itemsize)
        if self._count <= 0:
            raise InputError("it holds no packet")
        if self._count < claimed:
            self.warnings.append("the file is cut off")
        self.details = {"packets": self._count}
        self._survey()

    def _survey(self) -> None:
        last_s = silence_s = 0.0
        for rows in self._blocks():
            with np.errstate(all="ignore"):
                steps_s = np.diff(rows["time_s"], prepend=last_s)
                silence_s += steps_s[steps_s > SILENCE_S].sum()
            if not (steps_s >= 0).all() or silence_s > MOST_SILENCE_S:
                raise InputError("time_s must rise from 0, with gaps of at most a day in all")
            last_s = rows["time_s"][-1]
            self.simulated |= bool(rows["simulated"].any())

    def _blocks(self) -> Iterator[np.ndarray]:
        step = READ_BYTES // self._type.itemsize
        with self._path.open("rb") as file:
            file.seek(self._offset)
            for start in range(0, self._count, step):
                self.progress = start / self._count
                yield np.fromfile(file, self._type, min(step, self._count - start))

    def chunks(self) -> Iterator[Chunk]:
        for rows in self._blocks():
            yield Chunk((rows["csi"].reshape(len(rows), -1).copy(), rows["time_s"].copy()))
