"""Rule work: an edit's effects, saving, earlier versions, approved drafts, flagged texts and upgrades."""

from contextlib import suppress
from difflib import unified_diff
from functools import partial

from ecrules import limits
from ecrules.diagnostics import Code, EcrulesError, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.editions.finding import all_editions
from ecrules.files.text import read_text
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.ties.confirmations import record_of
from ecrules.pack.replay import replayed_job
from ecrules.testing.diff import FigureChange, difference
from ecrules.testing.runner import run_case, select_cases
from ecrules.testing.scenario import Scenario
from ecrules.workbench.folder import RULE_ENDINGS, ChangedOnDiskError
from ecrules.workbench.labels import label_of, spoken
from ecrules.workbench.open_workspace import PREFIX, OpenWorkspace, rules_version
from ecrules.workbench.preview import faults
from ecrules.workbench.requests import PageState, Reply
from ecrules.workspace.confirming import flagged_at, write_record
from ecrules.workspace.merging import Conflict
from ecrules.workspace.report import preview
from ecrules.workspace.upgrade import upgrading

_MOST_ROWS = 200


def _changed_lines(old: str, new: str) -> list[str]:
    return list(unified_diff(old.splitlines(), new.splitlines(), lineterm="", n=2))[2:]


def saved_and_shown(workspace: OpenWorkspace, state: PageState) -> Rulebook:
    """What is approved or confirmed holds for the saved rules."""
    if state.edits or not workspace.folder.is_workspace:
        fail(Code.NOTHING_TO_SAVE, say("the rules are not saved"), Place(PREFIX), say("save them first"))
    if rules_version(workspace.saved_texts()) != state.shown.rules:
        raise ChangedOnDiskError(PREFIX)
    return workspace.rules({})


class Rules:
    def __init__(self, workspace: OpenWorkspace) -> None:
        self._workspace, self._folder = workspace, workspace.folder

    def changes(self, state: PageState) -> Reply:
        texts = self._workspace.saved_texts()
        lines = {name: _changed_lines(texts.get(name, ""), text) for name, text in state.edits.items()}
        try:
            self._workspace.rules(state.edits, texts)
        except EcrulesError as error:
            return {"lines": lines, "messages": faults(error)}
        return {"lines": lines, "messages": []}

    def effects(self, state: PageState) -> Reply:
        """What the edits would have changed in past editions."""
        old, new, root = self._workspace.rules({}), self._workspace.rules(state.edits), self._folder.root
        pairs = {
            each.folder.relative_to(root).as_posix(): (
                Scenario(partial(replayed_job, each.folder, old)),
                Scenario(partial(replayed_job, each.folder, new)),
            )
            for each in all_editions(root)
            if each.folder.resolve().is_relative_to(root)
        }
        found = difference(pairs, [spoken(new, state.speaks)])
        sentences = [[", ".join(events), *map("\n".join, pair)] for pair, events in found.sentences.items()]

        def row(change: FigureChange) -> list[str]:
            label = pairs[change.event][1].attempt(lambda job: label_of(job, change.figure, state.speaks))
            figure = label if isinstance(label, str) else change.figure
            series = "" if change.series == "all" else f", {change.series}"
            return [f"{change.event}{series}: {figure}", change.old, change.new]

        return {
            "editions": found.events,
            "sentences": sentences[:_MOST_ROWS],
            "figures": list(map(row, found.figures[:_MOST_ROWS])),
            "more": sum(max(0, len(each) - _MOST_ROWS) for each in (sentences, found.figures)),
        }

    def save(self, state: PageState) -> Reply:
        """No file is saved if one has changed meanwhile. Rules with errors need `accept`."""
        files = self._workspace.rule_files()
        for name in state.edits:
            self._workspace.check_rule_name(name)
            if name in files and files[name]["version"] != state.bases.get(name):
                raise ChangedOnDiskError(name)
        if not state.accept:
            self._workspace.rules(state.edits)
        for name, text in state.edits.items():
            self._folder.save(name, RULE_ENDINGS, text, state.bases.get(name), False)
        with suppress(EcrulesError):
            write_record(self._workspace.rules({}))
        return {}

    def versions(self, state: PageState) -> Reply:
        self._workspace.check_rule_name(state.name)
        return {"versions": self._folder.history.entries(state.name)}

    def version(self, state: PageState) -> Reply:
        self._workspace.check_rule_name(state.name)
        text = read_text(self._folder.history.find(state.name, state.version), limits.RULE_FILE_BYTES)
        now = state.edits.get(state.name) or self._workspace.saved_texts().get(state.name, "")
        return {"text": text, "lines": _changed_lines(now, text)}

    def approve_drafts(self, state: PageState) -> Reply:
        rules = saved_and_shown(self._workspace, state)
        cases = (each for each in select_cases(rules) if each.name in state.choices)
        return {"updated": [name for case in cases for name in run_case(rules, case, update=True).updated]}

    def flagged(self, state: PageState) -> Reply:
        record = record_of(self._workspace.rules(state.edits))
        return {
            "texts": [
                {
                    "place": node.words[0].place.file_and_line,
                    "reason": record.warning(node).message,
                    "words": [each.text for each in node.words],
                }
                for node in record.flagged_texts()
            ]
        }

    def confirm(self, state: PageState) -> Reply:
        rules = saved_and_shown(self._workspace, state)
        write_record(rules, [each for place in state.choices for each in flagged_at(rules, place)])
        return {}

    def upgrade(self, state: PageState) -> Reply:
        """First the open choices, then what would change; with `accept`, it is done."""
        saved_and_shown(self._workspace, state)
        undecided: list[Conflict] = []

        def keeps_mine(conflict: Conflict) -> bool:
            if conflict.name not in state.choices:
                undecided.append(conflict)
            return state.choices.get(conflict.name, True)

        with upgrading(self._folder.root) as work:
            merge = work.merge(keeps_mine)
            if undecided:
                return {"choices": [each._asdict() for each in undecided]}
            report = preview(work.plan(merge), whole=True)
            if state.accept:
                work.apply()
        return {"choices": [], "report": report}

    def undo_upgrade(self, _: PageState) -> Reply:
        with upgrading(self._folder.root) as work:
            work.undo()
        return {}
