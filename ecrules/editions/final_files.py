"""The files that an approved edition sends out."""

import re
import unicodedata

from ecrules.files.atomic import pieces
from ecrules.job import Job
from ecrules.language.model.rulebook import AFTER_THE_CLOSE
from ecrules.pack.contents import document_files, writable_formats
from ecrules.pack.series_list import series_list_bytes

_LONGEST_COMPANY = 60


def final_files(job: Job, edition_name: str, documents: tuple[str, ...]) -> dict[str, bytes]:
    """By name. `job` is the edition's replay."""
    company = unicodedata.normalize("NFC", job.event.company)
    company = "-".join(re.findall(r"[^\W_]+", company))[:_LONGEST_COMPANY]
    stem = "_".join(filter(None, (company, job.event.values.get("ex_date"), edition_name)))
    finals = {
        f"{stem}_{name}.{language}": job.document(name, language, is_final=True)
        for name in documents
        if name in job.rules.documents
        for language in job.rules.languages
    }
    written = document_files(job, finals, writable_formats())
    files = {name: b"".join(pieces(content)) for name, content in written}
    for name in AFTER_THE_CLOSE.intersection(documents, job.rules.documents):
        for language in job.rules.languages:
            document = job.document(name, language, is_final=True)
            files[f"{stem}_series.{language}.xlsx"] = series_list_bytes(job, document)
    return files
