"""Signals as they happen: radios, sound cards, other hosts and Wi-Fi cards."""

EXPORTS = {"blocks": ("intel5300_source", "esp32_source", "nexmon_source")}
