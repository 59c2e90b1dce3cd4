"""Makes small changes to rule text, one at a time."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from ecrules import exact
from ecrules.diagnostics import Place
from ecrules.language.model.expressions import (
    Aggregate,
    Expression,
    Function,
    Literal,
    Name,
    Op,
    Operation,
    Rounded,
    Rounding,
    Sort,
    walk,
)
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
_OPPOSITE_TEXTS = {Op.MIN: "max", Op.MAX: "min", Op.DAYS_AFTER: "-", Op.DAYS_BEFORE: "+"}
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


def _node_changes(node: Expression | Rounding, words: list[Word]) -> Iterator[Change]:
    if isinstance(node, Rounding):
        yield from _rounding_changes(node, words)
    elif not node.place.length:
        return  # an operator that a range or a table of bands implies
    elif isinstance(node, Operation) and node.operator in _OPPOSITE_TEXTS:
        yield replaced(node.place, _OPPOSITE_TEXTS[node.operator])
    elif isinstance(node, Aggregate) and node.function in (Function.MIN, Function.MAX):
        yield replaced(node.place, _OPPOSITE_TEXTS[Op(node.function)])
    elif isinstance(node, Operation) and node.operator is Op.ABS:
        yield "'abs' is dropped", [(node.place, "")]
    elif isinstance(node, Literal) and node.is_percent:
        yield replaced(node.place, exact.text(exact.add(exact.parse(node.percentage), (1, 1))))
    elif isinstance(node, Operation) and node.operator in _SWAPS:
        yield replaced(node.place, _SWAPS[node.operator])
    elif isinstance(node, Operation) and node.operator in (Op.NOT, Op.NEGATIVE):
        yield f"'{'not' if node.operator is Op.NOT else '-'}' is dropped", [(node.place, "")]
    elif isinstance(node, Literal) and node.sort is Sort.NUMBER:
        yield replaced(node.place, exact.text(exact.add(exact.parse(node.text), (1, 1))))
    elif (
        isinstance(node, Literal)
        and node.sort is Sort.DATE
        and date.min < date.fromisoformat(node.text) < date.max
    ):
        yield from (
            replaced(node.place, str(date.fromisoformat(node.text) + timedelta(days))) for days in (-1, 1)
        )


def _condition_changes(block: Block) -> Iterator[Change]:
    words = block.line.words
    if block.keyword in _DAY_SWAPS:
        yield replaced(
            next(word for word in words if word.type == block.keyword.upper()).place,
            _DAY_SWAPS[block.keyword],
        )
    if block.keyword not in ("when", "require", "warn"):
        return
    start = next(
        n
        for n, word in enumerate(words)
        if word.type == ("REQUIRE" if block.keyword == "require" else "WHEN")
    )
    stop, depth = len(words), 0
    for position in range(start + 1, len(words)):
        depth += (words[position] == "(") - (words[position] == ")")
        if not depth and words[position].type in ("ELSE", "THAT", "FOR", "IN", "FROM", "BEFORE", "UNTIL"):
            stop = position
            break
    first, last = words[start + 1].place, words[stop - 1].place
    opening, closing = first._replace(length=0), last._replace(column=last.column + last.length, length=0)
    yield "the condition is negated", [(opening, "not ("), (closing, ")")]
    if block.keyword == "warn":
        yield "the condition never holds", [(opening, "no and ("), (closing, ")")]
    else:
        yield "the condition always holds", [(opening, "yes or ("), (closing, ")")]


def mutants(rules: Rulebook) -> Iterator[Mutant]:
    numbers = Counter[str]()
    for file, text in rules.rule_texts.items():
        for top in nest(parse_lines(rules.prefix + file, text, with_tests=False)[0])[0]:
            owner = top.keyword.removesuffix("_as"), str(top.values[0]) if top.values else ""
            for _, block in top.descendants():
                values = [bands_formula(block)] if block.keyword == "bands" else block.values
                nodes, words = {id(each): each for each in _nodes(values)}.values(), block.line.words
                changes = [change for node in nodes for change in _node_changes(node, words)]
                changes += _condition_changes(block)
                if rules.dialect.mutates_structure:
                    changes += structural_changes(rules, top, block)
                    for node in (each for each in nodes if isinstance(each, Aggregate)):
                        changes += grouping_changes(node, words)
                for description, edits in changes:
                    name = f"{' '.join(owner)}: {description}"
                    numbers[name] += 1
                    yield Mutant(
                        name + (f" ({numbers[name]})" if numbers[name] > 1 else ""),
                        edits[0][0],
                        owner,
                        file,
                        edits,
                    )
    if rules.dialect.mutates_structure:
        for name, rule, text in added_rules(rules):
            yield Mutant(name, rule.place, ("added", rule.name), rules.relative(rule.place.file), [], text)
