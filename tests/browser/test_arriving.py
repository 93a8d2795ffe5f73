"""The first load, over a network that is slow or loses a script."""

import pytest
from playwright.sync_api import expect

from callbacks.tabs.menu import TABS
from tests.browser.screen import Screen

MAX_SCRIPT_BYTES = 2_300_000
GRID_VIEW = "/octopus?v=1&view=sizes"


@pytest.fixture
def screen(browser, address):
    """Not yet opened. A lost script leaves errors behind it, so they are not checked."""
    screen = Screen(browser, address)
    yield screen
    screen.page.unroute_all(behavior="ignoreErrors")
    screen.context.close()


def lose_once(screen, pattern):
    screen.page.route(pattern, lambda route: route.fulfill(status=502), times=1)


@pytest.mark.parametrize("tab", TABS)
def test_a_tab_opens_on_under_2_3_mb_of_scripts_and_without_the_grid(visit, tab):
    sent = visit(f"/{tab}").page.evaluate(
        """Object.fromEntries(performance.getEntriesByType("resource")
            .filter(({ name }) => /\\.m?js(\\?|$)/.test(name)).map((e) => [e.name, e.encodedBodySize]))"""
    )
    assert any("plotly" in name for name in sent)
    assert not any("ag_grid" in name for name in sent)
    assert min(sent.values()) > 0
    assert sum(sent.values()) < MAX_SCRIPT_BYTES


def test_the_page_says_that_it_is_loading_before_any_script_or_style(screen):
    screen.page.route("**/{assets,_dash-component-suites}/**", lambda route: None)
    screen.page.goto(screen.address, wait_until="commit")
    expect(screen.page.locator("#arrival .loading")).to_be_visible()


def test_the_answer_and_the_sliders_work_before_plotly_comes(screen):
    held = []
    screen.page.route("**/plotly-*.js", lambda route: held.append(route))
    screen.page.goto(f"{screen.address}/scenarios", wait_until="commit")
    expect(screen.page.locator(".lead")).to_contain_text("The charts are on their way")
    before = screen.sentence
    screen.drag("price", 0.9, release=False).page.mouse.up()
    expect(screen.page.locator("#answer .sentence")).not_to_have_text(before)
    (plotly,) = held
    plotly.continue_()
    expect(screen.settle().page.locator(".lead .trace").first).to_be_attached()
    assert screen.faults == []


@pytest.mark.parametrize("lost", ["**/react-dom@*", "**/js/charts.js", "**/_dash-layout", "**/page.css*"])
def test_a_lost_part_offers_a_retry_that_keeps_the_link(screen, lost):
    screen.open("/scenarios?v=1&price=1.2")
    lose_once(screen, lost)
    screen.page.goto(f"{screen.address}/scenarios?v=1&price=2")
    expect(screen.page.locator("#arrival .lost")).to_be_visible()
    screen.page.click("#arrival button")
    expect(screen.settle().box("price")).to_have_value("2")


def test_lost_charts_are_fetched_again_without_a_reload(screen):
    lose_once(screen, "**/plotly-*.js")
    screen.open("/scenarios").press("Try again")
    expect(screen.page.locator(".plot .absent")).to_have_count(0)
    expect(screen.page.locator(".lead .trace").first).to_be_attached()


@pytest.mark.parametrize("lost", ["**/dash_ag_grid.v*", "**/async-community.*"])
def test_the_grid_comes_where_it_is_used_even_if_it_is_lost_once(screen, lost):
    lose_once(screen, lost)
    screen.page.goto(screen.address + GRID_VIEW)
    expect(screen.alert).to_contain_text("The table editor did not arrive")
    expect(screen.page.locator(".ag-cell").first).to_be_attached()
    expect(screen.alert).to_be_empty()
    assert screen.faults == []
