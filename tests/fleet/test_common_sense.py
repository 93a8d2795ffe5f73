"""What a manager would expect at the extremes, on every bundled model and each of its members."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

from data.fleet.ensemble import bundled_ensemble
from data.fleet.files import MODELS, load_model
from engine.fleet.model.scenario import Event, Scenario
from engine.fleet.outlook import projection
from engine.fleet.results.run import Output
from engine.fleet.simulation import prepare

pytestmark = pytest.mark.parametrize("name", MODELS)

FLOWS = ("trips", "catch", "value", "income", "other_work", "revenue", "state_cost")
PARTS = {"strategy": "strategies", "tactic": "tactics", "stratum": "strata"}


class Trial:
    """Ten years of a model and its members, from two years after its fitted period."""

    def __init__(self, name):
        self.model = model = load_model(name)
        self.members, self.year = (prepare(model), *bundled_ensemble(model)), model.last_year + 2
        self.canoes = [s.id for s in model.strategies if not s.industrial]
        self.industrial = [s.id for s in model.strategies if s.industrial]

    def under(self, events, *outputs):
        """The baseline's and the scenario's [member, year], for each output."""
        ahead = projection(self.members, outputs, self.year + 9, since=self.year)
        found = ahead.run(Scenario(events=[Event(year=self.year, **event) for event in events]))
        return [(ahead.baseline[output], found[output]) for output in outputs]

    def signs(self, event, **outputs):
        """For each output, the signs of the members' changes in the first year and over the ten."""
        changes = (found - usual for usual, found in self.under([event], *outputs.values()))
        return {
            name: (set(np.sign(change[:, 0])), set(np.sign(change.sum(axis=1))))
            for name, change in zip(outputs, changes, strict=True)
        }


trial = cache(Trial)
UP, DOWN = ({1}, {1}), ({-1}, {-1})
TRIPS, CATCH, VALUE, INCOME, PER_UNIT, OTHER_WORK = (
    Output(quantity, artisanal=True)
    for quantity in ("trips", "catch", "value", "income", "income_per_unit", "other_work")
)


@pytest.mark.parametrize("ban", [{"kind": "closure"}, {"kind": "licence", "factor": 0}])
def test_banned_canoes_earn_nothing_from_fishing_and_no_stock_is_the_worse_for_it(name, ban):
    t = trial(name)
    events, stocks = [ban | {"strategies": t.canoes}], [Output("biomass", s.id) for s in t.model.stocks]
    for usual, found in t.under(events, TRIPS, CATCH, VALUE, INCOME, PER_UNIT):
        assert (usual > 0).all() and not found.any()
    for usual, found in t.under(events, OTHER_WORK, Output("value", strategy=t.industrial[0]), *stocks):
        assert (found >= usual * (1 - 1e-12)).all()
    assert_allclose(*t.under(events, Output("units"))[0])


@pytest.mark.parametrize("ban", [{"kind": "closure"}, {"kind": "catch_limit", "limit": 0}])
def test_with_no_fishing_at_all_stocks_grow_towards_their_capacity(name, ban):
    t = trial(name)
    (_, catch), *stocks = t.under([ban], Output("catch"), *(Output("status", s.id) for s in t.model.stocks))
    assert not catch.any()
    for _, status in stocks:
        assert (np.diff(np.abs(status - 1)) <= 1e-12).all()


def test_worthless_fish_leave_only_the_costs(name):
    t, free = trial(name), {"kind": "price", "factor": 0}
    (_, value), (_, income) = t.under([free], Output("value"), INCOME)
    assert not value.any() and (income <= 0).all()
    assert t.signs(free, trips=TRIPS, income=INCOME) == {"trips": DOWN, "income": DOWN}


def test_doubled_prices_bring_more_trips_more_income_and_fewer_fish(name):
    found = trial(name).signs(
        {"kind": "price", "factor": 2}, trips=TRIPS, income=INCOME, fish=Output("biomass")
    )
    assert found.pop("fish")[1] == {-1}  # at first, units may leave a plentiful stock for a dearer one
    assert found == {"trips": UP, "income": UP}


@pytest.mark.parametrize(
    "dearer", [{"kind": "cost", "factor": 2}, {"kind": "cost", "factor": 10}, {"kind": "subsidy", "rate": -1}]
)
def test_dearer_fuel_brings_fewer_trips_and_less_income(name, dearer):
    assert trial(name).signs(dearer, trips=TRIPS, income=INCOME) == {"trips": DOWN, "income": DOWN}


def test_free_fuel_brings_more_trips_and_costs_the_state(name):
    found = trial(name).signs(
        {"kind": "subsidy", "rate": 1}, trips=TRIPS, income=INCOME, state=Output("state_cost")
    )
    assert found == {"trips": UP, "income": UP, "state": UP}


@pytest.mark.parametrize(("factor", "size", "rest"), [(0.5, DOWN, UP), (3, UP, DOWN)])
def test_the_industrial_fleets_size_moves_its_total_one_way_and_each_vessels_the_other(
    name, factor, size, rest
):
    t = trial(name)
    total, each = (Output(quantity, strategy=t.industrial[0]) for quantity in ("income", "income_per_unit"))
    event = {"kind": "fleet", "factor": factor, "strategies": t.industrial}
    found = t.signs(event, total=total, each=each, canoes=INCOME, fish=Output("biomass"))
    assert found.pop("total")[0] == size[0]  # later, an overfished stock may give more to fewer vessels
    assert found == {"each": rest, "canoes": rest, "fish": rest}


@pytest.mark.parametrize(("factor", "size", "rest"), [(0.5, DOWN, UP), (3, UP, DOWN)])
def test_more_canoes_make_more_trips_and_each_earns_less(name, factor, size, rest):
    t = trial(name)
    event = {"kind": "fleet", "factor": factor, "strategies": t.canoes}
    found = t.signs(event, trips=TRIPS, catch=CATCH, each=PER_UNIT, fish=Output("biomass"))
    assert found == {"trips": size, "catch": size, "each": rest, "fish": rest}


def test_parts_sum_to_totals(name):
    t = trial(name)
    events = [
        {"kind": "licence", "factor": 0.7, "strategies": t.canoes, "compliance": 0.8},
        {"kind": "closure", "season": (3, 4), "strategies": t.canoes[:2]},
        {"kind": "subsidy", "rate": 0.2},
    ]
    totals = {}
    for quantity in FLOWS:
        (_, totals[quantity]), (_, canoes) = t.under(
            events, Output(quantity), Output(quantity, artisanal=True)
        )
        parts = PARTS | ({"stock": "stocks"} if quantity in ("catch", "value") else {})
        for part, items in parts.items():
            if part != "stratum" or quantity not in ("other_work", "revenue"):  # other work is in no stratum
                outputs = (Output(quantity, **{part: item.id}) for item in getattr(t.model, items))
                summed = sum(found for _, found in t.under(events, *outputs))
                assert_allclose(summed, canoes if part == "stratum" else totals[quantity], rtol=1e-10)
    assert_allclose(totals["income"] + totals["other_work"], totals["revenue"], rtol=1e-10)
