"""Each use of each name, with its place and the declarations that it stands for.

The names come from the lines (syntax/written_names.py) and not from the rulebook, so a block that cannot be
built still has its uses. What a name in a formula means depends on the kind of event: a shared clause that
says 'ratio' may mean the term of one kind and the 'let' of another. So a use can have several declarations.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from attrs import frozen

from ecrules.diagnostics import Place
from ecrules.language.checks.references import declarations
from ecrules.language.checks.words import DOCUMENT_PLACEHOLDERS, own_placeholders
from ecrules.language.model import declarations as d
from ecrules.language.model.namespace import BUILTINS, STATUS, TERM_PREFIX, namespace
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.syntax.blocks import Block
from ecrules.language.syntax.parser import LogicalLine
from ecrules.language.syntax.tokens import Word
from ecrules.language.syntax.written_names import Meaning, Position, WrittenName, written_names
from ecrules.language.ties.authored_texts import section_reaches
from ecrules.language.ties.digests import subject_of

_RESULT_PREFIX = "new_"


@frozen
class Use:
    name: str  # as it is written, such as 'new_strike' or 'event.ratio'
    meaning: Meaning
    place: Place
    # Empty if the name is unknown, or its block could not be built. A built-in value has one without a place.
    # The factor's column has that of the factor, and a status those of the actions that give it.
    declarations: tuple[d.Declaration, ...]
    declares: bool = False


class _Surroundings(NamedTuple):
    """What the blocks around a line say about its names."""

    kinds: Sequence[d.EventKind]  # those in which the line applies
    owner: d.Declaration | None  # the nearest block above it that could be built
    is_in_a_phrase: bool = False


_Found = tuple[Meaning, Sequence[d.Declaration]]


def _one(node: d.Declaration | None) -> list[d.Declaration]:
    return [node] if node else []


class UseFinder:
    def __init__(self, rules: Rulebook) -> None:
        self._rules = rules
        self._symbols = {name: namespace(rules, kind) for name, kind in rules.kinds.items()}
        self._declared_at = {node.place: node for node in declarations(rules)}
        for node in rules.nodes:
            if isinstance(node, d.Action):
                self._declared_at |= {detail.place: detail for detail in node.details}
            elif isinstance(node, d.EventKind):
                for term in node.terms:
                    self._declared_at |= {choice.place: choice for choice in term.choices}
        self._by_meaning: dict[Meaning, Mapping[str, d.Declaration]] = {
            Meaning.CLAUSE: rules.clauses,
            Meaning.EXEMPTION: rules.exemptions,
            Meaning.ACTION: rules.actions,
            Meaning.TIMING: rules.timings,
            Meaning.CONTRACT_TYPE: rules.types,
            Meaning.KIND: rules.kinds,
            Meaning.PROVISION: rules.provisions,
            Meaning.DOCUMENT: rules.documents,
            Meaning.SECTION: rules.sections,
        }
        self._section_reaches = section_reaches(rules)

    def in_file(self, lines: list[LogicalLine], blocks: list[Block]) -> list[Use]:
        placed = {id(block.line) for top in blocks for _, block in top.descendants()}
        strays = []
        for line in lines:
            if id(line) not in placed:
                strays += [Block(statement, line) for statement in line.statements]
        everywhere = _Surroundings(list(self._rules.kinds.values()), None)
        by_place = {}  # The middle of a range such as 1 < x < 2 stands in two comparisons.
        for block in (*blocks, *strays):
            for use in self._in_block(block, everywhere):
                by_place[use.place] = use
        return [by_place[place] for place in sorted(by_place)]

    def _in_block(self, block: Block, outside: _Surroundings) -> Iterator[Use]:
        inside = self._inside(block, outside)
        for written in written_names(block):
            meaning, found = self._resolve(written, inside)
            is_plain_text = written.means is Position.TEXT and not found
            if not is_plain_text:
                distinct = {id(node): node for node in found}
                yield Use(written.name, meaning, written.place, tuple(distinct.values()), written.declares)
        for child in block.children:
            yield from self._in_block(child, inside)

    def _inside(self, block: Block, outside: _Surroundings) -> _Surroundings:
        rules = self._rules
        if block.keyword == "phrase":
            return outside._replace(is_in_a_phrase=True)
        if block.keyword == "test" and block.value("given") in rules.kinds:
            return outside._replace(kinds=[rules.kinds[block.value("given")]])
        name = block.values[0] if block.values else None
        node = self._declared_at.get(name.place if isinstance(name, Word) else block.place)
        if node is None:
            # The kind's own terms and lets are lost with it, and those of other kinds are not meant.
            return outside._replace(kinds=[]) if block.keyword == "event" else outside
        if isinstance(node, d.EventKind):
            return _Surroundings([node], node)
        return _Surroundings([kind for kind in outside.kinds if self._applies(node, kind)], node)

    def _applies(self, node: d.Declaration, kind: d.EventKind) -> bool:
        rules = self._rules
        if isinstance(node, d.Clause):
            # Not by each chain of exceptions: faulty rules may have very many.
            above = [rules.clauses[name] for name in rules.ancestors.get(node.name, ())]
            origins = [clause for clause in above if not clause.exception_to]
            if origins and not any(rules.applies_in(clause, kind) for clause in origins):
                return False
        if rules.sections.get(node.name) is node and node.name in self._section_reaches:
            return kind.name in self._section_reaches[node.name].kinds
        return rules.applies_in(node, kind)

    def _resolve(self, written: WrittenName, around: _Surroundings) -> _Found:
        rules, name = self._rules, written.name
        match written.means:
            case Meaning.STATUS:
                return Meaning.STATUS, self._actions_that_give(name)
            case Meaning.VALUE if written.place not in self._declared_at:
                return Meaning.VALUE, self._factors_by_column(name)
            case Meaning() as meaning if written.declares:
                return meaning, _one(self._declared_at.get(written.place))
            case Meaning.CONTRACT_TYPE | Meaning.KIND | Position.MEMBER if name in rules.groups:
                return Meaning.GROUP, [rules.groups[name]]
            case Meaning() as meaning:
                return meaning, _one(self._by_meaning[meaning].get(name))
            case Position.MEMBER if name in rules.kinds:
                return Meaning.KIND, [rules.kinds[name]]
            case Position.MEMBER:
                return Meaning.CONTRACT_TYPE, _one(rules.types.get(name))
            case Position.HOST if isinstance(around.owner, d.EventKind):
                return Meaning.GROUP, _one(rules.groups.get(name))
            case Position.HOST if name in rules.documents and name not in rules.sections:
                return Meaning.DOCUMENT, [rules.documents[name]]
            case Position.HOST:
                return Meaning.SECTION, _one(rules.sections.get(name))
            case Position.ABOUT:
                return self._subject(name, around)
            case Position.WORDING:
                return self._placeholder(name, around)
            case Position.TEXT:
                return self._text(name, written.of, around)
            case Position.TARGET:
                return Meaning.VALUE, _one(rules.columns.get(name) or rules.figures.get(name))
            case Position.SETTING:
                terms = self._values(TERM_PREFIX + name, around)
                return Meaning.VALUE, terms or self._factors_by_column(name) or self._values(name, around)
            case Position.HEADER:
                return Meaning.VALUE, self._factors_by_column(name) or self._values(name, around)
            case Position.FORMULA:
                return Meaning.VALUE, self._values(name, around)

    def _actions_that_give(self, status: str) -> list[d.Declaration]:
        return [action for action in self._rules.actions.values() if status and action.status == status]

    def _factors_by_column(self, name: str) -> list[d.Declaration]:
        return [factor for factor in self._rules.factors.values() if factor.column == name]

    def _values(self, name: str, around: _Surroundings) -> list[d.Declaration]:
        if name in self._rules.factors:
            return [self._rules.factors[name]]  # A kind only gives it a formula.
        found = []
        for kind in around.kinds:
            if symbol := self._symbols[kind.name].get(name):
                found.append(symbol.declaration)
        return found or _one(self._shared_value(name))

    def _shared_value(self, name: str) -> d.Declaration | None:
        """For a name that no kind knows here, as a clause is unreadable or a scope is wrong."""
        rules = self._rules
        if name.startswith(TERM_PREFIX):
            return rules.terms.get(name.removeprefix(TERM_PREFIX))
        for group in (rules.figures, rules.columns, rules.terms, rules.lets):
            if name in group:
                return group[name]
        if name in BUILTINS:
            return BUILTINS[name].declaration
        return rules.columns.get(name.removeprefix(_RESULT_PREFIX))

    def _placeholder(self, name: str, around: _Surroundings) -> _Found:
        owner = around.owner
        if isinstance(owner, d.Action):
            details = [detail for detail in owner.details if detail.name == name]
            if details:
                return Meaning.VALUE, details
        is_derived = name in DOCUMENT_PLACEHOLDERS or (owner and name in own_placeholders(owner))
        if around.is_in_a_phrase or (is_derived and not isinstance(owner, d.Check | d.EventKind)):
            return Meaning.PLACEHOLDER, []
        return Meaning.VALUE, self._values(name, around)

    def _subject(self, name: str, around: _Surroundings) -> _Found:
        subject = subject_of(self._rules, name)
        for meaning, group in self._by_meaning.items():
            if subject and group.get(name) is subject:
                return meaning, [subject]
        if isinstance(subject, d.Definition):
            return Meaning.VALUE, self._values(name, around) or [
                subject
            ]  # Several kinds may have this 'let'.
        return Meaning.VALUE, _one(subject)

    def _text(self, text: str, of: str, around: _Surroundings) -> _Found:
        """What a text stands for as a value of the name `of`. Most texts stand for nothing."""
        rules = self._rules
        fields = [node for node in self._values(of, around) if isinstance(node, d.Field)]
        if any(field.type.name == "contract" for field in fields):
            return Meaning.CONTRACT_TYPE, _one(rules.types.get(text))
        if any(field.place.file for field in fields):
            choices = [choice for field in fields for choice in field.choices]
            return Meaning.CHOICE, [choice for choice in choices if choice.name == text]
        if of == STATUS:
            return Meaning.STATUS, self._actions_that_give(text)
        if of == "kind":
            return Meaning.KIND, _one(rules.kinds.get(text))
        if of == "home_market":
            return Meaning.MARKET, _one(rules.markets.get(text))
        return Meaning.VALUE, []
