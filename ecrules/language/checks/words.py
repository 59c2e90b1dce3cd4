"""Checks authored wording on its own: its form, its languages, and figures written into it."""

import re
from collections.abc import Iterator

from ecrules.diagnostics import Code, Diagnostic, Place, suggest
from ecrules.language import declarations as d
from ecrules.language.authored import states_its_scope
from ecrules.language.checks.references import declarations
from ecrules.language.phrases import NOUNS, PHRASES, PREDICATES, choices
from ecrules.language.rulebook import Rulebook
from ecrules.language.wording import analyse
from ecrules.speech import GRAMMARS

DOCUMENT_PLACEHOLDERS = (
    "provisions",
    "document_date",
    "edition",
    "previous_edition",
    "previous_date",
    "has_earlier_editions",
    "follows_result",
    "withdraws_result",
)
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
        return "timing", "condition", *(each.name for each in node.details)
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


def _figures(wording: d.Wording) -> Iterator[Diagnostic]:
    for text in wording.texts:
        if figure := _FIGURE.search(analyse(text).own_text):
            message = f"the figure '{figure[0]}' stands in the wording and will not follow the rules"
            hint = "use a placeholder, such as {{ name }} for a 'let' or a term"
            yield Diagnostic(Code.FIGURE_IN_WORDING, message, wording_place(wording, figure[0]), hint)


def _left_out(name: str, wording: d.Wording) -> Diagnostic:
    message = f"this wording leaves out the {name}, so a change to it would not show in a draft"
    return Diagnostic(Code.INCOMPLETE_WORDING, message, wording.place, f"add {{{{ {name} }}}}")


def _needed(rules: Rulebook, node: d.Declaration, used: tuple[str, ...]) -> list[str]:
    if isinstance(node, d.Clause) and "sentence" not in used and node.mention is not d.Mention.REVIEW:
        parts = {"formula": node.formula, "rounding": node.rounding, "condition": node.scope.condition}
        if states_its_scope(node):
            del parts["condition"], parts["formula"]
        return [name for name, part in parts.items() if part]
    if isinstance(node, d.Action) and rules.version > 1:
        timing = rules.timings.get(node.timing.name)
        details = [each.name for each in node.details]
        return ["timing", *details] if timing and timing.formula else details
    return ["condition"] if isinstance(node, d.Exemption) and not states_its_scope(node) else []


def _sentence(rules: Rulebook, node: d.Declaration, wording: d.Wording) -> Iterator[Diagnostic]:
    yield from _figures(wording)
    found = analyse(wording.text)
    if not found.fault:
        needed = _needed(rules, node, found.placeholders)
        yield from (_left_out(name, wording) for name in needed if name not in found.placeholders)
    if isinstance(node, d.Item) and node.name is d.Part.ROW and wording.form("value") is None:
        yield Diagnostic(
            Code.INCOMPLETE_BLOCK, "a row needs a value", wording.place, 'write "Label", value "{{ name }}"'
        )


def _needs_words(node: d.Declaration) -> bool:
    if isinstance(node, d.Item):
        return node.name in d.AUTHORED
    if isinstance(node, d.Definition):
        # The words for a day can be derived from its formula.
        return node.role is d.Role.TIMING and (bool(node.words) or not node.formula)
    if isinstance(node, d.Factor):
        return not node.formula
    return isinstance(node, d.EventKind | d.Action) or (
        isinstance(node, d.Section) and node.role is d.Role.DOCUMENT
    )


def _phrase(node: d.Phrase, wording: d.Wording) -> Iterator[Diagnostic]:
    wanted = choices(PHRASES[node.name])
    known = [name for choice in wanted for name in choice]
    for text in (wording.text, *(text for form, text in wording.forms if form != d.SYNONYMS)):
        used = analyse(text).placeholders
        for name in used:
            if name not in known:
                hint = suggest(name, known) if known else "this phrase has no placeholders"
                yield Diagnostic(
                    Code.UNKNOWN_NAME, f"this phrase has no '{name}'", wording_place(wording, name), hint
                )
        if set(used) <= set(known) and not analyse(text).fault:
            yield from (_left_out(choice[0], wording) for choice in wanted if set(used).isdisjoint(choice))
    if node.name in PREDICATES and not wording.form("plural"):
        hint = 'add , plural "..." with the verb in the plural'
        yield Diagnostic(Code.MISSING_WORDS, "this phrase has no plural", wording.place, hint)


def _noun(node: d.Declaration, wording: d.Wording) -> Iterator[Diagnostic]:
    if forms := GRAMMARS[wording.language].doubtful_forms(wording.text, dict(wording.forms)):
        message = f"cannot be sure how '{wording.text}' is declined"
        hint = "add " + "".join(f', {form} "..."' for form in forms) + " with the article"
        yield Diagnostic(Code.DOUBTFUL_NOUN, message, wording.place, hint)
    if isinstance(node, d.Definition | d.Field):
        yield from _figures(wording)


def _is_noun(node: d.Declaration) -> bool:
    if isinstance(node, d.Definition):
        return node.role is d.Role.LET
    return isinstance(node, d.Field | d.Factor) or (isinstance(node, d.Phrase) and node.name in NOUNS)


def check_words(rules: Rulebook) -> Iterator[Diagnostic]:
    for node in declarations(rules):
        is_sentence = isinstance(
            node, d.Item | d.Clause | d.Exemption | d.Section | d.Phrase
        ) or _needs_words(node)
        for wording in node.words:
            yield from _form(wording)
            if is_sentence:
                yield from _sentence(rules, node, wording)
            if isinstance(node, d.Phrase) and node.name in PHRASES:
                yield from _phrase(node, wording)
            if rules.version > 1 and _is_noun(node):
                yield from _noun(node, wording)
        if node.words or _needs_words(node) or rules.types.get(node.name) is node:
            for language in rules.languages:
                if not node.wording(language):
                    message = f"'{node.name}' has no {GRAMMARS[language].name} wording"
                    yield Diagnostic(Code.MISSING_WORDS, message, node.place, f'add a line {language} "..."')
        if isinstance(node, d.EventKind | d.Check):
            for requirement in node.requirements:
                yield from _form(requirement.message)
