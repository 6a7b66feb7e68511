"""A SigMF recording's captures: where their samples lie, and how many were lost between them."""

import re
from datetime import UTC, datetime
from fractions import Fraction
from typing import Any, NamedTuple

from ..errors import InputError
from .sample_file import Span

MAX_GAP_S = 86_400
"""A longer pause is another recording, or a clock that was set."""
MAX_ALL_GAPS_S = 7 * MAX_GAP_S

Fields = dict[str, Any]


class Stamp(NamedTuple):
    """A `core:datetime`. It may be finer than the microsecond of a `datetime`."""

    moment: datetime
    seconds: Fraction
    resolution_s: Fraction


def read_stamp(capture: Fields) -> Stamp | None:
    text = str(capture.get("core:datetime"))
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    moment = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    digits = match[1] if (match := re.search(r"[.,](\d{1,18})", text)) else ""
    resolution_s = Fraction(1, 10 ** len(digits))
    whole = int(moment.replace(microsecond=0).timestamp())
    return Stamp(moment, whole + int(digits or 0) * resolution_s, resolution_s)


def read_count(fields: Fields, key: str, default: int = 0) -> int:
    value = fields.get(key, default)
    if not isinstance(value, int | float) or not 0 <= value < 2**63 or value % 1:
        raise InputError(f"{key} must be a whole number from 0 to 2^63, not {value!r}")
    return int(value)


def find_spans(
    captures: list[Fields], data: range, frame: int, rate_hz: float
) -> tuple[list[Span], list[str]]:
    """The spans within the bytes `data`, at `frame` bytes a sample, and any warnings."""
    starts = _starts(captures)
    spans, warnings = [], []
    offset, lost = data.start, 0
    for n, capture in enumerate(captures):
        offset += read_count(capture, "core:header_bytes")
        there = max(0, data.stop - offset) // frame
        samples = starts[n + 1] - starts[n] if n + 1 < len(starts) else there
        if n:
            gap = _lost_between(captures[n - 1], capture, starts[n] - starts[n - 1], rate_hz)
            if gap < 0:
                warnings.append("the clock steps back between captures, which were joined")
            lost += max(0, gap)
        if samples and there:
            spans.append(Span(offset, min(samples, there), lost))
            lost = 0
        offset += samples * frame
    if offset != data.stop:
        warnings.append("the data file is cut off")
    _check_gaps([span.lost / rate_hz for span in spans])
    return spans, list(dict.fromkeys(warnings))


def _starts(captures: list[Fields]) -> list[int]:
    """Each capture's first sample. Early writers give its length instead."""
    starts, end = [], 0
    for capture in captures:
        starts.append(read_count(capture, "core:sample_start", end))
        end = starts[-1] + read_count(capture, "core:length")
    if starts != sorted(starts):
        raise InputError("its captures are not in order of core:sample_start")
    return starts


def _lost_between(before: Fields, after: Fields, samples: int, rate_hz: float) -> int:
    key = "core:global_index"
    if key in after and (key in before or not before.get("core:sample_start")):
        return read_count(after, key) - read_count(before, key) - samples
    first, second = read_stamp(before), read_stamp(after)
    if not first or not second:
        return 0
    gap_s = second.seconds - first.seconds - samples / Fraction(rate_hz)
    # Writers drop trailing zeros, so the finer stamp shows the clock's resolution.
    within_rounding = abs(gap_s) < min(first.resolution_s, second.resolution_s)
    return 0 if within_rounding else round(gap_s * Fraction(rate_hz))


def _check_gaps(gaps_s: list[float]) -> None:
    if max(gaps_s, default=0) > MAX_GAP_S:
        days = max(gaps_s) / 86_400
        raise InputError(f"two captures are {days:.3g} days apart, and the limit is one day")
    if sum(gaps_s) > MAX_ALL_GAPS_S:
        raise InputError("the gaps between its captures add up to more than a week")
