"""Tells from its content what a dropped file is, before anything is stored."""

from contextlib import suppress
from itertools import islice
from typing import Literal

from ecrules.diagnostics import Code, EcrulesError, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.files.source import Source
from ecrules.inventory.named_rows import Headings
from ecrules.inventory.product_list import heads_products, lists_products
from ecrules.language.loading.loader import load
from ecrules.language.model.rulebook import Rulebook
from ecrules.proofreading.reading import read_document
from ecrules.tables.open_any import open_tables
from ecrules.tables.sheet import TELLING_SCORE, TITLE_ROWS, InputSheet, header_position
from ecrules.workbench.folder import TABLE_ENDINGS
from ecrules.workbench.open_workspace import OpenWorkspace
from ecrules.workbench.requests import PageState, Reply

Purpose = Literal["inventory", "product_list", "circular"]

_COLUMNS_OF_A_SERIES = {"expiry", "strike", "open_interest"}


def _top(sheet: InputSheet) -> list[list[str]]:
    return list(islice(sheet.rows(), TITLE_ROWS))


def _is_product_list(sheet: InputSheet, headings: Headings) -> bool:
    if sheet.query:
        return lists_products(sheet)
    for row in filter(heads_products, _top(sheet)):
        # The rules may know the columns of a series under names of the user's own.
        return _COLUMNS_OF_A_SERIES.isdisjoint(map(headings.meaning, row))
    return False


def _has_known_columns(sheet: InputSheet, headings: Headings) -> bool:
    # The reply to a query counts even without rows: it says that there are no such series.
    return bool(sheet.query) or any(map(headings.score, _top(sheet)))


def _is_mostly_table(sheet: InputSheet, headings: Headings) -> bool:
    """A circular may hold a table with the same headings, but between its paragraphs."""
    top = _top(sheet)
    best, position = header_position(iter(top), headings.score)
    if best < TELLING_SCORE:
        return False
    filled = [row for row in islice(sheet.rows(), position, position + TITLE_ROWS) if any(row)]
    prose = [row for row in filled if 2 * len(row) <= len(top[position])]
    return 2 * len(prose) < len(filled)


def _purpose_of_table(source: Source, headings: Headings) -> Purpose:
    sheets = open_tables(source, headings.score).sheets
    if sheets and all(_is_product_list(sheet, headings) for sheet in sheets):
        return "product_list"
    if not any(_has_known_columns(sheet, headings) for sheet in sheets):
        message = say(
            "none of its first {title_rows} rows names a column of an inventory or a product list",
            title_rows=TITLE_ROWS,
        )
        hint = say(
            "check that it is the right file; if so, rename its headings or add them as aliases in the rules"
        )
        fail(Code.MISSING_COLUMN, message, Place(source.name), hint)
    return "inventory"


def _purpose_of_text(source: Source, headings: Headings) -> Purpose:
    """Both exports and circulars come as .txt."""
    with suppress(EcrulesError):  # Prose may well fail as a table, by a quotation mark.
        for sheet in open_tables(source, headings.score).sheets:
            if not sheet.delimiter or _is_mostly_table(sheet, headings):
                return _purpose_of_table(source, headings)
    read_document(source)
    return "circular"


class Files:
    def __init__(self, workspace: OpenWorkspace) -> None:
        self._workspace = workspace

    def _rules(self, edits: dict[str, str]) -> Rulebook:
        """An error in the rules must not keep anyone from giving an inventory."""
        for each in (edits, {}):
            with suppress(EcrulesError):
                return self._workspace.rules(each)
        return load()

    def identify(self, state: PageState) -> Reply:
        """For a file with the ending of a table. Refuses one that is of no use."""
        self._workspace.folder.path(state.name, TABLE_ENDINGS)
        source, headings = Source(state.name, state.content), Headings(self._rules(state.edits))
        if state.name.lower().endswith(".txt"):
            return {"purpose": _purpose_of_text(source, headings)}
        return {"purpose": _purpose_of_table(source, headings)}
