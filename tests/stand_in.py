"""Stand-ins for gr-uhd's and gr-soapy's blocks, in a room where somebody breathes.

They tag, overflow and stall as gr-uhd does, and they refuse a call that the installed block would.
"""

import queue
import re
from collections import defaultdict
from contextlib import suppress
from functools import wraps

import numpy as np
import pmt
from gnuradio import gr, soapy, uhd
from gnuradio.breath.runtime.messages import rx_time

RATE_BPM = 18
TIMEOUT_S = 0.1
"""After this, gr-uhd's `work` returns no items and no error."""
BOOT_S = 1234
"""Device time does not start at 0."""
TYPES = {"bool": (bool,), "int": (int,), "float": (float, int), "str": (str,), "List[str]": (list,)}


def check_call(method, arguments):
    """Some overload in a pybind11 method's signatures must take these arguments."""

    def takes(parameter, value):
        kind = parameter.split(": ")[1].split(" = ")[0]
        return type(value) in TYPES.get(kind, ()) or kind.endswith(f".{type(value).__name__}")

    for signature in re.findall(r"\w\(self: [\w.]+(.*)\) ->", method.__doc__):
        parameters = signature.split(", ")[1:]
        fits = sum(" = " not in p for p in parameters) <= len(arguments) <= len(parameters)
        if fits and all(map(takes, parameters, arguments)):
            return
    raise TypeError(f"{arguments} suit none of: {method.__doc__}")


def checked(method):
    @wraps(method)
    def wrapper(self, *arguments):
        check_call(getattr(self.real, method.__name__), arguments)
        self.calls[method.__name__].append(arguments)
        return method(self, *arguments)

    return wrapper


def noted(name):
    """A method that is only checked and noted."""

    def method(self, *arguments):
        pass

    method.__name__ = name
    return checked(method)


class Room:
    """Takes the drivers' place. Receiver n hears transmitter n, or noise if there is none."""

    REAL = (uhd.usrp_source, uhd.usrp_sink, soapy.source, soapy.sink)

    def __init__(self, monkeypatch):
        self.receivers, self.transmitters = [], []
        self.overflows = {}
        """The length of each loss, by the time at which it begins."""
        self.stall_s = np.inf
        self.underflows = self.shared_oscillator = False
        self.rate_error = 1.0
        for real, kind in zip(
            self.REAL, (UsrpSource, UsrpSink, SoapySource, SoapySink), strict=True
        ):
            module = uhd if issubclass(kind, Usrp) else soapy
            monkeypatch.setattr(module, real.__name__, self._maker(real, kind))

    def _maker(self, real, kind):
        def make(device, *arguments):
            check_call(real.__init__, (device, *arguments))
            channels = len(arguments[0].channels) if issubclass(kind, Usrp) else arguments[1]
            return kind(self, real, device, channels)

        return make


class Device(gr.sync_block):
    def __init__(self, room, real, device, channels):
        ports = [np.complex64] * channels
        receives = isinstance(self, Receiver)
        super().__init__("stand_in", None if receives else ports, ports if receives else None)
        self.room, self.real, self.device, self.channels = room, real, device, channels
        self.calls, self.gains, self.carriers = defaultdict(list), {}, {}
        self.air, self.first_sent = queue.Queue(4), None
        self.rng, self.position, self.tag_due = np.random.default_rng(channels), 0, True
        group = room.receivers if receives else room.transmitters
        self.number = len(group)
        group.append(self)
        self.message_port_register_out(pmt.intern("async_msgs"))

    def tune(self, channel, carrier_hz):
        moved = range(self.channels) if self.room.shared_oscillator else [channel]
        self.carriers |= dict.fromkeys(moved, carrier_hz)


class Transmitter(Device):
    def work(self, inputs, outputs):
        if self.first_sent is None:
            self.first_sent = [x.copy() for x in inputs]
            if self.room.underflows:
                codes = pmt.list1(pmt.intern("underflow"))
                event = pmt.dict_add(pmt.make_dict(), pmt.intern("event_code"), codes)
                message = pmt.cons(pmt.intern("uhd_async_msg"), event)
                self.message_port_pub(pmt.intern("async_msgs"), message)
        with suppress(queue.Full):
            self.air.put(inputs[0].copy(), timeout=TIMEOUT_S)
            return len(inputs[0])
        return 0


class Receiver(Device):
    pending = np.empty(0, np.complex64)

    def work(self, inputs, outputs):
        sent = self._listen(len(outputs[0]))
        while len(sent) and self._overflowing():
            self.position, self.tag_due = self.position + len(sent), True
            sent = self._listen(len(outputs[0]))
        if not len(sent):
            return 0
        first, self.position = self.position, self.position + len(sent)
        times_s = np.arange(first, self.position) / self.rate_hz
        chest = 0.6 * np.sin(2 * np.pi * RATE_BPM / 60 * times_s)
        for channel, output in enumerate(outputs):
            noise = self.rng.standard_normal(2 * len(sent), np.float32).view(np.complex64)
            output[: len(sent)] = sent * (0.3 + 0.1 * np.exp(1j * (chest + channel))) + 1e-3 * noise
            if self.tag_due and isinstance(self, Usrp):
                self._tag(channel, first)
        self.tag_due = False
        return len(sent)

    def _overflowing(self):
        time_s = self.position / self.rate_hz
        return any(0 <= time_s - start < length for start, length in self.room.overflows.items())

    def _listen(self, most):
        if self.position >= self.room.stall_s * self.rate_hz:
            self.pending = self.pending[:0]
            air = self.air  # which stays empty
        elif self.room.transmitters:
            air = self.room.transmitters[self.number].air
        else:
            return np.zeros(most, np.complex64)
        if not len(self.pending):
            with suppress(queue.Empty):
                self.pending = air.get(timeout=TIMEOUT_S)
        sent, self.pending = np.split(self.pending, [most])
        return sent

    def _tag(self, channel, position):
        for key, value in {
            "rx_time": rx_time(position + BOOT_S * self.rate_hz, self.rate_hz),
            "rx_rate": pmt.from_double(self.rate_hz),
            "rx_freq": pmt.from_double(self.carriers[channel]),
        }.items():
            self.add_item_tag(channel, self.nitems_written(channel), pmt.intern(key), value)


class Usrp:
    set_clock_source, set_antenna = noted("set_clock_source"), noted("set_antenna")
    set_auto_dc_offset = noted("set_auto_dc_offset")
    set_auto_iq_balance = noted("set_auto_iq_balance")

    @checked
    def set_rx_agc(self, enable, channel):
        raise RuntimeError("NotImplementedError: set_rx_agc() is not supported on this radio")

    @checked
    def set_samp_rate(self, rate_hz):
        self.rate_hz = rate_hz * self.room.rate_error

    @checked
    def get_samp_rate(self):
        return self.rate_hz

    @checked
    def set_center_freq(self, carrier_hz, channel):
        self.tune(channel, carrier_hz)

    @checked
    def get_center_freq(self, channel):
        return self.carriers[channel]

    @checked
    def get_gain_range(self, channel):
        return uhd.meta_range_t(0, 90, 0.25)

    @checked
    def set_gain(self, gain_db, channel):
        self.gains[channel] = gain_db

    @checked
    def get_gain(self, channel):
        return self.gains[channel]


class Soapy:
    set_clock_source, set_antenna = noted("set_clock_source"), noted("set_antenna")
    set_gain_mode, set_dc_offset_mode = noted("set_gain_mode"), noted("set_dc_offset_mode")
    has_iq_balance_mode = noted("has_iq_balance_mode")

    @checked
    def has_gain_mode(self, channel):
        return True

    @checked
    def has_dc_offset_mode(self, channel):
        return True

    @checked
    def set_sample_rate(self, channel, rate_hz):
        self.rate_hz = rate_hz

    @checked
    def get_sample_rate(self, channel):
        return self.rate_hz

    @checked
    def set_frequency(self, channel, carrier_hz):
        self.tune(channel, carrier_hz)

    @checked
    def get_frequency(self, channel):
        return self.carriers[channel]

    @checked
    def get_gain_range(self, channel):
        return soapy.range_t(0, 48)

    @checked
    def set_gain(self, channel, gain_db):
        self.gains[channel] = gain_db

    @checked
    def get_gain(self, channel):
        return self.gains[channel]


class UsrpSource(Usrp, Receiver): ...


class UsrpSink(Usrp, Transmitter): ...


class SoapySource(Soapy, Receiver): ...


class SoapySink(Soapy, Transmitter): ...
