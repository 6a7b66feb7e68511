"""SDRs that receive, transmit or both, in one band or two."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from gnuradio import blocks, gr

from ...errors import InputError
from ...layouts import SampleLayout
from .frontend import Frontend, Tuning
from .streamed import StreamedSource

TX_AMPLITUDE = 0.7
"""Below full scale, where a radio's interpolator would clip."""
ISM_BANDS_HZ = (
    (433.05e6, 434.79e6),
    (902e6, 928e6),
    (2400e6, 2500e6),
    (5725e6, 5875e6),
    (24e9, 24.25e9),
)


@dataclass(frozen=True)
class SdrSettings:
    """Each list of devices is empty, one device for all bands, or one device for each band."""

    receivers: tuple[str, ...] = ()
    transmitters: tuple[str, ...] = ()
    gain_db: float | None = None
    tx_gain_db: float | None = None
    antenna: str = ""
    clock_source: str = ""


def tuned_layout(usual: SampleLayout, rate_hz: float, carriers_hz: Sequence[float]) -> SampleLayout:
    """A sensor's usual layout at another rate, with a channel for each band or antenna."""
    if usual.channels > 1 and len(carriers_hz) > 1:
        raise InputError(f"this sensor's {usual.channels} channels share one carrier: give one")
    return SampleLayout(rate_hz, max(usual.channels, len(carriers_hz)), True, tuple(carriers_hz))


class Sdr(StreamedSource):
    """`signal` makes the block of what is sent. Nothing is sent until `flowgraph` starts."""

    advice = "check its cable and power, and that this host keeps up"

    def __init__(
        self,
        driver: type[Frontend],
        layout: SampleLayout,
        settings: SdrSettings,
        signal: Callable[[float], Any],
    ) -> None:
        bands_hz = layout.carriers_hz
        channels_hz = bands_hz * layout.channels if len(bands_hz) == 1 else bands_hz
        listening = _share(settings.receivers, channels_hz, len(bands_hz))
        sending = _share(settings.transmitters, bands_hz, len(bands_hz))
        signals = [signal(layout.rate_hz) for _ in sending]

        tuning = partial(Tuning, layout.rate_hz, clock_source=settings.clock_source)
        receivers = [
            driver(device, tuning(carriers_hz, settings.gain_db, settings.antenna), transmit=False)
            for device, carriers_hz in listening.items()
        ]
        transmitters = []
        for device, carriers_hz in sending.items():
            # A B210 refuses two receive channels with one transmit channel.
            spare = carriers_hz[:1] * (len(listening.get(device, ())) - len(carriers_hz))
            chosen = tuning(carriers_hz + spare, settings.tx_gain_db)
            transmitters.append(driver(device, chosen, transmit=True))

        super().__init__(layout)
        self.format = driver.driver.lower()
        self.name = " and ".join(frontend.name for frontend in receivers or transmitters)
        self._description: list[str] = []
        for frontend, carriers_hz in zip(receivers, listening.values(), strict=True):
            self.receive(frontend.block, len(carriers_hz))
            self._describe("Receiving", frontend, carriers_hz)
        for block, frontend, carriers_hz in zip(
            signals, transmitters, sending.values(), strict=True
        ):
            self._transmit(block, frontend, carriers_hz)

    @property
    def description(self) -> list[str]:
        """What each device does, with its frequency and the gain that it took."""
        return self._description

    def _transmit(self, signal: Any, frontend: Frontend, carriers_hz: tuple[float, ...]) -> None:
        scaled = blocks.multiply_const_cc(TX_AMPLITUDE)
        self.flowgraph.connect(signal, scaled)
        for channel in frontend.channels:
            used = channel < len(carriers_hz)
            source = scaled if used else blocks.null_source(gr.sizeof_gr_complex)
            self.flowgraph.connect(source, (frontend.block, channel))
        self._kept += [signal, frontend]
        starved = f"{frontend.name} ran out of samples to send: lower --samp-rate"
        frontend.watch_underflows(self.flowgraph, partial(self.warn, starved))
        self._describe("Transmitting", frontend, carriers_hz)
        for carrier_hz in carriers_hz:
            half_hz = self.layout.rate_hz / 2
            if not any(low + half_hz <= carrier_hz <= high - half_hz for low, high in ISM_BANDS_HZ):
                self.warn(f"{carrier_hz / 1e6:g} MHz is not inside an ISM band: you need a licence")

    def _describe(self, doing: str, frontend: Frontend, carriers_hz: tuple[float, ...]) -> None:
        self._description += [
            f"{doing} at {carrier_hz / 1e6:g} MHz, gain {gain_db:g} dB, "
            f"{self.layout.rate_hz / 1e6:g} MS/s, on {frontend.name}"
            for carrier_hz, gain_db in dict(
                zip(carriers_hz, frontend.gain_db, strict=False)
            ).items()
        ]


def _share(
    devices: tuple[str, ...], carriers_hz: tuple[float, ...], bands: int
) -> dict[str, tuple[float, ...]]:
    """The carriers of each device."""
    if len(devices) <= 1:
        return dict.fromkeys(devices, carriers_hz)
    if not len(set(devices)) == len(devices) == bands:
        raise InputError(f"{len(devices)} devices must differ, and need a --carrier each")
    return {device: (carrier,) for device, carrier in zip(devices, carriers_hz, strict=True)}
