"""Records as JSON, for `monitor`'s output and for MQTT."""

import json
import math
from dataclasses import asdict
from datetime import UTC, datetime

from ..records import Record


def to_json(record: Record, **context: object) -> str:
    """One line: the record's type, its fields, `context`, and the time of day of this call."""
    values = {name: _plain(value) for name, value in asdict(record).items()}
    timestamp = datetime.now(UTC).isoformat(timespec="seconds")
    kind = type(record).__name__.lower()
    return json.dumps({"type": kind, **values, **context, "timestamp": timestamp})


def _plain(value: object) -> object:
    """Floats to the hundredth, or to three digits where that is finer. JSON has no NaN."""
    if not isinstance(value, float):
        return value
    if not math.isfinite(value):
        return None
    return round(value, 2) if abs(value) >= 1 else float(f"{value:.3g}")
