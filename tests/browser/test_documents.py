"""The Brief and the Report, as they are downloaded and printed."""

import re

import pytest
from playwright.sync_api import expect

from callbacks.tabs.menu import TABS
from data.links import write_query

every_tab = pytest.mark.parametrize("tab", TABS)


@pytest.fixture
def printed(browser):
    """Download a document, and open it with no network."""
    context = browser.new_context(offline=True)

    def document(screen, kind):
        screen.page.click(f"#{kind}")
        expect(screen.page.locator("dialog iframe")).to_be_visible(timeout=120_000)
        html = screen.download(screen.page.locator("dialog .buttons button").first).decode()
        assert "<script" not in html and "[object" not in html and "undefined" not in html
        page = context.new_page()
        page.set_content(html)
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
        return page

    yield document
    context.close()


def assert_is_one_whole_a4_page(page):
    pdf = page.pdf(prefer_css_page_size=True)
    (size,) = re.findall(rb"MediaBox \[0 0 ([\d.]+) ([\d.]+)", pdf)
    assert tuple(map(float, size)) == pytest.approx((595, 842), abs=1)
    assert page.locator("main").evaluate("(main) => main.scrollHeight <= main.clientHeight")
    assert page.evaluate("parseFloat(getComputedStyle(document.documentElement).fontSize)") >= 10


@pytest.mark.parametrize("locale", ["en-GB", "fr-FR"])
@every_tab
def test_a_brief_is_one_page_with_all_that_a_decision_needs(visit, printed, tab, locale):
    screen = visit(f"/{tab}", locale=locale)
    page = printed(screen, "brief")
    assert_is_one_whole_a4_page(page)
    assert page.locator(".sentence").inner_text() and page.locator(".charts img").count() in (1, 2)
    assert page.locator(".question").count() == 1  # which gives way to the measures, as the title
    assert page.locator(".points p").count() == 2
    assert page.locator(".link a").inner_text() == screen.page.url


def test_the_brief_of_thirty_events_names_them_and_is_still_one_page(visit, printed):
    events = [{"kind": "cost", "year": 1994 + n % 9, "factor": 1 + n / 100} for n in range(30)]
    screen = visit("/scenarios?" + write_query({"events": events, "price": 2}), locale="fr-FR")
    page = printed(screen, "brief")
    assert_is_one_whole_a4_page(page)
    assert "Prix du poisson exporté ×2 dès 1994" in page.locator("h1").inner_text()
    assert page.locator(".sentence").inner_text() == screen.sentence


@every_tab
def test_a_report_has_its_data_settings_views_version_and_command(visit, printed, tab):
    screen = visit(f"/{tab}", locale="fr-FR")
    page = printed(screen, "report")
    assert page.locator(".sentence").inner_text() == screen.sentence
    assert page.locator(".origins .badge").count() and page.locator(".settings b").count() >= 3
    assert page.locator(".panel img").count() >= 3
    assert re.search(r"kayar \d", page.locator("main").inner_text())
    assert page.locator("pre").last.inner_text().startswith("kayar ")
    assert page.locator("main").evaluate("(main) => main.scrollWidth <= main.clientWidth")
