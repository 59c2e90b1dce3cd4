"""`ecrules review`, on a small workspace."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from ecrules.cli import main
from tests.edits.bundled import stated
from tests.forms import house
from tests.support import ecrules, edit, snapshot, write

NOTE = """
section note
  part of circular
  paragraph
    about rounding of strike
    de "Die Basispreise werden auf Cent gerundet."
    en "Strikes are rounded to cents."
"""
RULES = house.BASE.replace("language 2", "language 3") + house.halving("for option")
TESTS = """\
test "Cents"
  given split on 2024-06-14 with ratio = 2
  | type   | expiry     | size | strike | new_strike |
  | option | 2030-12-20 | 100  | 10.01  | 5.01       |
"""
DRAFT = '  expect draft "draft.txt"\n'
MORE_PLACES = "rules/house.ecr", "to 2 places", "to 3 places"


def review(*arguments, answers=""):
    return CliRunner().invoke(main, ["review", *arguments], input=answers, catch_exceptions=False)


def reviewed(rules=RULES, tests=TESTS):
    write("rules/house.ecr", rules)
    write("rules/tests/house.ecr", tests)
    ecrules("test", "--update")
    first = review()
    assert first.exit_code == 0, first.output


def test_it_shows_the_change_and_renews_what_is_accepted():
    reviewed()
    edit(*MORE_PLACES)
    before = snapshot("rules")
    refused = review(answers="n\n")
    assert refused.exit_code == 1 and snapshot("rules") == before
    assert "new_strike 5.01 -> 5.005" in refused.stdout and "auf drei Dezimalstellen" in refused.stdout
    assert "expected 5.01, got 5.005" in refused.stdout
    assert review(answers="y\n").exit_code == 0
    assert Path("rules/tests/house.ecr").read_text("utf-8") == TESTS.replace("5.01  ", "5.005 ")


def test_no_answer_is_a_no():
    reviewed()
    edit(*MORE_PLACES)
    assert "Left to do: 1 failing test" in review().stdout


def test_a_published_figure_is_never_renewed():
    reviewed(tests=TESTS + '  source "A circular"\n')
    edit(*MORE_PLACES)
    before = snapshot("rules")
    result = review("--accept")
    assert result.exit_code == 1 and "published figures" in result.stdout and snapshot("rules") == before


def test_a_flagged_text_needs_an_answer_and_keeps_its_draft_from_approval():
    reviewed(RULES + NOTE, TESTS + DRAFT)
    approved = Path("rules/tests/draft.txt").read_text("utf-8")
    edit(*MORE_PLACES)
    for result in (review("--accept"), ecrules("test", "--update")):
        assert result.exit_code == 1 and Path("rules/tests/draft.txt").read_text("utf-8") == approved
    result = review(answers="y\ny\n")
    assert "rule before: round half up to 2 places" in result.stdout and result.exit_code == 0
    renewed = Path("rules/tests/draft.txt").read_text("utf-8")
    assert "drei Dezimalstellen" in renewed and "zu prüfen" not in renewed
    assert ecrules("check", "--strict").exit_code == 0


@pytest.mark.parametrize(
    "block",
    [
        stated("clause later", "replaces halving", "from 2027-01-01", "round half up to 3 places"),
        stated("factor R", "from 2027-01-01", "round half up to 2 places"),
        stated("exemption small", "when R > 0.6"),
    ],
    ids=["clause", "factor", "exemption"],
)
def test_a_new_rule_is_offered_a_test_that_fails_without_it(block):
    reviewed()
    write("rules/new.ecr", block)
    assert "Left to do: 1 untested rule" in review(answers="n\n").stdout
    assert review(answers="y\n").exit_code == 0
    assert ecrules("test", "--coverage", "--fail-under", "100").exit_code == 0
    Path("rules/new.ecr").unlink()
    assert ecrules("test").exit_code == 1


def test_the_bundled_rules_are_not_reviewed():
    assert "ecrules init" in review().stderr


def test_it_tries_new_dates_and_asks_about_likely_slips():
    ecrules("init", ".")
    words = 'de "{{ timing }} endet der Handel."', 'en "Trading ends {{ timing }}."'
    blocks = [
        "timing later = ex_date + 1 month\n",
        stated("action stop", "in split from 2027-03-01", "at later", *words),
        stated(
            "exemption small",
            "in special_dividend from 2027-03-01",
            "when special_dividend / closing_price < 2",
        ),
        stated(
            "clause size", "replaces future_size", "from 2027-03-01", "set contract_size = contract_size * R"
        ),
    ]
    write("rules/house.ecr", "".join(blocks))
    changes, _, doubts = review().stdout.partition("Is this meant?")
    assert "Einen Monat nach dem Ex-Tag endet der Handel." in changes
    assert "more than rounding explains" in doubts and "< 2' holds in each of the tests'" in doubts


def test_each_bundled_draft_can_be_renewed():
    ecrules("init", ".")
    drafts = snapshot("rules/tests/approved")
    for name in drafts:
        write(f"rules/tests/approved/{name}", b"An earlier line.\n" + drafts[name])
    assert ecrules("test", "--update", "-k", "Approved draft").exit_code == 0
    assert snapshot("rules/tests/approved") == drafts


def test_it_asks_about_an_event_that_is_now_refused():
    reviewed()
    write("rules/new.ecr", 'check small\n  require strike > 20 else "the strike is too low"\n')
    assert "the strike is too low" in review().stdout.partition("Is this meant?")[2].partition("==")[0]
