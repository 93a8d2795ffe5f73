"""Retake the manual's pictures of a board, in both languages: `python -m scripts.board_pictures`.

The pairs and their options are made up.
"""

import tempfile
from typing import Any

from playwright.sync_api import expect, sync_playwright

from tests.board.room import Room
from tests.browser.boards import open_board
from tests.browser.screen import Screen, launch
from tests.server.client import Client
from tests.serving import ROOT, serving

OPTIONS: dict[str, dict[str, Any]] = {
    "Fass Boye": {"industrial": 60},
    "Joal": {"closed_months": 2},
    "Mbour": {"closed_months": 3, "industrial": 70},
    "Hann": {"industrial": 35},
    "Saint-Louis": {"licences": 70, "industrial": 70},
    "Yoff": {"fuel": 20},
    "Rufisque": {"licences": 60},
    "Bargny": {"licences": 50, "industrial": 60},
    "Ouakam": {"industrial": 80},
}
PICTURES = {"board": ("en-GB", "Open a board"), "tableau": ("fr-FR", "Ouvrir un tableau")}


def main() -> None:
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home,
        serving(home, "--workers", "1", KAYAR_ROOM_URL="http://192.168.1.20:8050") as address,
        sync_playwright() as playwright,
    ):
        browser = launch(playwright)
        for name, (locale, label) in PICTURES.items():
            screen = Screen(browser, address, locale).open("/policy")
            room = Room.at(Client(address), open_board(screen, label))
            for number, (pair, option) in enumerate(OPTIONS.items(), 1):
                room.send(number, pair, **option)
            screen.page.click("#board-frontier")
            expect(screen.page.locator(".board-plot .js-line")).to_be_attached(timeout=600_000)
            screen.page.mouse.move(0, 0)
            screen.settle().page.screenshot(path=ROOT / "docs" / "pictures" / f"{name}.png")
        browser.close()


if __name__ == "__main__":
    main()
