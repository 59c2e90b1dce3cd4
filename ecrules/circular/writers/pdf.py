"""Writes PDF through typst, an optional extra."""

import json
from datetime import date
from importlib.util import find_spec

from ecrules.circular.tree import Block, Document, Grid, Heading
from ecrules.circular.writers.markup import TEMPLATES
from ecrules.diagnostics import Code, fail

INSTALL_HINT = 'in the project\'s folder, run: pip install ".[pdf]" (or just: pip install typst)'


def can_write_pdf() -> bool:
    return find_spec("typst") is not None


def _data(block: Block) -> dict[str, object]:
    if isinstance(block, Grid):
        rows = [row.cells for row in block.rows]
        return {"kind": block.kind, "header": block.header, "numeric": block.numeric, "rows": rows}
    if isinstance(block, Heading):
        return {"kind": block.kind, "text": block.text, "level": block.level}
    return {"kind": block.kind, "parts": block.parts}


def pdf_bytes(document: Document) -> bytes:
    if not can_write_pdf():
        fail(Code.MISSING_EXTRA, "writing PDF needs the 'pdf' extra", hint=INSTALL_HINT)
    import typst

    day = date.fromisoformat(document.date)
    data = {
        **{
            name: getattr(document, name)
            for name in ("language", "title", "subject", "draft_mark", "page_words")
        },
        "date": {"year": day.year, "month": day.month, "day": day.day},
        "blocks": [_data(block) for block in document.blocks],
    }
    # Only typst's own fonts, so that every machine gives the same bytes.
    pdf = typst.compile(
        str(TEMPLATES / "document.typ"), sys_inputs={"document": json.dumps(data)}, ignore_system_fonts=True
    )
    assert isinstance(pdf, bytes)
    return pdf
