"""What all live sources share."""

import logging
from datetime import datetime
from typing import Any

from ..recording import Recording
from ..recording_source import recording_source

POLL_S = 0.5
"""How long a source waits for signal. From the second empty wait on, it reports the silence."""

log = logging.getLogger(__name__)


class LiveSource(Recording):
    """A recording that never waits long: in a stall its chunks only move the clock on.

    Making one opens its device, and `close` lets go of it.
    """

    name: str
    """What it is, for the user."""
    advice = "check its cable and power"
    """What to try when nothing arrives."""

    def __init__(self) -> None:
        super().__init__()
        self.start_time = datetime.now().astimezone()

    def close(self) -> None:
        """Stop receiving and transmitting. It may be called twice."""

    def warn(self, text: str) -> None:
        """Say it now and in the summary, once."""
        if text not in self.warnings:
            self.warnings.append(text)
            log.warning("%s", text)

    def warn_of_stall(self) -> None:
        self.warn(f"{self.name} sent no signal for a time: {self.advice}")

    def block(self) -> Any:
        return live_source(self)


class live_source(recording_source):
    """A live source as a block. It closes its device when the flowgraph stops."""

    def __init__(self, source: LiveSource) -> None:
        super().__init__(source)
        self._source = source

    def stop(self) -> bool:
        self._source.close()
        return True
