"""USRPs, through gr-uhd."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import pmt
from gnuradio import gr, uhd

from .frontend import Frontend, Tuning


class Usrp(Frontend):
    driver = "UHD"
    example = "type=b200"
    duplex = True

    def _open(self, device: str) -> Any:
        stream = uhd.stream_args(cpu_format="fc32", channels=list(self.channels))
        return uhd.usrp_sink(device, stream) if self.transmit else uhd.usrp_source(device, stream)

    def _configure(self, tuning: Tuning) -> None:
        if tuning.clock_source:
            self.block.set_clock_source(tuning.clock_source, 0)
        self.block.set_samp_rate(tuning.rate_hz)
        for channel, carrier_hz in enumerate(tuning.carriers_hz):
            self.block.set_center_freq(carrier_hz, channel)
            if tuning.antenna:
                self.block.set_antenna(tuning.antenna, channel)
            if self.transmit:
                continue
            for loop in ("set_rx_agc", "set_auto_dc_offset", "set_auto_iq_balance"):
                with suppress(RuntimeError):  # a device that lacks the loop may throw
                    getattr(self.block, loop)(False, channel)

    def _rate_hz(self) -> float:
        return self.block.get_samp_rate()

    def _carrier_hz(self, channel: int) -> float:
        return self.block.get_center_freq(channel)

    def _gain_range_db(self, channel: int) -> tuple[float, float]:
        gains = self.block.get_gain_range(channel)
        return gains.start(), gains.stop()

    def _set_gain(self, channel: int, gain_db: float) -> float:
        self.block.set_gain(gain_db, channel)
        return self.block.get_gain(channel)

    def watch_underflows(self, flowgraph: Any, report: Callable[[], None]) -> None:
        self._watcher = _underflow_watcher(report)
        flowgraph.msg_connect((self.block, "async_msgs"), (self._watcher, "in"))


class _underflow_watcher(gr.basic_block):
    def __init__(self, report: Callable[[], None]) -> None:
        super().__init__("underflow_watcher", None, None)
        self._report = report
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.handle)

    def handle(self, message: Any) -> None:
        if "underflow" in pmt.write_string(message):
            self._report()
