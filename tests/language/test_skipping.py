"""Loading without tests reads the rules just as loading with them does."""

import random
from pathlib import Path

import pytest

from ecrules import EcrulesError, bundled
from ecrules.language.loading.compiling import parse_file
from ecrules.language.loading.loader import load
from ecrules.language.model.rule_tests import Case, Equivalent
from ecrules.language.syntax.skipping import without_tests
from tests.support import RULE_TEXTS, write

TEST = (
    'test "t"\n  given split on 2024-06-14 with shares_before = 1,\n      shares_after = 2\n  expect R = 0.5'
)
RULES = [
    "clause a\n  set strike = strike",
    "clause b\n  set strike = 1\n  for option,",
    'clause c\n  source "s"',
    "bands b by strike\n  | below | b |\n  | 1 | 2 |\n  | | 3 |",
    'event e\n  de "E"',
    "let a = 1",
    "factor R as r",
]
TESTS = [TEST, TEST, TEST + "\n  | strike |\n  | 1 |", 'equivalent "e" because "b"', '  test "indented"']
LINES = [
    *("when flexible", "for future", "round up to 2 places", 'source "x"', "| 5 | 6 |", '"more"', "+ 1"),
    *("and lepo", 'because "why"', "future", "let b = 2", "term t : number", "factor R = 2", "clause d"),
    *("expect R = 1,", "a = 1", "given split on 2024-06-14", 'en "E"', "# a comment", "", "tes", "let c = 3"),
]


def rules_in(parsed):
    return [node for node in parsed.nodes if not isinstance(node, Case | Equivalent)]


def any_file(chance):
    parts = []
    for _ in range(chance.randint(1, 2)):
        parts += [chance.choice(RULES), chance.choice(TESTS)]
        parts += [
            chance.choice(["", "  ", "  ", "    "]) + line
            for line in chance.sample(LINES, chance.randint(0, 2))
        ]
    return "\n".join(parts)


def test_both_ways_give_the_same_rules():
    chance = random.Random(1)
    accepted = 0
    for _ in range(1500):
        text = any_file(chance)
        checked, run = parse_file("a.ecr", text, True), parse_file("a.ecr", text, False)
        assert checked.faults or not run.faults, text
        if run.faults:
            continue
        accepted += 1
        assert list(run.nodes) == rules_in(checked), text
        # What only `check` finds lies in a test.
        kept = without_tests(text.split("\n"))
        for fault in checked.faults:
            line = kept[fault.place.line - 1].strip()
            assert not line or line.startswith(("test", "given", "|")), text
    assert accepted > 300


@pytest.mark.parametrize("with_tests", [True, False])
def test_a_line_after_a_test_does_not_join_the_clause_before_it(with_tests):
    house = f"clause mine\n  set open_interest = 1\n\n{TEST}\n  when flexible\n"
    for name, text in (RULE_TEXTS | {"house.ecr": house}).items():
        write(f"rules/{name}", text)
    with pytest.raises(EcrulesError, match="'when' cannot stand under 'test'"):
        load(Path("rules"), with_tests)


def test_the_bundled_tests_are_all_skipped():
    for path in (bundled.RULES / "tests").glob("*.ecr"):
        kept = without_tests(path.read_text("utf-8").split("\n"))
        assert not [line for line in kept if line.startswith("test")], path
