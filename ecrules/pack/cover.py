"""How a workbook that is sent with a document says where it belongs: on its first sheet, and on each page."""

from ecrules.circular.tree import Document
from ecrules.tables.columns import SummaryLine


def cover_lines(document: Document, title: str) -> list[SummaryLine]:
    mark = [SummaryLine(document.draft_mark)] if document.draft_mark else []
    return [*mark, SummaryLine(title), *(SummaryLine(label, value) for label, value in document.imprint)]


def page_head(document: Document, topic: str) -> tuple[str, str]:
    """The company stands first, and is the one value that needs no label."""
    facts = [f"{label}: {value}" for label, value in document.imprint if value != document.subject]
    return f"{document.subject} – {topic}", " · ".join(facts)
