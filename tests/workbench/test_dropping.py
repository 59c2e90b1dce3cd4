"""Every dropped file counts, and none replaces another unasked."""

import io
import json
from pathlib import Path

import docx
import pytest

from tests.inventory.builders import contract
from tests.inventory.builders import page as reply_page
from tests.inventory.forms import FORMS, ROWS
from tests.support import ecrules, snapshot
from tests.workbench.page import answer, button, dialog, drop, drop_all, expect, save, settle, tab

PRODUCTS = "PRODUCT_ID;PRODUCT_GROUP;SHARE_ISIN\nMBTN;SINGLE STOCK OPTIONS;CH0108503795\n"


def halves():
    """The example's inventory, as one file of options and one of futures."""
    header, *rows = Path("inventory.csv").read_text("utf-8").splitlines(keepends=True)
    return {
        "options.csv": header + "".join(row for row in rows if ",option," in row),
        "futures.csv": header + "".join(row for row in rows if ",option," not in row),
    }


def circular():
    return ecrules("circular", "event.toml", "inventory.csv", "--lang", "de").stdout


def word(text="Our letterhead"):
    document, file = docx.Document(), io.BytesIO()
    for line in text.splitlines():
        document.add_paragraph(line)
    document.save(file)
    return file.getvalue()


def expect_inventory(page, names):
    fields = page.locator("#inventories select")
    expect(fields).to_have_count(len(names))
    for position, name in enumerate(names):
        expect(fields.nth(position)).to_have_value(name)
    settle(page)


def test_files_dropped_at_once_each_find_their_field(page):
    drop_all(page, halves() | {"Produkte.csv": PRODUCTS, "house.dotx": word()})
    answer(page, "Replace")
    expect(page.locator("#template")).to_have_value("house.dotx")
    expect(page.locator("#product_list")).to_have_value("Produkte.csv")
    expect_inventory(page, ["options.csv", "futures.csv"])
    expect(page.locator("#draft")).to_contain_text("MBTF")
    save(page)
    assert 'inventory = ["options.csv", "futures.csv"]' in Path("event.toml").read_text("utf-8")


def test_files_picked_at_once_all_count(page):
    files = [{"name": n, "mimeType": "text/csv", "buffer": text.encode()} for n, text in halves().items()]
    page.set_input_files("#upload", files)
    answer(page, "Replace")
    expect_inventory(page, ["options.csv", "futures.csv"])


def test_a_further_table_is_added_or_replaces_as_answered(page):
    files, before = halves(), snapshot(".")
    drop(page, "options.csv", files["options.csv"])
    answer(page, "Cancel")
    expect_inventory(page, ["inventory.csv"])
    assert snapshot(".") == before
    for (name, text), choice in zip(files.items(), ("Replace", "Add"), strict=True):
        drop(page, name, text)
        answer(page, choice)
        settle(page)
    expect_inventory(page, ["options.csv", "futures.csv"])


def test_unusable_files_are_named_and_not_stored(page):
    unusable = {"photo.png": b"\x89PNG", "cut.xlsx": b"PK\x03\x04", "lunch.csv": "dish,cost\nsoup,4\n"}
    drop_all(page, unusable | halves())
    expect(dialog(page).locator("h3")).to_have_text(list(unusable))
    answer(page, "Use the others")
    answer(page, "Replace")
    expect_inventory(page, ["options.csv", "futures.csv"])
    assert not any(Path(name).exists() for name in unusable)


def test_a_word_file_is_what_the_user_says(page):
    drop(page, "house.docx", word())
    answer(page, "Use as house template")
    expect(page.locator("#template")).to_have_value("house.docx")
    settle(page)
    before = snapshot(".")
    for choice in ("Cancel", "Proofread"):
        drop(page, "circular.docx", word(circular()))
        expect(dialog(page)).to_contain_text("it would replace house.docx")
        answer(page, choice)
        settle(page)
    expect(page.locator("#report")).to_contain_text("Checked:")
    tab(page, "Event")
    drop(page, "other.dotx", word())
    expect(dialog(page)).to_contain_text("Replace the house template?")
    page.keyboard.press("Escape")
    settle(page)
    assert (page.input_value("#template"), snapshot(".")) == ("house.docx", before)


def test_of_two_product_lists_one_is_chosen(page):
    drop_all(page, {"old.csv": PRODUCTS, "new.csv": PRODUCTS})
    dialog(page).get_by_role("combobox").select_option(label="new.csv")
    answer(page, "OK")
    expect(page.locator("#product_list")).to_have_value("new.csv")
    expect_inventory(page, ["inventory.csv"])
    assert not Path("old.csv").exists()


def test_a_pdf_and_a_text_lead_to_proofreading(page):
    assert ecrules("run", "event.toml", "inventory.csv", "-o", "out").exit_code == 0
    files = {name: Path("out", name).read_bytes() for name in ("circular.de.pdf", "result.en.txt")}
    drop_all(page, files | halves())
    answer(page, "Replace")
    expect(page.locator("#report section")).to_contain_text(["Checked:", "Checked:"])
    expect(page.locator("#report")).to_be_visible()
    expect(page.locator("#report-outdated")).to_be_hidden()
    expect_inventory(page, ["options.csv", "futures.csv"])
    assert not any(Path(name).exists() for name in files)


def test_each_file_on_proofread_gets_a_report_or_a_reason(page):
    wrong = circular().replace("CHF 0,01", "CHF 0,02")
    tab(page, "Proofread")
    drop_all(page, {"a.txt": circular(), "b.pdf": "%PDF-", "c.csv": "x", "d.docx": word(wrong)})
    expected = ["Checked:", "damaged", "This is a table", "CHF 0,02"]
    expect(page.locator("#report section")).to_contain_text(expected)


def test_a_drop_on_the_list_asks_for_the_event(workspace, visit):
    page = visit()
    drop_all(page, halves())
    answer(page, "OK")
    expect_inventory(page, ["options.csv", "futures.csv"])
    page.click("#to-list")
    answer(page, "Discard")
    settle(page)
    drop(page, "circular.txt", circular())
    dialog(page).get_by_role("combobox").select_option("event.toml")
    answer(page, "OK")
    expect(page.locator("#report")).to_contain_text("Checked:")


def test_a_drop_on_an_open_dialog_is_turned_down(page):
    drop(page, "house.docx", word())
    expect(dialog(page)).to_contain_text("What is house.docx for?")
    drop_all(page, halves())
    expect(dialog(page)).to_contain_text("The files were not taken")
    button(dialog(page), "Close").click()
    answer(page, "Cancel")
    expect_inventory(page, ["inventory.csv"])


def identified(name, content):
    pytest.importorskip("starlette")
    from ecrules.workbench.folder import Folder
    from ecrules.workbench.open_workspace import OpenWorkspace
    from ecrules.workbench.requests import PageState
    from ecrules.workbench.routes.files import Files

    state = PageState(name=name)
    state.content = content.encode() if isinstance(content, str) else content
    return Files(OpenWorkspace(Folder(Path()))).identify(state)["purpose"]


@pytest.mark.parametrize("ending", ["csv", "txt"])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_an_inventory_is_told(form, ending):
    assert identified(f"productlist.{ending}", FORMS[form](ROWS)) == "inventory"


def test_replies_are_told_by_their_queries():
    infos = {"ProductInfos": reply_page({"Product": "MUS", "ProductType": "SINGLE STOCK OPTIONS"})}
    for queries, purpose in (
        (infos, "product_list"),
        (infos | {"Contracts": reply_page(contract())}, "inventory"),
        ({"FlexibleContracts": reply_page()}, "inventory"),
    ):
        assert identified("reply.json", json.dumps({"data": queries})) == purpose


def test_a_circular_with_a_table_is_no_inventory():
    table = "Product\tExpiry\tStrike\tVersion\nMUS\t2027-12\t50\t0\n"
    text = f"Dear all,\n{table}Orders are deleted.\nNew series follow.\nYours faithfully\n"
    assert identified("circular.txt", text) == "circular"
