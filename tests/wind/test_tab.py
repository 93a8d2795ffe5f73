"""The tab, through the page's own requests."""

import json
import re
import shlex

import numpy as np
import pytest

from callbacks.tabs.sardinella import TAB
from callbacks.tabs.sardinella.command import command as command_of
from callbacks.tabs.sardinella.state import SardinellaState
from data.wind.paper import paper_study
from layouts.controls import Slider, inputs
from tests.serving import downloaded

VIEWS = [view.name for view in TAB.views]


def panels(api, view, lang="en", **values):
    report = api.report("sardinella", "later" if view == "rivals" else "rest", lang, view=view, **values)
    assert "problem" not in report, report["problem"]
    return {panel["key"]: panel for panel in report["panels"]}


def texts(table):
    return [[cell["text"] for cell in row] for row in table["rows"]]


@pytest.fixture
def load(api, as_file):
    return lambda columns, **values: api.upload("sardinella", "file", as_file(columns).content, values=values)


def test_the_answer_at_the_papers_strong_wind(api):
    answer = api.report("sardinella", wind=5.55, effort=4649)["answer"]
    assert "5.55 m/s" in answer["sentence"] and "49,000 t" in answer["sentence"]
    assert [figure["value"] for figure in answer["figures"][:3]] == ["49,000 t", "50%", "30,700 → 49,000"]
    assert [origin["kind"] for origin in answer["origins"]] == ["published", "fitted", "assumed"]


@pytest.mark.parametrize(
    "setting",
    [
        {"series": "spp"},
        {"fit_to": "catch"},
        {"fit_decay": True},
        {"decay": 1e-4},
        {"wind": 0},
        {"effort": 0},
        {"confidence": 90},
    ],
    ids=str,
)
def test_every_setting_reaches_the_answer_and_every_view_survives_it(api, setting):
    assert (
        api.report("sardinella", **setting)["answer"]["figures"]
        != api.report("sardinella")["answer"]["figures"]
    )
    assert all(panels(api, view, "fr", **setting) for view in VIEWS)


def test_no_maximum_is_said_plainly(api):
    answer = api.report("sardinella", wind=6.1)["answer"]
    assert "there is no maximum" in answer["sentence"] and answer["figures"][0]["value"] == "No maximum"
    assert "Extrapolation" in answer["caveat"] and "paper warns" in answer["caveat"]


def test_no_negative_catch_is_drawn_and_extrapolation_is_shaded(api):
    drawn = [
        panel
        for view in ("map", "surface", "winds", "years")
        for panel in panels(api, view, wind=4, effort=13_000).values()
    ]
    for chart in (panel for panel in drawn if panel["kind"] == "chart"):
        for trace in chart["traces"]:
            assert not (np.array(trace.get("z", trace["y"]), dtype=float) < 0).any(), trace["name"]
    inside, outside = (panels(api, "map", wind=wind)["slice"]["layout"]["shapes"] for wind in (5, 4))
    assert [(shape["x0"], shape["x1"]) for shape in inside] == [(0, 607), (6612, 13_224)]
    assert [(shape["x0"], shape["x1"]) for shape in outside] == [(0, 13_224)]


def test_published_parameters_stand_only_beside_the_same_fit(api):
    assert texts(panels(api, "fit")["parameters"])[0][1:] == ["14.6", "8.588 to 20.61", "14.6", "9 to 20.2"]
    assert "Published" not in panels(api, "fit", decay=1e-4)["parameters"]["header"]
    assert "unpublished" in panels(api, "fit", series="spp", fit_to="catch")["seasonal"]["caption"]


def test_a_file_starts_from_its_own_values_in_any_unit(api, load, columns):
    converted = {**columns, "catch": columns["catch"] * 1e3, "effort": columns["effort"] * 36e3}
    converted["wind"] = columns["wind"] * 1.8 - 300
    states = [load(table, wind=5.5, decay=2e-4)["changes"] for table in (columns, converted)]
    assert states[0]["wind"] is None and states[0]["decay"] is None
    one, other = ([f["value"] for f in api.report("sardinella", **s)["answer"]["figures"]] for s in states)
    assert (one[0] + ",000", one[1], one[3]) == (other[0], other[1], other[3])

    def marks(state):
        sliders = [
            c for _, c in inputs(TAB.controls(SardinellaState.checked(state))) if isinstance(c, Slider)
        ]
        return [(slider.paper - slider.low) / (slider.high - slider.low) for slider in sliders]

    assert marks(states[1]) == pytest.approx(marks(states[0]), abs=0.02)


def test_lags_names_gaps_and_the_summer_wind(api, load, columns):
    table = {name: np.delete(column, 6) for name, column in columns.items()}
    state = load({**table, "summer wind": np.arange(14) % 4})["changes"]
    state |= {"lag_weights": "2 1", "index_name": "Upwelling", "index_unit": "m³/s"}
    answer = api.report("sardinella", **state)["answer"]
    assert "Upwelling = 5.06 m³/s" in answer["sentence"] and "gap in 1972" in " ".join(answer["warnings"])
    fit = panels(api, "fit", **state)
    assert None in fit["fitted"]["traces"][0]["y"] and len(fit["seasonal"]["rows"]) == 5
    assert "Lag weights" in api.report("sardinella", **state | {"lag_weights": "two"})["problem"]


def test_a_bad_file_changes_nothing(load, columns):
    refused = load({**columns, "wind": np.ones(15)})
    assert "index is constant" in refused["fault"] and "changes" not in refused


def test_a_failed_fit_draws_no_surface(api, load, columns):
    effort = columns["effort"]
    state = load({**columns, "catch": effort * (20 - effort**2 / 4e6 + columns["wind"])})["changes"]
    assert not api.report("sardinella", fit_decay=True, **state)["answer"]["figures"]
    assert list(panels(api, "map", fit_decay=True, **state)) == ["failed"]


def test_a_name_like_a_formula_stays_text_in_downloads(api, load, columns):
    state = load(dict(zip(("year", "catch", "effort", "=1+1"), columns.values(), strict=True)))["changes"]
    sheet = api.post("numbers", tab="sardinella", values=state, panel="map", format="csv")
    content = downloaded(sheet).decode("utf-8-sig")
    assert ",'=1+1," in content and "Assumed" in content


def test_the_example_and_the_command_shown_repeat_the_tab(api, command, tmp_path, monkeypatch):
    content = downloaded(api.act("sardinella", "example"))
    values = api.upload("sardinella", "file", content, "my stock.csv")["changes"]
    values |= {"lag_weights": "2 1", "wind": 4.8, "decay": 0.00011, "confidence": 90}
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my stock.csv").write_bytes(content)
    result = json.loads(command(*shlex.split(command_of(SardinellaState.checked(values)))[1:], "--json").out)
    drawn = {trace["name"]: trace["y"] for trace in panels(api, "map", **values)["slice"]["traces"]}
    assert [*drawn["Maximum"], *drawn["Your effort"]] == pytest.approx([result["max_catch"], result["catch"]])


@pytest.mark.parametrize(
    ("series", "helps", "words"),
    [("aurita", False, "the wind does not clearly improve"), ("spp", True, "the wind clearly improves")],
)
def test_the_answer_says_whether_the_wind_helps(api, command, series, helps, words):
    assert words in api.report("sardinella", series=series)["answer"]["sentence"]
    assert json.loads(command("wind", "--series", series, "--json").out)["environment_helps"] is helps
    verdict = panels(api, "rivals", series=series)["verdict"]["paragraphs"][0]
    assert ("clearly improves" in verdict) is helps


def test_catches_that_nothing_explains_are_said_to_be_so(api, load, columns):
    noise = np.random.default_rng(0).uniform(5, 10, len(columns["year"]))
    state = load({**columns, "catch": noise * columns["effort"]})["changes"]
    assert "Neither effort nor the wind" in api.report("sardinella", **state)["answer"]["sentence"]


def test_an_index_that_harms_goes_by_its_name_and_no_year_is_called_weak(
    api, load, command, as_file, tmp_path
):
    series = paper_study("spp").series
    table = {"year": series.year, "catch": series.catch, "effort": series.effort, "SST": 30 - series.wind}
    state = load(table)["changes"]
    answer = api.report("sardinella", **state)["answer"]
    assert "Knowing SST clearly improves" in answer["sentence"]
    assert answer["figures"][2]["label"] == "SST, low to high"
    (tmp_path / "sst.csv").write_bytes(as_file(table).content)
    topics = TAB.about(SardinellaState.checked(state))
    shown = [
        answer,
        TAB.question,
        [view.label for view in TAB.views],
        topics,
        command("wind", tmp_path / "sst.csv").out,
    ]
    for view in VIEWS:
        for panel in panels(api, view, **state).values():
            names = [trace["name"] for trace in panel.get("traces", ())]
            shown += [
                names,
                *(panel.get(part) for part in ("title", "caption", "header", "rows", "paragraphs")),
            ]
    assert not re.findall(r"(?i)\b(?:winds?|weak|strong)\b", str(shown))


def test_what_happened_since_goes_with_the_papers_series_alone(api, load, columns):
    later = panels(api, "map")["since"]
    assert all(figure in later["paragraphs"][0] for figure in ("121,000 t", "49,000 t", "16,700 t in 2021"))
    assert "FAO" in later["caption"]
    assert "since" not in panels(api, "map", **load(columns)["changes"])
