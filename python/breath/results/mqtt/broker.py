"""Where a broker is, and how to log in."""

import os
import re
import ssl
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote, urlsplit

from ...errors import InputError

PASSWORD_VARIABLE = "GR_BREATH_MQTT_PASSWORD"
PORTS = {"mqtt": 1883, "mqtts": 8883}
DEFAULT_PREFIX = "gr-breath"
_LEVEL = r"[A-Za-z0-9_-]{1,64}"


def check_topic(text: str, what: str, levels: bool = False) -> str:
    """Let through only what is no wildcard, and what Home Assistant takes in an id."""
    if not re.fullmatch(rf"{_LEVEL}(/{_LEVEL})*" if levels else _LEVEL, text):
        raise InputError(f"{what} must be 1 to 64 of A-Z, a-z, 0-9, _ and -, not {text!r}")
    return text


@dataclass(frozen=True)
class Broker:
    host: str
    port: int
    prefix: str
    user: str | None
    password: str | None = field(repr=False)
    tls: ssl.SSLContext | None

    @classmethod
    def parse(cls, url: str, password_file: str = "", ca_file: str = "") -> "Broker":
        """From [mqtt[s]://][USER@]HOST[:PORT][/PREFIX]. No message repeats the URL."""
        usage = "the MQTT broker must be written as mqtt[s]://[USER@]HOST[:PORT][/PREFIX]"
        try:
            parts = urlsplit(url if "://" in url else f"mqtt://{url}")
            host, port = (parts.hostname or "").encode("idna").decode(), parts.port
        except ValueError:
            raise InputError(usage) from None
        if parts.scheme not in PORTS or not host or port == 0 or parts.query or parts.fragment:
            raise InputError(usage)
        if parts.password is not None:
            raise InputError(
                "other users can read a command line: put the MQTT password in a password file, "
                f"or in {PASSWORD_VARIABLE}"
            )
        if password_file and not parts.username:
            raise InputError("an MQTT password needs a user: write the broker as mqtt://USER@HOST")
        if ca_file and parts.scheme != "mqtts":
            raise InputError("a CA file is for TLS: write the broker as mqtts://HOST")
        return cls(
            host,
            port or PORTS[parts.scheme],
            check_topic(parts.path.strip("/") or DEFAULT_PREFIX, "the topic prefix", levels=True),
            unquote(parts.username) if parts.username else None,
            _read_password(password_file),
            _trusting(ca_file) if parts.scheme == "mqtts" else None,
        )

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


def _read_password(file: str) -> str | None:
    try:
        return (
            Path(file).read_text("utf-8").rstrip("\r\n") if file else os.getenv(PASSWORD_VARIABLE)
        )
    except OSError as error:
        raise InputError(f"cannot read the password file {file}: {error.strerror}") from error
    except UnicodeError:
        raise InputError(f"the password file {file} is not UTF-8 text") from None


def _trusting(ca_file: str) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=ca_file or None)
    except OSError as error:
        raise InputError(f"cannot use the CA file {ca_file}: {error.strerror}") from error
