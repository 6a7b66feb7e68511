"""Contactless breathing measurement for GNU Radio.

The names in `__all__` are the public interface. Each is imported on first use, so that a program
pays only for the sensors, toolkits and radios that it touches.
"""

from importlib import import_module
from typing import Any

__version__ = "1.0.0"

_PACKAGES = ("runtime", "vitals", "sensors", "sources", "results", "sim")
_MODULES = {
    "errors": ("InputError", "RunError"),
    "layouts": ("PacketLayout", "SampleLayout"),
    "records": (
        *("Alarm", "Breath", "Event", "Notice", "Reading", "Vitals"),
        *("EventKind", "Pace", "Pattern", "Posture", "State", "Status", "WAVEFORM_HZ"),
    ),
}


def _exports() -> dict[str, str]:
    """Every public name, with the module that defines it."""
    modules: dict[str, tuple[str, ...]] = dict(_MODULES)
    for package in _PACKAGES:
        exports = import_module(f".{package}", __name__).EXPORTS
        modules |= {f"{package}.{module}": names for module, names in exports.items()}
    return {name: module for module, names in modules.items() for name in names}


def __getattr__(name: str) -> Any:
    exports = {} if name.startswith("_") and name != "__all__" else _exports()
    if name == "__all__":
        return sorted(exports)
    if name not in exports:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{exports[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted(_exports())
