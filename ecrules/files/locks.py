"""Lets one program at a time write to a folder. The system ends a lock when its program ends."""

import os
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import NoReturn

from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say

LOCK_FILE = ".ecrules-lock"  # only on Windows, and only while the lock is held


def _refuse(folder: Path) -> NoReturn:
    fail(
        Code.CANNOT_WRITE,
        say("another run is writing to this folder"),
        Place(str(folder)),
        say("wait until it has ended"),
    )


if sys.platform == "win32":
    _WRITE, _UNSHARED, _OPEN_OR_CREATE = 0x4000_0000, 0, 4
    _DELETE_ON_CLOSE, _HIDDEN = 0x0400_0000, 2
    _SHARING_VIOLATION = 32

    @contextmanager
    def _lock(folder: Path) -> Iterator[None]:
        """Windows has no lock on a folder, but lets one program alone open a file."""
        import ctypes
        from ctypes.wintypes import DWORD, HANDLE, LPCWSTR, LPVOID

        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.CreateFileW.argtypes = LPCWSTR, DWORD, DWORD, LPVOID, DWORD, DWORD, HANDLE
        kernel.CreateFileW.restype = HANDLE
        # A file that a power cut left behind is taken over.
        handle = kernel.CreateFileW(
            str(folder / LOCK_FILE), _WRITE, _UNSHARED, None, _OPEN_OR_CREATE, _DELETE_ON_CLOSE | _HIDDEN, 0
        )
        if handle == HANDLE(-1).value:
            if (error := ctypes.get_last_error()) == _SHARING_VIOLATION:
                _refuse(folder)
            raise ctypes.WinError(error)
        try:
            yield
        finally:
            kernel.CloseHandle(HANDLE(handle))

else:

    @contextmanager
    def _lock(folder: Path) -> Iterator[None]:
        import fcntl

        descriptor = os.open(folder, os.O_RDONLY)
        try:
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                _refuse(folder)
            except OSError:
                pass  # Some network drives have no locks.
            yield
        finally:
            os.close(descriptor)


def locked(folder: Path) -> AbstractContextManager[None]:
    """Keeps two runs from undoing each other. Rename or remove the folder only after the lock has ended."""
    return _lock(folder)
