"""How a text table is written, judged from its first lines."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from ...errors import InputError
from .cells import MISSING, moment, number

MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
DELIMITERS = ("\t", ";", "|", ",", " ")
"""In order of trust: a comma may be a decimal mark, and a space may be padding."""
UNIT = re.compile(r"[(\[].*[)\]]|[munµμ]?[sva]|sec(ond)?s?|volts?|hz|mm|[hm:s.]{5,}", re.IGNORECASE)
RUN = 5
"""This many rows of one form in a row are the data, and no longer an instrument's settings."""


def encoding_of(head: bytes) -> str:
    """A code page only changes the look of names, so the commonest one stands for them all."""
    for mark, encoding in MARKED_ENCODINGS.items():
        if head.startswith(mark):
            return encoding
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.9 * len(zeros):
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def is_text(head: bytes) -> bool:
    text = head.decode(encoding_of(head), "replace").rstrip("\0")
    return len(re.findall("[\0-\x08\x0e-\x19]", text)) < 0.01 * len(text)


def split(line: str, delimiter: str) -> list[str]:
    if '"' in line:
        try:
            return next(csv.reader([line.strip("\n ")], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return [line]
    return line.split() if delimiter == " " else line.rstrip("\n").split(delimiter)


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    decimal_comma: bool
    first_line: int
    """The index of the first line of data."""
    names: list[str]
    """Empty where a column has none."""
    forms: str
    """A letter for each column: n for numbers, m for dates and times, and t for text."""
    rows: list[list[str]]
    """The first rows of data."""


def sniff(lines: Sequence[str]) -> Dialect:
    late = [line for line in lines if line.strip()]
    late = late[len(late) // 2 :]
    delimiter = next((d for d in DELIMITERS if _divides(late, d)), "\t")
    dialect = _dialect(lines, delimiter)
    if delimiter == "," and _one_column_of_decimals(dialect):
        return _dialect(lines, "\t")
    return dialect


def _divides(lines: Sequence[str], delimiter: str) -> bool:
    if delimiter == " " and any(moment(line.strip()) for line in lines[:1]):
        return False
    return sum(len(split(line, delimiter)) > 1 for line in lines) > len(lines) / 2


def _one_column_of_decimals(dialect: Dialect) -> bool:
    """Is 0,35 one number? Yes under a single name, or if what follows the comma starts with 0."""
    pairs = [row for row in dialect.rows if len(row) == 2]
    if dialect.forms != "nn" or not all(re.fullmatch(r"-?\d+,\d+", ",".join(p)) for p in pairs):
        return False
    if any(dialect.names):
        return not dialect.names[1]
    return any(re.match(r"0\d", pair[1]) for pair in pairs)


def _form(cell: str) -> str:
    if cell.strip().casefold() in MISSING:
        return " "
    return "m" if moment(cell) else "t" if number(cell) is None else "n"


def _dialect(lines: Sequence[str], delimiter: str) -> Dialect:
    filled = [
        (index, row, form)
        for index, row in enumerate(split(line, delimiter) for line in lines)
        if (form := "".join(map(_form, row)).rstrip())
    ]
    usual = _usual_forms([form for _, _, form in filled if "n" in form])
    start = _first_data_row([form for _, _, form in filled], usual)
    data = [row for _, row, form in filled[start:] if _fits(form, usual)]
    cells = [cell for row in data for cell, form in zip(row, usual, strict=False) if form == "n"]
    names = _names([row for _, row, _ in filled[:start]], len(usual))
    return Dialect(delimiter, _has_decimal_comma(cells), filled[start][0], names, usual, data)


def _first_data_row(forms: Sequence[str], usual: str) -> int:
    fits = [_fits(form, usual) for form in forms]
    run = next((at for at in range(len(fits)) if all(fits[at : at + RUN])), len(fits) - 1)
    # A fault in the first rows must not turn those before it into a preamble.
    above = range(run - 1, max(0, run - RUN) - 1, -1)
    for at in above:
        if "n" not in forms[at] and len(forms[at]) >= len(usual):
            return at + 1
    return min([run, *(at for at in above if forms[at] == usual)])


def _usual_forms(forms: Sequence[str]) -> str:
    """What each column mostly holds in the later rows, which are past any preamble."""
    if not forms:
        raise InputError("it holds no rows of numbers")
    columns = zip_longest(*forms[len(forms) // 2 :], fillvalue=" ")
    counts = (Counter("".join(column).replace(" ", "") or "t") for column in columns)
    return "".join(count.most_common(1)[0][0] for count in counts)


def _fits(form: str, usual: str) -> bool:
    """Whether a row has numbers and times wherever the data have them, or nothing."""
    pairs = [pair for pair in zip(form, usual, strict=False) if pair[0] != " " and pair[1] != "t"]
    return bool(pairs) and all(own == wanted for own, wanted in pairs)


def _has_decimal_comma(cells: Sequence[str]) -> bool:
    """A mark is decimal if it cannot be grouping thousands: 0,5 and 1.234,567 but not 1,234."""
    votes: Counter[str] = Counter()
    for cell in cells:
        text = cell.strip(" '-+")
        marks = re.findall("[.,]", text)
        if marks and not re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", text):
            votes[marks[-1]] += 1
    if votes:
        return votes[","] > votes["."]
    return any("," in cell for cell in cells) and not any("." in cell for cell in cells)


def _names(above: Sequence[Sequence[str]], width: int) -> list[str]:
    """From the nearest row of text above the data, joined with a row of units under it."""
    rows = [[cell.strip(" '#%\ufeff") for cell in row] for row in above[-2:]]
    rows = [(row + [""] * width)[:width] for row in rows]
    if len(rows) == 2 and all(rows[0]) and UNIT.fullmatch(rows[1][0]):
        units = [unit.strip("()[]") for unit in rows[1]]
        return [
            f"{name} ({unit})".removesuffix(" ()")
            for name, unit in zip(rows[0], units, strict=True)
        ]
    if not rows or (width > 2 and sum(map(bool, rows[-1])) < 2):  # a title, and no names
        return [""] * width
    return rows[-1]
