"""The 1991 simulation, the two-stock example, their command and their tab."""

import json
import shlex

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from callbacks.tabs.flexibility import TAB
from data.fleet.files import load_model, parse_model
from data.fleet.flexibility import FLEXIBLE, NARROW, TABLE_5_AS_SCANNED, canoe_strategies
from engine.fleet.results.run import Output
from engine.fleet.simulation import simulate
from engine.fleet.studies.equal_returns import Ground, allocate
from engine.fleet.studies.flexibility import Totals, totals, with_tactics
from layouts.comparison import pictures
from scripts import calibrate_senegal_1991
from tests.serving import Api, downloaded


def monthly(model, **part):
    return simulate(model).series(Output("trips", **part)).reshape(13, 12)


def test_the_two_models_differ_in_their_tactics_alone():
    flexible, narrow = load_model(FLEXIBLE), load_model(NARROW)
    assert [len(items) for items in (flexible.stocks, flexible.tactics, flexible.strategies)] == [11, 18, 9]
    widened = with_tactics(narrow, {s.id: s.tactics for s in flexible.strategies})
    assert_allclose(simulate(widened).trajectory.cpue, simulate(flexible).trajectory.cpue, atol=1e-8)


@pytest.mark.parametrize("rows", [{}, TABLE_5_AS_SCANNED], ids=["corrected", "as scanned"])
def test_narrow_fleets_fish_less_and_get_less(rows):
    narrow = with_tactics(load_model(NARROW), rows)
    assert np.less(totals(simulate(narrow)), totals(simulate(load_model(FLEXIBLE)))).all()
    gillnets = monthly(narrow, stratum="gillnets")
    assert gillnets.max() < 3000 and np.ptp(gillnets[9:].sum(axis=1)) < 0.1 * gillnets[9].sum()


@pytest.mark.parametrize("part", [{"stratum": "gillnets"}, {"tactic": "sole_net"}])
def test_gill_netting_peaks_near_20_000_and_falls(part):
    trips = monthly(load_model(FLEXIBLE), **part)
    assert trips.max() == trips[9:11].max() == pytest.approx(20_000, rel=0.05)
    assert trips[11:].max() < 0.6 * trips.max() and trips[11:].sum() < 0.7 * trips[9:11].sum()


@pytest.mark.parametrize("years", [slice(0, 13), slice(1, 9), slice(9, 13)], ids=str)
def test_lines_catch_most_dentex_a_trip_when_dentex_are_least_accessible(years):
    model = load_model(FLEXIBLE)
    [line] = [tactic for tactic in model.tactics if tactic.id == "deep_seabream_line"]
    [refuge] = [catch.refuge for catch in line.catches if catch.stock == "deep_seabreams"]
    rates = (
        simulate(model).series(Output("cpue", "deep_seabreams", "lines")).reshape(13, 12)[years].mean(axis=0)
    )
    assert refuge[rates.argmax()] == max(refuge) > min(refuge)
    assert rates[np.equal(refuge, max(refuge))].mean() > 1.1 * rates[np.equal(refuge, min(refuge))].mean()


def test_the_dated_changes_belong_to_the_baseline():
    run = simulate(load_model(FLEXIBLE))
    seine = run.series(Output("catch", tactic="northern_seine"), yearly=True)
    assert not seine[:5].any() and seine[5:].all()
    price = run.series(Output("value", "deep_seabreams"), True) / run.series(
        Output("catch", "deep_seabreams"), True
    )
    assert_allclose(price / 1000, [200] * 9 + [400] * 4)
    assert not monthly(run.model, tactic="sole_net")[1:9].any()
    assert run.drivers.refuge_floor[run.drivers.regime].max(axis=1).tolist() == [0] * 108 + [0.6] * 48


def test_the_calibration_leaves_published_values_alone():
    model = load_model(FLEXIBLE)
    moved = calibrate_senegal_1991.with_values(
        model, {n: low for n, (low, _) in calibrate_senegal_1991.RANGES.items()}
    )
    assert moved.working_days == 15 and moved.stocks == model.stocks
    for old, new in zip(model.tactics, moved.tactics, strict=True):
        for before, after in zip((old, *old.catches), (new, *new.catches), strict=True):
            kept = [field for field, source in before.sources.items() if source.origin != "reconstructed"]
            assert all(getattr(before, field) == getattr(after, field) for field in kept)


def test_lower_income_needs_no_calibration_but_the_papers_lower_revenue_does():
    ratios = calibrate_senegal_1991.uncalibrated_ratios(load_model(FLEXIBLE), load_model(NARROW), 40)
    lower = Totals(*(ratios < 1).mean(axis=0))
    assert min(lower.trips, lower.catch, lower.income) >= 0.9 and lower.revenue < 0.5


def test_the_five_allocations():
    assert_allclose(allocate([20, 50, 100, 200, 400]).units[0], [20, 38.06, 64.83, 90.5, 97.08], atol=0.005)


@given(st.floats(0, 400), st.floats(0.1, 2), st.floats(0.1, 2), st.floats(0.01, 0.6), st.floats(0.25, 4))
def test_an_allocation_is_an_equilibrium_that_nobody_would_leave(size, growth_a, growth_b, refuge, price):
    grounds = [Ground(growth_rate=growth_a), Ground(growth_rate=growth_b, refuge=refuge, price=price)]
    units, biomass, returns, catch = (values[:, 0] for values in allocate(size, grounds))
    assert units.sum() == pytest.approx(size, abs=1e-9) and units.min() >= 0
    assert_allclose(returns[units > 1e-9], returns.max())
    assert_allclose(catch, np.array([growth_a, growth_b]) * biomass * (1 - biomass / 1000), atol=1e-8)


def test_the_papers_equations_settle_on_the_allocation():
    found = allocate(200)

    def slope(_, biomass):
        return [-0.001, -0.0005] * biomass * (biomass - 1000) - 0.01 * found.units[:, 0] * (
            biomass - [0, 200]
        )

    assert_allclose(
        solve_ivp(slope, (0, 400), [1000, 1000], rtol=1e-9).y[:, -1], found.biomass[:, 0], rtol=1e-6
    )


def test_a_fleet_that_empties_both_stocks_earns_nothing():
    found = allocate(300, [Ground(growth_rate=1), Ground(growth_rate=0.5)])
    assert_allclose(found.units[:, 0], [200, 100])
    assert not found.biomass.any() and not found.returns.any()


def test_the_command_compares_and_saves(command, tmp_path):
    path = tmp_path / "mine.json"
    found = json.loads(
        command("flexibility", "--json", "--allow", "liners_south=other_work", "--save", path).out
    )
    assert found["narrow"]["strategies"]["liners_south"]["trips"] == 0
    assert found["narrow"]["catch_t"] == pytest.approx(totals(simulate(load_model(path))).catch)
    assert found["flexible"]["gillnet_peak"]["year"] in (10, 11) and "Synthetic" in found["origin"]
    assert command("flexibility").out != command("flexibility", "--as-scanned").out
    assert "38.0566" in command("flexibility", "--two-stocks", 50).out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--allow", "pirates=gillnet"], "“pirates” is not one of"),
        (["--allow", "seiners=harpoon"], "“harpoon” is not one of"),
        (["--allow", "seiners="], "at least one tactic"),
        (["--two-stocks", "nan"], "from 0 to"),
        (["--two-stocks", 5, "--growth-b", 0], "--growth-b: “0” is not"),
        (["--refuge-b", 0], "needs --two-stocks"),
        (["--two-stocks", 5, "--as-scanned"], "not both"),
    ],
)
def test_bad_options_exit_2_with_the_cause(command, words, cause):
    outcome = command("flexibility", *words)
    assert outcome.status == 2 and cause in outcome.err


@pytest.fixture(scope="module")
def api():
    return Api()


def repeated(command, report):
    code = next(panel["code"] for panel in report["panels"] if panel["key"] == "command")
    return json.loads(command(*shlex.split(code)[1:], "--json").out)


def test_ticks_reach_the_model_its_file_and_its_command(api, command):
    ticks = {"liners_saint_louis": ["grouper_line", "sole_net"]}
    report = api.report("flexibility", view="winners", **ticks)
    assert report["answer"]["sentence"].startswith("Your fleets")
    peak = float(report["answer"]["figures"][3]["value"].replace(",", ""))
    assert peak == pytest.approx(repeated(command, report)["narrow"]["gillnet_peak"]["trips"], rel=0.005)
    assert peak > 10_000
    model = parse_model(downloaded(api.act("flexibility", "save_model", **ticks)))
    assert list(model.strategies[2].tactics) == ticks["liners_saint_louis"]
    assert model.source_of(model.strategies[2], "tactics").origin == "user"


def test_other_work_is_never_counted_as_income(api, command):
    ashore = {s.id: [t for t in s.tactics if t.startswith("other_work")] for s in canoe_strategies()}
    report = api.report("flexibility", view="winners", **ashore)
    assert [figure["value"] for figure in report["answer"]["figures"][:3]] == ["−100.0%"] * 3
    assert "earn 100.0% less" in report["answer"]["sentence"]
    assert "falls for 8 and rises for 0" in report["answer"]["sentence"]
    assert report["panels"][0]["traces"][0]["x"][:8] == [-100] * 8
    narrow = repeated(command, report)["narrow"]
    assert narrow["income_fcfa"] == 0 < narrow["revenue_fcfa"]


def test_the_fleets_incomes_sum_to_the_headlines(api, command):
    report = api.report("flexibility", view="winners")
    found = repeated(command, report)
    for side in ("flexible", "narrow"):
        parts = [found[side]["strategies"][fleet.id]["income_fcfa"] for fleet in canoe_strategies()]
        assert sum(parts) == pytest.approx(found[side]["income_fcfa"])
    share = found["narrow"]["income_fcfa"] / found["flexible"]["income_fcfa"] - 1
    assert report["answer"]["figures"][0]["value"] == f"{share:.1%}".replace("-", "−")


@pytest.mark.parametrize("view", ["", "two-stocks"])
def test_scenarios_can_be_compared_in_pictures(view):
    states = {
        "one": TAB.state(view=view),
        "two": TAB.state(view=view, seiners=("southern_seine",), price_b=2),
    }
    for chart in pictures([(name, TAB.compared(state)) for name, state in states.items()]):
        one, two = (trace["y"] for trace in chart.traces if trace["name"] in states)
        assert not np.allclose(one, two)


def test_the_starting_points(api):
    def sentence(start):
        return api.report("flexibility", **api.act("flexibility", "start_from", start)["changes"])["answer"][
            "sentence"
        ]

    assert "are the flexible ones" in sentence("flexible")
    assert sentence("narrow").startswith("Narrow fleets") and sentence("scanned").startswith("Your fleets")


def test_a_fleet_with_no_tactic_is_refused(api):
    assert "tick at least one tactic" in api.report("flexibility", seiners=[])["problem"]


@pytest.mark.parametrize(
    "setting",
    [{"units": 0}, {"units": 400}, {"refuge_b": 0}, {"growth_a": 0.1}, {"growth_b": 2}, {"price_b": 4}],
)
def test_each_two_stock_slider_reaches_the_answer_and_its_command(api, command, setting):
    report = api.report("flexibility", view="two-stocks", **setting)
    shown = float(report["answer"]["figures"][0]["value"])
    assert shown == pytest.approx(repeated(command, report)["allocations"][0]["units_a"], abs=0.006)
    assert shown != 64.83


@pytest.mark.parametrize("name", [FLEXIBLE, NARROW])
def test_the_models_run_in_scenarios(api, name):
    assert "year 24" in api.report("scenarios", model=name)["answer"]["sentence"]
