"""The editions that release 2 issued still verify, can be approved, and can be followed by further ones."""

import json
import shutil
from pathlib import Path

import pytest

from tests.release_1.inputs import has_house_header
from tests.release_1.support import text
from tests.release_2.support import (
    APPROVER,
    EDITIONS,
    ISSUER,
    approve,
    edition,
    event_file,
    issue,
    lost_keys,
    manifest,
)
from tests.support import ecrules, edit, records, refusal, snapshot


def editions_that_are(*states):
    return [
        (event, number)
        for event, editions in EDITIONS.items()
        for number, (_, state) in enumerate(editions, 1)
        if state in states
    ]


def replays(folder):
    return ecrules("verify", folder, "--replay").exit_code == 0


def final_texts(folder):
    return {path.name: text(path) for path in (folder / "final").glob("*.txt")}


def remove_editions_after(event, number):
    for later in range(number + 1, len(EDITIONS[event]) + 1):
        shutil.rmtree(edition(event, later))


@pytest.mark.parametrize(("event", "number"), editions_that_are("approved", "open", "replaced", "blocked"))
def test_an_edition_verifies_and_replays_wherever_it_lies(event, number, tmp_path):
    assert ecrules("verify", edition(event, number)).exit_code == 0
    assert replays(edition(event, number))
    assert replays(shutil.move(edition(event, number), tmp_path / "moved"))


@pytest.mark.parametrize(
    "name",
    [
        "adjustments.csv",
        "manifest.json",
        "approval.json",
        "replay/notice.json",
        "final/Muster-AG_2099-04-28_003_result.en.txt",
    ],
)
def test_a_changed_file_fails_to_verify(name):
    folder = edition("corrected", 3)
    edit(folder / name, "\n", " \n")
    result = ecrules("verify", folder)
    assert result.exit_code == 1 and name in result.stdout


@pytest.mark.parametrize(("event", "number"), editions_that_are("open"))
def test_an_open_edition_can_be_approved(event, number):
    """An approval compares the stored texts with those of the replay."""
    folder = edition(event, number)
    issued = snapshot(folder)
    approve(folder)
    assert issued.items() <= snapshot(folder).items() and replays(folder)
    approval, record = json.loads(text(folder / "approval.json")), manifest(folder)["edition"]
    assert (approval["approved_by"], approval["accepted_unconfirmed"]) == (APPROVER, record["unconfirmed"])
    assert not lost_keys("approval.json", approval)
    assert {name.split("_", 2)[2] for name in final_texts(folder)} == {
        f"{number:03}_{document}.{language}.txt"
        for document in record["documents"]
        for language in ("de", "en")
    }


@pytest.mark.parametrize(("event", "number"), editions_that_are("approved"))
def test_approving_anew_gives_the_texts_that_were_sent(event, number):
    folder = edition(event, number)
    sent = final_texts(folder)
    remove_editions_after(event, number)
    shutil.rmtree(folder / "final")
    (folder / "approval.json").unlink()
    approve(folder)
    assert sent and final_texts(folder) == sent


def test_a_replaced_edition_could_be_approved_only_without_its_successor():
    folder = edition("replaced", 1)
    assert "E821" in refusal("approve", folder, "--by", APPROVER)
    remove_editions_after("replaced", 1)
    approve(folder)
    assert has_house_header(str(folder / "final/Muster-AG_2099-06-23_001_circular.de.docx"))


def test_an_open_correction_is_sent_with_its_stored_figures():
    approve(edition("corrected", 4))
    sent = final_texts(edition("corrected", 4))["Muster-AG_2099-04-28_004_correction.en.txt"]
    assert all(figure in sent for figure in ("0.92962963", "0.92883436", "107.5697", "107.6618"))
    assert "DRAFT" not in sent


@pytest.mark.parametrize(
    ("folder", "by", "code"),
    [
        (edition("replaced", 2), ISSUER, "E821"),
        (edition("corrected", 3), "Third desk", "E821"),
        (edition("updated", 2), APPROVER, "E822"),
        ("packs/loyalty-shares", APPROVER, "E823"),
    ],
    ids=["by the issuer", "twice", "with unconfirmed statements", "a pack"],
)
def test_a_refused_approval_changes_nothing(folder, by, code):
    before = snapshot(folder)
    assert code in refusal("approve", folder, "--by", by)
    assert snapshot(folder) == before


@pytest.mark.parametrize("event", ["cancelled", "closed", "corrected", "replaced", "updated"])
def test_without_a_change_there_is_nothing_to_issue(event):
    assert "E820" in refusal("issue", event_file(event), "--by", ISSUER)


def test_a_cancelled_event_stays_cancelled():
    edit(event_file("cancelled"), "shares_after = 3", "shares_after = 4")
    assert "E820" in refusal("issue", event_file("cancelled"), "--by", ISSUER)


def continued(event, *options):
    """The next edition, which must leave the earlier ones alone and be fit to send."""
    folder, before = edition(event, len(EDITIONS[event]) + 1), snapshot(f"events/{event}.editions")
    issue(event, *options)
    assert before.items() <= snapshot(folder.parent).items()
    approve(folder)
    assert replays(folder)
    return folder, manifest(folder)["edition"]


def test_an_update_follows_an_announcement():
    approve(edition("replaced", 2))
    edit(event_file("replaced"), "ex_date = 2099-06-23", "ex_date = 2099-06-30")
    edit(event_file("replaced"), "issue_date = 2099-06-10", "issue_date = 2099-06-15")
    folder, record = continued("replaced")
    assert (record["number"], record["kind"], record["date"]) == (3, "update", "2099-06-15")
    assert all(day in text(folder / "update.en.txt") for day in ("23 June 2099", "30 June 2099"))
    assert not lost_keys("manifest.json of an update", manifest(folder))


def test_the_result_follows_an_update():
    approve(edition("updated", 2))
    edit(event_file("updated"), "[terms]\n", "[terms]\nclosing_price = 48.60\n")
    folder, record = continued("updated")
    assert (record["kind"], record["documents"], record["date"]) == ("result", ["result"], "2099-09-21")
    assert records(text(folder / "adjustments.csv"))[-1]["new_contract_size"] == "130.00"
    assert not lost_keys("manifest.json of a result", manifest(folder))


@pytest.mark.parametrize(
    ("event", "price", "factors"),
    [("closed", "48.60", ("0.89065256", "0.88571429")), ("corrected", "48.90", ("0.92883436", "0.92600000"))],
)
def test_a_correction_follows_a_result_or_a_correction(event, price, factors):
    approve(edition(event, len(EDITIONS[event])))
    edit(event_file(event), price, "50.00")
    folder, record = continued(event)
    assert record["kind"] == "correction"
    assert all(factor in text(folder / "correction.en.txt") for factor in factors)
    assert not lost_keys("manifest.json of a correction", manifest(folder))


@pytest.mark.parametrize("event", ["corrected", "updated"])
def test_a_cancellation_ends_an_event(event):
    approve(edition(event, len(EDITIONS[event])))
    folder, record = continued(event, "--cancel")
    assert record["kind"] == "cancellation" and (folder / "cancellation.de.txt").is_file()
    assert not lost_keys("manifest.json of a cancellation", manifest(folder))
    assert "E820" in refusal("issue", event_file(event), "--by", ISSUER, "--cancel")


@pytest.mark.parametrize(
    ("event", "change", "kind"),
    [
        ("replaced", ("new = 1", "new = 3"), "announcement"),
        ("updated", ("granted = 3", "granted = 2"), "update"),
        ("closed", ("48.60", "50.00"), "result"),
        ("corrected", ("48.90", "50.00"), "correction"),
    ],
)
def test_an_open_edition_can_be_replaced(event, change, kind):
    last = len(EDITIONS[event])
    edit(event_file(event), *change)
    _, record = continued(event, "--replace")
    assert (record["kind"], record["replaces"]) == (kind, last)
    assert "E821" in refusal("approve", edition(event, last), "--by", APPROVER, "--accept-unconfirmed")


def test_a_replacing_correction_starts_from_the_result_that_was_sent():
    edit(event_file("corrected"), "48.90", "50.00")
    folder, _ = continued("corrected", "--replace")
    said = text(folder / "correction.en.txt")
    assert "0.92962963" in said and "0.92883436" not in said


def test_a_changed_edition_cannot_be_followed():
    Path(edition("closed", 1), "actions.csv").unlink()
    edit(event_file("closed"), "48.60", "50.00")
    assert "E823" in refusal("issue", event_file("closed"), "--by", ISSUER)


def test_an_edition_that_a_missing_paragraph_had_blocked_can_now_be_issued_again_and_sent():
    issue("blocked")
    approve(edition("blocked", 2))
    assert manifest(edition("blocked", 2))["edition"]["replaces"] == 1
    (sent,) = edition("blocked", 2).glob("final/*circular.de.txt")
    assert "1.13.8 (2), 1.26.11, 1.27.8, 2.6.10.1 (2)" in text(sent)
