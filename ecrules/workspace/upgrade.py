"""Brings a workspace's rules to this release's, whole or not at all, and back again.

The merged rules are completed and checked in a hidden folder. Two renamings then swap them in, and the old
folder stays as the way back.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from ecrules import bundled
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place, fail
from ecrules.diagnostics.messages import Control, on_the_page, say
from ecrules.files.atomic import reporting_failure, write_file, write_to_disk
from ecrules.files.locks import locked
from ecrules.language.loading.compiling import compile_rules
from ecrules.language.loading.loader import load, read_rule_texts
from ecrules.language.model.rulebook import RECORD, Rulebook
from ecrules.language.ties.confirmations import Record
from ecrules.language.ties.lock_file import read_entries, record_text
from ecrules.testing.diff import Difference, difference
from ecrules.testing.runner import run_case, scenario_of
from ecrules.workspace.confirming import write_record
from ecrules.workspace.merging import KeepsMine, Merge
from ecrules.workspace.origin import (
    BEFORE,
    HIDDEN,
    RULES_FOLDER,
    Files,
    files_in,
    origin_files,
    original_files,
)
from ecrules.workspace.rewording import reworded_entries

_STAGED, _UNDONE = "staged", "undone"


class UpgradePlan(NamedTuple):
    kept: list[str]  # the user's edits
    given_up: list[str]
    difference: Difference  # on the events of the workspace's tests
    warnings: tuple[Diagnostic, ...]
    now_failing: set[str]  # rule tests
    still_failing: set[str]


def _numbered(root: Path, word: str) -> list[Path]:
    found = [path for path in (root / HIDDEN).glob(f"{word}-*") if path.name.rpartition("-")[2].isdecimal()]
    return sorted(found, key=lambda path: int(path.name.rpartition("-")[2]))


def _failing(rules: Rulebook) -> set[str]:
    return {name for name, case in rules.cases.items() if run_case(rules, case).failures}


class Upgrade:
    def __init__(self, root: Path) -> None:
        self._root, self.rules, self._staged = root, root / RULES_FOLDER, root / HIDDEN / _STAGED

    def recover(self) -> None:
        """After a kill between the two renamings, the old rules come back."""
        if not self.rules.exists() and (backups := _numbered(self._root, BEFORE)):
            backups[-1].rename(self.rules)
        shutil.rmtree(self._staged, ignore_errors=True)

    def is_due(self) -> bool:
        return original_files(self.rules) != files_in(bundled.RULES)

    def merge(self, keeps_mine: KeepsMine) -> Merge:
        rules = load(self.rules, with_tests=True)  # Rules with errors cannot be told apart into blocks.
        mine = files_in(self.rules)
        if RECORD in mine:
            # Digests would take each rule that the release has only rearranged for a change.
            mine[RECORD] = Record(rules, by_behaviour=True).text().encode()
        return Merge(original_files(self.rules), mine, files_in(bundled.RULES), keeps_mine)

    def _stage(self, files: Files) -> Rulebook:
        for name, content in (files | origin_files()).items():
            (self._staged / name).parent.mkdir(parents=True, exist_ok=True)
            write_to_disk(self._staged / name, content)

        def loaded() -> Rulebook:
            return compile_rules(read_rule_texts(self._staged), self._staged, f"{self.rules.as_posix()}/")

        try:
            merged = loaded()
            if reworded := list(reworded_entries(merged, load())):
                entries = read_entries(merged.texts.get(RECORD, ""), RECORD)
                write_file(self._staged / RECORD, record_text([*entries, *reworded]).encode())
            write_record(loaded())
        except EcrulesError as error:
            message = say("with your edits, the new rules would have the errors below; nothing was changed")
            hint = say(
                "rename or take back what they name, and upgrade again; their lines count in the merged files"
            )
            errors = [each for each in error.diagnostics if each.is_error]
            raise EcrulesError(
                [Diagnostic(Code.CANNOT_UPGRADE, message, Place(str(self.rules)), hint), *errors]
            ) from None
        return loaded()

    def plan(self, merge: Merge) -> UpgradePlan:
        old, new = load(self.rules, with_tests=True), self._stage(merge.files)
        pairs = {
            name: (scenario_of(old, case), scenario_of(new, case, old)) for name, case in old.cases.items()
        }
        failing = _failing(new)
        earlier = failing & _failing(old) if failing else set()
        changes = difference(pairs, new.languages[:1])
        return UpgradePlan(merge.kept, merge.given_up, changes, new.warnings, failing - earlier, earlier)

    def _swap(self, replacement: Path, word: str) -> Path:
        earlier = _numbered(self._root, word)
        number = int(earlier[-1].name.rpartition("-")[2]) + 1 if earlier else 1
        aside = self._root / HIDDEN / f"{word}-{number}"
        self.rules.rename(aside)
        try:
            replacement.rename(self.rules)
        except BaseException:
            aside.rename(self.rules)
            raise
        return aside

    def apply(self) -> Path:
        """Swaps in the rules of the last plan, and returns where the old ones are."""
        (self._root / HIDDEN / ".gitignore").write_text("*\n", "utf-8")
        return self._swap(self._staged, BEFORE)

    def undo(self) -> Path:
        """Returns where the rules are that were there until now."""
        if not (backups := _numbered(self._root, BEFORE)):
            fail(
                Code.CANNOT_UPGRADE,
                say("there is no upgrade to undo"),
                Place(str(self._root)),
                say("restore the rules from git"),
            )
        return self._swap(backups[-1], _UNDONE)

    def clean_up(self) -> None:
        shutil.rmtree(self._staged, ignore_errors=True)
        with suppress(OSError):
            self._staged.parent.rmdir()  # only if it stayed empty


@contextmanager
def upgrading(root: Path) -> Iterator[Upgrade]:
    upgrade = Upgrade(root)
    if not (upgrade.rules.is_dir() or _numbered(root, BEFORE)):
        hint = say(
            "give the folder that holds 'rules', or make one with {command}",
            command=on_the_page(Control.CREATE, say("'ecrules init DIR'")),
        )
        fail(Code.UNREADABLE_FILE, say("this is no workspace"), Place(str(root)), hint)
    with reporting_failure(upgrade.rules), locked(root):
        upgrade.recover()
        try:
            yield upgrade
        finally:
            upgrade.clean_up()
