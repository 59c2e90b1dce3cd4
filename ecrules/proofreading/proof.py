"""A text under examination, with all that the checks share."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from ecrules.circular.facts.event import Facts
from ecrules.circular.glossary import Glossary
from ecrules.circular.notice import Notice
from ecrules.circular.plan.planning import Purpose
from ecrules.circular.tree import Document, Grid, Heading, Kind
from ecrules.diagnostics import MissingTermError, Place
from ecrules.engine.results.outcome import outlook
from ecrules.engine.series.table import Table
from ecrules.job import Job
from ecrules.language.model.rulebook import CANCELLATION, CIRCULAR, CORRECTION, RESULT_NOTICE, UPDATE
from ecrules.proofreading.alignment import AgreeingRun, Reference, runs
from ecrules.proofreading.findings import Findings
from ecrules.proofreading.passages import TextStatement, statements
from ecrules.proofreading.tokens import Token, keys_of, tokenise
from ecrules.proofreading.vocabulary import Finder, Spellings

_TRUSTED_RUN = 8  # tokens that agree with a draft, and so need no other check
_CUE_REACH = 3  # tokens
_TITLE_TOKENS = 120
_LONGEST_HEADING = 80


def _documents(job: Job, language: str, notice: Notice | None) -> Iterator[tuple[str, Document]]:
    """Those that can be made now."""
    later = (UPDATE, CORRECTION, CANCELLATION) if notice and notice.previous_number else ()
    for name in (each for each in (CIRCULAR, RESULT_NOTICE, *later) if each in job.rules.documents):
        with suppress(MissingTermError):
            yield (
                name,
                (job.with_notice(notice) if notice and name in later else job).document(name, language),
            )


def _language(job: Job, text: str) -> str:
    """The one whose draft shares most words with the text."""
    words = re.findall(r"[^\W\d]+", text[:20_000].casefold())

    def shared(language: str) -> int:
        lines = (line for _, each in _documents(job, language, None) for line in list(each.lines())[:200])
        return sum(map(set(re.findall(r"[^\W\d]+", " ".join(lines).casefold())).__contains__, words))

    return max(job.rules.languages, key=shared)


def _facts(job: Job) -> Facts:
    """With the figures, if they can be worked out."""
    has_the_columns = job.rules.columns_needed_to_adjust <= job.table.columns.keys()
    if has_the_columns and job.is_ready():
        return job.facts
    return Facts(outlook(Table(job.context, job.file.inventory)))


class Proof:
    def __init__(self, job: Job, text: str, notice: Notice | None, superseded: set[str]) -> None:
        """`notice` is that of the event's last edition, and `superseded` are the values of all."""
        self.job, self.context, self.rules = job, job.context, job.rules
        self.language = _language(job, text)
        facts = _facts(job)
        self.outcome, self.words = facts.outcome, Glossary(facts, Purpose(self.language))
        self.spellings, self.findings, self._superseded = Spellings(self.words), Findings(), superseded
        page, of = map(re.escape, (self.words.say("page"), self.words.say("of_pages")))
        self.text = re.sub(rf"{page}\s+\d+\s+{of}\s+\d+", "", text)
        self.tokens = list(tokenise(self.text, self.language))
        self.references = {name: Reference(each) for name, each in _documents(job, self.language, notice)}
        if not self.references:
            job.document()
        keys = [each.key for each in self.tokens]
        alike = {name: runs(keys, each) for name, each in self.references.items()}
        self.name = max(alike, key=lambda name: sum(each.length**2 for each in alike[name]))
        self.reference, self.runs = self.references[self.name], list[AgreeingRun](alike[self.name])
        self.drafted = {
            n
            for each in self.runs
            if each.length >= _TRUSTED_RUN
            for n in range(each.given, each.given + each.length)
        }
        self.statements = statements(self.text, self.tokens, self._is_heading, self._is_label)
        self._firsts = [each.first for each in self.statements]

    @cached_property
    def _headings(self) -> set[tuple[str, ...]]:
        blocks = (block for each in self.references.values() for block in each.document.blocks)
        texts = [each.text for each in blocks if isinstance(each, Heading)]
        texts += [
            wording.text for each in self.rules.sections.values() if (wording := each.wording(self.language))
        ]
        return {self.heading_keys(each) for each in texts}

    def heading_keys(self, text: str) -> tuple[str, ...]:
        return keys_of(
            re.sub(r"^\s*\d+\.\s*|(?<=[a-z])\W+[A-Z0-9]{2,5}\b[A-Z0-9, ]*\)?\s*$", "", text), self.language
        )

    def _is_heading(self, line: str) -> bool:
        line = line.strip()
        if not line or len(line) > _LONGEST_HEADING:
            return False
        is_numbered = re.fullmatch(r"\d\.\s+[^\W\d][^.\d]*", line)
        return bool(is_numbered) or (line[-1] not in ".," and self.heading_keys(line) in self._headings)

    @cached_property
    def rows(self) -> list[tuple[str, str, Place]]:
        """The label, the value and the origin of each row of the documents' small tables."""
        ordered = [self.reference, *self.references.values()]
        grids = (
            block
            for each in ordered
            for block in each.document.blocks
            if isinstance(block, Grid) and block.kind is not Kind.TABLE
        )
        return [(row.cells[0], row.cells[1], row.origin) for grid in grids for row in grid.rows]

    @cached_property
    def labels(self) -> Finder:
        return Finder(
            (label, self.spellings.keys(each))
            for label, _, _ in self.rows
            for each in (label, label.partition(" (")[0])
        )

    def _is_label(self, line: str) -> bool:
        return (
            bool(self.labels.at(self.spellings.keys(line[:_LONGEST_HEADING]), 0))
            and len(line) < _LONGEST_HEADING
            and not line.rstrip().endswith(".")
        )

    def statement_at(self, position: int) -> TextStatement:
        return self.statements[bisect_right(self._firsts, position) - 1]

    def written(self, token: Token) -> str:
        return " ".join(self.text[token.start : token.end].split())

    def source(self, place: Place) -> str:
        """What a message ends with."""
        return f" ({self.rules.relative(place.file)}:{place.line})" if place.file.endswith(".ecr") else ""

    def listed(self, phrase: str) -> Finder:
        return Finder((phrase, each) for each in self.spellings.of_list(phrase))

    @cached_property
    def is_later_notice(self) -> bool:
        return any(self.listed("later_notice").all([each.key for each in self.tokens[:_TITLE_TOKENS]]))

    @cached_property
    def _cues(self) -> Finder:
        lists = (self.spellings.of_list(name) for name in ("superseded", "before_a_former_value"))
        return Finder(("cue", keys) for each in lists for keys in each)

    @cached_property
    def _former_cues(self) -> Finder:
        return self.listed("before_a_former_value")

    @cached_property
    def _places_words(self) -> Finder:
        return Finder(("places", keys) for keys in self.spellings.of_phrase("places"))

    @cached_property
    def flags(self) -> list[str]:
        """The yes/no columns, which name classes of series."""
        return [name for name, each in self.rules.columns.items() if each.type.name == "flag"]

    @cached_property
    def classes(self) -> Finder:
        return Finder((name, keys) for name in self.flags for keys in self.spellings.of_name(name))

    @cached_property
    def long_words(self) -> dict[str, str]:
        """Those of the drafts, by their keys."""
        references = self.references.values()
        return {
            key: each.written(n)
            for each in references
            for n, key in enumerate(each.keys)
            if len(key) > 11 and key.isalpha()
        }

    def counts_places(self, keys: list[str], own: int) -> bool:
        return bool(self._places_words.at(keys, own + 1))

    def is_drafted(self, statement: TextStatement) -> bool:
        """Whether it agrees with a draft word for word."""
        return all(statement.first + own in self.drafted for own in range(len(statement.tokens)))

    def tells_a_change(self, statement: TextStatement) -> bool:
        return any(self._cues.all(statement.keys))

    def is_superseded(self, statement: TextStatement, position: int, right: set[str]) -> bool:
        """Whether a wrong value is named as the one that held before.

        `right` are the keys of the true one.
        """
        own, keys = position - statement.first, statement.keys
        has_cue = self.tells_a_change(statement)
        rights = [n for n, key in enumerate(keys) if key in right]
        if not rights:
            is_said_elsewhere = any(each.key in right for each in self.tokens)
            return self.is_later_notice and has_cue and (keys[own] in self._superseded or is_said_elsewhere)
        former = [each.stop for each in self._former_cues.all(keys)]
        if all(any(own < stop <= n < stop + _CUE_REACH for stop in former) for n in rights):
            return False  # It is the right value that is called the former one.
        return has_cue or (self.is_later_notice and rights[-1] > own)

    def judge(
        self, statement: TextStatement, position: int, kind: str, right: set[str], message: str
    ) -> None:
        """Holds a token against the keys that it may have."""
        token = self.tokens[position]
        if (
            token.key in right
            or token.other in right - {""}
            or self.is_superseded(statement, position, right)
        ):
            self.findings.right(position, kind)
        else:
            self.findings.wrong(statement, position, kind, message)
