"""Finds the series and days that the clauses of a figure cover twice, leave out, or decide in vain."""

from collections.abc import Iterator
from itertools import combinations

from ecrules.diagnostics import Code, Diagnostic
from ecrules.diagnostics.messages import Message, say
from ecrules.language.model import declarations as d
from ecrules.language.model.fitting import Fitting
from ecrules.language.model.rulebook import ALL_DAYS, Rulebook
from ecrules.language.reasoning.claims import Claim, all_hold, any_holds, fails
from ecrules.language.reasoning.examples import described
from ecrules.language.reasoning.scopes import Scopes, unlike_kinds
from ecrules.language.reasoning.search import Example, holds, holes, never_holds, sure_example

Faults = Iterator[Diagnostic]


class _Figure:
    """The clauses of one figure, in one kind of event."""

    def __init__(self, rules: Rulebook, scopes: Scopes, target: str, names_the_kind: bool) -> None:
        self._rules, self._scopes, self._target = rules, scopes, target
        self._kind = scopes.kind if names_the_kind else ""
        self._clauses = [each for each in rules.clauses_for[target] if not never_holds(scopes.reaches(each))]

    def _series(self, example: Example) -> Message:
        return described(example, kind=self._kind)

    def _is_adjusted_somewhere(self, example: Example) -> bool:
        return not holds(self._scopes.exempt(), example)

    def overlaps(self) -> Faults:
        ancestors, applies = self._rules.ancestors, self._scopes.applies
        for first, second in combinations(self._clauses, 2):
            if first.name in ancestors[second.name]:
                continue
            example = sure_example(all_hold([applies(first), applies(second)]))
            if example is not None and self._is_adjusted_somewhere(example):
                message = say(
                    "'{first}' and '{second}' both set '{target}' for {series}, which would stop a run",
                    first=first.name,
                    second=second.name,
                    target=self._target,
                    series=self._series(example),
                )
                hint = say("move a limit, or add 'exception to' to the one that should win")
                yield Diagnostic(Code.OVERLAP, message, second.place, hint, (first.place,))

    def _gap(self, message: Message, clauses: list[d.Clause]) -> Diagnostic:
        hint = say(
            "let the limits meet, as 'before DAY' does 'from DAY', and < does >=; "
            "if the gap is meant, give it a clause of its own"
        )
        *others, last = clauses
        return Diagnostic(
            Code.GAP_IN_CLAUSES, message, last.place, hint, tuple(each.place for each in others)
        )

    def _unset(self, example: Example, clauses: list[d.Clause]) -> Diagnostic:
        message = say(
            "no clause sets '{target}' for {series}", target=self._target, series=self._series(example)
        )
        return self._gap(message, clauses)

    def _beside(self, example: Example, clauses: list[d.Clause]) -> list[d.Clause]:
        """Those that could be meant for this contract type."""
        types = {variable: value for variable, value in example.items() if variable.choices}
        return [each for each in clauses if holds(self._scopes.reaches(each), types) is not False]

    def gaps(self) -> Faults:
        """Between clauses of their own any gap counts. Between exceptions only one that looks like a slip."""
        siblings: dict[object, list[d.Clause]] = {}
        for clause in self._clauses:
            written = self._rules.written_clauses[clause.name]
            parents = frozenset(each.name for each in (*written.exception_to, written.replaces) if each)
            siblings.setdefault(parents, []).append(clause)
        roots = [clause for clause in self._clauses if not clause.exception_to]
        for clauses, must_be_narrow in [
            (roots, False),
            *((each, True) for key, each in siblings.items() if key),
        ]:
            found = holes(any_holds(map(self._scopes.reaches, clauses))) if len(clauses) > 1 else ()
            for example, is_narrow in found:
                beside = self._beside(example, clauses)
                if (
                    len(beside) > 1
                    and (is_narrow or not must_be_narrow)
                    and self._is_adjusted_somewhere(example)
                ):
                    yield (
                        self._left_to_the_rule(example, beside)
                        if must_be_narrow
                        else self._unset(example, beside)
                    )
                    break

    def _left_to_the_rule(self, example: Example, exceptions: list[d.Clause]) -> Diagnostic:
        message = say(
            "{series} falls between these clauses, and gets the usual rule", series=self._series(example)
        )
        return self._gap(message, exceptions)

    def handovers(self) -> Faults:
        """Where one clause ends as another begins, the new one may have forgotten a type or a kind."""
        rules, scopes = self._rules, self._scopes
        roots = [clause for clause in rules.clauses_for[self._target] if not clause.exception_to]
        for old in (
            each for each in roots if each in self._clauses and rules.period(each).stop != ALL_DAYS.stop
        ):
            day = rules.period(old).stop
            heirs = [
                new
                for new in roots
                if rules.period(new).start == day and rules.types_of(new) & rules.types_of(old)
            ]
            covered = any_holds(map(scopes.reaches, roots))
            as_before = [scopes.claims.of_types(rules.types_of(old)), scopes.condition(old.scope.condition)]
            left_out = all_hold([*as_before, scopes.claims.of_days(range(day, day + 1)), fails(covered)])
            example = sure_example(left_out) if heirs else None
            if example is not None and self._is_adjusted_somewhere(example):
                yield self._unset(example, [old, *heirs])

    def _overridden(self, clause: d.Clause, part: str) -> tuple[Claim, list[d.Clause]]:
        later = [each for each in self._clauses if clause.name in self._rules.ancestors[each.name]]
        giving = [each for each in later if getattr(each, part) or each.keeps]
        return any_holds(map(self._scopes.reaches, giving)), giving

    def overriders(self) -> dict[str, list[d.Clause]]:
        """For each clause in force, those that leave nothing of what it says; none if something is left."""
        found = {}
        for clause in self._clauses:
            written, giving = self._rules.written_clauses[clause.name], list[d.Clause]()
            for part in (name for name in ("formula", "rounding") if getattr(written, name)):
                overridden, by = self._overridden(clause, part)
                if not (by and never_holds(all_hold([self._scopes.reaches(clause), fails(overridden)]))):
                    giving = []
                    break
                giving += by
            found[clause.name] = giving
        return found


def _idle(clause: d.Clause, overriders: list[d.Clause]) -> Diagnostic:
    last = next((each for each in overriders if not each.scope.condition), overriders[-1])
    message = say(
        "'{name}' has no effect, as '{other}' overrides it wherever it applies",
        name=clause.name,
        other=last.name,
    )
    hint = say(
        "to change what holds, write 'replaces {other}'; otherwise remove one of the two", other=last.name
    )
    return Diagnostic(Code.IDLE_CLAUSE, message, clause.place, hint, (last.place,))


def check_coverage(rules: Rulebook, fitting: Fitting) -> Faults:
    for target, clauses in rules.clauses_for.items():
        if len(clauses) < 2:
            continue
        groups = unlike_kinds(rules, fitting, [*clauses, *rules.exemptions.values()])
        names_the_kind = any(clause.scope.kinds for clause in clauses if not clause.keeps)
        found: dict[object, Diagnostic] = {}
        overriders: dict[str, list[list[d.Clause]]] = {}
        for kind, *_ in groups:
            figure = _Figure(rules, Scopes(rules, fitting, kind), target, names_the_kind)
            for fault in (*figure.overlaps(), *figure.gaps(), *figure.handovers()):
                found.setdefault((fault.code, fault.place, fault.related), fault)
            for name, others in figure.overriders().items():
                overriders.setdefault(name, []).append(others)
        yield from found.values()
        yield from (_idle(rules.clauses[name], each[0]) for name, each in overriders.items() if all(each))
