import csv
import json
import re
import shlex

import numpy as np
import pytest

from data.fleet.ensemble import bundled_ensemble
from data.fleet.files import dump_model, load_model, load_scenario
from engine.fleet.results.run import Output
from engine.fleet.simulation import simulate
from tests.serving import downloaded

NO_EVENT = {"price": 1, "capacity": 1, "industrial": 1}
KINDS = ["price", "capacity", "catchability", "cost", "fleet", "closure", "licence", "catch_limit", "subsidy"]


def shown(api, stage="rest", **values):
    report = api.report("scenarios", stage, **{"stratum": "lines_kayar"} | values)
    assert "problem" not in report, report
    return {panel["key"]: panel for panel in report["panels"]}


def line(panel, name):
    return np.array(next(trace["y"] for trace in panel["traces"] if trace["name"] == name), dtype=float)


def changes(api, action, argument=None, **values):
    return values | api.act("scenarios", action, argument, **values)["changes"]


def test_the_default_is_the_papers_scenario(api):
    model = load_model()
    trips = simulate(model, load_scenario("paper", model)).series(Output("trips", stratum="lines_kayar"))
    np.testing.assert_allclose(
        line(shown(api, yearly=False, all_years=True)["trips"], "Scenario"), trips, rtol=1e-6
    )


def test_it_opens_on_all_canoes_and_the_papers_figures_are_a_click_away(api):
    model, income = load_model(), Output("income", artisanal=True)
    runs = simulate(model, load_scenario("paper", model)), simulate(model, until=2003)
    loss = 1 - runs[0].last_year(income) / runs[1].last_year(income)
    assert api.report("scenarios")["answer"]["headline"] == (
        f"Canoes earn more after the devaluation, then {loss:.0%} less in 2003 as trawlers improve."
    )
    titles = [p["title"] for p in api.report("scenarios", **changes(api, "paper_figures", price=2))["panels"]]
    assert "False scad · Hand lines at Kayar" in titles


@pytest.mark.parametrize(
    "setting", [{}, {"price": 2.5}, {"industrial": 0.5}, {"capacity": 1.5, "price": 0.8}]
)
def test_a_drag_draws_the_exact_line_and_nearly_the_whole_band(api, setting):
    report, whole = api.report("scenarios", "drag", **setting), shown(api, stratum="", **setting)
    assert report["draft"] and [chart["key"] for chart in report["panels"]] == ["revenue", "stock-biomass"]
    for chart in report["panels"]:
        quick, exact = (np.array([t["y"] for t in each["traces"]]) for each in (chart, whole[chart["key"]]))
        np.testing.assert_array_equal(quick[2:], exact[2:])
        assert np.abs(quick - exact).max() < 0.1 * exact.max()


@pytest.mark.parametrize("model", ["senegal-2001", "senegal-1991"])
@pytest.mark.parametrize("year", [None, 1])
def test_a_drag_gives_the_exact_key_figures(api, model, year):
    values = changes(api, "add_event", "subsidy", model=model, price=1.9)
    if year:  # before the first year that is shown
        values["price_year"] = load_model(model).start_year + year
    quick, exact = (api.report("scenarios", stage, **values)["answer"] for stage in ("drag", "rest"))
    assert [figure["value"] for figure in quick["figures"]] == [
        figure["value"] for figure in exact["figures"]
    ]


def test_labels_follow_the_language_of_each_request(api):
    for lang, label in (("en", "Trawlers"), ("fr", "Chalutiers")):
        chart = api.report("scenarios", lang=lang, price=1.617)["panels"][0]
        assert chart["layout"]["shapes"][-1]["label"]["text"] == label


def test_with_no_event_the_scenario_is_the_baseline(api):
    revenue = shown(api, **NO_EVENT)["revenue"]
    np.testing.assert_array_equal(line(revenue, "Scenario"), line(revenue, "Baseline"))


@pytest.mark.parametrize(
    "setting",
    [
        {"price": 1.2345},
        {"price_year": 1996},
        {"price_stocks": ["bluefish"]},
        {"capacity": 0.777},
        {"capacity_year": 1995},
        {"capacity_stocks": ["sailfish"]},
        {"industrial": 0},
        {"industrial_year": 1997},
        {"industrial_stocks": ["bluefish"]},
        {"until": 2050},
        {"stratum": ""},
        {"model": "senegal-2001-low-refuge"},
    ],
    ids=str,
)
def test_every_setting_reaches_the_model(api, setting):
    assert (
        line(shown(api, **setting)["catch"], "Scenario").tolist()
        != line(shown(api)["catch"], "Scenario").tolist()
    )


@pytest.mark.parametrize("kind", KINDS)
def test_a_new_event_of_any_kind_shows_an_effect(api, kind):
    revenue = shown(api, **changes(api, "add_event", kind, **NO_EVENT))["revenue"]
    assert line(revenue, "Scenario")[-1] != line(revenue, "Baseline")[-1]


def test_the_parts_of_a_change_sum_to_the_whole(api):
    values = changes(api, "add_event", "cost")
    *parts, whole = (trace["y"] for trace in shown(api, "later", view="causes", **values)["parts"]["traces"])
    revenue = shown(api, **values)["revenue"]
    assert len(parts) == 4
    np.testing.assert_allclose(np.sum(parts, axis=0), whole, atol=1e-3)
    np.testing.assert_allclose(whole, line(revenue, "Scenario") - line(revenue, "Baseline"), atol=1e-3)


def test_without_adapting_the_trips_are_the_baselines(api):
    held = shown(api, view="adapting", quantity="trips")["held"]
    np.testing.assert_allclose(line(held, "Scenario without adapting"), line(held, "Baseline"), rtol=1e-6)
    assert line(held, "Scenario")[-1] != line(held, "Baseline")[-1]


def test_tactic_shares_stack_to_a_hundred(api):
    stack = shown(api, view="tactics", strategy="liners_saint_louis")["scenario"]["traces"]
    np.testing.assert_allclose(np.sum([layer["y"] for layer in stack], axis=0), 100, rtol=1e-5)


def test_catch_a_trip_is_a_gap_before_a_gear_exists(api):
    cpue = line(shown(api, stratum="seines_kayar", all_years=True)["stock-cpue"], "Baseline")
    assert np.isnan(cpue[: 1979 - 1974]).all()
    assert (cpue[1979 - 1974 :] > 0).all()


def test_the_band_is_of_each_members_own_change_and_follows_a_drag(api):
    model, income = load_model(), Output("income", stratum="lines_kayar")
    scenario = load_scenario("paper", model)
    each = [
        simulate(member, scenario).last_year(income) / simulate(member, until=2003).last_year(income) - 1
        for member in bundled_ensemble(model)
    ]
    panels = shown(api, "scrolled")
    low, high, _ = (np.array(trace["y"]) for trace in panels["change"]["traces"])
    np.testing.assert_allclose([low[-1], high[-1]], 100 * np.quantile(each, (0.05, 0.95)), rtol=1e-4)
    assert low[0] == high[0] == 0  # before any event, however much the members' levels differ
    low, high, baseline, _ = (np.array(trace["y"]) for trace in panels["revenue"]["traces"])
    np.testing.assert_allclose(
        [low[-1], high[-1]], baseline[-1] * (1 + np.quantile(each, (0.05, 0.95))), rtol=1e-4
    )
    assert "a range of assumptions, not a probability" in panels["sure"]["caption"]


def test_a_collapse_that_the_variant_decides_names_the_variants(api):
    verdict = shown(api)["sure"]["paragraphs"][0]
    assert re.search(
        r"[Ff]alse scad.* collapse in (every one|most) of .*Figure 12.* in (not one|some) of .*Figure 13",
        verdict,
    )
    assert "50 of 100" not in verdict


def test_the_variant_is_the_assumption_that_moves_false_scad_most(api):
    panels = shown(api, "later", view="assumptions", quantity="cpue", stock="false_scad")
    assert "False scad's refuge: the paper's variant" in panels["swings"]["traces"][0]["y"][:2]
    assert sum(len(trace["y"]) for trace in panels["members"]["traces"]) == 100


def test_odd_levels_are_computed_from_the_models(api):
    run = simulate(load_model())
    share = run.series(Output("catch", strategy="industrials")).sum() / run.series(Output("catch")).sum()
    assert f"takes {share:.0%} of all the catch" in shown(api)["sure"]["caption"]
    catch, trips = (
        sum(run.series(Output(q, stratum=s)).sum() for s in ("seines_kayar", "seines_saint_louis"))
        for q in ("catch", "trips")
    )
    assert f"land {1000 * catch / trips:.0f} kg" in shown(api, stratum="seines_kayar")["sure"]["caption"]


def test_a_link_that_asks_for_revenue_gets_both_its_parts_apart(api):
    panels = shown(api, "later", view="causes", stratum="", quantity="revenue")
    model = load_model()
    runs = [simulate(model, load_scenario("paper", model)), simulate(model, until=2003)]
    drawn = [line(panels[key], "Whole change")[-1] for key in ("parts", "other-parts")]
    for quantity, found in (("income", drawn[0]), ("revenue", sum(drawn))):
        after, before = (run.last_year(Output(quantity, artisanal=True)) for run in runs)
        assert found == pytest.approx((after - before) / 1e6, abs=0.01)


@pytest.mark.parametrize(("view", "stratum"), [("causes", "lines_kayar"), ("adapting", "")])
def test_the_command_repeats_the_view(api, command, tmp_path, monkeypatch, view, stratum):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scenario.json").write_bytes(downloaded(api.act("scenarios", "save_scenario")))
    panels = shown(api, "later", view=view, stratum=stratum)
    *_, last = csv.DictReader(command(*shlex.split(panels["command"]["code"])[1:]).out.splitlines())
    before, after = float(last["baseline"]) / 1e6, float(last["scenario"]) / 1e6
    if view == "causes":
        assert line(panels["parts"], "Whole change")[-1] == pytest.approx(after - before, rel=1e-4)
    else:
        assert line(panels["held"], "Scenario without adapting")[-1] == pytest.approx(after, rel=1e-4)


def test_compare_covers_all_canoes_and_counts_what_a_subsidy_costs(api):
    subsidy = changes(api, "add_event", "subsidy", **NO_EVENT)
    named = [("subsidy", subsidy), ("nets", subsidy | {"stratum": "gillnets_kayar"}), ("none", NO_EVENT)]
    scenarios = [{"name": name, "tab": "scenarios", "values": values} for name, values in named]
    compared = api.post("compare", scenarios=scenarios)
    panels = {panel["key"]: panel for panel in (*compared["charts"], *compared["panels"])}
    first, second, none = panels["trade-off-1"]["traces"]
    assert first["y"] == second["y"] > none["y"] == [0] and first["error_y"]["array"][0] > 0
    assert any(row[0]["text"] == "Cost to the state" for row in panels["outcomes"]["rows"])


def test_every_event_has_a_labelled_line(api):
    shapes = shown(api, **changes(api, "add_event", "cost", price_year=1996))["catch"]["layout"]["shapes"]
    assert [(shape["x0"], shape["label"]["text"]) for shape in shapes] == [
        (1994, "Fuel price"), (1996, "Prices"), (1998, "Octopus"), (2000, "Trawlers"),
    ]  # fmt: skip


def test_figure_13_keeps_more_false_scad_than_figure_12(api):
    scad = shown(api, view="paper")["cpue-false_scad"]
    assert line(scad, "Figure 13")[-1] > line(scad, "Figure 12")[-1]


def test_a_saved_scenario_opens_with_its_sliders_and_runs_on_the_command_line(api, command, tmp_path):
    values = changes(api, "add_event", "closure", price=2.0, price_year=1995, capacity=1.0, until=2010)
    file = tmp_path / "scenario.json"
    file.write_bytes(downloaded(api.act("scenarios", "save_scenario", **values)))
    assert changes(api, "open_scenario", api.send("file", file.read_bytes())["file"]) == values
    assert command("simulate", "--scenario", file).out.splitlines()[-1].startswith("2010,")


def test_the_address_cannot_name_a_file_on_the_server(api, tmp_path):
    (tmp_path / "model.json").write_bytes(dump_model(load_model()))
    assert "is not one of" in api.report("scenarios", model=str(tmp_path / "model.json"))["problem"]


def test_an_edited_model_never_gets_the_old_models_result(api):
    model = json.loads(dump_model(load_model()))
    results = []
    for days in (12, 13):
        file = api.send("file", json.dumps(model | {"working_days": days}).encode(), "same-name.json")["file"]
        results.append(line(shown(api, model=file)["trips"], "Baseline")[-1])
    assert results[0] != results[1]


def test_a_model_at_the_end_of_the_calendar_still_runs(api):
    years = {"start_year": 9990, "first_year": 9990, "last_year": 9999, "max_year": None, "events": []}
    model = json.dumps(json.loads(dump_model(load_model())) | years).encode()
    assert shown(api, model=api.send("file", model)["file"])["trips"]["traces"][0]["x"][-1] == 9999


def test_an_invalid_model_file_names_its_field(api):
    model = json.loads(dump_model(load_model()))
    model["stocks"][2]["capacity"] = -1
    file = api.send("file", json.dumps(model).encode(), "mine.json")["file"]
    assert "stocks[2].capacity" in api.act("scenarios", "use_model", file)["problem"]


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ({"until": 2051}, "2050"),
        ({"events": [{"kind": "cost", "year": 1994, "factor": 2}] * 31}, "at most 30"),
    ],
)
def test_settings_past_a_limit_are_refused(api, values, named):
    assert named in api.report("scenarios", **values)["problem"]
