"""Readings and alarms over MQTT, for a ward or a home with many sensors."""
