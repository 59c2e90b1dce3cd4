"""One writer for each format. Each imports its library only when it is used."""

from pathlib import Path

from ecrules.circular.tree import Document
from ecrules.diagnostics import Code, fail, suggestion
from ecrules.diagnostics.messages import say

FORMATS = ("txt", "md", "html", "docx", "pdf")


def render(document: Document, format: str, template: Path | None = None) -> bytes:
    if format not in FORMATS:
        fail(
            Code.UNKNOWN_FORMAT,
            say("cannot write a document as '{format}'", format=format),
            hint=suggestion(format, FORMATS),
        )
    if format == "docx":
        from ecrules.circular.writers.word import docx_bytes

        return docx_bytes(document, template)
    if format == "pdf":
        from ecrules.circular.writers.pdf import pdf_bytes

        return pdf_bytes(document)
    from ecrules.circular.writers.markup import markup

    return markup(document, format).encode()
