"""The log of the Atheros CSI Tool (Xie et al. 2015), in the byte order of either kind of host."""

import re
import struct
from collections.abc import Sequence

import numpy as np

from .parser import FramedParser, Record, as_complex, sender, signed_fields, stacked

FIELDS = [struct.Struct(f"{order}HQHH4xBBB4xH") for order in "<>"]
"""Length, microseconds, CSI length, MHz, tones, rx chains, tx streams and frame length."""
TONES = (56, 114)
CHAINS = range(1, 4)
BITS = 10


def packed_size(values: int) -> int:
    return (2 * BITS * values + 7) // 8


def unpack_tones(packed: np.ndarray, tones: int, rx: int, tx: int) -> np.ndarray:
    """Ten bits of imaginary part and ten of real part, for each chain of each stream of a tone."""
    parts = signed_fields(packed, BITS * np.arange(2 * tones * rx * tx), BITS)
    return as_complex(parts.reshape(-1, tones, tx, rx, 2)[..., ::-1]).swapaxes(2, 3)


def _header(data: bytes, at: int) -> tuple[int, ...] | None:
    """The fields, in the byte order in which their lengths add up."""
    for fields in FIELDS:
        header = length, _, csi_length, _, tones, rx, tx, frame_length = fields.unpack_from(
            data, at
        )
        shaped = tones in TONES and rx in CHAINS and tx in CHAINS
        sound = not csi_length or (shaped and 0 <= csi_length - packed_size(tones * rx * tx) < 4)
        if sound and 2 + length == fields.size + csi_length + frame_length:
            return header
    return None


class AtherosParser(FramedParser):
    HEADER = FIELDS[0].size + 1
    SYNC = re.compile(rb".{18}[\x38\x72][\x01-\x03]{2}", re.DOTALL)

    def __init__(self) -> None:
        super().__init__()
        self._started = False

    def size(self, data: bytes, at: int) -> int:
        if header := _header(data, at):
            return 2 + header[0]
        # Some versions start the file with one byte that marks the byte order.
        return int(not self._started and data[at] in (0, 255) and bool(_header(data, at + 1)))

    def read(self, frame: bytes) -> Record | None:
        self._started = True
        header = _header(frame, 0) if len(frame) > 1 else None
        if not header or not header[2]:
            return None
        _, microseconds, csi_length, mhz, tones, rx, tx, _ = header
        rest = frame[FIELDS[0].size :]
        return Record(
            microseconds % 2**32 / 1e6,
            sender(rest[csi_length:]),
            f"{tones} tones at {mhz} MHz",
            (tones, rx, tx),
            rest[: packed_size(tones * rx * tx)],
        )

    def unpack(self, records: Sequence[Record]) -> np.ndarray:
        return unpack_tones(stacked(records), *records[0].packing)
