"""Writes PDF through typst, an optional extra."""

import json
from collections.abc import Sequence
from datetime import date
from importlib.util import find_spec

from ecrules.circular.tree import Block, Document, Grid, Heading
from ecrules.circular.writers import look
from ecrules.circular.writers.inline import spans, unbroken
from ecrules.circular.writers.markup import TEMPLATES
from ecrules.diagnostics import Code, fail
from ecrules.diagnostics.messages import say

INSTALL_HINT = say('in the project\'s folder, run: pip install ".[pdf]"')

_FONT_PACKAGE = "fontpkg_arimo"  # Arimo has the widths of Arial
_OWN_FONT = "Libertinus Serif"  # typst carries no sans serif


def can_write_pdf() -> bool:
    return find_spec("typst") is not None


def _font_folders() -> list[str]:
    spec = find_spec(_FONT_PACKAGE)
    return list(spec.submodule_search_locations or ()) if spec else []


def _text(text: str, marks: frozenset[str]) -> str | list[tuple[str, bool]]:
    """A text without a mark stays a string, which keeps long tables fast."""
    if not any(mark in text for mark in marks):
        return unbroken(text)
    return [(unbroken(piece), is_mark) for piece, is_mark in spans(text, marks)]


def _data(block: Block, marks: frozenset[str], is_caption: bool) -> dict[str, object]:
    def texts(cells: Sequence[str]) -> list[object]:
        return [_text(cell, marks) for cell in cells]

    if isinstance(block, Grid):
        return {
            "kind": block.kind,
            "head_rows": [
                [cell._asdict() | {"text": _text(cell.text, marks)} for cell in row]
                for row in look.head_rows(block)
            ],
            "caption": _text(block.caption, marks),
            "bold_rows": [number for number, row in enumerate(block.rows) if row.stands_out],
            "numeric": block.numeric,
            "cells": texts([cell for row in block.rows for cell in row.cells]),
            **look.table_layout(block)._asdict(),
        }
    if isinstance(block, Heading):
        return {"kind": block.kind, "text": _text(block.text, marks), "level": block.level}
    parts = [
        {"text": _text(part, marks)} if isinstance(part, str) else {"math": part} for part in block.parts
    ]
    return {"kind": block.kind, "parts": parts, "is_caption": is_caption}


def pdf_bytes(document: Document) -> bytes:
    if not can_write_pdf():
        fail(Code.MISSING_EXTRA, say("writing PDF needs the 'pdf' extra"), hint=INSTALL_HINT)
    import typst

    day, folders = date.fromisoformat(document.date), _font_folders()
    blocks = look.with_captions_in_heads(document.blocks)
    captions = look.captions(blocks)
    data = {
        **{name: getattr(document, name) for name in ("language", "subject", "draft_mark", "page_words")},
        "file_title": document.file_title,
        "title_lines": [_text(line, document.marks) for line in look.title_lines(document.title)],
        "date": {"year": day.year, "month": day.month, "day": day.day},
        "font": "Arimo" if folders else _OWN_FONT,
        "look": look.as_data(),
        "blocks": [_data(block, document.marks, n in captions) for n, block in enumerate(blocks)],
    }
    # No fonts of the system, so that every machine gives the same bytes.
    pdf = typst.compile(
        str(TEMPLATES / "document.typ"),
        sys_inputs={"document": json.dumps(data)},
        font_paths=[*folders],
        ignore_system_fonts=True,
    )
    assert isinstance(pdf, bytes)
    return pdf
