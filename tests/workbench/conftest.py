import os
import shutil

import pytest


@pytest.fixture(scope="package")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    playwright.expect.set_options(timeout=60_000)
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not path:
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)(
            "no Chromium for the browser tests"
        )
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, serve):
    """Opens a tab on the list of events. All tabs share one server."""
    context = browser.new_context(locale="en-GB", viewport={"width": 1366, "height": 768})
    context.set_default_timeout(60_000)
    faults, addresses = [], []

    def start(address=None):
        if not addresses:
            addresses.append(address or serve())
        page, address = context.new_page(), addresses[0]
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda r: r.url.removeprefix("blob:").startswith(address) or faults.append(r.url))
        page.goto(address)
        page.wait_for_selector("#events > *")
        return page

    yield start
    context.close()
    assert not faults


@pytest.fixture
def page(workspace, visit):
    """A tab on the example event."""
    from tests.workbench.page import open_event

    page = open_event(visit(), "Meyer Burger")
    page.wait_for_selector("#factor")
    return page
