"""Earlier versions of files, and deleted events, in the workspace's hidden folder."""

import os
from datetime import UTC, datetime
from pathlib import Path

from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.files.atomic import write_file
from ecrules.workspace.origin import HIDDEN

EARLIER, DELETED = "earlier", "deleted"
_STAMP = "%Y%m%dT%H%M%S.%fZ"


class History:
    """Each version is a file NAME/TIME, so that it can be found without ecrules too."""

    def __init__(self, root: Path, shelf: str) -> None:
        self._root, self._folder = root, root / HIDDEN / shelf

    def _inside(self, path: Path) -> Path:
        if not Path(os.path.realpath(path)).is_relative_to(self._root):
            message = say("this links to a place outside the workspace")
            fail(Code.OUTSIDE_WORKSPACE, message, Place(str(path)), say("remove the link"))
        return path

    def keep(self, name: str, content: bytes) -> None:
        write_file(self._inside(self._folder / name / datetime.now(UTC).strftime(_STAMP)), content)
        if not (ignore := self._inside(self._root / HIDDEN / ".gitignore")).exists():
            write_file(ignore, b"*\n")

    def entries(self, name: str = "") -> list[dict[str, str]]:
        """The latest first."""
        found = []
        for path in sorted((self._folder / name).rglob("*Z"), key=lambda each: each.name, reverse=True):
            try:
                time = datetime.strptime(path.name, _STAMP).replace(tzinfo=UTC)
            except ValueError:
                continue
            file = path.parent.relative_to(self._folder).as_posix()
            found.append({"name": file, "version": path.name, "time": time.isoformat()})
        return found

    def find(self, name: str, version: str | None) -> Path:
        if not any(each["version"] == version for each in self.entries(name)):
            fail(Code.UNREADABLE_FILE, say("there is no such version"), Place(name), say("reload the page"))
        return self._inside(self._folder / name / str(version))
