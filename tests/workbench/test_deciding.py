"""What the page shows an issuer and an approver before they decide."""

import shutil
from pathlib import Path

import pytest

from tests.editions import week
from tests.support import Client
from tests.workbench.page import answer, button, dialog, expect, open_event, tab


@pytest.fixture(autouse=True)
def _the_event(workspace, without_pdf):
    week.start()


def editions_of(visit):
    page = open_event(visit(), "Süd/West")
    tab(page, "Editions")
    page.wait_for_selector("#editions > *")  # The buttons move down when the status arrives.
    return page


def test_an_approver_sees_the_warnings_and_rejects(visit):
    week.close("486.00")
    week.issued()
    week.edit("486.00", "48.60")
    page = editions_of(visit)
    button(page, "Approve").click()
    for told in ("486.00 is far from", "closing_price was 486.00 and is now 48.60", "under your account"):
        expect(dialog(page)).to_contain_text(told)
    dialog(page).get_by_label("Your name").fill("Checker")
    answer(page, "Reject")
    dialog(page).get_by_label("Reason").fill("<b>The close</b>")
    answer(page, "Reject")
    expect(page.locator(".card")).to_contain_text("Rejected by Checker: <b>The close</b>")
    expect(page.locator("#next-step")).to_contain_text("Edition 001 was rejected")
    expect(button(page, "Approve")).to_have_count(0)
    expect(button(page, "Start a following event")).to_have_count(0)


def test_an_approval_is_refused_if_there_is_more_to_see_by_then(visit):
    week.issued()
    page = editions_of(visit)

    def approve(meanwhile):
        button(page, "Approve").click()
        dialog(page).get_by_label("Your name").fill("Checker")
        meanwhile()
        answer(page, "Approve")

    approve(lambda: week.edit("44.00", "45.00", "series.csv"))
    expect(dialog(page)).to_contain_text("while you were reading")
    answer(page, "Close")
    approve(lambda: None)
    expect(page.locator(".card")).to_contain_text("Approved by Checker")
    assert week.record(1)["warnings_shown_in"] == "workbench"


def test_a_gap_is_shown_before_it_uses_up_a_number(visit):
    week.edit("issue_date = 2099-04-20\n", "")
    page = editions_of(visit)
    button(page, "Issue the next edition").click()
    expect(dialog(page)).to_contain_text("It would still use up its number")
    dialog(page).get_by_label("Your name").press("Enter")
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert not Path("x.editions").exists()


def test_a_conflict_is_shown_with_its_way_out(visit):
    week.issued()
    shutil.copytree(week.edition(1), "x.editions/001 - Copy")
    page = visit()
    button(page, "Settle a conflict between editions").click()
    expect(page.locator("#editions")).to_contain_text("move the other out of x.editions")


def test_only_the_valid_result_starts_a_following_event(visit, serve):
    week.close("46.80")
    week.issued()
    week.edit("46.80", "48.60")
    week.issued()
    address = serve()
    page = editions_of(lambda: visit(address))
    expect(page.locator(".card").last).to_contain_text("Corrected by a later edition")
    expect(page.get_by_role("button", name="Start a following event")).to_have_count(1)
    status, reply = Client(address).call("editions/follow", event="x.toml", edition=1)
    assert (status, reply["messages"][0]["code"]) == (400, "E826")
