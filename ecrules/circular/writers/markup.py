"""Writes plain text, Markdown and HTML through the Jinja templates beside this file."""

import re
from functools import cache
from itertools import groupby
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ecrules.circular.tree import Document, Grid

TEMPLATES = Path(__file__).parent / "templates"


def _aligned(grid: Grid) -> str:
    rows = [*([grid.header] if grid.header else []), *(row.cells for row in grid.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    if grid.header:
        rows.insert(1, tuple("-" * width for width in widths))
    columns = list(zip(widths, grid.numeric, strict=True))
    return "\n".join(
        "  ".join(
            cell.rjust(width) if numeric else cell.ljust(width)
            for cell, (width, numeric) in zip(row, columns, strict=True)
        ).rstrip()
        for row in rows
    )


def escape_markdown(text: object) -> str:
    """Escapes whatever Markdown could take for markup. An underscore inside a word is none."""
    escaped = re.sub(r"[\\`*\[\]<>|~$#]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)", r"\\\g<0>", str(text))
    return re.sub(r"^(\d*)([.)+=-])(?= |$)", r"\1\\\2", escaped)


def _css_string(text: str) -> str:
    return "".join(each if each.isalnum() or each == " " else f"\\{ord(each):06x} " for each in text)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=lambda name: bool(name and ".html" in name),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters.update(aligned=_aligned, md=escape_markdown, css=_css_string)
    return environment


def markup(document: Document, format: str, with_origins: bool = False) -> str:
    """`with_origins` lets the HTML say which rule each sentence comes from."""
    runs = [(kind, list(blocks)) for kind, blocks in groupby(document.blocks, key=lambda block: block.kind)]
    template = _environment().get_template(f"document.{format}.j2")
    return template.render(document=document, runs=runs, with_origins=with_origins).rstrip("\n") + "\n"
