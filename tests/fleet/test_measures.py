"""A manager's measures: closed seasons by fleet, licences, catch limits, subsidies, and compliance."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from data.fleet.files import load_model
from engine.fleet.model.fishery import Model
from engine.fleet.model.scenario import Event, Scenario
from engine.fleet.results.run import Output
from engine.fleet.simulation import prepare, simulate
from engine.messages import InputError
from tests.fleet.checks import assert_matches_numpy, measures, run_with


def yearly(run, quantity, since, **part):
    return run.series(Output(quantity, **part), yearly=True)[run.years >= since]


def assert_same_run(found, expected):
    borne = (
        run.trajectory._replace(cost=run.trajectory.cost - run.trajectory.subsidy, subsidy=0)
        for run in (found, expected)
    )
    for one, other in zip(*borne, strict=True):
        assert_allclose(one, other, rtol=1e-9, atol=1e-10 * np.abs(other).max())


@pytest.mark.parametrize("compliance", [1, 0.7])
@pytest.mark.parametrize("name", ["season", "licence", "limit", "subsidy"])
def test_each_measure_matches_numpy(fishery, name, compliance):
    year = fishery.first_year + 1
    scenario = Scenario(events=[measures(fishery, year, compliance)[name]], until=year + 2)
    assert_matches_numpy(fishery, scenario)
    assert simulate(fishery, scenario).last_year(Output("income")) != pytest.approx(
        simulate(fishery, until=year + 2).last_year(Output("income")), rel=1e-4
    )


def test_measures_together_match_numpy_whoever_obeys_them(fishery):
    year = fishery.first_year + 1
    strict, loose = measures(fishery, year, 0.9), measures(fishery, year + 1, 0.4)
    lower = loose["limit"].model_copy(update={"limit": 0.7 * strict["limit"].limit})
    events = [*strict.values(), loose["licence"], lower, measures(fishery, year, 0.6)["season"]]
    assert_matches_numpy(fishery, Scenario(events=events, until=year + 3))


def test_a_limit_holds_while_the_choices_settle(lagoon):
    limit = Event(kind="catch_limit", year=2000, limit=100, stocks=["shrimp"])
    assert_matches_numpy(lagoon, Scenario(events=[limit], until=2002))


def test_measures_that_ask_nothing_or_that_no_one_obeys_change_nothing(fishery):
    year = fishery.last_year - 2
    ignored = [event for event in measures(fishery, year, 0).values() if event.compliance == 0]
    idle = [
        Event(kind="licence", year=year, factor=1),
        Event(kind="catch_limit", year=year, limit=1e15),
        Event(kind="subsidy", year=year, rate=0),
        Event(kind="closure", year=year, strategies=()),
    ]
    for found, expected in zip(
        run_with(fishery, *ignored, *idle).trajectory, simulate(fishery).trajectory, strict=True
    ):
        assert_array_equal(found, expected)


def test_units_that_do_not_comply_are_a_fleet_of_their_own(seaborne):
    """Splitting each fleet by hand, and closing the first part alone, is the same fishery."""
    fields = seaborne.model_dump(mode="json")
    fields["strategies"] = [
        strategy | {"id": f"{strategy['id']} {name}", "units": share * strategy["units"]}
        for name, share in (("obeying", 0.8), ("defying", 0.2))
        for strategy in fields["strategies"]
    ]
    closure = {"kind": "closure", "year": 2004, "season": (2, 3), "tactics": ["shrimp_net", "trawl"]}
    obeying = [strategy["id"] for strategy in fields["strategies"][:3]]
    by_hand = run_with(Model(**fields), Event(**closure, strategies=obeying)).trajectory
    found = run_with(seaborne, Event(**closure, compliance=0.8)).trajectory
    assert_allclose(found.trips, by_hand.trips, rtol=1e-10)
    assert_allclose(found.biomass, by_hand.biomass, rtol=1e-10)


def test_a_season_closes_the_chosen_fleet_and_not_another_on_the_same_tactic(seaborne):
    run = run_with(seaborne, Event(kind="closure", year=2001, season=(2, 2), strategies=["villagers"]))
    closed, spared = (
        run.series(Output("trips", tactic="shrimp_net", strategy=name)).reshape(-1, 4)
        for name in ("villagers", "migrants")
    )
    assert not closed[:, 1].any() and closed[:, [0, 2, 3]].all()
    assert_allclose(spared, 40 * 60)


def test_naming_every_fleet_is_the_plain_closure(fishery):
    closure = {"kind": "closure", "year": fishery.last_year - 3, "season": (2, 3)}
    fleets = [strategy.id for strategy in fishery.strategies]
    assert_same_run(
        run_with(fishery, Event(**closure, strategies=fleets)), run_with(fishery, Event(**closure))
    )


@pytest.mark.parametrize("compliance", [1, 0.5])
def test_units_without_a_licence_stay_in_the_count_and_leave_the_water(fishery, compliance):
    """On the water it is a smaller fleet; ashore, the others are still there."""
    year = fishery.last_year - 3
    licensed = run_with(fishery, Event(kind="licence", year=year, factor=0.6, compliance=compliance))
    smaller = run_with(fishery, Event(kind="fleet", year=year, factor=1 - 0.4 * compliance))
    assert_array_equal(licensed.trajectory.units, simulate(fishery).trajectory.units)
    for quantity in ("trips", "catch", "income", "active_units", "income_per_unit"):
        assert_allclose(yearly(licensed, quantity, year), yearly(smaller, quantity, year), rtol=1e-8)
    lost = yearly(licensed, "units", year) - yearly(licensed, "active_units", year)
    assert_allclose(lost, 0.4 * compliance * yearly(licensed, "units", year))


def test_with_no_licences_everyone_takes_other_work(lagoon):
    run = run_with(lagoon, Event(kind="licence", year=2005, factor=0))
    assert_allclose(yearly(run, "share", 2005, strategy="villagers", tactic="farming"), 1)
    assert_allclose(yearly(run, "not_fishing", 2005), 1)
    for quantity in ("trips", "catch", "income", "income_per_unit", "active_units"):
        assert not yearly(run, quantity, 2005).any()
    assert not yearly(run, "other_work", 2005, strategy="trawlers").any()


@given(
    shares=st.lists(st.sampled_from([0, 1e-6, 0.05, 0.3, 0.6, 0.99]), min_size=1, max_size=2),
    crowd=st.sampled_from([1, 3, 100]),
    held=st.booleans(),
)
def test_a_catch_limit_is_never_passed(fishery, shares, crowd, held):
    year, baseline = fishery.last_year - 2, simulate(fishery)
    limits = {
        stock.id: share * baseline.last_year(Output("catch", stock.id))
        for stock, share in zip(fishery.stocks, shares, strict=False)
    }
    events = [
        Event(kind="catch_limit", year=year, limit=size, stocks=[name]) for name, size in limits.items()
    ]
    run = run_with(fishery, *events, Event(kind="fleet", year=year, factor=crowd), hold_shares=held)
    assert run.trajectory.shares.min() >= 0
    for name, limit in limits.items():
        assert (yearly(run, "catch", year, stock=name) <= limit).all()


def test_a_catch_limit_is_met_then_closes_what_takes_the_stock_until_new_year(lagoon):
    run = run_with(lagoon, Event(kind="catch_limit", year=2005, limit=150, stocks=["shrimp"]))
    assert_allclose(yearly(run, "catch", 2005, stock="shrimp"), 150, rtol=1e-8)
    catch = run.series(Output("catch", "shrimp"))[48:60]
    last = np.flatnonzero(catch)[-1]
    trips, usual = run.trajectory.trips[60:73], simulate(lagoon).trajectory.trips[60:73]
    assert 0 < last < 11
    assert_array_equal(trips[:last], usual[:last])
    assert not trips[last + 1 : 12, [0, 2]].any() and trips[12, [0, 2]].all()
    assert (trips[last + 1 : 12, 1] > usual[last + 1 : 12, 1]).all()  # the cast net takes no shrimp
    assert_allclose(run.trajectory.shares[:, :3].sum(axis=1), 1)


def test_a_limit_holds_inside_a_step_of_a_year(seaborne):
    model = seaborne.model_copy(update={"steps_per_year": 1, "working_days": 2400})
    scenario = Scenario(events=[Event(kind="catch_limit", year=2001, limit=80)])
    catches = [yearly(simulate(model, scenario), "catch", 2001, stock=stock.id) for stock in model.stocks]
    assert 80 * (1 - 1e-8) < np.max(catches, axis=0).min() <= np.max(catches) <= 80


def test_the_fewer_comply_the_further_a_limit_is_passed(lagoon):
    limit = {"kind": "catch_limit", "year": 2005, "limit": 100, "stocks": ["shrimp"]}
    catches = [
        yearly(run_with(lagoon, Event(**limit, compliance=share)), "catch", 2005, stock="shrimp")[0]
        for share in (1, 0.9, 0.5, 0.1, 0)
    ]
    assert catches[0] <= 100 and (np.diff(catches) > 0).all()


@pytest.mark.parametrize("rate", [1, 0.25, -0.5, -10])
def test_a_subsidy_is_a_change_of_cost_that_the_state_pays(fishery, rate):
    year = fishery.last_year - 3
    run = run_with(fishery, Event(kind="subsidy", year=year, rate=rate))
    assert_same_run(run, run_with(fishery, Event(kind="cost", year=year, factor=1 - rate)))
    costs = sum(t.cost * yearly(run, "trips", year, tactic=t.id) for t in fishery.tactics)
    assert_allclose(yearly(run, "state_cost", year), rate * costs)
    assert_allclose(yearly(run, "income", year) - rate * costs, yearly(run, "value", year) - costs)
    assert not run.series(Output("state_cost"), yearly=True)[run.years < year].any()


def test_a_subsidy_follows_the_fuel_price_and_spares_a_cost_below_zero(lagoon):
    fields = lagoon.model_dump(mode="json")
    fields["tactics"][1]["cost"] = -1000
    model = prepare(Model(**fields))
    run = run_with(model, Event(kind="subsidy", year=2005, rate=0.5), Event(kind="cost", year=2005, factor=3))
    assert_allclose(yearly(run, "state_cost", 2005), 6000 * yearly(run, "trips", 2005, tactic="shrimp_net"))


def test_cohorts_that_would_not_fit_in_memory_are_refused(senegal):
    fleets = [s.model_copy(update={"id": f"{s.id} {copy}"}) for s in senegal.strategies for copy in range(3)]
    model = senegal.model_copy(update={"strategies": tuple(fleets), "max_year": 2800})
    events = [Event(kind="closure", year=1994, compliance=tenths / 10) for tenths in range(1, 9)]
    with pytest.raises(InputError, match="so many values of “compliance”"):
        run_with(model, *events, until=2800)


def random_fishery(random):
    """Small and hard fished, with long steps, shared tactics, and fleets that may have no other work."""
    periods, linear = int(random.choice([1, 2, 4, 12])), random.random() < 0.3

    def items(prefix, most):
        return [{"id": f"{prefix}{i}", "label": {"en": "x"}} for i in range(random.integers(1, most + 1))]

    stocks, tactics, strategies, strata = items("k", 4), items("j", 5), items("s", 3), items("g", 1)
    for stock in stocks:
        stock |= {"capacity": 1, "price": 1, "initial_biomass": random.uniform(0.05, 1.5)}
        stock["growth_rate"] = random.choice([0.2, 1, 5])
    for tactic in tactics:
        tactic["cost"] = random.uniform(-0.05, 0.3)
        tactic["catches"] = [
            {
                "stock": name,
                "catchability": random.choice([0, 0.1, 1, 3]),
                "refuge": random.uniform(0, 0.6, periods).tolist(),
            }
            for name in some_of(stocks, random)
        ]
    tactics.append({"id": "ashore", "label": {"en": "x"}, "cost": -0.1})
    for strategy in strategies:
        strategy |= {
            "units": random.uniform(0, 4),
            "inertia": random.random(),
            "tactics": some_of(tactics, random),
        }
    return Model(
        **strata[0],
        **{"steps_per_year": periods, "start_year": 0, "first_year": 1, "last_year": 4},
        **{"stocks": stocks, "tactics": tactics, "strategies": strategies, "strata": strata},
        working_days=1 / periods,
        choice_rule="linear" if linear else "logit",
        sensitivity=0.2 if linear else random.choice([0, 1, 4]),
        units={"catch_per_biomass": 1},
    )


def some_of(items, random):
    names = [item["id"] if isinstance(item, dict) else item.id for item in items]
    return [name for name in names if random.random() < 0.6] or names[:1]


def random_measure(model, random):
    year, fleets = int(random.integers(4)), some_of(model.strategies, random)
    rule = {
        "year": year,
        "end_year": year + int(random.integers(4)),
        "compliance": random.choice([0.3, 0.8, 1, 1]),
    }
    limit = Event(
        kind="catch_limit", limit=random.choice([0, 0.01, 0.1]), stocks=some_of(model.stocks, random), **rule
    )
    season = random.integers(1, model.steps_per_year + 1, 2).tolist()
    others = [
        Event(kind="licence", factor=random.choice([0, 0.5]), strategies=fleets, phase_in_years=year, **rule),
        Event(kind="closure", season=season, strategies=fleets, **rule),
        Event(kind="subsidy", year=year, rate=random.uniform(-2, 1)),
    ]
    return [limit, limit, *others][random.integers(5)]


@pytest.mark.parametrize("seed", range(60))
def test_random_measures_on_random_fisheries_match_numpy_and_keep_their_limits(seed):
    random = np.random.default_rng(seed)
    model = random_fishery(random)
    events = [random_measure(model, random) for _ in range(random.integers(1, 6))]
    assert_matches_numpy(model, Scenario(events=events))
    run = run_with(model, *events)
    for event in events:
        for stock in event.stocks if event.limit is not None and event.compliance == 1 else ():
            in_force = (run.years >= event.year) & (run.years <= event.end_year)
            assert (run.series(Output("catch", stock), yearly=True)[in_force] <= event.limit).all()


@pytest.mark.parametrize("order", [1, -1])
def test_the_limit_reached_first_stops_only_the_trips_that_take_its_stock(order):
    """Trawlers take ray and hake, and liners only hake. Once trawlers stop, hake's limit no longer binds."""
    model = load_model(Path(__file__).parent / "two_limits.json")
    model = model.model_copy(update={"stocks": model.stocks[::order]})
    limits = [
        Event(kind="catch_limit", year=2025, limit=limit, stocks=[stock])
        for stock, limit in (("hake", 1800), ("ray", 50))
    ]
    run = run_with(model, *limits[::order], until=2025)
    assert run.last_year(Output("catch", "hake")) == pytest.approx(1595, abs=0.5)
    assert run.last_year(Output("catch", "ray")) == pytest.approx(50)
    assert run.last_year(Output("trips", strategy="liners")) == pytest.approx(25_000)
    assert_matches_numpy(model, Scenario(until=2027, events=limits))
