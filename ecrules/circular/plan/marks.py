"""Marks the statements that a reviewer must look at: unconfirmed ones, and those whose rules have changed."""

from collections.abc import Collection, Sequence

from ecrules.circular.plan.planning import Planning
from ecrules.circular.statements.sayings import Marks, Nouns
from ecrules.diagnostics import Code, Diagnostic
from ecrules.diagnostics.messages import say
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import NO
from ecrules.language.model.unconfirmed import unconfirmed
from ecrules.language.ties.changes import Change
from ecrules.language.ties.confirmations import record_of


def doubt_marks(
    planning: Planning,
    rules: Sequence[d.Declaration],
    types: Collection[str],
    name: str = "",
    among: Collection[str] | None = None,
    also_reconstructed: bool = False,
) -> Marks:
    """For a statement about these types. Those `among` them rest on the rules; by default, all."""
    doubtful: set[str] = set()
    unsure = (
        {d.Certainty.UNCONFIRMED, d.Certainty.RECONSTRUCTED}
        if also_reconstructed
        else {d.Certainty.UNCONFIRMED}
    )
    for rule in rules:
        resting = types if among is None else among
        found = {each for each in resting if planning.rules.certainty(rule, each) in unsure}
        if found:
            planning.ledger.unconfirmed.append(unconfirmed(rule, name))
            doubtful |= found
    if not (doubtful and planning.purpose.marks_doubts):
        return ()
    if doubtful == set(types):
        return (planning.mark("unconfirmed"),)
    return (planning.mark("unconfirmed_for", what=Nouns(planning.names.types(doubtful))),)


def _bears_on_this_event(planning: Planning, change: Change, types: Collection[str]) -> bool:
    rule, context = change.node, planning.context
    if change.reach:
        kinds, days = change.reach.kinds, change.reach.days
        is_reached = context.kind.name in kinds and context.ex_date.toordinal() in days
        may_hold = not change.conditions or bool(context.in_force(change.conditions))
        return is_reached and may_hold and not change.reach.types.isdisjoint(types)
    if not change.marks_drafts:
        return False
    if rule is None or change.is_everywhere:
        return True
    if isinstance(rule, d.Factor):
        return change.bears_on(context.event.kind)
    if isinstance(rule, d.Definition) and rule.role is d.Role.LET:
        return rule.name in context.symbols and context.symbols[rule.name].declaration is rule
    return context.may_apply(rule, types) and context.condition(rule) != NO


def _outdated(planning: Planning, warning: Diagnostic) -> Marks:
    planning.ledger.warnings.append(warning)
    planning.ledger.has_outdated_text = True
    return (planning.mark("outdated"),)


def outdated_marks(planning: Planning, texts: Sequence[d.Declaration], types: Collection[str]) -> Marks:
    """For a statement in the words of these declarations. It also repeats the warning on an untied one."""
    record = record_of(planning.rules)
    marks: Marks = ()
    untied = {each.place: each for each in planning.rules.warnings if each.code == Code.LOOSE_TEXT}
    for text in texts:
        planning.ledger.warnings += [untied[each.place] for each in text.words if each.place in untied]
        flag = record.flag(text, planning.purpose.language)
        if flag and any(_bears_on_this_event(planning, change, types) for change in flag.changes):
            marks = _outdated(planning, record.warning(text))
    return marks


def out_of_place_marks(planning: Planning, text: d.Declaration) -> Marks:
    """For words that must be printed although a rule that they speak of is not in force."""
    message = say(
        "the wording of '{name}' speaks of a rule that is not in force in this event", name=text.name
    )
    hint = say("give the two the same scope, or rewrite the wording")
    return _outdated(planning, Diagnostic(Code.OUTDATED_TEXT, message, text.place, hint))
