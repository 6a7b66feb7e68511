"""A simulated chest belt."""

import numpy as np

from ..layouts import SampleLayout
from ..runtime.stage import Streams
from .radio import BODY_HZ, Body, Radio

NOISE_MM = 0.03


class Belt(Radio):
    """Chest displacement in millimetres. With the link cut it reads a flat zero."""

    def __init__(self, seed: int = 0) -> None:
        super().__init__(SampleLayout(BODY_HZ), seed)

    def record(self, time_s: np.ndarray, body: Body) -> Streams:
        noise = self.rng.normal(0, NOISE_MM, len(time_s))
        return (((1000 * body.chest_m * body.echo + noise) * body.link)[:-1].astype(np.float32),)
