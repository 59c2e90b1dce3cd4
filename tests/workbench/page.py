"""What a user does on the page."""

import zipfile
from base64 import b64encode

import pytest

expect = pytest.importorskip("playwright.sync_api").expect


def button(page, name):
    return page.get_by_role("button", name=name, exact=True).first


def dialog(page):
    return page.get_by_role("dialog").last


def answer(page, name):
    button(page.get_by_role("dialog"), name).click()


def tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()


def settle(page):
    page.wait_for_selector("#working", state="hidden")
    page.wait_for_selector("#output[aria-busy=false]", state="attached")


def come_back(page):
    """Tabs of a browser without a screen never lose the focus."""
    page.evaluate("window.dispatchEvent(new Event('focus'))")


def open_event(page, company):
    if page.locator("#to-list").is_visible():
        page.click("#to-list")
    page.locator("#events .name", has_text=company).first.click()
    page.wait_for_selector("#work")
    settle(page)
    return page


def fill(page, **values):
    for name, value in values.items():
        page.fill(f"#field-{name}", value)


def save(page, *answers):
    page.keyboard.press("Control+s")
    for name in answers:
        answer(page, name)
    expect(page.locator("#save-state")).to_have_text("All saved")
    settle(page)


def open_rules(page, file):
    tab(page, "Rules")
    page.select_option("#rule-file", f"rules/{file}")
    settle(page)


def retype(page, old, new):
    page.locator("#rule-text").evaluate(
        """(area, old) => {
            const start = area.value.indexOf(old);
            if (start < 0) throw new Error(old);
            area.focus();
            area.setSelectionRange(start, start + old.length);
        }""",
        old,
    )
    page.keyboard.insert_text(new)


def downloaded(page, name, *answers):
    with page.expect_download() as download:
        button(page, name).click()
        for each in answers:
            answer(page, each)
    return download.value.path()


def unpacked(path):
    with zipfile.ZipFile(path) as pack:
        return {name: pack.read(name) for name in pack.namelist()}


def drop(page, name, text):
    drop_all(page, {name: text})


def drop_all(page, files):
    """Drops texts or bytes, by name, in one go."""
    contents = {name: each.encode() if isinstance(each, str) else each for name, each in files.items()}
    page.evaluate(
        """(files) => {
            const dataTransfer = new DataTransfer();
            for (const [name, content] of files) {
                const bytes = Uint8Array.from(atob(content), (sign) => sign.charCodeAt(0));
                dataTransfer.items.add(new File([bytes], name));
            }
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        [[name, b64encode(content).decode()] for name, content in contents.items()],
    )
