"""A participant's phone: touch, 390×664, and a plain http address."""

import pytest
from playwright.sync_api import expect

from callbacks.tabs.menu import TABS


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.parametrize("tab", TABS)
def test_the_first_chart_starts_above_400_px_and_the_settings_leave_it_room(visit, tab):
    page = visit(f"/{tab}", locale="fr-FR", phone=True).page
    assert not page.evaluate("isSecureContext")
    top = page.locator(".lead .plot").bounding_box()["y"]
    assert top < 400
    assert page.locator("#pane").bounding_box()["y"] - top > 100
    expect(page.locator(f"#tab-{tab}")).to_be_in_viewport(ratio=0.95)
    if page.locator("#controls .slider:visible").count():
        expect(page.locator("#controls [role=slider]:visible").first).to_be_in_viewport(ratio=0.95)


def test_a_finger_that_scrolls_from_a_slider_changes_nothing(visit):
    screen = visit("/scenarios", phone=True)
    address, (x, y) = screen.page.url, middle(screen.control("price").locator(".mantine-Slider-track"))
    screen.swipe((x + 90, y), (x + 100, y - 70))
    assert screen.page.locator("#controls").evaluate("(pane) => pane.scrollTop") > 30
    assert screen.page.url == address


def test_a_finger_drags_a_slider_and_the_chart_follows(visit):
    screen = visit("/scenarios", phone=True)
    lines = "document.querySelector('.lead .plot').data.at(-1).y.join()"
    before = screen.page.evaluate(lines)
    screen.drag("price", 0.9, release=False)
    screen.page.wait_for_function(f"(before) => {lines} !== before", arg=before)
    assert float(screen.release().box("price").input_value()) == pytest.approx(2.75, abs=0.1)
    screen.page.touchscreen.tap(*middle(screen.control("price").locator(".mantine-Slider-track")))
    assert float(screen.settle().box("price").input_value()) == pytest.approx(1.75, abs=0.1)


def test_every_kind_of_event_can_be_added_and_its_editor_fits(visit):
    screen = visit("/scenarios", locale="fr-FR", phone=True)
    page = screen.page
    page.tap("#raise-pane")
    adding = page.get_by_label("Ajouter un événement").first
    adding.tap()
    kinds = page.get_by_role("option").all_inner_texts()[1:]  # after the prompt
    assert len(kinds) > 3
    for count, kind in enumerate(kinds):
        if count:
            adding.tap()
        page.get_by_role("option", name=kind, exact=True).tap()
        expect(screen.settle().page.locator(f'[data-field^="events.{count}."]').first).to_be_attached()
    page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    overflowing = page.evaluate(
        """[...document.querySelectorAll("#controls :is(.control, .button, input, .mantine-Pill-root)")]
            .filter((part) => part.getBoundingClientRect().right > 390).map((part) => part.outerHTML)"""
    )
    assert overflowing == []
    assert page.evaluate("[innerWidth, visualViewport.scale, scrollY]") == [390, 1, 0]


def test_downloads_that_chrome_holds_back_come_with_advice(visit):
    screen = visit("/scenarios", phone=True)
    screen.export("xlsx")
    expect(screen.alert).to_contain_text("choose “Keep”")
    expect(screen.alert).to_contain_text("CSV")
    screen.export("csv")
    expect(screen.alert).to_be_empty()
    screen.page.tap("#brief")
    expect(screen.page.locator("dialog")).to_contain_text("To keep the document, save it as PDF")
    with screen.context.expect_page() as opened:
        screen.page.get_by_text("Open as a page").tap()
    expect(opened.value.locator(".sentence")).to_have_text(screen.sentence)


def test_a_tap_on_a_chart_picks_what_is_under_it(visit):
    screen = visit("/octopus", phone=True)
    address, box = screen.page.url, screen.page.locator(".lead .nsewdrag").bounding_box()
    screen.page.touchscreen.tap(box["x"] + 0.3 * box["width"], box["y"] + 0.3 * box["height"])
    expect(screen.page).not_to_have_url(address)


def test_income_and_the_stock_stay_in_view_during_a_drag_on_a_steady_axis(visit):
    screen = visit("/scenarios", locale="fr-FR", phone=True)
    plots = [screen.plot(key).locator(".nsewdrag") for key in ("revenue", "stock-biomass")]
    heights = []
    for share in (0.28, 0.38):
        screen.drag("price", share, release=False).page.wait_for_timeout(1500)
        sheet = screen.page.locator("#pane").bounding_box()["y"]
        assert all(
            0 < box["y"] < box["y"] + box["height"] < sheet for box in (p.bounding_box() for p in plots)
        )
        scenario = screen.plot("revenue").locator(".js-line").last
        heights.append(scenario.bounding_box()["y"])
        screen.release()
    assert heights[1] < heights[0] - 15
