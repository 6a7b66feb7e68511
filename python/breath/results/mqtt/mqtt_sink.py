"""MQTT as a block."""

from ...runtime.blocks import listener_sink
from .broker import Broker
from .publisher import MqttPublisher


class mqtt_sink(listener_sink):
    """Publishes the records on the monitor's output to mqtt[s]://[USER@]HOST[:PORT][/PREFIX]."""

    def __init__(
        self,
        broker: str,
        name: str,
        password_file: str = "",
        ca_file: str = "",
        discovery: str = "homeassistant",
        simulated: bool = False,
    ) -> None:
        self._settings = (Broker.parse(broker, password_file, ca_file), name, simulated, discovery)
        MqttPublisher(*self._settings)  # refuses bad settings now, and not in the scheduler
        super().__init__([])

    def start(self) -> bool:
        """A flowgraph may be stopped and started again, and each start is a new connection."""
        publisher = MqttPublisher(*self._settings)
        publisher.start()
        self.listeners = [publisher]
        return True
