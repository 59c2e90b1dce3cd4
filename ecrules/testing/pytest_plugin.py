"""Lets pytest collect the tests in .ecr files, one item each."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from ecrules import limits
from ecrules.diagnostics import EcrulesError
from ecrules.files.text import read_text
from ecrules.language.cases import Case
from ecrules.language.loader import load
from ecrules.language.rulebook import Rulebook

_LOADED = pytest.StashKey[dict[Path, Rulebook | None]]()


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


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix != ".ecr" or file_path.name.startswith("."):
        return None
    return RuleFile.from_parent(parent, path=file_path)


class RuleFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        folder, loaded = _rule_folder(self.path), self.config.stash.setdefault(_LOADED, {})
        try:
            # Other tools use this ending too, so a file without a test is left alone.
            if (
                re.search(r'^\s*test\s+["„“]', read_text(self.path, limits.RULE_FILE_BYTES), re.M)
                and folder not in loaded
            ):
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
