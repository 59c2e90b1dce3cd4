"""Replaces the pack in a folder whole or not at all, and leaves the user's own files alone.

The new files are completed in a hidden folder first. Then the old ones move out, manifest first, and the new
ones move in, manifest last. A written plan lets this run, or after a kill the next, undo the moves.
"""

import os
import shutil
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path

from ecrules.diagnostics import Code, Diagnostic, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.files.atomic import refuse_overwriting, remove, reporting_failure, write_to_disk
from ecrules.files.litter import files_below
from ecrules.files.locks import locked
from ecrules.files.source import Source
from ecrules.pack.git import ATTRIBUTES, PACK_ATTRIBUTES, needs_attributes
from ecrules.pack.manifest import MANIFEST, REPLAY, read_manifest

STAGING = ".ecrules-staging"


def _move(source: Path, target: Path, folder: Path) -> None:
    """Windows moves no file that is open, so a failure names the file as the user knows it."""
    with reporting_failure(folder / source.name):
        source.replace(target)


def _undo(folder: Path) -> None:
    """Restores the earlier pack if moves were under way."""
    staging = folder / STAGING
    if staging.is_symlink():
        fail(Code.WOULD_OVERWRITE, say("this link is in the way"), Place(str(staging)), say("remove it"))
    if (plan := staging / "plan").exists():
        for name in reversed(plan.read_text("utf-8").split("\n")):
            if (
                name == Path(name).name
                and not (staging / "new" / name).exists()
                and ((folder / name).is_file() or (name == REPLAY and (folder / name).is_dir()))
            ):
                _move(folder / name, staging / "new" / name, folder)
        for path in sorted((staging / "old").iterdir(), key=lambda each: each.name == MANIFEST):
            _move(path, folder / path.name, folder)
        plan.unlink()


def _remove_leftovers(staging: Path) -> None:
    try:
        remove(staging)
    except OSError as error:
        fail(
            Code.CANNOT_WRITE,
            say("cannot remove what an earlier run left: {reason}", reason=error.strerror or error),
            Place(str(error.filename or staging)),
            say("close the file if a program has it open, or delete the folder {staging}", staging=staging),
        )


def _keep_edited(folder: Path, earlier: dict[str, str]) -> dict[str, str]:
    """Copies the earlier pack's files that someone has edited, such as a reviewed Word file."""
    copies = {}
    for name, sha256 in earlier.items():
        path = folder / name
        if path.is_file() and Source(str(path)).sha256() != sha256:
            names = (f"{path.stem}.edited-{number}{path.suffix}" for number in count(1))
            copies[name] = next(each for each in names if not os.path.lexists(folder / each))
            shutil.copy2(path, folder / STAGING / "new" / copies[name])
    return copies


def _has_only_our_files(inner: Path, earlier: dict[str, str]) -> bool:
    is_plain_folder = inner.is_dir() and not inner.is_symlink()
    return is_plain_folder and all(f"{inner.name}/{name}" in earlier for name in files_below(inner))


def _replace(
    folder: Path, files: Iterable[tuple[str, Iterable[bytes]]], inputs: list[Path]
) -> list[Diagnostic]:
    staging = folder / STAGING
    earlier: dict[str, str] = read_manifest(folder)["outputs"] if (folder / MANIFEST).exists() else {}
    for name in (MANIFEST, *earlier):
        refuse_overwriting(folder / name, inputs)
    old = [name for name in (MANIFEST, *earlier) if "/" not in name and (folder / name).is_file()]
    if _has_only_our_files(folder / REPLAY, earlier):
        old.append(REPLAY)
    for part in ("new", "old"):
        (staging / part).mkdir(parents=True)
    copies = _keep_edited(folder, earlier)
    new = list(copies.values())
    if needs_attributes(folder):
        write_to_disk(staging / "new" / ATTRIBUTES, PACK_ATTRIBUTES)
        new.append(ATTRIBUTES)
    for name, content in files:
        refuse_overwriting(folder / name, inputs)
        top = name.partition("/")[0]  # a folder moves as a whole
        if top not in old and os.path.lexists(folder / top):
            message = say("this file is not from an earlier run, and the pack would overwrite it")
            fail(
                Code.WOULD_OVERWRITE,
                message,
                Place(str(folder / top)),
                say("move it, or choose another output folder"),
            )
        (staging / "new" / name).parent.mkdir(parents=True, exist_ok=True)
        write_to_disk(staging / "new" / name, content)
        new += [] if top in new else [top]
    write_to_disk(staging / "plan", "\n".join(new).encode())
    for name in old:
        _move(folder / name, staging / "old" / name, folder)
    for name in new:
        _move(staging / "new" / name, folder / name, folder)
    (staging / "plan").unlink()
    return [
        Diagnostic(
            Code.EDIT_KEPT,
            say("this file was edited since the last run; your version is kept as {copy}", copy=copy),
            Place(str(folder / name)),
        )
        for name, copy in copies.items()
    ]


def _remove_if_empty(folders: Iterable[Path]) -> None:
    for each in folders:
        with suppress(OSError):
            each.rmdir()


def write_pack(
    folder: Path, files: Iterable[tuple[str, Iterable[bytes]]], inputs: list[Path]
) -> list[Diagnostic]:
    with reporting_failure(folder):
        created = [each for each in (folder, *folder.parents) if not each.exists()]
        folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as afterwards, locked(folder):
            # On Windows the lock is a file in the folder, so the folder can go only after it.
            afterwards.callback(_remove_if_empty, created)
            _undo(folder)
            _remove_leftovers(folder / STAGING)
            try:
                return _replace(folder, files, inputs)
            finally:
                _undo(folder)
                with suppress(OSError):  # The pack is whole either way, and the next run tries again.
                    remove(folder / STAGING)
