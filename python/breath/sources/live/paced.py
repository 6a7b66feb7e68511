"""A recording played as if it were live."""

import time
from collections.abc import Iterator

from ...layouts import SampleLayout
from ..recording import Chunk, Recording
from .base import LiveSource


class Paced(LiveSource):
    """Gives each chunk when its time is over, at `speed` times real time."""

    def __init__(self, recording: Recording, name: str, speed: float) -> None:
        super().__init__()
        self.format, self.layout, self.name = recording.format, recording.layout, name
        self.simulated = recording.simulated
        self._recording, self._speed = recording, speed

    def chunks(self) -> Iterator[Chunk]:
        started_s, time_s = time.monotonic(), 0.0
        for chunk in self._recording.chunks():
            if isinstance(self.layout, SampleLayout):
                time_s += (chunk.lost + len(chunk.streams[0])) / self.layout.rate_hz
            else:
                time_s = chunk.streams[1].max(initial=time_s)
            time.sleep(max(0, started_s + time_s / self._speed - time.monotonic()))
            yield chunk
