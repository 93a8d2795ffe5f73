"""Every tab can be read at a glance, as it opens at 1366×768."""

import pytest

from callbacks.tabs.menu import TABS
from tests.browser.first_screen import first_screen


@pytest.mark.parametrize("locale", ["en-GB", "fr-FR"])
@pytest.mark.parametrize("tab", TABS)
def test_a_first_screen_keeps_its_floors(visit, tab, locale):
    screen = visit(f"/{tab}", locale=locale)
    assert first_screen(screen).shortfalls() == []
    assert screen.page.locator("#views .view:visible").count() <= 5


def test_a_crowded_screen_misses_them(visit):
    screen = visit("/scenarios").view("winners")
    screen.page.evaluate("document.querySelector('.sentence').append(' and so on'.repeat(10))")
    assert len(first_screen(screen).shortfalls()) == 3
