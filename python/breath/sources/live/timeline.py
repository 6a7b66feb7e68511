"""One unbroken clock for the samples of devices that overflow, stall and drift apart."""

from collections import deque
from collections.abc import Iterator, Sequence

import numpy as np

from ...layouts import SampleLayout
from ..recording import Chunk

MAX_LEAD_S = 0.5
"""How long one device's samples wait for another's. Then the other's are unknown."""
IN_FLIGHT_S = 1.0
"""Samples from before a stall may arrive after it, ahead of the tag that tells its length."""


class _Lane:
    """One device's samples that wait, each piece with its place on the timeline."""

    def __init__(self, channels: int) -> None:
        self.channels = channels
        self.pieces: deque[tuple[int, tuple[np.ndarray, ...]]] = deque()
        self.end = 0
        self.overdue = 0
        """Samples that were reported as lost before the device said so."""
        self.overdue_until = 0

    def next_change(self, position: int) -> int | None:
        if not self.pieces:
            return None
        start, streams = self.pieces[0]
        return start if start > position else start + len(streams[0])

    def take(self, position: int, count: int) -> tuple[np.ndarray, ...] | None:
        if not self.pieces or self.pieces[0][0] > position:
            return None
        _, streams = self.pieces.popleft()
        if count < len(streams[0]):
            self.pieces.appendleft((position + count, tuple(x[count:] for x in streams)))
        return tuple(x[:count] for x in streams)


class Timeline:
    """Joins the chunks of devices, with `channels[n]` channels from device n, into one layout.

    No sample is dropped, and time that was reported as a stall is not counted again as a loss.
    """

    def __init__(self, layout: SampleLayout, channels: Sequence[int]) -> None:
        self._rate_hz = layout.rate_hz
        self._type = np.dtype(layout.ports[0])
        self._lanes = [_Lane(count) for count in channels]
        self._position = 0
        self._lost = 0

    def add(self, device: int, chunk: Chunk) -> Iterator[Chunk]:
        lane = self._lanes[device]
        overdue = lane.overdue if lane.end < lane.overdue_until else 0
        due = lane.end + max(0, chunk.lost - overdue)
        start = max(due, self._position)
        lane.overdue = max(0, overdue - chunk.lost) + start - due
        if start > due:
            lane.overdue_until = start + round(IN_FLIGHT_S * self._rate_hz)
        lane.pieces.append((start, chunk.streams))
        lane.end = start + len(chunk.streams[0])

        ends = [max(lane.end, self._position) for lane in self._lanes]
        lagging = max(ends) - min(ends) > MAX_LEAD_S * self._rate_hz
        return self._release(max(ends) if lagging else min(ends))

    def stall(self, seconds: float) -> Iterator[Chunk]:
        """Nothing came for this long: end the loss with one unknown sample, which carries it."""
        yield from self._release(max(lane.end for lane in self._lanes))
        unknown = tuple(x for lane in self._lanes for x in self._unknown(lane, 1))
        if not self._position:  # a loss counts only from a first sample
            self._position = 1
            yield Chunk(unknown)
        count = max(1, round(seconds * self._rate_hz))
        self._position += count
        lost, self._lost = self._lost + count - 1, 0
        yield Chunk(unknown, lost)

    def _release(self, horizon: int) -> Iterator[Chunk]:
        while self._position < horizon:
            changes = (lane.next_change(self._position) for lane in self._lanes)
            count = min(horizon, *filter(None, changes)) - self._position
            taken = [lane.take(self._position, count) for lane in self._lanes]
            self._position += count
            if not any(taken):
                self._lost += count
                continue
            pairs = zip(taken, self._lanes, strict=True)
            streams = tuple(x for own, lane in pairs for x in own or self._unknown(lane, count))
            lost, self._lost = self._lost, 0
            yield Chunk(streams, lost)

    def _unknown(self, lane: _Lane, count: int) -> tuple[np.ndarray, ...]:
        return (np.full(count, np.nan, self._type),) * lane.channels
