"""Write viz/playground.png, for docs/recipes/playground.md. It needs Playwright and Chromium."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

PICTURE = Path(__file__).resolve().parent.parent / "viz" / "playground.png"
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")


def photograph(address: str) -> None:
    found = os.environ.get("LRGEN_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)), None)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found)
        page = browser.new_page(viewport={"width": 1366, "height": 700})
        page.goto(address)
        page.hover('#picture [data-start="2"][data-end="7"][data-rule]')
        page.screenshot(path=PICTURE)


if __name__ == "__main__":
    command = [sys.executable, "-m", "lrgen", "play", "pp-attachment", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            photograph(server.stdout.readline().strip())
        finally:
            server.terminate()
