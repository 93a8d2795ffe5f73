import os

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.browser.screen import Screen, launch
from tests.serving import serving


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
        except Error:
            if os.environ.get("KAYAR_REQUIRE_BROWSER"):
                raise
            pytest.skip("no Chromium or Chrome was found on PATH or in KAYAR_BROWSER")
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def address(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("browser-home")) as served:
        yield served


@pytest.fixture
def visit(browser, address):
    """Open a path in a new browser profile. The test fails on any script error or outside request."""
    screens = []

    def open_screen(path, at=address, **options):
        screens.append(Screen(browser, at, **options))
        return screens[-1].open(path)

    yield open_screen
    faults = [fault for screen in screens for fault in screen.faults]
    for screen in screens:
        screen.context.close()
    assert not faults
