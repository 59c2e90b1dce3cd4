import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support import ecrules, edit, example, process, refusal, write

GIVEN = 'test "mine"\n  given bonus_issue on 2024-06-14 with held = 1, new = 1\n  '


@pytest.fixture
def untested(workspace):
    shutil.rmtree("rules/tests")


def run(lines, *options):
    write("rules/mine.ecr", GIVEN + lines)
    return ecrules("test", *options)


def test_a_fresh_workspace_passes_then_fails_readably(workspace):
    for runner in (lambda: process("test"), lambda: process("-q", module="pytest")):
        assert runner().returncode == 0
    edit("rules/common.ecr", "to 8 places", "to 6 places")
    results = process("test"), process("-q", module="pytest")
    for result in results:
        assert result.returncode == 1
        assert "R: expected 0.37598204, got 0.375982" in result.stdout and "Traceback" not in result.stdout
    passed = [next(line for line in r.stdout.splitlines()[::-1] if "passed" in line) for r in results]
    assert sorted(passed[0].replace(",", "").split()) == sorted(passed[1].replace(",", "").split()[:4])


def test_pytest_reports_faulty_rules(workspace):
    edit("rules/options.ecr", "strike * R", "strik * R")
    result = process("-q", module="pytest")
    assert (
        result.returncode and "did you mean 'strike'?" in result.stdout and "Traceback" not in result.stdout
    )


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("expect R = 0.4", "R: expected 0.4, got 0.50000000"),
        ("expect R = 0.5", "the places count too"),
        ("expect Q = 1", "no value of the event"),
        ("| strike | new_strike |\n  | 10 | 5.01 |", "from the clause 'strike'"),
        ("| strike | new_strike |\n  | 10 | |", "expected no value, got 5.00"),
        ("| open_interest | status |\n  | 0 | adjusted |", "exempt by 'no_open_interest'"),
        ("| strike | new_strik |\n  | 10 | 5.00 |", "did you mean 'new_strike'?"),
        ("| strike | new_strike |\n  | x | 5.00 |", "mine.ecr, row 4, column 'strike'"),
        ("| strike | new_strike |\n  | 10 | any |", "expects nothing"),
        ("", "expects nothing"),
        ('expect text "sechs Dezimalstellen"', "the circular lacks"),
        ('expect no text "eight decimal" in en', "the circular has"),
        ('expect text "x" in resolt', "did you mean 'result'?"),
        ('expect warning "collide"', "got none"),
        ("| expiry |\n  | 2020-01-01 |\n  expect no warning", "expected no such warning"),
        ("expect action list_successor", "taken for no product"),
        ("expect no action list_sucessor", "did you mean 'list_successor'?"),
        ("expect no action list_successor for NOPE", "unknown product"),
        ('expect refusal "worthless"', "but the event was adjusted"),
        ('expect draft "none.txt"', "--update"),
        ('expect draft "../../outside.txt"', "inside the rule folder"),
        ('given inventory "../inventory.csv"\n  expect R = 0.50000000', "inside the rule folder"),
    ],
)
def test_each_expectation_can_fail(untested, lines, words):
    result = run(lines)
    assert result.exit_code == 1 and words in result.stdout and "mine.ecr" in result.stdout


def test_a_test_from_files(untested):
    for path in example():
        shutil.copy(path, "rules")
    write(
        "rules/a.ecr",
        'test "a"\n  given event "event.toml" with new = 5\n'
        '  given inventory "inventory.csv"\n  expect R = 0.63227513',
    )
    assert ecrules("test").stdout == "1 passed, 0 failed\n"


def test_no_test_is_a_failure(untested):
    assert "found no test" in refusal("test")
    assert "no test has 'other'" in run("expect R = 0.50000000", "-k", "other").stderr


def test_update_renews_a_draft(untested):
    assert "Updated a.txt" in run('expect draft "a.txt"', "--update").stdout
    assert ecrules("test").exit_code == 0
    edit("rules/options.ecr", "version + 1", "version + 2")
    assert re.search(r"\+• .* um 2 erhöht", ecrules("test").stdout)


def test_junit(untested):
    run("expect R = 0.4", "--junit", "report.xml")
    suite = ElementTree.parse("report.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("1", "1")
    assert "expected 0.4" in suite.find("testcase/failure").get("message")


def test_coverage(untested):
    result = run("| strike | new_strike |\n  | 10 | 5.00 |", "--coverage")
    assert result.exit_code == 0 and "(1 of " in result.stdout
    assert "not reached: clause lepo_size" in result.stdout and "clause strike " not in result.stdout
    assert ecrules("test", "--fail-under", 7).exit_code == 1


SMALL = """
contract option
  de "die Option"
  en "option"
column product : text
column type : contract
column underlying_isin : isin
column strike : price
  de "der Basispreis"
  en "strike"
factor R as r_factor
  de "der R-Faktor"
  en "R-factor"
event half
  de "Halbierung"
  en "Halving"
  factor R = 0.5
clause strike
  set strike = strike * R
  round half up to 2 places
document circular
  de "Rundschreiben"
  en "Circular"
  show factor
test "tie"
  given half on 2024-06-14
  | strike | new_strike |
  | 0.01 | 0.01 |
"""


def test_mutation_finds_weak_tests_and_silent_changes():
    write("rules/a.ecr", SMALL)
    result = process("test", "--mutate")
    survivor = "clause strike: 'half up' becomes 'up'"
    assert result.returncode == 1 and f"no test notices this change: {survivor}" in result.stdout
    assert "1 survived" in result.stdout and "not the draft: 0" in result.stdout

    write("rules/b.ecr", f'equivalent "{survivor}" because "halves always tie"')
    assert process("test", "--mutate").returncode == 0

    edit("rules/a.ecr", "to 2 places\n", 'to 2 places\n  de "Er sinkt."\n  en "{{ sentence }}"\n')
    result = process("test", "--mutate")
    assert (
        result.returncode == 1 and "its draft stays the same: clause strike: '*' becomes '/'" in result.stdout
    )

    edit("rules/a.ecr", '  de "Er sinkt."', '  mention never because "nobody asks"\n  de "Er sinkt."')
    assert process("test", "--mutate").returncode == 0

    write("rules/b.ecr", Path("rules/b.ecr").read_text("utf-8") + '\nequivalent "gone" because "stale"')
    assert "no surviving mutant has this name" in process("test", "--mutate").stdout


def test_diff(workspace):
    shutil.copytree("rules", "old")
    assert ecrules("diff", "old", "rules").stdout.startswith("No figure and no sentence changes")
    edit("rules/options.ecr", "version + 1", "version + 2")
    text = ecrules("diff", "old", "rules", *example()).stdout
    assert re.search(r"^- (.*) um 1 erhöht\.\n\+ \1 um 2 erhöht\.$", text, re.M)
    assert "MBTN, row 2: new_version 1 -> 2" in text and "new_strike" not in text
    markdown = ecrules("diff", "old", "rules", "--markdown").stdout
    assert markdown.count("+ Die Versionsnummer") == 1 and "| new_version | 1 | 2 |" in markdown
    assert len(markdown) < 65_000
