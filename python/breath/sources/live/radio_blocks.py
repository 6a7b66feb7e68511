"""A USRP and a sound card as blocks, set up and watched as `monitor` does it."""

from collections.abc import Sequence

from gnuradio import gr

from ...errors import InputError
from ...layouts import SampleLayout
from ...sensors import SENSORS
from ..recording_source import recording_source
from .base import make_room
from .sdr import Sdr, SdrSettings, tuned_layout
from .sound_card import SoundCard
from .streamed import StreamedSource


class _streamed_source(recording_source):
    """The device receives and transmits only while the flowgraph runs."""

    def __init__(self, source: StreamedSource) -> None:
        super().__init__(source)
        make_room(self, source.layout, source.layout.channels)
        self._source = source

    def start(self) -> bool:
        for line in self._source.description:
            gr.logger(self.name()).info(line)
        self._source.reopen()
        self._chunks = self._source.chunks()
        return True

    def stop(self) -> bool:
        self._source.close()
        return True


class usrp_transceiver(_streamed_source):
    """Sends a sensor's default signal, and gives a complex output for each band or antenna.

    A gain of None is the default. `tx_device` is a second radio to send on.
    """

    def __init__(
        self,
        sensor: str,
        device: str,
        samp_rate: float,
        carriers_hz: Sequence[float],
        gain_db: float | None = None,
        tx_gain_db: float | None = None,
        tx_device: str = "",
    ) -> None:
        from .uhd import Usrp

        if not (usual := sensor in SENSORS and SENSORS[sensor].sdr):
            known = ", ".join(name for name, kind in SENSORS.items() if kind.sdr)
            raise InputError(f"the sensor must be one of {known}, not {sensor!r}")
        if not carriers_hz:
            raise InputError("give a carrier for each band")
        layout = tuned_layout(usual, samp_rate, carriers_hz)
        settings = SdrSettings((device,), (tx_device or device,), gain_db, tx_gain_db)
        super().__init__(Sdr(Usrp, layout, settings, SENSORS[sensor]().transmitter))


class sound_card_source(_streamed_source):
    """A float output for each channel. The device `default` is the system's own."""

    def __init__(self, device: str, samp_rate: float, channels: int = 1) -> None:
        if not device.strip():
            raise InputError("the device is empty: name a card, such as plughw:1,0 or default")
        super().__init__(SoundCard(device, SampleLayout(samp_rate, channels)))
