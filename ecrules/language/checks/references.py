"""Checks that each declaration is unique and that what it names exists."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from datetime import date
from itertools import combinations

from ecrules.diagnostics import Code, Diagnostic, Place, suggestion
from ecrules.diagnostics.messages import Control, Message, all_of, on_the_page, say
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

_UNKNOWN: dict[str, Callable[[str], Message]] = {
    "action": lambda name: say("unknown action '{name}'", name=name),
    "clause": lambda name: say("unknown clause '{name}'", name=name),
    "column": lambda name: say("unknown column '{name}'", name=name),
    "column or figure": lambda name: say("unknown column or figure '{name}'", name=name),
    "contract type": lambda name: say("unknown contract type '{name}'", name=name),
    "factor": lambda name: say("unknown factor '{name}'", name=name),
    "group": lambda name: say("unknown group '{name}'", name=name),
    "group member": lambda name: say("unknown group member '{name}'", name=name),
    "kind of event": lambda name: say("unknown kind of event '{name}'", name=name),
    "phrase": lambda name: say("unknown phrase '{name}'", name=name),
    "provision": lambda name: say("unknown provision '{name}'", name=name),
    "section": lambda name: say("unknown section '{name}'", name=name),
    "timing": lambda name: say("unknown timing '{name}'", name=name),
    "type": lambda name: say("unknown type '{name}'", name=name),
}


def declarations(rules: Rulebook) -> Iterator[d.Declaration]:
    """Every declaration, nested ones too."""
    for node in rules.nodes:
        if isinstance(node, d.Declaration):
            yield node
        if isinstance(node, d.EventKind):
            yield from (*node.terms, *node.lets, *node.citations, *node.announcement)
            yield from (choice for term in node.terms for choice in term.choices)
            yield from (*node.type_factors, *node.dated_factors)
        elif isinstance(node, d.Section):
            yield from node.items
        elif isinstance(node, d.Field):
            yield from node.choices


def _unknown(names: Iterable[Name], known: Collection[str], what: str) -> Faults:
    for name in names:
        if name.name not in known:
            hint = suggestion(name.name, known)
            yield Diagnostic(Code.UNKNOWN_REFERENCE, _UNKNOWN[what](name.name), name.place, hint)


def _names_of(nodes: Iterable[d.Declaration]) -> list[Name]:
    return [Name(node.name, place=node.place) for node in nodes]


def _twice(name: str, node: Node, earlier: Node) -> Diagnostic:
    hint = say("choose another name")
    if not earlier.place.file:
        return Diagnostic(
            Code.DECLARED_TWICE, say("'{name}' is a built-in name", name=name), node.place, hint
        )
    return Diagnostic(
        Code.DECLARED_TWICE, say("'{name}' is declared twice", name=name), node.place, hint, (earlier.place,)
    )


def _names_of_a_kind(rules: Rulebook, kind: d.EventKind | None, taken: Mapping[str, Node]) -> Faults:
    """Its terms and lets; without a kind, the shared terms.

    A let may replace a shared one, and a term may share its name with a column.
    """
    nodes: list[d.Declaration] = [*kind.terms, *kind.lets] if kind else [*rules.terms.values()]
    # A let that is only in other kinds leaves its name free.
    free = {name for name, let in rules.lets.items() if kind and not rules.applies_in(let, kind)}
    own: dict[str, Node] = {}
    for node in nodes:
        may_share = rules.lets if isinstance(node, d.Definition) else rules.columns
        if own.setdefault(node.name, node) is not node:
            yield _twice(node.name, node, own[node.name])
        elif node.name in taken and node.name not in may_share and node.name not in free:
            yield _twice(node.name, node, taken[node.name])


def _names_of_values(rules: Rulebook) -> Faults:
    """All that a formula can name shares one set of names."""
    taken: dict[str, Node] = {
        name: symbol.declaration for name, symbol in BUILTINS.items() if name not in YIELDING
    }
    taken |= {f"new_{name}": rules.columns[name] for name in rules.clauses_for if name in rules.columns}
    for group in (rules.lets, rules.factors, rules.figures, rules.columns):
        for name, node in group.items():
            if taken.setdefault(name, node) is not node:
                yield _twice(name, node, taken[name])
    for kind in (None, *rules.kinds.values()):
        yield from _names_of_a_kind(rules, kind, taken)


def _shared_names(rules: Rulebook) -> Faults:
    for node, earlier in rules.duplicates:
        yield _twice(getattr(node, "name", ""), node, earlier)
    yield from _names_of_values(rules)
    for name in rules.groups.keys() & {*rules.types, *rules.kinds, ALL}:
        yield _twice(name, rules.groups[name], rules.types.get(name) or rules.kinds.get(name) or Node())


def _aliases(named: Iterable[d.Field | d.Choice]) -> Faults:
    owners: dict[str, d.Field | d.Choice] = {}
    for node in named:
        for alias in (node.name, *node.aliases):
            owner = owners.setdefault(simplified(alias), node)
            if owner.name != node.name:
                message = say(
                    "'{alias}' would mean both '{first}' and '{second}'",
                    alias=alias,
                    first=owner.name,
                    second=node.name,
                )
                yield Diagnostic(
                    Code.DECLARED_TWICE, message, node.place, say("remove one alias"), (owner.place,)
                )


def _named_types(node: d.Declaration) -> list[Name]:
    names = list(node.scope.types)
    for _, types in node.provenance.by_type:
        names += types
    if isinstance(node, d.Field):
        names += node.needed_for
    return names


def _types_and_kinds(rules: Rulebook, node: d.Declaration) -> Faults:
    """'for' takes contract types and 'in' takes kinds of event, and the two are easily mixed up."""
    for name in _named_types(node):
        meant = rules.expand((name,))
        if meant.isdisjoint(rules.types) and not meant.isdisjoint(rules.kinds):
            message = say("'{name}' is no contract type", name=name.name)
            yield Diagnostic(
                Code.UNKNOWN_REFERENCE, message, name.place, say("write 'in {name}'", name=name.name)
            )
        else:
            yield from _unknown([name], [*rules.types, *rules.groups, ALL], "contract type")
    for name in (*node.scope.kinds, *node.scope.excluded_kinds):
        meant = rules.expand((name,))
        if meant.isdisjoint(rules.kinds) and not meant.isdisjoint(rules.types):
            message = say("'{name}' is no kind of event", name=name.name)
            yield Diagnostic(
                Code.UNKNOWN_REFERENCE, message, name.place, say("write 'for {name}'", name=name.name)
            )
        else:
            yield from _unknown([name], [*rules.kinds, *rules.groups, ALL], "kind of event")


def _scope(rules: Rulebook, node: d.Declaration) -> Faults:
    yield from _types_and_kinds(rules, node)
    for _, day in node.scope.days:
        if not rules.day(day):
            dates = [name for name in rules.lets if rules.day(Name(name))]
            hint = (
                suggestion(getattr(day, "name", ""), dates)
                if dates
                else say("write a date as year-month-day")
            )
            yield Diagnostic(
                Code.UNKNOWN_REFERENCE, say("this is no date, nor a shared 'let' with one"), day.place, hint
            )
    if not rules.period(node):
        yield Diagnostic(
            Code.NEVER_IN_FORCE,
            say("'{name}' is never in force", name=node.name),
            node.place,
            say("let it end after it begins"),
        )


def _field(node: d.Field) -> Faults:
    yield from _unknown(
        [node.type], set(TYPES) - {"choice", "contract"} if node.role is d.Role.FIGURE else TYPES, "type"
    )
    yield from _aliases(node.choices)
    if node.type.name in TYPES and bool(node.choices) != (node.type.name == "choice"):
        hint = say("give it the type 'choice' and a line 'choice NAME' for each value")
        yield Diagnostic(
            Code.WRONG_TYPE, say("the type and the 'choice' lines do not agree"), node.type.place, hint
        )
    if node.bounds and node.type.name in TYPES and node.type.name not in UNITS:
        yield Diagnostic(
            Code.WRONG_TYPE,
            say("only a number can have a bound"),
            node.type.place,
            say("leave out the bound"),
        )


def _kind(rules: Rulebook, node: d.EventKind) -> Faults:
    yield from _unknown(_names_of(node.citations), rules.provisions, "provision")
    for earlier, citation in combinations(node.citations, 2):
        if earlier.name == citation.name and rules.share_a_day(earlier, citation):
            yield Diagnostic(
                Code.DECLARED_TWICE,
                say("'{name}' is cited twice", name=citation.name),
                citation.place,
                say("keep one of the two, or give each its days"),
            )
    yield from _unknown(_names_of(node.all_factors), rules.factors, "factor")
    yield from _unknown(node.part_of, rules.groups, "group")


def _likeness(rules: Rulebook, node: d.Choice) -> Faults:
    yield from _unknown(node.provisions, rules.provisions, "provision")
    if node.like:
        yield from _unknown([node.like], rules.types, "contract type")
        if node.like.name in rules.expand((Name(node.name),)):
            yield Diagnostic(
                Code.CIRCLE,
                say("'{name}' is like itself", name=node.name),
                node.like.place,
                say("break the circle"),
            )


def _item(rules: Rulebook, node: d.Item) -> Faults:
    if node.name is d.Part.INCLUDE:
        yield from _unknown(node.names, rules.sections, "section")
    elif node.name is d.Part.ACTIONS:
        yield from _unknown(node.names, rules.actions, "action")
    elif node.name in (d.Part.CLAUSES, d.Part.FORMULA):
        yield from _unknown(node.names, [*rules.columns, *rules.figures], "column or figure")


def _inclusions(rules: Rulebook) -> Faults:
    """A section stands once in a document, which rules out circles and bounds the work."""
    for document in rules.documents.values():
        seen: dict[str, Name] = {}
        pending = [(document, 0)]
        while pending:
            section, level = pending.pop()
            for name in section.included:
                if seen.setdefault(name.name, name) is not name:
                    message = say(
                        "'{name}' is included twice in '{document}'", name=name.name, document=document.name
                    )
                    yield Diagnostic(
                        Code.CIRCLE, message, name.place, say("include it once"), (seen[name.name].place,)
                    )
                elif level >= 10:
                    yield Diagnostic(
                        Code.RULE_LIMIT,
                        say("sections nest at most 10 deep"),
                        name.place,
                        say("include it higher up"),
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
            hint = say('write "MM-DD" for every year, or "YYYY-MM-DD" for one')
            yield Diagnostic(
                Code.UNREADABLE_WORD, say('cannot read the day "{day}"', day=day), node.place, hint
            )
        elif not _exists(day) and (dialect.checks_closed_days or day in node.opened):
            yield Diagnostic(
                Code.UNREADABLE_WORD,
                say('there is no day "{day}"', day=day),
                node.place,
                say("correct the day"),
            )
    for day in set(node.closed) & set(node.opened):
        yield Diagnostic(
            Code.SAID_TWICE,
            say('"{day}" is both closed and open', day=day),
            node.place,
            say("keep one of the two"),
        )


def _essentials(rules: Rulebook) -> Faults:
    folder = Place(rules.prefix.rstrip("/") or ".")
    hint = say(
        "give the whole rule folder; {create}",
        create=on_the_page(Control.CREATE, say("'ecrules init' makes one")),
    )
    for name, type in ((PRODUCT, "text"), (TYPE, "contract"), (UNDERLYING, "isin")):
        if name not in rules.columns or rules.columns[name].type.name != type:
            yield Diagnostic(
                Code.INCOMPLETE_RULES,
                say("the rules lack 'column {name} : {type}'", name=name, type=type),
                folder,
                hint,
            )
    if not rules.kinds:
        yield Diagnostic(Code.INCOMPLETE_RULES, say("the rules declare no kind of event"), folder, hint)
    for factor in list(rules.factors.values())[1:]:
        yield Diagnostic(
            Code.DECLARED_TWICE,
            say("the rules can have one factor only"),
            factor.place,
            say("make this one a 'let'"),
        )


def _languages(rules: Rulebook) -> Faults:
    lines = [node for node in rules.nodes if isinstance(node, d.Languages)]
    for line in lines[1:]:
        yield Diagnostic(
            Code.SAID_TWICE, say("'languages' is said twice"), line.place, say("keep one"), (lines[0].place,)
        )
    for code in (code for line in lines for code in line.codes if code.name not in d.LANGUAGES):
        message = say("ecrules has no grammar for the language '{name}'", name=code.name)
        yield Diagnostic(
            Code.UNKNOWN_REFERENCE, message, code.place, say("choose from {names}", names=all_of(d.LANGUAGES))
        )


def check_references(rules: Rulebook) -> Faults:
    yield from _essentials(rules)
    yield from _shared_names(rules)
    yield from _aliases(rules.columns.values())
    yield from _aliases(rules.types.values())
    yield from _inclusions(rules)
    yield from _unknown(_names_of(rules.phrases.values()), PHRASES, "phrase")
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
            yield from _unknown(filter(None, (*node.exception_to, node.replaces)), rules.clauses, "clause")
        elif isinstance(node, d.Section):
            yield from _unknown(node.part_of, [*rules.sections, *rules.documents], "section")
    yield from _unknown(_names_of(rules.dated_roundings), rules.factors, "factor")
    yield from _unknown(_names_of(rules.carries.values()), rules.columns, "column")
