"""Checks what a text says is done to a figure: the operation, the places and the way of rounding.

A statement makes claims, such as 'multiplied' or 'four places'. Each is about one of the figures that the
statement names, and is right if any case of that figure's clauses agrees with it.
"""

from bisect import bisect_right
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ecrules.circular.facts.event import Facts
from ecrules.circular.facts.figures import UNCHANGED, VERBS, change_of
from ecrules.diagnostics import listed
from ecrules.engine.results.outcome import Outcome
from ecrules.engine.series.routing import Router
from ecrules.engine.series.table import Table
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import (
    YES,
    Expression,
    Literal,
    Name,
    Rounding,
    names_in,
)
from ecrules.proofreading.passages import TextStatement
from ecrules.proofreading.proof import Proof
from ecrules.proofreading.tokens import TokenSort, shortest
from ecrules.proofreading.vocabulary import Finder, TextMention

_SIGNS = {"×": "multiplied", "/": "divided", "+": "raised", "−": "lowered"}
_WHOLE = "whole_number"
_SCALING = ("multiplied", "divided")
_MODES = ("half_up", "half_even", "up", "down")


class Rule(NamedTuple):
    """How one case of a figure comes about."""

    node: d.Declaration
    classes: frozenset[str]  # the yes/no columns that its conditions name
    verb: str  # '' for a formula that no verb says
    operand: str  # if it is a plain number
    places: frozenset[str]
    mode: str
    rounded_by: d.Declaration


def _verb(formula: Expression, target: str) -> tuple[str, str]:
    """With its operand if that is a plain number. No verb says a step by a whole formula."""
    change = change_of(formula, target)
    if change is None or not (change.by is None or isinstance(change.by, Name | Literal)):
        return "", ""
    return change.verb, shortest(change.by.text) if isinstance(change.by, Literal) else ""


def _spoken_figures(proof: Proof) -> Iterator[str]:
    for name, clauses in proof.rules.clauses_for.items():
        if any(clause.mention is not d.Mention.NEVER for clause in clauses):
            yield name


def _names_with_words(proof: Proof) -> Iterator[str]:
    for name, symbol in proof.context.symbols.items():
        if "." not in name and symbol.declaration.words and symbol.role is not d.Role.RESULT:
            yield name


class Clauses:
    def __init__(self, proof: Proof) -> None:
        self._proof, rules, spellings, context = proof, proof.rules, proof.spellings, proof.context
        # A text states the rules also for products that are exempt.
        table = Table(context, proof.job.file.inventory)
        routes = Router(table, lenient=True, ignored=list(rules.exemptions.values())).routes()
        self._table, self._facts = table, Facts(Outcome(table, routes))
        spoken = list(_spoken_figures(proof))
        self._targets = set(spoken)
        if context.factor:
            self._targets.add(context.factor.name)
        self._flags = set(proof.flags)
        subjects = [name for name in (*spoken, *_names_with_words(proof)) if self._is_a_subject(name)]
        self._subjects = Finder((name, keys) for name in subjects for keys in spellings.of_name(name))
        self._types = Finder(
            (name, keys) for name, type in rules.types.items() for keys in spellings.of_declaration(type)
        )
        self._verbs = Finder(
            (verb, keys) for verb in (*VERBS.values(), UNCHANGED) for keys in spellings.of_verb(verb)
        )
        self._modes = Finder((mode, keys) for mode in _MODES for keys in spellings.of_phrase(mode)[1:])
        self._whole = Finder((_WHOLE, keys) for keys in spellings.of_phrase(_WHOLE))
        self._negations = proof.listed("negations")
        self.spoken: set[tuple[str, str]] = set()  # figures and contract types

    def _is_a_subject(self, name: str) -> bool:
        """A 'let' is one too, so that what is said of it is not taken for a figure's."""
        symbols = self._proof.context.symbols
        if name in self._flags or name not in symbols:
            return False
        return name in self._targets or symbols[name].role is d.Role.LET

    def _rule(
        self,
        nodes: tuple[d.Declaration, ...],
        target: str,
        formula: Expression,
        rounding: Rounding | None,
        rows: list[int],
    ) -> Rule:
        context = self._proof.context
        classes = frozenset(
            name for each in nodes for name in names_in(context.condition(each)) if name in self._flags
        )
        has_places = rounding and not rounding.to_multiple
        places = (
            frozenset(filter(None, self._table.texts(rounding.precision, rows)))
            if rounding and has_places
            else frozenset()
        )
        rounded_by = next((each for each in reversed(nodes) if getattr(each, "rounding", None)), nodes[-1])
        setter = next(each for each in reversed(nodes) if getattr(each, "formula", None))
        mode = rounding.mode.replace(" ", "_") if rounding else ""
        return Rule(setter, classes, *_verb(context.specialise(formula), target), places, mode, rounded_by)

    def _rules(self, target: str, types: Collection[str], classes: set[str]) -> list[Rule]:
        factor = self._proof.context.factor
        if factor and factor.formula and target == factor.name:
            return [
                self._rule((factor,), target, factor.formula, factor.rounding, [0])._replace(
                    rounded_by=self._proof.rules.factors[target]
                )
            ]
        found = []
        for type in (
            each for each in self._table.types if each in types and target in self._proof.rules.clauses_for
        ):
            for case in self._facts.cases.of(target, type):
                formula, rounding = d.effective(case.lineage)
                if formula:
                    found.append(
                        self._rule(
                            case.lineage, target, formula, rounding, self._facts.series.live_rows(YES, [type])
                        )
                    )
        if classes:
            return [each for each in found if each.classes & classes]
        return [each for each in found if not each.classes]

    def _subject(self, mentions: list[TextMention], verbs: list[int], position: int) -> str:
        """The last figure before a verb; the factor only where no figure is named."""
        factor = self._proof.context.factor
        figures = [each for each in mentions if not factor or each.name != factor.name] or mentions
        if verbs and len(verbs) == len(figures) and verbs[0] < figures[0].start:
            # In the active voice, each verb stands before its figure.
            return figures[max(0, bisect_right(verbs, position) - 1)].name
        before = [each for each in figures if each.start < position] or figures[:1]
        return before[-1].name if before else ""

    def check(self, statement: TextStatement, types: Collection[str]) -> bool:
        """Whether it has found something to hold against a clause."""
        keys = statement.keys
        mentions = list(self._subjects.all(keys))
        if not mentions or statement.is_heading or any(self._negations.all(keys)):
            return False
        classes = {mention.name for mention in self._proof.classes.all(keys)}
        types = self._types_meant(keys, types, classes)
        claims = self._claims(statement, mentions)
        verbs = [position for position, what, _ in claims if what == "verb"]
        for position, what, value in claims:
            target = self._subject(mentions, verbs, position)
            self.spoken.update((target, type) for type in types)
            if target not in self._targets or self._proof.is_drafted(statement):
                continue
            if rules := self._rules(target, types, classes):
                self._judge(statement, position, target, (what, value), rules)
        return bool(claims)

    def _types_meant(self, keys: list[str], given: Collection[str], classes: set[str]) -> Collection[str]:
        """Those that a statement names add to a choice of types, and take the place of all types."""
        named: set[str] = set()
        if not classes:
            named = {mention.name for mention in self._types.all(keys)}
        if len(given) < len(self._table.types):
            return named.union(given)
        return named or given

    def _claims(self, statement: TextStatement, mentions: list[TextMention]) -> list[tuple[int, str, str]]:
        """Each with the position of its word, the field of a rule that it is about, and what it says."""
        keys, tokens, factor = statement.keys, statement.tokens, self._proof.context.factor
        found = [(each.start, "verb", each.name) for each in self._verbs.all(keys)]
        for position, _, verb in list(found):
            numbers = [
                n
                for n in range(max(0, position - 2), min(len(keys), position + 4))
                if tokens[n].sort is TokenSort.NUMBER
            ]
            if verb in ("raised", "lowered") and len(numbers) == 1:
                found.append((numbers[0], "operand", keys[numbers[0]]))
        signs = [n for n, token in enumerate(tokens) if token.key in _SIGNS]
        if (
            "=" in keys
            and len(signs) == 1
            and any(factor and each.name == factor.name and each.start == signs[0] + 1 for each in mentions)
        ):
            found.append((signs[0], "verb", _SIGNS[keys[signs[0]]]))
        found += [
            (n, "places", keys[n])
            for n, token in enumerate(tokens)
            if token.sort is TokenSort.NUMBER and self._proof.counts_places(keys, n)
        ]
        modes = [(each.start, "mode", each.name) for each in self._modes.all(keys)]
        is_rounded = modes or max(self._proof.spellings.of_phrase("usual_rounding")[0], key=len) in keys
        return [
            *found,
            *modes,
            *((each.start, "places", "0") for each in self._whole.all(keys) if is_rounded),
        ]

    def _tells_the_effect(self, statement: TextStatement, verb: str, rules: list[Rule]) -> bool:
        """'Rises from 100 to 300' or 'is divided by three' may well be what the factor does."""
        factor, keys = self._proof.context.factor, statement.keys
        if not factor or verb == UNCHANGED or any(each.verb not in _SCALING for each in rules):
            return False
        has_a_figure = any(
            token.sort is TokenSort.NUMBER and not self._proof.counts_places(keys, own)
            for own, token in enumerate(statement.tokens)
        )
        return factor.name.casefold() not in keys and (has_a_figure or verb not in _SCALING)

    def _judge(
        self, statement: TextStatement, position: int, target: str, claim: tuple[str, str], rules: list[Rule]
    ) -> None:
        proof, (what, value) = self._proof, claim
        right = {
            each for rule in rules for each in (rule.places if what == "places" else [getattr(rule, what)])
        }
        if not right or "" in right or (what == "verb" and self._tells_the_effect(statement, value, rules)):
            return
        position, kind = (
            statement.first + position,
            "roundings" if what in ("places", "mode") else "operations",
        )
        if position in proof.drafted:
            proof.findings.judged.discard(position)  # The same words may be right for another figure.
        if value in right:
            proof.findings.right(position, kind)
            return
        node = rules[0].rounded_by if kind == "roundings" else rules[0].node
        truth = listed(sorted(each.replace("_", " ") for each in right), "or")
        said = {
            "verb": truth,
            "operand": f"{rules[0].verb} by {truth}",
            "places": f"rounded to {truth} places",
            "mode": f"rounded {truth}",
        }[what]
        message = (
            f"{proof.words.noun(target).label}: it is {said}, says the rule "
            f"'{node.name}'{proof.source(node.place)}"
        )
        proof.findings.wrong(statement, position, kind, message)
