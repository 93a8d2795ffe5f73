"""What every tab with a background job does alike."""

import pytest

from callbacks import jobs
from callbacks.tabs.menu import TABS
from engine.messages import Message
from tests.serving import downloaded

TICKET = "a" * 32
with_a_job = pytest.mark.parametrize("tab", [name for name, tab in TABS.items() if tab.job])


@pytest.fixture
def cancelled(monkeypatch):
    tickets = []
    monkeypatch.setattr(jobs, "cancel", tickets.append)
    return tickets


def every_job_is(monkeypatch, state, **facts):
    monkeypatch.setattr(jobs, "status", lambda ticket: jobs.Status(state, **facts))


@with_a_job
@pytest.mark.parametrize("state", ["running", "done"])
def test_another_tabs_job_is_neither_read_nor_stopped(api, monkeypatch, cancelled, tab, state):
    every_job_is(monkeypatch, state, task="other", progress=b"foreign", result=b"foreign")
    assert "answer" in api.report(tab, job=TICKET)
    for action in TABS[tab].actions.keys() & {"poll", "cancel"}:
        changes = api.act(tab, action, job=TICKET)["changes"]
        assert changes["job"] is None and changes.keys() <= {"job", "failed_job"}
    assert cancelled == []


@with_a_job
def test_a_link_carries_no_job_and_an_older_links_job_is_left_out(api, monkeypatch, tab):
    every_job_is(monkeypatch, "running", task=tab)
    link = api.post("link", tab=tab, values={"job": TICKET}, origin="http://localhost", root="/")
    assert TICKET not in link["address"] + api.report(tab, job=TICKET)["query"]
    opened = api.post("open", tab=tab, query=f"v=1&job={TICKET}&failed_job={TICKET}")
    assert opened == api.post("open", tab=tab, query="v=1")
    assert api.post("open", tab=tab, values={"job": TICKET})["values"]["job"] == TICKET  # a reload
    named = [{"name": "a", "tab": tab, "values": {"job": TICKET}}]
    saved = api.post("workspace/save", tab=tab, tabs={tab: {"job": TICKET}}, named=named)
    assert TICKET.encode() not in downloaded(saved)


@with_a_job
def test_settings_put_aside_during_a_job_open_without_it_once_it_is_forgotten(api, tab):
    assert api.post("open", tab=tab, values={"job": TICKET, "failed_job": TICKET}) == api.post(
        "open", tab=tab
    )


@pytest.mark.parametrize("tab", ["fit", "policy"])
def test_a_poll_gives_the_place_and_the_wait_without_a_report(api, monkeypatch, tab):
    def polled(state, **facts):
        every_job_is(monkeypatch, state, task=tab, **facts)
        outcome = api.act(tab, "poll", job=TICKET)
        assert outcome["changes"] == {}
        return outcome["job"]

    far, near = polled("queued", position=12, seconds=130), polled("queued", position=1, seconds=12)
    assert far["text"].startswith("Number 12 in the queue: about 3 min to go.")
    assert near["text"].startswith("Number 1 in the queue: about 15 s to go.")
    assert far["stamp"] == near["stamp"] == api.report(tab, job=TICKET)["job"]["stamp"]
    started = polled("running", share=0.4, seconds=42)
    assert started["text"] == "40% done: about 50 s to go." and started["stamp"] != near["stamp"]
    assert polled("running", error=Message("No news."))["text"] == "No news."
