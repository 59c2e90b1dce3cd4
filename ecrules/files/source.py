"""An input file, on disk or in memory."""

import io
import os
from pathlib import Path
from typing import BinaryIO

from attrs import frozen

from ecrules import limits
from ecrules.files.text import check_size, decode, read_bytes, refuse_unreadable


@frozen
class Source:
    """`name` is what messages call it. Without `data`, it is also the path."""

    name: str
    data: bytes | None = None

    @classmethod
    def at(cls, path: Path, limit: int = limits.JSON_BYTES) -> "Source":
        # A pipe can be read only once, and an inventory is read more often.
        is_stream = path.exists() and not (path.is_file() or path.is_dir())
        return cls(str(path), read_bytes(path, limit) if is_stream else None)

    def open(self) -> BinaryIO:
        try:
            return Path(self.name).open("rb") if self.data is None else io.BytesIO(self.data)
        except OSError as error:
            refuse_unreadable(self.name, error)

    def state(self) -> tuple[int, int]:
        """Changes when the file does."""
        with self.open() as file:
            changed = os.fstat(file.fileno()).st_mtime_ns if self.data is None else 0
            return file.seek(0, io.SEEK_END), changed

    def check_size(self, limit: int) -> None:
        with self.open() as file:
            check_size(self.name, file.seek(0, io.SEEK_END), limit)

    def text(self, limit: int) -> str:
        self.check_size(limit)
        with self.open() as file:
            return decode(file.read(), self.name)

    def sha256(self) -> str:
        import hashlib

        digest = hashlib.sha256()
        with self.open() as file:
            while block := file.read(1 << 20):
                digest.update(block)
        return digest.hexdigest()
