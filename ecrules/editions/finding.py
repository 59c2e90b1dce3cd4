"""Finds the events and the editions in a workspace."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ecrules import limits
from ecrules.diagnostics import EcrulesError
from ecrules.editions.conflicts import read_editions
from ecrules.editions.records import ENDING, Edition, editions_folder, folder_around
from ecrules.files.litter import is_litter
from ecrules.files.source import Source
from ecrules.pack.manifest import MANIFEST, REPLAY

_HAS_KIND = re.compile(r"""^\s*["']?kind["']?\s*=""", re.MULTILINE)
_NOT_SEARCHED = ("rules", "node_modules", "venv")


def _searched(root: Path) -> Iterator[Path]:
    """The files that may be events, and the folders of editions."""
    for folder, subfolders, files in os.walk(root):
        names = sorted([*files, *(name for name in subfolders if name.endswith(ENDING))])
        yield from (Path(folder) / name for name in names if not is_litter(name))
        skipped = (*_NOT_SEARCHED, REPLAY) if MANIFEST in files else _NOT_SEARCHED
        subfolders[:] = sorted(
            name for name in subfolders if not (name in skipped or is_litter(name) or name.endswith(ENDING))
        )


def _is_event(path: Path) -> bool:
    if path.suffix.lower() != ".toml":
        return False
    if any(editions_folder(path).glob(f"*/{MANIFEST}")):
        return True
    with suppress(EcrulesError):
        return bool(_HAS_KIND.search(Source(str(path)).text(limits.EVENT_FILE_BYTES)))
    return False


def event_files(root: Path) -> list[Path]:
    """Also those that are gone, but have left their editions."""
    events = (path.with_suffix(".toml") if path.suffix == ENDING else path for path in _searched(root))
    return [path for path in dict.fromkeys(events) if _is_event(path)]


def editions_folders(root: Path) -> list[Path]:
    return [path for path in _searched(root) if path.suffix == ENDING]


def workspace_around(folder: Path) -> Path | None:
    return next((each for each in (folder, *folder.parents) if any(each.glob("rules/*.ecr"))), None)


def neighbouring_folders(event: Path, inputs: list[Path]) -> list[Path]:
    """Those of the other events in the workspace or else beside this one, and any that an input lies in."""
    home = event.resolve().parent
    workspace = workspace_around(home)
    folders = set(editions_folders(workspace) if workspace else home.glob(f"*{ENDING}"))
    folders.update(filter(None, (folder_around(path.resolve().parent) for path in inputs)))
    return sorted(folders - {editions_folder(event.resolve())})


def all_editions(root: Path) -> list[Edition]:
    return [edition for folder in editions_folders(root) for edition in read_editions(folder)[0]]
