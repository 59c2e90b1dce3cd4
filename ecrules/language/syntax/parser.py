"""Parses rule text line by line. Lark's trees end here."""

import io
import re
import sys
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

import lark
from attrs import evolve
from lark import Lark, Token, Transformer, Tree, UnexpectedToken

from ecrules import bundled, limits
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.exact import Mode
from ecrules.files.cache_folder import cache_folder, cache_key, read_cached, write_cached
from ecrules.language.model import expressions as nodes
from ecrules.language.model.expressions import Expression, Literal, Name, Op, Operation, Sort
from ecrules.language.syntax.calls import function_call
from ecrules.language.syntax.skipping import without_tests
from ecrules.language.syntax.tokens import Word, as_name, unquote

_GOES_ON = re.compile(r'\s+(?:["+*()<>]|-\s|/(?!/)|(?:and|or|otherwise|else|that|because)\b)')
_RISING, _FALLING = {Op.LESS, Op.AT_MOST}, {Op.GREATER, Op.AT_LEAST}


class Statement(NamedTuple):
    keyword: str
    values: list[Any]
    place: Place


class LogicalLine(NamedTuple):
    """One line with those that continue it. A line with a fault has no statements."""

    place: Place
    words: list[Word]
    statements: list[Statement]

    @property
    def indent(self) -> int:
        return len(self.place.text[: self.place.column - 1].expandtabs(2))


class TooManyFaultsError(EcrulesError):
    """This is hardly a rule file, and a hint for each line would take minutes."""

    def __init__(self, faults: list[Diagnostic], lines: Sequence[LogicalLine] = ()) -> None:
        super().__init__(faults)
        self.lines = list(lines)  # those that were read


def _written_value(node: Expression) -> Fraction | date | None:
    if isinstance(node, Literal) and node.sort is Sort.DATE:
        return date.fromisoformat(node.text)
    sign = 1
    while isinstance(node, Operation) and node.operator is Op.NEGATIVE:
        sign, node = -sign, node.operands[0]
    if isinstance(node, Literal) and node.sort is Sort.NUMBER:
        return sign * Fraction(node.text)
    return None


def _refuse_empty_range(low: Operation, high: Operation) -> None:
    first: Any = _written_value(low.operands[0])
    last: Any = _written_value(high.operands[1])
    if first is None or type(first) is not type(last):
        return
    if low.operator in _FALLING:
        first, last = last, first
    leaves_out_an_end = {low.operator, high.operator} & {Op.LESS, Op.GREATER}
    if first > last or (first == last and leaves_out_an_end):
        hint = say("put the lower end first, as in 10 < strike < 20; for what lies outside, use 'or'")
        fail(Code.NEVER_IN_FORCE, say("no value lies in this range"), low.place, hint)


def _refuse_large_middle(middle: Expression) -> None:
    """A range holds its middle twice, so ranges inside ranges double in size with each level."""
    if next(islice(nodes.walk(middle), limits.EXPRESSION_PARTS, None), None):
        message = say("the formula passes the limit of {limit:,} parts", limit=limits.EXPRESSION_PARTS)
        fail(Code.RULE_LIMIT, message, middle.place, say("write a simpler formula"))


class _Nodes(Transformer[Word, Any]):
    """Builds nodes while Lark parses; each method bears the name of a grammar rule."""

    def number(self, parts: list[Word]) -> Literal:
        return Literal(str(parts[0]), Sort.NUMBER, place=parts[0].place)

    def date(self, parts: list[Word]) -> Literal:
        return Literal(str(parts[0]), Sort.DATE, place=parts[0].place)

    def string(self, parts: list[Word]) -> Literal:
        return Literal(unquote(parts[0]), Sort.TEXT, place=parts[0].place)

    def flag(self, parts: list[Word]) -> Literal:
        return Literal(str(parts[0]), Sort.FLAG, place=parts[0].place)

    def name(self, parts: list[Word]) -> Name:
        return as_name(parts[0])

    def names(self, parts: list[Word]) -> tuple[Name, ...]:
        return tuple(map(as_name, parts))

    def strings(self, parts: list[Word]) -> tuple[str, ...]:
        return tuple(map(unquote, parts))

    def text(self, parts: list[Word]) -> Literal:
        return Literal(" ".join(map(unquote, parts)), Sort.TEXT, place=parts[0].place)

    def unary(self, parts: list[Any]) -> Operation:
        return Operation(Op.NOT if parts[0] == "not" else Op.NEGATIVE, (parts[1],), place=parts[0].place)

    def binary(self, parts: list[Any]) -> Operation:
        return Operation(Op(parts[1]), (parts[0], parts[2]), place=parts[1].place)

    def presence(self, parts: list[Word]) -> Operation:
        return Operation(Op(parts[1]), (as_name(parts[0]),), place=parts[1].place)

    def one_of(self, parts: list[Any]) -> Operation:
        return Operation(Op.ONE_OF, (as_name(parts[0]), *parts[1:]), place=parts[0].place)

    def conditional(self, parts: list[Expression]) -> Operation:
        return Operation(Op.IF, (parts[1], parts[0], parts[2]), place=parts[1].place)

    def rounding(self, parts: list[Any]) -> nodes.Rounding:
        return nodes.Rounding(Mode(" ".join(parts[0])), parts[1], place=parts[0][0].place)

    def rounded(self, parts: list[Any]) -> nodes.Rounded:
        return nodes.Rounded(parts[0], parts[1], place=parts[1].place)

    def to_multiple(self, parts: list[Any]) -> nodes.Rounding:
        return evolve(self.rounding(parts), to_multiple=True)

    def percent(self, parts: list[Word]) -> Literal:
        return nodes.percent(parts[0], parts[0].place)

    def between(self, parts: list[Any]) -> Operation:
        low, high = self.binary(parts[:3]), self.binary(parts[2:])
        operators = {low.operator, high.operator}
        if not (operators <= _RISING or operators <= _FALLING):
            hint = say("write a range as 10 < strike < 20, and join other comparisons with 'and'")
            fail(Code.UNREADABLE_WORD, say("these two comparisons do not make a range"), high.place, hint)
        _refuse_empty_range(low, high)
        _refuse_large_middle(parts[2])
        return Operation(Op.AND, (low, high), place=low.place._replace(length=0))

    def trading_days(self, parts: list[Any]) -> Operation:
        operator = Op.DAYS_AFTER if parts[1] == "+" else Op.DAYS_BEFORE
        return Operation(operator, (parts[0], parts[2]), place=parts[1].place)

    def calendar_step(self, parts: list[Any]) -> Operation:
        day, sign, count, (period,) = parts
        shift = nodes.Shift(nodes.Period(period.removesuffix("s")), is_forward=sign == "+")
        operator = next(operator for operator, own in nodes.DAY_SHIFTS.items() if own == shift)
        return Operation(operator, (day, count), place=sign.place)

    def amount(self, parts: list[Word]) -> Literal:
        currency, number = parts
        if not re.fullmatch("[A-Z]{3}", currency):
            problem = say("cannot read '{number}' after '{name}'", number=number, name=currency)
            fail(
                Code.UNREADABLE_WORD, problem, number.place, say("put an operator (+ - * /) between the two")
            )
        return Literal(str(number), Sort.NUMBER, currency=str(currency), place=number.place)

    def columns(self, parts: list[Word]) -> tuple[Name, ...]:
        return self.names(parts)

    def call(self, parts: list[Any]) -> Expression:
        return function_call(*parts)

    def traits(self, parts: list[Tree[Any]]) -> list[tuple[str, list[Any]]]:
        return [(str(trait.data), trait.children) for trait in parts]

    def _as_list(self, parts: list[Any]) -> list[Any]:
        return parts

    mode = level = period = citation = forms = settings = setting = edition = arguments = _as_list


def _lark() -> Lark:
    """Its tables are cached, as making them takes longer than parsing all rules."""
    grammar, folder = bundled.GRAMMAR.read_text("utf-8"), cache_folder()
    path = folder / f"{cache_key(grammar, lark.__version__, sys.version)}.grammar" if folder else None
    if path and (tables := read_cached(path)):
        return Lark.load(tables)
    parser = Lark(grammar, parser="lalr", lexer="basic", transformer=_Nodes())
    if path:
        pickled = io.BytesIO()
        parser.save(pickled)
        write_cached(path, pickled.getvalue())
    return parser


class _Grammar:
    """Lark's parser, fed with tokens so that a keyword can serve as a name where it is no keyword."""

    def __init__(self) -> None:
        self.lark = _lark()
        terminals = sorted(self.lark.terminals, key=lambda terminal: -terminal.priority)
        self.type_of: dict[str, str] = {}  # of keywords and signs, by their text
        groups = []
        for terminal in terminals:
            if terminal.pattern.type == "str":
                self.type_of[terminal.pattern.value] = terminal.name
            else:
                groups.append(f"(?P<{terminal.name}>{terminal.pattern.value})")
        signs = sorted((text for text in self.type_of if not text.isalpha()), key=len, reverse=True)
        groups.append(f"(?P<SIGN>{'|'.join(map(re.escape, signs))})")
        groups.append(r"(?P<UNKNOWN>[\w.,]+|.)")
        self.scanner = re.compile("|".join(groups))


_grammar = cache(_Grammar)


def keywords() -> list[str]:
    return sorted(text for text in _grammar().type_of if text.isalpha())


def scan(file: str, number: int, text: str) -> list[Word]:
    """The words of one physical line, with its comment."""
    grammar = _grammar()
    words = []
    for match in grammar.scanner.finditer(text):
        kind = match.lastgroup or ""
        if kind != "SPACE":
            value = match[0]
            word = Word(grammar.type_of[value] if kind == "SIGN" else kind, value)
            word.place = Place(file, number, match.start() + 1, len(value), text)
            words.append(word)
    return words


def _continues(line: str, words: list[Word]) -> bool:
    follows_a_comma = words[-1] == "," and line[0].isspace()
    return follows_a_comma or bool(_GOES_ON.match(line))


def _logical_lines(file: str, lines: list[str], faults: list[Diagnostic]) -> Iterator[list[Word]]:
    words: list[Word] = []
    for number, line in enumerate(lines, 1):
        if not line:
            continue
        if len(line) > limits.LINE_CHARACTERS:
            message = say(
                "the line is longer than the limit of {limit:,} characters", limit=limits.LINE_CHARACTERS
            )
            faults.append(
                Diagnostic(Code.RULE_LIMIT, message, Place(file, number, 1, 1, line), say("split the line"))
            )
            continue
        found = [word for word in scan(file, number, line) if word.type != "COMMENT"]
        if not found:
            continue
        if words and _continues(line, words):
            words += found
            continue
        if words:
            yield words
        words = found
    if words:
        yield words


def _check_literal(word: Word) -> None:
    if word.type == "NUMBER" and len(word) > limits.NUMBER_DIGITS:
        fail(
            Code.RULE_LIMIT,
            say("a number has at most {limit} digits", limit=limits.NUMBER_DIGITS),
            word.place,
            say("shorten the number"),
        )
    if word.type == "DATE":
        try:
            date.fromisoformat(word)
        except ValueError:
            fail(
                Code.UNREADABLE_WORD,
                say("there is no day {day}", day=word),
                word.place,
                say("write a date as year-month-day"),
            )


def _parse_line(words: list[Word]) -> list[Statement]:
    grammar = _grammar()
    parser = grammar.lark.parse_interactive("")
    position = 0
    try:
        for word in words:
            keyword = grammar.type_of.get(word.value) if word.type == "NAME" else None
            if word == "a" and words[position + 1 : position + 2] in (["places"], ["place"]):
                keyword = None  # 'to a places' is a user's name, and 'to a multiple of' is not
            if keyword and keyword in parser.choices():
                word.type = keyword
            elif word.type in ("NUMBER", "DATE"):
                _check_literal(word)
            parser.feed_token(word)
            position += 1
        tree = parser.feed_token(Token("$END", ""))
    except UnexpectedToken:
        from ecrules.language.syntax.hints import syntax_fault

        raise EcrulesError([syntax_fault(words, position, _acceptable(words[:position]))]) from None
    trees = tree.children if tree.data == "scope_line" else [tree]
    statements = [Statement(str(part.data), part.children, words[0].place) for part in trees]
    if len(words) > limits.EXPRESSION_DEPTH:
        _check_depth(statements)
    return statements


def _acceptable(words: list[Word]) -> list[str]:
    """What may follow these words: keywords and signs by their text, the rest by their terminal."""
    grammar = _grammar()
    parser = grammar.lark.parse_interactive("")
    for word in words:
        parser.feed_token(word)
    text_of = {kind: text for text, kind in grammar.type_of.items()}
    return sorted(text_of.get(kind, kind) for kind in parser.choices() if kind.isupper())


def _check_depth(statements: list[Statement]) -> None:
    pending: list[Any] = [statement.values for statement in statements]
    while pending:
        value = pending.pop()
        if isinstance(value, list | tuple):
            pending.extend(value)
        elif isinstance(value, Expression) and nodes.depth(value) > limits.EXPRESSION_DEPTH:
            message = say(
                "the formula is nested deeper than the limit of {limit} levels", limit=limits.EXPRESSION_DEPTH
            )
            fail(Code.RULE_LIMIT, message, statements[0].place, say("write a simpler formula"))


def parse_lines(file: str, text: str, with_tests: bool = True) -> tuple[list[LogicalLine], list[Diagnostic]]:
    """Without tests, those are left out that can be; see skipping.py."""
    lines: list[LogicalLine] = []
    faults: list[Diagnostic] = []
    physical_lines = text.split("\n")
    if not with_tests:
        physical_lines = without_tests(physical_lines)
    for words in _logical_lines(file, physical_lines, faults):
        if len(faults) > limits.REPORTED_FAULTS:
            raise TooManyFaultsError(faults, lines)
        statements = []
        try:
            statements = _parse_line(words)
        except EcrulesError as error:
            faults += error.diagnostics
        lines.append(LogicalLine(words[0].place, words, statements))
    return lines, faults
