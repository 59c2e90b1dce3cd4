"""What an approver sees before deciding, what the record keeps, and rejecting."""

import shutil
from pathlib import Path

import pytest

import ecrules as api
from ecrules.editions.people import account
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
    record,
    reject,
    said,
    start,
)
from tests.support import ecrules, write

pytestmark = pytest.mark.usefixtures("text_only")


def yes():
    return True


def no():
    return False


def shown(number=1):
    result = approve(number, "--dry-run")
    assert result.exit_code == 0 and not (edition(number) / "approval.json").exists()
    return result.stdout


@pytest.fixture
def another_account(monkeypatch):
    monkeypatch.setattr("ecrules.editions.issuing.account", lambda: "other")


def test_a_slip_is_shown_before_the_question_and_kept_in_the_record(at_a_terminal):
    start()
    close("486.00")
    issued()
    asked = at_a_terminal(no, yes, yes)
    declined = approve(1)
    assert (
        "closing price 486.00 is far from" in declined.stderr and "closing_price = 486.00" in declined.stderr
    )
    assert declined.exit_code == 1 and not (edition(1) / "approval.json").exists()
    assert approve(1).exit_code == 0 and asked[1:] == ["Approve it all the same?", "Do you accept them?"]
    assert any("486.00 is far from" in each["message"] for each in record(1)["warnings"])
    assert record(1)["warnings_shown_in"] == "terminal"


def test_a_script_is_told_and_goes_on(caplog):
    start()
    close("486.00")
    issued()
    assert "is far from" in approved(1).stderr and record(1)["warnings_shown_in"] == "script"
    edit("486.00", "4860")
    api.approve(api.issue("x.toml", by="Issuer"), by="Checker", accept_unconfirmed=True)
    assert "4860 is far from" in caplog.text and "W827" in caplog.text


def test_the_same_account_is_shown_and_both_are_recorded():
    start()
    issued()
    assert "W827" in approved(1).stderr
    assert record(1)["issued_account"] == record(1)["approved_account"] == account()


def test_an_edition_without_anything_odd_draws_no_warning(workspace, another_account, at_a_terminal):
    start()
    issued()
    edit("[terms]", "# a note\n[terms]")
    edit("30.00", "30.0")
    edit("# Whole drafts.", "# Drafts.", "rules/tests/drafts.ecr")
    asked = at_a_terminal()
    assert approve(1).exit_code == 0 and not asked
    assert (record(1)["warnings"], record(1)["issued_account"]) == ([], "other")


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (("30.00", "31.50"), "subscription_price was 30.00 and is now 31.50"),
        (("2099-04-20", "2099-04-21"), "issue_date was 2099-04-20 and is now 2099-04-21"),
        (("held = 4", "held = four"), "it can no longer be read"),
        (("series.csv", "today.csv"), "it names the inventory today.csv"),
        (("44.00", "45.00", "series.csv"), "the inventory file series.csv has changed"),
        (("to 8 places", "to 6 places", "rules/common.ecr"), "the rules have changed since this edition"),
    ],
)
def test_a_change_since_the_issue_is_shown(workspace, change, told):
    start()
    issued()
    edit(*change)
    assert told in shown()


def test_a_new_rule_file_is_a_change_and_a_term_from_the_command_line_is_none(workspace):
    start(EVENT.replace("held = 4\n", ""))
    issued("--set", "held=4")
    edit("[terms]", "# a note\n[terms]")
    assert "has changed" not in shown()
    write("rules/house.ecr", "let unused = 1\n")
    assert "house.ecr" in shown()


def test_what_changes_while_the_approver_reads_stops_the_approval(at_a_terminal):
    def edit_and_agree():
        edit("30.00", "31.50")
        return True

    start()
    issued()
    at_a_terminal(edit_and_agree)
    assert "while you were reading" in approve(1).stderr and not (edition(1) / "final").exists()


def test_an_edition_that_is_replaced_while_the_approver_reads_is_not_approved(at_a_terminal):
    start()
    issued()
    at_a_terminal(lambda: api.issue("x.toml", by="Issuer", replace=True))
    assert "002 has replaced" in approve(1).stderr and not (edition(1) / "final").exists()


def test_an_edition_that_is_approved_while_the_issuer_reads_is_not_replaced(at_a_terminal):
    start()
    issued()
    start(EVENT.replace("issue_date = 2099-04-20\n", ""))
    at_a_terminal(lambda: api.approve(edition(1), by="Checker"))
    assert "someone else has just" in issue("--replace").stderr and not edition(2).exists()


def test_approving_and_issuing_take_the_same_lock():
    from ecrules.files.locks import locked

    start()
    issued()
    with locked(Path("x.editions")):
        for result in (approve(1), reject(1), issue("--replace")):
            assert result.exit_code == 1 and "another run is writing" in result.stderr


def test_an_approval_without_the_pdf_extra_says_so(monkeypatch):
    start()
    issued()
    monkeypatch.setattr("ecrules.editions.cautions.writable_formats", lambda: ["txt"])
    assert "will have no PDF" in shown() and "W805" in approved(1).stderr


def test_a_gap_is_told_before_it_uses_up_a_number(at_a_terminal):
    start(EVENT.replace("issue_date = 2099-04-20\n", ""))
    tried = issue("--dry-run")
    assert tried.exit_code == 1 and "W828" in tried.stderr and "[bitte ergänzen]" in tried.stdout
    asked = at_a_terminal(no)
    assert issue().exit_code == 1 and asked and not Path("x.editions").exists()
    start()
    assert "Edition 001, announcement, is due" in issued("--dry-run") and not Path("x.editions").exists()


def test_a_rejected_edition_is_never_approved_and_the_next_takes_its_place():
    start()
    issued()
    assert reject(1).exit_code == 0
    assert 'rejected by Checker: "The price is wrong"' in next_step()
    assert "The price is wrong" in approve(1, by="Third").stderr and reject(1).exit_code == 1
    edit("30.00", "31.50")
    assert "Edition 002, announcement, in place of edition 001" in issued()
    assert next_step() == "edition 002 awaits approval" and api.verify(edition(1)) == []


def test_what_follows_a_rejected_edition_falls_with_it():
    start()
    issued()
    edit("30.00", "31.50")
    issued()
    assert api.reject(edition(1), by="Issuer", reason="Withdrawn").rejection_reason == "Withdrawn"
    assert "follows an edition that was rejected" in approve(2).stderr
    assert "announcement, in place of edition 001 and 002" in issued("--replace")


def test_a_rejected_cancellation_lets_the_event_go_on():
    start()
    issued()
    approved(1)
    issued("--cancel")
    reject(2, "The offer stands")
    assert next_step().startswith("closing price due on 2099-04-27; edition 002 was rejected")
    close()
    assert "result, in place of edition 002" in issued() and "Nr. 001" in said(3, "result.de")


def test_an_update_that_is_not_needed_after_all_is_withdrawn():
    start()
    issued()
    approved(1)
    edit("30.00", "31.50")
    issued()
    edit("31.50", "30.00")
    assert "to withdraw 002 without a new edition, reject it" in issue("--replace").stderr
    assert "cancellation, in place of edition 002" in issued("--cancel", "--replace")


@pytest.mark.parametrize("reason", ["", " ", "\x1b[2J", "x" * 2001])
def test_a_rejection_needs_a_reason(reason):
    start()
    issued()
    assert "this is no reason" in reject(1, reason).stderr


def test_an_approved_edition_is_not_rejected():
    start()
    issued()
    approved(1)
    before = contents(".")
    assert "may have been sent" in reject(1).stderr and contents(".") == before


def test_an_edition_apart_from_its_event_is_approved_with_a_warning():
    start()
    issued()
    approved(1)
    edit("30.00", "31.50")
    issued()
    shutil.copytree(edition(2), "elsewhere")
    result = ecrules("approve", "elsewhere", "--by", "Checker")
    assert result.exit_code == 0 and "lies apart from its event" in result.stderr
