"""The Python blocks of the `ofdm` sensor."""

from dataclasses import replace

from ...layouts import PacketLayout
from ...runtime.blocks import hier_block, stage_block
from ...runtime.stage import SENSOR_PORTS
from ...sim.ofdm import ROOM_RATE_HZ, SAMP_RATE, OfdmRoom
from ...sim.sounding_link import Impairments, SoundingLink
from ..base import check_method
from ..csi.blocks import csi_amplitude, csi_sensor
from .front import sounding_front
from .settings import CSI_RATE_HZ, FFT_SIZE, GUARD, PREFIX
from .smoothing import Smoothing


class ofdm_amplitude_chain(hier_block):
    """CSI and its times to the waveform and its status, as Saeed et al. (2022) do it."""

    def __init__(self, subcarriers: int, rx: int = 1) -> None:
        from .amplitude_chain import RATE_HZ, AmplitudeChain

        amplitude = csi_amplitude(subcarriers, rx, rate_hz=RATE_HZ)
        chain = stage_block(AmplitudeChain(subcarriers), "amplitude_chain")
        super().__init__(PacketLayout(subcarriers, rx).ports, SENSOR_PORTS)
        self.connect_ports(self, amplitude, 2)
        self.connect(amplitude, chain)
        self.connect_ports(chain, self, 2)
        self.offer_messages(amplitude, "picture")


class ofdm_sensor(hier_block):
    """The received sounding to the 25 Hz waveform and its status.

    The port `link` gives the reports of `ofdm_csi_estimator`.
    """

    def __init__(
        self,
        samp_rate: float,
        method: str = "best",
        fft_size: int = FFT_SIZE,
        prefix: int = PREFIX,
        guard: int = GUARD,
        csi_rate: float = CSI_RATE_HZ,
        channels: int = 1,
    ) -> None:
        check_method(method)
        best = method == "best"
        front = sounding_front(samp_rate, (fft_size, prefix, guard), csi_rate, channels, best)
        chain = (csi_sensor if best else ofdm_amplitude_chain)(front.layout.subcarriers, channels)
        super().__init__(["complex64"] * channels, SENSOR_PORTS)
        self.connect_ports(self, front, channels)
        self.connect_ports(front, chain, 2)
        last = stage_block(Smoothing(), "smoothing") if best else chain
        if best:
            self.connect_ports(chain, last, 2)
        self.connect_ports(last, self, 2)
        self.offer_messages(chain, "picture")
        self.offer_messages(front, "link")


class ofdm_simulator(stage_block):
    """From `person_source` to the I/Q that an SDR would receive of the sounding."""

    def __init__(
        self,
        samp_rate: float = SAMP_RATE,
        carrier_hz: float = 2.45e9,
        snr_db: float = Impairments.snr_db,
        offset: float = Impairments.offset,
        clock_ppm: float = Impairments.clock_ppm,
        phase_noise: float = Impairments.phase_noise,
        dc: float = Impairments.dc,
        fft_size: int = FFT_SIZE,
        prefix: int = PREFIX,
        guard: int = GUARD,
        room_rate_hz: float = ROOM_RATE_HZ,
        seed: int = 0,
    ) -> None:
        link = SoundingLink(fft_size, prefix, guard)
        faults = Impairments(snr_db, offset, clock_ppm, phase_noise, dc)
        self._room = OfdmRoom(link, faults, samp_rate, carrier_hz, room_rate_hz, seed)
        super().__init__(self._room)

    def set_snr_db(self, snr_db: float) -> None:
        self._room.faults = replace(self._room.faults, snr_db=snr_db)

    def set_offset(self, offset: float) -> None:
        self._room.faults = replace(self._room.faults, offset=offset)
