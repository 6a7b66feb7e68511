"""The tag's oscillator, and the bands that several tags share (Milici et al. 2017)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...errors import InputError

ZERO_CELSIUS_K = 273.15
NOMINAL_K = 298.0
RC_CYCLES = 0.455
"""Equation 1: a two-inverter oscillator runs at this over RC, which is 1 / (2 ln 3)."""

WIDEST_C = (10.0, 44.0)
"""A band reaches from a cold bedroom to a fever, where no neighbour is in the way."""
NEEDED_C = (19.0, 38.0)
"""It must reach from a room, to which the sensor cools in an apnea, to exhaled air."""

Band = tuple[float, float]


@dataclass(frozen=True)
class Tag:
    """An NTC thermistor of `r0_ohm` at 298 K and a capacitor, which set a tone."""

    capacitance_pf: float
    r0_ohm: float
    beta_k: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not 0 < value < math.inf:
                raise InputError(f"the tag's {name} must be positive, not {value:g}")
        if not 500 <= self.beta_k <= 10_000:
            raise InputError(f"a thermistor's beta is 500 to 10000 K, not {self.beta_k:g}")

    @property
    def _nominal_hz(self) -> float:
        return RC_CYCLES / self.r0_ohm / self.capacitance_pf * 1e12

    def tone_hz(self, celsius: np.ndarray) -> np.ndarray:
        """Equations 1 and 2."""
        kelvin = celsius + ZERO_CELSIUS_K
        return self._nominal_hz * np.exp(self.beta_k * (1 / NOMINAL_K - 1 / kelvin))

    def celsius(self, tone_hz: np.ndarray) -> np.ndarray:
        """The inverse. It is NaN for a frequency that no temperature gives."""
        with np.errstate(all="ignore"):
            ratio = np.asarray(tone_hz, float) / self._nominal_hz
            kelvin = 1 / (1 / NOMINAL_K - np.log(ratio) / self.beta_k)
            return np.where(kelvin > 0, kelvin - ZERO_CELSIUS_K, np.nan)

    def band(self, celsius: tuple[float, float] = WIDEST_C) -> Band:
        low, high = self.tone_hz(np.array(celsius)).tolist()
        return low, high


def share_bands(tags: Sequence[Tag]) -> list[Band]:
    """A band for each tag, as wide as its neighbours allow."""
    bands = [list(tag.band()) for tag in tags]
    order = sorted(range(len(tags)), key=lambda index: bands[index])
    for lower, upper in pairwise(order):
        warm_hz, cold_hz = tags[lower].band(NEEDED_C)[1], tags[upper].band(NEEDED_C)[0]
        if warm_hz > cold_hz:
            raise InputError(
                f"tags of {tags[lower].capacitance_pf:g} and {tags[upper].capacitance_pf:g} pF "
                f"overlap from {cold_hz:.0f} to {warm_hz:.0f} Hz: choose capacitors further "
                "apart, or give narrower bands with --tag-band"
            )
        border_hz = math.sqrt(warm_hz * cold_hz)
        bands[lower][1] = min(bands[lower][1], border_hz)
        bands[upper][0] = max(bands[upper][0], border_hz)
    return [(round(low), round(high)) for low, high in bands]
