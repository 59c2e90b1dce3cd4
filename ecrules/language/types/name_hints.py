"""Guesses what was meant by a name that a formula cannot use."""

from ecrules.diagnostics import nearest
from ecrules.diagnostics.messages import Message, say
from ecrules.language.model.namespace import STEP_SUFFIX, namespace
from ecrules.language.model.rulebook import Rulebook

_FLAG_WORDS = {
    **dict.fromkeys(("ja", "wahr", "true", "yes"), "yes"),
    **dict.fromkeys(("nein", "falsch", "false", "no"), "no"),
}


def unknown_name_words(rules: Rulebook, name: str) -> tuple[Message, Message]:
    """The problem and the fix."""
    result = name.removesuffix(STEP_SUFFIX)
    column = result.removeprefix("new_")
    if column in rules.columns and result != column:
        problem = say("no clause sets {column}, so there is no '{name}'", column=column, name=result)
        fix = say(
            "add a clause with 'set {column} = ...' or 'keep {column}', or use '{column}' here", column=column
        )
        return problem, fix
    unknown = say("unknown name '{name}'", name=name)
    if name.lower() in _FLAG_WORDS:
        return unknown, say("write {word}", word=_FLAG_WORDS[name.lower()])
    owners = [kind.name for kind in rules.kinds.values() if name in namespace(rules, kind)]
    if owners:
        problem = say("'{name}' does not exist in every kind of event that this applies to", name=name)
        return problem, say("add the line 'in {kinds}'", kinds=owners)
    return unknown, _spelling_hint(rules, name)


def _spelling_hint(rules: Rulebook, name: str) -> Message:
    everywhere: set[str] = set()
    for kind in rules.kinds.values():
        everywhere.update(namespace(rules, kind))
    match = nearest(name, (known for known in everywhere if "." not in known or "." in name))
    if match:
        return say("did you mean '{name}'?", name=match)
    for column in rules.columns.values():
        if name.lower() in map(str.lower, column.aliases):
            return say("rules call that column '{column}'", column=column.name)
    return say('declare it as a term, a column or a let; for a text, write "{name}"', name=name)
