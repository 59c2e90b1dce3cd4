import json
import shutil
import zipfile
from decimal import Decimal
from pathlib import Path

import pytest

import ecrules as api
from tests.editions.week import (
    EVENT,
    approve,
    close,
    contents,
    edit,
    edition,
    issue,
    issued,
    next_step,
    said,
    start,
)
from tests.support import ROOT, ecrules

pytestmark = pytest.mark.usefixtures("without_pdf")


def test_an_event_from_announcement_to_correction():
    start()
    assert next_step() == "announcement to be issued"
    assert "Edition 001, announcement" in issued()
    assert "Nummer 001" in said(1, "circular.de") and not (edition(1) / "adjustments.csv").exists()
    assert next_step() == "edition 001 awaits approval"
    assert approve(1).exit_code == 0
    first = contents(edition(1))

    edit("30.00", "31.50")
    edit("2099-04-20", "2099-04-22")
    assert next_step() == "changed since edition 001: update to be issued"
    assert "Edition 002, update" in issued()
    update = said(2, "update.de")
    assert "Ausstellungsdatum 22. April 2099" in update and "Nr. 001 vom 20. April 2099" in update
    assert "Ausgabepreis EUR 30,00 EUR 31,50" in update
    assert approve(2).exit_code == 0
    assert next_step() == "closing price due on 2099-04-27"
    assert next_step("2099-04-27") == "closing price due today"
    assert next_step("2099-04-28") == "closing price overdue since 2099-04-27"

    close("46.80")
    assert next_step() == "result to be issued"
    assert "Edition 003, result" in issued()
    assert "R-Faktor 0,93461538" in said(3, "result.de") and "Nr. 002 vom 22. April 2099" in said(
        3, "result.de"
    )
    assert approve(3, "--accept-unconfirmed").exit_code == 0
    assert next_step() == "done"

    edit("46.80", "48.60")
    assert "Edition 004, correction" in issued()
    correction = said(4, "correction.de")
    assert "Schlussauktionspreis EUR 46,80 EUR 48,60" in correction
    assert "R-Faktor 0,93461538 0,92962963" in correction and "44,00 41,12 40,90" in correction
    assert "Previously Corrected" in said(4, "correction.en")
    assert contents(edition(1)) == first
    assert all(api.verify(edition(number), replay=True) == [] for number in (1, 2, 3, 4))


def test_a_cancellation_ends_the_event():
    start()
    assert "nothing to cancel" in issue("--cancel").stderr
    issued()
    Path("series.csv").unlink()
    assert "Edition 002, cancellation" in issued("--cancel")
    assert "Die Kapitalmaßnahmeinformation Nr. 001 vom 20. April 2099 ist damit gegenstandslos." in said(
        2, "cancellation.de"
    )
    assert approve(2).exit_code == 0 and next_step() == "cancelled"
    start(EVENT.replace("30.00", "29"))
    assert "has cancelled this event" in issue().stderr


@pytest.mark.parametrize(
    "change", [("", ""), ("30.00", "30.0"), ("2099-04-20", "2099-04-21"), ("[terms]", "# note\n[terms]")]
)
def test_nothing_new_is_refused(change):
    start()
    issued()
    edit(*change)
    result = issue()
    assert result.exit_code == 1 and "E820" in result.stderr and "waits for closing_price" in result.stderr
    assert [path.name for path in Path("x.editions").iterdir()] == ["001"]


def test_an_unchanged_result_is_refused():
    start()
    close()
    assert "the circular and the result" in issued()
    assert "E820" in issue().stderr


def test_new_terms_with_the_closing_price_give_an_update_and_the_result():
    start()
    issued()
    edit("30.00", "31.50")
    close()
    issued()
    assert "EUR 30,00 EUR 31,50" in said(2, "update.de") and "0,92962963" in said(2, "result.de")


def test_a_result_without_a_price_is_due_by_its_date():
    start(EVENT.replace("rights_issue", "bonus_issue").replace("subscription_price = 30.00\n", ""))
    assert "announcement" in issued()
    edit("2099-04-20", "2099-04-27")
    assert "Edition 002, result" in issued()


def test_a_corrected_inventory_shows_in_the_correction():
    start()
    close()
    issued()
    edit("48.7125,800", "48.7125,0", "series.csv")
    issued()
    assert "wurde MUSF nicht angepasst" in said(2, "correction.de")


def test_an_edited_rule_gives_an_update_with_both_sentences(workspace):
    start()
    issued()
    edit("round half up to 8 places\n\ncheck", "round half up to 6 places\n\ncheck", "rules/common.ecr")
    difference = ecrules("diff", edition(1) / "replay/rules", "rules", "--editions").stdout
    assert "in 1 of 1 event" in difference and "sechs Dezimalstellen" in difference
    issued()
    assert "auf acht Dezimalstellen gerundet: Der R-Faktor wird wie folgt berechnet und auf sechs" in said(
        2, "update.de"
    )


def test_a_filled_gap_replaces_the_edition_that_could_not_be_sent():
    start(EVENT.replace("issue_date = 2099-04-20\n", ""))
    assert "cannot be approved" in issued()
    assert "[bitte ergänzen]" in approve(1).stderr
    start()
    assert "Edition 002, announcement, in place of edition 001" in issued()
    assert "has replaced" in approve(1).stderr and approve(2).exit_code == 0


def test_an_unapproved_edition_can_be_replaced():
    start()
    issued()
    edit("30.00", "31.50")
    assert "announcement, in place of edition 001" in issued("--replace")
    approve(2)
    assert "cannot be replaced" in issue("--replace").stderr


def test_the_api_and_a_moved_pack():
    start()
    made = api.issue("x.toml", by="Issuer", terms={"closing_price": Decimal("48.60")})
    assert (made.number, made.kind, made.approved_by) == (1, "result", None)
    with pytest.raises(api.EcrulesError, match="no source confirms"):
        api.approve(made, by="Checker")
    assert api.approve(made, by="Checker", accept_unconfirmed=True).approved_by == "Checker"
    record = json.loads((made.folder / "approval.json").read_text("utf-8"))
    assert record["accepted_unconfirmed"] == list(made.unconfirmed) != []
    moved = shutil.move(made.folder, "elsewhere")
    Path("x.toml").unlink()
    assert api.verify(moved, replay=True) == []


def test_all_editions_that_readers_have_not_seen_are_replaced():
    start()
    issued()
    edit("30.00", "31.50")
    assert "follows 001, which nobody has approved" in issue().stderr
    edit("31.50", "32.00")
    assert "announcement, in place of edition 001 and 002" in issued("--replace")
    assert "Nr. 00" not in said(3, "circular.de") and "has replaced" in approve(1).stderr


def test_an_unapproved_cancellation_can_be_taken_back():
    start()
    issued()
    approve(1)
    issued("--cancel")
    edit("30.00", "31.50")
    assert "issue in place of it" in issue().stderr
    assert "update, in place of edition 002" in issued("--replace")


def test_a_cancellation_after_the_result_does_not_say_that_nothing_happened():
    start()
    close()
    assert "the close of 2099-04-27 is still to come" in issue().stderr
    issued("--cancel")
    text = said(2, "cancellation.de")
    assert "bereits mitgeteilte Ergebnis" in text and "bleiben unverändert" not in text


def test_an_outdated_edition_is_approved_with_a_warning():
    start()
    issued()
    edit("30.00", "31.50")
    edit("2099-04-20", "2099-04-28")
    assert "after the last cum day 2099-04-27" in issue().stderr
    assert "edition 002 has since changed" in approve(1).stderr


def test_a_corrected_fair_value_has_its_table():
    shutil.copytree(ROOT / "examples" / "cash-takeover", ".", dirs_exist_ok=True)
    Path("event.toml").rename("x.toml")
    issued("inventory.csv")
    edit(",6.12", ",6.21", "inventory.csv")
    issued("inventory.csv")
    text = said(2, "correction.de")
    assert "Richtig: Fair Value" in text and "6,12 6,21" in text and "|" not in text


def test_the_editions_of_a_renamed_event_are_not_forgotten():
    start()
    issued()
    Path("x.toml").rename("y.toml")
    assert {each.file.name: each.next_step[:13] for each in api.status()} == {
        "x.toml": "needs mending",
        "y.toml": "announcement ",
    }


def test_a_template_that_was_a_draft_leaves_no_mark_on_what_is_sent():
    start()
    ecrules("circular", "x.toml", "-o", "old.docx")
    issued("--template", "old.docx")
    approve(1)
    for path in (edition(1) / "final").glob("*.docx"):
        with zipfile.ZipFile(path) as parts:
            assert not any(b"ENTWURF" in parts.read(name) for name in parts.namelist())
    assert len(list((edition(1) / "final").glob("*.docx"))) == 2
