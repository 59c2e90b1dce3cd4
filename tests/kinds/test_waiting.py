"""Events that are announced before their day, or their fair values, are known."""

import json
from pathlib import Path

import pytest

from ecrules import MissingTermError, adjust, draft
from tests.kinds.share import announced, run, series, table
from tests.support import ecrules, refusal

open_kinds = pytest.mark.parametrize("kind", ["share_exchange", "cash_takeover", "delisting"])
settlements = pytest.mark.parametrize("kind", ["cash_takeover", "delisting"])


def assert_the_draft_waits_for(*names):
    assert {path.name.partition(".")[0] for path in Path("out").iterdir()} == {
        "circular",
        "manifest",
        "replay",
    }
    assert json.loads(Path("out/manifest.json").read_text("utf-8"))["waiting_for"] == list(names)
    assert ecrules("verify", "out").exit_code == 0


@open_kinds
def test_a_run_without_a_day_writes_the_draft_alone(kind):
    assert "wait for ex_date" in run(announced(kind, None), series()).stdout
    assert_the_draft_waits_for("ex_date")


@open_kinds
def test_a_circular_without_a_day_says_so(kind):
    files = announced(kind, None), series()
    result = ecrules("circular", *files, "--lang", "en")
    assert result.exit_code == 0
    (row,) = [line for line in result.stdout.splitlines() if line.startswith("Effective Date")]
    assert row.endswith("to be announced")
    assert draft(*files, language="en").text == result.stdout


@open_kinds
@pytest.mark.parametrize("command", [["adjust"], ["explain"], ["circular", "--result"]], ids=" ".join)
def test_figures_need_the_day(kind, command):
    message = refusal(*command, announced(kind, None), series())
    assert "E510" in message and "--set ex_date=" in message


@open_kinds
def test_the_api_names_the_day_as_missing_and_takes_it(kind):
    files = announced(kind, None), series()
    with pytest.raises(MissingTermError) as caught:
        adjust(*files)
    assert list(caught.value.terms) == ["ex_date"]
    given_later = list(adjust(*files, terms={"ex_date": "2027-06-15"}).rows())
    assert given_later == list(adjust(announced(kind), series()).rows())


def test_a_draft_needs_no_date_at_all():
    result = run(announced("cash_takeover", None, issued=None), series())
    assert "issue_date" in result.stderr
    assert_the_draft_waits_for("ex_date")


@pytest.mark.parametrize("kind", ["split", "isin_change", "entitlement", "spin_off_basket"])
def test_other_kinds_need_their_day(kind):
    assert "ex_date" in refusal("circular", announced(kind, None), series())


@settlements
def test_a_settlement_waits_for_the_fair_values(kind):
    result = run(announced(kind), series("", ""))
    assert_the_draft_waits_for("fair_value")
    assert "fair_value" in result.stdout
    run(announced(kind), series())
    assert [row["fair_value"] for row in table("adjustments.csv")] == ["3.25", "", "31.04", ""]
    assert "31,04" in Path("out/result.de.txt").read_text("utf-8")


def test_the_run_says_that_fair_values_belong_in_the_inventory():
    assert "--set fair_value" not in run(announced("cash_takeover"), series("", "")).stdout


@settlements
def test_the_api_names_the_fair_values_as_missing(kind):
    files = announced(kind), series("", "")
    with pytest.raises(MissingTermError) as caught:
        adjust(*files)
    assert list(caught.value.terms) == ["fair_value"]
    assert draft(*files).text == draft(announced(kind), series()).text


def test_one_missing_fair_value_is_refused_with_its_row():
    message = refusal("adjust", announced("cash_takeover"), series(future_value=""))
    assert "SUDF has open interest, but no fair value" in message and "row 5" in message


def test_a_fair_value_of_zero_is_a_value():
    run(announced("cash_takeover"), series("0", "0"))
    assert [row["fair_value"] for row in table("adjustments.csv")] == ["0", "", "0", ""]
