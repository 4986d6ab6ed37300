import shutil

import pytest
from playwright.sync_api import expect

from benchmarks.running import chromium, dashboard, new_page, wait_until_drawn

expect.set_options(timeout=45_000)


@pytest.fixture(scope="package")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("chromium is not on PATH")
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def server(browser):
    with dashboard() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Open a link as a new visitor. Outside hosts cannot be reached, and there is no WebGL."""
    pages = []
    faults = []

    def open_link(link="", at=server, **options):
        page = new_page(browser, **options)
        page.set_default_timeout(45_000)
        page.on("pageerror", lambda error: faults.append(str(error)))
        if at is server:
            page.on(
                "request",
                lambda request: (
                    request.url.startswith((at.url, "blob:", "data:", "file:")) or faults.append(request.url)
                ),
            )
        pages.append(page)
        page.goto(f"{at.url}/{link}")
        wait_until_drawn(page)
        return page

    yield open_link
    crashes = sum(page.get_by_test_id("stException").count() for page in pages)
    for page in pages:
        page.context.close()
    assert not faults
    assert not crashes
