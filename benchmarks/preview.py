"""How long the workbench's preview takes to follow a rule edit, in a real browser."""

import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median


def preview_seconds(workspace: Path) -> float | None:
    """From the keystroke to the new R on the page, with the adjustments shown. None without Chromium."""
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    if not chromium:
        return None
    command = [sys.executable, "-m", "ecrules", "serve", str(workspace), "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as driver:
        try:
            assert server.stdout
            address = next(word for word in server.stdout.readline().split() if word.startswith("http"))
            page = driver.chromium.launch(executable_path=chromium).new_page(locale="en-GB")
            page.goto(address)
            page.locator("#events .name").first.click()
            page.wait_for_selector("#factor")
            page.get_by_role("tab", name="Adjustments").click()
            page.get_by_role("tab", name="Rules").click()
            page.select_option("#rule-file", "rules/common.ecr")
            page.locator("#editor .line", has_text="to 8 places").click(force=True)
            for key in ("End", *["ArrowLeft"] * len(" places")):
                page.keyboard.press(key)
            times = []
            for places in "3456795":
                page.wait_for_selector("#output[aria-busy=false]")
                before = page.inner_text("#factor")
                page.keyboard.press("Shift+ArrowLeft")
                start = time.perf_counter()
                page.keyboard.press(places)
                while page.inner_text("#factor") == before and time.perf_counter() < start + 30:
                    page.wait_for_timeout(5)
                times.append(time.perf_counter() - start)
            return median(times)
        finally:
            server.terminate()
