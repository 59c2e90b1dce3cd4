"""What the page saves or sends is what it shows."""

import json
import re
import tomllib
from pathlib import Path

from tests.editions import week
from tests.support import edit
from tests.workbench.page import (
    answer,
    button,
    come_back,
    dialog,
    downloaded,
    expect,
    fill,
    open_event,
    open_rules,
    retype,
    save,
    settle,
    tab,
    unpacked,
)


def stored(name="event.toml"):
    return tomllib.loads(Path(name).read_text("utf-8"))


def test_a_download_is_what_the_tab_shows(page, visit):
    other = open_event(visit(), "Meyer Burger")
    for price, choice, factor in (
        ("0.02", "Keep mine", "0.37598204"),
        ("0.03", "Take the saved one", "0.82491582"),
    ):
        fill(other, subscription_price=price)
        save(other)
        button(page, "Whole pack").click()
        expect(dialog(page).locator("tbody td")).to_have_text(["Subscription price", "0.01", price])
        answer(page, choice)
        expect(page.locator("#factor")).to_have_text(f"R = {factor}")
        settle(page)
        assert json.loads(unpacked(downloaded(page, "Whole pack"))["manifest.json"])["r_factor"] == factor
        come_back(other)
        expect(other.locator("#factor")).to_have_text(f"R = {factor}")


def test_changed_rules_and_inventories_stop_a_download(page):
    edit("rules/common.ecr", "to 8 places", "to 7 places")
    button(page, "Word").click()
    expect(dialog(page).locator(".removed")).to_contain_text("to 7 places")
    expect(dialog(page).locator(".added")).to_contain_text("to 8 places")
    answer(page, "Take the saved one")
    expect(page.locator("#factor")).to_have_text("R = 0.3759820")
    edit("inventory.csv", "MBTF", "OTHER")
    button(page, "Word").click()
    expect(dialog(page)).to_contain_text("inventory.csv was changed elsewhere")
    answer(page, "Close")
    expect(page.locator("#summary")).to_contain_text("OTHER")


def test_rules_are_saved_apart_and_can_be_restored(page):
    before = Path("rules/common.ecr").read_text("utf-8")
    open_rules(page, "common.ecr")
    retype(page, "to 8 places", "to eight")
    tab(page, "Event")
    fill(page, subscription_price="0.02")
    page.keyboard.press("Control+s")
    expect(page.locator("#save-state")).to_have_text("Rules not saved")
    assert stored()["terms"]["subscription_price"] == 0.02
    assert Path("rules/common.ecr").read_text("utf-8") == before

    tab(page, "Rules")
    page.keyboard.press("Control+s")
    expect(dialog(page)).to_contain_text("These rules have errors")
    assert Path("rules/common.ecr").read_text("utf-8") == before
    answer(page, "Save despite the errors")
    expect(page.locator("#save-state")).to_have_text("All saved")
    button(page, "Earlier versions").click()
    answer(page, "Restore")
    expect(page.locator("#save-state")).to_have_text("Rules not saved")
    page.keyboard.press("Control+s")
    expect(dialog(page)).to_contain_text("passed, 0 failed")
    answer(page, "Save rules")
    expect(page.locator("#save-state")).to_have_text("All saved")
    assert Path("rules/common.ecr").read_text("utf-8") == before


def test_the_inventory_and_its_reading_belong_to_the_event(workspace, visit):
    week.start()
    page = open_event(visit(), "Süd/West")
    expect(page.locator("#inventory option:checked")).to_have_text(re.compile(r"series.csv \(.*20\d\d"))
    page.click("#reading summary")
    page.select_option("#decimal", ".")
    page.fill("#sheet", "Eurex")
    save(page)
    assert stored("x.toml").items() >= {"inventory": "series.csv", "decimal": ".", "sheet": "Eurex"}.items()
    for company, values in (("Meyer", ("inventory.csv", "", "")), ("Süd", ("series.csv", ".", "Eurex"))):
        open_event(page, company)
        assert tuple(map(page.input_value, ("#inventory", "#decimal", "#sheet"))) == values


def test_no_event_and_no_edit_is_lost(page):
    before = stored()
    page.select_option("#kind", "delisting")
    expect(page.locator("#field-subscription_price")).to_have_count(0)
    page.select_option("#kind", "rights_issue")
    expect(page.locator("#field-subscription_price")).to_have_value("0.01")

    fill(page, company="Neu AG", held="", new="many")
    save(page, "Save as a new event", "OK")
    assert stored() == before
    assert stored("neu-ag.toml")["terms"] == {
        "new": "many",
        "subscription_price": 0.01,
        "closing_price": 0.0378,
    }

    fill(page, held="3")
    with page.expect_event("dialog") as warning:
        page.close(run_before_unload=True)
    assert warning.value.type == "beforeunload"
    warning.value.dismiss()
