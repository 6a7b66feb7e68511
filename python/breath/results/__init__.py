"""Where results go: the result folder, the report, EDF+, MQTT and the Qt view."""

EXPORTS = {
    "mqtt.mqtt_sink": ("mqtt_sink",),
    "reading": ("Result",),
    "report": ("write_report",),
    "result_sink": ("result_sink",),
}
