"""Writes a file whole or not at all."""

import os
import shutil
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say

Content = bytes | Iterable[bytes]
_JUNCTION = 0xA000_0003


def pieces(content: Content) -> Iterable[bytes]:
    return [content] if isinstance(content, bytes) else content


@contextmanager
def reporting_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        hint = say(
            "close the file if a program has it open; check your rights, its read-only mark and the space"
        )
        fail(
            Code.CANNOT_WRITE,
            say("cannot write: {reason}", reason=error.strerror or error),
            Place(str(path)),
            hint,
        )


def write_to_disk(path: Path, content: Content) -> None:
    with path.open("xb") as file:
        file.writelines(pieces(content))
        file.flush()
        os.fsync(file.fileno())


def remove(path: Path) -> None:
    """Removes a file or a whole folder, if there is one. Windows refuses that for a read-only one."""
    try:
        status = path.lstat()
    except FileNotFoundError:
        return
    # Like a link, a junction of Windows leads to files that are not ours.
    is_link = stat.S_ISLNK(status.st_mode) or getattr(status, "st_reparse_tag", 0) == _JUNCTION
    is_folder = stat.S_ISDIR(status.st_mode) and not is_link
    if is_folder:
        for each in list(path.iterdir()):
            remove(each)
    delete = path.rmdir if is_folder else path.unlink
    try:
        delete()
    except PermissionError:
        if is_link:
            raise
        path.chmod(status.st_mode | stat.S_IWRITE)
        delete()


def refuse_overwriting(path: Path, inputs: Iterable[Path]) -> None:
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        fail(
            Code.WOULD_OVERWRITE,
            say("this would overwrite an input file"),
            Place(str(path)),
            say("choose another place for the output"),
        )


def write_file(path: Path, content: Content, inputs: Iterable[Path] = ()) -> None:
    refuse_overwriting(path, inputs)
    with reporting_failure(path):
        if path.exists() and not (path.is_file() or path.is_dir()):
            # A device or a pipe cannot be replaced.
            path.write_bytes(b"".join(pieces(content)))
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(f".{target.name}.{os.urandom(4).hex()}.part")
        try:
            write_to_disk(temporary, content)
            if target.is_file():
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            remove(temporary)
