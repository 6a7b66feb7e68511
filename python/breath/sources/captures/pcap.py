"""The framing of tcpdump's pcap and Wireshark's pcapng."""

import re
import struct

from ...errors import InputError

LONGEST_PACKET = 1 << 18
CLASSIC_MAGICS = {
    b"\xd4\xc3\xb2\xa1": ("<", 1e-6),
    b"\xa1\xb2\xc3\xd4": (">", 1e-6),
    b"\x4d\x3c\xb2\xa1": ("<", 1e-9),
    b"\xa1\xb2\x3c\x4d": (">", 1e-9),
}
"""The byte order and the tick of the stamps."""
FILE_HEADER, PACKET_HEADER = 24, 16
SECTION_MAGIC = b"\n\r\r\n"
INTERFACE_BLOCK, PACKET_BLOCK, LAST_BLOCK = 1, 6, 10
RESOLUTION_OPTION = 9


class Pcap:
    def __init__(self, head: bytes) -> None:
        order, self._tick_s = CLASSIC_MAGICS[head[:4]]
        self._magic, self._fields = head[:4], struct.Struct(f"{order}IIII")

    def size(self, data: bytes, at: int) -> int:
        if data[at : at + 4] == self._magic:
            return FILE_HEADER
        _, ticks, kept, sent = self._fields.unpack_from(data, at)
        sound = 0 < kept <= sent <= LONGEST_PACKET and ticks * self._tick_s <= 1
        return PACKET_HEADER + kept if sound else 0

    def packet(self, frame: bytes) -> tuple[float, bytes] | None:
        if frame[:4] == self._magic:
            return None
        seconds, ticks, _, _ = self._fields.unpack_from(frame)
        return seconds + ticks * self._tick_s, frame[PACKET_HEADER:]


class PcapNg:
    def __init__(self, head: bytes) -> None:
        self._order = ">" if head[8:9] == b"\x1a" else "<"
        self._ticks_s: dict[int, float] = {}

    def size(self, data: bytes, at: int) -> int:
        kind, size = struct.unpack_from(f"{self._order}II", data, at)
        known = 0 < kind <= LAST_BLOCK or data[at : at + 4] == SECTION_MAGIC
        least = 32 if kind == PACKET_BLOCK else 12
        return size if known and least <= size <= LONGEST_PACKET and size % 4 == 0 else 0

    def packet(self, frame: bytes) -> tuple[float, bytes] | None:
        (kind,) = struct.unpack_from(f"{self._order}I", frame)
        if frame[:4] == SECTION_MAGIC:
            self._ticks_s.clear()
        elif kind == INTERFACE_BLOCK:
            self._ticks_s[len(self._ticks_s)] = self._resolution(frame[16:-4])
        elif kind == PACKET_BLOCK:
            interface, high, low, kept = struct.unpack_from(f"{self._order}8xIIII", frame)
            return (high << 32 | low) * self._ticks_s.get(interface, 1e-6), frame[28 : 28 + kept]
        return None

    def _resolution(self, options: bytes) -> float:
        while len(options) > 4:
            code, length = struct.unpack_from(f"{self._order}HH", options)
            if code == RESOLUTION_OPTION:
                return (0.5 if options[4] & 0x80 else 0.1) ** (options[4] & 0x7F)
            options = options[4 + (length + 3) // 4 * 4 :]
        return 1e-6


SYNC = re.compile(
    rb".{8}(..\0\0|\0\0..)\1(?<!\0{8})|\x06\0\0\0..\0\0|\0\0\0\x06\0\0",
    re.DOTALL,
)
"""A classic header repeats the packet's length, and a packet block starts with its type."""


def is_pcap(head: bytes) -> bool:
    return head[:4] in (*CLASSIC_MAGICS, SECTION_MAGIC)


def framing(head: bytes) -> Pcap | PcapNg:
    if not is_pcap(head):
        raise InputError("it does not start with a pcap header")
    return PcapNg(head) if head[:4] == SECTION_MAGIC else Pcap(head)
