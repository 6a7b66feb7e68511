"""Text tables from loggers, oscilloscopes and spreadsheets."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from io import TextIOWrapper
from pathlib import Path

import numpy as np

from ...errors import InputError
from ..recording import SIMULATED_MARK, InputOptions
from . import columns
from .cells import MomentReader, moment, number
from .csv_dialect import encoding_of, sniff, split
from .table import Rows
from .timed import TimedTable, stated_unit_s

BLOCK = 1 << 18
"""Characters read at a time, and the longest line."""
HEAD_LINES = 400


class CsvRecording(TimedTable):
    format = "csv"

    def __init__(self, path: Path, options: InputOptions, channels: Sequence[int] = ()) -> None:
        super().__init__()
        self._path, self._size, self._skipped = path, path.stat().st_size, 0
        with path.open("rb") as file:
            self._encoding = encoding_of(file.read(BLOCK))
        head = next(self._lines(), [])[:HEAD_LINES]
        self._dialect = dialect = sniff(head)
        self.simulated = any(SIMULATED_MARK in line for line in head[: dialect.first_line])
        numeric = [
            index
            for index, name in enumerate(dialect.names)
            if dialect.forms[index] == "n" and not columns.is_counter(name)
        ]
        if len(numeric) > 1 and any(dialect.names) and not dialect.names[0]:  # a data frame's index
            numeric = [index for index in numeric if index]
        self._time = time = self._time_column(numeric, options, channels)
        signals = [i for i in numeric if i != time and not columns.is_time(dialect.names[i])]
        chosen = columns.choose(dialect.names, signals, options.columns, channels)
        labels = columns.labels(dialect.names)
        for index in chosen:
            if dialect.forms[index] != "n":
                raise InputError(f"column {labels[index]!r} holds no numbers")
        names = [labels[index] for index in chosen]
        self._columns = chosen if time is None else [time, *chosen]
        if time is None:
            self._check_untimed(options)
            self.describe(names, None, options)
        elif moments := self._moments():
            self.wrap_s, self.start_time = moments.wrap_s, moments.start_time
            self.describe_timed(names, labels[time], 1.0, options)
        else:
            self.describe_timed(names, labels[time], stated_unit_s(labels[time]), options)

    def _time_column(
        self, numeric: Sequence[int], options: InputOptions, channels: Sequence[int]
    ) -> int | None:
        """The column named as a time or written as one, or else a first one that only rises."""
        names, forms = self._dialect.names, self._dialect.forms
        named = [i for i in numeric if columns.is_time(names[i]) and self._rises(i, share=0.9)]
        if named or "m" in forms:
            return max(named, key=self._distinct) if named else forms.index("m")
        all_needed = options.samp_rate and (len(numeric) in channels or options.columns)
        if len(numeric) > 1 and not all_needed and self._rises(numeric[0], share=1):
            return numeric[0] if self._distinct(numeric[0]) > len(self._dialect.rows) / 2 else None
        return None

    def _check_untimed(self, options: InputOptions) -> None:
        """Where a column is named as the time and is of no use, that is the cause to tell."""
        for index, name in enumerate(self._dialect.names):
            if columns.is_time(name) and not options.samp_rate:
                cells = [row[index][:40] for row in self._dialect.rows[:3] if index < len(row)]
                raise InputError(
                    f"column {name!r} holds {', '.join(map(repr, cells))}, which are not rising "
                    "numbers or times: mend it, or give --samp-rate"
                )

    def _head_values(self, column: int) -> np.ndarray:
        cells = [row[column] for row in self._dialect.rows if column < len(row)]
        values = np.array([number(cell, self._dialect.decimal_comma) for cell in cells], float)
        return values[np.isfinite(values)]

    def _rises(self, column: int, share: float) -> bool:
        values = self._head_values(column)
        return len(values) < 2 or bool(np.mean(values[1:] >= values[:-1]) >= share)

    def _distinct(self, column: int) -> int:
        return len(np.unique(self._head_values(column)))

    def _moments(self) -> MomentReader | None:
        time = self._time
        if time is None or self._dialect.forms[time] != "m":
            return None
        matches = (moment(row[time]) for row in self._dialect.rows if time < len(row))
        return next(map(MomentReader, filter(None, matches)), None)

    def _lines(self) -> Iterator[list[str]]:
        with self._path.open("rb") as raw, TextIOWrapper(raw, self._encoding, "replace") as file:
            rest = ""
            while text := file.read(BLOCK):
                *lines, rest = (rest + text).split("\n")
                if len(rest) > BLOCK:
                    raise InputError("it has a line too long for a table with a row a sample")
                self.progress = raw.tell() / self._size
                if len(text) < BLOCK:
                    lines, rest = [*lines, rest], ""
                if lines:
                    yield lines
            if rest:
                yield [rest]

    def raw_rows(self) -> Iterator[np.ndarray]:
        moments, skip, self._skipped = self._moments(), self._dialect.first_line, 0
        for lines in self._lines():
            block = None if moments else self._plain_rows(lines[skip:])
            yield self._careful_rows(lines[skip:], moments) if block is None else block
            skip = 0

    def _plain_rows(self, lines: list[str]) -> np.ndarray | None:
        """NumPy reads lines of plain numbers ten times faster, and gives up on all else."""
        delimiter = self._dialect.delimiter
        if not any(map(str.strip, lines)):
            return None
        if self._dialect.decimal_comma:
            text = "\n".join(lines)
            if delimiter == "," or "." in text:
                return None
            lines = text.replace(",", ".").split("\n")
        with suppress(ValueError):
            return np.loadtxt(
                lines,
                delimiter=delimiter.strip(" ") or None,
                usecols=self._columns,
                comments=None,
                ndmin=2,
            ).reshape(-1, len(self._columns))
        return None

    def _careful_rows(self, lines: list[str], moments: MomentReader | None) -> np.ndarray:
        read = partial(number, decimal_comma=self._dialect.decimal_comma)
        first, *others = self._columns
        read_first, last = moments.seconds if moments else read, max(self._columns)
        rows = []
        for line in lines:
            cells = split(line, self._dialect.delimiter)
            if not "".join(cells).strip("\0\x1a \t") or line.startswith("# "):
                continue
            row: list[float | None] = [None]
            if len(cells) > last:
                row = [read_first(cells[first]), *(read(cells[index]) for index in others)]
            timeless = self._time is not None and (row[0] is None or math.isnan(row[0]))
            if timeless or all(value is None for value in row):
                self._skipped += 1
            else:
                rows.append(row)
        return np.array(rows, float).reshape(-1, len(self._columns))

    def rows(self) -> Iterator[Rows]:
        yield from super().rows()
        if self._skipped:
            self.warnings.append(
                f"rows that hold text or are cut short were skipped: {self._skipped}"
            )
