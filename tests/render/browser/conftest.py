"""A headless Chromium, in which any console error or network request fails the test."""

import os
import shutil
from importlib.util import find_spec

import pytest

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]


@pytest.fixture(scope="module")
def browser(need):
    found = os.environ.get("LRGEN_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)), None)
    need(found, "no Chromium on PATH: install it, or name it in LRGEN_BROWSER")
    need(find_spec("playwright"), "playwright is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=found, args=QUIET)
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """A Playwright page at laptop size. `page.open(path, fragment)` loads a file."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, offline=True)
    tab = context.new_page()
    problems, opened = [], set()

    def open_file(path, fragment=""):
        opened.add(path.as_uri())
        tab.goto(path.as_uri() + fragment)

    def requested(request):
        if request.url.partition("#")[0] not in opened and not request.url.startswith("data:"):
            problems.append(f"request for {request.url}")

    tab.open = open_file
    tab.on("request", requested)
    tab.on("pageerror", lambda error: problems.append(str(error)))
    tab.on("console", lambda message: message.type == "error" and problems.append(message.text))
    yield tab
    context.close()
    assert problems == []
