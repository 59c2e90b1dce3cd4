"""Lets one program at a time write to a folder."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ecrules.diagnostics import Code, Place, fail


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keeps two runs from undoing each other. Windows has no lock on a folder."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            fail(
                Code.CANNOT_WRITE,
                "another run is writing to this folder",
                Place(str(folder)),
                "wait until it has ended",
            )
        except OSError:
            pass  # Some network drives have no locks.
        yield
    finally:
        os.close(descriptor)
