"""Retake the manual's pictures, in Chromium: `python -m scripts.pictures [NAME…]`."""

import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from callbacks.tabs.menu import TABS
from tests.browser.screen import Screen, launch
from tests.serving import ROOT, serving

FOLDER = ROOT / "docs" / "pictures"


def _tab(name: str, screen: Any) -> Any:
    return screen.open(f"/{name}").page


def _compare(screen: Any) -> Any:
    screen.open("/scenarios")
    for preset in ("Closed season: canoes alone", "Closed season: industry too"):
        screen.press(preset).page.click("#compare")
        screen.page.fill("dialog input[name=name]", preset)
        screen.press("Save").page.keyboard.press("Escape")
    return screen.press("Compare").page.locator("dialog")


def _brief(screen: Any) -> Any:
    screen.open("/scenarios").page.click("#brief")
    page = screen.context.new_page()
    page.set_content(screen.page.locator("dialog iframe").get_attribute("srcdoc"))
    page.set_viewport_size({"width": 750, "height": 1050})
    return page


def _tables(screen: Any) -> Any:
    made_up = ROOT / "tests" / "tables" / "cases" / "production" / "stocks.csv"
    screen.open("/production").upload("table", "made-up.csv", made_up.read_bytes(), use=False)
    screen.page.locator("dialog .asked select").select_option(label="grouper")
    return screen.settle().page.locator("dialog")


def _fit_status(screen: Any) -> Any:
    made_up = ROOT / "tests" / "fitting" / "cases" / "collapsing.csv"
    screen.open("/fit").upload("series", "made-up.csv", made_up.read_bytes())
    screen.button("Fit the model").click()
    screen.button("Try policies").wait_for()
    return screen.settle().page


PICTURES: dict[str, Callable[[Any], Any]] = {
    **{name: partial(_tab, name) for name in TABS},
    "compare": _compare,
    "brief": _brief,
    "tables": _tables,
    "fit-status": _fit_status,
}


def main(names: list[str]) -> None:
    with tempfile.TemporaryDirectory() as home, serving(Path(home)) as address, sync_playwright() as driver:
        browser = launch(driver)
        for name in names or PICTURES:
            screen = Screen(browser, address)
            subject = PICTURES[name](screen)
            screen.page.mouse.move(0, 0)
            subject.screenshot(path=FOLDER / f"{name}.png")
            screen.context.close()


if __name__ == "__main__":
    main(sys.argv[1:])
