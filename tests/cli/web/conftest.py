import os
import shutil
from urllib.parse import urlencode

import pytest

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    lacking = pytest.fail if os.environ.get("SANDHI_INDEX_REQUIRE_BROWSER") else pytest.skip
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        lacking("there is no chromium on PATH")
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        lacking("playwright isn't installed")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def expect(browser):
    from playwright.sync_api import expect

    return expect


@pytest.fixture
def page(browser, url):
    """Whatever a test does, the page must raise no error, open no dialog and ask no other server."""
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda said: said.text.startswith("Failed to load") or faults.append(said.text))
    page.on("request", lambda request: request.url.startswith(url) or faults.append(request.url))
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def visit(page, url, expect):
    def visit(**state):
        page.goto(f"{url}?{urlencode(state, doseq=True)}")
        expect(page.locator("#answer")).to_have_attribute("aria-busy", "false")

    return visit


@pytest.fixture
def marks(page):
    return page.locator(".line mark")
