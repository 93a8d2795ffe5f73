"""Events, outputs, held shares and attribution."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from data.fleet.files import load_scenario
from engine.fleet.model.presets import PRESETS, paper
from engine.fleet.model.scenario import Event, Scenario
from engine.fleet.results.run import Output
from engine.fleet.results.tables import columns
from engine.fleet.simulation import prepare, simulate
from engine.fleet.studies import attribution
from engine.messages import InputError
from tests.fleet.checks import run_with


def in_force(model, table, **event):
    """[year from 2000, month, target]"""
    drivers = prepare(model).drivers(Scenario(events=[event]))
    return getattr(drivers, table)[drivers.regime].reshape(11, 12, -1)


def test_no_events_and_idle_events_give_the_baseline(senegal):
    idle = [
        Event(kind=kind, year=1980, factor=1) for kind in ("price", "capacity", "cost", "fleet", "biomass")
    ]
    idle += [Event(kind="price", year=1980, factor=9, stocks=()), Event(kind="closure", year=1993)]
    for run in (run_with(senegal), run_with(senegal, *idle), run_with(senegal, hold_shares=True)):
        for found, expected in zip(run.trajectory, simulate(senegal).trajectory, strict=True):
            assert_array_equal(found, expected)


def test_every_kind_of_event_reaches_the_model_on_its_date_and_not_before(lagoon, samples):
    baseline = simulate(lagoon, until=2020).trajectory
    for event in load_scenario(samples / "fleet-scenario-v1.json", lagoon).events:
        found = run_with(lagoon, event, until=2020).trajectory
        differs = (found.revenue != baseline.revenue).any(axis=1)
        assert differs.argmax() == (event.year - 2000) * 12 + event.period - 1, event.kind


def test_a_temporary_event_phases_in_and_ends(lagoon):
    dates = {"year": 2003, "period": 7, "end_year": 2005, "end_period": 2, "phase_in_years": 0.5}
    price = in_force(lagoon, "price", kind="price", factor=4, stocks=["mullet"], **dates)
    assert_allclose(price[..., 1].ravel(), [*[1] * 42, 1.5, 2, 2.5, 3, 3.5, *[4] * 15, *[1] * 70])
    assert (price[..., 0] == 1).all()


def test_a_closed_season_runs_over_new_year(lagoon):
    is_open = in_force(lagoon, "open", kind="closure", year=2004, end_year=2005, season=(11, 2))
    closed_months = [list(np.flatnonzero(year[:, 0] == 0) + 1) for year in is_open[3:7]]
    assert closed_months == [[], [1, 2, 11, 12], [1, 2, 11, 12], []]
    assert is_open[..., 3].all()  # farming cannot be closed


def test_a_phased_closure_lengthens(lagoon):
    is_open = in_force(lagoon, "open", kind="closure", year=2004, season=(7, 12), phase_in_years=3)
    assert (12 - is_open[3:8, :, 0].sum(axis=1)).tolist() == [0, 2, 4, 6, 6]


def test_events_on_one_target_multiply(lagoon):
    twice = run_with(lagoon, *(Event(kind="catchability", year=2005, factor=f) for f in (2, 0.25)))
    once = run_with(lagoon, Event(kind="catchability", year=2005, factor=0.5))
    assert_allclose(twice.trajectory.cpue, once.trajectory.cpue)


def test_fuel_spares_non_fishing_income(lagoon):
    assert in_force(lagoon, "cost", kind="cost", year=2000, factor=2)[5, 5].tolist() == [2, 2, 2, 1]


def test_a_closure_is_immediate_and_only_adapting_units_fish_elsewhere(lagoon):
    closure = Event(kind="closure", year=2005, tactics=("shrimp_net", "trawl"))
    baseline, adapting, held = (
        simulate(lagoon),
        run_with(lagoon, closure),
        run_with(lagoon, closure, hold_shares=True),
    )

    def share(run, tactic):
        return run.series(Output("share", tactic=tactic, strategy="villagers"))[48:]

    for run in (adapting, held):
        assert not share(run, "shrimp_net").any()
        assert (run.series(Output("not_fishing", strategy="trawlers"))[48:] == 1).all()
        assert not run.series(Output("revenue", strategy="trawlers"))[48:].any()
    assert (share(adapting, "cast_net") > share(baseline, "cast_net")).all()
    assert_allclose(share(held, "cast_net"), share(baseline, "cast_net"))
    assert_allclose(share(held, "farming"), share(baseline, "farming") + share(baseline, "shrimp_net"))


def test_outputs_agree_with_sums_by_hand(lagoon):
    run = run_with(lagoon, Event(kind="price", year=2000, factor=2, stocks=("mullet",)))
    raw, year = run.trajectory, slice(60, 72)  # 2005; the pairs are shrimp by net and trawl, then mullet
    trips, units = raw.trips[year], raw.units[year, 0]
    mullet = (raw.cpue[year, 2:] * trips[:, :2]).sum()
    shrimp = (raw.cpue[year, 0] * trips[:, 0]).sum()
    farming = trips[:, 3] @ (5000 - 1000 * np.sin(np.arange(1, 13) * np.pi / 6))
    revenue = 800 * mullet + 1500 * shrimp - trips[:, :2].sum(axis=0) @ [4000, 1000] + farming
    expected = {
        Output("trips"): trips[:, :3].sum(),
        Output("trips", artisanal=True): trips[:, :2].sum(),
        Output("catch", "mullet"): mullet / 1000,
        Output("value", "mullet"): 800 * mullet,
        Output("cpue", "shrimp", "canoes"): shrimp / trips[:, :2].sum(),
        Output("revenue", strategy="villagers"): revenue,
        Output("revenue", stratum="canoes"): revenue - farming,
        Output("income", strategy="villagers"): revenue - farming,
        Output("income", stratum="canoes"): revenue - farming,
        Output("income_per_unit", strategy="villagers"): (revenue - farming) / units.mean(),
        Output("other_work"): farming,
        Output("revenue_per_unit", strategy="villagers"): revenue / units.mean(),
        Output("not_fishing", strategy="villagers"): trips[:, 3].sum() / 20 / units.sum(),
        Output("units", strategy="villagers"): units.mean(),
        Output("biomass", "mullet"): raw.biomass[year, 1].mean(),
        Output("status", "mullet"): raw.biomass[year, 1].mean() / 4000,
    }
    for output, value in expected.items():
        assert run.series(output, yearly=True)[4] == pytest.approx(value), output
    assert_allclose(run.yearly_cpue("canoes")[4], np.array([shrimp, mullet]) / trips[:, :2].sum())


@pytest.mark.parametrize("yearly", [False, True])
def test_every_table_holds_the_same_catch(senegal, yearly):
    run = simulate(senegal)
    total, canoes = (run.series(Output("catch", artisanal=flag)).sum() for flag in (False, True))
    for by in ("stock", "tactic", "strategy", "choice", "stratum", "series"):
        table = pd.DataFrame(columns(run, by, yearly))
        assert table["catch"].sum() == pytest.approx(canoes if by in ("stratum", "series") else total)
        assert (table["year"].min(), table["year"].max()) == (1974, 1992)
    bluefish = table.query("stratum == 'lines_kayar' and stock == 'bluefish'")
    assert_array_equal(bluefish["cpue"], run.series(Output("cpue", "bluefish", "lines_kayar"), yearly))


def test_a_fleet_that_does_not_catch_a_stock_has_none_of_it(senegal):
    assert not simulate(senegal).series(Output("cpue", "soles", "lines_kayar")).any()


def test_unknown_names_and_years_are_refused(senegal):
    with pytest.raises(InputError, match="“cod” is not one of: white_grouper"):
        simulate(senegal).series(Output("catch", "cod"))
    for until in (1973, 2051):
        with pytest.raises(InputError, match="runs from 1974 to 2050"):
            simulate(senegal, until=until)


@pytest.mark.parametrize("preset", ["paper", "fuel-shock", "seasonal-closure"])
def test_presets_act_on_any_model(lagoon, preset):
    catch, scenario = Output("catch", stratum="canoes"), PRESETS[preset](lagoon)
    ratio = simulate(lagoon, scenario).series(catch, True) / simulate(lagoon, until=2021).series(catch, True)
    assert (ratio[:11] == 1).all() and (ratio[11:] != 1).all()


def test_attribution_is_the_mean_over_every_order(senegal):
    scenario, output = paper(senegal), Output("cpue", "white_grouper", "lines_kayar")

    def outcome(indices):
        return run_with(senegal, *(scenario.events[i] for i in indices), until=2003).series(output, True)

    expected = np.zeros((3, 30))
    for order in permutations(range(3)):
        for place, event in enumerate(order):
            expected[event] += (outcome(order[: place + 1]) - outcome(order[:place])) / 6
    found = attribution.attribute(senegal, scenario, output)
    assert found.exact
    assert_allclose(found.parts, expected, atol=1e-12)
    assert_allclose(found.baseline + found.parts.sum(axis=0), outcome(range(3)))


def test_sampled_attribution_is_bounded_repeatable_and_still_sums(lagoon, monkeypatch):
    events = [Event(kind="cost", year=2002 + i % 8, factor=1 + i / 400) for i in range(100)]
    runs = []
    monkeypatch.setattr(attribution, "simulate", lambda *given: runs.append(1) or simulate(*given))
    first, second = (
        attribution.attribute(lagoon, Scenario(events=events), Output("trips")) for _ in range(2)
    )
    assert not first.exact and len(runs) <= 2 * attribution.MAX_RUNS
    assert_array_equal(first.parts, second.parts)
    assert_allclose(first.parts.sum(axis=0), first.scenario - first.baseline, atol=1e-8)
    assert not first.parts[0].any()  # its factor is 1
