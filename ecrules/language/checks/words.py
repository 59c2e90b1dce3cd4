"""Checks authored wording on its own: its form, its languages, and figures written into it."""

import re
from collections.abc import Iterator

from ecrules.diagnostics import Code, Diagnostic, Place
from ecrules.language import declarations as d
from ecrules.language.checks.references import declarations
from ecrules.language.rulebook import Rulebook
from ecrules.language.wording import analyse

DOCUMENT_PLACEHOLDERS = ("provisions",)
_LANGUAGE_NAMES = {"de": "German", "en": "English"}
_FIGURE = re.compile(
    r"(?<![\w.,])\d[\d.,]*(?<![.,])|\b(?:zwei|drei|vier|fünf|sechs|sieben|acht|neun|zehn|elf|zwölf|hundert"
    r"|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|hundred)\b",
    re.IGNORECASE,
)


def own_placeholders(node: d.Declaration) -> tuple[str, ...]:
    """The placeholders that the program derives for this declaration."""
    if isinstance(node, d.Clause):
        return "sentence", "formula", "rounding", "condition"
    if isinstance(node, d.Action):
        return "timing", *(each.name for each in node.details)
    return ("condition",) if isinstance(node, d.Exemption) else ()


def wording_place(wording: d.Wording, word: str) -> Place:
    """The place of a word inside wording, if it stands on the first line."""
    place = wording.place
    start = place.text.find(word, place.column)
    return place._replace(column=start + 1, length=len(word)) if start >= 0 else place


def _form(wording: d.Wording) -> Iterator[Diagnostic]:
    for text in wording.texts:
        if (found := analyse(text)).fault:
            yield Diagnostic(Code.BAD_WORDING, found.fault, wording.place, found.hint)


def _sentence(node: d.Declaration, wording: d.Wording) -> Iterator[Diagnostic]:
    for text in wording.texts:
        if figure := _FIGURE.search(analyse(text).own_text):
            message = f"the figure '{figure[0]}' stands in the wording and will not follow the rules"
            hint = "use a placeholder, such as {{ name }} for a 'let' or a term"
            yield Diagnostic(Code.FIGURE_IN_WORDING, message, wording_place(wording, figure[0]), hint)
    used = analyse(wording.text).placeholders
    needed = ["condition"] if isinstance(node, d.Exemption) else []
    if isinstance(node, d.Clause) and "sentence" not in used:
        parts = {"formula": node.formula, "rounding": node.rounding, "condition": node.scope.condition}
        needed = [name for name, part in parts.items() if part]
    for name in needed:
        if name not in used and not analyse(wording.text).fault:
            message = f"this wording leaves out the {name}, so a change to it would not show in a draft"
            yield Diagnostic(Code.INCOMPLETE_WORDING, message, wording.place, f"add {{{{ {name} }}}}")
    if isinstance(node, d.Item) and node.name is d.Part.ROW and wording.form("value") is None:
        yield Diagnostic(
            Code.INCOMPLETE_BLOCK, "a row needs a value", wording.place, 'write "Label", value "{{ name }}"'
        )


def _needs_words(node: d.Declaration) -> bool:
    if isinstance(node, d.Item):
        return node.name in d.AUTHORED
    if isinstance(node, d.Section | d.Definition):
        return node.role in (d.Role.DOCUMENT, d.Role.TIMING)
    return isinstance(node, d.EventKind | d.Action | d.Factor)


def check_words(rules: Rulebook) -> Iterator[Diagnostic]:
    for node in declarations(rules):
        is_sentence = isinstance(
            node, d.Item | d.Clause | d.Action | d.Exemption | d.Section
        ) or _needs_words(node)
        for wording in node.words:
            yield from _form(wording)
            if is_sentence:
                yield from _sentence(node, wording)
        if node.words or _needs_words(node) or rules.types.get(node.name) is node:
            for language, name in _LANGUAGE_NAMES.items():
                if not node.wording(language):
                    message = f"'{node.name}' has no {name} wording"
                    yield Diagnostic(Code.MISSING_WORDS, message, node.place, f'add a line {language} "..."')
        if isinstance(node, d.EventKind | d.Check):
            for requirement in node.requirements:
                yield from _form(requirement.message)
