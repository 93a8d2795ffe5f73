"""Links, named scenarios and workspaces open on what they showed, whatever today's defaults are."""

import json
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

import pytest

from callbacks.tab import View
from callbacks.tabs.menu import TABS

# Each tab's settings as release 5e17fae opened it. Never edit them: add to the state's `released`.
DEFAULTS = json.loads(Path(__file__).with_name("released_defaults.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("tab", DEFAULTS)
def test_a_released_link_keeps_the_defaults_that_it_left_out(api, tab):
    opened = api.post("open", tab=tab, query="v=1")
    assert opened["problems"] == []
    assert {field: opened["values"][field] for field in DEFAULTS[tab]} == DEFAULTS[tab]


@pytest.mark.parametrize("tab", DEFAULTS)
def test_released_settings_open_as_their_link_does(api, tab):
    assert api.post("open", tab=tab, values=DEFAULTS[tab]) == api.post("open", tab=tab, query="v=1")


@pytest.fixture
def later_release(monkeypatch):
    """Sardinella with a new field that is on by default, and a view that was merged into another."""
    tab = TABS["sardinella"]

    class Later(tab.state):
        released: ClassVar = {**tab.state.released, "novelty": False}
        novelty: bool = True

    views = [*tab.views, View.merged("former", into="years")]
    monkeypatch.setitem(TABS, "sardinella", replace(tab, state=Later, views=views))


def test_a_newer_field_is_on_for_newcomers_and_off_in_what_was_saved(api, later_release):
    def novelty(**asked):
        return api.post("open", tab="sardinella", **asked)["values"]["novelty"]

    assert novelty() and novelty(values={"view": "years"})
    assert not novelty(query="v=1") and not novelty(values=DEFAULTS["sardinella"])
    assert novelty(query=api.report("sardinella")["query"])
    assert "novelty" not in api.report("sardinella", **DEFAULTS["sardinella"])["query"]


def test_a_merged_view_opens_the_one_that_took_it_in(api, later_release):
    report = api.report("sardinella", view="former")
    assert report["view"] == "years" and "former" not in report["views"]
