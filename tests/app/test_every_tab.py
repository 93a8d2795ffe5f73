"""The screen standard, checked on every view of every tab."""

import io
import random
import re

import openpyxl
import pytest

from callbacks.reports import all_controls
from callbacks.tabs.menu import TABS
from layouts.controls import Choice, Slider, Switch, inputs
from tests.serving import downloaded

VIEWS = [(name, view.name) for name, tab in TABS.items() for view in tab.views if not view.merged_into]
every_tab = pytest.mark.parametrize("tab", TABS)
every_view = pytest.mark.parametrize(("tab", "view"), VIEWS)


def panels(api, tab, lang="en", **values):
    report = api.report(tab, "later", lang, **values)
    assert "problem" not in report, report
    return report["panels"]


def texts(value, key=""):
    if isinstance(value, dict):
        for name, item in value.items():
            yield from texts(item, name)
    elif isinstance(value, list):
        for item in value:
            yield from texts(item, key)
    elif isinstance(value, str) and key not in ("subject", "code", "textposition", "hovermode", "key"):
        yield value


def test_the_released_tabs_are_there_with_scenarios_first():
    assert TABS.keys() >= {"scenarios", "fit", "octopus", "sardinella", "production", "flexibility"}
    assert next(iter(TABS)) == "scenarios"


@every_tab
def test_a_tab_opens_on_a_finished_answer_with_its_origins(api, tab):
    report = api.report(tab)
    assert report["answer"]["sentence"].endswith(".")
    assert 2 <= len(report["answer"]["figures"]) <= 4
    assert report["answer"]["origins"]
    assert any(panel["kind"] == "chart" for panel in report["panels"])
    assert api.post("open", tab=tab, query=report["query"]) == api.post("open", tab=tab)


@every_view
def test_charts_have_titled_axes(api, tab, view):
    shown = panels(api, tab, view=view)
    assert len({panel["key"] for panel in shown}) == len(shown)
    for chart in (panel for panel in shown if panel["kind"] == "chart"):
        axes = chart["layout"].get("scene", chart["layout"])
        assert chart["title"] and axes["xaxis"]["title"]["text"] and axes["yaxis"]["title"]["text"]


@pytest.mark.slow
@every_view
def test_numbers_download_with_their_origins(api, tab, view):
    keys = [panel["key"] for panel in panels(api, tab, view=view) if panel["kind"] != "text"]
    origin = api.report(tab, view=view)["answer"]["origins"][0]["text"]
    asked = {"tab": tab, "values": {"view": view}}
    if not keys:
        assert "no numbers" in api.post("numbers", **asked, panel=None, format="xlsx")["problem"]
        return
    workbook = openpyxl.load_workbook(
        io.BytesIO(downloaded(api.post("numbers", **asked, panel=None, format="xlsx")))
    )
    assert len(workbook.worksheets) == len(keys)
    for sheet in workbook:
        rows = list(sheet.values)
        assert any(cell is not None for cell in rows[1]), sheet.title
        assert any(origin in str(row[0]) for row in rows), sheet.title
    text = downloaded(api.post("numbers", **asked, panel=keys[0], format="csv")).decode("utf-8-sig")
    assert origin in text.replace('""', '"')


@every_view
def test_no_english_is_left_in_french(api, tab, view):
    english, french = (
        set(texts(api.post("brief", lang, tab=tab, values={"view": view}))) for lang in ("en", "fr")
    )
    assert [text for text in english & french if re.search(r"[A-Za-z]{3} [a-z]{3}", text)] == []
    assert [text for text in french if re.search(r"\b(the|and|with|of|year|from)\b", text)] == []


def side_inputs(tab, kinds):
    side, _ = all_controls(TABS[tab], TABS[tab].state())
    return [c for _, c in inputs(side) if isinstance(c, kinds) and not c.action and "." not in c.field]


@pytest.mark.parametrize(
    ("tab", "field", "value"),
    [(tab, s.field, end) for tab in TABS for s in side_inputs(tab, Slider) for end in (s.low, s.high)],
)
def test_the_ends_of_a_slider_give_an_answer_that_the_address_restores(api, tab, field, value):
    report = api.report(tab, **{field: value})
    assert "problem" not in report, report
    assert not re.search(r"\b(nan|inf)\b", " ".join(texts(report["answer"])))
    opened = api.post("open", tab=tab, query=report["query"])
    assert (opened["values"][field], opened["problems"]) == (value, [])


@pytest.mark.slow
@every_tab
def test_random_settings_never_break_a_view(api, tab):
    dice = random.Random(7)
    for view in TABS[tab].views:
        values = {"view": view.name}
        for control in side_inputs(tab, (Choice, Switch)):
            values[control.field] = dice.choice(list(getattr(control, "options", (True, False))))
        report = api.report(tab, "later", **values)
        assert report.get("panels") is not None or report["problem"]


@every_tab
def test_a_damaged_address_names_each_field_and_still_opens(api, tab):
    defaults, in_a_link = (api.post("open", tab=tab, **asked)["values"] for asked in ({}, {"query": "v=1"}))
    for field in [*defaults, "unheard_of"]:
        opened = api.post("open", tab=tab, query=f"v=1&{field}=%7B%22x%22%3A1%7D")
        assert opened["values"] == in_a_link | {name: defaults[name] for name in {field} & defaults.keys()}
        assert f"“{field}”" in " ".join(opened["problems"])


@pytest.mark.slow
@every_tab
def test_actions_refuse_nonsense_without_failing(api, tab):
    for action in TABS[tab].actions.keys() - {"fit", "start", "search"}:
        for argument in (None, "x", -1, [[]], [{"x": None}], {"x": "?", "y": None, "customdata": [1]}):
            outcome = api.act(tab, action, argument)
            assert outcome.keys() & {"problem", "changes", "download", "handover"}
            if outcome.get("pending"):
                api.act(tab, "cancel", **outcome["changes"])


@every_tab
def test_scenarios_of_a_tab_compare(api, tab):
    scenarios = [{"name": name, "tab": tab, "values": {}} for name in "ab"]
    compared = api.post("compare", scenarios=scenarios)
    assert compared["charts"]
    for chart in compared["charts"]:
        assert [trace["name"] for trace in chart["traces"]][-2:] == ["a", "b"]
    file = api.post("compare/numbers", scenarios=scenarios, panel=None, format="xlsx")
    sheets = openpyxl.load_workbook(io.BytesIO(downloaded(file))).worksheets
    assert len(sheets) == len(compared["charts"]) + len(compared["panels"])
    trade_offs = compared["panels"][0]
    assert trade_offs["header"][1:] == ["a", "b"]
    assert len(trade_offs["rows"]) >= 3
