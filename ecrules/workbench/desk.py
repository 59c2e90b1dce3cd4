"""The page's requests. Each carries the page's whole state, so there are no sessions."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from attrs import asdict
from pydantic import BaseModel

from ecrules import limits
from ecrules.circular.writers import render
from ecrules.diagnostics import Code, EcrulesError, Place, fail
from ecrules.engine.inputs import Event
from ecrules.events.edit_event import event_text
from ecrules.events.read_event import read_event
from ecrules.files.source import Source
from ecrules.files.text import check_size
from ecrules.files.zips import zip_bytes
from ecrules.inventory.read_series import InventoryOptions
from ecrules.job import Job
from ecrules.language.compiling import compile_rules
from ecrules.language.formatter import format_rules
from ecrules.language.namespace import namespace
from ecrules.language.parser import keywords
from ecrules.language.rulebook import RECORD, Rulebook
from ecrules.pack.contents import Pack
from ecrules.testing.runner import run_case, select_cases
from ecrules.testing.scenario import Scenario
from ecrules.workbench.folder import EVENT_ENDINGS, RULE_ENDINGS, TABLE_ENDINGS, Folder
from ecrules.workbench.forms import form_event, form_values, forms
from ecrules.workbench.preview import messages, preview
from ecrules.workspace.confirming import write_record
from ecrules.workspace.origin import RULES_FOLDER

Reply = dict[str, Any]
_PREFIX = f"{RULES_FOLDER}/"


class State(BaseModel):
    """Pydantic, which the extra brings along, refuses a request of any other shape."""

    edits: dict[str, str] = {}
    values: dict[str, str] = {}
    numbers: Literal[",", "."] = "."
    event: str = ""
    inventory: str = ""
    products: str = ""
    sheet: str = ""
    decimal: Literal["", ",", "."] = ""
    document: Literal["circular", "result"] = "circular"
    language: Literal["de", "en"] = "de"
    page: int = 0
    # What a single request is about.
    name: str = ""
    version: str | None = None
    overwrite: bool = False
    row: int = 0
    format: Literal["docx", "pdf", "zip"] = "zip"


@lru_cache(maxsize=4)
def _compiled(texts: tuple[tuple[str, str], ...], folder: Path) -> Rulebook:
    return compile_rules(dict(texts), folder, _PREFIX)


class Desk:
    """Each public method answers the request of its name."""

    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self._last_saved: tuple[object, Scenario] | None = None

    def _rule_files(self) -> dict[str, dict[str, str]]:
        files = {}
        for name in self.folder.names(RULE_ENDINGS, RULES_FOLDER):
            source, version = self.folder.read(name, RULE_ENDINGS, limits.RULE_FILE_BYTES)
            files[name] = {"text": source.text(limits.RULE_FILE_BYTES), "version": version}
        return files

    def _rules(self, edits: dict[str, str]) -> Rulebook:
        texts = {name: file["text"] for name, file in self._rule_files().items()}
        for name, text in edits.items():
            self._rule_path(name)
            check_size(name, len(text), limits.RULE_FILE_BYTES)
            texts[name] = text
        if (record := _PREFIX + RECORD) in self.folder.names((RECORD,), RULES_FOLDER):
            texts[record] = self.folder.source(record, (RECORD,)).text(limits.RULE_FILE_BYTES)
        return _compiled(
            tuple((n.removeprefix(_PREFIX), texts[n]) for n in sorted(texts)), self.folder.rules_folder
        )

    def _rule_path(self, name: str) -> None:
        self.folder.path(name, RULE_ENDINGS)
        if not name.startswith(_PREFIX):
            fail(
                Code.OUTSIDE_WORKSPACE,
                f"a rule file belongs in {_PREFIX}",
                Place(name),
                f"call it {_PREFIX}{name}",
            )

    def _job(
        self, rules: Rulebook, state: State, event: Event | None = None, source: Source | None = None
    ) -> Job:
        event = event or form_event(rules, state.values, state.numbers)
        if not state.inventory:
            fail(Code.UNREADABLE_FILE, "no inventory is chosen", hint="pick one, or drop a file on the page")
        products = self.folder.source(state.products, TABLE_ENDINGS) if state.products else None
        options = InventoryOptions(state.decimal or None, state.sheet or None, products)
        inventory = self.folder.source(state.inventory, TABLE_ENDINGS)
        return Job(rules, event, [inventory], options, {"event": source} if source else {})

    def _under_saved_rules(self, state: State) -> Scenario:
        """While someone types in the editor this stays the same, so the last one is kept."""
        inputs = state.model_dump(include={"values", "numbers", "inventory", "products", "sheet", "decimal"})
        tables = [
            self.folder.source(name, TABLE_ENDINGS).state()
            for name in (state.inventory, state.products)
            if name
        ]
        key, last = (inputs, tables, self._rule_files()), self._last_saved
        if not last or last[0] != key:
            last = self._last_saved = key, Scenario(lambda: self._job(self._rules({}), state))
        return last[1]

    def workspace(self, _: State) -> Reply:
        return {
            "root": str(self.folder.root),
            "is_workspace": self.folder.is_workspace,
            "rules": self._rule_files(),
            "events": [n for n in self.folder.names(EVENT_ENDINGS) if not n.endswith("pyproject.toml")],
            "tables": [n for n in self.folder.names(TABLE_ENDINGS) if not _is_pack_output(n)],
            "keywords": keywords(),
        }

    def create(self, state: State) -> Reply:
        self.folder.create()
        return self.workspace(state)

    def open_event(self, state: State) -> Reply:
        source, version = self.folder.read(state.name, EVENT_ENDINGS, limits.EVENT_FILE_BYTES)
        return {"values": form_values(source, state.numbers), "version": version}

    def preview(self, state: State) -> Reply:
        """Without 'preview' in the reply, the page keeps its last one and marks it as stale."""
        try:
            rules = self._rules(state.edits)
        except EcrulesError as error:
            return {"rule_messages": messages(error.diagnostics[: limits.REPORTED_FAULTS]), "stale": "rules"}
        names = {name for kind in rules.kinds.values() for name in namespace(rules, kind)}
        names.update(
            rules.clauses,
            rules.types,
            rules.groups,
            rules.kinds,
            rules.actions,
            rules.timings,
            rules.sections,
        )
        reply = {"rule_messages": messages(rules.warnings), "kinds": forms(rules), "names": sorted(names)}
        try:
            saved = self._under_saved_rules(state) if state.edits else None
            current = Scenario(lambda: self._job(rules, state))
            return reply | {"preview": preview(current, saved, state.document, state.language, state.page)}
        except EcrulesError as error:
            return reply | {
                "messages": messages(error.diagnostics[: limits.REPORTED_FAULTS]),
                "stale": "input",
            }

    def explain(self, state: State) -> Reply:
        return asdict(self._job(self._rules(state.edits), state).explanation(row=state.row or None))

    def format(self, state: State) -> Reply:
        return {"text": format_rules(state.edits.get(state.name, ""), state.name)}

    def test(self, state: State) -> Reply:
        rules = self._rules(state.edits)
        outcomes = [run_case(rules, case) for case in select_cases(rules)]
        failed = [
            {"name": each.case.name, "messages": messages(each.failures)}
            for each in outcomes
            if each.failures
        ]
        return {"passed": len(outcomes) - len(failed), "failed": failed}

    def save_rules(self, state: State) -> Reply:
        self._rule_path(state.name)
        if state.name not in state.edits:
            fail(
                Code.NOTHING_TO_SAVE,
                "there is no edit of this file to save",
                Place(state.name),
                "reload the page",
            )
        text = state.edits[state.name]
        version = self.folder.save(state.name, RULE_ENDINGS, text, state.version, state.overwrite)
        # Rules with errors are saved too; their texts go on record once they load.
        with suppress(EcrulesError):
            write_record(self._rules({}))
        return {"version": version}

    def save_event(self, state: State) -> Reply:
        rules, old_text = self._rules(state.edits), ""
        if self.folder.path(state.name, EVENT_ENDINGS).is_file():
            old_text = self.folder.source(state.name, EVENT_ENDINGS).text(limits.EVENT_FILE_BYTES)
        text = event_text(rules, form_event(rules, state.values, state.numbers), old_text)
        return {"version": self.folder.save(state.name, EVENT_ENDINGS, text, state.version, state.overwrite)}

    def download(self, state: State) -> bytes:
        if state.format != "zip":
            job = self._job(self._rules(state.edits), state)
            return render(job.document(state.document, state.language), state.format)
        # A pack's audit record names files, so it is made from what is saved.
        rules, source = self._rules({}), self.folder.source(state.event, EVENT_ENDINGS)
        pack = Pack(self._job(rules, state, read_event(rules, source, {}), source))
        return zip_bytes({name: b"".join(content) for name, content in pack.files(self.folder.root / "out")})


def _is_pack_output(name: str) -> bool:
    """A pack's inventory.csv is input for the next event; its other files are not."""
    return Path(name).name.startswith(("circular.", "result.", "adjustments.", "actions.", "manifest."))
