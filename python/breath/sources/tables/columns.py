"""Choosing the columns of a table."""

import re
from collections.abc import Sequence

from ...errors import InputError

TIME_NAME = re.compile(
    r"time|stamp|elapsed|\bdate|zeit|temps|tiempo|^\W*(t|ts|s|secs?|seconds?|ms|millis\w*|micros\w*)(\b|_)"
)
COUNTER_NAME = re.compile(r"(unnamed.*|index|idx|id|no?|nr|row|samples?|seq(uence)?|#)[\s._#]*")
USUAL_NAMES = {
    1: ("breath|resp|flow|chest|thora|belt",),
    2: (r"(^|[\W_])i$", r"(^|[\W_])q$"),
}
"""What marks the channels of a sensor that takes one, or a pair, among other columns."""


def is_time(name: str) -> bool:
    return bool(TIME_NAME.search(name.casefold()))


def is_counter(name: str) -> bool:
    return bool(COUNTER_NAME.fullmatch(name.casefold()))


def labels(names: Sequence[str]) -> list[str]:
    return [name or str(number) for number, name in enumerate(names, 1)]


def choose(
    names: Sequence[str], signals: Sequence[int], wanted: Sequence[str], counts: Sequence[int]
) -> list[int]:
    """The columns that the user named, or else those of `signals` that suit the sensor.

    `counts` are the numbers of channels that the sensor takes; empty means any.
    """
    takes = " or ".join(map(str, counts))
    if wanted:
        if counts and len(wanted) not in counts:
            raise InputError(f"--columns names {len(wanted)}, and the sensor takes {takes}")
        return [_find(names, name) for name in wanted]
    if not signals:
        raise InputError("it has no column of samples")
    if not counts or len(signals) in counts:
        return list(signals)
    for count in counts:
        found = [
            [index for index in signals if re.search(pattern, names[index].casefold())]
            for pattern in USUAL_NAMES.get(count, ())
        ]
        if found and all(len(matches) == 1 for matches in found):
            return [matches[0] for matches in found]
    listed = _listing([labels(names)[index] for index in signals])
    if len(signals) < min(counts):
        raise InputError(
            f"the sensor takes {takes} channels, and it has only {listed}: is --sensor right?"
        )
    raise InputError(
        f"the sensor takes {takes} of its channels, which are {listed}: choose with --columns"
    )


def _listing(names: Sequence[str]) -> str:
    return ", ".join(repr(name[:40]) for name in names[:24]) + ", ..." * (len(names) > 24)


def _find(names: Sequence[str], wanted: str) -> int:
    """By exact name, by name in any case, by name without its unit, or by number from 1."""
    folded = [name.casefold() for name in names]
    bare = [re.sub(r"\s*[(\[].*", "", name) for name in folded]
    for spellings, spelled in (
        (names, wanted),
        (folded, wanted.casefold()),
        (bare, wanted.casefold()),
    ):
        if spellings.count(spelled) > 1:
            raise InputError(f"several columns are named {wanted!r}: choose by number")
        if spelled in spellings:
            return spellings.index(spelled)
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise InputError(f"it has no column {wanted!r}, only {_listing(labels(names))}")
