"""Runs all checks over a text."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ecrules.circular.notice import Notice
from ecrules.editions.records import editions_folder
from ecrules.editions.timeline import Timeline
from ecrules.files.source import Source
from ecrules.job import Job
from ecrules.pack.replay import read_notice
from ecrules.proofreading.clauses import Clauses
from ecrules.proofreading.drafted import accept_drafted, check_drafted
from ecrules.proofreading.figures import Figures
from ecrules.proofreading.findings import Report
from ecrules.proofreading.identifiers import Identifiers
from ecrules.proofreading.notes import note_language, note_omissions
from ecrules.proofreading.passages import TextStatement
from ecrules.proofreading.proof import Proof
from ecrules.proofreading.reading import read_document
from ecrules.proofreading.tokens import TokenSort, shortest
from ecrules.proofreading.values import Values
from ecrules.tables.columns import NUMBER


def _notices(job: Job) -> list[Notice]:
    event = job.sources.get("event")
    editions = Timeline.read(editions_folder(Path(event.name))).editions if event else []
    return [notice for each in editions if (notice := read_notice(each.folder))]


def _with_types(proof: Proof) -> Iterator[tuple[TextStatement, Sequence[str]]]:
    """Each statement with the contract types of the section that it stands in."""
    sections = (each for each in proof.rules.sections.values() if each.scope.types)
    typed = {
        proof.heading_keys(wording.text): proof.rules.types_of(each)
        for each in sections
        if (wording := each.wording(proof.language))
    }
    types = everything = proof.job.table.types
    for statement in proof.statements:
        if statement.is_heading and (own := typed.get(proof.heading_keys(statement.text))):
            types = [each for each in everything if each in own]
        elif statement.is_heading and statement.text == proof.words.say("review_heading"):
            types = everything
        yield statement, types


def _is_understood(proof: Proof, statement: TextStatement) -> bool:
    positions = range(statement.first, statement.first + len(statement.tokens))
    facts = [
        n
        for n in positions
        if proof.tokens[n].sort in (TokenSort.NUMBER, TokenSort.DATE, TokenSort.SECTION, TokenSort.PARAGRAPH)
    ]
    if statement.is_heading or proof.is_drafted(statement):
        return True
    if any(n not in proof.findings.judged for n in facts):
        return False
    return not statement.is_sentence or any(n in proof.findings.judged for n in positions)


def proofread(job: Job, source: Source) -> Report:
    text, notices = read_document(source), _notices(job)
    earlier = (was for each in notices for was, _ in each.values.values())
    superseded = {shortest(each) if NUMBER.fullmatch(each) else each for each in earlier}
    proof = Proof(job, text, notices[-1] if notices else None, superseded)
    identifiers, values, figures, clauses = Identifiers(proof), Values(proof), Figures(proof), Clauses(proof)
    accept_drafted(proof)
    sections = list(_with_types(proof))
    # A clause's own check gives the better message, so it goes first.
    for statement, types in sections:
        clauses.check(statement, types)
    check_drafted(proof)
    for statement, types in sections:
        values.check(statement)
        identifiers.check(statement)
        figures.check(statement, types)
    note_language(proof)
    note_omissions(proof, clauses.spoken, identifiers.uncited())
    if not proof.findings.checked:
        proof.findings.note(
            0,
            proof.statements[0].quote if proof.statements else "",
            "no fact of this event was found; is this the right file?",
        )
    unread = dict.fromkeys(each.quote for each in proof.statements if not _is_understood(proof, each))
    return Report(proof.findings.in_order(), dict(sorted(proof.findings.checked.items())), tuple(unread))
