"""Fixtures that drive the Chromium on PATH."""

import asyncio
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

# The first is the same browser without its windows, and takes a quarter less time.
NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
PATIENCE_MS = 30_000


def open_tab(page, name):
    """Go to one of the term's pages, whether it has a tab or is under More."""
    link = page.locator(".tabs a", has_text=re.compile(f"^{name}"))
    page.wait_for_load_state()
    link.wait_for(state="attached")
    if not link.is_visible():
        page.locator(".tabs summary").click()
    link.click()


@pytest.fixture(scope="session")
def _chromium():
    path = next(filter(None, map(shutil.which, NAMES)), None)
    if not path:
        pytest.skip("Chromium is not on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        # No name resolves, so a page that leans on another host fails here too.
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
        chromium = playwright.chromium.launch(
            executable_path=path, args=[offline, "--disable-quic"]
        )
        loop = asyncio.get_running_loop()
        asyncio._set_running_loop(None)
        yield chromium, loop
        asyncio._set_running_loop(loop)
        chromium.close()


@pytest.fixture
def browser(_chromium):
    # Playwright leaves its event loop marked as running, and Django then refuses every query.
    # So the mark is there only during the tests that use the browser.
    chromium, loop = _chromium
    asyncio._set_running_loop(loop)
    yield chromium
    for context in chromium.contexts:
        context.close()
    asyncio._set_running_loop(None)


@pytest.fixture
def new_page(browser, stack, request):
    """Makes pages that are not signed in. A console error or a 5xx in one fails the test."""
    allowed = [text for mark in request.node.iter_markers("allow_console") for text in mark.args]
    faults = []

    def on_console(message):
        if message.type == "error" and not any(text in message.text for text in allowed):
            faults.append(f"console: {message.text} ({message.location['url']})")

    def on_response(response):
        if response.status >= 500:
            faults.append(f"status {response.status}: {response.url}\n{stack.log[-3000:]}")

    def make(**options):
        usual = {"base_url": stack.url, "viewport": {"width": 1366, "height": 768}}
        context = browser.new_context(**{**usual, "locale": "en-US", **options})
        context.set_default_timeout(PATIENCE_MS)
        context.on("console", on_console)
        context.on("response", on_response)
        context.on("weberror", lambda error: faults.append(f"script: {error.error}"))
        return context.new_page()

    make.faults = faults
    yield make
    assert not faults, "\n".join(faults)


@pytest.fixture(scope="session")
def _session_cookies():
    return []


@pytest.fixture
def page(new_page, stack, _session_cookies):
    """A page that is signed in to `stack` as its owner."""
    page = new_page()
    # A new link costs a process, so the last session is used for as long as it is good.
    page.context.add_cookies(_session_cookies)
    page.goto("/")
    if "/sign-in" in page.url:
        page.goto(stack.sign_in_url())
        _session_cookies[:] = [c for c in page.context.cookies() if c["name"] == "ensala_session"]
    return page
