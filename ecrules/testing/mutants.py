"""Makes small changes to rule text, one at a time."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from ecrules import exact
from ecrules.diagnostics import Place
from ecrules.language.model.expressions import (
    DAY_SHIFTS,
    Aggregate,
    Expression,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    Rounding,
    Sort,
    names_in,
    walk,
)
from ecrules.language.model.functions import FUNCTIONS
from ecrules.language.model.namespace import STEP_SUFFIX
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.syntax.bands import bands_formula
from ecrules.language.syntax.blocks import Block, nest
from ecrules.language.syntax.parser import parse_lines
from ecrules.language.syntax.tokens import Word
from ecrules.testing.edits import Change, Edit, replaced
from ecrules.testing.structural import added_rules, grouping_changes, structural_changes

_SWAPS = {
    Op.PLUS: Op.MINUS,
    Op.TIMES: Op.DIVIDED,
    Op.EQUAL: Op.UNEQUAL,
    Op.LESS: Op.AT_MOST,
    Op.GREATER: Op.AT_LEAST,
    Op.AND: Op.OR,
    Op.GIVEN: Op.MISSING,
}
_SWAPS |= {other: operator for operator, other in _SWAPS.items()}
_OPPOSITE_SIGNS = {operator: "-" if shift.is_forward else "+" for operator, shift in DAY_SHIFTS.items()}
_DROPPED_SIGNS = {Op.NOT: "not", Op.NEGATIVE: "-"}
_DAY_SWAPS = {"from": "before", "before": "from", "until": "from"}
_FIXED_PLACES = "7"  # stands in for places that a name gives


class Mutant(NamedTuple):
    name: str  # stays the same when lines move, so that an 'equivalent' can name it
    place: Place
    block: tuple[str, str]  # keyword and name
    file: str
    edits: list[Edit]
    added: str = ""  # a rule that is put at the end of the file

    def apply(self, text: str) -> str:
        lines = (text + self.added).split("\n")
        for place, new in sorted(self.edits, key=lambda edit: edit[0].column, reverse=True):
            line, start = lines[place.line - 1], place.column - 1
            lines[place.line - 1] = line[:start] + new + line[start + place.length :]
        return "\n".join(lines)


def _nodes(value: Any) -> Iterator[Expression | Rounding]:
    if isinstance(value, Rounding):
        yield value
    elif isinstance(value, Expression):
        places = [part.rounding.precision for part in walk(value) if isinstance(part, Rounded)]
        for part in walk(value):
            if not any(part is each for each in places):
                yield part.rounding if isinstance(part, Rounded) else part
    elif isinstance(value, list | tuple):
        yield from (node for each in value for node in _nodes(each))


def _rounding_changes(node: Rounding, words: list[Word]) -> Iterator[Change]:
    first = next(n for n, word in enumerate(words) if word.place == node.place)
    rest = [(word.place, "") for word in words[first + 1 : first + len(node.mode.split())]]
    for mode in exact.Mode:
        if mode != node.mode:
            yield f"'{node.mode}' becomes '{mode}'", [(node.place, mode), *rest]
    if isinstance(node.precision, Literal) and node.to_multiple:
        doubled = exact.multiply(exact.parse(node.precision.text), (2, 1))
        yield replaced(node.precision.place, exact.text(doubled))
    elif isinstance(node.precision, Name):
        yield replaced(node.precision.place, _FIXED_PLACES)
    elif isinstance(node.precision, Literal):
        count = int(node.precision.text)
        yield from (
            replaced(node.precision.place, str(other)) for other in (count - 1, count + 1) if other >= 0
        )


def _plus_one(number: str) -> str:
    return exact.text(exact.add(exact.parse(number), (1, 1)))


def _literal_changes(node: Literal) -> Iterator[Change]:
    if node.is_percent:
        yield replaced(node.place, _plus_one(node.percentage))
    elif node.sort is Sort.NUMBER:
        yield replaced(node.place, _plus_one(node.text))
    elif node.sort is Sort.DATE:
        day = date.fromisoformat(node.text)
        if date.min < day < date.max:
            yield replaced(node.place, str(day - timedelta(1)))
            yield replaced(node.place, str(day + timedelta(1)))


def _dropped(word: str, place: Place) -> Change:
    return f"'{word}' is dropped", [(place, "")]


def _operator_changes(operator: Op, place: Place) -> Iterator[Change]:
    if operator in FUNCTIONS:
        other = FUNCTIONS[operator].mutates_to
        yield replaced(place, other) if other else _dropped(operator, place)
    elif operator in _SWAPS:
        yield replaced(place, _SWAPS[operator])
    elif operator in _OPPOSITE_SIGNS:
        yield replaced(place, _OPPOSITE_SIGNS[operator])
    elif operator in _DROPPED_SIGNS:
        yield _dropped(_DROPPED_SIGNS[operator], place)


def _node_changes(node: Expression | Rounding, words: list[Word]) -> Iterator[Change]:
    match node:
        case Rounding():
            yield from _rounding_changes(node, words)
        case _ if not node.place.length:
            return  # an operator that a range or a table of bands implies
        case Literal():
            yield from _literal_changes(node)
        case Operation(operator):
            yield from _operator_changes(operator, node.place)
        case Aggregate(function) if function in FUNCTIONS:
            yield from _operator_changes(Op(function), node.place)


def _condition_in(block: Block) -> list[Word]:
    """The words of the condition in a 'when', 'require' or 'warn' line."""
    words = block.line.words
    opening = "REQUIRE" if block.keyword == "require" else "WHEN"
    start = [word.type for word in words].index(opening) + 1
    depth = 0
    for position in range(start, len(words)):
        depth += (words[position] == "(") - (words[position] == ")")
        if not depth and words[position].type in ("ELSE", "THAT", "FOR", "IN", "FROM", "BEFORE", "UNTIL"):
            return words[start:position]
    return words[start:]


def _condition_changes(block: Block) -> Iterator[Change]:
    words = block.line.words
    if block.keyword in _DAY_SWAPS:
        yield replaced(
            next(word for word in words if word.type == block.keyword.upper()).place,
            _DAY_SWAPS[block.keyword],
        )
    if block.keyword not in ("when", "require", "warn"):
        return
    condition = _condition_in(block)
    first, last = condition[0].place, condition[-1].place
    opening, closing = first._replace(length=0), last._replace(column=last.column + last.length, length=0)
    yield "the condition is negated", [(opening, "not ("), (closing, ")")]
    if block.keyword == "warn":
        yield "the condition never holds", [(opening, "no and ("), (closing, ")")]
    else:
        yield "the condition always holds", [(opening, "yes or ("), (closing, ")")]


def _line_changes(rules: Rulebook, top: Block, block: Block) -> Iterator[Change]:
    values = [bands_formula(block)] if block.keyword == "bands" else block.values
    if block.keyword in ("column", "term", "figure"):  # Its bounds judge the input, and move no figure.
        values = [given for trait, given in block.values[2] if trait == "default"]
    # The middle of a range stands in the tree twice, but in the text once.
    nodes = {id(node): node for node in _nodes(values)}.values()
    for node in nodes:
        yield from _node_changes(node, block.line.words)
    yield from _condition_changes(block)
    if not rules.dialect.mutates_structure:
        return
    yield from structural_changes(rules, top, block)
    for node in nodes:
        if isinstance(node, Aggregate):
            yield from grouping_changes(node, block.line.words)


def _block_mutants(rules: Rulebook, file: str, top: Block) -> Iterator[Mutant]:
    owner = top.keyword.removesuffix("_as").removesuffix("_again"), str(top.values[0]) if top.values else ""
    for _, block in top.descendants():
        for description, edits in _line_changes(rules, top, block):
            yield Mutant(f"{' '.join(owner)}: {description}", edits[0][0], owner, file, edits)


def mutants_around(rules: Rulebook, place: Place) -> list[Mutant]:
    """Those of the block in which the place lies."""
    file = rules.relative(place.file)
    lines, _ = parse_lines(rules.prefix + file, rules.texts[file], with_tests=False)
    *_, top = (top for top in nest(lines)[0] if top.line.words[0].place.line <= place.line)
    return list(_block_mutants(rules, file, top))


def _numbered(found: Iterable[Mutant]) -> Iterator[Mutant]:
    """The second mutant of a name gets '(2)' behind it."""
    counts = Counter[str]()
    for mutant in found:
        counts[mutant.name] += 1
        if counts[mutant.name] == 1:
            yield mutant
        else:
            yield mutant._replace(name=f"{mutant.name} ({counts[mutant.name]})")


def _guards_the_clauses(rules: Rulebook, top: Block) -> bool:
    """A check on the steps of roundings warns only of faulty clauses, so no test's input can set it off."""
    steps = {rules.output_name(target) + STEP_SUFFIX for target in rules.clauses_for}
    check = rules.checks.get(str(top.values[0])) if top.keyword == "check" else None
    return bool(check and any(steps.intersection(names_in(each.condition)) for each in check.requirements))


def _edited(rules: Rulebook) -> Iterator[Mutant]:
    for file, text in rules.rule_texts.items():
        lines, _ = parse_lines(rules.prefix + file, text, with_tests=False)
        for top in nest(lines)[0]:
            if not _guards_the_clauses(rules, top):
                yield from _block_mutants(rules, file, top)


def mutants(rules: Rulebook) -> Iterator[Mutant]:
    yield from _numbered(_edited(rules))
    if rules.dialect.mutates_structure:
        for name, rule, text in added_rules(rules):
            yield Mutant(name, rule.place, ("added", rule.name), rules.relative(rule.place.file), [], text)
