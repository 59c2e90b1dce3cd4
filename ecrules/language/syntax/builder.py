"""Builds the declarations of a rule file from its blocks."""

from collections.abc import Callable
from typing import Any

from ecrules import limits
from ecrules.diagnostics import Code, fail, suggestion
from ecrules.diagnostics.messages import say
from ecrules.language.model import declarations as d
from ecrules.language.model.dialect import VERSIONS
from ecrules.language.model.expressions import Node
from ecrules.language.model.rule_tests import Equivalent
from ecrules.language.syntax.bands import bands_formula
from ecrules.language.syntax.blocks import Block
from ecrules.language.syntax.outline import ITEMS
from ecrules.language.syntax.rule_test_builder import build_case
from ecrules.language.syntax.tokens import Word, as_name, quoted_texts, unquote

_BOUNDS = {bound.replace(" ", "_"): bound for bound in d.Bound}
_ASPECTS = [aspect for aspect in d.Aspect if aspect is not d.Aspect.PRESENCE]
_COMMON_TRAITS = {"default", "optional", "known_after_close", *_BOUNDS}
_TRAITS = {
    "column": {*_COMMON_TRAITS, *d.Trait, "needed_for", "shown_with"},
    "term": {*_COMMON_TRAITS, "paid_in"},
    "figure": {"paid_in", "shown_with"},
}


def _strings(block: Block, keyword: str) -> tuple[str, ...]:
    return tuple(text for line in block.all(keyword) for text in line.values[0])


def _wording(line: Block) -> d.Wording:
    text, rest = line.values
    for name in rest[::2]:
        if name not in d.FORMS:
            fail(
                Code.UNKNOWN_FORM,
                say("unknown form '{name}'", name=name),
                name.place,
                suggestion(name, d.FORMS),
            )
    forms = tuple((str(name), form.text) for name, form in zip(rest[::2], rest[1::2], strict=True))
    pieces = tuple(quoted_texts(line.line.words))
    return d.Wording(line.keyword, text.text, forms, pieces=pieces, place=text.place)


def _provenance(block: Block) -> d.Provenance:
    levels = [(d.Certainty(line.values[0][0]), line.values[1], line.place) for line in block.all("certainty")]
    general = [(level, place) for level, types, place in levels if not types]
    if len(general) > 1:
        fail(
            Code.SAID_TWICE,
            say("'certainty' is said twice"),
            general[1][1],
            say("keep one, or add 'for' and contract types"),
        )
    # Wording and a let state no rule of their own unless they say so.
    unsaid = (
        d.Certainty.STATED
        if block.keyword in (*d.AUTHORED, "let", "bands", "column", "provision")
        else d.Certainty.UNCONFIRMED
    )
    by_type = tuple((level, types) for level, types, _ in levels if types)
    return d.Provenance(block.text("source"), general[0][0] if general else unsaid, by_type)


def _ties(block: Block) -> tuple[d.Tie, ...]:
    if block.first("about") and (claim := block.first("claims")):
        fail(
            Code.SAID_TWICE,
            say("'about' and 'claims nothing' contradict each other"),
            claim.place,
            say("keep one"),
        )
    ties = []
    for line in block.all("about"):
        values: list[Any] = line.values if len(line.values) > 1 else [d.Aspect.ALL, *line.values, None]
        said, names, regarding = values
        if said not in _ASPECTS:
            message = say("a text cannot be about the '{aspect}'", aspect=said)
            fail(Code.UNKNOWN_FORM, message, said.place, suggestion(said, _ASPECTS))
        ties += [d.Tie(name.name, d.Aspect(said), regarding or (), place=name.place) for name in names]
    for line in block.all("only_with"):
        ties += [d.Tie(name.name, d.Aspect.PRESENCE, place=name.place) for name in line.values[0]]
    return tuple(ties)


def _mention(block: Block) -> d.Mention:
    lines = block.all("mention_always", "mention_never", "mention_review")
    if len(lines) > 1:
        fail(
            Code.SAID_TWICE, say("'mention' is said twice"), lines[1].place, say("keep one of the two lines")
        )
    return d.Mention(lines[0].keyword.removeprefix("mention_")) if lines else d.Mention.IF_MET


def _common(block: Block, name: Word | None = None, part: d.Part | None = None) -> dict[str, Any]:
    days = tuple((d.DayLimit(line.keyword), line.values[0]) for line in block.all(*d.DayLimit))
    return {
        "name": part or str(name or block.keyword),
        "place": block.place if name is None else name.place,
        "words": tuple(map(_wording, block.all(*d.LANGUAGES))),
        "scope": d.Scope(
            block.value("for", ()),
            block.value("in", ()),
            days,
            block.value("when"),
            block.value("except_in", ()),
        ),
        "provenance": _provenance(block),
        "ties": _ties(block),
        "claims_nothing": bool(block.first("claims")),
        "mention": _mention(block),
    }


def _named(block: Block) -> dict[str, Any]:
    return _common(block, block.values[0])


def _choice(block: Block) -> d.Choice:
    like = block.value("like")
    return d.Choice(
        **_named(block),
        aliases=_strings(block, "alias"),
        like=like and as_name(like),
        provisions=block.value("cited", ()),
    )


def _shown_places(type: Word, places: Word) -> int:
    if type not in d.NUMBER_TYPES or not places.isdigit() or int(places) > limits.ROUNDING_PLACES:
        message = say(
            "'shown with' needs a column of numbers, and 0 to {limit} places", limit=limits.ROUNDING_PLACES
        )
        fail(Code.UNKNOWN_FORM, message, places.place, say("correct the places, or leave the trait out"))
    return int(places)


def _status(block: Block) -> str:
    status = block.value("gives", "")
    if status in tuple(d.Status):
        message = say("the clauses and exemptions decide which series are '{status}'", status=status)
        fail(Code.UNKNOWN_FORM, message, status.place, say("choose a name of your own, such as 'settled'"))
    return str(status)


def _field(block: Block) -> d.Field:
    name, type, traits = block.values
    for trait, _ in traits:
        if trait not in _TRAITS[block.keyword]:
            message = say(
                "a {keyword} cannot be '{trait}'", keyword=block.keyword, trait=trait.replace("_", " ")
            )
            fail(Code.MISPLACED_LINE, message, name.place, say("leave that out"))
    said = dict(traits)
    return d.Field(
        **_named(block),
        role=d.Role(block.keyword),
        type=as_name(type),
        default=said["default"][0] if "default" in said else None,
        traits=frozenset(d.Trait(trait) for trait, values in traits if not values),
        bounds=tuple((_BOUNDS[trait], values[0].text) for trait, values in traits if trait in _BOUNDS),
        paid_in=said["paid_in"][0] if "paid_in" in said else None,
        needed_for=tuple(as_name(values[0]) for trait, values in traits if trait == "needed_for"),
        aliases=_strings(block, "alias"),
        choices=tuple(map(_choice, block.all("choice"))),
        shown_places=_shown_places(block.values[1], said["shown_with"][0]) if "shown_with" in said else 0,
        example=block.text("example"),
        help=block.text("help"),
    )


def _definition(block: Block) -> d.Definition:
    return d.Definition(
        **_named(block), role=d.Role(block.keyword), formula=block.values[1], step=block.text("step")
    )


def _factor(block: Block) -> d.Factor:
    if block.keyword == "factor_as":
        return d.Factor(**_named(block), column=str(block.values[1]), rounding=block.value("round"))
    if block.keyword == "factor":
        return d.Factor(**_named(block), formula=block.values[1], rounding=block.value("round"))
    if not (block.first("round") and block.first(*d.DayLimit)):
        hint = say("add 'from DAY' and 'round ...' to round it otherwise from then on, or give it a formula")
        fail(Code.INCOMPLETE_BLOCK, say("this factor says nothing"), block.values[0].place, hint)
    return d.Factor(**_named(block), rounding=block.value("round"))


def _main_factor(factors: list[d.Factor]) -> d.Factor | None:
    """The one for all contract types and without dates, or else the first of the dated ones."""
    general = [factor for factor in factors if factor.formula and not factor.scope.types]
    undated = [factor for factor in general if not factor.scope.days]
    if len(undated) > 1:
        hint = say("add 'for' and the contract types of this one, or 'from' and its first ex-day")
        fail(Code.SAID_TWICE, say("'factor' is said twice"), undated[1].place, hint)
    if factors and not general:
        hint = say("add a 'factor' without 'for'")
        fail(Code.INCOMPLETE_BLOCK, say("the other contract types have no factor"), factors[0].place, hint)
    return next(iter(undated or general), None)


def _requirement(line: Block) -> d.Requirement:
    condition, text = line.values
    pieces = quoted_texts(line.line.words)[-1]  # The other texts stand in the condition.
    wording = d.Wording("en", text.text, pieces=(pieces,), place=text.place)
    return d.Requirement(line.keyword == "require", condition, wording, place=line.place)


def _requirements(block: Block) -> tuple[d.Requirement, ...]:
    return tuple(map(_requirement, block.all("require", "warn")))


def _item(block: Block) -> d.Item:
    if block.keyword != "show":
        names, per, *_ = *block.values, (), ()
        return d.Item(
            **_common(block, part=d.Part(block.keyword)), names=names, per=per or block.value("per", ())
        )
    what, names = block.values
    if what not in d.SHOWN:
        fail(Code.UNKNOWN_FORM, say("cannot show '{name}'", name=what), what.place, suggestion(what, d.SHOWN))
    if names and what not in d.SHOWN_WITH_A_LIST:
        fail(
            Code.UNKNOWN_FORM,
            say("'show {name}' takes no list", name=what),
            what.place,
            say("leave out 'of' and the names"),
        )
    return d.Item(**_common(block, what, d.Part(what)), names=names or ())


def _event(block: Block) -> d.EventKind:
    key = block.value("announced", "ex_date")
    if key != "ex_date":
        fail(
            Code.UNKNOWN_FORM,
            say("an event cannot be announced without '{key}'", key=key),
            key.place,
            say("write 'announced without ex_date'"),
        )
    factors = list(map(_factor, block.all("factor", "factor_again")))
    return d.EventKind(
        **_named(block),
        terms=tuple(map(_field, block.all("term"))),
        lets=tuple(map(_definition, block.all("let"))),
        requirements=_requirements(block),
        factor=_main_factor(factors),
        type_factors=tuple(factor for factor in factors if factor.scope.types and not factor.scope.days),
        dated_factors=tuple(factor for factor in factors if factor.scope.days),
        part_of=block.value("part_of", ()),
        citations=tuple(
            d.Provision(**_common(line, name), number=unquote(number))
            for line in block.all("cite")
            for name, number in line.values
        ),
        announcement=tuple(map(_item, block.all("paragraph", "bullet"))),
        aliases=_strings(block, "alias"),
        day_may_be_open=bool(block.first("announced")),
        help=block.text("help"),
    )


def _clause(block: Block) -> d.Clause:
    sets, keeps = block.first("set"), block.first("keep")
    if keeps and (other := block.first("set", "round")):
        fail(
            Code.SAID_TWICE,
            say("'keep' and '{keyword}' contradict each other", keyword=other.keyword),
            other.place,
            say("keep one of the two lines"),
        )
    line = sets or keeps
    target, replaced = as_name(line.values[0]) if line else None, block.value("replaces")
    return d.Clause(
        **_named(block),
        target=target,
        formula=sets.values[1] if sets else target,
        rounding=block.value("round"),
        keeps=bool(keeps),
        exception_to=block.value("exception", ()),
        replaces=replaced and as_name(replaced),
    )


def _exemption(block: Block) -> d.Exemption:
    if not block.first("when"):
        fail(
            Code.INCOMPLETE_BLOCK,
            say("an exemption needs a condition"),
            block.values[0].place,
            say("add a line 'when ...'"),
        )
    return d.Exemption(**_named(block))


def _audience(block: Block) -> d.Audience:
    also, only = block.first("also"), block.first("only")
    if also and only:
        fail(
            Code.SAID_TWICE,
            say("'also when exempt' and 'only when adjusted' contradict each other"),
            only.place,
            say("keep one"),
        )
    if also:
        return d.Audience.ALL
    return d.Audience.ADJUSTED if only else d.Audience.NOT_EXEMPT


def _action(block: Block) -> d.Action:
    if not block.first("at"):
        fail(
            Code.INCOMPLETE_BLOCK,
            say("an action needs a timing"),
            block.values[0].place,
            say("add a line 'at' with the name of a timing"),
        )
    return d.Action(
        **_named(block),
        timing=as_name(block.value("at")),
        details=tuple(map(_definition, block.all("with"))),
        audience=_audience(block),
        status=_status(block),
        ends_series=bool(block.first("ends")),
        per=block.value("per", ()),
    )


def _market(block: Block) -> d.Market:
    return d.Market(
        **(_named(block) if block.values else _common(block)),
        holidays=block.text("holidays"),
        closed=_strings(block, "closed"),
        opened=_strings(block, "open"),
        country=block.text("country"),
    )


def _section(block: Block) -> d.Section:
    items = tuple(map(_item, block.all(*ITEMS)))
    return d.Section(
        **_named(block),
        role=d.Role(block.keyword),
        numbered=bool(block.first("numbered")),
        items=items,
        part_of=block.value("part_of", ()),
    )


def _uncovered(block: Block) -> d.Uncovered:
    if not all(block.text("help").partition("; ")):
        message = say("this block does not say why there is no rule, and what to do")
        fail(Code.INCOMPLETE_BLOCK, message, block.values[0].place, say('add a line help "why; what to do"'))
    several = tuple(name.name for name in block.value("several", ()))
    return d.Uncovered(
        **_named(block), aliases=_strings(block, "alias"), several=several, help=block.text("help")
    )


def _language(block: Block) -> d.Version:
    version = block.values[0]
    if version not in map(str, VERSIONS):
        fail(
            Code.LATER_LANGUAGE,
            say("this file is written in language version {version}", version=version),
            version.place,
            say("update ecrules"),
        )
    return d.Version(int(version), place=version.place)


_BUILDERS: dict[str, Callable[[Block], Node]] = {
    "language": _language,
    "languages": lambda block: d.Languages(block.values[0], place=block.place),
    "currency": lambda block: d.Currency(**_named(block)),
    "phrase": lambda block: d.Phrase(**_named(block)),
    "contract": _choice,
    "group": lambda block: d.Group(**_named(block), members=block.values[1]),
    **dict.fromkeys(("column", "figure", "term"), _field),
    **dict.fromkeys(("let", "carry", "timing"), _definition),
    "bands": lambda block: d.Definition(**_named(block), role=d.Role.LET, formula=bands_formula(block)),
    **dict.fromkeys(("factor_as", "factor_again"), _factor),
    "event": _event,
    "provision": lambda block: d.Provision(**_named(block), number=unquote(block.values[1])),
    "clause": _clause,
    "exemption": _exemption,
    "check": lambda block: d.Check(**_named(block), requirements=_requirements(block)),
    "action": _action,
    "uncovered": _uncovered,
    **dict.fromkeys(("calendar", "market"), _market),
    **dict.fromkeys(("document", "section"), _section),
    "test": build_case,
    "equivalent": lambda block: Equivalent(unquote(block.values[0]), block.values[1].text, place=block.place),
}


def build(block: Block) -> Node:
    return _BUILDERS[block.keyword](block)
