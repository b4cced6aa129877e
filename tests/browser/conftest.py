import os
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.explorers import Opener
from tools.browser import chromium


@pytest.fixture(scope="module")
def browser(require):
    path = require(chromium(), "Chromium (set FOODWEB_CHROMIUM if it is not on the PATH)")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="session")
def site(tmp_path_factory, foodweb):
    """The pages of the site named by FOODWEB_SITE, or of one built now."""
    if not (folder := os.environ.get("FOODWEB_SITE")):
        done = foodweb("book", "--out", folder := tmp_path_factory.mktemp("site"))
        assert done.returncode == 0, done.stderr
    return Path(folder).resolve() / "book"


@pytest.fixture
def page(browser):
    """A page on which a script error, a missing file or an outside request fails the test."""
    page, faults = browser.new_page(viewport={"width": 1280, "height": 900}), []

    def refuse(route):
        faults.append(route.request.url)
        route.abort()

    def note_missing(request):
        if request.url.startswith("file:") and "ERR_ABORTED" not in request.failure:  # a download
            faults.append(request.url)

    page.set_default_navigation_timeout(120_000)
    page.route(lambda url: not url.startswith(("file:", "http://127.0.0.1:")), refuse)
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on("requestfailed", note_missing)
    yield page
    page.close()
    assert not faults


@pytest.fixture
def opened(page, tmp_path):
    """Open an explorer in a page of its own, and return its element."""
    return Opener(page, tmp_path)
