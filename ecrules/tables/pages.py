"""Makes sure that the pages of the API's replies are complete, as far as a reply can tell."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from ecrules.diagnostics import Code, Diagnostic, Place, raise_errors
from ecrules.diagnostics.messages import all_of, say
from ecrules.tables.sheet import InputSheet

_PAGE_SIZES = (100, 1_000)  # the default and the largest
_GROUPING_FIELD = "Product"


def _groups(sheet: InputSheet) -> list[str]:
    """Each row's product, by which a query may have been filtered."""
    header, *rows = [*sheet.rows()] or [[]]
    return [row[header.index(_GROUPING_FIELD)] for row in rows] if _GROUPING_FIELD in header else []


def _concludes(page: InputSheet, groups: list[str], group: str) -> bool:
    """Whether a product's rows end on this page."""
    return group in groups and (not page.has_next_page or groups[-1] != group)


def _findings(
    sheet: InputSheet, same_query: Sequence[InputSheet], groups: Mapping[InputSheet, list[str]]
) -> Iterator[Diagnostic]:
    others = [page for page in same_query if page is not sheet]
    if sheet.has_previous_page and not any(page.has_next_page for page in others):
        message = say("this reply has an earlier page, so rows are missing")
        hint = say("give all pages as the inventory, from the first")
        yield Diagnostic(Code.INCOMPLETE, message, Place(sheet.name), hint)
    if sheet.has_next_page is None:
        yield from _looks_like_a_full_page(sheet)
    elif sheet.has_next_page:
        yield from _lacks_its_next_page(sheet, others, groups)


def _looks_like_a_full_page(sheet: InputSheet) -> Iterator[Diagnostic]:
    size = sum(1 for _ in islice(sheet.rows(), 1, _PAGE_SIZES[-1] + 2))
    if size in _PAGE_SIZES:
        message = say(
            "the reply has exactly {size:,} rows, as a full page has, and does not say if more follow",
            size=size,
        )
        hint = say("ask for pageInfo { hasNextPage } too")
        yield Diagnostic(Code.MAYBE_INCOMPLETE, message, Place(sheet.name), hint)


def _lacks_its_next_page(
    sheet: InputSheet, others: Sequence[InputSheet], groups: Mapping[InputSheet, list[str]]
) -> Iterator[Diagnostic]:
    place = Place(sheet.name)
    hint = say("fetch the following pages with its endCursor, and give them all as the inventory")
    pages = [page for page in others if page.has_next_page is not None]
    last = groups[sheet][-1:]
    if all(page.has_next_page for page in pages):
        message = say("this reply has a further page, so rows are missing")
        yield Diagnostic(Code.INCOMPLETE, message, place, hint)
    elif last and not any(_concludes(page, groups[page], last[0]) for page in pages):
        message = say(
            "this reply has a further page, and no other page given has the last rows of {product}",
            product=last[0],
        )
        yield Diagnostic(
            Code.MAYBE_INCOMPLETE, message, place, say("unless one follows it, {hint}", hint=hint)
        )


def check_pages(sheets: Sequence[InputSheet]) -> list[Diagnostic]:
    """Refuses a query whose last page is missing; returns the warnings."""
    replies = [each for each in sheets if each.query or each.has_next_page is not None]
    groups = {each: _groups(each) for each in replies if each.has_next_page is not None}
    found = [
        finding
        for sheet in replies
        for finding in _findings(sheet, [each for each in replies if each.query == sheet.query], groups)
    ]
    if len(days := sorted({each.day for each in replies if each.day})) > 1:
        message = say("the replies are of different days: {days}", days=all_of(days))
        found.append(
            Diagnostic(Code.MAYBE_INCOMPLETE, message, Place(replies[0].name), say("fetch them all again"))
        )
    raise_errors(found)
    return found


def cut_short(sheets: Sequence[InputSheet]) -> dict[str, InputSheet]:
    """The products with which a page ends, and whose rows no other page concludes."""
    groups = {each: _groups(each) for each in sheets if each.has_next_page is not None}
    return {
        own[-1]: sheet
        for sheet, own in groups.items()
        if sheet.has_next_page and own
        if not any(_concludes(each, groups[each], own[-1]) for each in groups if each.query == sheet.query)
    }
