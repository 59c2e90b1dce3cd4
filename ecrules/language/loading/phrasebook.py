"""Finds a phrase: in the rules, or else among the defaults for their version of the language."""

from functools import cache
from pathlib import Path

from ecrules import bundled, limits
from ecrules.files.text import read_text
from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import Rulebook


@cache
def _phrases_in(path: Path) -> dict[str, d.Phrase]:
    from ecrules.language.loading.compiling import parse_file  # Lark is slow to import.

    nodes = parse_file(f"default {path.name}", read_text(path, limits.RULE_FILE_BYTES)).nodes
    return {node.name: node for node in nodes if isinstance(node, d.Phrase)}


def phrase_wording(rules: Rulebook | None, name: str, language: str) -> d.Wording:
    """Without rules, today's default."""
    if rules and name in rules.phrases and (own := rules.phrases[name].wording(language)):
        return own
    files = (
        bundled.DEFAULT_PHRASES
        if not rules or rules.dialect.has_neutral_default_phrases
        else (bundled.RELEASE_1_PHRASES, *bundled.DEFAULT_PHRASES)
    )
    for path in files:
        phrase = _phrases_in(path).get(name)
        if phrase and (default := phrase.wording(language)):
            return default
    raise AssertionError(f"rules/phrases.ecr lacks 'phrase {name}' in '{language}'")
