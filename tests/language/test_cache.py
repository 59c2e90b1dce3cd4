"""The cache of checked rules may save time, and must change nothing else."""

import functools
import os
import shutil
from pathlib import Path

import pytest

from ecrules import EcrulesError, adjust, load_rules
from ecrules.files.cache_folder import VARIABLE
from ecrules.language.loading import cache, compiling
from ecrules.language.syntax import parser
from tests.support import OPTION, RULE_TEXTS, edit, event, inventory, write

CACHE = Path("cache")
HOUSE = """\
figure fee : price
  de "die Gebühr"
  en "fee"

clause fee
  for option
  set fee = strike * 0.123451
  round half up to 6 places
  certainty stated
"""
FEE, EDITED_FEE = "5.431844", "5.431888"


@pytest.fixture(autouse=True)
def _rules_and_an_empty_cache(monkeypatch):
    monkeypatch.setenv(VARIABLE, str(CACHE))
    for name, text in (RULE_TEXTS | {"house.ecr": HOUSE}).items():
        write(f"rules/{name}", text)


@pytest.fixture
def compiled(monkeypatch):
    """Grows each time that rules are read afresh."""
    calls, original = [], compiling.compile_rules

    def counting(*arguments):
        calls.append(arguments)
        return original(*arguments)

    monkeypatch.setattr(compiling, "compile_rules", counting)
    return calls


def fee():
    (row,) = adjust(event(), inventory(OPTION), rules=load_rules("rules")).rows()
    return str(row.get("fee"))


def test_unchanged_rules_are_checked_once(compiled):
    assert [fee(), fee()] == [FEE, FEE]
    assert len(compiled) == 1


def test_an_edit_shows_even_with_the_same_size_and_time():
    assert fee() == FEE
    before = Path("rules/house.ecr").stat()
    edit("rules/house.ecr", "0.123451", "0.123452")
    os.utime("rules/house.ecr", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert fee() == EDITED_FEE


def test_a_removed_and_an_added_file_show():
    assert fee() == FEE
    Path("rules/house.ecr").unlink()
    assert fee() == "None"
    write("rules/more/house.ecr", HOUSE.replace("0.123451", "0.123452"))
    assert fee() == EDITED_FEE


def test_a_new_fault_is_reported_each_time():
    fee()
    edit("rules/house.ecr", "strike", "strke")
    for _ in range(2):
        with pytest.raises(EcrulesError, match="strke"):
            load_rules("rules")


def test_a_warning_on_a_misnamed_file_comes_and_stays():
    before = load_rules("rules").warnings
    write("rules/more.ecr.txt", "")
    fresh, cached = load_rules("rules").warnings, load_rules("rules").warnings
    assert fresh == cached and len(cached) == len(before) + 1


def test_a_copy_of_the_rules_names_its_own_files():
    load_rules("rules")
    shutil.copytree("rules", "copy")
    assert load_rules("copy").clauses["fee"].place.file == "copy/house.ecr"


def test_a_changed_program_checks_the_rules_again(compiled, monkeypatch):
    load_rules("rules")
    monkeypatch.setattr(cache, "_program", lambda: "a later release")
    load_rules("rules")
    assert len(compiled) == 2


DAMAGE = {
    "empty": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: bytes(len(content)),
    "one digit changed": lambda content: content.replace(b"0.123451", b"0.123452"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_entry_is_ignored_and_replaced(damage, compiled):
    fee()
    (entry,) = CACHE.glob("*.rules")
    entry.write_bytes(DAMAGE[damage](entry.read_bytes()))
    assert [fee(), fee()] == [FEE, FEE]
    assert len(compiled) == 2


def test_a_folder_that_cannot_be_made_does_no_harm():
    write(CACHE, "a file in its place")
    assert fee() == FEE


def test_off_neither_reads_nor_writes(compiled, monkeypatch):
    for name in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(Path("home").absolute()))
    monkeypatch.delenv(VARIABLE)
    load_rules("rules")
    (entry,) = Path("home/ecrules").glob("*.rules")
    monkeypatch.setenv(VARIABLE, "off")
    load_rules("rules")
    assert len(compiled) == 2
    entry.unlink()
    load_rules("rules")
    assert not entry.exists() and not Path("off").exists()


def test_the_oldest_entries_go():
    old = [write(CACHE / f"{number}.rules", "") for number in range(30)]
    for number, path in enumerate(old):
        os.utime(path, (number, number))
    load_rules("rules")
    assert [path for path in old if path.exists()] == old[-19:]


def test_after_an_edit_only_that_file_is_parsed_and_the_rules_are_the_same(monkeypatch):
    load_rules("rules")
    edit("rules/house.ecr", "  for option\n", "  for option\n  when strike < 0\n")
    parsed, original = [], compiling.parse_file
    monkeypatch.setattr(
        compiling, "parse_file", lambda file, *rest: parsed.append(file) or original(file, *rest)
    )
    quick = load_rules("rules")
    assert parsed == ["rules/house.ecr"]
    monkeypatch.setenv(VARIABLE, "off")
    fresh = load_rules("rules")
    assert [(node, node.place) for node in quick.nodes] == [(node, node.place) for node in fresh.nodes]
    assert quick.warnings == fresh.warnings and "W211" in [warning.code for warning in quick.warnings]


def test_the_parser_from_the_cache_reads_as_a_new_one(monkeypatch):
    texts = {**RULE_TEXTS, "faulty.ecr": "clause fee\n  set fee = = 1\n"}

    def read_all():
        monkeypatch.setattr(parser, "_grammar", functools.cache(parser._Grammar))
        return [parser.parse_lines(name, text) for name, text in texts.items() if name.endswith(".ecr")]

    fresh = read_all()
    (tables,) = CACHE.glob("*.grammar")
    written = tables.stat().st_mtime_ns
    assert read_all() == fresh
    assert tables.stat().st_mtime_ns == written
