"""A feed's packets, read by a thread that empties the system's small buffers in time."""

import queue
import threading
import time
from contextlib import suppress

from ..captures.nexmon import NexmonParser
from ..captures.parser import Parser, Record
from .base import POLL_S
from .feeds import Feed, UdpPort

BATCH_S, BATCH_RECORDS = 0.1, 2000
"""Packets are unpacked together, which is much cheaper than one by one."""
QUEUED_READS = 1000


class PacketReader:
    def __init__(self, feed: Feed, parser: Parser) -> None:
        self.parser = parser
        self.end: Exception | None = None
        """Why nothing more will come, once the last packets have been taken."""
        self._feed = feed
        self._reads: queue.Queue[tuple[float, bytes] | Exception] = queue.Queue(QUEUED_READS)
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._read, name="packets", daemon=True)

    def take(self) -> list[Record]:
        """The packets of the next `BATCH_S`. The first call starts the reading."""
        if not self._thread.ident:
            self._thread.start()
        records: list[Record] = []
        deadline_s = time.monotonic() + BATCH_S
        with suppress(queue.Empty):
            while len(records) < BATCH_RECORDS:
                item = self._reads.get(timeout=max(0, deadline_s - time.monotonic()))
                if isinstance(item, Exception):
                    self.end = item
                    return records + self.parser.finish()
                if isinstance(self._feed, UdpPort) and isinstance(self.parser, NexmonParser):
                    records += self.parser.feed_datagram(item[1], item[0])
                else:
                    records += self.parser.feed(item[1])
                if time.monotonic() > deadline_s:
                    break
        return records

    def close(self) -> None:
        self._closed.set()
        if self._thread.ident:
            self._thread.join()
        self._feed.close()

    def _read(self) -> None:
        try:
            while not self._closed.is_set():
                if data := self._feed.read():
                    self._enqueue((time.monotonic(), data))
        except (EOFError, OSError) as end:
            self._enqueue(end)

    def _enqueue(self, item: tuple[float, bytes] | Exception) -> None:
        while not self._closed.is_set():
            with suppress(queue.Full):
                self._reads.put(item, timeout=POLL_S)
                return
