"""The waveform, with its breaths and events."""

import numpy as np
import pyqtgraph as pg

from .board import Snapshot
from .style import EVENT_COLOURS, FAINT, MARK, TRACE, Plot

SHADE_ALPHA = 45


class Trace(Plot):
    def __init__(self, span_s: float) -> None:
        super().__init__("Breathing", "seconds of signal")
        self._span_s = span_s
        self._curve = self.plot(pen=pg.mkPen(TRACE, width=1.0), connect="finite", antialias=True)
        self.marks = self.plot(pen=None, symbol="o", symbolSize=8, symbolPen=None, symbolBrush=MARK)
        self.shades: list[pg.LinearRegionItem] = []

    def draw(self, shown: Snapshot) -> None:
        if not len(shown.time_s):
            return
        now_s = shown.time_s[-1]
        end_s = max(now_s, self._span_s)
        self.setXRange(end_s - self._span_s, end_s, padding=0)
        if np.isfinite(shown.waveform).any():
            self._curve.setData(shown.time_s, shown.waveform)
        else:
            self._curve.clear()
        peaks_s = np.array([breath.time_s for breath in shown.breaths])
        heights = np.interp(peaks_s, shown.time_s, shown.waveform)
        self.marks.setData(peaks_s[np.isfinite(heights)], heights[np.isfinite(heights)])

        spans = [(e.kind, e.onset_s, e.onset_s + e.duration_s) for e in shown.events]
        spans += [(alarm.kind, alarm.onset_s, now_s) for alarm in shown.alarms]
        while len(self.shades) > len(spans):
            self.removeItem(self.shades.pop())
        while len(self.shades) < len(spans):
            self.shades.append(pg.LinearRegionItem(movable=False, pen=pg.mkPen(None)))
            self.shades[-1].setZValue(-1)
            self.addItem(self.shades[-1], ignoreBounds=True)
        for shade, (kind, start_s, stop_s) in zip(self.shades, spans, strict=True):
            colour = pg.mkColor(EVENT_COLOURS.get(kind, FAINT))
            colour.setAlpha(SHADE_ALPHA)
            shade.setBrush(colour)
            shade.setRegion((start_s, stop_s))
