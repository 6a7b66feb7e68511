"""WAV files of integers or floats, also those that their recorder never finished."""

import re
import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ...errors import InputError
from ..recording import InputOptions
from . import columns
from .table import Rows, Table

BYTE_ORDERS = {b"RIFF": "<", b"RF64": "<", b"BW64": "<", b"RIFX": ">"}
PCM, FLOAT, EXTENSIBLE = 1, 3, 0xFFFE
WIDTHS = {PCM: (1, 2, 3, 4), FLOAT: (4, 8)}
UNKNOWN_SIZE = 0xFFFFFFFF
MOST_CHUNKS, MOST_CHANNELS = 1000, 256
BLOCK_BYTES = 1 << 19


def is_wav(head: bytes) -> bool:
    return head[:4] in BYTE_ORDERS and head[8:12] == b"WAVE"


class WavRecording(Table):
    """Integers are scaled to lie between -1 and 1."""

    format = "wav"

    def __init__(self, path: Path, options: InputOptions, channels: Sequence[int] = ()) -> None:
        super().__init__()
        self._path = path
        with path.open("rb") as file:
            if not is_wav(head := file.read(12)):
                raise InputError("it does not start with a WAV header")
            self._order = BYTE_ORDERS[head[:4]]
            chunks, claimed = self._read_header(file)
            rate_hz = self._read_format(chunks.get(b"fmt ", b""))
            self._start = file.tell()
            self._frames = self._true_size(file, claimed) // (self._channels * self._width)
        if not self._frames:
            raise InputError("it holds no samples")
        self._chosen = list(range(self._channels))
        names = [str(index + 1) for index in self._chosen]
        if self._channels == 2 and tuple(channels) == (1,) and not options.columns:
            self._chosen = [self._louder_channel()]
        else:
            self._chosen = columns.choose(names, self._chosen, options.columns, channels)
        self.describe([names[index] for index in self._chosen], rate_hz, options)

    def _read_header(self, file: BinaryIO) -> tuple[dict[bytes, bytes], int]:
        """The chunks before the samples, and the size that is claimed for the samples."""
        chunks: dict[bytes, bytes] = {}
        while len(header := file.read(8)) == 8 and len(chunks) < MOST_CHUNKS:
            name, size = struct.unpack(f"{self._order}4sI", header)
            if name == b"data":
                if size == UNKNOWN_SIZE and b"ds64" in chunks:
                    size = int.from_bytes(chunks[b"ds64"][8:16], "little")
                return chunks, size
            if not _is_chunk_name(name):
                break
            end = file.tell() + size + size % 2
            chunks[name] = file.read(min(size, 4096))
            file.seek(end)
        raise InputError("the WAV header is damaged or cut off: it leads to no samples")

    def _read_format(self, chunk: bytes) -> float:
        if len(chunk) < 16:
            raise InputError("the WAV header does not say how its samples are stored")
        self._coding, self._channels, rate_hz, frame = struct.unpack_from(
            f"{self._order}HHI4xH", chunk
        )
        if self._coding == EXTENSIBLE and len(chunk) >= 28:
            (self._coding,) = struct.unpack_from(f"{self._order}I", chunk, 24)
        if not 0 < self._channels <= MOST_CHANNELS:
            raise InputError(f"the WAV header claims {self._channels} channels")
        self._width, spare = divmod(frame, self._channels)
        if spare or self._width not in WIDTHS.get(self._coding, ()):
            raise InputError(
                f"its samples are in WAV coding {self._coding} with {frame} bytes a frame: "
                "save it as PCM or float"
            )
        return float(rate_hz)

    def _true_size(self, file: BinaryIO, claimed: int) -> int:
        held = self._path.stat().st_size - self._start
        if claimed > held:
            self.warnings.append("the WAV file is cut off, or was never closed: read to its end")
            return held
        file.seek(self._start + claimed)
        after = file.read(9)
        if len(after) < 9 or after.startswith((b"TAG", b"ID3")):
            return claimed
        for pad in {0, claimed % 2}:
            name, size = struct.unpack_from(f"{self._order}4sI", after, pad)
            if _is_chunk_name(name) and size <= held - claimed:
                return claimed
        self.warnings.append("the WAV file was never closed: read to its end")
        return held

    def _louder_channel(self) -> int:
        """A sound card records two channels, whichever of them is plugged in."""
        with np.errstate(all="ignore"):
            spread = np.nan_to_num(next(self.rows()).values).std(axis=0)
        louder = int(spread.argmax())
        self.warnings.append(f"read channel {louder + 1}, the louder of two: --columns chooses")
        return louder

    def rows(self) -> Iterator[Rows]:
        frame = self._channels * self._width
        step = BLOCK_BYTES // frame
        with self._path.open("rb") as file:
            file.seek(self._start)
            for start in range(0, self._frames, step):
                data = file.read(min(step, self._frames - start) * frame)
                self.progress = min(1, (start + step) / self._frames)
                values = self._values(data[: len(data) // frame * frame])
                yield Rows(values.reshape(-1, self._channels)[:, self._chosen])

    def _values(self, data: bytes) -> np.ndarray:
        if self._coding == FLOAT:
            return np.frombuffer(data, f"{self._order}f{self._width}")
        if self._width == 1:
            return np.frombuffer(data, np.uint8) / np.float32(128) - 1
        width = self._width
        if width == 3:
            padding = (0, 0), (1, 0) if self._order == "<" else (0, 1)
            data, width = np.pad(np.frombuffer(data, np.uint8).reshape(-1, 3), padding).tobytes(), 4
        whole = np.frombuffer(data, f"{self._order}i{width}")
        return whole.astype(np.float32) * np.float32(2.0 ** (1 - 8 * width))


def _is_chunk_name(name: bytes) -> bool:
    return bool(re.fullmatch(rb"[\w ]{4}", name))
