from playwright.sync_api import expect

from callbacks.jobs.local import MAX_RUNNING
from tests.server.client import Client


def test_a_waiting_page_shows_its_place_asks_for_no_report_and_lends_its_job_to_no_link(visit, tmp_path):
    screen = visit("/policy?floor=41")
    others, note = Client(screen.address), screen.page.locator(".job .note")
    ahead = [others.act("fit", "start", {"starts": 20 - place}) for place in range(MAX_RUNNING)]
    try:
        screen.press("Search")
        expect(note).to_contain_text("Number 1 in the queue: about")
        screen.page.screenshot(path=tmp_path / "waiting.png")
        reports = []
        screen.page.on("request", lambda request: "api/report" in request.url and reports.append(request))
        for _ in range(3):
            screen.page.wait_for_event("request", lambda request: "api/action" in request.url)
        assert reports == []
        expect(visit(screen.page.url.removeprefix(screen.address)).button("Search")).to_be_visible()
        screen.page.reload()
        expect(note).to_contain_text("Number 1 in the queue")
        screen.press("Stop")
        expect(note).to_be_hidden()
    finally:
        for values in ahead:
            others.act("fit", "cancel", values)
