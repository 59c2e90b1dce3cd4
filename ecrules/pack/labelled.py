"""The sheets of a workbook for readers, in the words of one language."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

from ecrules.circular.facts.actions import action_on_a_product
from ecrules.circular.facts.names import declared
from ecrules.circular.glossary import Glossary
from ecrules.circular.plan.actions import action_sentence, timing_saying
from ecrules.circular.plan.changes import status_saying
from ecrules.circular.plan.exemptions import short_reason
from ecrules.circular.plan.marks import outdated_marks
from ecrules.circular.plan.planning import Purpose
from ecrules.circular.plan.terms import Terms
from ecrules.circular.statements import sayings as s
from ecrules.circular.statements.values import Thing, count
from ecrules.diagnostics import MissingTermError
from ecrules.engine.results.evaluation import CLAUSES
from ecrules.job import Job
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import YES, Name
from ecrules.language.model.namespace import STATUS, TERM_PREFIX
from ecrules.language.model.rulebook import PRODUCT, TYPE
from ecrules.memo import Memo
from ecrules.pack.cells import CELL_TYPES, old_beside_new, value_lines
from ecrules.pack.report import Report
from ecrules.speech.base import capitalised
from ecrules.tables.columns import CellType, Column, SummaryLine


def _translated(cells: Sequence[str], translate: Callable[[str], str]) -> list[str]:
    """Each distinct value is translated once."""
    return Memo[str, str](translate).map(cells)


class Labelled:
    def __init__(self, job: Job, language: str) -> None:
        self._job, self._rules, self._context = job, job.rules, job.context
        self._words = Glossary(job.facts, Purpose(language))
        self.say, self._text, self._planning = self._words.say, self._words.speaker.text, self._words.planning
        self._cell_types = {name: CELL_TYPES.get(sort, CellType.TEXT) for name, sort in job.sorts().items()}

    def _label(self, name: str) -> str:
        """Of a name of the rules, or of the factor's column."""
        factor = self._rules.factor
        if factor and name.removeprefix(TERM_PREFIX) == factor.column:
            return self._text(s.label(declared(factor)))
        return capitalised(self._words.noun(name).label) if name in self._context.symbols else name

    def _value(self, name: str, text: str) -> str:
        """Numbers and dates stay as they are, to become cells of their own kind."""
        if self._context.typed(Name(name)).sort in CELL_TYPES:
            return text
        return self._words.cell(name, text)

    def _status(self, status: str) -> str:
        return self._text(status_saying(status))

    def title(self, name: str, beside: list[str]) -> str:
        """Of a column of the adjustments."""
        if name == STATUS:
            return self._text(s.label(Thing(STATUS, is_builtin=True)))
        if name in self._rules.columns:
            return capitalised(self._words.noun(name, beside=beside).label)
        return self._label(name)

    def cell(self, name: str, text: str) -> str:
        if name == STATUS:
            return self._status(text)
        return self._words.cell(name, text) if name in self._cell_types else text

    def _lines(self, values: Mapping[str, str | list[str]], prefix: str = "") -> Iterator[SummaryLine]:
        for name, text, cell_type in value_lines(self._job, values, prefix):
            if prefix + name == "kind":
                yield SummaryLine(self._label(name), self._words.kind_title())
            elif prefix + name == "products":
                yield SummaryLine(self.say("summary_products"), text)
            elif prefix + name in self._context.symbols:
                yield SummaryLine(
                    self._label(prefix + name), self._value(prefix + name, text or ""), cell_type
                )
            else:
                yield SummaryLine(self._label(name), text, CellType.NUMBER)  # a given factor

    def _reason(self, exemption: d.Exemption) -> str:
        return self._text(short_reason(self._planning, exemption) or exemption.name)

    def product_lines(self) -> Iterator[SummaryLine]:
        evaluation, counts = self._job.evaluation, Counter[tuple[str, str, str]]()
        series = zip(self._job.table.columns[PRODUCT], evaluation.routes, evaluation.statuses, strict=True)
        for (product, route, status), number in Counter(series).items():
            fate = self._status(status)
            if reason := ", ".join(map(self._reason, route.exemptions)):
                fate = self.say("summary_reason", status=fate, reason=reason)
            counts[product, route.type, fate] += number
        for (product, type, fate), number in counts.items():
            what = self._words.speaker.noun(declared(self._rules.types[type]))
            text = self.say(
                "summary_product", number != 1, what=what, count=self._text(count(number)), status=fate
            )
            yield SummaryLine(product, capitalised(text))

    def summary(self, facts: Report) -> Iterator[SummaryLine]:
        none = [SummaryLine(self.say("summary_none"), "")]
        if mark := self.say("draft_mark"):
            yield SummaryLine(mark)
        yield SummaryLine(self.say("summary_event"))
        yield from self._lines(facts.event)
        yield SummaryLine(self.say("summary_terms"))
        yield from list(self._lines(facts.terms, TERM_PREFIX)) or none
        yield SummaryLine(self.say("summary_result"))
        if (factor := self._context.factor) and facts.r_factor:
            yield SummaryLine(self._label(factor.column), facts.r_factor, CellType.NUMBER)
        yield from self.product_lines()
        yield SummaryLine(self.say("summary_warnings"))
        yield from [
            SummaryLine(each.code, f"{each.place}: {each.message}") for each in facts.warnings
        ] or none
        yield SummaryLine(self.say("summary_unconfirmed"))
        yield from [
            SummaryLine(each.name, f"{each.place}: {each.source}") for each in facts.unconfirmed
        ] or none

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
        if cell_type := CELL_TYPES.get(self._context.typed(Name(name)).sort):
            return Column(title, cells, cell_type)
        return Column(title, _translated(cells, lambda text: self._value(name, text)))

    def adjustments(self) -> list[Column]:
        """What names a series comes first, so that each printed page can repeat it."""
        rules, columns = self._rules, self._job.adjustments
        names = [name for name in old_beside_new(self._job) if any(columns[name])]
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

    def _action_words(self, rule: d.Action, contract_type: str, rows: list[int]) -> tuple[str, str, str]:
        """Its sentence, timing and condition, for these series of one product."""
        planning, timing = self._planning, self._rules.timings[rule.timing.name]
        action = action_on_a_product(self._job.facts, rule, contract_type, rows)
        try:
            sentence, when = action_sentence(planning, action), timing_saying(planning, timing)
        except MissingTermError:
            # A given factor lets the figures do without the terms that a sentence may name.
            sentence, when = s.Marked(rule.name, (planning.mark("gap"),)), timing.name
        terms = Terms(planning, action.rows)
        only_where = s.opening(terms.scope(terms.formulas.shown(rule.scope.condition or YES)))
        marked = s.Marked(sentence, outdated_marks(planning, [rule, timing], [contract_type]))
        return self._text(marked), self._text(when), self._text(only_where).rstrip(",")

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
