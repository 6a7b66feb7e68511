"""The streams that a source gives and a sensor takes."""

from dataclasses import dataclass

from .errors import InputError

Port = str | tuple[str, int]
"""A NumPy type name, with a length if the items are vectors."""


@dataclass(frozen=True)
class SampleLayout:
    """One stream for each channel, at a steady rate.

    An `rx_time` tag marks the first sample after a loss. NaN is a sample that is not known.
    """

    rate_hz: float
    channels: int = 1
    is_complex: bool = False
    carriers_hz: tuple[float, ...] = ()

    @property
    def ports(self) -> list[Port]:
        return ["complex64" if self.is_complex else "float32"] * self.channels


@dataclass(frozen=True)
class PacketLayout:
    """Two streams with an item for each packet: its CSI, and its time in seconds.

    The CSI vector is [subcarrier, rx, tx] flattened, with subcarriers in order of frequency. Times
    do not fall. NaN is a value that the packet lacks, and a vector of NaN only moves the clock on.
    """

    subcarriers: int
    rx: int = 1
    tx: int = 1

    @property
    def width(self) -> int:
        return self.subcarriers * self.rx * self.tx

    @property
    def ports(self) -> list[Port]:
        return [("complex64", self.width), "float64"]


Layout = SampleLayout | PacketLayout


def checked_packets(subcarriers: int, rx: int = 1, tx: int = 1) -> PacketLayout:
    """The layout that a block's parameters ask for."""
    if min(subcarriers, rx, tx) < 1:
        raise InputError("subcarriers, rx and tx must each be 1 or more")
    return PacketLayout(subcarriers, rx, tx)
