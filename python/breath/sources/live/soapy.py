"""Other SDRs, through gr-soapy."""

from typing import Any

from gnuradio import soapy

from .frontend import Frontend, Tuning


class SoapyRadio(Frontend):
    driver = "Soapy"
    example = "driver=rtlsdr"
    duplex = False

    def _open(self, device: str) -> Any:
        make, count = soapy.sink if self.transmit else soapy.source, len(self.channels)
        return make(device, "fc32", count, "", "", [""] * count, [""] * count)

    def _configure(self, tuning: Tuning) -> None:
        if tuning.clock_source:
            self.block.set_clock_source(tuning.clock_source)
        for channel, carrier_hz in enumerate(tuning.carriers_hz):
            self.block.set_sample_rate(channel, tuning.rate_hz)
            self.block.set_frequency(channel, carrier_hz)
            if tuning.antenna:
                self.block.set_antenna(channel, tuning.antenna)
            for loop in ("gain_mode", "dc_offset_mode", "iq_balance_mode"):
                if getattr(self.block, f"has_{loop}")(channel):
                    getattr(self.block, f"set_{loop}")(channel, False)

    def _rate_hz(self) -> float:
        return self.block.get_sample_rate(0)

    def _carrier_hz(self, channel: int) -> float:
        return self.block.get_frequency(channel)

    def _gain_range_db(self, channel: int) -> tuple[float, float]:
        gains = self.block.get_gain_range(channel)
        return gains.minimum(), gains.maximum()

    def _set_gain(self, channel: int, gain_db: float) -> float:
        self.block.set_gain(channel, gain_db)
        return self.block.get_gain(channel)
