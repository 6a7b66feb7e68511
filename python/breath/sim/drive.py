"""A drive, seen by a two-channel Wi-Fi card behind the seat.

The body is a damped mass on the seat's spring. Braking and turning push it, the road shakes it, and
the engine adds a tone. Channel 0 is a cable, and channel 1 is
leak + echo exp(j 4 pi back / wavelength).
"""

import numpy as np
from scipy import signal
from scipy.constants import speed_of_light

from ..errors import InputError
from ..layouts import PacketLayout
from ..runtime.stage import Streams
from .radio import BODY_HZ, Body, Radio, sample_times

BODY_ON_SEAT_HZ, DAMPING = 1.5, 0.7
ROAD_BAND_HZ = (2.0, 6.0)
ENGINE_MM, ENGINE_HZ = 0.1, (18.0, 35.0)
CRUISE_S, MANOEUVRE_S = (6.0, 20.0), (1.5, 8.0)
SETTLES = 0.3
"""Up to this share of a shift stays when the push is over."""

BANDWIDTH_HZ, ECHO_DELAY_S = 16.25e6, 8e-9
SNR_DB = (12.0, 32.0)
"""Of the worst and the best subcarrier."""
HIT_SHARE = 0.02


class Car:
    """How the back moves apart from breathing. `road_mm` is RMS, and `shift_mm` the mean size."""

    def __init__(self, road_mm: float, shift_mm: float, rng: np.random.Generator) -> None:
        self.road_mm, self.shift_mm, self._rng = road_mm, shift_mm, rng
        spring = 2 * np.pi * BODY_ON_SEAT_HZ
        self._seat = signal.bilinear([spring**2], [1, 2 * DAMPING * spring, spring**2], BODY_HZ)
        top, bottom = signal.butter(2, ROAD_BAND_HZ, "band", fs=BODY_HZ)
        self._road = top / np.sqrt(np.mean(abs(signal.freqz(top, bottom)[1]) ** 2)), bottom
        self._seat_state, self._road_state = np.zeros(2), np.zeros(4)
        self._engine_hz = rng.uniform(*ENGINE_HZ)
        self._push_mm = self._last_m = 0.0
        self._cruising, self._until_s = True, rng.uniform(*CRUISE_S)

    def move(self, time_s: np.ndarray) -> np.ndarray:
        """Metres toward the radio at each time of a step, whose first ended the step before."""
        rng, count = self._rng, len(time_s) - 1
        if time_s[0] >= self._until_s:
            self._cruising = not self._cruising
            self._until_s = time_s[0] + rng.uniform(*(CRUISE_S if self._cruising else MANOEUVRE_S))
            pushed_mm = self.shift_mm * rng.uniform(0.5, 1.5) * rng.choice([-1, 1])
            self._push_mm = self._push_mm * rng.uniform(0, SETTLES) if self._cruising else pushed_mm
        push = np.full(count, self._push_mm)
        shift, self._seat_state = signal.lfilter(*self._seat, push, zi=self._seat_state)
        bumps = self.road_mm * rng.standard_normal(count)
        shake, self._road_state = signal.lfilter(*self._road, bumps, zi=self._road_state)
        engine = ENGINE_MM * np.sin(2 * np.pi * self._engine_hz * time_s[1:])
        back_m = np.append(self._last_m, (shift + shake + engine) / 1000)
        self._last_m = back_m[-1]
        return back_m


class SeatCard(Radio):
    """`leak` is against the echo. With `quarter_turns` the phases jump as an Intel 5300's do."""

    def __init__(
        self,
        subcarriers: int = 53,
        packet_rate_hz: float = 50.0,
        carrier_hz: float = 5.2e9,
        road_mm: float = 0.3,
        shift_mm: float = 8.0,
        leak: float = 0.3,
        quarter_turns: bool = False,
        seed: int = 0,
    ) -> None:
        if subcarriers < 1 or not (packet_rate_hz > 0 and carrier_hz > 0):
            raise InputError("the subcarriers, the packet rate and the carrier must be positive")
        super().__init__(PacketLayout(subcarriers, 2), seed)
        self.car = Car(road_mm, shift_mm, self.rng)
        self._packet_rate_hz, self._quarter_turns = packet_rate_hz, quarter_turns
        self._radians_per_m = 4 * np.pi * carrier_hz / speed_of_light
        self._band = np.linspace(-0.5, 0.5, subcarriers)
        turns = np.exp(2j * np.pi * self.rng.random(2))
        self._leak = leak * turns[0]
        self._echo = turns[1] * np.exp(-2j * np.pi * BANDWIDTH_HZ * ECHO_DELAY_S * self._band)
        self._noise = 10 ** (-self.rng.uniform(*SNR_DB, (subcarriers, 1)) / 20) * [0.1, 1]

    def record(self, time_s: np.ndarray, body: Body) -> Streams:
        rng, times = self.rng, sample_times(time_s, self._packet_rate_hz)
        back_m = np.interp(times, time_s, body.chest_m + self.car.move(time_s))
        echo = np.interp(times, time_s, body.echo) * np.exp(1j * self._radians_per_m * back_m)
        air = self._leak + np.outer(echo, self._echo)
        hit = rng.random(len(times)) < HIT_SHARE
        air[hit] += 3 * self.noise(hit.sum(), 1)
        if self._quarter_turns:
            air *= 1j ** rng.integers(4, size=(len(times), 1))
        h = np.stack([np.ones_like(air), air], axis=2) + self._noise * self.noise(*air.shape, 2)
        # Both channels share each packet's own gain, phase and timing.
        gain, phase, slope = rng.normal(0, [[0.08], [100.0], [2.0]], (3, len(times)))[..., None]
        h *= np.exp(gain + 1j * (phase + slope * self._band))[..., None]
        h[np.interp(times, time_s, body.link) < 1] = np.nan
        return h.reshape(len(times), 2 * len(self._band)).astype(np.complex64), times
