"""A simulated person and radio, as a recording."""

from collections.abc import Iterator

from ..sources.recording import Chunk, Recording
from .person import Person
from .radio import BODY_HZ, Radio
from .scene import Scene


class Simulation(Recording):
    """The truth is in `person` once the chunks have been read."""

    format = "simulation"
    simulated = True

    def __init__(self, scene: Scene, radio: Radio) -> None:
        super().__init__()
        self.person = Person(scene)
        self.layout = radio.layout
        self._radio = radio

    def chunks(self) -> Iterator[Chunk]:
        made, total = 0, self.person.scene.duration_s * BODY_HZ
        while made < total:
            count = round(min(BODY_HZ, max(1, total - made)))
            if streams := self._radio.process(self.person.take(count)):
                yield Chunk(streams)
            made += count
            self.progress = min(1, made / total)
        if streams := self._radio.flush():
            yield Chunk(streams)
