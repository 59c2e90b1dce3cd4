"""The list of events, and making, saving, renaming and deleting one."""

from contextlib import suppress
from datetime import date
from pathlib import Path

from ecrules import limits
from ecrules.diagnostics import Code, EcrulesError, Place, fail
from ecrules.diagnostics.messages import say
from ecrules.editions.finding import event_files
from ecrules.editions.records import ENDING, editions_folder
from ecrules.editions.status import event_status
from ecrules.editions.steps import Step
from ecrules.events.edit_event import unfinished_text
from ecrules.events.read_event import read_entries
from ecrules.files.source import Source
from ecrules.language.loading.loader import load
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.syntax.parser import keywords
from ecrules.workbench.folder import EVENT_ENDINGS, TABLE_ENDINGS, TEMPLATE_ENDINGS, ChangedOnDiskError
from ecrules.workbench.forms import form_inputs, form_values, named_inputs
from ecrules.workbench.history import DELETED, History
from ecrules.workbench.labels import labelled_forms
from ecrules.workbench.open_workspace import OpenWorkspace, rules_version
from ecrules.workbench.requests import PageState, Reply
from ecrules.workbench.routes.release_1 import is_pack_output
from ecrules.workspace.upgrade import Upgrade


class Events:
    def __init__(self, workspace: OpenWorkspace) -> None:
        self._workspace, self._folder = workspace, workspace.folder
        self._deleted = History(workspace.folder.root, DELETED)

    def _rules(self, edits: dict[str, str]) -> Rulebook:
        """An error in the rules must not keep anyone from opening or saving an event."""
        for each in (edits, {}):
            with suppress(EcrulesError):
                return self._workspace.rules(each)
        return load()

    def _row(self, rules: Rulebook, name: str) -> Reply:
        if not self._folder.is_workspace:
            values = form_values(self._folder.source(name, EVENT_ENDINGS), ".")
            return values | {"file": name, "step": Step.ANNOUNCE, "awaited": []}
        status = event_status(rules, self._folder.path(name), date.today())
        keys = ("company", "kind", "ex_date", "last_cum_date", "step", "edition", "awaited", "problem")
        last = status.editions[-1] if status.editions else None
        return {
            "file": name,
            **{key: getattr(status, key) for key in keys},
            "rejected": last.name if last and last.rejected_by and not last.approved_by else "",
            "is_replaceable": bool(last and not (last.approved_by or last.rejected_by)),
        }

    def _dated(self, endings: tuple[str, ...]) -> dict[str, str]:
        names = (name for name in self._folder.names(endings) if not is_pack_output(name))
        return {n: self._folder.changed_at(n) for n in names if f"{ENDING}/" not in n and "replay/" not in n}

    def overview(self, state: PageState) -> Reply:
        folder, rules = self._folder, self._rules({})
        names, is_due = folder.names(EVENT_ENDINGS), False
        if folder.is_workspace:
            # A deleted event leaves its editions, and has a list of its own.
            present = filter(Path.exists, event_files(folder.root))
            names = [path.relative_to(folder.root).as_posix() for path in present]
            with suppress(EcrulesError):
                is_due = Upgrade(folder.root).is_due()
        rows = []
        for name in names:
            with suppress(EcrulesError):  # a link that leads out
                rows.append(self._row(rules, name))
        return {
            "root": str(folder.root),
            "is_workspace": folder.is_workspace,
            "events": sorted(rows, key=lambda row: (not row["ex_date"], row["ex_date"] or "", row["file"])),
            "deleted": self._deleted.entries(),
            "tables": self._dated(TABLE_ENDINGS),
            "templates": self._dated(TEMPLATE_ENDINGS),
            "rules": self._workspace.rule_files(),
            "rules_version": rules_version(self._workspace.saved_texts()),
            "kinds": labelled_forms(rules, state.speaks),
            "keywords": keywords(),
            "upgrade_is_due": is_due,
        }

    def open(self, state: PageState) -> Reply:
        source, version = self._folder.read(state.name, EVENT_ENDINGS, limits.EVENT_FILE_BYTES)
        rules = self._rules(state.edits)
        return {
            "values": form_values(source, state.numbers, rules),
            "inputs": form_inputs(self._folder, state.name, rules).model_dump(),
            "version": version,
        }

    def text(self, state: PageState) -> Reply:
        """For a file that no form can show."""
        source, version = self._folder.read(state.name, EVENT_ENDINGS, limits.EVENT_FILE_BYTES)
        return {"text": source.text(limits.EVENT_FILE_BYTES), "version": version}

    def save_text(self, state: PageState) -> Reply:
        return {"version": self._folder.save(state.name, EVENT_ENDINGS, state.file, state.version, False)}

    def _refuse_taken(self, name: str) -> None:
        """The editions of a deleted event must not pass to a new one."""
        path = self._folder.path(name, EVENT_ENDINGS)
        if path.exists() or editions_folder(path).exists():
            message = say("an event or its editions have this name already")
            fail(Code.WOULD_OVERWRITE, message, Place(name), say("choose another name"))

    def save(self, state: PageState) -> Reply:
        """Without a version, the event is a new one."""
        if state.version is None:
            self._refuse_taken(state.name)
        rules, inputs = self._rules(state.edits), named_inputs(state.name, state.inputs)
        text = unfinished_text(
            rules, state.values, state.numbers, inputs, self._folder.event_text(state.name)
        )
        self._folder.save(state.name, EVENT_ENDINGS, text, state.version, False)
        return self.open(state)

    def rename(self, state: PageState) -> Reply:
        self._refuse_taken(state.name)
        self._folder.source(state.event, EVENT_ENDINGS)
        old, new = self._folder.path(state.event), self._folder.path(state.name)
        if old.parent != new.parent:
            message = say("an event names its files from its folder, so it stays there")
            fail(Code.BAD_VALUE, message, Place(state.name), say("change only the last part of the name"))
        rules = self._rules({})
        with suppress(EcrulesError):
            # Under another name, event.toml would lose the inventory that it takes without naming it.
            if old.name == "event.toml" and "inventory" not in read_entries(Source(str(old))):
                for name in form_inputs(self._folder, state.event, rules).inventory:
                    text = f'inventory = "{Path(name).name}"\n{self._folder.event_text(state.event)}'
                    self._folder.save(state.event, EVENT_ENDINGS, text, None, True)
        old.rename(new)
        try:
            if editions_folder(old).exists():
                editions_folder(old).rename(editions_folder(new))
        except OSError:
            new.rename(old)
            raise
        return {}

    def delete(self, state: PageState) -> Reply:
        """Its editions stay where they are."""
        source, _ = self._folder.read(state.name, EVENT_ENDINGS, limits.EVENT_FILE_BYTES)
        self._deleted.keep(state.name, source.data or b"")
        self._folder.path(state.name).unlink()
        return {}

    def restore(self, state: PageState) -> Reply:
        path, kept = (
            self._folder.path(state.name, EVENT_ENDINGS),
            self._deleted.find(state.name, state.version),
        )
        if path.exists():
            raise ChangedOnDiskError(state.name)
        path.parent.mkdir(parents=True, exist_ok=True)
        kept.rename(path)
        return {}
