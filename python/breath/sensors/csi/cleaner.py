"""From packets to steady streams: the first stage of either method."""

import numpy as np

from ...dsp.packet_grid import PacketGrid
from ...layouts import PacketLayout
from ...records import WAVEFORM_HZ
from ...runtime.batches import PacketStage
from ...runtime.picture import Picture
from ...runtime.stage import Streams
from .features import Features, feature_count


class _Gridded(PacketStage):
    """Some real values of each packet, on a grid, and the waterfall's picture."""

    def __init__(self, layout: PacketLayout, width: int, rate_hz: float) -> None:
        super().__init__(layout)
        self.outputs = [("float32", width)]
        self._links = layout.rx * layout.tx
        self._grid = PacketGrid(width, rate_hz=rate_hz)

    def values(self, csi: np.ndarray) -> np.ndarray:
        return abs(csi[:, :: self._links])

    def batch(self, csi: np.ndarray, time_s: np.ndarray) -> Streams:
        amplitude = abs(csi[-1, :: self._links])
        if np.isfinite(amplitude).all():
            self.picture = Picture("waterfall", 20 * np.log10(amplitude + 1e-20))
        return (self._grid.process(self.values(csi), time_s).astype(np.float32),)

    def finish(self) -> Streams:
        return (self._grid.flush().astype(np.float32),)


class Amplitude(_Gridded):
    def __init__(self, layout: PacketLayout, rate_hz: float) -> None:
        super().__init__(layout, layout.subcarriers, rate_hz)


class Cleaner(_Gridded):
    def __init__(self, layout: PacketLayout) -> None:
        super().__init__(layout, feature_count(layout), WAVEFORM_HZ)
        self._features = Features(layout)

    def values(self, csi: np.ndarray) -> np.ndarray:
        return self._features.extract(csi)
