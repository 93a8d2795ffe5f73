"""A user's fishery in the Scenarios tab: its own words, no event, and its fit's doubts."""

import json
import re

import numpy as np
import pytest

from callbacks.reports import all_controls
from callbacks.tabs.scenarios import TAB, state_for
from callbacks.uploads import Stored
from data.fleet.files import dump_model, fingerprint
from engine.fleet.fitting.parameters import parameters_in
from engine.fleet.fitting.starter import starter_model
from engine.fleet.model.fields import Label
from engine.fleet.model.quality import Quality
from engine.fleet.results.series import SurveySeries
from layouts.fleet_quality import headline_doubt
from layouts.language import speaking
from layouts.scenarios.changes import Change
from tests.serving import ROOT

SENEGAL = re.compile(
    r"S[eé]n[eé]gal|CFA|Saint-Louis|Pech|Figures? 1[23]|1974–|paper|article|fortnight|quinzaine|canoe|pirogue"
    r"|[dD][eé]valuation|scad|chinchard|ndustri"
)


def lagoon(steps_per_year=4):
    season = 1 + 0.3 * np.sin(np.arange(6 * steps_per_year))
    effort = np.outer(season, [900, 400])
    cpue = np.einsum("t,gs->tgs", season[::-1], [[12.0, 5], [3, 20]])
    model = starter_model(
        SurveySeries(steps_per_year, 2010, ("traps", "nets"), ("crab", "mullet"), effort, cpue)
    )
    units = {"currency": Label(en="ariary"), "effort": Label(en="soak days", fr="jours de pose")}
    return model.model_copy(update={"units": model.units.model_copy(update=units)})


def opened(api, model):
    return api.act("scenarios", "use_model", api.send("file", dump_model(model), "mine.json")["file"])[
        "changes"
    ]


def test_it_opens_with_no_event_and_resets_to_none(api):
    values = opened(api, lagoon())
    reset = api.post("reset", tab="scenarios", values=values | {"price": 2})["values"]
    handed = state_for(Stored(**values["model"])).model_dump(mode="json")
    for state in (values, reset, handed):
        assert api.report("scenarios", **state)["answer"]["sentence"].startswith("With no event")


def test_a_released_link_to_it_keeps_its_shocks(api):
    values = api.post("open", tab="scenarios", values={"model": opened(api, lagoon())["model"]})["values"]
    assert (values["price"], values["capacity"]) == (1.5, 1 / 3)


@pytest.mark.parametrize("lang", ["en", "fr"])
@pytest.mark.parametrize("steps_per_year", [1, 4])
def test_nothing_speaks_of_senegal(api, lang, steps_per_year):
    values = opened(api, lagoon(steps_per_year)) | {"price": 1.2, "yearly": False}
    values |= api.act("scenarios", "add_event", "closure", **values)["changes"]
    for view in TAB.views:
        brief = api.post("brief", lang, tab="scenarios", values=values | {"view": view.name})
        with speaking(lang):
            controls = repr(all_controls(TAB, TAB.state.checked(values | {"view": view.name})))
        words = (
            json.dumps(brief, ensure_ascii=False)
            .replace('"yref": "paper"', "")
            .replace('"xref": "paper"', "")
        )
        assert not SENEGAL.findall(words)
        assert not SENEGAL.findall(re.sub(r"paper(_label)?=|senegal-2001", "", controls))
        assert "ariary" in words and {"en": "Soak days", "fr": "Jours de pose"}[lang] in words


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_an_unfitted_model_says_so_beside_every_headline(api, lang):
    values = opened(api, lagoon())
    with speaking(lang):
        doubt = headline_doubt(lagoon())
    assert doubt
    for state in (values, values | {"price": 2}):
        assert api.report("scenarios", "drag", lang, **state)["answer"]["sentence"].endswith(doubt)
        assert doubt in api.post("brief", lang, tab="scenarios", values=state)["answer"]["sentence"]
    compared = api.post("compare", lang, scenarios=[{"name": "a", "tab": "scenarios", "values": values}])
    assert doubt in json.dumps(compared, ensure_ascii=False)


def test_a_poor_fit_carries_its_quality_and_warnings_into_the_brief(api):
    quality = Quality(
        series_name="lagoon.csv",
        series=6,
        observations=20,
        free=12,
        misfit=1.31,
        flat=0.9,
        ending="converged",
    )
    values = opened(api, lagoon().model_copy(update={"quality": quality})) | {"price": 2}
    brief = api.post("brief", tab="scenarios", values=values)
    assert "no better than a flat line" in brief["answer"]["sentence"]
    assert any("20 values are too few" in warning for warning in brief["answer"]["warnings"])
    assert "misfit to lagoon.csv is 1.31" in brief["topics"][0]["paragraphs"][0]


@pytest.fixture
def with_members(api):
    """Forty members that differ in the price of each stock and the cost of each gear's trips."""
    model = lagoon()
    varied = [p for p in parameters_in(model) if p.kind in ("price", "cost") and p.value > 0]
    rows = [p.value for p in varied] * np.random.default_rng(0).uniform(0.8, 1.2, (40, len(varied)))
    file = {"format": "kayar-fit-members", "version": 1, "model": fingerprint(model)}
    file |= {"parameters": [p.name for p in varied], "members": rows.tolist()}
    members = api.send("file", json.dumps(file).encode())["file"]
    fuel = {"kind": "cost", "year": 2017, "factor": 1.2}
    return opened(api, model) | {"members": members, "stratum": "traps", "events": [fuel]}


def test_a_fuel_shock_hangs_on_the_gears_own_trip_cost(api, with_members):
    panels = api.report("scenarios", "later", view="assumptions", **with_members)["panels"]
    strongest, *_, direction = (cell["text"] for cell in panels[2]["rows"][0])
    assert "cost" in strongest.lower() and "traps" in strongest and direction == "lowers the result"


def test_it_goes_on_to_the_policy_tab_with_its_members(api, with_members):
    handover = api.act("scenarios", "try_policies", **with_members)["handover"]
    assert handover["values"]["members"] == with_members["members"]
    assert "problem" not in api.report(handover["tab"], **handover["values"])


def test_too_large_an_ensemble_is_cut_short_and_counted_as_such(api, with_members, monkeypatch):
    monkeypatch.setattr("callbacks.tabs.scenarios.state._MOST_WORK", 1)
    panels = api.report("scenarios", until=2030, **with_members)["panels"]
    assert "in all 10 plausible models" in next(p for p in panels if p["key"] == "sure")["paragraphs"][0]


@pytest.mark.parametrize(
    ("before", "after", "figure", "tone"),
    [
        (100, 80, "−20%", "loss"),
        (100, -20, "−120%", "loss"),
        (0, 0, "0.0%", ""),
        (0, 30, "+30 t", "gain"),
        (0.01, 30, "+30 t", "gain"),
        (-40, 0, "+40 t", ""),
        (-40, -60, "−20 t", "loss"),
        (-40, 10, "+50 t", "gain"),
    ],
)
def test_a_change_from_nothing_or_from_a_loss_is_an_amount(before, after, figure, tone):
    change = Change(before, after)
    assert (change.figure("t", 1), change.tone) == (figure, tone)


def test_a_direction_must_hold_over_the_plausible_range():
    before = np.full(100, 100.0)
    assert Change(100, 90, before, np.linspace(60, 98, 100)).sign == -1
    assert Change(100, 90, before, np.linspace(60, 110, 100)).sign == 0
    assert Change(100, 110, before, np.linspace(60, 98, 100)).sign == 0


def test_one_member_with_a_loss_leaves_a_range_in_per_cent_and_many_do_not():
    before = np.full(100, 100.0)
    before[0] = -5
    assert Change(100, 80, before, before - 20).range_in_words("t", 1) == "−20%"
    before[:10] = -5
    assert Change(100, 80, before, before - 20).range_in_words("t", 1) == "−20 t"


@pytest.mark.slow
def test_a_closure_whose_sign_turns_on_a_stocks_status_gives_both_cases(api, command, tmp_path):
    files = {field: tmp_path / f"{field}.json" for field in ("model", "members")}
    series = ROOT / "tests" / "fitting" / "cases" / "steady_light.csv"
    command("fit", series, "--model", "starter", "--save", files["model"], "--save-members", files["members"])
    values = {field: api.send("file", file.read_bytes())["file"] for field, file in files.items()}
    values |= api.act("scenarios", "preset", "seasonal-closure", **values)["changes"]
    brief = api.post("documents/brief", tab="scenarios", values=values)["answer"]
    for answer in (api.report("scenarios", **values)["answer"], brief):
        assert answer["headline"].startswith("Fishers") and "may earn more or less" in answer["headline"]
        assert re.fullmatch(r"If \w+ is overfished, this pays. If not, it costs.", answer["doubt"])
        assert [figure["tone"] for figure in answer["figures"][:2]] == ["gain", "loss"]
        assert answer["caveat"].startswith("Misfit")
