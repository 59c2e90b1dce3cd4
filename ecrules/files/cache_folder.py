"""The user's cache folder. Anything wrong with it, or with a file in it, only means that nothing is found."""

import hashlib
import io
import os
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

VARIABLE = "ECRULES_CACHE"
_MOST_OF_A_SORT = 20
_DIGEST_BYTES = hashlib.sha256().digest_size
_PLAIN_CLASSES = {("builtins", "range"), ("builtins", "frozenset"), ("builtins", "set"), ("datetime", "date")}
_OWN_MODULES = ("ecrules.language.", "ecrules.diagnostics", "ecrules.exact")


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        """Only the data classes of a rulebook, so that an entry cannot call anything."""
        if (module, name) in _PLAIN_CLASSES or (module.startswith(_OWN_MODULES) and "." not in name):
            found = super().find_class(module, name)
            if isinstance(found, type) and found.__module__ == module:
                return found
        raise pickle.UnpicklingError(name)


def cache_folder() -> Path | None:
    if chosen := os.environ.get(VARIABLE):
        return None if chosen == "off" else Path(chosen)
    base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    try:
        return Path(base or Path.home() / ".cache") / "ecrules"
    except RuntimeError:  # An account without a home.
        return None


def cache_key(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def read_cached(path: Path) -> Any:
    """What was pickled, or None."""
    try:
        if sys.platform != "win32" and path.stat().st_uid != os.getuid():
            return None
        stored = path.read_bytes()
        digest, content = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
        # A changed byte may still unpickle, and then be a wrong number in a rule.
        if digest != hashlib.sha256(content).digest():
            return None
        return _Unpickler(io.BytesIO(content)).load()
    except Exception:  # A damaged entry can fail in any way.
        return None


def write_cached(path: Path, pickled: bytes) -> None:
    """The oldest files with the same ending make room."""
    partial = path.with_suffix(f".{os.getpid()}")
    with suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            partial.write_bytes(hashlib.sha256(pickled).digest() + pickled)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
        for old in sorted(path.parent.glob(f"*{path.suffix}"), key=os.path.getmtime)[:-_MOST_OF_A_SORT]:
            old.unlink()
