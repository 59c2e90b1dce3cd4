"""The real upgrade, from release 1 to the bundled rules."""

import shutil
from pathlib import Path

from ecrules import bundled
from ecrules.language.rulebook import RECORD
from ecrules.workspace.origin import files_in
from tests.release_1.support import MEYER_BURGER, OWN_PACK, RULES, STORED, TENDER, lay_out, output, text
from tests.support import adjusted, ecrules, records, snapshot

FIGURES = ("r_factor", "new_strike", "new_contract_size", "new_version", "new_settlement_price", "abs")


def figures(rows):
    return [[row[name] for name in FIGURES] for row in rows]


def test_an_untouched_workspace_becomes_todays():
    shutil.copytree(RULES, "rules")
    assert "You have made no edits." in output("upgrade")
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
