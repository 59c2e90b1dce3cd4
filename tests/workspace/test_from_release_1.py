"""The real upgrade, from release 1 to the bundled rules."""

import shutil
from pathlib import Path

import pytest

from ecrules import bundled, load_rules
from ecrules.language.model.rulebook import RECORD
from ecrules.language.ties.confirmations import record_of
from ecrules.workspace.origin import files_in
from tests.release_1.support import MEYER_BURGER, OWN_PACK, RULES, STORED, TENDER, lay_out, output, text
from tests.support import adjusted, ecrules, edit, event, inventory, records, snapshot, write

FIGURES = ("r_factor", "new_strike", "new_contract_size", "new_version", "new_settlement_price", "abs")


def figures(rows):
    return [[row[name] for name in FIGURES] for row in rows]


def test_an_untouched_workspace_becomes_todays():
    shutil.copytree(RULES, "rules")
    said = output("upgrade")
    assert "You have made no edits." in said
    assert "No figure changes." in said
    assert len(said.splitlines()) < 30
    upgraded, todays = files_in(Path("rules")), files_in(bundled.RULES)
    assert upgraded.pop(RECORD).splitlines() == todays.pop(RECORD).splitlines()
    assert upgraded == todays
    assert snapshot(".ecrules/before-upgrade-1") == snapshot(RULES)
    assert "already" in output("upgrade")


def test_an_edited_workspace_keeps_its_edits_and_figures():
    lay_out(Path())
    before = snapshot("rules")
    assert "event tender_offer" in output("upgrade")
    assert snapshot(STORED / "rules").items() <= snapshot("rules").items()
    assert "no errors" in output("check")
    assert figures(adjusted(*TENDER)) == figures(records(text(f"{OWN_PACK}/adjustments.csv")))
    assert "upgrade" not in ecrules("adjust", *MEYER_BURGER).stderr
    output("upgrade", "--undo")
    assert snapshot("rules") == before


@pytest.mark.parametrize("is_cut_into", [True, False])
def test_a_reworded_text_is_flagged_where_the_users_rules_differ(is_cut_into):
    shutil.copytree(RULES, "rules")
    edit("rules/documents/circular.ecr", "Futures werden ebenfalls", "Futures werden genauso")
    if is_cut_into:
        write(
            "rules/own.ecr", "clause own\n  exception to future_size\n  when flexible\n  keep contract_size\n"
        )
    output("upgrade", "--keep", "all")
    assert "werden genauso" in text("rules/documents/circular.ecr")
    flagged = record_of(load_rules("rules")).flagged
    assert any("werden genauso" in each.wording.text for each in flagged) == is_cut_into


OWN_KIND = """\
event bonus_cash
  de "Barbonus"
  en "Cash bonus"
  term bonus : price, above 0
    de "der Bonus"
    en "bonus"
  factor R = (closing_price - bonus / fx_rate) / closing_price

event stock_dividend
  de "Aktiendividende"
  en "Stock dividend"
  term rate : number, above 0
    de "der Dividendensatz"
    en "dividend rate"
  factor R = 1 / (1 + rate)
"""


def test_own_kinds_go_on_using_shared_terms_and_names_that_the_release_has_taken():
    shutil.copytree(RULES, "rules")
    edit("rules/common.ecr", "with_cash = ", "with_cash = bonus_cash, ")
    write("rules/own.ecr", OWN_KIND)
    output("upgrade")
    for kind, terms, factor in (
        ("bonus_cash", "bonus = 2\nclosing_price = 10", "0.80000000"),
        ("bonus_cash", 'bonus = 2\nclosing_price = 10\npayment_currency = "USD"\nfx_rate = 2', "0.90000000"),
        ("stock_dividend", "rate = 0.25\nclosing_price = 10", "0.80000000"),
    ):
        assert adjusted(event(terms, kind), inventory())[0]["r_factor"] == factor
