"""No kill, no litter and no wrong date leaves an event stuck."""

import shutil
from datetime import date
from itertools import count
from pathlib import Path

import pytest

import ecrules as api
from tests.editions.mishaps import killed, needs_fork
from tests.editions.week import (
    EVENT,
    approve,
    approved,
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
from tests.support import ecrules, write

pytestmark = pytest.mark.usefixtures("text_only")

BONUS_ISSUE = EVENT.replace("rights_issue", "bonus_issue").replace("subscription_price = 30.00\n", "")
LITTER = [
    *(".DS_Store", "._manifest.json", ".~lock.circular.de.docx#", "__MACOSX/circular.de.txt"),
    *("desktop.ini", "Desktop.ini", "Thumbs.db", "ehthumbs.db", "manifest.json - Verknüpfung.lnk"),
    *("~$rcular.de.docx", "~$mmon.ecr", "~$x.toml", "~WRL0001.tmp", "5A3C1B00", "Backup of circular.de.wbk"),
]


@needs_fork
def test_after_a_kill_at_any_step_the_next_approval_finishes_the_job():
    start()
    issued()
    shutil.copytree("x.editions", "pristine")
    for step in count():
        shutil.rmtree("x.editions")
        shutil.copytree("pristine", "x.editions")
        if not killed(lambda: approve(1), step):
            break
        was_approved = api.status()[0].editions[0].approved_by
        assert ("lacks documents" if was_approved else "awaits approval") in next_step()
        assert not was_approved or "cannot be replaced" in issue("--replace").stderr
        approved(1, by="Third")
        assert api.verify(edition(1)) == [] and next_step() == "closing price due on 2099-04-27"
        assert api.status()[0].editions[0].approved_by == (was_approved or "Third")
    assert step > 5


@needs_fork
def test_after_a_kill_at_any_step_the_next_issue_takes_the_number():
    start()
    for step in count():
        if not killed(issue, step) or edition(1).exists():
            break
        assert next_step() == "announcement to be issued"
    assert step > 3 and api.verify(edition(1)) == []
    assert [path.name for path in Path("x.editions").iterdir()] == ["001"]


def test_an_edition_stays_approved_when_its_documents_are_moved_away():
    start()
    issued()
    approved(1)
    before = contents(edition(1))
    shutil.move(edition(1) / "final", "sent")
    assert "001 is approved, but lacks documents" in next_step()
    edit("30.00", "31.50")
    assert "cannot be replaced" in issue("--replace").stderr and "Edition 002, update, written" in issued()
    assert "already approved by Checker" in approved(1, by="Third").stdout and contents(edition(1)) == before


def test_documents_that_cannot_be_made_again_are_not_made_otherwise(monkeypatch):
    start()
    issued()
    approved(1)
    shutil.rmtree(edition(1) / "final")
    monkeypatch.setattr("ecrules.pack.contents.FORMATS", ("md",))
    assert "cannot be made again" in approve(1).stderr and not (edition(1) / "final").exists()


def test_a_stray_file_among_the_documents_to_send_is_told():
    start()
    issued()
    approved(1)
    write(edition(1) / "final" / "edited.docx", "")
    assert "001/final/edited.docx is not among the approved documents" in next_step()


def strew(*more):
    for folder in [*(path for path in Path().glob("**") if path.name != "__MACOSX"), *more]:
        for name in LITTER:
            write(Path(folder, name), b"kind = \x00\x81")


def test_litter_in_any_folder_changes_nothing(workspace):
    Path("event.toml").unlink()
    start()
    issued()
    assert ecrules("run", "x.toml", "-o", "out").exit_code == 0
    strew(edition(1) / "final", edition(2), edition(3) / "replay", "gone.editions")
    assert [each.next_step for each in api.status()] == ["edition 001 awaits approval"]
    assert "has changed" not in approved(1).stderr
    strew()
    close()
    assert "Edition 002, result" in issued() and ecrules("run", "x.toml", "-o", "out").exit_code == 0
    approved(2)
    assert api.verify(edition(1), replay=True) == [] and next_step() == "done"


def test_a_wrong_year_in_the_announcement_does_not_date_the_later_editions():
    start(EVENT.replace("issue_date = 2099", "issue_date = 2190"))
    issued()
    approved(1)
    edit("2190-04-20", "2099-04-22")
    edit("30.00", "31.50")
    assert "before edition 001 of 2190-04-20" in issue().stderr
    assert "Edition 003, cancellation" in issued("--cancel")
    assert [each.date for each in api.status()[0].editions] == ["2190-04-20", "2099-04-22", "2099-04-22"]


def test_a_wrong_year_in_the_ex_day_does_not_date_the_correction():
    start(EVENT.replace("2099-04-28", "2190-04-29").replace("2099-04-20", "2024-04-19"))
    close()
    issued()
    approved(1)
    edit("2190-04-29", "2024-04-29")
    issued()
    assert api.status()[0].editions[1].date == date.today().isoformat()


@pytest.mark.parametrize(("wrong", "new"), [("2042-04-19", "2024-04-19"), ("2024-04-26", "2024-04-29")])
def test_a_result_without_a_price_follows_an_announcement_with_a_wrong_date(wrong, new):
    start(BONUS_ISSUE.replace("2099-04-28", "2024-04-29").replace("2099-04-20", wrong))
    issued()
    approved(1)
    assert "a new issue_date" in issue().stderr
    edit(f"issue_date = {wrong}", f"issue_date = {new}")
    assert "Edition 002, result" in issued()


def test_a_result_from_a_trial_price_can_give_way_to_the_announcement():
    start(BONUS_ISSUE)
    close()
    assert "result" in issued()
    start(BONUS_ISSUE)
    assert "Edition 002, announcement" in issued("--replace")


@pytest.mark.parametrize(
    ("options", "day"), [((), "23. April 2099"), (("--set", "issue_date=24.04.2099"), "24. April 2099")]
)
def test_a_cancellation_follows_the_issue_date(options, day):
    start()
    issued()
    edit("2099-04-20", "2099-04-23")
    edit("held = 4", "held = -1")
    issued("--cancel", *options)
    assert f"Ausstellungsdatum {day}" in said(2, "cancellation.de")
