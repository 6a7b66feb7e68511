"""Opening a recording."""

from collections.abc import Sequence
from pathlib import Path

from .recording import InputOptions, Recording


def open_recording(
    path: Path,
    options: InputOptions | None = None,
    formats: Sequence[str] = (),
    channels: Sequence[int] = (),
) -> Recording:
    """The recording in a file, whose format is told from its content.

    `formats` and `channels` are those that the sensor takes; empty means any.
    """
    raise NotImplementedError
