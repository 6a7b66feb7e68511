"""From the demodulators to the sensor's outputs, with heart rate and posture as records."""

import math
from collections.abc import Sequence

import numpy as np

from ...records import WAVEFORM_HZ, Notice, Reading, Record, Status
from ...runtime.stage import SENSOR_PORTS, HoldBack, Stage, Streams
from .bands import DEMODULATOR_PORTS, Band, BandChooser
from .heart import MIN_SNR_DB, HeartTracker
from .posture import BANDS_HZ, RULES
from .settings import SAMPLES_PER_POINT
from .turns import TurnTracker

TONE_WAIT_S = 5
NO_TONE = Notice("No tone was heard at first. Check the transmitter, and --tone-offset.")


class Readout(Stage):
    """Takes the fields of a `Band` for each carrier."""

    outputs = (*SENSOR_PORTS, "float32")

    def __init__(self, carriers_hz: Sequence[float], method: str, expects_tone: bool) -> None:
        super().__init__()
        self.inputs = (*DEMODULATOR_PORTS, ("complex64", SAMPLES_PER_POINT)) * len(carriers_hz)
        self.turns = TurnTracker(RULES[method])
        self._reference_wanted = False
        self._carriers_hz = carriers_hz
        self._chooser = BandChooser()
        self._heart = HeartTracker()
        self._awaits_tone = expects_tone
        self._taken = 0
        self._last_motion = -WAVEFORM_HZ
        self._last = HoldBack(self.outputs)

    def take_reference(self) -> None:
        """Any thread may ask. It takes effect with the next chunk."""
        self._reference_wanted = True

    def process(self, *chunks: np.ndarray) -> Streams:
        width = len(Band._fields)
        bands = [Band(*chunks[first : first + width]) for first in range(0, len(chunks), width)]
        chest = self._chooser.process(bands)
        if self._reference_wanted:
            self._reference_wanted = False
            self.turns.forget_reference()
        self._report_seconds(chest, bands)
        self._taken += len(chest.waveform)
        return self._last.exchange((chest.waveform, chest.status, chest.displacement_mm))

    def flush(self) -> Streams:
        for record in self.turns.end_lying(self._taken / WAVEFORM_HZ):
            self.emit(self._taken - 1, record)
        return self._last.held

    def _report_seconds(self, chest: Band, bands: list[Band]) -> None:
        index = self._taken + np.arange(len(chest.status))
        moving = np.where(chest.status == Status.MOTION, index, self._last_motion)
        last_motion = np.maximum.accumulate(moving)
        self._last_motion = int(last_motion[-1])
        ticks = slice(-self._taken % WAVEFORM_HZ, None, WAVEFORM_HZ)
        for offset, moved, status, lifeless, heart_bpm, measures in zip(
            index[ticks].tolist(),
            (index - last_motion < WAVEFORM_HZ)[ticks].tolist(),
            chest.status[ticks].tolist(),
            (chest.snr_db[ticks] < MIN_SNR_DB).tolist(),
            self._heart.process(chest)[ticks].tolist(),
            self._measures(bands, ticks),
            strict=True,
        ):
            time_s = offset / WAVEFORM_HZ
            records = (
                self.turns.moved(time_s) if moved else self.turns.lay(time_s, measures, lifeless)
            )
            for record in (*records, *self._reading(time_s, status, heart_bpm)):
                self.emit(offset, record)

    def _measures(self, bands: list[Band], ticks: slice) -> np.ndarray:
        """Radius and depth as [second, measure], in the order that the posture rules take."""
        table = np.full((len(bands[0].radius[ticks]), len(BANDS_HZ), 2), np.nan)
        for carrier_hz, band in zip(self._carriers_hz, bands, strict=True):
            for slot, (low_hz, high_hz) in enumerate(BANDS_HZ):
                if low_hz <= carrier_hz <= high_hz:
                    table[:, slot] = np.c_[band.radius[ticks], band.depth_mm[ticks]]
        table[np.isnan(table).any(axis=2)] = np.nan
        return table.reshape(-1, 2 * len(BANDS_HZ))

    def _reading(self, time_s: float, status: int, heart_bpm: float) -> list[Record]:
        self._awaits_tone &= status == Status.NO_SIGNAL
        if self._awaits_tone and time_s == TONE_WAIT_S:
            return [NO_TONE]
        heart = None if math.isnan(heart_bpm) else round(heart_bpm, 1)
        posture, confidence = self.turns.verdict or (None, None)
        if status != Status.OK or not (heart or posture):
            return []
        return [Reading(heart_bpm=heart, posture=posture, posture_confidence=confidence)]
