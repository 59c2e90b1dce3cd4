"""Writes plain text, Markdown and HTML through the Jinja templates beside this file."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from ecrules.circular.tree import Document, Grid
from ecrules.circular.writers import look
from ecrules.circular.writers.inline import spans, unbroken

TEMPLATES = Path(__file__).parent / "templates"
_REMEMBERED = 8_192  # texts; the cells of a long table repeat
_BARE_NUMBER = re.compile(r"−?[0-9]++(?:[.,][0-9]++)*+")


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


@lru_cache(maxsize=_REMEMBERED)
def _markdown(text: object, marks: frozenset[str] = frozenset()) -> str:
    """The text is escaped as a whole, since what is markup depends on the characters around it."""
    pieces = spans(escape_markdown(text), marks)
    return "".join(f"**{piece}**" if is_mark else piece for piece, is_mark in pieces)


@lru_cache(maxsize=_REMEMBERED)
def _html(text: str, marks: frozenset[str]) -> Markup:
    return Markup(
        "".join(
            f"<mark>{escape(unbroken(piece))}</mark>" if is_mark else escape(unbroken(piece))
            for piece, is_mark in spans(text, marks)
        )
    )


def _markdown_row(cells: Sequence[str], marks: frozenset[str]) -> str:
    return " | ".join([cell if _BARE_NUMBER.fullmatch(cell) else _markdown(cell, marks) for cell in cells])


def _html_row(cells: Sequence[str], grid: Grid, marks: frozenset[str]) -> Markup:
    """In Python, since a loop of the template takes five times as long for each cell."""
    texts = [cell if _BARE_NUMBER.fullmatch(cell) else _html(cell, marks) for cell in cells]
    starts = ['<td class="numeric">' if is_numeric else "<td>" for is_numeric in grid.numeric]
    written = [f"{start}{text}</td>" for start, text in zip(starts, texts, strict=True)]
    if not grid.header:
        written[0] = f'<th scope="row">{texts[0]}</th>'
    return Markup("".join(written))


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
    environment.filters.update(
        aligned=_aligned,
        md=_markdown,
        html=_html,
        css=_css_string,
        layout=look.table_layout,
        md_row=_markdown_row,
        html_row=_html_row,
    )
    return environment


def markup(document: Document, format: str, with_origins: bool = False) -> str:
    """`with_origins` lets the HTML say which rule each sentence comes from."""
    numbered = groupby(enumerate(document.blocks), key=lambda pair: pair[1].kind)
    runs = [(kind, list(blocks)) for kind, blocks in numbered]
    template = _environment().get_template(f"document.{format}.j2")
    marks = frozenset(map(escape_markdown, document.marks)) if format == "md" else document.marks
    return (
        template.render(
            document=document,
            runs=runs,
            marks=marks,
            look=look.as_data(),
            captions=look.captions(document.blocks),
            with_origins=with_origins,
        ).rstrip("\n")
        + "\n"
    )
