"""Delivery to a broker that may be away. Nothing here makes its caller wait for the network."""

import logging
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from ...errors import require
from .broker import Broker

KEEPALIVE_S = 10
"""The broker sends the last will after one and a half times this much silence."""
RETRY_S = (1, 5)
"""The shortest and the longest wait between tries to connect."""
MAX_WAITING = 20_000
"""Messages kept while the broker is away: days of alarms. Beyond it the oldest give way."""
MAX_BACKLOG = 100
"""A QoS 0 message is dropped if it would wait behind this many: it would be stale."""
CLOSE_S = 5.0
"""How long the end of a run waits for the broker."""

log = logging.getLogger(__name__)


class Message(NamedTuple):
    topic: str
    payload: str
    qos: int = 1
    retain: bool = False


class Courier:
    """Sends messages in order, and `greeting()` on every connection. `will` is the last one.

    Paho gets one QoS 1 message at a time: after a reconnection it would let new messages overtake
    those that it holds, and an alarm's end could arrive before its start.
    """

    def __init__(
        self,
        broker: Broker,
        client_id: str,
        will: Message,
        greeting: Callable[[], Iterable[Message]],
    ) -> None:
        self._broker, self._will, self._greeting = broker, will, greeting
        self.lock = threading.Condition()
        """Held while `greeting` runs. Hold it to change what that says, and send the change."""
        self._waiting: deque[Message] = deque(maxlen=MAX_WAITING)
        self._acknowledged: set[int] = set()
        self._connected = self._closing = self._abandoned = False
        self._trouble = ""

        paho = require("paho.mqtt.client", debian="python3-paho-mqtt", pip="paho-mqtt")
        version = [paho.CallbackAPIVersion.VERSION2] if hasattr(paho, "CallbackAPIVersion") else []
        self._explain = str if version else paho.connack_string
        self._client = client = paho.Client(*version, client_id=client_id)
        client.on_connect, client.on_connect_fail = self._on_connect, self._on_connect_fail
        client.on_disconnect, client.on_publish = self._on_disconnect, self._on_publish
        client.loop_forever = partial(self._keep_looping, client.loop_forever)
        client.will_set(*will)
        client.reconnect_delay_set(*RETRY_S)
        if broker.user:
            client.username_pw_set(broker.user, broker.password)
        if broker.tls:
            client.tls_set_context(broker.tls)
        self._thread = threading.Thread(target=self._deliver, name="mqtt", daemon=True)

    def start(self) -> None:
        self._connect()
        self._client.loop_start()
        self._thread.start()

    def send(self, *messages: Message) -> None:
        with self.lock:
            fresh = self._connected and len(self._waiting) < MAX_BACKLOG
            self._waiting += [message for message in messages if message.qos or fresh]
            self.lock.notify_all()

    def close(self) -> None:
        with self.lock:
            self._closing = True
            self.lock.notify_all()
        self._thread.join(CLOSE_S)
        if self._thread.is_alive():
            log.warning("MQTT: the last messages were not delivered to %s", self._broker)
        with self.lock:
            self._abandoned = True
            self.lock.notify_all()

    def _connect(self) -> None:
        self._client.connect_async(self._broker.host, self._broker.port, KEEPALIVE_S)

    def _keep_looping(self, loop: Callable[..., int], **settings: Any) -> None:
        """Paho 1.6 lets some socket errors, TLS's among them, end its thread for good."""
        while not self._abandoned:
            with suppress(OSError):
                loop(**settings)
                return
            self._on_disconnect()
            time.sleep(RETRY_S[0])
            self._connect()

    def _deliver(self) -> None:
        while message := self._next():
            self._publish(message)
        self._publish(self._will)
        self._client.disconnect()
        self._client.loop_stop()

    def _next(self) -> Message | None:
        with self.lock:
            self.lock.wait_for(lambda: self._waiting or self._closing)
            return self._waiting.popleft() if self._waiting and not self._abandoned else None

    def _publish(self, message: Message) -> None:
        with self.lock:
            self._acknowledged.clear()
        number = self._client.publish(*message).mid
        if message.qos:
            with self.lock:
                self.lock.wait_for(lambda: number in self._acknowledged or self._abandoned)

    def _on_publish(self, client: Any, userdata: Any, number: int, *rest: Any) -> None:
        with self.lock:
            self._acknowledged.add(number)
            self.lock.notify_all()

    def _on_connect(self, client: Any, userdata: Any, flags: Any, code: Any, *rest: Any) -> None:
        if code != 0:
            self._complain(f"{self._broker} refuses the login: {self._explain(code)}")
            return
        if self._trouble:
            log.warning("MQTT: connected to %s", self._broker)
        with self.lock:
            self._connected, self._trouble = True, ""
            if not self._closing:
                self.send(*self._greeting())

    def _on_connect_fail(self, *arguments: Any) -> None:
        self._complain(f"cannot reach {self._broker}: {sys.exception()}")

    def _on_disconnect(self, *arguments: Any) -> None:
        self._connected = False
        if not (self._trouble or self._closing):
            self._complain(f"{self._broker} closed the connection")

    def _complain(self, trouble: str) -> None:
        if trouble != self._trouble:
            self._trouble = trouble
            log.warning("MQTT: %s. Alarms are kept until it answers.", trouble.rstrip("."))
