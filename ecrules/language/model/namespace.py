"""The names that formulas and wording may use in one kind of event."""

from __future__ import annotations

from typing import NamedTuple

from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Name
from ecrules.language.model.rulebook import Rulebook

TERM_PREFIX = "event."
STEP_SUFFIX = "_step"

# The keys at the top of every event file, with their types.
EVENT_KEYS = {
    "kind": "text",
    "company": "text",
    "isin": "isin",
    "currency": "currency",
    "ex_date": "date",
    "issue_date": "date",
    "last_cum_date": "date",
    "home_market": "text",
    "website": "text",
    "contact": "text",
}
HAS_FACTOR, EXEMPT, STATUS = "has_factor", "exempt", "status"
YIELDING = (STATUS,)  # later than release 1, so a user's name of the same spelling goes first


class Symbol(NamedTuple):
    name: str
    role: d.Role
    declaration: d.Declaration

    @property
    def type(self) -> str:
        """The declared type; a 'let' has that of its formula."""
        if isinstance(self.declaration, d.Field):
            return self.declaration.type.name
        return "number" if self.role is d.Role.FACTOR else ""

    @property
    def formula(self) -> Expression | None:
        """What defines the name, or stands in where no value is given."""
        if isinstance(self.declaration, d.Definition | d.Factor):
            return self.declaration.formula
        return (
            self.declaration.default
            if isinstance(self.declaration, d.Field) and self.role is not d.Role.RESULT
            else None
        )


def _builtin(name: str, role: d.Role, type: str) -> Symbol:
    return Symbol(name, role, d.Field(name=name, role=role, type=Name(type)))


BUILTINS = {
    **{name: _builtin(name, d.Role.KEY, type) for name, type in EVENT_KEYS.items()},
    HAS_FACTOR: _builtin(HAS_FACTOR, d.Role.BUILTIN, "flag"),
    EXEMPT: _builtin(EXEMPT, d.Role.OUTCOME, "flag"),
    STATUS: _builtin(STATUS, d.Role.OUTCOME, "text"),
}


def factor_of(rules: Rulebook, kind: d.EventKind, own: d.Factor | None = None) -> d.Factor | None:
    """The shared declaration of the factor, completed with the kind's formula or with one of its `own`."""
    shared, own = rules.factor, own or kind.factor
    if shared is None or own is None:
        return shared
    return d.Factor(
        name=shared.name,
        words=shared.words,
        column=shared.column,
        formula=own.formula,
        rounding=next((each.rounding for each in (own, kind.factor, shared) if each and each.rounding), None),
        provenance=own.provenance,
        scope=own.scope,
        place=own.place,
    )


def namespace(rules: Rulebook, kind: d.EventKind) -> dict[str, Symbol]:
    """A kind's own terms and lets replace shared ones of the same name."""
    symbols = dict(BUILTINS)
    for let in (*(each for each in rules.lets.values() if rules.applies_in(each, kind)), *kind.lets):
        symbols[let.name] = Symbol(let.name, d.Role.LET, let)
    for name, term in rules.terms_of(kind).items():
        # A column may share its name with a term; the prefix then tells them apart.
        symbols[name] = symbols[TERM_PREFIX + name] = Symbol(name, d.Role.TERM, term)
    for name, column in rules.columns.items():
        symbols[name] = Symbol(name, d.Role.COLUMN, column)
    for target in rules.clauses_for:
        output = rules.output_name(target)
        symbols[output] = Symbol(output, d.Role.RESULT, rules.columns.get(target) or rules.figures[target])
        if symbols[output].type in d.NUMBER_TYPES:
            step = d.Field(name=output, role=d.Role.STEP, type=Name(symbols[output].type))
            symbols.setdefault(output + STEP_SUFFIX, Symbol(output + STEP_SUFFIX, d.Role.STEP, step))
    if factor := factor_of(rules, kind):
        symbols[factor.name] = Symbol(factor.name, d.Role.FACTOR, factor)
    return symbols
