"""Arrays inside files, read a block at a time."""

import math
import shutil
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO

import numpy as np

from ..errors import InputError

BLOCK_BYTES = 1 << 20


@dataclass(frozen=True)
class StoredArray:
    open: Callable[[], IO[bytes]]
    """Gives a stream that stands at the first value. It need not be able to seek."""
    dtype: np.dtype
    shape: tuple[int, ...]
    column_major: bool = False

    @property
    def row_bytes(self) -> int:
        return math.prod(self.shape[1:]) * self.dtype.itemsize

    def blocks(self, rows: int) -> Iterator[np.ndarray]:
        """The array in pieces of this many rows."""
        counts = (min(rows, self.shape[0] - start) for start in range(0, self.shape[0], rows))
        with self.open() as stream:
            if self.column_major and self.row_bytes > self.dtype.itemsize:
                yield from self._gathered(stream, counts)
            else:
                for count in counts:
                    yield self._read(stream, (count, *self.shape[1:]))

    def _gathered(self, stream: IO[bytes], counts: Iterator[int]) -> Iterator[np.ndarray]:
        """A row's values lie far apart, so the stream is first copied to a file that can seek."""
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(stream, copy)
            start = 0
            for count in counts:
                columns = []
                for column in range(math.prod(self.shape[1:])):
                    copy.seek((column * self.shape[0] + start) * self.dtype.itemsize)
                    columns.append(self._read(copy, (count,)))
                yield np.reshape(columns, (*self.shape[:0:-1], count)).T
                start += count

    def _read(self, stream: IO[bytes], shape: tuple[int, ...]) -> np.ndarray:
        size = math.prod(shape) * self.dtype.itemsize
        data = stream.read(size)
        if len(data) < size:
            raise InputError("an array is cut off: it holds fewer values than its header says")
        return np.frombuffer(data, self.dtype).reshape(shape)
