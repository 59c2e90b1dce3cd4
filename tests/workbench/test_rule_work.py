import re
import shutil
from pathlib import Path

from tests.release_1.support import RULES
from tests.support import ecrules, edit
from tests.workbench.page import answer, button, dialog, expect, open_rules, retype, save, settle, tab


def test_an_edit_changes_the_sentence_and_r_and_survives_a_reload(page):
    page.on("dialog", lambda warning: warning.accept())
    open_rules(page, "common.ecr")
    retype(page, "to 8 places", "to 6 places")
    for _ in range(2):
        expect(page.locator("#factor")).to_have_text("R = 0.375982")
        expect(page.locator("#draft .changed p").first).to_contain_text("auf sechs Dezimalstellen")
        expect(page.locator("#draft del").first).to_contain_text("auf acht Dezimalstellen")
        page.reload()
    assert "to 8 places" in Path("rules/common.ecr").read_text("utf-8")
    button(page, "Run tests").click()
    expect(page.locator("#test-results")).to_contain_text("R: expected 0.37598204, got 0.375982")
    retype(page, "to 6 places", "to 7 places")
    expect(page.locator("#test-count")).to_contain_text("before your last edit")
    expect(page.locator("#test-results")).to_contain_text("R: expected 0.37598204, got 0.375982")
    expect(page.locator("#test-results")).not_to_contain_text("--update")


def test_breaking_mending_and_completing_a_clause(page):
    open_rules(page, "options.ecr")
    retype(page, "strike * R", "strik * R")
    expect(page.locator("#editor mark")).to_have_text("strik")
    expect(page.locator("#rule-messages")).to_contain_text("did you mean 'strike'?")
    expect(page.locator("#stale")).to_be_visible()
    expect(page.locator("#draft")).to_contain_text("mit dem R-Faktor multipliziert")
    page.keyboard.press("Control+z")
    expect(page.locator("#stale")).to_be_hidden()
    retype(page, "strike * R", "strike/R")
    expect(page.locator("#draft")).to_contain_text(
        re.compile("Basispreise[^.]* durch den R-Faktor dividiert")
    )
    button(page, "Format").click()
    expect(page.locator("#editor .copy")).to_contain_text("set strike = strike / R")
    tab(page, "Adjustments")
    expect(page.locator("#table td.changed del").first).to_have_text("0.01")
    retype(page, "strike / R", "strike * ")
    page.keyboard.type("closing_p")
    page.keyboard.press("Enter")
    expect(page.locator("#editor .active")).to_have_text("set strike = strike * closing_price")


def test_two_edits_of_one_file_show_both(page):
    open_rules(page, "common.ecr")
    retype(page, "to 8 places", "to 6 places")
    settle(page)
    edit("rules/common.ecr", "to 8 places", "to 7 places")
    page.keyboard.press("Control+s")
    answer(page, "Save rules")
    expect(dialog(page)).to_contain_text("was changed elsewhere")
    expect(dialog(page)).to_contain_text(re.compile("to 7 places.*to 6 places"))
    answer(page, "Keep mine")
    assert "to 7 places" in Path("rules/common.ecr").read_text("utf-8")
    save(page, "Save rules")
    assert "to 6 places" in Path("rules/common.ecr").read_text("utf-8")


def test_confirming_a_sentence_and_approving_drafts(page):
    open_rules(page, "options.ecr")
    retype(page, "when flexible\n", "when flexible and strike > 0\n")
    button(page.locator("#rule-messages"), "Flagged sentences").click()
    answer(page, "Save rules")
    expect(dialog(page)).to_contain_text("Save the rules, for all events?")
    answer(page, "Save rules")
    expect(dialog(page)).to_contain_text("TES Flexible Options")
    button(dialog(page), "The chosen ones are still true").wait_for()
    for box in dialog(page).get_by_role("checkbox").all():
        box.check()
    answer(page, "The chosen ones are still true")
    expect(page.locator("#rule-messages")).not_to_contain_text("Flagged sentences")
    page.click("#changed-drafts")
    expect(dialog(page).locator(".added").first).to_be_visible()
    answer(page, "Approve the chosen ones")
    settle(page)
    expect(page.locator("#test-results")).not_to_contain_text("the draft differs")


def test_reviewing_an_edit(page):
    open_rules(page, "options.ecr")
    retype(page, "when flexible\n  round half up to 4", "when flexible\n  round half up to 3")
    save(page, "Save rules")
    button(page, "Review the edit").click()
    expect(dialog(page)).to_contain_text("werden auf drei Dezimalstellen gerundet", timeout=90_000)
    answer(page, "On to the tests")
    expect(dialog(page)).to_contain_text("expected 5.0001, got 5.000", timeout=90_000)
    for box in dialog(page).get_by_role("checkbox").all()[1:]:
        box.check()
    answer(page, "Accept the ticked ones")
    expect(dialog(page)).to_contain_text("Still open: 1.", timeout=90_000)
    assert "| 5.000 " in Path("rules/tests/options.ecr").read_text("utf-8")


def test_upgrading_and_the_rulebook(visit):
    shutil.copytree(RULES, "rules")
    page = visit()
    button(page, "Upgrade the rules").click()
    expect(dialog(page)).to_contain_text("You have made no edits")
    answer(page, "Upgrade the rules")
    expect(page.locator("#upgrade-due")).to_be_hidden()
    assert "already" in ecrules("upgrade").stdout
    with page.expect_popup() as rulebook:
        page.get_by_role("link", name="Rulebook").click()
    expect(rulebook.value.locator("nav")).to_be_visible()
    button(page, "Undo the upgrade").click()
    expect(page.locator("#upgrade-due")).to_be_visible()
