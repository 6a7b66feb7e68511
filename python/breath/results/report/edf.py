"""A result as EDF+ with annotations (Kemp and Olivan 2003)."""

import math

import edfio
import numpy as np

from ...records import WAVEFORM_HZ
from .night import Night

SIGNALS = {
    "breathing": ("Resp breathing", "a.u."),
    "displacement_mm": ("Displacement", "mm"),
    "tone_hz": ("Tone", "Hz"),
    "temperature_c": ("Temp tag", "degC"),
    "rate_bpm": ("Rate", "1/min"),
    "heart_bpm": ("Heart rate", "1/min"),
}
"""Each column's label and unit."""

UNKNOWN = -1.0
"""EDF has no empty value. A rate that is not known is this, which no rate can be."""
RATE_RANGE = (UNKNOWN, 654.35)
"""In 16 bits, exactly a hundredth a step."""

MAX_SPREADS = 100
"""Body motion is clipped this many usual excursions out, so that breaths keep about 8 bits."""
YEARS = range(1985, 2085)
"""What EDF's header can hold."""


def make_edf(night: Night) -> edfio.Edf:
    seconds = math.ceil(night.duration_s)
    signals = [
        _waveform(name, np.pad(values, (0, seconds * WAVEFORM_HZ - len(values)), "edge"))
        for name, values in night.waveform.items()
        if name == "breathing" or np.isfinite(values).any()
    ]
    signals += [
        _reading(name, values)
        for name, values in night.readings.items()
        if name == "rate_bpm" or np.isfinite(values).any()
    ]
    start = night.start_time if night.start_time and night.start_time.year in YEARS else None
    return edfio.Edf(
        signals,
        recording=edfio.Recording(
            startdate=start.date() if start else None,
            equipment_code="gr-breath",
            additional=["SIMULATED"] if night.summary["simulated"] else [],
        ),
        starttime=start.time().replace(microsecond=0) if start else None,
        data_record_duration=1,
        annotations=_annotations(night),
    )


def _waveform(name: str, values: np.ndarray) -> edfio.EdfSignal:
    """A 25 Hz column. Unknown samples lie on the floor of its range, below all that are known."""
    label, unit = SIGNALS.get(name, ("".join(c if " " <= c <= "~" else "?" for c in name), ""))
    is_known = np.isfinite(values)
    known = values[is_known].astype(float) if is_known.any() else np.zeros(1)
    centre = float(np.median(known))
    reach = MAX_SPREADS * float(np.percentile(np.abs(known - centre), 90)) or math.inf
    low, high = max(float(known.min()), centre - reach), min(float(known.max()), centre + reach)
    # The header has eight characters for each limit.
    size = max(abs(low), abs(high)) or 1
    power = 0 if 0.01 <= size < 1e5 else math.floor(math.log10(size))
    margin = max(0.01 * (high - low), 1e-3 * size)
    data = np.where(is_known, np.clip(values.astype(float), low, high), low - margin)
    scale = 10.0**power
    return edfio.EdfSignal(
        data / scale,
        WAVEFORM_HZ,
        label=label[:16],
        physical_dimension=f"1e{power}{unit.replace('.', '')}"[:8] if power else unit,
        physical_range=((low - margin) / scale, (high + margin) / scale),
        prefiltering="" if is_known.all() else "the physical minimum means unknown",
    )


def _reading(name: str, values: np.ndarray) -> edfio.EdfSignal:
    label, unit = SIGNALS[name]
    return edfio.EdfSignal(
        np.clip(np.nan_to_num(values.astype(float), nan=UNKNOWN), *RATE_RANGE),
        1,
        label=label,
        physical_dimension=unit,
        physical_range=RATE_RANGE,
        prefiltering=f"{UNKNOWN:g} means unknown",
    )


def _annotations(night: Night) -> list[edfio.EdfAnnotation]:
    notes: list[tuple[float, float | None, str]] = [
        (event.onset_s, event.duration_s, event.kind) for event in night.events
    ]
    for column in ("posture", "pattern"):
        notes += [(s.start_s, s.duration_s, f"{column} {s.label}") for s in night.stretches[column]]
    notes.append((night.duration_s, None, "Recording ends"))
    if night.summary["simulated"]:
        notes.append((0, None, "Simulated: no real person was measured"))
    return [
        edfio.EdfAnnotation(onset_s, duration_s or None, text.replace("_", " ").capitalize())
        for onset_s, duration_s, text in notes
    ]
