"""Checks that each declaration is unique and that what it names exists."""

import re
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from itertools import combinations

from ecrules.diagnostics import Code, Diagnostic, Place, listed, suggest
from ecrules.language.model import declarations as d
from ecrules.language.model.dialect import Dialect
from ecrules.language.model.expressions import Name, Node
from ecrules.language.model.namespace import BUILTINS, YIELDING
from ecrules.language.model.phrases import PHRASES
from ecrules.language.model.rulebook import ALL, PRODUCT, TYPE, UNDERLYING, Rulebook
from ecrules.language.types.inference import TYPES, UNITS
from ecrules.spelling import simplified

_LEAP_YEAR = 2000

Faults = Iterator[Diagnostic]


def declarations(rules: Rulebook) -> Iterator[d.Declaration]:
    """Every declaration, nested ones too."""
    for node in rules.nodes:
        if isinstance(node, d.Declaration):
            yield node
        if isinstance(node, d.EventKind):
            yield from (*node.terms, *node.lets, *node.citations, *node.announcement, *node.type_factors)
        elif isinstance(node, d.Section):
            yield from node.items
        elif isinstance(node, d.Field):
            yield from node.choices


def _unknown(names: Iterable[Name], known: Collection[str], what: str) -> Faults:
    for each in names:
        if each.name not in known:
            yield Diagnostic(
                Code.UNKNOWN_REFERENCE, f"unknown {what} '{each.name}'", each.place, suggest(each.name, known)
            )


def _twice(name: str, node: Node, earlier: Node) -> Diagnostic:
    related = (earlier.place,) if earlier.place.file else ()
    message = f"'{name}' is declared twice" if related else f"'{name}' is a built-in name"
    return Diagnostic(Code.DECLARED_TWICE, message, node.place, "choose another name", related)


def _shared_names(rules: Rulebook) -> Faults:
    for node, earlier in rules.duplicates:
        yield _twice(getattr(node, "name", ""), node, earlier)
    taken: dict[str, Node] = {
        name: symbol.declaration for name, symbol in BUILTINS.items() if name not in YIELDING
    }
    taken |= {f"new_{name}": rules.columns[name] for name in rules.clauses_for if name in rules.columns}
    for group in (rules.lets, rules.factors, rules.figures, rules.columns):
        for name, node in group.items():
            if taken.setdefault(name, node) is not node:
                yield _twice(name, node, taken[name])
    for kind in (None, *rules.kinds.values()):
        own: dict[str, Node] = {}
        # A let that is only in other kinds leaves its name free.
        free = {name for name, let in rules.lets.items() if kind and not rules.applies_in(let, kind)}
        for each in (*kind.terms, *kind.lets) if kind else rules.terms.values():
            may_share = rules.lets if isinstance(each, d.Definition) else rules.columns
            if own.setdefault(each.name, each) is not each:
                yield _twice(each.name, each, own[each.name])
            elif each.name in taken and each.name not in may_share and each.name not in free:
                yield _twice(each.name, each, taken[each.name])
    for name in rules.groups.keys() & {*rules.types, *rules.kinds, ALL}:
        yield _twice(name, rules.groups[name], rules.types.get(name) or rules.kinds.get(name) or Node())


def _aliases(named: Iterable[d.Field | d.Choice]) -> Faults:
    owners: dict[str, d.Field | d.Choice] = {}
    for each in named:
        for alias in (each.name, *each.aliases):
            if (owner := owners.setdefault(simplified(alias), each)).name != each.name:
                message = f"'{alias}' would mean both '{owner.name}' and '{each.name}'"
                yield Diagnostic(Code.DECLARED_TWICE, message, each.place, "remove one alias", (owner.place,))


def _scope(rules: Rulebook, node: d.Declaration) -> Faults:
    types = [*node.scope.types, *(name for _, names in node.provenance.by_type for name in names)]
    types += node.needed_for if isinstance(node, d.Field) else ()
    for names, known, other, what, word in (
        (types, rules.types, rules.kinds, "contract type", "in"),
        ((*node.scope.kinds, *node.scope.excluded_kinds), rules.kinds, rules.types, "kind of event", "for"),
    ):
        for name in names:
            meant = rules.expand((name,))
            if meant.isdisjoint(known) and not meant.isdisjoint(other):
                yield Diagnostic(
                    Code.UNKNOWN_REFERENCE,
                    f"'{name.name}' is no {what}",
                    name.place,
                    f"write '{word} {name.name}'",
                )
            else:
                yield from _unknown([name], [*known, *rules.groups, ALL], what)
    for _, day in node.scope.days:
        if not rules.day(day):
            dates = [name for name in rules.lets if rules.day(Name(name))]
            hint = suggest(getattr(day, "name", ""), dates) if dates else "write a date as year-month-day"
            yield Diagnostic(
                Code.UNKNOWN_REFERENCE, "this is no date, nor a shared 'let' with one", day.place, hint
            )
    if not rules.period(node):
        yield Diagnostic(
            Code.NEVER_IN_FORCE, f"'{node.name}' is never in force", node.place, "let it end after it begins"
        )


def _field(node: d.Field) -> Faults:
    yield from _unknown(
        [node.type], set(TYPES) - {"choice", "contract"} if node.role is d.Role.FIGURE else TYPES, "type"
    )
    yield from _aliases(node.choices)
    if node.type.name in TYPES and bool(node.choices) != (node.type.name == "choice"):
        hint = "give a column the type 'choice' and a line 'choice NAME' for each value"
        yield Diagnostic(
            Code.WRONG_TYPE, "the type and the 'choice' lines do not agree", node.type.place, hint
        )
    if node.bounds and node.type.name in TYPES and node.type.name not in UNITS:
        yield Diagnostic(
            Code.WRONG_TYPE, "only a number can have a bound", node.type.place, "leave out the bound"
        )


def _kind(rules: Rulebook, node: d.EventKind) -> Faults:
    yield from _unknown(
        (Name(each.name, place=each.place) for each in node.citations), rules.provisions, "provision"
    )
    cited: dict[str, Node] = {}
    for citation in node.citations:
        if cited.setdefault(citation.name, citation) is not citation:
            yield Diagnostic(
                Code.DECLARED_TWICE,
                f"'{citation.name}' is cited twice",
                citation.place,
                "keep one of the two",
            )
    factors = [each for each in (node.factor, *node.type_factors) if each]
    yield from _unknown((Name(each.name, place=each.place) for each in factors), rules.factors, "factor")
    for first, second in combinations(node.type_factors, 2):
        if shared := rules.types_of(first) & rules.types_of(second):
            message = f"two factors are for the same {min(shared)}"
            yield Diagnostic(
                Code.CLASH, message, second.place, "name each contract type once", (first.place,)
            )


def _likeness(rules: Rulebook, node: d.Choice) -> Faults:
    yield from _unknown(node.provisions, rules.provisions, "provision")
    if node.like:
        yield from _unknown([node.like], rules.types, "contract type")
        if node.like.name in rules.expand((Name(node.name),)):
            yield Diagnostic(
                Code.CIRCLE, f"'{node.name}' is like itself", node.like.place, "break the circle"
            )


def _item(rules: Rulebook, node: d.Item) -> Faults:
    if node.name is d.Part.INCLUDE:
        yield from _unknown(node.names, rules.sections, "section")
    elif node.name is d.Part.ACTIONS:
        yield from _unknown(node.names, rules.actions, "action")
    elif node.name is d.Part.CLAUSES:
        yield from _unknown(node.names, [*rules.columns, *rules.figures], "column or figure")


def _inclusions(rules: Rulebook) -> Faults:
    """A section stands once in a document, which rules out circles and bounds the work."""
    for document in rules.documents.values():
        seen: dict[str, Name] = {}
        pending = [(document, 0)]
        while pending:
            section, level = pending.pop()
            for name in (
                name for item in section.items if item.name is d.Part.INCLUDE for name in item.names
            ):
                if seen.setdefault(name.name, name) is not name:
                    message = f"'{name.name}' is included twice in '{document.name}'"
                    yield Diagnostic(
                        Code.CIRCLE, message, name.place, "include it once", (seen[name.name].place,)
                    )
                elif level >= 10:
                    yield Diagnostic(
                        Code.RULE_LIMIT, "sections nest at most 10 deep", name.place, "include it higher up"
                    )
                elif name.name in rules.sections:
                    pending.append((rules.sections[name.name], level + 1))


def _exists(day: str) -> bool:
    try:
        date.fromisoformat(day if day.count("-") == 2 else f"{_LEAP_YEAR}-{day}")
    except ValueError:
        return False
    return True


def _market(node: d.Market, dialect: Dialect) -> Faults:
    for day in (*node.closed, *node.opened):
        if not re.fullmatch(r"(\d{4}-)?(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])", day):
            hint = 'write "MM-DD" for every year, or "YYYY-MM-DD" for one'
            yield Diagnostic(Code.UNREADABLE_WORD, f'cannot read the day "{day}"', node.place, hint)
        elif not _exists(day) and (dialect.checks_closed_days or day in node.opened):
            yield Diagnostic(Code.UNREADABLE_WORD, f'there is no day "{day}"', node.place, "correct the day")
    for day in set(node.closed) & set(node.opened):
        yield Diagnostic(
            Code.SAID_TWICE, f'"{day}" is both closed and open', node.place, "keep one of the two"
        )


def _essentials(rules: Rulebook) -> Faults:
    folder = Place(rules.prefix.rstrip("/") or ".")
    hint = "give the whole rule folder; 'ecrules init' makes one"
    for name, type in ((PRODUCT, "text"), (TYPE, "contract"), (UNDERLYING, "isin")):
        if name not in rules.columns or rules.columns[name].type.name != type:
            yield Diagnostic(Code.INCOMPLETE_RULES, f"the rules lack 'column {name} : {type}'", folder, hint)
    if not rules.kinds:
        yield Diagnostic(Code.INCOMPLETE_RULES, "the rules declare no kind of event", folder, hint)
    for factor in list(rules.factors.values())[1:]:
        yield Diagnostic(
            Code.DECLARED_TWICE, "the rules can have one factor only", factor.place, "make this one a 'let'"
        )


def _languages(rules: Rulebook) -> Faults:
    lines = [node for node in rules.nodes if isinstance(node, d.Languages)]
    for line in lines[1:]:
        yield Diagnostic(
            Code.SAID_TWICE, "'languages' is said twice", line.place, "keep one", (lines[0].place,)
        )
    for code in (code for line in lines for code in line.codes if code.name not in d.LANGUAGES):
        message = f"ecrules has no grammar for the language '{code.name}'"
        yield Diagnostic(Code.UNKNOWN_REFERENCE, message, code.place, f"choose from {listed(d.LANGUAGES)}")


def check_references(rules: Rulebook) -> Faults:
    yield from _essentials(rules)
    yield from _shared_names(rules)
    yield from _aliases(rules.columns.values())
    yield from _aliases(rules.types.values())
    yield from _inclusions(rules)
    yield from _unknown((Name(n, place=each.place) for n, each in rules.phrases.items()), PHRASES, "phrase")
    yield from _languages(rules)
    for node in declarations(rules):
        yield from _scope(rules, node)
        if isinstance(node, d.Field):
            yield from _field(node)
        elif isinstance(node, d.EventKind):
            yield from _kind(rules, node)
        elif isinstance(node, d.Item):
            yield from _item(rules, node)
        elif isinstance(node, d.Group):
            yield from _unknown(node.members, [*rules.types, *rules.kinds, *rules.groups], "group member")
        elif isinstance(node, d.Action):
            yield from _unknown([node.timing], rules.timings, "timing")
        elif isinstance(node, d.Choice):
            yield from _likeness(rules, node)
        elif isinstance(node, d.Market):
            yield from _market(node, rules.dialect)
        elif isinstance(node, d.Clause):
            yield from _unknown(node.exception_to, rules.clauses, "clause")
    carried = (Name(each.name, place=each.place) for each in rules.carries.values())
    yield from _unknown(carried, rules.columns, "column")
