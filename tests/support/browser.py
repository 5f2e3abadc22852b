"""A page in headless Chromium."""

import shutil
from contextlib import contextmanager

import pytest

LAPTOP, PHONE = 1280, 390
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def browser_page():
    """Yield a blank page, with the lists of what it logs and what it asks for. Skips without Chromium."""
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("Chromium is not on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=QUIET)
        page = browser.new_page(viewport={"width": LAPTOP, "height": 800})
        page.set_default_timeout(120_000)
        complaints, requests = [], []
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: requests.append(request.url))
        yield page, complaints, requests
        browser.close()


@contextmanager
def opened(path):
    """Yield the page, then check that it logged nothing and asked for nothing."""
    with browser_page() as (page, complaints, requests):
        page.goto(path.as_uri())
        yield page
    assert complaints == []
    assert [address for address in requests if not address.startswith("data:")] == [path.as_uri()]


def fits(page, width):
    """Whether the page needs no sideways scrolling at this width, and shows every image."""
    page.set_viewport_size({"width": width, "height": 800})
    return page.evaluate(
        "document.documentElement.scrollWidth <= innerWidth"
        " && [...document.images].every(i => i.naturalWidth)"
    )
