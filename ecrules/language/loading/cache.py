"""Keeps checked rulebooks in the user's cache folder, as parsing and checking is most of a small job.

An entry is found by a digest of the rule texts and of this program, so it is never stale. After an edit, the
latest entry that was loaded in the same way spares parsing the files that did not change.
"""

import os
import pickle
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

from ecrules import bundled
from ecrules.files.cache_folder import cache_folder, cache_key, read_cached, write_cached
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.model.templates import ANALYSES

_PACKAGES = ("language", "speech", "diagnostics")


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


def _stored_rules(path: Path) -> Rulebook | None:
    match read_cached(path):
        case (Rulebook() as rules, dict(analyses)):
            ANALYSES.update(analyses)
            return rules
    return None


class CacheEntry:
    def __init__(self, texts: Mapping[str, str], *details: object) -> None:
        """`details` are all else that the rulebook hangs on."""
        self._path: Path | None = None
        with suppress(OSError):
            if folder := cache_folder():
                self._way = cache_key(_program(), details)
                self._path = folder / f"{self._way}-{cache_key(sorted(texts.items()))}.rules"

    def read(self) -> Rulebook | None:
        return _stored_rules(self._path) if self._path else None

    def read_latest(self) -> Rulebook | None:
        """Of any texts, with the same program and details."""
        if not self._path:
            return None
        try:
            return _stored_rules(max(self._path.parent.glob(f"{self._way}-*.rules"), key=os.path.getmtime))
        except (OSError, ValueError):
            return None

    def write(self, rules: Rulebook) -> None:
        if self._path:
            with suppress(RecursionError):
                write_cached(self._path, pickle.dumps((rules, dict(ANALYSES)), pickle.HIGHEST_PROTOCOL))
