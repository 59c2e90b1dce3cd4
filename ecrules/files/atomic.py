"""Writes a file whole or not at all."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ecrules.diagnostics import Code, Place, fail

Content = bytes | Iterable[bytes]


def pieces(content: Content) -> Iterable[bytes]:
    return [content] if isinstance(content, bytes) else content


@contextmanager
def reporting_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        hint = "check the free space and your rights, and close the file if a program has it open"
        fail(Code.CANNOT_WRITE, f"cannot write: {error.strerror or error}", Place(str(path)), hint)


def write_to_disk(path: Path, content: Content) -> None:
    with path.open("xb") as file:
        file.writelines(pieces(content))
        file.flush()
        os.fsync(file.fileno())


def refuse_overwriting(path: Path, inputs: Iterable[Path]) -> None:
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        fail(
            Code.WOULD_OVERWRITE,
            "this would overwrite an input file",
            Place(str(path)),
            "choose another place for the output",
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
            temporary.unlink(missing_ok=True)
