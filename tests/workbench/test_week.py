"""A specialist and a checker take an event from its announcement to the next event, in two tabs."""

import docx

from tests.editions import week
from tests.support import ISIN, ecrules, write
from tests.workbench.page import (
    answer,
    button,
    come_back,
    dialog,
    downloaded,
    drop,
    expect,
    fill,
    open_rules,
    retype,
    save,
    settle,
    tab,
    unpacked,
)


def issue(page, title):
    tab(page, "Editions")
    button(page, "Issue the next edition").click()
    expect(dialog(page).locator("h2").first).to_have_text(title)
    expect(dialog(page).locator(".paper table").first).to_be_visible()
    dialog(page).get_by_label("Your name").fill("Anna")
    answer(page, "Issue")
    expect(page.locator(".card h3").first).to_have_text(title)


def approve(page, number):
    come_back(page)
    button(page, f"Approve edition {number}").click()
    button(page, "Approve").click()
    dialog(page).get_by_label("Your name").fill("Ben")
    for box in dialog(page).get_by_role("checkbox").all():
        box.check()
    answer(page, "Approve")
    expect(page.locator(".card").first).to_contain_text("Approved by Ben")
    files = unpacked(downloaded(page, "Documents to send"))
    page.click("#to-list")
    page.wait_for_selector("#list")
    return files


def test_the_week(workspace, visit, tmp_path_factory):
    anna, ben = visit(), visit()
    button(anna, "New event").click()
    anna.select_option("#kind", "rights_issue")
    fill(anna, company="Muster AG", isin=ISIN, currency="EUR")
    save(anna, "OK")
    come_back(ben)
    expect(ben.locator("#events")).to_contain_text("Complete the event")

    # The announcement, in the house style.
    drop(anna, "series.csv", "\n".join([week.HEADER, week.OPTION, week.FUTURE, ""]))
    expect(anna.locator("#inventory")).to_have_value("series.csv")
    house, template = docx.Document(), tmp_path_factory.mktemp("house") / "house.docx"
    house.sections[0].header.paragraphs[0].text = "Our letterhead"
    house.save(template)
    anna.set_input_files("#upload", template)
    answer(anna, "Use as house template")
    expect(anna.locator("#template")).to_have_value("house.docx")
    fill(anna, ex_date="28.04.2099", issue_date="2099-04-20", held="4", new="1", subscription_price="30")
    save(anna)
    issue(anna, "Edition 001: Announcement")
    word = approve(ben, "001")["Muster-AG_2099-04-28_001_circular.de.docx"]
    assert "Our letterhead" in docx.Document(write("sent.docx", word)).sections[0].header.paragraphs[0].text

    # The terms change.
    tab(anna, "Event")
    fill(anna, subscription_price="31")
    save(anna)
    issue(anna, "Edition 002: Update")
    button(anna, "Compare").click()
    expect(dialog(anna).locator("tbody tr").first.locator("td")).to_have_text(
        ["Subscription price", "30", "31"]
    )
    answer(anna, "Close")
    approve(ben, "002")

    # A rule changes, and the close comes.
    open_rules(anna, "common.ecr")
    retype(anna, "to 8 places", "to 6 places")
    anna.keyboard.press("Control+s")
    expect(dialog(anna)).to_contain_text("Editions compared: 2")
    expect(dialog(anna)).to_contain_text("six decimal places")
    answer(anna, "Save rules")
    expect(anna.locator("#save-state")).to_have_text("All saved")
    anna.click("#flagged")
    expect(dialog(anna)).to_contain_text("No sentence is flagged.")
    answer(anna, "Close")
    settle(anna)
    tab(anna, "Event")
    fill(anna, closing_price="48.60")
    save(anna)
    expect(anna.locator("#factor")).to_have_text("R = 0.927572")
    issue(anna, "Edition 003: Result")
    approve(ben, "003")

    # The next event on the share, and tidying up.
    button(anna, "Start a following event").click()
    expect(anna.locator("#inventory")).to_have_value("muster-ag-003-inventory.csv")
    anna.select_option("#kind", "bonus_issue")
    fill(anna, ex_date="2099-09-15", held="1", new="1")
    tab(anna, "Adjustments")
    expect(anna.locator("#table")).to_contain_text("107.8083")
    save(anna, "OK")
    row = ben.locator("#events tr", has_text="muster-ag.toml")
    button(row, "Rename").click()
    dialog(ben).get_by_label("File name").fill("rights")
    answer(ben, "OK")
    row = ben.locator("#events tr", has_text="rights.toml")
    expect(row).to_contain_text("Done")
    button(row, "Copy").click()
    answer(ben, "OK")
    expect(ben.locator("#events tr", has_text="rights-2.toml")).to_contain_text("Issue the announcement")
    button(row, "Delete").click()
    answer(ben, "Delete")
    ben.get_by_text("Deleted events").click()
    assert ecrules("verify", "rights.editions/003", "--replay").exit_code == 0
    button(ben, "Restore").click()
    expect(row).to_contain_text("Done")
