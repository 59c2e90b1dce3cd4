"""The declarations of all rule files, by name, and the questions asked of them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from attrs import evolve

from ecrules.diagnostics import Diagnostic
from ecrules.language.model import declarations as d
from ecrules.language.model.dialect import Dialect
from ecrules.language.model.expressions import Expression, Literal, Name, Node, Sort, names_in
from ecrules.language.model.factors import with_factors_in_force
from ecrules.language.model.replacing import Replacements
from ecrules.language.model.rule_tests import Case, Equivalent

T = TypeVar("T", bound=d.Declaration | Case | Equivalent)

RECORD = "confirmed.lock"  # beside the rule files; see ties/confirmations.py
_AMOUNT, _QUOTED = re.compile(r"\b[A-Z]{3}\s+\d"), re.compile(r'"(?:[^"\\\n]|\\.)*"|#.*')
ALL = "all"
ALL_DAYS = range(date.max.toordinal() + 1)
EXCHANGE_CALENDAR = "calendar"
CIRCULAR, RESULT_NOTICE = "circular", "result"
UPDATE, CORRECTION, CANCELLATION = "update", "correction", "cancellation"  # the documents of later editions
AFTER_THE_CLOSE = frozenset({RESULT_NOTICE, CORRECTION})

# The engine selects rows and clauses by these columns, so every rulebook declares them.
PRODUCT, TYPE, UNDERLYING = "product", "type", "underlying_isin"
EQUITY = "equity_isin"  # if the rules have it: the share, where the underlying is a dummy


def _with_parts(host: d.Section, parts: list[d.Section]) -> d.Section:
    names = [Name(part.name, place=to.place) for part in parts for to in part.part_of if to.name == host.name]
    if not names:
        return host
    return evolve(host, items=(*host.items, d.Item(name=d.Part.INCLUDE, names=tuple(names))))


class Rulebook:
    """Checked rules. Get one from `ecrules.load_rules`."""

    def __init__(self, nodes: Iterable[Node], texts: Mapping[str, str], folder: Path, prefix: str) -> None:
        self.nodes = self.written = tuple(nodes)  # `nodes` are then completed
        self.texts = dict(texts)  # by path inside the folder
        self.folder = folder
        self.prefix = prefix  # what stands before those paths in messages
        self.warnings: tuple[Diagnostic, ...] = ()
        self.version = max((each.number for each in self.nodes if isinstance(each, d.Version)), default=1)
        self.dialect = Dialect.of(self.version)
        self.duplicates: list[tuple[Node, Node]] = []
        self.types = self._index(d.Choice)
        self.groups = self._index(d.Group)
        self.columns = self._index(d.Field, d.Role.COLUMN)
        self.figures = self._index(d.Field, d.Role.FIGURE)
        self.terms = self._index(d.Field, d.Role.TERM)
        self.lets = self._index(d.Definition, d.Role.LET)
        self.carries = self._index(d.Definition, d.Role.CARRY)
        self.timings = self._index(d.Definition, d.Role.TIMING)
        self.factors, self.dated_roundings = self._shared_factors()
        self.kinds = self._index(d.EventKind)
        self.provisions = self._dated_provisions()
        self.clauses = self._index(d.Clause)
        self.exemptions = self._index(d.Exemption)
        self.checks = self._index(d.Check)
        self.actions = self._index(d.Action)
        self.uncovered = self._index(d.Uncovered)
        self.markets = self._index(d.Market)
        self.documents = self._index(d.Section, d.Role.DOCUMENT)
        self.sections = self._index(d.Section, d.Role.SECTION)
        self.currencies = self._index(d.Currency)
        self.phrases = self._index(d.Phrase)
        self.cases = self._index(Case)
        self.equivalents = self._index(Equivalent)
        self.record: object = None  # ties/confirmations.py keeps its findings here
        self._expanded: dict[tuple[Name, ...], frozenset[str]] = {}
        self._dated_kinds: dict[tuple[str, int], d.EventKind] = {}
        self.written_clauses = self.clauses
        self.replaced_by: dict[str, list[str]] = {}  # for a clause, those to which it yields where they apply
        self._complete()

    def __getstate__(self) -> dict[str, object]:
        """For the cache, which finds a rulebook by its texts, wherever they lie."""
        return self.__dict__ | {"folder": None}

    def _index(self, kind: type[T], role: d.Role | None = None) -> dict[str, T]:
        found: dict[str, T] = {}
        for node in self.nodes:
            if not isinstance(node, kind) or getattr(node, "role", None) is not role:
                continue
            if found.setdefault(node.name, node) is not node:
                self.duplicates.append((node, found[node.name]))
        return found

    def _dated_provisions(self) -> dict[str, d.Provision]:
        """One may have several numbers in turn. The further ones are under keys that no rule can write."""
        found: dict[str, d.Provision] = {}
        written = [node for node in self.nodes if isinstance(node, d.Provision)]
        for provision in sorted(written, key=lambda each: -self.period(each).stop):
            namesakes = [each for each in found.values() if each.name == provision.name]
            self.duplicates += [(provision, each) for each in namesakes if self.share_a_day(each, provision)]
            found[f"{provision.name} {len(namesakes)}" if namesakes else provision.name] = provision
        return dict(sorted(found.items(), key=lambda pair: written.index(pair[1])))

    def _shared_factors(self) -> tuple[dict[str, d.Factor], list[d.Factor]]:
        """The factor's declaration, and the roundings that hold for it on some days only."""
        written = [node for node in self.nodes if isinstance(node, d.Factor)]
        found: dict[str, d.Factor] = {}
        for factor in sorted(written, key=lambda each: (bool(each.scope.days), not each.words)):
            if factor.column:
                found.setdefault(factor.name, factor)
            if factor.column and not factor.scope.days and found[factor.name] is not factor:
                self.duplicates.append((factor, found[factor.name]))
        return found, [factor for factor in written if factor.scope.days or not factor.column]

    def _completed_indexes(self) -> list[Mapping[str, Node]]:
        return [self.clauses, self.documents, self.sections]

    def _complete(self) -> None:
        """Works in what 'replaces' and 'part of' say about other blocks."""
        written = self._completed_indexes()
        if any(clause.replaces for clause in self.clauses.values()):
            replacements = Replacements(self.clauses, lambda node: bool(self.period(node)), self.picks_series)
            self.clauses = replacements.completed()
            for name in self.clauses:
                for replaced in replacements.replaced(name):
                    self.replaced_by.setdefault(replaced, []).append(name)
        parts = [section for section in self.sections.values() if section.part_of]
        self.documents = {name: _with_parts(host, parts) for name, host in self.documents.items()}
        self.sections = {name: _with_parts(host, parts) for name, host in self.sections.items()}
        completed: dict[int, Node] = {}
        for before, after in zip(written, self._completed_indexes(), strict=True):
            completed |= {id(before[name]): after[name] for name in before}
        self.nodes = tuple(completed.get(id(node), node) for node in self.written)

    def picks_series(self, condition: Expression) -> bool:
        """Whether it names a column, also through a shared 'let'."""
        seen: set[str] = set()
        pending = names_in(condition)
        while pending:
            name = pending.pop()
            let = self.lets.get(name)
            if name not in seen and let and let.formula:
                pending += names_in(let.formula)
            seen.add(name)
        return not seen.isdisjoint(self.columns)

    @property
    def rule_texts(self) -> dict[str, str]:
        return {name: text for name, text in self.texts.items() if name != RECORD}

    @property
    def factor(self) -> d.Factor | None:
        return next(iter(self.factors.values()), None)

    @cached_property
    def languages(self) -> tuple[str, ...]:
        """Those in which drafts are written, the main one first."""
        for node in self.nodes:
            if isinstance(node, d.Languages):
                return tuple(each.name for each in node.codes if each.name in d.LANGUAGES) or d.LANGUAGES
        circular = self.documents.get(CIRCULAR)
        if self.dialect.takes_languages_from_the_circular and circular and circular.words:
            return tuple(each.language for each in circular.words)
        return d.LANGUAGES

    def expand(self, names: tuple[Name, ...]) -> frozenset[str]:
        """The names, with the members of each group and the contract types that are like one of them."""
        if names not in self._expanded:
            found = self._reached_from(names)
            if ALL in found:
                self._expanded[names] = frozenset([*self.types, *self.kinds])
            else:
                self._expanded[names] = frozenset(found)
        return self._expanded[names]

    def _reached_from(self, names: tuple[Name, ...]) -> set[str]:
        found: set[str] = set()
        pending = [node.name for node in names]
        while pending:
            name = pending.pop()
            if name in found:
                continue
            found.add(name)
            if name in self.groups:
                pending += [member.name for member in self.groups[name].members]
            pending += [other for other, contract in self.types.items() if contract.like == Name(name)]
            pending += [other for other, kind in self.kinds.items() if Name(name) in kind.part_of]
        return found

    def types_of(self, declaration: d.Declaration) -> frozenset[str]:
        named = declaration.scope.types
        return self.expand(named).intersection(self.types) if named else frozenset(self.types)

    def applies_in(self, declaration: d.Declaration, kind: d.EventKind) -> bool:
        if declaration.scope.excluded_kinds and kind.name in self.expand(declaration.scope.excluded_kinds):
            return False
        if declaration.scope.kinds:
            return kind.name in self.expand(declaration.scope.kinds)
        # Clauses and actions adjust by the factor, so a kind without one gets only those that name it.
        by_factor = isinstance(declaration, d.Action) or (
            isinstance(declaration, d.Clause) and not declaration.exception_to
        )
        return kind.factor is not None or not by_factor

    def day(self, expression: object) -> str | None:
        """The date that a literal or a shared 'let' stands for."""
        if isinstance(expression, Name) and expression.name in self.lets:
            expression = self.lets[expression.name].formula
        return expression.text if isinstance(expression, Literal) and expression.sort is Sort.DATE else None

    def period(self, declaration: d.Declaration) -> range:
        """The ex-days on which a declaration is in force, as ordinals."""
        start, stop = ALL_DAYS.start, ALL_DAYS.stop
        for word, expression in declaration.scope.days:
            if day := self.day(expression):
                ordinal = date.fromisoformat(day).toordinal()
                if word is d.DayLimit.FROM:
                    start = ordinal
                else:
                    stop = min(stop, ordinal + (word is d.DayLimit.UNTIL))
        return range(start, stop)

    def share_a_day(self, first: d.Declaration, second: d.Declaration) -> bool:
        one, other = self.period(first), self.period(second)
        return max(one.start, other.start) < min(one.stop, other.stop)

    def factor_days(self, kind: d.EventKind) -> list[int]:
        """The first day of each stretch of time in which the kind's factors stay the same, as ordinals."""
        periods = [self.period(factor) for factor in (*kind.dated_factors, *self.dated_roundings)]
        limits = {limit for period in periods for limit in (period.start, period.stop)}
        return sorted({0, *limits} - {ALL_DAYS.stop})

    def kind_on(self, kind: d.EventKind, day: int) -> d.EventKind:
        """With the factors that hold on that day."""
        if not (kind.dated_factors or self.dated_roundings):
            return kind
        key = kind.name, max(start for start in self.factor_days(kind) if start <= day)
        if key not in self._dated_kinds:
            self._dated_kinds[key] = with_factors_in_force(
                kind, self.dated_roundings, lambda factor: day in self.period(factor)
            )
        return self._dated_kinds[key]

    def further_factors(self, kind: d.EventKind) -> list[d.Factor]:
        """Those that hold only on some days, or for some contract types."""
        follows_shared = kind.factor and not kind.factor.rounding
        return [*kind.type_factors, *kind.dated_factors, *(self.dated_roundings if follows_shared else ())]

    def kind_on_each_day(self, kind: d.EventKind) -> list[d.EventKind]:
        return [self.kind_on(kind, day) for day in self.factor_days(kind)]

    def certainty(self, declaration: d.Declaration, contract_type: str) -> d.Certainty:
        for level, types in declaration.provenance.by_type:
            if contract_type in self.expand(types):
                return level
        return declaration.provenance.certainty

    def terms_of(self, kind: d.EventKind) -> dict[str, d.Field]:
        own = {term.name: term for term in kind.terms}
        return own | {n: t for n, t in self.terms.items() if n not in own and self.applies_in(t, kind)}

    def replaced_among(self, applying: Collection[str]) -> list[str]:
        """Of the clauses that apply to a series, those that step aside for another of them."""
        return [name for name in applying if any(heir in applying for heir in self.replaced_by.get(name, ()))]

    def lineages(self, clause: d.Clause) -> Iterator[tuple[d.Clause, ...]]:
        """Each way from a clause that is no exception down to this one."""
        pending: list[tuple[d.Clause, ...]] = [(clause,)]
        while pending:
            lineage = pending.pop()
            if not lineage[0].exception_to:
                yield lineage
            for parent in reversed(lineage[0].exception_to):
                if parent.name in self.clauses and all(each.name != parent.name for each in lineage):
                    pending.append((self.clauses[parent.name], *lineage))

    @cached_property
    def ancestors(self) -> dict[str, frozenset[str]]:
        """For each clause, all clauses that it is an exception to or replaces, directly or not."""

        def above(clause: d.Clause) -> list[str]:
            return [each.name for each in (*clause.exception_to, clause.replaces) if each]

        found = {}
        for name, clause in self.clauses.items():
            seen: set[str] = set()
            pending = above(clause)
            while pending:
                if (parent := pending.pop()) in self.clauses and parent not in seen:
                    seen.add(parent)
                    pending += above(self.clauses[parent])
            found[name] = frozenset(seen)
        return found

    @cached_property
    def target_of(self) -> dict[str, str]:
        """For each clause, the column or figure that it decides."""
        found = {}
        for name in self.clauses:
            for each in (*sorted(self.ancestors[name]), name):
                if target := self.clauses[each].target:
                    found[name] = target.name
        return found

    @cached_property
    def clauses_for(self) -> dict[str, list[d.Clause]]:
        """The clauses by target (in declared order), each after those it is an exception to."""
        found: dict[str, list[d.Clause]] = {name: [] for name in (*self.columns, *self.figures)}
        for name in sorted(self.target_of, key=lambda each: (len(self.ancestors[each]), each)):
            found.get(self.target_of[name], []).append(self.clauses[name])
        return {target: clauses for target, clauses in found.items() if clauses or target in self.figures}

    @cached_property
    def names_amounts(self) -> bool:
        """Whether a formula may hold one such as EUR 0.05. Other rulebooks are spared a check."""
        return any(_AMOUNT.search(_QUOTED.sub("", text)) for text in self.rule_texts.values())

    @cached_property
    def unshown_sections(self) -> list[d.Section]:
        """Those that no document and no other section includes."""
        hosts = (*self.documents.values(), *self.sections.values())
        included = {name.name for host in hosts for name in host.included}
        return [section for name, section in self.sections.items() if name not in included]

    @cached_property
    def identifying_columns(self) -> list[str]:
        return [name for name, column in self.columns.items() if d.Trait.IDENTIFIES_SERIES in column.traits]

    @cached_property
    def columns_needed_to_adjust(self) -> frozenset[str]:
        return frozenset(
            name for name, each in self.columns.items() if d.Trait.NEEDED_TO_ADJUST in each.traits
        )

    def output_name(self, target: str) -> str:
        return f"new_{target}" if target in self.columns else target

    def relative(self, file: str) -> str:
        """The path inside the rule folder of a file named in a place."""
        return file.removeprefix(self.prefix)
