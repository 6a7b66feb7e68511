"""Opening a device through a driver that talks on the terminal."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from ...errors import InputError

STREAMS = (1, 2)


@contextmanager
def opening(name: str) -> Iterator[None]:
    """A driver's failure becomes one line. What it prints is shown only if it succeeds."""
    sys.stdout.flush()
    saved = [os.dup(stream) for stream in STREAMS]
    with tempfile.TemporaryFile() as chatter:
        try:
            for stream in STREAMS:
                os.dup2(chatter.fileno(), stream)
            yield
        except InputError:
            raise
        except (RuntimeError, ValueError, LookupError) as error:
            chatter.seek(0)
            raise InputError(f"cannot open {name}: {_cause(error, chatter.read())}") from error
        finally:
            for stream, copy in zip(STREAMS, saved, strict=True):
                os.dup2(copy, stream)
                os.close(copy)
        chatter.seek(0)
        sys.stderr.write(chatter.read().decode(errors="replace"))


def _cause(error: Exception, chatter: bytes) -> str:
    """Some of GNU Radio's blocks log the cause, and throw only their own name."""
    text = " ".join(str(error).split())
    if " " not in text and b" :error: " in chatter:
        return chatter.rpartition(b" :error: ")[2].partition(b"\n")[0].decode(errors="replace")
    return text
