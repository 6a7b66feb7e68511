"""The log of the Linux 802.11n CSI Tool for the Intel 5300 (Halperin et al. 2011)."""

import re
import struct
from collections.abc import Sequence

import numpy as np

from .parser import FramedParser, Record, as_complex, sender, signed_fields, stacked

CSI_CODE, FRAME_CODE = 0xBB, 0xC1
TONES, ANTENNAS = 30, 3
LONGEST_FRAME = 4096
WIDE_FLAG = 0x800
RSSI_OFFSET_DB = 44
NOISE_FLOOR_DBM = -92

FIELDS = struct.Struct("<3xI4xBB6xHH")
"""Microseconds, rx chains, tx streams, CSI length and rate flags."""
RSSI, AGC, ANTENNA_ORDER = slice(13, 16), 17, 18


def packed_size(links: int) -> int:
    return (TONES * (3 + 16 * links) + 7) // 8


def unpack_tones(packed: np.ndarray, rx: int, tx: int) -> np.ndarray:
    """Each tone is 3 spare bits, then a real and an imaginary byte for each link."""
    parts = 2 * rx * tx
    bits = 3 + np.arange(TONES)[:, None] * (3 + 8 * parts) + 8 * np.arange(parts)
    return as_complex(signed_fields(packed, bits.ravel(), 8).reshape(-1, TONES, rx, tx, 2))


def by_antenna(csi: np.ndarray, orders: np.ndarray) -> np.ndarray:
    """The card sorts its chains by strength. Two bits a chain say which antenna each one has."""
    count, tones, chains, tx = csi.shape
    antennas = orders[:, None] >> 2 * np.arange(chains) & 3
    repeats = (np.diff(np.sort(antennas)) == 0).any(axis=1)
    antennas[repeats | (antennas >= ANTENNAS).any(axis=1)] = np.arange(chains)
    placed = np.full((count, tones, ANTENNAS, tx), np.nan, np.complex64)
    placed[np.arange(count)[:, None], :, antennas] = csi.swapaxes(1, 2)
    return placed


class Intel5300Parser(FramedParser):
    """Gives CSI whose power, summed over the links, is the RSSI above a -92 dBm floor."""

    HEADER = FIELDS.size
    SYNC = re.compile(rb"[\x00-\x02].\xbb.{8}[\x01-\x03]{2}", re.DOTALL)

    def __init__(self) -> None:
        super().__init__()
        self._mac: str | None = None

    def size(self, data: bytes, at: int) -> int:
        size, code = 2 + (data[at] << 8 | data[at + 1]), data[at + 2]
        if code != CSI_CODE:
            return size if code == FRAME_CODE and 2 < size <= LONGEST_FRAME else 0
        _, rx, tx, length, _ = FIELDS.unpack_from(data, at)
        sound = 0 < rx <= ANTENNAS and 0 < tx <= ANTENNAS and length == packed_size(rx * tx)
        return size if sound and 0 <= size - FIELDS.size - length < 4 else 0

    def read(self, frame: bytes) -> Record | None:
        if frame[2] == FRAME_CODE:  # where frames are logged, each comes before its CSI
            self._mac = sender(frame[3:])
            return None
        microseconds, rx, tx, length, flags = FIELDS.unpack_from(frame)
        mac, self._mac = self._mac, None
        band = "40 MHz" if flags & WIDE_FLAG else "20 MHz"
        return Record(microseconds / 1e6, mac, band, (rx, tx), frame[: FIELDS.size + length])

    def unpack(self, records: Sequence[Record]) -> np.ndarray:
        frames = stacked(records)
        csi = unpack_tones(frames[:, FIELDS.size :], *records[0].packing)
        rssi_db = frames[:, RSSI].astype(float)
        gain_db = frames[:, AGC].astype(float) + RSSI_OFFSET_DB + NOISE_FLOOR_DBM
        received = ((rssi_db > 0) * 10 ** ((rssi_db - gain_db[:, None]) / 10)).sum(axis=1)
        power = (abs(csi) ** 2).sum(axis=(1, 2, 3)) / TONES
        known = (received > 0) & (power > 0)
        csi[known] *= np.sqrt(received[known] / power[known])[:, None, None, None]
        return by_antenna(csi, frames[:, ANTENNA_ORDER])
