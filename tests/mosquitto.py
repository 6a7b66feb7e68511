"""A real broker on loopback, and a subscriber to it."""

import getpass
import json
import queue
import shutil
import signal
import socket
import ssl
import subprocess
import threading

import paho.mqtt.client as paho

TIMEOUT_S = 120


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Mosquitto:
    """Keeps its sessions over a restart. With a password it also wants TLS, and the user `ward`."""

    def __init__(self, folder, password=None):
        self.port, self.password, self.ca = free_port(), password, folder / "ca.pem"
        self.url = f"mqtt{'s://ward@' if password else '://'}127.0.0.1:{self.port}"
        self._config, self._subscribers = folder / "mosquitto.conf", []
        lines = [
            f"user {getpass.getuser()}",
            "persistence true",
            f"persistence_location {folder}/",
            f"listener {self.port} 127.0.0.1",
        ]
        if password:
            key, users = folder / "key.pem", folder / "users"
            request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
            names = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1"
            for command in (
                [*request.split(), *names.split(), "-keyout", key, "-out", self.ca],
                ["mosquitto_passwd", "-b", "-c", users, "ward", password],
            ):
                subprocess.run(command, check=True, capture_output=True)
            lines += [f"certfile {self.ca}", f"keyfile {key}", f"password_file {users}"]
        else:
            lines.append("allow_anonymous true")
        self._config.write_text("\n".join(lines) + "\n")

    def start(self):
        command = [shutil.which("mosquitto") or "/usr/sbin/mosquitto", "-c", self._config]
        self.process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        assert any(line.endswith(" running\n") for line in self.process.stderr)

    def stop(self):
        self.process.terminate()
        self.process.communicate(timeout=TIMEOUT_S)

    def subscribe(self, topic="#"):
        self._subscribers.append(Subscriber(self, topic))
        return self._subscribers[-1]

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *exception):
        self.process.send_signal(signal.SIGCONT)
        for subscriber in self._subscribers:
            subscriber.client.disconnect()
            subscriber.client.loop_stop()
        self.process.kill()
        self.process.wait()


class Subscriber:
    """A lasting session. `seen` holds every message that `next` has passed."""

    def __init__(self, broker, topic):
        version = [paho.CallbackAPIVersion.VERSION2] if hasattr(paho, "CallbackAPIVersion") else []
        self.client = client = paho.Client(*version, client_id=f"s{id(self)}", clean_session=False)
        self.seen, self._messages, subscribed = [], queue.SimpleQueue(), threading.Event()
        client.on_message = lambda client, userdata, message: self._messages.put(message)
        client.on_subscribe = lambda *arguments: subscribed.set()
        client.reconnect_delay_set(1, 1)
        if broker.password:
            client.username_pw_set("ward", broker.password)
            client.tls_set_context(ssl.create_default_context(cafile=broker.ca))
        client.connect("127.0.0.1", broker.port)
        client.subscribe(topic, qos=1)
        client.loop_start()
        assert subscribed.wait(TIMEOUT_S)

    def next(self, level):
        """The next message whose topic ends in this level."""
        while True:
            self.seen.append(self._messages.get(timeout=TIMEOUT_S))
            if self.seen[-1].topic.endswith(f"/{level}"):
                return self.seen[-1]

    def json(self, level):
        return json.loads(self.next(level).payload)
