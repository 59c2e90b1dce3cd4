"""Keeps checked rulebooks in the user's cache folder, as parsing and checking is most of a small job.

An entry is found by a digest of the rule texts and of this program, so it is never stale. Anything wrong with
the cache only means that the rules are read afresh.
"""

import hashlib
import io
import os
import pickle
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from ecrules import bundled
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.model.templates import ANALYSES

VARIABLE = "ECRULES_CACHE"
_ENTRIES = 20
_DIGEST_BYTES = hashlib.sha256().digest_size
_PACKAGES = ("language", "speech", "diagnostics")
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


def _folder() -> Path | None:
    if chosen := os.environ.get(VARIABLE):
        return None if chosen == "off" else Path(chosen)
    base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(base or Path.home() / ".cache") / "ecrules"


@cache
def _program() -> str:
    """Changes with any file that takes part in making a rulebook."""
    package = Path(bundled.__file__).parent
    folders = [bundled.GRAMMAR.parent, package]
    folders += [each.parent for name in _PACKAGES for each in (package / name).rglob("__init__.py")]
    files = sorted(
        (each.path, each.stat()) for folder in folders for each in os.scandir(folder) if each.is_file()
    )
    return repr([sys.version, *((path, status.st_mtime_ns, status.st_size) for path, status in files)])


class CacheEntry:
    def __init__(self, texts: Mapping[str, str], *details: object) -> None:
        self._path: Path | None = None
        with suppress(OSError, RuntimeError):
            if folder := _folder():
                key = repr((_program(), sorted(texts.items()), details)).encode()
                self._path = folder / f"{hashlib.sha256(key).hexdigest()[:40]}.rules"

    def read(self) -> Rulebook | None:
        if not self._path:
            return None
        try:
            if sys.platform != "win32" and self._path.stat().st_uid != os.getuid():
                return None
            stored = self._path.read_bytes()
            digest, content = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
            # A changed byte may still unpickle, and then be a wrong number in a rule.
            if digest != hashlib.sha256(content).digest():
                return None
            found, analyses = _Unpickler(io.BytesIO(content)).load()
            ANALYSES.update(analyses)
        except Exception:  # A damaged entry can fail in any way.
            return None
        return found if isinstance(found, Rulebook) else None

    def write(self, rules: Rulebook) -> None:
        if not self._path:
            return
        partial = self._path.with_suffix(f".{os.getpid()}")
        with suppress(OSError, RecursionError):
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            try:
                content = pickle.dumps((rules, dict(ANALYSES)), pickle.HIGHEST_PROTOCOL)
                partial.write_bytes(hashlib.sha256(content).digest() + content)
                partial.replace(self._path)
            finally:
                partial.unlink(missing_ok=True)
            for old in sorted(self._path.parent.glob("*.rules"), key=os.path.getmtime)[:-_ENTRIES]:
                old.unlink()
