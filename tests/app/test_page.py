import gzip
import re
from dataclasses import replace

import pytest

from callbacks.storage.store import StoreAwayError
from callbacks.tab import View
from callbacks.tabs.menu import TABS
from data.fleet.files import dump_model, load_model
from engine.origins import Origin
from layouts.panels import Answer, Text, Topic, badge_of
from tests.serving import downloaded


def test_the_scripts_are_local_and_come_compressed(api):
    sources = re.findall(r'<script[^>]* src="([^"]+)"', api.client.get("/").text)
    plain = packed = 0
    for source in sources:
        assert source.startswith("/")
        whole = api.client.get(source).data
        sent = api.client.get(source, headers={"Accept-Encoding": "gzip"})
        assert (gzip.decompress(sent.data) if sent.content_encoding else sent.data) == whole
        plain, packed = plain + len(whole), packed + len(sent.data)
    assert packed < plain / 3


def test_reset_keeps_the_users_model_and_clears_an_invalid_value(api):
    model = api.send("file", dump_model(load_model()), "mine.json")["file"]
    values = api.post("reset", tab="scenarios", values={"model": model, "price": 500, "view": "stocks"})[
        "values"
    ]
    assert (values["model"], values["price"], values["view"]) == (model, 1.0, "stocks")  # with no event


def test_reset_keeps_an_upload(api):
    loaded = api.upload("sardinella", "file", downloaded(api.act("sardinella", "example")))["changes"]
    values = api.post("reset", tab="sardinella", values=loaded | {"wind": 5.9})["values"]
    assert (values["file"], values["wind"]) == (loaded["file"], None)


def test_the_page_asks_for_react_19_and_leaves_the_heavy_libraries_for_later(api):
    page = api.client.get("/").text
    at_once = " ".join(re.findall(r'<script[^>]* src="([^"]+)"', page))
    assert "/react@19" in at_once
    assert not re.search("plotly|ag_grid|dash_table|polyfill", at_once)
    later = re.findall(r'<link data-library="(\w+)" href="([^"]+)"', page)
    assert [library for library, _ in later] == ["plotly", "grid", "grid"]
    assert all(len(api.client.get(source).data) > 500_000 for _, source in later)


@pytest.mark.parametrize(
    ("origin", "room", "address", "local"),
    [
        ("http://localhost:8050", "", "http://localhost:8050", True),
        ("http://0.0.0.0:8050", "", "http://0.0.0.0:8050", True),
        ("http://[::1]:8050", "http://192.0.2.7:8050", "http://192.0.2.7:8050", False),
        ("http://192.0.2.9", "http://192.0.2.7:8050", "http://192.0.2.9", False),
    ],
)
def test_a_link_takes_an_address_that_others_reach_or_says_that_it_has_none(
    api, monkeypatch, origin, room, address, local
):
    monkeypatch.setenv("KAYAR_ROOM_URL", room)
    monkeypatch.setenv("KAYAR_ADDRESS_UNKNOWN", "1")
    link = api.post("link", tab="sardinella", origin=origin, root="/")
    assert (link["address"], link["local"], link["contained"]) == (f"{address}/sardinella?v=1", local, True)


def test_views_and_topics_follow_the_state(api, monkeypatch):
    def view(name, **options):
        return View(name, name, lambda state: [Text(name, name)], **options)

    tab = replace(
        TABS["scenarios"],
        views=[view("cheap", shown=lambda state: state.price < 2), view("always")],
        about=lambda state: [Topic(str(state.price), [])],
    )
    monkeypatch.setitem(TABS, "scenarios", tab)
    assert api.report("scenarios", price=1.234)["views"] == ["cheap", "always"]
    hidden = api.report("scenarios", price=2.345, view="cheap")
    assert (hidden["views"], hidden["view"], hidden["panels"][0]["key"]) == (["always"], "always", "always")
    brief = api.post("brief", tab="scenarios", values={"price": 2.345})
    assert ([view["label"] for view in brief["views"]], brief["topics"][0]["title"]) == (["always"], "2.345")
    assert api.post("about", tab="scenarios", values={"price": "?"})["topics"][0]["title"] == "1.5"


@pytest.mark.parametrize(
    ("kinds", "label"),
    [
        ("published fitted", "Published"),
        ("fitted user", "Your data"),
        ("assumed", "Assumed"),
        ("synthetic fitted assumed", "Synthetic"),
        ("published assumed reconstructed", "Partly reconstructed"),
        ("user fitted assumed", "Your data, with assumptions"),
        ("synthetic user", "Your data, partly synthetic"),
    ],
)
def test_the_badge_never_hides_what_was_not_observed(kinds, label):
    assert badge_of(Answer("", [], [(Origin(kind), "") for kind in kinds.split()]))["label"] == label


def test_a_store_that_is_away_costs_no_setting_and_is_asked_again(api, monkeypatch):
    def away(key):
        raise StoreAwayError("The store is away.")

    monkeypatch.setattr("callbacks.uploads.load_blob", away)
    monkeypatch.setattr("callbacks.states.has_blob", away)
    values = {"model": {"id": "5" * 32, "name": "mine.json"}}
    for answer in (api.post("open", tab="scenarios", values=values), api.report("scenarios", **values)):
        assert answer == {"problem": "The store is away.", "offline": True}
