"""Finding the numeric arrays in a MAT file of level 5 (-v6 or -v7) without loading them."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np

from ...errors import InputError
from ..stored_array import BLOCK_BYTES, StoredArray

HEADER = 128
BYTE_ORDERS = {b"IM": "<", b"MI": ">"}
MATRIX, COMPRESSED = 14, 15
NUMBER_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
STRUCT_CLASS, NUMERIC_CLASSES = 2, range(6, 16)
COMPLEX_FLAG = 0x800
LONGEST_LABEL = 1 << 16
DEEPEST = 4


def is_mat(head: bytes) -> bool:
    return head.startswith(b"MATLAB") and head[HEADER - 2 : HEADER] in BYTE_ORDERS


class _Element(io.RawIOBase):
    """The content of one top-level element, inflated as it is read."""

    def __init__(self, path: Path, start: int, size: int, compressed: bool) -> None:
        self._file, self._left, self._place = path.open("rb"), size, 0
        self._file.seek(start)
        self._inflater = zlib.decompressobj() if compressed else None

    def readable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._place

    def close(self) -> None:
        self._file.close()
        super().close()

    def read(self, size: int = -1) -> bytes:
        data = b""
        while len(data) < size and (more := self._more(size - len(data))):
            data += more
        self._place += len(data)
        return data

    def skip_to(self, place: int) -> None:
        while self.read(min(BLOCK_BYTES, place - self._place)):
            pass

    def _more(self, most: int) -> bytes:
        while True:
            stored = self._inflater.unconsumed_tail if self._inflater else b""
            if not stored:
                stored = self._file.read(min(most, self._left))
                self._left -= len(stored)
            try:
                data = self._inflater.decompress(stored, most) if self._inflater else stored
            except zlib.error as error:
                raise InputError(f"the MAT file is damaged ({error})") from error
            if data or not stored:
                return data


class _Walker:
    """Walks one top-level element, and notes where its arrays lie."""

    def __init__(self, reopen: "partial[_Element]", order: str) -> None:
        self._reopen, self._order = reopen, order
        self.stream = reopen()

    def tag(self) -> tuple[int, int, int]:
        """The type and size of the next element, and the place where it ends with its padding."""
        (word,) = struct.unpack(f"{self._order}I", self.stream.read(4))
        if word >> 16:  # a small element shares its eight bytes with its tag
            return word & 0xFFFF, word >> 16, self.stream.tell() + 4
        (size,) = struct.unpack(f"{self._order}I", self.stream.read(4))
        return word, size, self.stream.tell() + (size + 7) // 8 * 8

    def label(self) -> bytes:
        _, size, end = self.tag()
        data = self.stream.read(min(size, LONGEST_LABEL))
        self.stream.skip_to(end)
        return data

    def integers(self) -> list[int]:
        data = self.label()
        return np.frombuffer(data, f"{self._order}u4", len(data) // 4).tolist()

    def arrays(self, path: tuple[str, ...] = ()) -> Iterator[tuple[str, StoredArray]]:
        """Those of the matrix that starts here. A struct's fields are named `struct.field`."""
        flags, shape = self.integers()[0], tuple(self.integers())
        name = self.label().decode("latin-1")
        path = path or (name,)
        if flags & 0xFF == STRUCT_CLASS and math.prod(shape) == 1 and len(path) < DEEPEST:
            length, names = max(1, self.integers()[0]), self.label()
            for at in range(0, len(names), length):
                _, size, end = self.tag()
                field = names[at : at + length].split(b"\0")[0].decode("latin-1")
                yield from self.arrays((*path, field)) if size else ()
                self.stream.skip_to(end)
        elif flags & 0xFF in NUMERIC_CLASSES and len(shape) == 2 and path[0]:
            end = 0
            for part in (".real", ".imag") if flags & COMPLEX_FLAG else ("",):
                self.stream.skip_to(end)
                kind, size, end = self.tag()
                dtype = np.dtype(self._order + NUMBER_TYPES[kind])
                if size != math.prod(shape) * dtype.itemsize:
                    raise InputError(f"variable {name!r} claims a size that it does not have")
                opener = partial(self._opened_at, self.stream.tell())
                yield ".".join(path) + part, StoredArray(opener, dtype, shape, column_major=True)

    def _opened_at(self, place: int) -> IO[bytes]:
        stream: Any = self._reopen()
        stream.skip_to(place)
        return stream


def variables(path: Path) -> dict[str, StoredArray]:
    """The vectors and matrices by name. A complex one gives NAME.real and NAME.imag."""
    found: dict[str, StoredArray] = {}
    with path.open("rb") as file:
        head = file.read(HEADER)
        if not is_mat(head) or head.startswith(b"MATLAB 7.3"):
            raise InputError("only MAT files of level 5 are read: save it with -v7")
        order = BYTE_ORDERS[head[-2:]]
        while len(tag := file.read(8)) == 8:
            kind, size = struct.unpack(f"{order}II", tag)
            if kind not in (MATRIX, COMPRESSED) or file.tell() + size > path.stat().st_size:
                raise InputError("the MAT file is damaged or cut off")
            walker = _Walker(partial(_Element, path, file.tell(), size, kind == COMPRESSED), order)
            try:
                if kind == MATRIX or walker.tag()[0] == MATRIX:
                    found |= walker.arrays()
            except (struct.error, LookupError) as error:
                raise InputError("the MAT file is damaged") from error
            finally:
                walker.stream.close()
            file.seek(size, io.SEEK_CUR)
    return found
