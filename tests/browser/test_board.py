"""The board, on Octopus. The workshop's own hour is in test_workshop_plan.py."""

import re

from playwright.sync_api import expect

from tests.board.room import Room
from tests.browser.boards import entry, named_point, offer, open_board, said, send, vote
from tests.browser.test_access import serious_faults
from tests.server.client import Client
from tests.serving import ROOT, serving

ODD_NAME = "<img src=x onerror=a()> &"


def test_a_board_from_opening_to_minutes(visit, tmp_path):
    def keep(screen, step):
        screen.page.screenshot(path=tmp_path / f"{step}.png")

    presenter = visit("/octopus")
    presenter.page.on("dialog", lambda question: question.accept())
    link = open_board(presenter)
    expect(presenter.page).to_have_url(re.compile(link.partition("?")[2]))
    keep(presenter, "empty")
    phone = visit(link, phone=True)
    send(phone, ODD_NAME)
    keep(phone, "sent")
    expect(named_point(presenter, ODD_NAME)).to_be_visible()
    expect(presenter.page.locator("dialog img:not(.code)")).to_have_count(0)

    offer(phone.type("m", 0.15).choose("months", "4 months"), "Hann")
    expect(phone.page.locator("dialog")).to_contain_text("0.15 a month here")
    keep(phone, "refused")
    send(phone.press("Take the board’s settings"), "Hann")
    expect(entry(presenter, "Hann")).to_be_visible()
    expect(presenter.page.locator(".board-list li")).to_have_count(1)

    others = Room.at(Client(presenter.address), link)
    for number in range(1, 15):
        others.send(number, f"Groupe {number}", months=1 + number % 3, first_month=1 + 5 * number % 12)
    presenter.page.reload()
    presenter.settle().press("Board").press("Reveal the frontier")
    expect(said(presenter)).to_contain_text("Ahead in the room")
    keep(presenter.settle(), "frontier")
    assert serious_faults(presenter.page) == []
    entry(presenter, "Groupe 14").get_by_label("Remove").click()
    expect(presenter.page.locator(".board-list li")).to_have_count(14)

    phone.press("Board")
    expect(named_point(phone, "Hann")).to_be_visible()
    expect(phone.page.locator(".board-buttons button, .board-list input")).to_have_count(0)
    keep(phone, "on-a-phone")
    phone.click(phone.page.get_by_label("Close", exact=True))

    phone.context.set_offline(True)  # asleep as the vote starts
    for name in ("Hann", "Groupe 2"):
        entry(presenter, name).get_by_role("checkbox").check()
    presenter.press("Put to a vote")
    phone.context.set_offline(False)
    vote(phone, "Groupe 2")
    keep(phone, "ballot")
    assert serious_faults(phone.page) == []
    presenter.press("End the vote")
    expect(said(presenter)).to_have_text("The room chooses “Groupe 2”, with 1 vote of 1.")
    assert b"Groupe 13" in presenter.download(presenter.button("Table (CSV)"))
    presenter.page.click("#board-minutes")
    minutes = presenter.page.frame_locator("dialog iframe")
    expect(minutes.locator(".sentence")).to_contain_text("Groupe 2")
    expect(minutes.locator(".panel img")).to_have_count(1)
    keep(presenter, "minutes")
    presenter.page.keyboard.press("Escape")

    entry(presenter, "Hann").get_by_role("button", name="Open").click()
    expect(presenter.settle().box("months")).to_have_value("4 months")
    keep(presenter, "opened")
    presenter.press("Board")
    star = presenter.page.locator(".board-plot .trace").nth(1).locator(".point")
    star.hover(force=True)
    presenter.page.wait_for_selector(".board-plot .hovertext")
    star.click(force=True)
    expect(presenter.settle().box("months")).not_to_have_value("4 months")

    presenter.press("Board").press("Delete the board")
    expect(phone.alert).to_contain_text("This board is not on this server")
    assert "board=" not in phone.settle().page.url + presenter.settle().page.url


def test_harvest_rules_go_on_a_board(visit, tmp_path):
    presenter = visit("/production")
    phone = visit(open_board(presenter), phone=True)
    send(phone.drag("rate", 0.9), "Hann")
    presenter.press("Reveal the frontier")
    expect(named_point(presenter, "Hann")).to_be_visible()
    expect(presenter.page.locator(".board-plot .legend")).to_contain_text("Tuned to your goals")
    presenter.settle().page.screenshot(path=tmp_path / "rules.png")
    entry(presenter, "Hann").get_by_role("button", name="Open").click()
    expect(presenter.settle().box("rate")).to_have_value(phone.box("rate").input_value())


def test_a_lost_file_gives_no_answer_even_after_a_reload_until_it_is_loaded_again(visit, tmp_path):
    table = (ROOT / "tests/release/9ec730c/wind.csv").read_bytes()
    first = visit("/sardinella").upload("file", "vent.csv", table)
    with serving(tmp_path, "--workers", "1") as elsewhere:
        other = visit(first.page.url.removeprefix(first.address), at=elsewhere)
        other.page.reload()
        expect(other.settle().alert).to_contain_text("“vent.csv”, which is not on this server")
        expect(other.page.locator("#answer .sentence")).to_be_hidden()
        other.page.screenshot(path=tmp_path / "absent.png")
        other.give(other.button("Load the file again"), "vent.csv", table + b"\n")
        expect(other.alert).to_contain_text("not the same file")
        other.give(other.button("Load the file again"), "copy.csv", table)
        expect(other.page.locator("#answer .sentence")).to_have_text(first.sentence)
        expect(other.alert).to_be_empty()
