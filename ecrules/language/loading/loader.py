"""Loads a folder of rule files."""

import re
from pathlib import Path

from ecrules import bundled, limits
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place, fail
from ecrules.diagnostics.messages import Control, on_the_page, say
from ecrules.files.litter import is_litter
from ecrules.files.text import read_text
from ecrules.language.loading.cache import CacheEntry
from ecrules.language.model.rulebook import RECORD, Rulebook

_MISNAMED = re.compile(r"(.+?)\.(?:ecr|erc|ecr\.(?:txt|rtf|docx?))\s*", re.IGNORECASE)


def _visible_files(folder: Path) -> list[Path]:
    paths = sorted(folder.rglob("*"))
    return [path for path in paths if not any(map(is_litter, path.relative_to(folder).parts))]


def misnamed_files(folder: Path, prefix: str) -> list[Diagnostic]:
    """Notepad adds .txt to a name, and Windows hides that ending."""
    return [
        Diagnostic(
            Code.IGNORED_FILE,
            say("this file is ignored, as its name does not end in .ecr"),
            Place(prefix + path.relative_to(folder).as_posix()),
            say("rename it to {stem}.ecr, or move it out of the rule folder", stem=match[1]),
        )
        for path in _visible_files(folder)
        if path.suffix != ".ecr" and (match := _MISNAMED.fullmatch(path.name))
    ]


def rule_files(folder: Path) -> list[Path]:
    if folder.is_file():
        hint = say("give the folder that holds all rule files")
        fail(
            Code.UNREADABLE_FILE,
            say("rules are loaded from a folder, and this is a file"),
            Place(str(folder)),
            hint,
        )
    paths = [path for path in _visible_files(folder) if path.suffix == ".ecr"]
    if not paths:
        hint = say(
            "check the path, or make a workspace with {command}",
            command=on_the_page(Control.CREATE, say("'ecrules init DIR'")),
        )
        fail(Code.UNREADABLE_FILE, say("found no rule files (*.ecr) here"), Place(str(folder)), hint)
    return paths


def shown_prefix(folder: Path) -> str:
    return "bundled rules/" if folder == bundled.RULES else f"{folder.as_posix().rstrip('/')}/"


def read_rule_texts(folder: Path) -> dict[str, str]:
    texts: dict[str, str] = {}
    faults: list[Diagnostic] = []
    record = [folder / RECORD] if (folder / RECORD).exists() else []
    for path in (*rule_files(folder), *record):
        try:
            texts[path.relative_to(folder).as_posix()] = read_text(path, limits.RULE_FILE_BYTES)
        except EcrulesError as error:
            faults += error.diagnostics
    if faults:
        raise EcrulesError(faults)
    return texts


def load(folder: Path | None = None, with_tests: bool = False) -> Rulebook:
    """Tests are parsed only on request, as a run does not need them."""
    folder = bundled.RULES if folder is None else folder
    prefix = shown_prefix(folder)
    texts, notes = read_rule_texts(folder), misnamed_files(folder, prefix)
    entry = CacheEntry(texts, prefix, with_tests, notes)
    if rules := entry.read():
        rules.folder = folder
        return rules
    from ecrules.language.loading.compiling import compile_rules  # Lark is slow to import.

    rules = compile_rules(texts, folder, prefix, with_tests, notes, entry.read_latest())
    entry.write(rules)
    return rules
