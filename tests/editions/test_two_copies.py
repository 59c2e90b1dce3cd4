"""Two people work on two copies of a workspace, and their files are brought together."""

import re
import shlex
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

import ecrules as api
from tests.editions.mishaps import commit, git, merge
from tests.editions.week import (
    approve,
    approved,
    close,
    edit,
    edition,
    issue,
    issued,
    next_step,
    reject,
    said,
    start,
)

pytestmark = pytest.mark.usefixtures("text_only")


@pytest.fixture(autouse=True)
def _announced_in_git(_in_own_folder, text_only):
    start()
    issued()
    git("init", "-q", "-b", "ours")
    commit()


@contextmanager
def on_their_copy():
    commit()
    git("checkout", "-q", "-b", "theirs")
    yield
    commit()
    git("checkout", "-q", "ours")


def merged(side="ours"):
    commit()
    merge("theirs", lambda name: "ours" if name == "x.toml" else side)


def all_say(text, number):
    for told in (next_step(), issue().stderr, approve(number, by="Third").stderr):
        assert text in told


def take_the_folder_from(branch):
    """By the command that the hint gives."""
    command = re.search(r"git (restore .*?\"),", issue().stderr)[1]
    git(*shlex.split(command.replace("COMMIT", branch)))


def test_an_approved_edition_is_not_replaced_by_a_merge():
    with on_their_copy():
        approved(1)
    edit("30.00", "31.50")
    issued("--replace")
    merged()
    all_say("edition 002 was issued in place of 001, which is approved", 2)
    assert "--replace" in next_step() and "Edition 003, update, in place of edition 002" in issued(
        "--replace"
    )
    assert "Nr. 001" in said(3, "update.de") and "EUR 30,00 EUR 31,50" in said(3, "update.de")
    approved(3)
    assert next_step() == "closing price due on 2099-04-27"


def test_a_needless_replacement_is_rejected_after_the_merge():
    with on_their_copy():
        approved(1)
    issued("--replace")
    merged()
    assert reject(2).exit_code == 0 and next_step().startswith("closing price due")


def test_where_both_are_approved_the_next_edition_says_what_holds():
    with on_their_copy():
        approved(1)
    edit("30.00", "31.50")
    issued("--replace")
    approved(2)
    merged()
    assert next_step().startswith("changed since edition 001: update to be issued; editions 001 and 002 are")
    assert "readers may have both" in issue().stderr and "EUR 30,00 EUR 31,50" in said(3, "update.de")
    assert "readers may have both" in approved(3).stderr
    assert next_step() == "closing price due on 2099-04-27"


def test_an_approval_stands_against_a_rejection():
    with on_their_copy():
        approved(1)
    reject(1, by="Third")
    merged()
    assert "Checker has approved it, but edition 001 was rejected by Third" in next_step()
    edit("30.00", "31.50")
    assert "Edition 002, update, written" in issued()


def test_two_approvals_of_one_edition_are_no_conflict():
    with on_their_copy():
        approved(1)
    approved(1, by="Third")
    merged()
    assert next_step() == "closing price due on 2099-04-27" and api.verify(edition(1)) == []


def test_an_approval_counts_only_for_its_own_manifest():
    approved(1)
    with on_their_copy():
        issued("--cancel")
        approved(2, by="Third")
    edit("30.00", "31.50")
    issued()
    merged()
    assert api.status()[0].editions[1].approved_by is None
    all_say("two editions have the number 002: Third has approved another one", 2)
    assert "two editions" in issue("--replace").stderr
    take_the_folder_from("theirs")
    assert next_step() == "cancelled" and api.verify(edition(2)) == []


@pytest.mark.parametrize("side", ["ours", "theirs", None])
def test_an_approved_edition_does_not_vanish_behind_another_of_its_number(side):
    approved(1)
    with on_their_copy():
        edit("30.00", "29.00")
        issued()
        approved(2, by="Third")
    edit("30.00", "31.50")
    issued()
    approved(2)
    merged(side)
    all_say("two editions have the number 002" if side else "git's marks of a conflict", 2)
    take_the_folder_from("theirs")
    issued()
    assert "EUR 29,00 EUR 31,50" in said(3, "update.de")


def test_an_edition_that_follows_the_other_one_of_a_number_is_not_approved():
    approved(1)
    with on_their_copy():
        edit("30.00", "29.00")
        issued()
        approved(2)
    for old, new in (("30.00", "31.50"), ("31.50", "32.00")):
        edit(old, new)
        issued()
    merged()
    take_the_folder_from("theirs")
    all_say("edition 003 was issued without knowledge of 002, which is approved", 3)
    issued("--replace")
    assert "EUR 29,00 EUR 32,00" in said(4, "update.de")


def test_files_of_two_open_editions_in_one_folder_are_told():
    approved(1)
    with on_their_copy():
        issued("--cancel")
    close()
    issued()
    merged()
    all_say("also holds files of another edition 002: cancellation.de.txt", 2)


@pytest.mark.parametrize("name", ["001 (conflicted copy 2099-04-20)", "Kopie von 001", "1"])
def test_a_second_folder_with_one_number_is_told(name):
    approved(1)
    shutil.copytree(edition(1), Path("x.editions", name))
    all_say(f"the folder '{name}' also holds an edition 001 (announcement, issued by Issuer, approved by", 1)
    shutil.move(Path("x.editions", name), "elsewhere")
    assert next_step() == "closing price due on 2099-04-27"


def test_a_folder_that_was_given_the_next_number_is_told():
    shutil.copytree(edition(1), edition(2))
    all_say("the folder 002 holds edition 001", 2)


def test_documents_to_send_without_an_approval_are_told():
    approved(1)
    for path in edition(1).glob("approval*"):
        path.unlink()
    all_say("holds documents to send, but edition 001 has no approval", 1)
    assert issue("--replace").exit_code == 1


@pytest.mark.parametrize(("options", "kind"), [((), "update"), (("--cancel",), "cancellation")])
def test_an_event_goes_on_after_its_cancellation_and_the_replacement_are_both_approved(options, kind):
    approved(1)
    issued("--cancel")
    with on_their_copy():
        approved(2)
    edit("held = 4", "held = 5")
    issued("--replace")
    approved(3)
    merged()
    assert "002 and 003 are approved" in next_step()
    issued(*options)
    assert api.status()[0].editions[-1].kind == kind


def test_a_cancellation_that_crosses_an_approved_result_is_followed_by_one_that_voids_it():
    approved(1)
    close()
    issued()
    with on_their_copy():
        approved(2)
    issued("--cancel", "--replace")
    approved(3)
    merged()
    assert "cancel once more" in next_step() and "has cancelled this event" in issue().stderr
    issued("--cancel")
    assert next_step().startswith("edition 004 awaits approval")
    approved(4)
    assert "No. 002" in said(4, "cancellation.en") and "includes the result" in said(4, "cancellation.en")
    assert next_step() == "cancelled" and "has cancelled this event" in issue("--cancel").stderr
