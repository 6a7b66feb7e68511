"""Loading the C++ extension modules."""

import atexit
import os
import shutil
import tempfile
from importlib import import_module
from typing import Any


def load(name: str) -> Any:
    """The module built from `bindings/NAME.cc`."""
    import_module("gnuradio.gr")  # registers the base classes of the blocks
    _ensure_writable_home()
    return import_module(f"gnuradio.breath._{name}")


def _ensure_writable_home() -> None:
    """gr-fft throws unless it can lock a file in HOME, which services and builds often lack."""
    if not os.access(os.environ.get("HOME", ""), os.W_OK):
        os.environ["HOME"] = home = tempfile.mkdtemp(prefix="gr-breath-")
        atexit.register(shutil.rmtree, home, ignore_errors=True)
