"""From a tag's tone to its thermistor's temperature."""

import numpy as np

from ...runtime.blocks import stage_block
from ...runtime.stage import Stage, Streams
from . import BETA_K, CAPACITANCE_PF, R0_OHM
from .tag import Tag


class Thermometer(Stage):
    inputs = outputs = ("float32",)

    def __init__(self, tag: Tag) -> None:
        super().__init__()
        self.tag = tag

    def process(self, *chunks: np.ndarray) -> Streams:
        return (self.tag.celsius(chunks[0]),)


class tone_to_temperature(stage_block):
    """Hz to degrees Celsius, by equations 1 and 2 of Milici et al. 2017. NaN stays NaN."""

    def __init__(
        self, capacitance_pf: float = CAPACITANCE_PF, r0_ohm: float = R0_OHM, beta_k: float = BETA_K
    ) -> None:
        self._thermometer = Thermometer(Tag(capacitance_pf, r0_ohm, beta_k))
        super().__init__(self._thermometer)

    def set_tag(self, capacitance_pf: float, r0_ohm: float, beta_k: float) -> None:
        self._thermometer.tag = Tag(capacitance_pf, r0_ohm, beta_k)
