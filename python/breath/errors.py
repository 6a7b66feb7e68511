"""The failures that a user can act on."""

from importlib import import_module
from types import ModuleType


class InputError(ValueError):
    """Bad usage or unreadable input. The message names the cause."""


class RunError(RuntimeError):
    """A failure on the way. What was measured before it is kept."""


def require(module: str, *, debian: str, pip: str) -> ModuleType:
    """Import an optional package, or say how to get it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            f"this needs {pip} ({error}): run `apt install {debian}` or `pip install {pip}`"
        ) from error
