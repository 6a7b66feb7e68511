"""The UDP packets of Nexmon CSI (Gringoli et al. 2019), live or in a packet capture."""

import struct
from collections.abc import Sequence

import numpy as np

from . import pcap
from .parser import FramedParser, Record, as_complex, stacked

PORT = 5500
MAGIC = b"\x11\x11"
FIELDS = struct.Struct("<4x6sHHHH")
"""Address, sequence number, core and stream, channel specification and chip."""
UDP_HEADER = 8

FLOAT_BITS = {
    **dict.fromkeys((0x0001, 0x0065, 0xA6DC, 0x4339, 0x4345), (0, 0)),  # BCM4339, BCM43455c0
    **dict.fromkeys((0x0003, 0xDEAD, 0x4358), (9, 5)),  # BCM4358
    **dict.fromkeys((0x006A, 0xE834, 0x4366), (12, 6)),  # BCM4366c0
}
"""Bits of mantissa and of exponent by the chip field, or none for plain 16-bit integers."""
TONES = {64: np.r_[-28:0, 1:29], 128: np.r_[-58:-1, 2:59], 256: np.r_[-122:-1, 2:123]}
"""The tones in use for each FFT size. The others hold rubbish."""


class NexmonParser(FramedParser):
    """Joins the datagrams of one frame, which come one for each core and spatial stream."""

    HEADER = pcap.PACKET_HEADER
    SYNC = pcap.SYNC
    wrap_s = None
    unix_time = True

    def __init__(self) -> None:
        super().__init__()
        self._framing: pcap.Pcap | pcap.PcapNg | None = None
        self._frame: Record | None = None
        self._sequence = 0
        self._joined: list[Record] = []

    @classmethod
    def recognises(cls, head: bytes) -> bool:
        return pcap.is_pcap(head)

    def feed(self, data: bytes) -> list[Record]:
        super().feed(data)
        return self._take()

    def finish(self) -> list[Record]:
        super().finish()
        self._close_frame()
        return self._take()

    def feed_datagram(self, payload: bytes, stamp_s: float) -> list[Record]:
        """Like `feed`, for one UDP payload from a socket and the time at which it came."""
        self._add(payload, stamp_s)
        return self._take()

    def size(self, data: bytes, at: int) -> int:
        self._framing = self._framing or pcap.framing(data)
        return self._framing.size(data, at)

    def read(self, frame: bytes) -> None:
        if self._framing and (packet := self._framing.packet(frame)):
            stamp_s, data = packet
            # Link layers differ in length, so look for the UDP header, whose two ports are alike.
            udp = data.find(2 * PORT.to_bytes(2, "big"), 0, 80)
            if udp >= 0:
                end = udp + int.from_bytes(data[udp + 4 : udp + 6], "big")
                self._add(data[udp + UDP_HEADER : end] if end <= len(data) else b"", stamp_s)

    def _add(self, payload: bytes, stamp_s: float) -> None:
        fft = (len(payload) - FIELDS.size) // 4
        fft = max((size for size in TONES if 0 <= fft - size <= 1), default=0)
        if not fft or payload[:2] != MAGIC:
            self.damaged += 1
            return
        mac, sequence, link, channel, chip = FIELDS.unpack_from(payload)
        if chip not in FLOAT_BITS:
            self.refuse(f"Nexmon chip {chip:#06x} packs its CSI in a way that is not known")
            return
        link = (link | link >> 8) & 0x3F  # versions differ in the byte that they use
        self.whole += 1
        band = f"{fft * 20 // 64} MHz on channel {channel & 0xFF}"
        body = payload[FIELDS.size : FIELDS.size + 4 * fft]
        new, old = Record(stamp_s, mac.hex(":"), band, (chip, fft, link), body), self._frame
        same = old and (old.mac, old.band, self._sequence) == (new.mac, band, sequence)
        if old and same and link not in old.packing[2:]:
            self._frame = old._replace(packing=(*old.packing, link), body=old.body + body)
        else:
            self._close_frame()
            self._frame, self._sequence = new, sequence

    def _close_frame(self) -> None:
        if self._frame:
            self._joined.append(self._frame)
        self._frame = None

    def _take(self) -> list[Record]:
        records, self._joined = self._joined, []
        return records

    def unpack(self, records: Sequence[Record]) -> np.ndarray:
        chip, fft, *links = records[0].packing
        words = stacked(records).view("<u4").reshape(len(records), len(links), fft)
        cores, streams = np.array(links) & 3, np.array(links) >> 3 & 3
        shape = len(records), len(TONES[fft]), cores.max() + 1, streams.max() + 1
        csi = np.full(shape, np.nan, np.complex64)
        csi[:, :, cores, streams] = _values(words[..., TONES[fft]], *FLOAT_BITS[chip]).swapaxes(
            1, 2
        )
        return csi


def _values(words: np.ndarray, mantissa: int, exponent: int) -> np.ndarray:
    """From the top, a packed float is sign and size of the real part, the same of the imaginary
    part, and the signed exponent of both."""
    if not mantissa:
        return as_complex(np.ascontiguousarray(words[..., None]).view("<i2"))
    words = words.astype(np.int64)[..., None]
    parts = words >> np.array([exponent + mantissa, exponent])
    sign, half = 1 << (mantissa - 1), 1 << (exponent - 1)
    power = ((words & (2 * half - 1)) ^ half) - half
    return as_complex(np.where(parts & sign, -1, 1) * (parts & (sign - 1)) * 2.0**power)
