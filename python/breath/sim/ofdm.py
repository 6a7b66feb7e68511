"""A room with a person in it, sounded by an SDR."""

import numpy as np
from scipy.constants import c

from ..errors import InputError
from ..layouts import SampleLayout
from ..runtime.stage import Streams
from .radio import Body, Radio, sample_times
from .sounding_link import Impairments, SoundingLink, at_samples

SAMP_RATE = 100e3
ROOM_RATE_HZ = 20e6
WALL_GAIN, WALL_DELAYS_S = 0.25, (20e-9, 200e-9)
CHEST_GAIN, CHEST_DELAYS_S = 0.1, (15e-9, 60e-9)
LEVEL = 0.15
"""Of the direct path, against the converter's full scale."""


class OfdmRoom(Radio):
    """A direct path, four by way of walls, and one by way of the chest.

    Delays take as many samples as they would at `room_rate_hz`, so a slow and cheap simulation
    can show a wide band's fading. With `room_rate_hz = samp_rate` they are true to that rate.
    """

    def __init__(
        self,
        link: SoundingLink | None = None,
        faults: Impairments | None = None,
        samp_rate: float = SAMP_RATE,
        carrier_hz: float = 2.45e9,
        room_rate_hz: float = ROOM_RATE_HZ,
        seed: int = 0,
    ) -> None:
        if not min(samp_rate, carrier_hz, room_rate_hz) >= 1e3:
            raise InputError("the simulator's rates and its carrier must be 1 kHz or more")
        super().__init__(SampleLayout(samp_rate, 1, True, (carrier_hz,)), seed)
        self.faults = faults or Impairments()
        self._link = link or SoundingLink()
        self._samp_rate, self._wavelength_m = samp_rate, c / carrier_hz
        turns = np.exp(2j * np.pi * self.rng.random(6))
        walls = self.rng.uniform(*WALL_DELAYS_S, 4) * room_rate_hz
        chest = self.rng.uniform(*CHEST_DELAYS_S, 1) * room_rate_hz
        self._room = self._link.through([0, *walls], turns[:5] * [1, *[WALL_GAIN] * 4])
        self._chest = self._link.through(chest, turns[5:] * CHEST_GAIN)

    def record(self, time_s: np.ndarray, body: Body) -> Streams:
        count = len(sample_times(time_s, self._samp_rate))
        echo = body.link * body.echo * np.exp(4j * np.pi * body.chest_m / self._wavelength_m)
        link = 1.0 if body.link.all() else at_samples(body.link, count)
        paths = [(self._room, link), (self._chest, at_samples(echo, count))]
        return (LEVEL * self._link.receive(count, [paths], self.faults, self.rng)[0],)
