"""Opens a table file with the reader that its format needs."""

import re

from ecrules import limits
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.files.source import Source
from ecrules.files.text import marked_encoding
from ecrules.tables.read_csv import open_delimited
from ecrules.tables.read_json import open_json
from ecrules.tables.sheet import FileTables, Score


def open_tables(source: Source, score: Score, sheet: str | None = None) -> FileTables:
    """Tells the format from the content, since exports often carry a wrong ending.

    `sheet` is for workbooks.
    """
    source.check_size(limits.INVENTORY_BYTES)
    with source.open() as file:
        start = file.read(4096)
    if start.startswith(b"PK"):
        # The workbook library is slow to import, and most runs read CSV.
        from ecrules.tables.read_xlsx import open_workbook

        return open_workbook(source, score, sheet)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        message = say("this is an old .xls workbook, or one with a password")
        fail(
            Code.UNREADABLE_TABLE,
            message,
            Place(source.name),
            say("save it as .xlsx without a password, or as CSV"),
        )
    if re.match(
        r'\s*(?:\{\s*["}]|\[\s*[\[\]{])', start.decode(marked_encoding(start) or "latin-1", "ignore")
    ):
        return open_json(source)
    return FileTables([open_delimited(source, score)])
