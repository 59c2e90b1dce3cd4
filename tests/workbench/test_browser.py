import os
import re
import shutil
import zipfile
from pathlib import Path

import pytest

from tests.inventory.forms import FORMS, ROWS
from tests.support import ISIN, ecrules, edit, snapshot, write

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not path:
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)(
            "no Chromium for the browser tests"
        )
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, serve):
    context = browser.new_context(locale="de-DE", viewport={"width": 1366, "height": 768})
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))

    def start():
        address = serve()
        page.on("request", lambda r: r.url.removeprefix("blob:").startswith(address) or faults.append(r.url))
        page.goto(address)
        expect(page.locator("#factor")).to_have_text("R = 0,37598204")
        return page

    yield start
    context.close()
    assert not faults


@pytest.fixture
def page(workspace, visit):
    return visit()


def open_rules(page, file):
    page.get_by_role("tab", name="Rules").click()
    page.select_option("#rule-file", f"rules/{file}")


def retype(page, old, new):
    page.locator(".cm-line", has_text=old).first.click()
    page.keyboard.press("End")
    for _ in old:
        page.keyboard.press("Shift+ArrowLeft")
    page.keyboard.insert_text(new)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def downloaded(page, *names):
    with page.expect_download() as download:
        for name in names:
            button(page, name).click()
    return download.value.path()


def test_from_an_empty_form_to_the_command_lines_pack(page):
    page.select_option("#event-file", "")
    expect(page.get_by_label("Company")).to_have_value("")
    page.select_option("#kind", "special_dividend")
    fields = {"Company": "<b>Muster</b> AG", "ISIN": ISIN, "Currency": "EUR", "Ex-day": "27.04.2027"}
    for label, value in (fields | {"Special dividend": "2.25"}).items():
        page.get_by_label(label, exact=True).fill(value)
    expect(page.locator("#field-special_dividend-note")).to_contain_text("does not fit the decimal comma")
    page.get_by_label("Special dividend", exact=True).fill("2,25")
    upload = {"name": "Bestand.csv", "mimeType": "text/csv", "buffer": FORMS["German Excel"](ROWS)}
    page.set_input_files("#upload", upload)
    expect(page.locator("#summary")).to_contain_text("Waiting for closing price")
    expect(page.locator("#draft")).to_contain_text("<b>Muster</b> AG")
    expect(page.locator("#draft")).to_contain_text("EUR 2,25")
    assert page.locator("#draft b").count() == 0

    page.get_by_label("Closing auction price").fill("45")
    expect(page.locator("#factor")).to_have_text("R = 0,95000000")
    expect(page.locator("#summary")).to_contain_text("M2US: dividend_future, 1 series exempt")
    page.select_option("#language", "en")
    expect(page.locator("#draft")).to_contain_text("EUR 2.25")

    open_rules(page, "common.ecr")
    retype(page, "to 8 places", "to 6 places")
    with page.expect_download() as download:
        for name in ("Whole pack", "Save and download", "OK"):
            button(page, name).click()
    expect(page.locator("#save-state")).to_have_text("All saved")
    assert "to 6 places" in Path("rules/common.ecr").read_text("utf-8")
    (saved,) = Path().glob("2*.toml")
    assert ecrules("run", saved, "Bestand.csv", "--rules", "rules", "-o", "out").exit_code == 0
    with zipfile.ZipFile(download.value.path()) as pack:
        assert {name: pack.read(name) for name in pack.namelist()} == snapshot("out")
    assert downloaded(page, "Word").read_bytes() == snapshot("out")["circular.en.docx"]
    assert downloaded(page, "PDF").read_bytes() == snapshot("out")["circular.en.pdf"]


def test_an_edit_changes_the_sentence_and_r_and_survives_a_reload(page):
    open_rules(page, "common.ecr")
    retype(page, "to 8 places", "to 6 places")
    for _ in range(2):
        expect(page.locator("#factor")).to_have_text("R = 0,375982")
        expect(page.locator("#draft .changed p")).to_contain_text("auf sechs Dezimalstellen")
        expect(page.locator("#draft del").first).to_contain_text("auf acht Dezimalstellen")
        page.reload()
    assert "to 8 places" in Path("rules/common.ecr").read_text("utf-8")
    button(page, "Run tests").click()
    expect(page.locator("#test-results")).to_contain_text("R: expected 0.37598204, got 0.375982")


def test_breaking_and_mending_a_clause(page):
    open_rules(page, "options.ecr")
    retype(page, "strike * R", "strik * R")
    expect(page.locator(".cm-fault")).to_have_text("strik")
    expect(page.locator(".cm-remark")).to_contain_text("did you mean 'strike'?")
    expect(page.locator("#stale")).to_be_visible()
    expect(page.locator("#draft")).to_contain_text("mit dem R-Faktor multipliziert")
    page.keyboard.press("Control+z")
    expect(page.locator("#stale")).to_be_hidden()
    retype(page, "strike * R", "strike/R")
    expect(page.locator("#draft")).to_contain_text(
        re.compile("Basispreise[^.]* durch den R-Faktor dividiert")
    )
    button(page, "Format").click()
    expect(page.locator(".cm-content")).to_contain_text("set strike = strike / R")
    page.get_by_role("tab", name="Adjustments").click()
    expect(page.locator("#table td.changed del").first).to_have_text("0,01")


def test_completion(page):
    open_rules(page, "options.ecr")
    retype(page, "* R", "* ")
    page.keyboard.type("closing_p")
    expect(page.locator(".cm-tooltip-autocomplete")).to_contain_text("closing_price")


def test_asking_why_by_keyboard(page):
    page.locator("#draft li", has_text="um 1 erhöht").press("Enter")
    expect(page.locator(".cm-activeLine")).to_have_text("clause version")
    page.keyboard.press("Tab")
    expect(page.get_by_role("tab", name="Circular")).to_be_focused()
    page.keyboard.press("ArrowRight")
    page.wait_for_selector("#output[aria-busy=false]")
    button(page, "660,0002").press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("660.000189")
    page.get_by_role("dialog").get_by_role("button", name="lepo_size").click()
    expect(page.locator(".cm-activeLine")).to_have_text("clause lepo_size")


def test_a_file_that_changed_on_disk_is_overwritten_only_on_request(page):
    open_rules(page, "common.ecr")
    retype(page, "to 8 places", "to 6 places")
    edit("rules/common.ecr", "to 8 places", "to 7 places")
    for answer, kept in (("Cancel", "to 7 places"), ("Overwrite", "to 6 places")):
        page.keyboard.press("Control+s")
        button(page, answer).click()
        expect(page.locator("#save-state")).to_have_text(
            "All saved" if answer == "Overwrite" else "Unsaved changes"
        )
        assert kept in Path("rules/common.ecr").read_text("utf-8")


def test_dropping_an_inventory(page):
    page.evaluate(
        """(text) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([text], "dropped.csv"));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        Path("inventory.csv").read_text("utf-8").replace("MBTN", "DROP"),
    )
    expect(page.locator("#summary")).to_contain_text("DROP: option")
    expect(page.locator("#inventory")).to_have_value("dropped.csv")


def test_cells_are_never_markup(page):
    text = Path("inventory.csv").read_text("utf-8").replace("MBTF", "<img src=x>")
    write("inventory.csv", text)
    page.get_by_role("tab", name="Adjustments").click()
    expect(page.locator("#table")).to_contain_text("<img src=x>")
    expect(page.locator("#messages")).to_contain_text("<img src=x>")
    assert page.locator("img").count() == 0


def test_the_first_start_shows_the_example_and_offers_a_workspace(visit):
    page = visit()
    assert not snapshot(".")
    button(page, "Create a workspace").click()
    expect(page.locator("#no-workspace")).to_be_hidden()
    assert ecrules("check", "rules").exit_code == 0
