"""Lets a folder of files appear whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ecrules.files.atomic import Content, remove, write_to_disk
from ecrules.files.litter import files_below

_UNFINISHED = ".unfinished-"


def leftovers(folder: Path) -> list[Path]:
    """What a kill has left of earlier tries."""
    return list(folder.glob(f"{_UNFINISHED}*"))


@contextmanager
def staged(folder: Path, files: Iterable[tuple[str, Content]]) -> Iterator[Path]:
    """Writes the files to a hidden folder, under a lock. Unless it is put in place, it is removed again."""
    for leftover in leftovers(folder):
        remove(leftover)
    staging = folder / f"{_UNFINISHED}{os.urandom(4).hex()}"
    staging.mkdir()
    try:
        for name, content in files:
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            write_to_disk(staging / name, content)
        yield staging
    finally:
        remove(staging)


def put_in_place(staging: Path, target: Path) -> None:
    """Fails if the target holds anything but litter."""
    if target.is_dir() and not files_below(target):
        remove(target)
    staging.rename(target)
