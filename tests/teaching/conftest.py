"""Headless Chromium, for the tests of the page."""

import shutil

import pytest

OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if (chromium := shutil.which("chromium")) is None:
        pytest.skip("there is no chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page from a file, and afterwards checks that it ran cleanly and loaded nothing."""
    page, trouble = browser.new_page(offline=True), []
    file = tmp_path / "page.html"
    page.on("pageerror", trouble.append)
    page.on("request", lambda r: r.url == file.as_uri() or trouble.append(r.url))

    def open_page(html, address=""):
        file.write_text(html, encoding="utf-8")
        page.goto("about:blank")  # A new address alone would not load the file again.
        page.goto(f"{file.as_uri()}#{address}")
        return page

    yield open_page
    page.close()
    assert trouble == []
