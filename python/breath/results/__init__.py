"""Where results go: the result folder, the report, EDF+, MQTT and the Qt view."""

EXPORTS = {
    "reading": ("Result",),
    "report": ("write_report",),
    "result_sink": ("result_sink",),
}
