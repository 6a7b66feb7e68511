"""Signals as they happen: radios, sound cards, other hosts and Wi-Fi cards."""

EXPORTS: dict[str, tuple[str, ...]] = {}
