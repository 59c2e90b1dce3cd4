"""Authored wording: a small, sandboxed part of Jinja.

Wording has placeholders, 'if' and a few filters. It has no loops, calls or arithmetic, so its work is bounded
by its length, and no calculation can hide in a sentence.
"""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from difflib import get_close_matches
from functools import cache, lru_cache, partial
from typing import TYPE_CHECKING, NamedTuple

from ecrules import limits
from ecrules.diagnostics.messages import NOTHING, Message, say
from ecrules.language.model.quoted_texts import Span
from ecrules.speech.base import NOUN_FORMS, Noun

# Jinja is slow to import, and a run on rules from the cache needs it only to draft.
if TYPE_CHECKING:
    from jinja2 import Environment, Template, nodes

_ALLOWED = ("Template", "Output", "TemplateData", "Name", "Const", "Filter", "If", "Not", "And", "Or")
_MOST_ANALYSES = 20_000
_BEFORE_A_VALUE = ("(", "if", "elif", "and", "or", "not")
_NO_PLACEHOLDERS = ("not", "true", "false", "none", "True", "False", "None")
_MARK = re.compile(r"\{[{%#]")
_SIMPLE = re.compile(rf"\{{\{{ (\w+)(?: \| ({'|'.join(NOUN_FORMS)}))? \}}\}}")


class Shown:
    """The value of a placeholder. Its text is made only if the wording prints it."""

    def __init__(
        self, text: Callable[[], str], present: bool = True, is_one: bool = False, word: str = ""
    ) -> None:
        """`word` is a small whole number, spelt out."""
        self._text, self._present, self.is_one, self.word = text, present, is_one, word

    def __str__(self) -> str:
        return self._text()

    def __bool__(self) -> bool:
        return self._present


def _plural(value: object, one: str, many: str) -> str:
    return one if isinstance(value, Shown | Noun) and value.is_one else many


def _count(value: object, one: str, many: str) -> str:
    return f"{value} {_plural(value, one, many)}"


def _spelt(value: object, one: str, many: str) -> str:
    """'a new share' for 1, 'three new shares' for 3, and digits for the rest: '1/3 new share'."""
    if not isinstance(value, Shown) or not value.word:
        return _count(value, one.partition(" ")[2] or one, many)
    str(value)  # The plan sees by this that the placeholder is printed.
    return one if value.is_one else f"{value.word} {many}"


def _declined(value: object, form: str) -> str:
    return str(getattr(value, form) if isinstance(value, Noun) else value)


_FILTERS: dict[str, Callable[..., str]] = {
    "count": _count,
    "plural": _plural,
    "spelt": _spelt,
    **{form: partial(_declined, form=form) for form in NOUN_FORMS},
}


@cache
def _environment() -> "Environment":
    from jinja2 import StrictUndefined
    from jinja2.sandbox import ImmutableSandboxedEnvironment

    environment = ImmutableSandboxedEnvironment(undefined=StrictUndefined, optimized=False)
    environment.globals.clear()
    environment.filters = dict(_FILTERS)
    return environment


class Analysis(NamedTuple):
    placeholders: tuple[str, ...] = ()
    own_text: str = ""
    problem: Message = NOTHING
    fix: Message = NOTHING


def _filter_refusal(node: "nodes.Filter") -> Analysis | None:
    from jinja2 import nodes

    usage = say("write {{ name | count('share', 'shares') }} or {{ name | plural('is', 'are') }}")
    if node.name not in _FILTERS:
        problem = say("unknown filter '{name}'", name=node.name)
        near = get_close_matches(node.name, _FILTERS, 1)
        if near:
            return Analysis(problem=problem, fix=say("did you mean '{name}'?", name=near[0]))
        return Analysis(problem=problem, fix=usage)
    filters_a_name = isinstance(node.node, nodes.Name) and not (node.dyn_args or node.dyn_kwargs)
    if node.name in NOUN_FORMS:
        if filters_a_name and not (node.args or node.kwargs):
            return None
        return Analysis(
            problem=say("'{name}' takes a name alone", name=node.name),
            fix=say("write {{{{ name | {form} }}}}", form=node.name),
        )
    are_texts = [isinstance(value, nodes.Const) and isinstance(value.value, str) for value in node.args]
    if filters_a_name and are_texts == [True, True]:
        return None
    return Analysis(problem=say("'{name}' needs a name, a singular and a plural", name=node.name), fix=usage)


def _refusal(node: "nodes.Node") -> Analysis | None:
    from jinja2 import nodes

    if type(node).__name__ not in _ALLOWED:
        return Analysis(
            problem=say("wording cannot calculate, loop, call or load anything"),
            fix=say("write {{ name }} or {% if name %}; for a calculation, declare a 'let' and use its name"),
        )
    return _filter_refusal(node) if isinstance(node, nodes.Filter) else None


_TOO_LONG = Analysis(
    problem=say(
        "wording is limited to {characters:,} characters and {parts} parts",
        characters=limits.WORDING_CHARACTERS,
        parts=limits.WORDING_MARKS,
    ),
    fix=say("split it into several paragraphs"),
)
ANALYSES: dict[str, Analysis] = {}  # the cache of rulebooks keeps them too


def analyse(text: str) -> Analysis:
    if (found := ANALYSES.get(text)) is None:
        if len(ANALYSES) > _MOST_ANALYSES:
            ANALYSES.clear()
        found = ANALYSES[text] = _analysed(text)
    return found


def _analysed(text: str) -> Analysis:
    from jinja2 import TemplateSyntaxError, nodes

    marks = len(_MARK.findall(text))
    if len(text) > limits.WORDING_CHARACTERS or marks > limits.WORDING_MARKS:
        return _TOO_LONG
    if re.search(r"(?<!\{)\{\s*[A-Za-z_]+\s*\}(?!\})", text):
        return Analysis(problem=say("a placeholder needs double braces"), fix=say("write {{ name }}"))
    if not marks:
        return Analysis(own_text=text)
    try:
        found = list(_environment().parse(text).find_all(nodes.Node))
    except TemplateSyntaxError:
        hint = say("write {{ name }}, and close each {% if name %} with {% endif %}")
        return Analysis(problem=say("a placeholder is not written correctly"), fix=hint)
    except (RecursionError, ValueError):
        return _TOO_LONG
    if len(found) > limits.WORDING_MARKS:
        return _TOO_LONG
    if refusal := next(filter(None, map(_refusal, found)), None):
        return refusal
    return Analysis(
        tuple(dict.fromkeys(node.name for node in found if isinstance(node, nodes.Name))),
        " ".join(
            str(node.data if isinstance(node, nodes.TemplateData) else node.value)
            for node in found
            if isinstance(node, nodes.TemplateData | nodes.Const)
        ),
    )


def _tokens(text: str) -> Iterator[tuple[str, Span]]:
    """Jinja's tokens with their sort, as far as the text can be read."""
    from jinja2 import TemplateSyntaxError

    text, start = text.replace("\r", "\n"), 0  # as Jinja reads it
    with suppress(TemplateSyntaxError):
        for _, sort, token in _environment().lex(text):
            start = text.index(token, start)  # Jinja drops the spaces beside '{{-' and '-}}'.
            yield sort, Span(start, token)
            start += len(token)


def placeholder_spans(text: str) -> list[Span]:
    """Each use of a placeholder, also in wording that has a fault."""
    if not _MARK.search(text):
        return []
    spans = []
    value_follows = False
    for sort, token in _tokens(text):
        if sort == "whitespace":
            continue
        if value_follows and sort == "name" and token.text not in _NO_PLACEHOLDERS:
            spans.append(token)
            value_follows = False
        else:
            value_follows = sort == "variable_begin" or (sort != "data" and token.text in _BEFORE_A_VALUE)
    return spans


def first_use(text: str, placeholder: str) -> Span | None:
    return next((span for span in placeholder_spans(text) if span.text == placeholder), None)


def find_in_own_text(text: str, pattern: re.Pattern[str]) -> Span | None:
    """The first match in what the wording itself says: not in a name, nor in a comment."""
    for sort, token in _tokens(text):
        if sort in ("data", "string", "integer", "float") and (match := pattern.search(token.text)):
            return Span(token.start + match.start(), match[0])
    return None


@lru_cache(maxsize=4096)
def _template(text: str) -> "Template":
    return _environment().from_string(text)


@lru_cache(maxsize=4096)
def _simple_pieces(text: str) -> list[str] | None:
    """Text, name, form, text and so on, if it has nothing else. Compiling those would be a tenth of a job."""
    pieces = _SIMPLE.split(text)
    return None if any(map(_MARK.search, pieces[::3])) or "\r" in text else pieces


def fill(text: str, value_of: Callable[[str], Shown], own: Mapping[str, object] | None = None) -> str:
    """Renders checked wording. `own` holds the placeholders that only this wording has."""
    if not _MARK.search(text):
        return text
    own = own or {}
    values = {name: own[name] if name in own else value_of(name) for name in analyse(text).placeholders}
    pieces = _simple_pieces(text)
    if pieces is None or not values.keys() >= set(pieces[1::3]):
        return _template(text).render(values).strip()
    filled = [pieces[0]]
    for name, form, following in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        filled += [_declined(values[name], form) if form else str(values[name]), following]
    return "".join(filled).strip()


def fill_around(text: str, name: str, render: Callable[[str, dict[str, Shown]], str]) -> list[str]:
    """The text before and after a placeholder whose value is more than text.

    One piece if it is not printed.
    """
    stand_in = f"<{os.urandom(8).hex()}>"  # nothing that a user's text could hold
    return render(text, {name: Shown(lambda: stand_in)}).split(stand_in)
