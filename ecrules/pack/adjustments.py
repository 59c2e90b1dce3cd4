"""The table of adjustments as a file: CSV, JSON, or a workbook with a summary."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date

from ecrules.circular.actions import timing_words
from ecrules.circular.header import provisions_text
from ecrules.circular.marks import Marks, marked
from ecrules.circular.sentences import Sentences
from ecrules.circular.vocabulary import Vocabulary
from ecrules.diagnostics import Code, MissingTermError, fail, suggest
from ecrules.engine.results.evaluation import CLAUSES
from ecrules.files.atomic import Content
from ecrules.job import Job
from ecrules.language.loading.phrasebook import phrase_wording
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import YES, Name, Sort
from ecrules.language.model.namespace import STATUS, TERM_PREFIX
from ecrules.language.model.phrases import PHRASES
from ecrules.language.model.rulebook import PRODUCT, TYPE
from ecrules.language.model.templates import Shown
from ecrules.memo import Memo
from ecrules.pack.report import Report, product_lines, report
from ecrules.speech.base import capitalised
from ecrules.tables.columns import CellType, Column, Columns, Line, Sheet, pieces
from ecrules.tables.write_csv import csv_bytes
from ecrules.tables.write_json import json_bytes

TABLE_FORMATS = ("csv", "xlsx", "json")
_CELL_TYPES = {Sort.NUMBER: CellType.NUMBER, Sort.DATE: CellType.DATE}


def _value_lines(job: Job, values: Mapping[str, str | list[str]], prefix: str = "") -> Iterator[Line]:
    for name, value in values.items():
        sort = (
            job.context.typed(Name(prefix + name)).sort if prefix + name in job.context.symbols else Sort.TEXT
        )
        text = value if isinstance(value, str) else ", ".join(value)
        yield Line(name, text, _CELL_TYPES.get(sort, CellType.TEXT))


def _summary(job: Job, facts: Report) -> Iterator[Line]:
    none = [Line("none", "")]
    yield Line(
        phrase_wording(
            job.rules, "draft_mark", "en" if "en" in job.rules.languages else job.rules.languages[0]
        ).text
    )
    yield Line("Event")
    yield from _value_lines(job, facts.event)
    yield Line("Terms")
    yield from _value_lines(job, facts.terms, TERM_PREFIX)
    yield Line("Result")
    if factor := job.context.factor:
        yield Line(factor.name, facts.r_factor, CellType.NUMBER)
    yield from (Line(product, text) for product, text in product_lines(job))
    yield Line("Warnings")
    yield from [Line(each.code, f"{each.place}: {each.message}") for each in facts.warnings] or none
    yield Line("Unconfirmed rules used")
    yield from [Line(each.name, f"{each.place}: {each.source}") for each in facts.unconfirmed] or none


def _old_beside_new(job: Job) -> list[str]:
    columns = job.adjustments
    pairs = ((old, job.rules.output_name(old)) for old in columns)
    return list(dict.fromkeys(name for pair in pairs for name in pair if name in columns))


def _created(job: Job) -> date:
    return date.fromisoformat(job.event.values["ex_date"])


def _workbook(job: Job, facts: Report) -> bytes:
    from ecrules.tables.write_xlsx import workbook_bytes

    columns = job.adjustments
    tables: dict[str, Columns] = {
        "Adjustments": {name: columns[name] for name in _old_beside_new(job)},
        "Actions": job.actions,
    }
    cell_types = {name: _CELL_TYPES.get(sort, CellType.TEXT) for name, sort in job.sorts().items()}
    results = columns.keys() - job.file.inventory.columns.keys()
    return workbook_bytes(list(_summary(job, facts)), tables, cell_types, results, _created(job))


def _translated(cells: Sequence[str], translate: Callable[[str], str]) -> list[str]:
    """Each distinct value is translated once."""
    return Memo[str, str](translate).map(cells)


class Labelled:
    """The workbook's sheets in the words of one language."""

    def __init__(self, job: Job, language: str) -> None:
        if language not in job.rules.languages:
            hint = suggest(language, job.rules.languages)
            fail(Code.UNKNOWN_DOCUMENT, f"the rules have no language '{language}'", hint=hint)
        self._job, self._rules, self._context = job, job.rules, job.context
        self._words = words = Vocabulary(job.evaluation, language)
        self._marks, self.say = Marks(words), words.say
        words.document_values["provisions"] = Shown(lambda: provisions_text(words, self._marks))
        words.document_values["kind"] = Shown(lambda: words.authored(job.context.kind))
        self._cell_types = {name: _CELL_TYPES.get(sort, CellType.TEXT) for name, sort in job.sorts().items()}

    def _label(self, name: str) -> str:
        """Of a name of the rules, or of the factor's column."""
        factor = self._rules.factor
        if factor and name.removeprefix(TERM_PREFIX) == factor.column:
            return capitalised(self._words.declared_noun(factor).label)
        return capitalised(self._words.noun(name).label) if name in self._context.symbols else name

    def _value(self, name: str, text: str) -> str:
        """Numbers and dates stay as they are, to become cells of their own kind."""
        if self._context.typed(Name(name)).sort in _CELL_TYPES:
            return text
        return self._words.formatted(Name(name), text, in_table=True)

    def _status(self, status: str) -> str:
        return self.say(f"status_{status}") if f"status_{status}" in PHRASES else status

    def title(self, name: str, beside: list[str]) -> str:
        """Of a column of the adjustments."""
        if name == STATUS:
            return capitalised(self._words.phrase_noun(STATUS).label)
        if name in self._rules.columns:
            return capitalised(self._words.noun(name, beside=beside).label)
        return self._label(name)

    def cell(self, name: str, text: str) -> str:
        if name == STATUS:
            return self._status(text)
        return self._words.formatted(Name(name), text, in_table=True) if name in self._cell_types else text

    def _lines(self, values: Mapping[str, str | list[str]], prefix: str = "") -> Iterator[Line]:
        for name, text, cell_type in _value_lines(self._job, values, prefix):
            if prefix + name == "kind":
                yield Line(self._label(name), self._words.authored(self._context.kind))
            elif prefix + name == "products":
                yield Line(self.say("summary_products"), text)
            elif prefix + name in self._context.symbols:
                yield Line(self._label(prefix + name), self._value(prefix + name, text or ""), cell_type)
            else:
                yield Line(self._label(name), text, CellType.NUMBER)  # a given factor

    def _reason(self, exemption: d.Exemption) -> str:
        wording = exemption.wording(self._words.language)
        return (wording and wording.form("reason")) or exemption.name

    def product_lines(self) -> Iterator[Line]:
        evaluation, counts = self._job.evaluation, Counter[tuple[str, str, str]]()
        series = zip(self._job.table.columns[PRODUCT], evaluation.routes, evaluation.statuses, strict=True)
        for (product, route, status), number in Counter(series).items():
            fate = self._status(status)
            if reason := ", ".join(map(self._reason, route.exemptions)):
                fate = self.say("summary_reason", status=fate, reason=reason)
            counts[product, route.type, fate] += number
        for (product, type, fate), number in counts.items():
            what, count = (
                self._words.declared_noun(self._rules.types[type]),
                self._words.grammar.number(str(number)),
            )
            text = self.say("summary_product", number != 1, what=what, count=count, status=fate)
            yield Line(product, capitalised(text))

    def summary(self, facts: Report) -> Iterator[Line]:
        none = [Line(self.say("summary_none"), "")]
        if mark := self.say("draft_mark"):
            yield Line(mark)
        yield Line(self.say("summary_event"))
        yield from self._lines(facts.event)
        yield Line(self.say("summary_terms"))
        yield from list(self._lines(facts.terms, TERM_PREFIX)) or none
        yield Line(self.say("summary_result"))
        if (factor := self._context.factor) and facts.r_factor:
            yield Line(self._label(factor.column), facts.r_factor, CellType.NUMBER)
        yield from self.product_lines()
        yield Line(self.say("summary_warnings"))
        yield from [Line(each.code, f"{each.place}: {each.message}") for each in facts.warnings] or none
        yield Line(self.say("summary_unconfirmed"))
        yield from [Line(each.name, f"{each.place}: {each.source}") for each in facts.unconfirmed] or none

    def _declared(self, name: str, cells: Sequence[str], title: str = "") -> Column:
        cell_type = self._cell_types.get(name, CellType.TEXT)
        if cell_type is CellType.TEXT and name in self._cell_types:
            cells = _translated(cells, lambda text: self._value(name, text))
        return Column(title or self._label(name), cells, cell_type)

    def column(self, name: str, cells: Sequence[str], beside: list[str]) -> Column:
        """Of the status, or of any name that a table of the rules can have."""
        title = self.title(name, beside)
        if name == STATUS:
            return Column(title, _translated(cells, self._status))
        if cell_type := _CELL_TYPES.get(self._context.typed(Name(name)).sort):
            return Column(title, cells, cell_type)
        return Column(title, _translated(cells, lambda text: self._value(name, text)))

    def adjustments(self) -> list[Column]:
        """What names a series comes first, so that each printed page can repeat it."""
        rules, columns = self._rules, self._job.adjustments
        names = [name for name in _old_beside_new(self._job) if any(columns[name])]
        identifying = (PRODUCT, *rules.identifying_columns)
        keys = [name for old in identifying for name in (old, rules.output_name(old)) if name in names]
        new = {rules.output_name(old) for old in rules.columns if old in names}
        found = []
        for name in dict.fromkeys((*keys, *names)):
            cells, is_result = columns[name], name not in self._job.file.inventory.columns
            if name == STATUS:
                column = self.column(name, cells, names)
            elif name == CLAUSES:
                # Wide, or it would make every row several lines high.
                column = Column(self.say("column_clauses"), cells, widest=76)
            elif name in rules.columns:
                column = self._declared(name, cells, capitalised(self._words.noun(name, beside=names).label))
            else:
                column = self._declared(name, cells) if is_result else Column(name, cells)
            found.append(
                column._replace(is_result=is_result, is_key=name in keys, stays_with_last=name in new)
            )
        return found

    def _action_words(self, action: d.Action, type: str, rows: list[int]) -> tuple[str, str, str]:
        """Its sentence, timing and condition, for these series of one product."""
        words, timing = self._words, self._rules.timings[action.timing.name]
        meant = set(words.rows(self._context.condition(action), (type,)))
        rows = [row for row in rows if row in meant] or rows
        sentences, written = Sentences(words, rows), action.scope.condition or YES
        values = {each.name: words.shown(each.formula, rows) for each in action.details if each.formula}
        values["timing"] = Shown(lambda: timing_words(words, timing))
        if "condition" not in self._context.symbols:
            condition = Shown(lambda: sentences.conditions.clause(sentences.formulas.undecided(written)))
            values.setdefault("condition", condition)
        try:
            text, when = capitalised(words.authored(action, rows, values)), timing_words(words, timing)
        except MissingTermError:
            # A given factor lets the figures do without the terms that a sentence may name.
            text, when = marked(action.name, words.mark("gap")), timing.name
        only_where = sentences.conditions.opening(sentences.formulas.shown(written)).rstrip(",")
        return marked(text, self._marks.outdated([action, timing], [type])), when, only_where

    def actions(self) -> list[Column]:
        columns, rows_of = self._job.actions, dict[str, list[int]]()
        for row, product in enumerate(self._job.table.columns[PRODUCT]):
            rows_of.setdefault(product, []).append(row)
        said = [
            self._action_words(self._rules.actions[name], type, rows_of[product])
            for product, type, name in zip(columns[PRODUCT], columns[TYPE], columns["action"], strict=True)
        ]
        partial = columns.get("only_where") or [""] * len(said)
        own = {
            "action": [text for text, _, _ in said],
            "timing": [when for _, when, _ in said],
            "date": columns["date"],
            "only_where": [
                rule and (where or rule) for rule, (_, _, where) in zip(partial, said, strict=True)
            ],
            "certainty": _translated(columns["certainty"], lambda level: self.say(f"certainty_{level}")),
        }
        found = [
            Column(self.say(f"column_{name}"), own[name], CellType.DATE if name == "date" else CellType.TEXT)
            if name in own
            else self._declared(name, cells)
            for name, cells in columns.items()
        ]
        return [each for each in found if any(each.cells) or not said]


def _readers_workbook(job: Job, facts: Report, language: str) -> bytes:
    from ecrules.tables.write_xlsx import readers_workbook_bytes

    sheets = Labelled(job, language)
    summary = sheets.say("sheet_summary"), list(sheets.summary(facts))
    tables = [
        Sheet(sheets.say("sheet_adjustments"), sheets.adjustments()),
        Sheet(sheets.say("sheet_actions"), sheets.actions()),
    ]
    return readers_workbook_bytes(summary, tables, sheets.say("draft_mark"), _created(job))


def _with_progress(job: Job) -> Iterator[Columns]:
    done = 0
    for piece in pieces(job.adjustments):
        yield piece
        job.tell("writing", done := done + len(piece[PRODUCT]), job.table.size)


def adjustments_file(
    job: Job,
    format: str,
    facts: Report | None = None,
    german: bool = False,
    language: str | None = None,
    for_pack: bool = False,
) -> Content:
    """A workbook has the rules' names, on which programs rely, unless it is in a language.

    That of a pack is in the rules' first, from language 2 on.
    """
    if format == "csv":
        numbers = [name for name, sort in job.sorts().items() if sort is Sort.NUMBER] if german else None
        job.evaluation  # noqa: B018 (refuses before anything is written)
        return csv_bytes(_with_progress(job), numbers)
    facts = facts or report(job, [*job.warnings, *job.evaluation.warnings], job.evaluation.unconfirmed())
    if format == "xlsx":
        if for_pack and job.rules.dialect.labels_the_workbook:
            language = language or job.rules.languages[0]
        return _readers_workbook(job, facts, language) if language else _workbook(job, facts)
    return json_bytes(facts.as_json(job.rules), "adjustments", job.adjustments)
