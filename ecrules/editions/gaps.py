"""The marked passages of an edition: those that forbid sending it, and those that an approver must accept."""

from collections.abc import Collection, Iterable, Sequence

from ecrules.circular.tree import Document
from ecrules.job import Job


def _lines_with(marks: Collection[str], documents: Iterable[Document]) -> list[str]:
    lines = (line for each in documents for line in each.lines() if any(mark in line for mark in marks))
    return list(dict.fromkeys(lines))


def _documents(job: Job, names: Sequence[str], language: str, is_final: bool) -> list[Document]:
    return [job.document(name, language, is_final) for name in names if name in job.rules.documents]


def _marks(documents: Iterable[Document]) -> set[str]:
    return {mark for each in documents for mark in each.marks}


def blockers(job: Job, names: Sequence[str]) -> list[str]:
    """The passages with a gap or a flagged sentence, whose marks would stay in what is sent."""
    for language in job.rules.languages:
        finals = _documents(job, names, language, is_final=True)
        # A gap in one language is most likely the same as in the others.
        if found := _lines_with(_marks(finals), finals):
            return found
    return []


def unconfirmed(job: Job, names: Sequence[str]) -> list[str]:
    """The passages whose marks an approval takes off."""
    language = job.rules.languages[0]
    drafts = _documents(job, names, language, is_final=False)
    finals = _documents(job, names, language, is_final=True)
    return _lines_with(_marks(drafts) - _marks(finals), drafts)
