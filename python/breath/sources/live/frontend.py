"""One direction of one SDR, whatever its driver."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

from ...errors import InputError
from .opening import opening

RX_GAIN_SHARE, TX_GAIN_SHARE = 1 / 2, 1 / 3
"""The default gains, as a share of the device's range in dB."""
RATE_TOLERANCE = 1e-6
"""Radios round a rate by about this much, which is within what their crystals are off."""
CARRIER_TOLERANCE_HZ = 1e3


@dataclass(frozen=True)
class Tuning:
    """A carrier for each channel. What is None or empty is left to the default."""

    rate_hz: float
    carriers_hz: tuple[float, ...]
    gain_db: float | None = None
    antenna: str = ""
    clock_source: str = ""


class Frontend(ABC):
    """Opens and tunes a device, once: each tuning gives its oscillator a new phase."""

    driver: ClassVar[str]
    example: ClassVar[str]
    """Of a `device`, which is the driver's own arguments."""
    duplex: ClassVar[bool]
    """Whether its devices transmit while they receive, unless told not to."""

    def __init__(self, device: str, tuning: Tuning, transmit: bool) -> None:
        if not device.strip(" ,"):
            raise InputError("the device is empty: name it, or any radio on the network may answer")
        self.name = f"the {self.driver} device {device}"
        self.transmit = transmit
        self.channels = range(len(tuning.carriers_hz))
        with opening(self.name):
            self.block = self._open(device)
            self._configure(tuning)
            self._check(tuning)
            self.gain_db = [self._choose_gain(n, tuning.gain_db) for n in self.channels]

    def _check(self, tuning: Tuning) -> None:
        if not math.isclose(rate_hz := self._rate_hz(), tuning.rate_hz, rel_tol=RATE_TOLERANCE):
            raise InputError(
                f"{self.name} runs at {rate_hz:.9g} samples a second when asked for "
                f"{tuning.rate_hz:.9g}: choose another --samp-rate"
            )
        for channel, wanted_hz in enumerate(tuning.carriers_hz):
            if abs((tuned_hz := self._carrier_hz(channel)) - wanted_hz) > CARRIER_TOLERANCE_HZ:
                shared = ". If its channels share an oscillator, give a --device for each band"
                raise InputError(
                    f"{self.name} is at {tuned_hz / 1e6:g} MHz when asked for "
                    f"{wanted_hz / 1e6:g} MHz{shared if len(set(tuning.carriers_hz)) > 1 else ''}"
                )

    def _choose_gain(self, channel: int, gain_db: float | None) -> float:
        low, high = self._gain_range_db(channel)
        if gain_db is None:
            gain_db = round(
                low + (high - low) * (TX_GAIN_SHARE if self.transmit else RX_GAIN_SHARE)
            )
        elif not low <= gain_db <= high:
            kind = "transmit" if self.transmit else "receive"
            raise InputError(f"{self.name} takes a {kind} gain from {low:g} to {high:g} dB")
        return self._set_gain(channel, float(gain_db))

    def watch_underflows(self, flowgraph: Any, report: Callable[[], None]) -> None:  # noqa: B027
        """Call `report` when a transmitter runs out of samples, if its driver tells."""

    @abstractmethod
    def _open(self, device: str) -> Any:
        """The source or sink block, with a port for each channel."""

    @abstractmethod
    def _configure(self, tuning: Tuning) -> None:
        """Set all but the gain, and switch off each loop that would track the breathing away."""

    @abstractmethod
    def _rate_hz(self) -> float: ...

    @abstractmethod
    def _carrier_hz(self, channel: int) -> float: ...

    @abstractmethod
    def _gain_range_db(self, channel: int) -> tuple[float, float]: ...

    @abstractmethod
    def _set_gain(self, channel: int, gain_db: float) -> float:
        """Returns the gain that the device took."""
