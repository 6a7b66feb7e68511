"""The `CSI_DATA` lines of an ESP32: ESP32-CSI-Tool's layout and the two of Espressif's esp-csi.

They are found wherever they stand, so serial logs and re-saved tables are read too.
"""

import re
from collections.abc import Sequence

import numpy as np

from .parser import Parser, Record, as_complex

MARK = b"CSI_DATA"
LONGEST_LINE = 1 << 16
LINE = re.compile(rb"((?:[0-9a-f]{2}:){5}[0-9a-f]{2}),([^\[\]]*)\[([-0-9, ]*)\]", re.IGNORECASE)
TO_ZEROS = bytes.maketrans(b"123456789", b"000000000")
FLAWS = (b"0-", b"--", b"- ", b"000000")
"""What lost bytes leave among the values, with every digit written as 0."""
STAMP = re.compile(rb" *(-?[0-9]{1,10})(?:\.0*)? *")
TO_COMMAS = bytes.maketrans(b";\t\r", b",,\n")
IGNORED = b'\0"'
"""Without its zero bytes, UTF-16 from a Windows shell is ASCII."""

SHORT_FIELDS, SHORT_STAMP = 11, 6
"""The ESP32-C5 and C6: fields between the address and the CSI, and which one is the time."""
LONG_FIELDS, LONG_STAMP = range(21, 24), 15
LONG_COUNTS = (128, 256, 376, 380, 384, 612)
"""The counts of values that the other chips give. Their `len` field is no guide."""

FFT = 64
LEGACY_TONES = np.r_[-26:0, 1:27]
GUARD_TONES = np.r_[-30:-27, 28:31]
FIRST_WORD = 2
"""The hardware may overwrite this many tones at the start."""


class Esp32Parser(Parser):
    """Of a long-layout packet it gives the legacy training field, which every frame type has."""

    def __init__(self) -> None:
        super().__init__()
        self._line = b""

    @classmethod
    def recognises(cls, head: bytes) -> bool:
        """Damaged lines count too: they call for this format's message, and not a table's."""
        parser = cls()
        return bool(parser.feed(head + b"\n")) or parser.damaged > 1

    def feed(self, data: bytes) -> list[Record]:
        *lines, rest = (self._line + data.translate(TO_COMMAS, IGNORED)).split(b"\n")
        self._line = rest[-LONGEST_LINE:]
        found = [
            _read(text)
            for line in lines
            for text in line.upper().split(MARK)[1:]
            if text.lstrip()[:1] == b","
        ]
        records = [record for record in found if record]
        self.whole += len(records)
        self.damaged += len(found) - len(records)
        return records

    def finish(self) -> list[Record]:
        return self.feed(b"\n")

    def unpack(self, records: Sequence[Record]) -> np.ndarray:
        count, first_word_invalid = records[0].packing
        values = np.fromstring(b"".join(record.body for record in records), np.int32, sep=" ")
        csi = as_complex(values.reshape(len(records), count // 2, 2)[..., ::-1])
        if first_word_invalid:
            csi[:, :FIRST_WORD] = np.nan
        if records[0].band == _band(2 * FFT):
            csi = _legacy_field(csi[:, :FFT])
        return csi[..., None, None]


def _band(count: int) -> str:
    return f"{count // 2} tones"


def _read(text: bytes) -> Record | None:
    match = LINE.search(text)
    if not match:
        return None
    fields, body = match[2].split(b",")[:-1], match[3].replace(b",", b" ") + b" "
    outline = body.translate(TO_ZEROS)
    count = outline.count(b"0 ")
    if len(fields) == SHORT_FIELDS and count % 2 == 0:
        stamp, band, invalid = fields[SHORT_STAMP], _band(count), fields[-1].strip() == b"1"
    elif len(fields) in LONG_FIELDS and count in LONG_COUNTS:
        stamp, band, invalid = fields[LONG_STAMP], _band(2 * FFT), True
    else:
        return None
    if any(flaw in outline for flaw in FLAWS) or not (digits := STAMP.fullmatch(stamp)):
        return None
    return Record(
        int(digits[1]) % 2**32 / 1e6, match[1].decode().lower(), band, (count, invalid), body
    )


def _legacy_field(csi: np.ndarray) -> np.ndarray:
    """The field starts at its centre or at its lower edge. The empty guard tones show which."""
    centred = abs(csi[:, GUARD_TONES]).sum(axis=1) < abs(csi[:, GUARD_TONES + FFT // 2]).sum(axis=1)
    return np.where(centred[:, None], csi[:, LEGACY_TONES], csi[:, LEGACY_TONES + FFT // 2])
