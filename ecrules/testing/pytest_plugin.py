"""Lets pytest collect the tests in .ecr files, one item each."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pytest

from ecrules import limits
from ecrules.diagnostics import EcrulesError
from ecrules.files.text import read_text
from ecrules.language.loading.loader import load
from ecrules.language.model.rule_tests import Case
from ecrules.language.model.rulebook import Rulebook

_LOADED = pytest.StashKey[dict[Path, Rulebook | None]]()
_IS_OURS = pytest.StashKey[dict[Path, bool]]()
_DECLARATION = re.compile(r"^(clause|contract|event|factor|languages) +\w", re.M)
_TEST = re.compile(r'^\s*test\s+["„“]', re.M)


def _rule_folder(file: Path) -> Path:
    """The highest folder of the unbroken line above a file that holds rule files, directly or by its name."""
    folder = file.parent
    while (
        folder.name != "rules"
        and folder != folder.parent
        and (folder.parent.name == "rules" or any(folder.parent.glob("*.ecr")))
    ):
        folder = folder.parent
    return folder


def _holds_our_rules(folder: Path) -> bool:
    """Other tools use the ending too. Two kinds of declaration tell, so that faulty rules still count."""
    keywords: set[str] = set()
    for path in folder.rglob("*.ecr"):
        if _rule_folder(path) != folder:
            continue
        with suppress(EcrulesError):
            keywords.update(_DECLARATION.findall(read_text(path, limits.RULE_FILE_BYTES)))
        if len(keywords) > 1:
            return True
    return False


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix != ".ecr" or file_path.name.startswith("."):
        return None
    folder, is_ours = _rule_folder(file_path), parent.config.stash.setdefault(_IS_OURS, {})
    if folder.parent.name == "replay" and (folder.parent.parent / "manifest.json").exists():
        return None  # a pack's copy of the rules
    if folder not in is_ours:
        is_ours[folder] = _holds_our_rules(folder)
    return RuleFile.from_parent(parent, path=file_path) if is_ours[folder] else None


class RuleFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        folder, loaded = _rule_folder(self.path), self.config.stash.setdefault(_LOADED, {})
        try:
            if folder not in loaded and _TEST.search(read_text(self.path, limits.RULE_FILE_BYTES)):
                loaded[folder] = None  # Faulty rules are reported once, not for each file.
                loaded[folder] = load(
                    Path(os.path.relpath(folder)) if folder.is_relative_to(Path.cwd()) else folder,
                    with_tests=True,
                )
        except EcrulesError as error:
            raise self.CollectError(str(error)) from None
        if rules := loaded.get(folder):
            for case in rules.cases.values():
                if folder / rules.relative(case.place.file) == self.path:
                    yield RuleTest.from_parent(self, name=case.name, rules=rules, case=case)


class RuleTest(pytest.Item):
    def __init__(self, *, rules: Rulebook, case: Case, **rest: Any) -> None:
        super().__init__(**rest)
        self._rules, self._case = rules, case

    def runtest(self) -> None:
        from ecrules.testing.runner import run_case

        if (outcome := run_case(self._rules, self._case)).failures:
            pytest.fail(outcome.report(), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self._case.place.line - 1, self.name
