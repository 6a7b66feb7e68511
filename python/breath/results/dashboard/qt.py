"""Starting Qt, with an error in the place of its abort where it cannot start."""

import os
import sys
from typing import TYPE_CHECKING

from ...errors import InputError, require
from .board import Board

if TYPE_CHECKING:
    from .view import View

SCREEN_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def make_view(board: Board, title: str, simulated: bool) -> "View":
    """Call it on the main thread. It makes the application, unless there is one."""
    if sys.platform == "linux" and not any(map(os.environ.get, SCREEN_VARIABLES)):
        raise InputError("the dashboard needs a screen, and DISPLAY is not set")
    require("pyqtgraph", debian="python3-pyqtgraph", pip="pyqtgraph").mkQApp()
    from .view import View

    return View(board, title, simulated)
