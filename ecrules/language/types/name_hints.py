"""Guesses what was meant by a name that a formula cannot use."""

from ecrules.diagnostics import nearest
from ecrules.language.model.namespace import namespace
from ecrules.language.model.rulebook import Rulebook

_FLAG_WORDS = {
    **dict.fromkeys(("ja", "wahr", "true", "yes"), "yes"),
    **dict.fromkeys(("nein", "falsch", "false", "no"), "no"),
}


def unknown_name_words(rules: Rulebook, name: str) -> tuple[str, str]:
    """The message and the hint."""
    if (column := name.removeprefix("new_")) in rules.columns:
        hint = f"add a clause with 'set {column} = ...' or 'keep {column}', or use '{column}' here"
        return f"no clause sets {column}, so there is no '{name}'", hint
    unknown = f"unknown name '{name}'"
    if name.lower() in _FLAG_WORDS:
        return unknown, f"write {_FLAG_WORDS[name.lower()]}"
    owners = [kind.name for kind in rules.kinds.values() if name in namespace(rules, kind)]
    if owners:
        message = f"'{name}' does not exist in every kind of event that this applies to"
        return message, f"add the line 'in {', '.join(owners)}'"
    everywhere = {each for kind in rules.kinds.values() for each in namespace(rules, kind)}
    match = nearest(name, (each for each in everywhere if "." not in each or "." in name))
    return unknown, f"did you mean '{match}'?" if match else _alias_hint(rules, name)


def _alias_hint(rules: Rulebook, name: str) -> str:
    for column in rules.columns.values():
        if name.lower() in map(str.lower, column.aliases):
            return f"rules call that column '{column.name}'"
    return f'declare it as a term, a column or a let; for a text, write "{name}"'
