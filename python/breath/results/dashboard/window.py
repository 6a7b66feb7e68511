"""The dashboard in a window of its own, for `gr_breath monitor --gui`."""

from collections.abc import Callable

from .block import picture_sink
from .board import Board
from .qt import make_view

SIZE = (1100, 520)


class Window:
    """Connect `listener` to the monitor and `picture_sink` to the sensor, then `run`."""

    def __init__(self, title: str, simulated: bool) -> None:
        self.listener = Board()
        self.picture_sink = picture_sink(self.listener)
        self.view = make_view(self.listener, title, simulated)
        self.view.setWindowTitle("gr-breath")
        self.view.resize(*SIZE)

    def run(self, on_close: Callable[[], None]) -> None:
        """Show the window until it is closed or the chain ends, and then call `on_close`."""
        import pyqtgraph

        def close_if_ended() -> None:
            if self.listener.ended:
                self.view.close()

        # The timer also lets Python handle signals while Qt's loop runs.
        self.view.timer.timeout.connect(close_if_ended)
        self.view.show()
        try:
            pyqtgraph.exec()
        finally:
            on_close()
