"""Where results go: the result folder, the report, EDF+, MQTT and the Qt view."""

EXPORTS = {
    "dashboard.block": ("dashboard",),
    "mqtt.mqtt_sink": ("mqtt_sink",),
    "reading": ("Result",),
    "report": ("write_report",),
    "result_sink": ("result_sink",),
}
