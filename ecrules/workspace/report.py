"""What an upgrade tells the user: a choice with its differences marked, and what will change."""

import re
from collections import defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher

from ecrules.diagnostics import Code, counted, listed
from ecrules.language.model.namespace import STATUS
from ecrules.testing.diff import ACTION, OUTCOME, Difference, FigureChange
from ecrules.workspace.merging import Conflict
from ecrules.workspace.upgrade import UpgradePlan

_SHOWN = 10
_WORD = re.compile(r'[^\s"]+')


def _underlined(text: str, other: str) -> Iterator[str]:
    """With a mark under each word that the other version lacks."""
    own, others = _WORD.findall(text), _WORD.findall(other)
    blocks = SequenceMatcher(None, own, others, autojunk=False).get_matching_blocks()
    shared = {start + offset for start, _, size in blocks for offset in range(size)}
    position = 0
    for line in (text or "(deleted)").split("\n"):
        marks = ""
        for word in _WORD.finditer(line):
            if position not in shared:
                marks = marks.ljust(word.start()) + "^" * len(word[0])
            position += 1
        yield f"    {line}"
        if marks and text and other:
            yield f"    {marks}"


def both_versions(conflict: Conflict) -> str:
    heading = f"Both you and the release changed {conflict.name} in {conflict.file}."
    if conflict.is_new:
        heading = (
            f"Both you and the release added {conflict.name}, in {conflict.file}. "
            "If the two mean different things, rename yours first."
        )
    mine, theirs = _underlined(conflict.mine, conflict.theirs), _underlined(conflict.theirs, conflict.mine)
    return "\n".join([heading, "  Yours:", *mine, "  The release's:", *theirs, "", ""])


def _step(change: FigureChange) -> str:
    return f"{change.old or '(none)'} -> {change.new or '(none)'}"


def _topics(changes: list[FigureChange]) -> dict[str, list[str]]:
    """Figures are listed one by one. Statuses and actions change alike in many events."""
    figures, refusals = [], []
    statuses: dict[str, set[str]] = defaultdict(set)
    actions: dict[str, set[str]] = defaultdict(set)
    for each in changes:
        if each.figure == STATUS:
            statuses[_step(each)].add(each.event)
        elif each.figure.startswith(ACTION):
            news = "is new" if not each.old else "changes" if each.new else "is dropped"
            actions[f"{each.figure.removeprefix(ACTION)} {news}"].add(each.event)
        elif each.figure == OUTCOME:
            is_reworded = each.old.split()[0] == each.new.split()[0]
            refusals.append(f"{each.event}: {f'still {each.new}' if is_reworded else _step(each)}")
        else:
            figures.append(f"{each.event}: {each.series}: {each.figure} {_step(each)}")

    def tallied(found: dict[str, set[str]]) -> list[str]:
        return [f"{what}, in {counted(len(events), 'event')}" for what, events in found.items()]

    return {
        "Figures": figures,
        "Statuses": tallied(statuses),
        "Actions": tallied(actions),
        "Refusals": refusals,
    }


def _sentences(found: Difference, whole: bool) -> Iterator[str]:
    count = counted(len(found.sentences), "passage")
    yield f"Wording: {count} of the drafts will differ." + ("" if whole else " --dry-run shows the words.")
    for (removed, added), events in (
        sorted(found.sentences.items(), key=lambda each: -len(each[1])) if whole else ()
    ):
        yield f'\n  In "{events[0]}":' if len(events) == 1 else f"\n  In {len(events)} events:"
        yield from (*(f"  - {each}" for each in removed), *(f"  + {each}" for each in added))


def preview(plan: UpgradePlan, whole: bool) -> str:
    found = plan.difference
    kept = listed(plan.kept, most=30)
    lines = [f"Your edits that are kept: {kept}." if plan.kept else "You have made no edits."]
    if plan.given_up:
        lines = [
            *lines[: bool(plan.kept)],
            f"The release's lines replace yours in: {listed(plan.given_up, most=30)}.",
        ]
    lines.append(f"\nOn the {counted(found.events, 'event')} of your rule tests:")
    topics = _topics(found.figures)
    if found.events and not topics["Figures"]:
        lines.append("No figure changes.")
    for title, changes in topics.items():
        shown = changes if whole else changes[:_SHOWN]
        lines += [f"{title}:", *(f"  {each}" for each in shown)] if shown else []
        if more := len(changes) - len(shown):
            lines.append(f"  and {more} more, which --dry-run shows")
    return "\n".join([*lines, *(_sentences(found, whole) if found.sentences else ()), "", ""])


def next_steps(plan: UpgradePlan) -> str:
    lines = []
    if plan.warnings:
        flagged = sum(each.code == Code.OUTDATED_TEXT for each in plan.warnings)
        about = f", {flagged} of them about text that your edits may have made false" if flagged else ""
        lines.append(f"Run 'ecrules check': it has {counted(len(plan.warnings), 'warning')}{about}.")
    if plan.now_failing:
        lines.append(
            f"Now failing: {counted(len(plan.now_failing), 'rule test')}. "
            "Run 'ecrules test', and renew approved drafts with --update."
        )
    if plan.still_failing:
        lines.append(f"Failing as before the upgrade: {counted(len(plan.still_failing), 'rule test')}.")
    return "".join(f"{line}\n" for line in lines)
