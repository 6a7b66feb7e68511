from ..base import Sensor

SENSOR = Sensor
EXPORTS: dict[str, tuple[str, ...]] = {}
