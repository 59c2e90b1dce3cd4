"""The requests of release 1, on which other programs rely."""

from contextlib import suppress
from pathlib import Path

from attrs import asdict

from ecrules import limits
from ecrules.circular.writers import render
from ecrules.diagnostics import Code, EcrulesError, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.events.edit_event import event_text
from ecrules.events.read_event import read_event
from ecrules.files.zips import zip_bytes
from ecrules.job import Job
from ecrules.language.syntax.formatter import format_rules
from ecrules.language.syntax.parser import keywords
from ecrules.pack.contents import Pack
from ecrules.testing.runner import run_case, select_cases
from ecrules.testing.scenario import Scenario
from ecrules.workbench.folder import EVENT_ENDINGS, RULE_ENDINGS, TABLE_ENDINGS
from ecrules.workbench.forms import completions, form_event, form_values, forms
from ecrules.workbench.open_workspace import OpenWorkspace
from ecrules.workbench.preview import faults, messages, preview
from ecrules.workbench.requests import Inputs, Reply, State
from ecrules.workbench.table import plain_page
from ecrules.workspace.confirming import write_record


def _inputs(state: State) -> Inputs:
    inventory = [state.inventory] if state.inventory else []
    return Inputs(inventory=inventory, product_list=state.products, decimal=state.decimal, sheet=state.sheet)


def is_pack_output(name: str) -> bool:
    """A pack's inventory.csv is input for the next event; its other files are not."""
    return Path(name).name.startswith(("circular.", "result.", "adjustments.", "actions.", "manifest."))


class Release1:
    def __init__(self, workspace: OpenWorkspace) -> None:
        self._workspace, self._folder = workspace, workspace.folder

    def _job(self, state: State) -> Job:
        return self._workspace.scenario(self._workspace.rules(state.edits), state, _inputs(state)).job

    def workspace(self, _: State) -> Reply:
        return {
            "root": str(self._folder.root),
            "is_workspace": self._folder.is_workspace,
            "rules": self._workspace.rule_files(),
            "events": [n for n in self._folder.names(EVENT_ENDINGS) if not n.endswith("pyproject.toml")],
            "tables": [n for n in self._folder.names(TABLE_ENDINGS) if not is_pack_output(n)],
            "keywords": keywords(),
        }

    def create(self, state: State) -> Reply:
        self._folder.create()
        return self.workspace(state)

    def open_event(self, state: State) -> Reply:
        source, version = self._folder.read(state.name, EVENT_ENDINGS, limits.EVENT_FILE_BYTES)
        return {"values": form_values(source, state.numbers), "version": version}

    def preview(self, state: State) -> Reply:
        try:
            rules = self._workspace.rules(state.edits)
        except EcrulesError as error:
            return {"rule_messages": faults(error), "stale": "rules"}
        reply = {
            "rule_messages": messages(rules.warnings),
            "kinds": forms(rules),
            "names": completions(rules),
        }
        try:
            saved = (
                Scenario(lambda: self._job(state.model_copy(update={"edits": {}}))) if state.edits else None
            )
            current = self._workspace.scenario(rules, state, _inputs(state))
            shown = preview(current, saved, state.document, state.language)
            table = plain_page(current.job, saved, state.page) if shown["has_figures"] else None
            return reply | {"preview": shown | {"table": table}}
        except EcrulesError as error:
            return reply | {"messages": faults(error), "stale": "input"}

    def explain(self, state: State) -> Reply:
        return asdict(self._job(state).explanation(row=state.row or None))

    def format(self, state: State) -> Reply:
        return {"text": format_rules(state.edits.get(state.name, ""), state.name)}

    def test(self, state: State) -> Reply:
        rules = self._workspace.rules(state.edits)
        outcomes = [run_case(rules, case) for case in select_cases(rules)]
        failed = [
            {"name": each.case.name, "messages": messages(each.failures)}
            for each in outcomes
            if each.failures
        ]
        return {"passed": len(outcomes) - len(failed), "failed": failed}

    def save_rules(self, state: State) -> Reply:
        self._workspace.check_rule_name(state.name)
        if state.name not in state.edits:
            message = say("there is no edit of this file to save")
            fail(Code.NOTHING_TO_SAVE, message, Place(state.name), say("reload the page"))
        text = state.edits[state.name]
        version = self._folder.save(state.name, RULE_ENDINGS, text, state.version, state.overwrite)
        # Rules with errors are saved too; their texts go on record once they load.
        with suppress(EcrulesError):
            write_record(self._workspace.rules({}))
        return {"version": version}

    def save_event(self, state: State) -> Reply:
        rules, old_text = self._workspace.rules(state.edits), self._folder.event_text(state.name)
        event = form_event(rules, state.values, state.numbers)
        text = event_text(rules, event, old_text, with_inputs=True)
        return {"version": self._folder.save(state.name, EVENT_ENDINGS, text, state.version, state.overwrite)}

    def download(self, state: State) -> bytes:
        if state.format != "zip":
            return render(self._job(state).document(state.document, state.language), state.format)
        # A pack's audit record names files, so it is made from what is saved.
        rules, source = self._workspace.rules({}), self._folder.source(state.event, EVENT_ENDINGS)
        pack = Pack(self._workspace.job(rules, read_event(rules, source, {}), _inputs(state), source))
        return zip_bytes({name: b"".join(content) for name, content in pack.files(self._folder.root / "out")})
