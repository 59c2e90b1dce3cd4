"""Where a workspace's rules came from, which an upgrade needs in order to tell the user's edits.

A rule folder holds that in the hidden folder .release: the program's version with a digest of its rules, and
a copy of those rules. A workspace of release 1 has neither, and is known by its files.
"""

import hashlib
import io
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from ecrules import bundled, limits
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import Control, on_the_page, say
from ecrules.files.text import read_bytes, read_text
from ecrules.version import __version__

RULES_FOLDER = "rules"
HIDDEN, BEFORE = ".ecrules", "before-upgrade"  # where an upgrade keeps the old rules
_ORIGIN = ".release"
_STAMP, _COPY = f"{_ORIGIN}/version", f"{_ORIGIN}/rules.zip"
_RELEASE_1 = bundled.RELEASES / "1" / "rules"

Files = dict[str, bytes]  # by their paths inside a rule folder


def files_in(folder: Path) -> Files:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    files = {path.relative_to(folder).as_posix(): path for path in paths}
    return {
        name: read_bytes(path, limits.UNPACKED_BYTES)
        for name, path in files.items()
        if not name.startswith(f"{_ORIGIN}/")
    }


@cache
def _current_stamp() -> str:
    digest = hashlib.sha256(repr(files_in(bundled.RULES)).encode()).hexdigest()
    return f"{__version__} {digest[:12]}"


def origin_files() -> Files:
    """What records that a rule folder is up to date."""
    from ecrules.files.zips import zip_bytes

    return {_STAMP: f"{_current_stamp()}\n".encode(), _COPY: zip_bytes(files_in(bundled.RULES))}


def is_interrupted(root: Path) -> bool:
    """An upgrade was killed after it had moved the old rules aside."""
    return not (root / RULES_FOLDER).exists() and any((root / HIDDEN).glob(f"{BEFORE}-*"))


def is_stamped(root: Path) -> bool:
    """Whether a release after the first has made or upgraded a workspace."""
    return (root / RULES_FOLDER / _STAMP).is_file()


def find_workspace(start: Path) -> Path | None:
    """The workspace that a folder is in, of whichever release."""
    start = start.resolve()
    for each in (start, *start.parents):
        if is_stamped(each) or _is_from_release_1(each / RULES_FOLDER) or is_interrupted(each):
            return each
    return None


def _stamp(folder: Path) -> str:
    return read_text(folder / _STAMP, limits.EVENT_FILE_BYTES).strip() if (folder / _STAMP).is_file() else ""


def _is_later(stamp: str) -> bool:
    def numbers(version: str) -> list[int]:
        return [int(part) for part in version.split(".") if part.isdecimal()]

    return numbers(stamp.partition(" ")[0]) > numbers(__version__)


def _is_from_release_1(folder: Path) -> bool:
    """Rules that someone wrote from scratch have none of its files, and later ones have a phrasebook."""
    if not folder.is_dir() or (folder / "phrases.ecr").exists():
        return False
    names = [path.relative_to(_RELEASE_1) for path in _RELEASE_1.rglob("*.ecr")]
    return 2 * sum((folder / name).is_file() for name in names) > len(names)


def is_outdated(folder: Path, language_version: int) -> bool:
    if stamp := _stamp(folder):
        return stamp.partition(" ")[2] != _current_stamp().partition(" ")[2] and not _is_later(stamp)
    return language_version == 1 and _is_from_release_1(folder)


def original_files(folder: Path) -> Mapping[str, bytes]:
    """The rules as they were before the user's edits."""
    import zipfile

    stamp, place = _stamp(folder), Place(str(folder))
    if _is_later(stamp):
        fail(
            Code.CANNOT_UPGRADE,
            say("these rules are from the later ecrules {version}", version=stamp.split()[0]),
            place,
            say("update ecrules"),
        )
    if stamp:
        try:
            with zipfile.ZipFile(io.BytesIO(read_bytes(folder / _COPY, limits.UNPACKED_BYTES))) as archive:
                return {name: archive.read(name) for name in archive.namelist()}
        except zipfile.BadZipFile:
            fail(
                Code.CANNOT_UPGRADE,
                say("{copy} is damaged", copy=_COPY),
                place,
                say("restore it from git or from a copy of the folder"),
            )
    if not _is_from_release_1(folder):
        hint = say(
            "only rules from {command} can be upgraded; if these are, restore their folder {origin}",
            command=on_the_page(Control.CREATE, say("'ecrules init'")),
            origin=_ORIGIN,
        )
        fail(Code.CANNOT_UPGRADE, say("cannot tell from which release these rules come"), place, hint)
    return files_in(_RELEASE_1)
