"""The choice of one subcarrier, by sensitivity and periodicity (Yang et al. 2022, section II.B)."""

import numpy as np

from ...dsp.packet_grid import PacketGrid
from ...layouts import PacketLayout
from ...records import WAVEFORM_HZ
from ...runtime.batches import PacketStage
from ...runtime.stage import Streams

WINDOW, WARM_UP, CHOOSE_EVERY = (seconds * WAVEFORM_HZ for seconds in (20, 15, 5))
SENSITIVE_SHARE = 0.25
"""The paper keeps "several" of the subcarriers with the largest deviation."""
BAND_HZ = (0.1, 0.8)


def periodicity(x: np.ndarray, rate_hz: float) -> np.ndarray:
    """A / RMSE of each column's best sine (equations 5 to 7). At a known rate it is linear."""
    angle = 2 * np.pi * rate_hz / WAVEFORM_HZ * np.arange(len(x))
    design = np.column_stack([np.sin(angle), np.cos(angle), np.ones(len(x))])
    fit = np.linalg.lstsq(design, x, rcond=None)[0]
    error = np.sqrt(np.mean((x - design @ fit) ** 2, axis=0))
    return np.hypot(fit[0], fit[1]) / (error + 1e-12)


def select(x: np.ndarray) -> int:
    """The most periodic of the columns with the largest mean absolute deviation."""
    x = x - x.mean(axis=0)
    deviation = abs(x).mean(axis=0)
    sensitive = np.flatnonzero(deviation >= np.quantile(deviation, 1 - SENSITIVE_SHARE))
    hz = np.fft.rfftfreq(4 * WINDOW, 1 / WAVEFORM_HZ)
    spectrum = abs(np.fft.rfft(x[:, sensitive], 4 * WINDOW, axis=0)).sum(axis=1)
    rate_hz = hz[np.argmax(spectrum * ((hz >= BAND_HZ[0]) & (hz <= BAND_HZ[1])))]
    return int(sensitive[periodicity(x[:, sensitive], rate_hz).argmax()])


class Selection(PacketStage):
    """Packets of phases to the chosen one at 25 Hz, with no step where the choice changes."""

    outputs = ("float32",)

    def __init__(self, subcarriers: int) -> None:
        super().__init__(PacketLayout(subcarriers))
        self.inputs = [("float64", subcarriers), "float64"]
        self._grid = PacketGrid(subcarriers)
        self._window = np.empty((0, subcarriers))
        self._chosen: int | None = None
        self._offset = 0.0
        self._unsent = 0
        self._until_choice = WARM_UP

    def batch(self, csi: np.ndarray, time_s: np.ndarray) -> Streams:
        return self._follow(self._grid.process(csi.real, time_s), last=False)

    def finish(self) -> Streams:
        return self._follow(self._grid.flush(), last=True)

    def _follow(self, cells: np.ndarray, last: bool) -> Streams:
        warming_up = self._unsent == len(self._window)
        self._window = np.concatenate([self._window, cells])[-WINDOW:]
        self._unsent += len(cells)
        self._until_choice -= len(cells)
        if warming_up and self._until_choice > 0 and not last:
            return ()
        if self._until_choice <= 0 or self._chosen is None:
            self._choose()
        rows, self._unsent = self._window[len(self._window) - self._unsent :], 0
        return ((rows[:, self._chosen or 0] + self._offset).astype(np.float32),)

    def _choose(self) -> None:
        self._until_choice = CHOOSE_EVERY
        rows = self._window[np.isfinite(self._window).any(axis=1)]
        whole = np.flatnonzero(np.isfinite(rows).all(axis=0))
        if not len(rows) or not len(whole):
            return
        chosen = int(whole[select(rows[:, whole])])
        before = 0.0 if self._chosen is None else rows[-WAVEFORM_HZ:, self._chosen] + self._offset
        self._offset = float(np.nanmean(before - rows[-WAVEFORM_HZ:, chosen]))
        self._chosen = chosen
