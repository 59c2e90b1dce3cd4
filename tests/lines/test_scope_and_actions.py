"""Lines that say for which events a rule holds, and what an action does to its series."""

import pytest

from ecrules import MissingTermError, adjust, draft
from ecrules.inventory.after_event import next_inventory
from tests.forms.house import CENTS, assert_tidy, clause, fault, halving, job, results, rulebook, said
from tests.support import edit

MERGER = """
event merger
  de "Fusion"
  en "Merger"
  factor R = 1
    certainty stated

group changes = split, merger
"""
IDLE = """
exemption idle
  when lots = 0
  certainty stated
"""
# One series is adjusted, one is unchanged, and one is exempt.
RULES = halving("when strike > 10") + IDLE
SERIES = {"product": ["ADJ", "UNC", "EXE"], "strike": [40, 4, 40], "lots": [1, 1, 0]}


def action(*lines):
    words = 'de "Die Börse handelt {{ timing }}."', 'en "The exchange acts {{ timing }}."'
    block = ["\ntiming on_the_day = ex_date\n\naction act", "at on_the_day", *lines, *words]
    return "\n  ".join([*block, "certainty stated\n"])


def remaining(text):
    done = job(text, **SERIES)
    return [product for piece in next_inventory(done.file, done.evaluation) for product in piece["product"]]


@pytest.mark.parametrize(
    ("scope", "strike"),
    [
        (["except in merger"], "20.00"),
        (["except in split"], "40.00"),
        (["except in changes"], "40.00"),
        (["in changes", "except in merger"], "20.00"),
        (["in all", "except in merger, split"], "40.00"),
    ],
)
def test_except_in_takes_kinds_out(scope, strike):
    assert results("new_strike", MERGER + halving(*scope)) == [strike]


def test_clauses_that_except_in_keeps_apart_do_not_clash():
    other = clause("in split", "set strike = strike + 1", CENTS)
    assert results("new_strike", MERGER + halving("except in split") + other) == ["41.00"]
    assert "halving" in fault(MERGER + halving("except in merger") + other).message


def test_except_in_needs_a_kind():
    assert "split" in fault(halving("except in splitt")).hint
    assert "for" in fault(halving("except in option")).hint


@pytest.mark.parametrize(
    ("lines", "products"),
    [([], ["ADJ", "UNC"]), (["only when adjusted"], ["ADJ"]), (["also when exempt"], ["ADJ", "UNC", "EXE"])],
)
def test_who_gets_an_action_and_whose_series_it_ends(lines, products):
    assert job(RULES + action(*lines), **SERIES).actions["product"] == products
    assert remaining(RULES + action(*lines)) == SERIES["product"]
    ending = RULES + action(*lines, "ends the series")
    assert remaining(ending) == [each for each in SERIES["product"] if each not in products]


def test_an_action_only_when_adjusted_is_not_announced_where_nothing_is():
    assert "The exchange acts" in said(halving() + action("only when adjusted"), "en")
    assert "The exchange acts" not in said(halving("for future") + action("only when adjusted"), "en")


def test_only_when_adjusted_contradicts_also_when_exempt():
    assert "contradict" in fault(action("only when adjusted", "also when exempt")).message


def test_an_action_ends_only_the_series_in_its_scope():
    assert remaining(RULES + action("when strike < 10", "ends the series")) == ["ADJ", "EXE"]
    assert remaining(MERGER + RULES + action("in merger", "ends the series")) == SERIES["product"]


@pytest.mark.parametrize(
    ("lines", "status"),
    [([], "moved"), (["also when exempt"], "moved"), (["when strike > 10"], "unchanged")],
)
def test_an_action_gives_its_status_to_unchanged_series_alone(lines, status):
    text = RULES + action(*lines, "gives status moved")
    assert results("status", text, **SERIES) == ["adjusted", status, "exempt"]


def test_a_check_can_ask_for_a_given_status():
    check = '\ncheck moves\n  warn when status = "moved" that "it moves"\n'
    done = job(RULES + action("gives status moved") + check, **SERIES)
    assert [each for each in done.evaluation.warnings if "it moves" in each.message]
    assert [each for each in rulebook(RULES + check).warnings if "moved" in each.message]


@pytest.mark.parametrize("status", ["exempt", "adjusted"])
def test_an_action_cannot_give_a_status_that_the_clauses_decide(status):
    assert status in fault(action(f"gives status {status}")).message


def test_an_action_gives_one_status():
    assert "gives" in fault(action("gives status moved", "gives status gone")).message


@pytest.mark.parametrize(
    "line", ["only when adjusted", "gives status moved", "ends the series", "announced without ex_date"]
)
def test_a_clause_does_not_take_the_lines_of_actions_and_events(line):
    error = fault(halving(line))
    assert line.split()[0] in error.message and "clause" in error.message


def test_a_kind_announced_without_ex_date_has_a_draft_but_no_figures():
    text = "  announced without ex_date\n" + halving()
    job(text)
    edit("event.toml", "ex_date = 2024-06-14", "issue_date = 2024-06-03")
    assert "strike price" in draft("event.toml", "inventory.csv", rules=rulebook(text), language="en").text
    with pytest.raises(MissingTermError, match="ex_date"):
        adjust("event.toml", "inventory.csv", rules=rulebook(text))


@pytest.mark.parametrize(("issued", "applies"), [("2024-05-31", False), ("2024-06-01", True)])
def test_the_issue_date_selects_the_rules_while_the_day_is_open(issued, applies):
    text = "  announced without ex_date\n" + halving("from 2024-06-01")
    job(text)
    edit("event.toml", "ex_date = 2024-06-14", f"issue_date = {issued}")
    circular = draft("event.toml", "inventory.csv", rules=rulebook(text), language="en").text
    assert ("multiplied" in circular) is applies


def test_only_the_ex_date_may_be_open():
    assert fault("  announced without isin\n").hint == "write 'announced without ex_date'"


def test_a_let_holds_in_its_kinds():
    let, use = "\nlet extra = 3\n  in {}\n", ("set strike = strike + extra", CENTS)
    assert results("new_strike", MERGER + let.format("changes") + clause(*use)) == ["43.00"]
    assert "extra" in fault(MERGER + let.format("merger") + clause(*use)).message
    assert "split" in fault(let.format("splitt")).hint


def test_a_let_may_use_the_terms_of_its_kinds():
    let = "\nlet double = ratio * 2\n  in split\n"
    text = MERGER + let + clause("in split", "set strike = strike * double", CENTS)
    assert results("new_strike", text) == ["160.00"]


def test_fmt_keeps_the_lines():
    lines = "except in merger", "only when adjusted", "gives status moved", "ends the series"
    assert_tidy("\n  ".join(["action act", *lines]) + "\n")
    assert_tidy("event merger\n  announced without ex_date\n")
