"""What the page shows of the open event, and the same as files."""

from attrs import asdict

from ecrules.circular.writers import render
from ecrules.diagnostics import EcrulesError
from ecrules.files.atomic import pieces
from ecrules.files.source import Source
from ecrules.files.zips import zip_bytes
from ecrules.pack.adjustments import adjustments_file
from ecrules.pack.contents import Pack
from ecrules.pack.labelled import Labelled
from ecrules.proofreading.checking import proofread
from ecrules.testing.scenario import Scenario
from ecrules.workbench.forms import completions
from ecrules.workbench.labels import labelled_forms, spoken
from ecrules.workbench.open_workspace import OpenWorkspace, rules_version
from ecrules.workbench.preview import faults, messages, preview
from ecrules.workbench.requests import PageState, Reply
from ecrules.workbench.table import labelled_page


class Drafts:
    def __init__(self, workspace: OpenWorkspace) -> None:
        self._workspace = workspace

    def show(self, state: PageState) -> Reply:
        """Without 'preview' in the reply, the page keeps its last one and marks it as stale."""
        workspace, texts = self._workspace, self._workspace.saved_texts()
        reply: Reply = {
            "shown": {"rules": rules_version(texts), "files": workspace.file_versions(state.inputs)}
        }
        try:
            rules = workspace.rules(state.edits, texts, with_advice=not state.defers_advice)
        except EcrulesError as error:
            return reply | {"rule_messages": faults(error), "stale": "rules"}
        reply["rule_messages"] = messages(rules.warnings)
        reply |= {"kinds": labelled_forms(rules, state.speaks), "names": completions(rules)}
        saved = None
        if state.edits:
            saved = Scenario(lambda: workspace.scenario(workspace.rules({}, texts), state, state.inputs).job)
        try:
            current = workspace.scenario(rules, state, state.inputs)
            shown = preview(current, saved, state.document, state.language)
            if shown["has_figures"]:
                words = Labelled(current.job, spoken(rules, state.speaks))
                shown["products"] = [line[:2] for line in words.product_lines()]
                if state.view == "table":
                    shown["table"] = labelled_page(current.job, saved, state.query, words)
                if state.view == "actions":
                    shown["actions"] = [
                        {"title": each.title, "cells": each.cells} for each in words.actions()
                    ]
            return reply | {"preview": shown}
        except EcrulesError as error:
            return reply | {"messages": faults(error), "stale": "input"}

    def advise(self, state: PageState) -> Reply:
        """What 'show' leaves for later if the page `defers_advice`."""
        return {"rule_messages": messages(self._workspace.rules(state.edits).warnings)}

    def explain(self, state: PageState) -> Reply:
        return asdict(self._workspace.shown_job(state).explanation(row=state.row or None))

    def proofread(self, state: PageState) -> Reply:
        return asdict(proofread(self._workspace.shown_job(state), Source(state.name, state.content)))

    def document(self, state: PageState) -> bytes:
        job, format = self._workspace.shown_job(state), "pdf" if state.format == "pdf" else "docx"
        return render(job.document(state.document, state.language), format, job.template)

    def workbook(self, state: PageState) -> bytes:
        job = self._workspace.shown_job(state)
        return b"".join(pieces(adjustments_file(job, "xlsx", language=spoken(job.rules, state.speaks))))

    def pack(self, state: PageState) -> bytes:
        files = Pack(self._workspace.saved_job(state)).files(self._workspace.folder.root / "out")
        return zip_bytes({name: b"".join(content) for name, content in files})
