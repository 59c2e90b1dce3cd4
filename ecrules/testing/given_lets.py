"""Gives a 'let' the value that a test sets for it."""

import re
from collections.abc import Mapping

from attrs import evolve

from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Literal, Name, Node, Sort, percent
from ecrules.language.model.namespace import namespace
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.ties.confirmations import record_of
from ecrules.language.types.inference import Inference

_SHAPES = {Sort.NUMBER: r"-?\d+(\.\d+)?%?", Sort.DATE: r"\d{4}-\d\d-\d\d", Sort.FLAG: "yes|no"}


def lets_among(rules: Rulebook, kind: str, settings: Mapping[str, str]) -> dict[str, str]:
    lets = [*rules.lets.values(), *rules.kinds[kind].lets] if kind in rules.kinds else []
    if not any(let.name in settings for let in lets):
        return {}
    symbols = namespace(rules, rules.kinds[kind])
    names = [name for name, symbol in symbols.items() if symbol.role is d.Role.LET]
    return {name: text for name, text in settings.items() if name in names}


def _literal(types: Inference, name: str, text: str, place: Place) -> Literal:
    typed = types.infer(Name(name))
    if not re.fullmatch(_SHAPES.get(typed.sort, ".*"), text):
        message = say(
            "'{name}' is {wanted}, and cannot be {text}", name=name, wanted=typed.described, text=text
        )
        fail(Code.BAD_TERM, message, place, say("write it as in a formula"))
    if typed.sort is Sort.NUMBER and text.endswith("%"):
        return percent(text.removesuffix("%"), place)
    return Literal(text, typed.sort, place=place)


def with_lets(rules: Rulebook, kind: str, values: Mapping[str, str], place: Place) -> Rulebook:
    """The rules of one test. Its texts stand as they do in the true rules."""
    types = Inference(rules, rules.kinds[kind])
    changed: dict[int, d.Definition] = {}
    for name, text in values.items():
        let = types.symbols[name].declaration
        assert isinstance(let, d.Definition)
        changed[id(let)] = evolve(let, formula=_literal(types, name, text, place))

    def overridden(node: Node) -> Node:
        if isinstance(node, d.EventKind) and node.name == kind:
            return evolve(node, lets=tuple(changed.get(id(let), let) for let in node.lets))
        return changed.get(id(node), node)

    own = Rulebook(map(overridden, rules.written), rules.texts, rules.folder, rules.prefix)
    own.warnings, own.record = rules.warnings, record_of(rules)
    return own
