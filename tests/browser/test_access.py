"""Every tab at projector and phone size, in both languages, by keyboard, and under axe-core."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from callbacks.tabs.menu import TABS


def shown_views(name):
    return [view for view in TABS[name].views if view.suits(TABS[name].state())]


def serious_faults(page):
    violations = Axe().run(page).response["violations"]
    return [
        (violation["id"], [node["html"][:200] for node in violation["nodes"][:3]])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize(("locale", "width"), [("en-GB", 1366), ("fr-FR", 390)])
@pytest.mark.parametrize("tab", TABS)
def test_every_view_fits_the_screen_and_passes_axe(visit, tab, locale, width):
    screen = visit(f"/{tab}", locale=locale, phone=width == 390)
    screen.page.evaluate("document.querySelectorAll('details.group').forEach((fold) => (fold.open = true))")
    for view in shown_views(tab):
        screen.view(view.name)
        expect(screen.alert).to_be_empty()
        assert screen.page.evaluate("document.documentElement.scrollWidth") <= width, view.name
        assert screen.page.locator(".plot:empty").count() == 0, view.name
        assert serious_faults(screen.page) == [], view.name


def test_dialogs_pass_axe(visit):
    screen = visit("/scenarios")
    for opener in ("#compare", "#share", "#answer .origins"):
        screen.page.click(opener)
        expect(screen.page.locator("dialog")).to_be_visible()
        assert serious_faults(screen.page) == [], opener
        screen.page.keyboard.press("Escape")
        expect(screen.page.locator(opener)).to_be_focused()


@pytest.mark.parametrize("tab", TABS)
def test_the_keyboard_reaches_the_controls_and_the_views(visit, tab):
    screen = visit(f"/{tab}")
    page, first_address, slid = screen.page, screen.page.url, False
    second_view = f"view-{shown_views(tab)[1].name}"
    for _ in range(150):
        page.keyboard.press("Tab")
        focused, role = page.evaluate("[document.activeElement.id, document.activeElement.role]")
        if role == "slider" and not slid:
            page.keyboard.press("ArrowRight")
            expect(page).not_to_have_url(first_address)
            slid = True
        if focused == second_view:
            break
    page.keyboard.press("Enter")
    screen.settle()
    expect(page.locator(f"#{second_view}")).to_have_attribute("aria-pressed", "true")
    expect(page.locator(f"#{second_view}")).to_be_focused()
