"""What all requests share: the workspace's rules and jobs, and whether the page still shows them."""

import hashlib
import threading
from functools import lru_cache
from pathlib import Path

from ecrules import limits
from ecrules.diagnostics import Code, EcrulesError, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.editions.drafting import warned_of_outdated_start
from ecrules.engine.inputs import Event
from ecrules.events.read_event import read_event
from ecrules.files.source import Source
from ecrules.files.text import check_size
from ecrules.inventory.read_series import InventoryOptions
from ecrules.job import Job
from ecrules.language.loading.compiling import Analysis, analyse
from ecrules.language.model.rulebook import RECORD, Rulebook
from ecrules.testing.scenario import Scenario
from ecrules.workbench.folder import (
    EVENT_ENDINGS,
    RULE_ENDINGS,
    TABLE_ENDINGS,
    TEMPLATE_ENDINGS,
    ChangedOnDiskError,
    Folder,
)
from ecrules.workbench.forms import form_event, form_inputs
from ecrules.workbench.requests import Inputs, PageState, State
from ecrules.workspace.origin import RULES_FOLDER

PREFIX = f"{RULES_FOLDER}/"
_KEPT_JOBS = 3  # the edited rules, the saved ones, and a second tab


@lru_cache(maxsize=4)
def _analysis(texts: tuple[tuple[str, str], ...], folder: Path) -> Analysis:
    return analyse(dict(texts), folder, PREFIX)


class OpenWorkspace:
    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        # Kept jobs work out their parts when first asked, so requests take turns.
        self.turn = threading.RLock()
        self._kept: dict[object, Scenario] = {}

    def rule_files(self) -> dict[str, dict[str, str]]:
        files = {}
        for name in self.folder.names(RULE_ENDINGS, RULES_FOLDER):
            source, version = self.folder.read(name, RULE_ENDINGS, limits.RULE_FILE_BYTES)
            files[name] = {"text": source.text(limits.RULE_FILE_BYTES), "version": version}
        return files

    def saved_texts(self) -> dict[str, str]:
        texts = {name: file["text"] for name, file in self.rule_files().items()}
        if (record := PREFIX + RECORD) in self.folder.names((RECORD,), RULES_FOLDER):
            texts[record] = self.folder.source(record, (RECORD,)).text(limits.RULE_FILE_BYTES)
        return texts

    def rules(
        self, edits: dict[str, str], saved: dict[str, str] | None = None, with_advice: bool = True
    ) -> Rulebook:
        for name, text in edits.items():
            self.check_rule_name(name)
            check_size(name, len(text), limits.RULE_FILE_BYTES)
        texts = (saved or self.saved_texts()) | edits
        by_path = tuple((name.removeprefix(PREFIX), texts[name]) for name in sorted(texts))
        return _analysis(by_path, self.folder.rules_folder).checked_rules(with_advice)

    def check_rule_name(self, name: str) -> None:
        self.folder.path(name, RULE_ENDINGS)
        if not name.startswith(PREFIX):
            hint = say("call it {prefix}{name}", prefix=PREFIX, name=name)
            fail(
                Code.OUTSIDE_WORKSPACE,
                say("a rule file belongs in {prefix}", prefix=PREFIX),
                Place(name),
                hint,
            )

    def job(self, rules: Rulebook, event: Event, inputs: Inputs, source: Source | None = None) -> Job:
        if not inputs.inventory:
            fail(
                Code.UNREADABLE_FILE,
                say("no inventory is chosen"),
                hint=say("pick one, or drop a file on the page"),
            )
        if inputs.decimal not in ("", ",", "."):
            fail(
                Code.BAD_VALUE,
                say("'{decimal}' is no decimal mark", decimal=inputs.decimal),
                hint=say("choose comma or point"),
            )
        products = self.folder.source(inputs.product_list, TABLE_ENDINGS) if inputs.product_list else None
        options = InventoryOptions(inputs.decimal or None, inputs.sheet or None, products)
        sources = {"event": source} if source else {}
        if inputs.template:
            sources["template"] = self.folder.source(inputs.template, TEMPLATE_ENDINGS)
        tables = [self.folder.source(name, TABLE_ENDINGS) for name in inputs.inventory]
        return Job(rules, event, tables, options, sources)

    def scenario(self, rules: Rulebook, state: State, inputs: Inputs) -> Scenario:
        """The form's event. It is kept, so that searching a large table reads no file again."""
        files = tuple(self.file_versions(inputs).items())
        key = (rules, tuple(state.values.items()), state.numbers, inputs.model_dump_json(), files)

        def job() -> Job:
            event = form_event(rules, state.values, state.numbers)
            file = self.folder.path(state.event or "unsaved.toml")
            return warned_of_outdated_start(self.job(rules, event, inputs), file)

        fresh = Scenario(job)
        self._kept[key] = self._kept.pop(key, fresh)
        if len(self._kept) > _KEPT_JOBS:
            del self._kept[next(iter(self._kept))]
        return self._kept[key]

    def shown_job(self, state: PageState) -> Job:
        """What the page shows, unsaved edits included."""
        self.refuse_unseen(state)
        return self.scenario(self.rules(state.edits), state, state.inputs).job

    def saved_job(self, state: PageState) -> Job:
        """An audit record names files, so they must be saved, and be what the page shows."""
        self.refuse_unseen(state)
        rules, source = self.rules({}), self.folder.source(state.event, EVENT_ENDINGS)
        event, inputs = read_event(rules, source, {}), form_inputs(self.folder, state.event, rules)
        typed = form_event(rules, state.values, state.numbers)
        if state.edits or (typed.values, typed.products, state.inputs) != (
            event.values,
            event.products,
            inputs,
        ):
            message = say("the page shows edits that are not saved")
            fail(Code.NOTHING_TO_SAVE, message, Place(state.event), say("save or discard them first"))
        return self.job(rules, event, inputs, source)

    def file_versions(self, inputs: Inputs) -> dict[str, str]:
        """By size and time, as an inventory may be too large to hash at each keystroke."""
        versions = {}
        for name in inputs.files:
            try:
                versions[name] = str(self.folder.source(name, TABLE_ENDINGS + TEMPLATE_ENDINGS).state())
            except EcrulesError:
                versions[name] = ""
        return versions

    def event_version(self, name: str) -> str | None:
        try:
            return self.folder.read(name, EVENT_ENDINGS, limits.EVENT_FILE_BYTES)[1]
        except EcrulesError:
            return None

    def refuse_unseen(self, state: PageState) -> None:
        if state.event and self.event_version(state.event) != state.shown.event:
            raise ChangedOnDiskError(state.event)
        if rules_version(self.saved_texts()) != state.shown.rules:
            raise ChangedOnDiskError(PREFIX)
        for name, version in self.file_versions(state.inputs).items():
            if state.shown.files.get(name) != version:
                raise ChangedOnDiskError(name)


def rules_version(texts: dict[str, str]) -> str:
    return hashlib.sha256(repr(sorted(texts.items())).encode()).hexdigest()
