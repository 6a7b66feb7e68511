"""Where results go: the result folder, the report, EDF+, MQTT and the Qt view."""

EXPORTS = {
    "result_sink": ("result_sink",),
}
