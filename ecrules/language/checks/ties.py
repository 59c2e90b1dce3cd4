"""Checks that authored text says what it speaks of."""

import re
from collections.abc import Iterator

from ecrules.diagnostics import Code, Diagnostic, suggestion
from ecrules.diagnostics.messages import say
from ecrules.language.checks.references import declarations
from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.model.templates import analyse
from ecrules.language.ties.authored_texts import authored_texts, is_loose
from ecrules.language.ties.digests import subject_of
from ecrules.speech import GRAMMARS


def _figure_nouns(rules: Rulebook, language: str) -> dict[str, str]:
    """The words for the factor and for what clauses set, with their names."""
    fields = rules.columns | rules.figures
    found = {}
    for node in (*rules.factors.values(), *(fields[name] for name in rules.clauses_for)):
        if wording := node.wording(language):
            found[GRAMMARS[language].noun(wording.text, {}).bare.casefold()] = node.name
    return found


def _false_modesty(node: d.Item, nouns: dict[str, dict[str, str]]) -> Iterator[Diagnostic]:
    for wording in node.words:
        text = analyse(wording.text).own_text.casefold()
        for noun, name in nouns.get(wording.language, {}).items():
            if re.search(rf"(?<![\w-]){re.escape(noun)}(?:e|en|es|n|s)?(?![\w-])", text):
                message = say("this text is said to claim nothing, but it speaks of '{name}'", name=name)
                yield Diagnostic(
                    Code.LOOSE_TEXT, message, wording.place, say("write 'about {name}' instead", name=name)
                )
                return


def _only_heads(node: d.Declaration) -> bool:
    """A heading over tables alone names what they list, and is printed only with them."""
    return (
        isinstance(node, d.Section)
        and bool(node.items)
        and all(each.name is d.Part.TABLE for each in node.items)
    )


def check_ties(rules: Rulebook) -> Iterator[Diagnostic]:
    for tie in (tie for node in declarations(rules) for tie in node.ties):
        if not subject_of(rules, tie.name):
            known = [*rules.clauses_for, *rules.factors, *rules.clauses, *rules.actions, *rules.exemptions]
            hint = say(
                "{guess} If the rule is gone, rewrite or remove the text", guess=suggestion(tie.name, known)
            )
            yield Diagnostic(
                Code.UNKNOWN_REFERENCE,
                say("no figure or rule is called '{name}'", name=tie.name),
                tie.place,
                hint,
            )
    if not rules.dialect.ties_texts_to_rules:
        return
    nouns = {language: _figure_nouns(rules, language) for language in rules.languages}
    for _, node, _ in authored_texts(rules):
        if is_loose(node) and not _only_heads(node):
            message = say("this text is tied to no rule, so nothing would tell when it becomes false")
            hint = say("add 'about NAME' for each figure or rule that it speaks of, or 'claims nothing'")
            yield Diagnostic(Code.LOOSE_TEXT, message, node.words[0].place, hint)
        elif node.claims_nothing and isinstance(node, d.Item):
            yield from _false_modesty(node, nouns)
