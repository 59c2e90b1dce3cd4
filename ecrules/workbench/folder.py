"""The workspace's files. Every read and write of the workbench passes through here."""

import hashlib
import os
import threading
from collections.abc import Iterable
from datetime import UTC, datetime
from itertools import count
from pathlib import Path, PurePosixPath

from ecrules import bundled, limits
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import Message, any_of, say, verbatim
from ecrules.files.atomic import write_file
from ecrules.files.litter import is_litter
from ecrules.files.source import Source
from ecrules.files.text import check_size
from ecrules.workbench.history import EARLIER, History
from ecrules.workspace.create import create_workspace, starter_files
from ecrules.workspace.origin import RULES_FOLDER

RULE_ENDINGS, EVENT_ENDINGS = (".ecr",), (".toml",)
TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".json")
TEMPLATE_ENDINGS = (".docx", ".dotx")
_MOST_FILES = 2_000


class ChangedOnDiskError(Exception):
    """The file of this name is no longer the one that the page shows."""


def _either(endings: tuple[str, ...]) -> Message:
    """'.csv or .tsv or .txt'."""
    if len(endings) == 1:
        return verbatim(endings[0])
    return any_of([_either(endings[:-1]), endings[-1]])


class Folder:
    """Without a workspace it shows the starter files from memory, and saves nothing."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self._memory = starter_files()
        self._lock = threading.Lock()
        self.history = History(self.root, EARLIER)

    @property
    def is_workspace(self) -> bool:
        return os.path.lexists(self.root / RULES_FOLDER)

    @property
    def rules_folder(self) -> Path:
        return self.path(RULES_FOLDER) if self.is_workspace else bundled.RULES

    def path(self, name: str, endings: tuple[str, ...] = ("",)) -> Path:
        parts = PurePosixPath(name).parts
        is_plain = name.isprintable() and not any(part.startswith((".", "/")) for part in parts)
        if not (parts and is_plain and name.lower().endswith(endings)) or any(c in name for c in "\\:"):
            hint = say("use a name inside the workspace")
            if endings[0]:
                hint = say("use a name inside the workspace that ends in {endings}", endings=_either(endings))
            fail(
                Code.OUTSIDE_WORKSPACE,
                say("the workbench does not use a file of this name"),
                Place(name),
                hint,
            )
        if not Path(os.path.realpath(self.root / name)).is_relative_to(self.root):
            fail(
                Code.OUTSIDE_WORKSPACE,
                say("this links to a place outside the workspace"),
                Place(name),
                say("copy the file into it"),
            )
        return self.root / name

    def names(self, endings: tuple[str, ...], inside: str = "") -> list[str]:
        """Rule files are listed only from `inside` their folder, other files only outside it."""
        if self.is_workspace:
            found = self._names_on_disk(self.path(inside) if inside else self.root, endings)
        else:
            found = [name for name in self._memory if name.lower().endswith(endings)]
        wants_rules = bool(inside)
        chosen = [name for name in found if name.startswith(f"{RULES_FOLDER}/") == wants_rules]
        return sorted(chosen, key=lambda name: (name.count("/"), name))

    def _names_on_disk(self, top: Path, endings: tuple[str, ...]) -> list[str]:
        found = []
        for folder, subfolders, files in os.walk(top):
            subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
            for name in files:
                if name.lower().endswith(endings) and not is_litter(name):
                    found.append((Path(folder) / name).relative_to(self.root).as_posix())
            if len(found) > _MOST_FILES:
                break
        return found

    def source(self, name: str, endings: tuple[str, ...]) -> Source:
        path = self.path(name, endings)
        if not (path.is_file() if self.is_workspace else name in self._memory):
            fail(
                Code.UNREADABLE_FILE,
                say("the workspace has no such file"),
                Place(name),
                say("choose another one"),
            )
        return Source(str(path), None if self.is_workspace else self._memory[name])

    def read(self, name: str, endings: tuple[str, ...], limit: int) -> tuple[Source, str]:
        """The content, with a version that tells whether the file has changed since."""
        source = self.source(name, endings)
        source.check_size(limit)
        with source.open() as file:
            data = file.read()
        return Source(source.name, data), hashlib.sha256(data).hexdigest()

    def event_text(self, name: str) -> str:
        """Empty for a new event."""
        if not self.path(name, EVENT_ENDINGS).is_file():
            return ""
        return self.source(name, EVENT_ENDINGS).text(limits.EVENT_FILE_BYTES)

    def changed_at(self, name: str) -> str:
        try:
            return datetime.fromtimestamp((self.root / name).stat().st_mtime, UTC).isoformat()
        except OSError:
            return ""

    def save(
        self, name: str, endings: tuple[str, ...], text: str, version: str | None, overwrite: bool
    ) -> str:
        """`version` is the one that the edit started from, or None for a new file."""
        path, data = self.path(name, endings), text.encode()
        check_size(name, len(data), limits.RULE_FILE_BYTES)
        if not self.is_workspace:
            fail(
                Code.NOTHING_TO_SAVE,
                say("there is no workspace to save in"),
                Place(name),
                say("create one first"),
            )
        with self._lock:
            if not overwrite and path.exists() and self.source(name, endings).sha256() != version:
                raise ChangedOnDiskError(name)
            if path.is_file() and (old := path.read_bytes()) != data:
                self.history.keep(name, old)
            write_file(path, data)
        return hashlib.sha256(data).hexdigest()

    @property
    def upload_limit(self) -> int:
        return limits.INVENTORY_BYTES if self.is_workspace else limits.JSON_BYTES

    def add(self, name: str, content: Iterable[bytes]) -> str:
        """Stores an upload, under a numbered name if its own is taken."""
        wanted = self.path(name, TABLE_ENDINGS + TEMPLATE_ENDINGS)
        with self._lock:
            names = (f"{wanted.stem} ({n}){wanted.suffix}" if n > 1 else wanted.name for n in count(1))
            if not self.is_workspace:
                free = next(each for each in names if each not in self._memory)
                self._memory[free] = b"".join(content)
            else:
                free = next(each for each in names if not os.path.lexists(self.root / each))
                write_file(self.root / free, content)
        return free

    def create(self) -> None:
        """Makes the workspace, with what was uploaded so far."""
        starter = starter_files()
        for name in starter:
            if not Path(os.path.realpath((self.root / name).parent)).is_relative_to(self.root):
                fail(
                    Code.OUTSIDE_WORKSPACE,
                    say("this links to a place outside the workspace"),
                    Place(name),
                    say("remove the link"),
                )
        create_workspace(self.root)
        for name in self._memory.keys() - starter.keys():
            self.add(name, [self._memory[name]])
