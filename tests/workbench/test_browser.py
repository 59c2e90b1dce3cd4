import re
from pathlib import Path

import openpyxl

from benchmarks.inventories import EVENT, write_inventory
from tests.inventory.forms import FORMS, ROWS
from tests.support import ISIN, ecrules, edit, serving, snapshot, write
from tests.workbench.page import (
    answer,
    button,
    dialog,
    downloaded,
    drop,
    expect,
    fill,
    open_event,
    settle,
    tab,
    unpacked,
)


def test_from_an_empty_form_to_the_command_lines_pack(workspace, visit):
    page = visit()
    button(page, "New event").click()
    page.select_option("#numbers", ",")
    page.select_option("#kind", "special_dividend")
    fill(
        page,
        company="<b>Muster</b> AG",
        isin=ISIN,
        currency="EUR",
        ex_date="27.04.2027",
        special_dividend="2.25",
    )
    expect(page.locator("#field-special_dividend-note")).to_contain_text("does not fit the decimal comma")
    page.get_by_label("Special dividend", exact=True).fill("2,25")
    upload = {"name": "Bestand.csv", "mimeType": "text/csv", "buffer": FORMS["German Excel"](ROWS)}
    page.set_input_files("#upload", upload)
    expect(page.locator("#summary")).to_contain_text("Waiting for: Closing")
    expect(page.locator("#draft")).to_contain_text("<b>Muster</b> AG")
    assert page.locator("#draft b").count() == 0
    for label in ("Exchange rate", "Exchange rate per pound"):
        expect(page.get_by_label(label, exact=True)).to_have_attribute("placeholder", "")

    fill(page, closing_price="45")
    expect(page.locator("#factor")).to_have_text("R = 0,95000000")
    page.select_option("#language", "en")
    expect(page.locator("#draft")).to_contain_text("EUR 2.25")
    pack = unpacked(downloaded(page, "Whole pack", "Save", "OK"))
    assert ecrules("run", "b-muster-b-ag.toml", "--rules", "rules", "-o", "out").exit_code == 0
    assert pack == snapshot("out")
    assert downloaded(page, "Word").read_bytes() == pack["circular.en.docx"]
    assert downloaded(page, "PDF").read_bytes() == pack["circular.en.pdf"]


def test_asking_why_by_keyboard(page):
    page.locator("#draft li", has_text="um 1 erhöht").press("Enter")
    expect(page.locator("#editor .active")).to_have_text("clause version")
    page.keyboard.press("Tab")
    expect(page.get_by_role("tab", name="Circular")).to_be_focused()
    page.keyboard.press("ArrowRight")
    page.locator("#table td", has_text="660.0002").press("ArrowLeft")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    expect(dialog(page)).to_contain_text("660.000189")
    dialog(page).get_by_role("button", name="lepo_size").click()
    expect(page.locator("#editor .active")).to_have_text("clause lepo_size")


def test_the_table(workspace, visit):
    write("large.toml", f'inventory = "large.csv"\n{EVENT}')
    write_inventory(Path("large.csv"), 2_000, 2_000)
    page = open_event(visit(), "Muster")
    tab(page, "Adjustments")
    button(page, "Next").click()
    expect(page.locator("#series")).to_have_text("Series 101 to 200 of 2000")
    page.select_option("#product", "O1")
    page.fill("#search", "put 113,0003")
    expect(page.locator("#series")).to_have_text(re.compile(r"Series 1 to (\d\d) of \1$"))
    page.fill("#search", "")
    for order in ("ascending", "descending"):
        page.click("#sort-strike")
        expect(page.locator(f"th[aria-sort={order}]")).to_be_visible()
        settle(page)
        column = page.locator("th[aria-sort$=scending]").evaluate("cell => cell.cellIndex") + 1
        strikes = list(map(float, page.locator(f"#rows td:nth-child({column})").all_inner_texts()))
        assert strikes == sorted(strikes, reverse=order == "descending")
    with downloaded(page, "Excel").open("rb") as file:
        assert "Adjustments" in openpyxl.load_workbook(file, read_only=True).sheetnames
    tab(page, "Actions")
    expect(page.locator("#actions")).to_contain_text("orders")


def test_cells_are_never_markup(page):
    drop(page, "dropped.csv", Path("inventory.csv").read_text("utf-8").replace("MBTF", "<img src=x>"))
    answer(page, "Replace")
    tab(page, "Adjustments")
    expect(page.locator("#table")).to_contain_text(re.compile("<img src=x>", re.I))
    assert page.locator("img").count() == 0


def test_a_hint_leads_to_its_control(page):
    header = "product;type;underlying_isin;expiry;contract_size;open_interest"
    drop(page, "unclear.csv", f"{header}\nMBTF;future;CH0108503795;2024-06-21;1.000;5\n")
    answer(page, "Replace")
    button(page.locator("#messages"), "Decimal mark").click()
    expect(page.locator("#decimal")).to_be_focused()
    expect(page.locator("#messages")).not_to_contain_text("--")


def test_proofreading(page):
    text = ecrules("circular", "event.toml", "inventory.csv", "--lang", "de").stdout
    tab(page, "Proofread")
    drop(page, "circular.txt", text)
    expect(page.locator("#report")).to_contain_text("Checked:")
    expect(page.locator("#report .error")).to_have_count(0)
    drop(page, "circular.txt", text.replace("CHF 0,01", "CHF 0,02"))
    expect(page.locator("#report .error").first).to_contain_text("CHF 0,02")
    assert not Path("circular.txt").exists()


def test_an_unreadable_event_can_be_mended(workspace, visit):
    edit("event.toml", "held = 5", "held = 5:28")
    page = visit()
    button(page, "Complete the event").click()
    text = dialog(page).get_by_role("textbox")
    text.fill(text.input_value().replace("5:28", "5"))
    answer(page, "Save")
    expect(page.locator("#factor")).to_have_text("R = 0.37598204")


def test_german_at_double_zoom_and_a_stopped_server(workspace, visit):
    with serving(".", "--port", "0", "--no-browser") as address:
        page = visit(address)
        page.set_viewport_size({"width": 683, "height": 384})
        page.select_option("#speaks", "de")
        expect(page.locator("#events")).to_contain_text("Ankündigung herausgeben")
        open_event(page, "Meyer")
        expect(page.get_by_label("Ausgabepreis")).to_have_value("0.01")
        for name in ("Anpassungen", "Ausgaben", "Regeln", "Ereignis"):
            tab(page, name)
            settle(page)
            assert page.evaluate("document.documentElement.scrollWidth") <= 683
    fill(page, held="6")
    expect(page.get_by_role("alert")).to_contain_text("Die Werkbank läuft nicht mehr")


def test_the_first_start_shows_the_example_and_offers_a_workspace(visit):
    page = open_event(visit(), "Meyer Burger")
    expect(page.locator("#factor")).to_have_text("R = 0.37598204")
    assert not snapshot(".")
    button(page, "Create a workspace").click()
    expect(page.locator("#no-workspace")).to_be_hidden()
    assert ecrules("check", "rules").exit_code == 0
