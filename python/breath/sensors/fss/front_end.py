"""From a reader's samples to the tag's band alone, at a lower rate and with no delay."""

import numpy as np
from scipy import fft

from ...errors import InputError
from ...runtime.blocks import stage_block
from ...runtime.stage import Stage, Streams, join
from .carrier import find_carrier

FRONT_ENDS = ("mixer", "sdr")
HOP_S = 0.08
"""Blocks are two hops long. They put a carrier within 3 Hz, an eighth of the tracker's cell."""
SKIRT = 0.2
"""The filter falls to nothing over this share of each edge's frequency."""
RINGING_S = 0.01
"""A leak that stops or starts rings through the filter for about this long."""
MAX_RATE_HZ = 25e6
"""A block is held whole, and a tag needs a thousandth of this."""
LARGEST = 1e12
"""A larger sample is no measurement, and would overflow the spectrum."""


def sample_type(front_end: str) -> str:
    if front_end not in FRONT_ENDS:
        raise InputError(f"front_end must be one of {', '.join(FRONT_ENDS)}, not {front_end!r}")
    return "complex64" if front_end == "sdr" else "float32"


def check_rate(samp_rate: float) -> None:
    if not 0 < samp_rate <= MAX_RATE_HZ:
        raise InputError(
            f"a tag is read at up to {MAX_RATE_HZ / 1e6:g} MS/s, not {samp_rate / 1e6:g}"
        )


def best_decimation(samp_rate: float, high_hz: float) -> int:
    """The most that keeps the filter's upper skirt, and has only factors that suit an FFT."""
    check_rate(samp_rate)
    most = max(1, int(samp_rate / (2 * high_hz * (1 + SKIRT))))
    return next(n for n in range(most, 0, -1) if fft.next_fast_len(n) == n)


class FrontEnd(Stage):
    """Filters by overlap-add of Hann-windowed blocks: keeps the band's bins, and drops the rest.

    That removes a mixer's DC and hum. Of an SDR's spectrum it keeps the band on both sides of the
    carrier, which it finds and follows, and so removes the leak.
    """

    def __init__(
        self, samp_rate: float, low_hz: float, high_hz: float, front_end: str, decimation: int
    ) -> None:
        super().__init__()
        check_rate(samp_rate)
        if not 0 < low_hz < high_hz:
            raise InputError(f"the band must rise from above 0 Hz, not {low_hz:g} to {high_hz:g}")
        if decimation < 1:
            raise InputError(f"decimation must be 1 or more, not {decimation}")
        rate_hz = samp_rate / decimation
        if not high_hz <= rate_hz / 2:
            raise InputError(
                f"a tag's tones up to {high_hz:.0f} Hz need {2 * high_hz:.0f} samples a second, "
                f"and there are {rate_hz:g}"
            )
        self.inputs = self.outputs = (sample_type(front_end),)
        self.input_rate_hz = samp_rate
        self._is_sdr = front_end == "sdr"
        self._decimation = decimation
        self._hop_out = fft.next_fast_len(max(8, round(HOP_S * rate_hz)))
        self._hop = self._hop_out * decimation
        self._window = (np.sin(np.pi / 2 * np.arange(2 * self._hop) / self._hop) ** 2).astype("f4")
        self._ringing = np.ones(2 * min(round(RINGING_S * rate_hz), self._hop_out // 2) + 1)

        size = 2 * self._hop_out
        self._bins = np.rint((fft.fftfreq if self._is_sdr else fft.rfftfreq)(size) * size).astype(
            int
        )
        hz = abs(self._bins) * rate_hz / size
        edges = [low_hz * (1 - SKIRT), low_hz, high_hz, high_hz * (1 + SKIRT)]
        gain = np.sin(np.pi / 2 * np.interp(hz, edges, [0, 1, 1, 0])) ** 2
        self._gain = (gain / decimation).astype(np.float32)
        self._offsets = self._bins[(gain == 1) & (self._bins > 0)]

        self._pending = np.full(self._hop, np.nan, self.inputs[0])
        self._overlap = np.zeros(self._hop_out, self.inputs[0])
        self._blocks = 0
        self._taken = 0
        self._carrier = 0
        self._phasor = 1 + 0j

    def process(self, *chunks: np.ndarray) -> Streams:
        self._taken += len(chunks[0])
        return self._filter(chunks[0])

    def flush(self) -> Streams:
        owed = self._taken // self._decimation - max(0, self._blocks - 1) * self._hop_out
        streams = self._filter(np.full(2 * self._hop, np.nan, self._pending.dtype))
        return (streams[0][:owed],)

    def _filter(self, x: np.ndarray) -> Streams:
        x = np.concatenate([self._pending, x], dtype=self._pending.dtype)
        starts = range(0, len(x) - 2 * self._hop + 1, self._hop)
        self._pending = x[len(starts) * self._hop :]
        return join([self._block(x[start : start + 2 * self._hop]) for start in starts])

    def _block(self, x: np.ndarray) -> Streams:
        """The output under the block's first half."""
        known = abs(x) < LARGEST
        if known.all():
            y = self._select(self._window * x)
        elif known.any():
            y = self._select(self._window * np.where(known, x, 0))
            lost = ~known.reshape(-1, self._decimation).all(axis=1)
            y[np.convolve(lost, self._ringing, "same") > 0] = np.nan
        else:
            y = np.full(2 * self._hop_out, np.nan, x.dtype)
        ready, self._overlap = self._overlap + y[: self._hop_out], y[self._hop_out :]
        self._blocks += 1
        return (ready,) if self._blocks > 1 else ()

    def _select(self, x: np.ndarray) -> np.ndarray:
        if not self._is_sdr:
            return fft.irfft(fft.rfft(x)[: len(self._gain)] * self._gain)
        spectrum = fft.fft(x)
        last = self._carrier
        self._carrier = find_carrier(abs(spectrum) ** 2, self._offsets, last)
        # A shift by k bins restarts its phase with each block, in which it turns k half cycles a
        # hop. This makes two blocks agree in the middle of their overlap.
        self._phasor *= (-1j) ** ((3 * last - self._carrier) % 4)
        band = spectrum.take(self._carrier + self._bins, mode="wrap")
        return fft.ifft(band * self._gain) * np.complex64(self._phasor)


class fss_front_end(stage_block):
    """Keeps a tag's band: without a mixer's hum, or about an SDR's carrier and without its leak."""

    def __init__(
        self,
        samp_rate: float,
        low_hz: float,
        high_hz: float,
        front_end: str = "mixer",
        decimation: int = 1,
    ) -> None:
        super().__init__(FrontEnd(samp_rate, low_hz, high_hz, front_end, decimation))
