"""Live samples from GNU Radio's own source blocks, under a watchdog.

The blocks run in a flowgraph of their own. So one that stalls holds up nothing, and the measuring
can end cleanly although no radio ever ends its stream.
"""

import queue
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from ...layouts import SampleLayout
from ...runtime import failures, native
from ...runtime.blocks import port_types
from ..recording import Chunk
from .base import MAX_BUFFER, POLL_S, LiveSource, make_room
from .timeline import Timeline

BATCH_S = 0.02
"""Samples cross into Python this many at a time, and not packet by packet."""
QUEUED_BATCHES = 100


class StreamedSource(LiveSource):
    """A subclass adds its blocks to `flowgraph` and calls `receive`. Reading starts them."""

    layout: SampleLayout

    def __init__(self, layout: SampleLayout) -> None:
        super().__init__()
        self.layout = layout
        self.flowgraph = gr.top_block("live")
        self._arrivals: queue.Queue[tuple[int, Chunk]] = queue.Queue(QUEUED_BATCHES)
        self._channels: list[int] = []
        self._kept: list[Any] = []  # GNU Radio holds no reference to a Python block
        self._closed = threading.Event()

    def receive(self, block: Any, channels: int) -> None:
        """Make a block's outputs the layout's next channels."""
        device = len(self._channels)
        sink = _collector(self.layout, channels, lambda chunk: self._arrive(device, chunk))
        make_room(block, self.layout, channels)
        for channel in range(channels):
            self.flowgraph.connect((block, channel), (sink, channel))
        self._channels.append(channels)
        self._kept += [block, sink]

    def _arrive(self, device: int, chunk: Chunk) -> None:
        if chunk.lost:
            self.warn(f"{self.name} lost samples: if this host is too slow, lower --samp-rate")
        while not self._closed.is_set():
            with suppress(queue.Full):
                return self._arrivals.put((device, chunk), timeout=BATCH_S)
        return None

    def chunks(self) -> Iterator[Chunk]:
        timeline = Timeline(self.layout, self._channels)
        self.flowgraph.start()
        silent_since: float | None = None
        while not self._closed.is_set():
            try:
                arrival = self._arrivals.get(timeout=POLL_S)
            except queue.Empty:
                now = time.monotonic()
                if silent_since is not None:
                    self.warn_of_stall()
                    yield from timeline.stall(now - silent_since)
                silent_since = now
            else:
                silent_since = None
                yield from timeline.add(*arrival)

    def reopen(self) -> None:
        """Undo `close`, for another call of `chunks`."""
        self._closed.clear()

    def close(self) -> None:
        if not self._closed.is_set():
            self._closed.set()
            self.flowgraph.stop()
            self.flowgraph.wait()


class _collector(gr.sync_block):
    """Hands over a device's samples as chunks, with the losses that its `rx_time` tags tell."""

    def __init__(
        self, layout: SampleLayout, channels: int, deliver: Callable[[Chunk], None]
    ) -> None:
        super().__init__("collector", port_types(layout.ports[:channels]), None)
        self._deliver = deliver
        self._clock = native.load("runtime").StreamClock(layout.rate_hz)
        self._batch = min(MAX_BUFFER // 4, max(1, int(BATCH_S * layout.rate_hz)))
        self.set_output_multiple(self._batch)

    @failures.guarded
    def work(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        first, count = self.nitems_read(0), self._batch
        losses = {0: 0}
        for tag in self.get_tags_in_range(0, first, first + count, pmt.intern("rx_time")):
            with suppress(TypeError):  # another host's tag may be anything
                if lost := self._clock.stamp(tag.offset, *pmt.to_python(tag.value)):
                    losses[tag.offset - first] = lost
        for start, end in pairwise([*sorted(losses), count]):
            self._deliver(Chunk(tuple(x[start:end].copy() for x in inputs), losses[start]))
        return count
