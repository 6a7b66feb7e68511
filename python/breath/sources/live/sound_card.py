"""A sound card."""

from gnuradio import audio

from ...errors import InputError
from ...layouts import SampleLayout
from .opening import opening
from .streamed import StreamedSource


class SoundCard(StreamedSource):
    """`device` is a name such as plughw:1,0, or empty for the system's default."""

    format = "audio"

    def __init__(self, device: str, layout: SampleLayout) -> None:
        if layout.rate_hz % 1 or layout.rate_hz >= 2**31:
            raise InputError(f"no sound card runs at {layout.rate_hz:g} samples a second")
        self.name = f"the sound card {device or 'default'}"
        with opening(self.name):
            card = audio.source(int(layout.rate_hz), device, True)
        if 0 <= (most := card.output_signature().max_streams()) < layout.channels:
            raise InputError(f"{self.name} has {most} channels, and not {layout.channels}")
        super().__init__(layout)
        self.receive(card, layout.channels)
