"""ZIP archives: the size limit on reading one, and the same bytes on every writing."""

import io
import zipfile
from collections.abc import Mapping

from ecrules import limits
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.files.source import Source

_UNIX = 3


def check_packing(source: Source) -> None:
    """The sizes in the directory can be trusted: the zip reader stops an entry at its stated size."""
    try:
        with source.open() as file, zipfile.ZipFile(file) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        message = say("this is no complete Word or Excel file")
        fail(
            Code.UNREADABLE_TABLE,
            message,
            Place(source.name),
            say("save or download it again, as .docx or .xlsx"),
        )
    if size > limits.UNPACKED_BYTES:
        message = say(
            "unpacked, the file is larger than the limit of {limit:,} bytes", limit=limits.UNPACKED_BYTES
        )
        fail(Code.FILE_LIMIT, message, Place(source.name), say("make it smaller; save a large sheet as CSV"))


def zip_entry(name: str, level: int | None = None) -> zipfile.ZipInfo:
    """Dated 1980, and without a trace of the system that wrote it."""
    entry = zipfile.ZipInfo(name)
    entry.create_system, entry.external_attr = _UNIX, 0o644 << 16
    entry.compress_type = zipfile.ZIP_DEFLATED
    entry._compresslevel = level  # type: ignore[attr-defined]  # It has a public name only from Python 3.13.
    return entry


def zip_bytes(files: Mapping[str, bytes]) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, data in files.items():
            archive.writestr(zip_entry(name), data)
    return output.getvalue()
