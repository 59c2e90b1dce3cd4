"""Reads small text files however an editor saved them."""

import codecs
import re
from pathlib import Path
from typing import NoReturn

from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

UNMARKED_ENCODINGS = ("utf-8", "cp1252")

# What UTF-8 or a non-Latin code page looks like when it is read as Windows-1252.
_MISREAD = re.compile(r"[ÃÂ][^\x00-\x7f]|[À-ÿ]{4}|[^\x00-\x7f\xa0]{6}")


def is_sound(text: str, encoding: str) -> bool:
    return "\0" not in text and not (encoding == "cp1252" and _MISREAD.search(text))


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a file's first bytes give away."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark: in Latin text every other byte is zero.
    even, odd = start[0:200:2], start[1:200:2]
    if odd.count(0) > len(odd) / 2 and not even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and not odd.count(0):
        return "utf-16-be"
    return None


def refuse_as_not_text(name: str) -> NoReturn:
    fail(
        Code.NOT_TEXT,
        say("this is no text in UTF-8, UTF-16 or Windows-1252, or it mixes them"),
        Place(name),
        say("save it again as UTF-8 text"),
    )


def refuse_unreadable(name: str, error: OSError) -> NoReturn:
    fail(
        Code.UNREADABLE_FILE,
        say("cannot read the file: {reason}", reason=error.strerror or error),
        Place(name),
        say("check the path, and that you may open the file"),
    )


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        hint = say("check that it is the right file, or split it")
        fail(
            Code.FILE_LIMIT,
            say("the file is larger than the limit of {limit:,} bytes", limit=limit),
            Place(name),
            hint,
        )


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            # In blocks, as one read first reserves the whole limit, which takes long under Wine.
            data = bytearray()
            while len(data) <= limit and (block := file.read(1 << 20)):
                data += block
    except OSError as error:
        refuse_unreadable(str(path), error)
    check_size(str(path), len(data), limit)
    return bytes(data)


def decode(data: bytes, name: str) -> str:
    """Text with plain line ends, from UTF-8, UTF-16 or Windows-1252."""
    marked = marked_encoding(data)
    for encoding in [marked] if marked else UNMARKED_ENCODINGS:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if is_sound(text, encoding):
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    refuse_as_not_text(name)


def read_text(path: Path, limit: int) -> str:
    return decode(read_bytes(path, limit), str(path))
