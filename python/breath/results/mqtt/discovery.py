"""The messages by which Home Assistant finds a sensor."""

import json
from typing import Any

from ... import __version__
from .courier import Message

EXPIRE_S = 15
"""A reading that is not renewed for this long becomes unavailable."""

_RATE = {"state_class": "measurement", "suggested_display_precision": 0}
_READINGS: dict[str, dict[str, Any]] = {
    "rate_bpm": {"name": "Breathing rate", "icon": "mdi:lungs", "unit_of_measurement": "/min"}
    | _RATE,
    "heart_bpm": {"name": "Heart rate", "icon": "mdi:heart-pulse", "unit_of_measurement": "bpm"}
    | _RATE,
    "state": {"name": "State"},
    "pattern": {"name": "Pattern"},
    "posture": {"name": "Posture", "icon": "mdi:bed"},
}
_PROBLEMS = {"apnea": "'apnea' in value_json.active", "alarm": "value_json.active"}
"""Each binary sensor, and when it is on."""


def discovery_messages(prefix: str, topic: str, name: str, simulated: bool) -> list[Message]:
    node = topic.replace("/", "_")
    device = {
        "identifiers": [node],
        "name": f"{name} (simulated)" if simulated else name,
        "model": "gr-breath",
        "sw_version": __version__,
    }

    def entity(component: str, key: str, **config: Any) -> Message:
        config |= {
            "unique_id": f"{node}_{key}",
            "availability_topic": f"{topic}/status",
            "device": device,
        }
        return Message(f"{prefix}/{component}/{node}/{key}/config", json.dumps(config), retain=True)

    readings = [
        entity(
            "sensor",
            key,
            state_topic=f"{topic}/vitals",
            value_template=f"{{{{ value_json.{key} }}}}",
            expire_after=EXPIRE_S,
            **config,
        )
        for key, config in _READINGS.items()
    ]
    return readings + [
        entity(
            "binary_sensor",
            key,
            name=key.capitalize(),
            device_class="problem",
            state_topic=f"{topic}/active",
            value_template=f"{{{{ 'ON' if {condition} else 'OFF' }}}}",
            qos=1,
        )
        for key, condition in _PROBLEMS.items()
    ]
