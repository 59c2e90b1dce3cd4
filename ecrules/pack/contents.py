"""The files of a pack."""

import hashlib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ecrules.circular.tree import Document
from ecrules.circular.writers import FORMATS, render
from ecrules.circular.writers.pdf import INSTALL_HINT, can_write_pdf
from ecrules.diagnostics import Code, Diagnostic, MissingTermError
from ecrules.diagnostics.messages import say
from ecrules.files.atomic import Content, pieces
from ecrules.inventory.after_event import next_inventory
from ecrules.job import Job
from ecrules.language.model.rulebook import AFTER_THE_CLOSE, CIRCULAR, RESULT_NOTICE
from ecrules.pack.adjustments import adjustments_file
from ecrules.pack.attachment import Attachment
from ecrules.pack.manifest import MANIFEST, Record, json_bytes, manifest_record
from ecrules.pack.replay import replay_files
from ecrules.pack.report import report
from ecrules.tables.write_csv import csv_bytes


def writable_formats() -> list[str]:
    return [each for each in FORMATS if each != "pdf" or can_write_pdf()]


def document_files(
    job: Job, documents: Mapping[str, Document], formats: Collection[str]
) -> Iterator[tuple[str, Content]]:
    """The PDF files come last. The typesetter needs no interpreter, so it works on them in the meantime."""
    attachments = {
        stem: Attachment(job.rules, each, f"{stem}.attachment.xlsx") for stem, each in documents.items()
    }
    with ThreadPoolExecutor(1) as typesetter:
        pdfs = {
            stem: typesetter.submit(render, each.document, "pdf")
            for stem, each in attachments.items()
            if "pdf" in formats
        }
        for stem, attachment in attachments.items():
            for format in (each for each in formats if each != "pdf"):
                shown = attachment.document if format == "docx" else documents[stem]
                yield f"{stem}.{format}", render(shown, format, job.template)
            if attachment.sheets:
                yield f"{stem}.attachment.xlsx", attachment.workbook()
        yield from ((f"{stem}.pdf", each.result()) for stem, each in pdfs.items())


class Pack:
    """Holds the documents that are `due`, or else all that can be made now.

    `waiting` says which parts then wait for which terms.
    """

    def __init__(self, job: Job, due: Collection[str] = ()) -> None:
        self.job = job
        self.documents: dict[str, Document] = {}
        self.waiting: dict[str, MissingTermError] = {}
        for name in due or (CIRCULAR, RESULT_NOTICE):
            try:
                if name in AFTER_THE_CLOSE:
                    job.require_figures()
                if name in job.rules.documents:
                    self.documents |= {
                        f"{name}.{each}": job.document(name, each) for each in job.rules.languages
                    }
            except MissingTermError as error:
                self.waiting[name] = error
        if self.waiting and (due or len(self.waiting) > 1):
            raise [*self.waiting.values()][-1]
        self.has_figures = not AFTER_THE_CLOSE.isdisjoint(due) if due else RESULT_NOTICE not in self.waiting
        documents = self.documents.values()
        warnings = [*job.warnings, *(job.evaluation.warnings if self.has_figures else ())]
        self.warnings = list(dict.fromkeys([*warnings, *(each for d in documents for each in d.warnings)]))
        used = [*job.evaluation.unconfirmed(), *job.unconfirmed_actions()] if self.has_figures else []
        self.unconfirmed = sorted({*used, *(each for d in documents for each in d.unconfirmed)})
        self._formats = writable_formats()
        self.notes: list[Diagnostic] = []
        if "pdf" not in self._formats:
            message = say("no PDF is written without the 'pdf' extra")
            self.notes.append(Diagnostic(Code.NO_PDF, message, hint=INSTALL_HINT))
        self._facts = report(job, self.warnings, self.unconfirmed)

    def _outputs(self) -> Iterator[tuple[str, Content]]:
        yield from document_files(self.job, self.documents, self._formats)
        if self.has_figures:
            for format in ("csv", "xlsx"):
                yield f"adjustments.{format}", adjustments_file(self.job, format, self._facts, for_pack=True)
            yield "actions.csv", csv_bytes([self.job.actions])
            yield "inventory.csv", csv_bytes(next_inventory(self.job.file, self.job.evaluation))
        yield from replay_files(self.job)

    def files(
        self, folder: Path, completed: Callable[[Record], Record] = dict
    ) -> Iterator[tuple[str, Iterable[bytes]]]:
        """Names and contents, to be consumed in order. The manifest, last, names inputs from `folder`.

        `completed` adds to it.
        """
        hashes: dict[str, str] = {}

        def hashed(name: str, content: Content) -> Iterator[bytes]:
            digest = hashlib.sha256()
            for piece in pieces(content):
                digest.update(piece)
                yield piece
            hashes[name] = digest.hexdigest()

        for name, content in self._outputs():
            self.job.tell(f"writing {name}")
            yield name, hashed(name, content)
        waiting = sorted({term for error in self.waiting.values() for term in error.terms})
        record = manifest_record(self.job, self._facts, waiting, hashes, folder)
        self.job.refuse_changed_inputs()
        yield MANIFEST, [json_bytes(completed(record))]
