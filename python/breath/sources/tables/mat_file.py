"""MATLAB files. Every vector is a column, and so is every column or row of a narrow matrix."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import InputError
from ..recording import InputOptions
from ..stored_array import StoredArray
from . import columns
from .mat_variables import variables
from .timed import TimedTable, stated_unit_s

RATE_NAME = re.compile(r"(.*\.)?(fs|sr|samp(le|ling)?_?(rate|freq(uency)?))(_hz)?", re.IGNORECASE)
MOST_CHANNELS = 64
BLOCK_ROWS = 1 << 14


class MatRecording(TimedTable):
    format = "mat"

    def __init__(self, path: Path, options: InputOptions, channels: Sequence[int] = ()) -> None:
        super().__init__()
        arrays = variables(path)
        found, parts = _columns(arrays)
        names = list(found)
        lengths = [array.shape[0] for array, _ in found.values()]
        times = [index for index, name in enumerate(names) if columns.is_time(name.split(".")[-1])]
        longest = max(lengths, default=0)
        signals = [i for i in range(len(names)) if i not in times and lengths[i] == longest]
        wanted = [part for name in options.columns for part in parts.get(name, [name])]
        chosen = columns.choose(names, signals, wanted, channels)
        if len({lengths[index] for index in chosen}) > 1:
            raise InputError("the chosen variables differ in length")
        times = [i for i in times if lengths[i] == lengths[chosen[0]] and i not in chosen][:1]
        self._columns = [found[names[index]] for index in (*times, *chosen)]
        labels = [names[index] for index in chosen]
        if times:
            self.describe_timed(labels, names[times[0]], stated_unit_s(names[times[0]]), options)
        else:
            self.describe(labels, _stated_rate_hz(arrays), options)

    def raw_rows(self) -> Iterator[np.ndarray]:
        arrays = list(dict.fromkeys(array for array, _ in self._columns))
        done = 0
        for blocks in zip(*(array.blocks(BLOCK_ROWS) for array in arrays), strict=True):
            done += len(blocks[0])
            self.progress = done / arrays[0].shape[0]
            picked = [blocks[arrays.index(array)][:, column] for array, column in self._columns]
            with np.errstate(invalid="ignore"):
                rows = np.array(picked, float).T
            yield rows


def _columns(
    arrays: dict[str, StoredArray],
) -> tuple[dict[str, tuple[StoredArray, int]], dict[str, list[str]]]:
    """Each column's array and index by its name, and the names of each variable's columns."""
    found: dict[str, tuple[StoredArray, int]] = {}
    parts: dict[str, list[str]] = {}
    for name, array in arrays.items():
        if array.shape[0] < array.shape[1]:  # time runs along the longer side
            array = replace(array, shape=array.shape[::-1], column_major=False)
        length, width = array.shape
        if length > 1 and width <= MOST_CHANNELS:
            own = {f"{name}.{i + 1}" if width > 1 else name: (array, i) for i in range(width)}
            found |= own
            parts.setdefault(re.sub(r"\.(real|imag)$", "", name), []).extend(own)
    return found, parts


def _stated_rate_hz(arrays: dict[str, StoredArray]) -> float | None:
    for name, array in arrays.items():
        if RATE_NAME.fullmatch(name) and math.prod(array.shape) == 1:
            return float(next(array.blocks(1))[0, 0])
    return None
