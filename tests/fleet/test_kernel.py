"""The kernel against NumPy, NumPy against solve_ivp, and what must hold in any run."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp

from data.fleet.files import MODELS, load_model, load_scenario
from engine.fleet.model import equations
from engine.fleet.model.fields import MAX_MAGNITUDE
from engine.fleet.model.fishery import Model
from engine.fleet.model.presets import PRESETS
from engine.fleet.model.scenario import MAX_FACTOR, Event, Scenario
from engine.fleet.results.run import Output, Quantity
from engine.fleet.simulation import prepare, simulate
from tests.fleet.checks import assert_matches_numpy


def integrated(biomass, growth, capacity, mortality, threshold):
    """One stock over one step: its end biomass, its growth, and each pair's mean accessible biomass."""

    def slope(_, state):
        accessible, grown = np.maximum(state[0] - threshold, 0), growth * state[0] * (1 - state[0] / capacity)
        return [grown - mortality @ accessible, grown, *accessible]

    start = [biomass, 0, *np.zeros(len(threshold))]
    end = solve_ivp(slope, (0, 1), start, rtol=1e-12, atol=1e-13 * capacity).y[:, -1]
    return end[0], end[1], end[2:]


def one_step(biomass, growth, pairs):
    """A model of one step, with a unit that makes one trip for each (catchability, refuge)."""
    names = [{"id": f"t{index}", "label": {"en": "x"}} for index in range(len(pairs))]
    stock = {"initial_biomass": biomass, "capacity": 1, "growth_rate": growth, "price": 1}
    return Model(
        **names[0],
        **dict.fromkeys(["steps_per_year", "start_year", "first_year", "last_year", "working_days"], 1),
        sensitivity=0,
        units={"catch_per_biomass": 1},
        stocks=[names[0] | stock],
        strata=names[:1],
        tactics=[
            name | {"cost": 0, "catches": [{"stock": "t0", "catchability": q, "refuge": [refuge]}]}
            for name, (q, refuge) in zip(names, pairs, strict=True)
        ],
        strategies=[name | {"tactics": [name["id"]], "units": 1} for name in names],
    )


def assert_step_is_exact(biomass, growth, pairs):
    mortality, threshold = np.array(pairs, dtype=float).T
    end, grown, accessible = integrated(biomass, growth, 1, mortality, threshold)
    stock = np.zeros(len(pairs), int)
    plain = equations.biomass_step(
        np.array([biomass]), np.array([growth]), np.ones(1), stock, mortality, threshold
    )
    assert_allclose(plain[0], end, atol=1e-8)
    assert_allclose(plain[1], accessible, atol=1e-8)
    raw = simulate(one_step(biomass, growth, pairs)).trajectory
    assert_allclose(raw.biomass[1], end, atol=1e-8)
    assert_allclose(raw.cpue[0], mortality * accessible, atol=1e-8)
    assert raw.cpue[0] @ raw.trips[0] == pytest.approx(biomass + grown - raw.biomass[1, 0], abs=1e-8)


@given(
    st.floats(0.01, 2),
    st.floats(0.01, 5),
    st.lists(st.tuples(st.floats(0, 6), st.floats(0, 1)), min_size=1, max_size=5),
)
def test_a_step_solves_equation_7_and_catch_equals_the_biomass_removed(biomass, growth, pairs):
    assert_step_is_exact(biomass, growth, pairs)


@pytest.mark.parametrize(
    ("biomass", "growth", "pairs"),
    [
        pytest.param(0.9, 0.1, [(1, 0.8), (1, 0.6), (1, 0.6), (2, 0.1)], id="falls through refuges"),
        pytest.param(0.1, 3.0, [(0.5, 0.15), (0.5, 0.3), (0, 0.2)], id="rises through refuges"),
        pytest.param(0.5, 1.0, [(1, 0.5)], id="rises from a refuge's edge"),
        pytest.param(0.5, 0.1, [(1, 0.5), (2, 0)], id="falls from a refuge's edge"),
        pytest.param(0.5, 1.0, [(1, 0)], id="D is zero"),
        pytest.param(0.5, 1.0, [(1 + 1e-12, 0), (0, 0.4)], id="D is nearly zero"),
        pytest.param(0.5, 0.04, [(0.02, 0.1)], id="the series for small rates"),
        pytest.param(0.5, 1.0, [(0, 0)], id="no fishing"),
        pytest.param(0.0, 1.0, [(0.5, 0)], id="no stock"),
    ],
)
def test_the_awkward_steps(biomass, growth, pairs):
    assert_step_is_exact(biomass, growth, pairs)


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("name", MODELS)
def test_the_kernel_matches_numpy(name, preset):
    assert_matches_numpy(load_model(name), PRESETS[preset](load_model(name)))


@pytest.mark.parametrize("change", [{}, {"sensitivity": 0.01}, {"choice_rule": "linear", "sensitivity": 0.2}])
def test_the_kernel_matches_numpy_under_every_kind_of_event(lagoon, samples, change):
    assert_matches_numpy(
        lagoon.model_copy(update=change), load_scenario(samples / "fleet-scenario-v1.json", lagoon)
    )


def test_a_strategy_has_its_own_sensitivity_and_a_preference_is_no_income(lagoon):
    fields = lagoon.model_dump(mode="json")
    fields["strategies"][0] |= {"sensitivity": 0, "inertia": 0}
    fields["tactics"][0]["preference"] = [1, 0.5]
    run = simulate(Model(**fields))
    odds = np.exp(1 + 0.5 * np.sin(np.arange(1, 133) * np.pi / 6))
    assert_allclose(run.trajectory.shares[:, 0], odds / (odds + 2))
    costs = 4000 * run.series(Output("trips", tactic="shrimp_net"))
    value, income = (run.series(Output(name, tactic="shrimp_net")) for name in ("value", "income"))
    assert_allclose(income, value - costs, atol=1e-6)
    fields["strategies"][0]["sensitivity"] = 1e-4
    assert_matches_numpy(Model(**fields), Scenario())


def test_trends_hold_their_value_after_the_year_given(lagoon):
    model = lagoon.model_copy(update={"trends_until": 2005})
    free, held = (simulate(each).trajectory.units[:, 0] for each in (lagoon, model))
    assert_array_equal(held, np.minimum(free, free[71]))
    assert_matches_numpy(model, Scenario())


def test_the_choice_follows_equations_3_to_5(senegal):
    raw, ids = simulate(senegal).trajectory, [tactic.id for tactic in senegal.tactics]
    step, tactics = 500, [ids.index(name) for name in senegal.strategies[0].tactics]
    weight = np.exp(senegal.sensitivity * (raw.revenue[step, tactics] + raw.revenue[step - 23, tactics]) / 2)
    assert_allclose(raw.shares[step + 1, :5], 0.26 * raw.shares[step, :5] + 0.74 * weight / weight.sum())
    assert raw.units[429, 0] == pytest.approx((81 + 211) / 2)  # equation 2 at its midpoint, t = 430


@pytest.mark.parametrize(
    ("incomes", "shares"),
    [
        ((2, 1), (1, 0)),
        ((11, 9), (0.65, 0.35)),
        ((-9, -11), (0.65, 0.35)),
        ((1, -1), (1, 0)),
        ((0, 0), (0.5, 0.5)),
    ],
)
def test_the_linear_rule_favours_the_better_tactic_whatever_the_mean(incomes, shares):
    """The first case is the 1991 paper's: twice the revenue gains a share of 0.5."""
    fields = one_step(1, 1, [(0, 0), (0, 0)]).model_dump()
    fields["strategies"] = [fields["strategies"][0] | {"tactics": ["t0", "t1"]}]
    for tactic, income in zip(fields["tactics"], incomes, strict=True):
        tactic["cost"] = -income
    model = Model(**fields | {"choice_rule": "linear", "sensitivity": 1.5, "last_year": 2})
    assert_allclose(simulate(model).trajectory.shares, [(0.5, 0.5), shares])


_FACTORS = st.sampled_from([0, 1e-6, 0.01, 0.5, 3, 100, MAX_FACTOR])


@st.composite
def extreme_events(draw, model):
    kind = draw(st.sampled_from(["price", "capacity", "catchability", "cost", "fleet", "biomass", "closure"]))
    fields = {"kind": kind, "year": draw(st.integers(model.start_year, model.last_year))}
    if kind == "closure":
        fishing = [tactic.id for tactic in model.tactics if tactic.fishing and tactic.stratum]
        season = st.tuples(*[st.integers(1, model.steps_per_year)] * 2)
        return Event(
            **fields, tactics=draw(st.lists(st.sampled_from(fishing))), season=draw(st.none() | season)
        )
    return Event(**fields, factor=max(draw(_FACTORS), 1e-6 * (kind == "capacity")))


@pytest.mark.parametrize("name", ["senegal-2001", "senegal-1991"])
@given(data=st.data())
def test_extreme_events_leave_nothing_negative_or_nan_and_shares_sum_to_one(name, data):
    model = load_model(name)
    scenario = Scenario(events=data.draw(st.lists(extreme_events(model), max_size=6)))
    run = simulate(model, scenario, model.horizon_limit, hold_shares=data.draw(st.booleans()))
    for field, values in run.trajectory._asdict().items():
        assert np.isfinite(values).all(), field
        assert field in ("revenue", "surplus", "taste", "cost") or values.min() >= 0, field
    assert_allclose(np.add.reduceat(run.trajectory.shares, run.structure.strategy_choices[:-1], axis=1), 1)
    for quantity in Quantity:
        values = run.series(Output(quantity), yearly=True)
        assert np.isfinite(values).all() and (
            quantity.startswith(("revenue", "income", "state", "surplus", "taste")) or values.min() >= 0
        ), quantity


@given(st.data())
def test_the_limits_of_the_parameters_stay_finite(data):
    amounts = st.sampled_from([0, 1e-15, 1, MAX_MAGNITUDE])
    pairs = data.draw(
        st.lists(st.tuples(amounts, st.sampled_from([0, 1e-300, 0.5, 1])), min_size=1, max_size=3)
    )
    model = one_step(data.draw(amounts), data.draw(st.sampled_from([1e-6, 1, 30])), pairs)
    raw = simulate(model, until=20).trajectory
    assert all(np.isfinite(values).all() and values.min() >= 0 for values in raw)


def test_a_model_in_which_no_one_catches_anything_runs(lagoon):
    fields = lagoon.model_dump(mode="json") | {"events": []}
    fields["tactics"] = [tactic | {"catches": []} for tactic in fields["tactics"]]
    run = simulate(Model(**fields), Scenario(events=[Event(kind="catch_limit", year=2005, limit=0)]))
    assert not run.series(Output("catch")).any() and run.last_year(Output("status")) > 0.99


def test_parameters_of_the_wrong_shape_are_refused(lagoon):
    prepared = prepare(lagoon)
    with pytest.raises(ValueError, match="reshape"):
        simulate(replace(prepared, parameters=prepared.parameters._replace(sensitivity=1e-4)))


def test_piled_up_events_stay_finite(senegal):
    dates = [{"year": 1971 + step // 24, "period": 1 + step % 24} for step in range(70)]
    for kind in ("biomass", "capacity", "catchability", "price"):
        raw = simulate(
            senegal, Scenario(events=[Event(kind=kind, factor=MAX_FACTOR, **d) for d in dates])
        ).trajectory
        assert all(np.isfinite(values).all() for values in raw), kind


def test_a_result_does_not_change_between_runs_or_with_the_units(lagoon):
    fields = lagoon.model_dump()
    fields["sensitivity"] *= 656  # to euros, and from tonnes to kilograms
    fields["units"]["catch_per_biomass"] = 1
    for stock in fields["stocks"]:
        stock |= {name: stock[name] * 1000 for name in ("capacity", "initial_biomass")}
        stock["price"] /= 656
    for tactic in fields["tactics"]:
        tactic |= {
            "cost": tactic["cost"] / 656,
            "cost_harmonics": [c / 656 for c in tactic["cost_harmonics"]],
        }
    usual = simulate(lagoon).trajectory
    assert_array_equal(simulate(lagoon).trajectory.cpue, usual.cpue)
    assert_allclose(simulate(Model(**fields)).trajectory.cpue, usual.cpue, atol=1e-10)
