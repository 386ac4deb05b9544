"""Remake explain*.png: `python docs/images/explain.py`. It needs playwright and chromium."""

import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

import fiwa

HERE = Path(__file__).parent
html = fiwa.explain(HERE.parents[1] / "examples" / "allelectronics.csv", min_count=2).to_html()

with sync_playwright() as driver:
    browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
    size = {"width": 1180, "height": 768}
    page = browser.new_page(viewport=size, device_scale_factor=1.5, offline=True)
    page.set_content(html)
    page.fill("#slider", "22")  # The line that reads the coefficient of {I1, I3}.
    page.locator("#slider").blur()
    page.screenshot(path=HERE / "explain.png")
    page.click("#tab-semirings")
    page.click("[data-semiring=tropical]")
    page.fill("#slider", "7")
    page.locator("#slider").blur()
    page.screenshot(path=HERE / "explain-semirings.png")
