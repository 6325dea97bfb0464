import os
import shutil

import pytest

from .support import Page

BROWSERS = ("chromium", "chromium-browser", "google-chrome")


# Not for the session: playwright keeps an event loop running, which other tests would meet.
@pytest.fixture(scope="package")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        reason = "the page's tests need a browser: apt-get install chromium"
        (pytest.fail if os.environ.get("KNNPRUNE_REQUIRE_BROWSER") else pytest.skip)(reason)
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="package")
def visit(browser):
    """Open a page, with no network. Loading is what costs, so tests share pages."""
    context = browser.new_context(viewport={"width": 1300, "height": 1000}, offline=True)
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    context.set_default_timeout(90_000)
    return lambda path: Page(context.new_page(), path)
