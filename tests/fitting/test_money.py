from dataclasses import replace

import numpy as np
import pytest

from callbacks.jobs import Reporter
from callbacks.jobs.tasks.fit import Request, pack, run
from data.fleet.files import dump_model, load_model, parse_model
from data.fleet.fitting.files import parse_fit
from data.fleet.fitting.members import dump_members, member_values, read_members
from engine.fleet.fitting.money import Money, money_in, with_money
from engine.fleet.fitting.plan import Stage
from engine.fleet.fitting.procedure import fit_model
from engine.fleet.fitting.starter import starter_model
from engine.fleet.results.run import Output, Quantity
from engine.fleet.simulation import simulate
from engine.messages import InputError, Message
from engine.origins import Origin
from layouts import fleet_quality
from layouts.language import speaking
from tests.fitting.test_levels import fuel_responses

FRANCS = Money(
    currency="GNF", effort_unit="days", prices=[("bream", 15000), ("squid", 40000)], costs=[("lines", 150000)]
)
TOGETHER = [("lines", "nets")]


@pytest.fixture(scope="module", params=[(), TOGETHER], ids=["apart", "together"])
def fitted(request, survey):
    return fit_model(starter_model(survey, request.param), survey, hindcast_years=2, members=20)


def repriced(outcome, money, survey):
    return outcome.repriced(with_money(outcome.fit.model, money), survey)


def members_of(outcome):
    return [
        one.parameters for one in read_members(dump_members(outcome), parse_model(dump_model(outcome.model)))
    ]


@pytest.mark.parametrize(
    "money",
    [Money(prices=[("bream", 15000)]), Money(costs=[("lines", 0), ("nets", 4000)]), Money(currency="€")],
)
def test_one_price_or_any_costs_leave_the_fit_exactly(fitted, survey, money):
    after = repriced(fitted, money, survey)
    assert money_in(after.model) == money
    assert after.predicted == pytest.approx(fitted.predicted, rel=1e-3)
    assert after.fit.hindcast == fitted.fit.hindcast and after.fit.converged and not after.notes


def test_real_prices_keep_the_fit_and_reach_every_member(fitted, survey):
    after = repriced(fitted, FRANCS, survey)
    model = after.model
    assert after.criterion == pytest.approx(fitted.criterion, rel=0.03)
    assert [model.source_of(t, "cost").origin for t in model.tactics if t.fishing] == [
        Origin.USER,
        Origin.ASSUMED,
    ]
    assert (model.units.currency.en, model.units.effort.en) == ("GNF", "days")
    members, nets = members_of(after), [tactic.stratum for tactic in model.tactics].index("nets")
    assert {(*one.price, one.cost[0, 0]) for one in members} == {(15000, 40000, 150000)}
    assert np.std(np.log([one.cost[0, nets] for one in members])) > 0.2
    assert (
        max(after.comparison.misfits(np.array(one)).sum() for one in after.fit.members)
        < 1.1 * after.criterion
    )


def test_members_vary_what_the_series_cannot_settle(fitted):
    members = members_of(fitted)
    spreads = np.std(
        np.log([(m.cost[0, 0], m.sensitivity[0], m.price[0], m.units[0, 0]) for m in members]), axis=0
    )
    assert len(members) == 20 and spreads.min() > 0.1
    parameters, values = member_values(dump_members(fitted), fitted.model)
    assert values[:, [p.name for p in parameters].index("price/bream")].tolist() == [
        m.price[0] for m in members
    ]


def test_no_currency_changes_a_response_before_or_after_fitting(survey):
    euros = Money(
        prices=[(name, price / 9000) for name, price in FRANCS.prices],
        costs=[(name, cost / 9000) for name, cost in FRANCS.costs],
    )
    first, second = (fit_model(starter_model(survey, (), money), survey) for money in (FRANCS, euros))
    assert fuel_responses(second.model) == pytest.approx(fuel_responses(first.model), abs=0.01)
    assert fuel_responses(repriced(first, euros, survey).model) == pytest.approx(fuel_responses(first.model))
    late = repriced(fit_model(starter_model(survey), survey), FRANCS, survey)
    assert fuel_responses(late.model) == pytest.approx(fuel_responses(first.model), abs=2)


def test_dearer_trips_feel_the_fuel_price_more(fitted, survey):
    cheap, dear = (repriced(fitted, Money(costs=[("lines", cost)]), survey).model for cost in (0, 8000))
    assert fuel_responses(dear)[0] < fuel_responses(cheap)[0] - 3


def test_a_starter_with_money_and_fleets_is_still_hindcast_blind(survey):
    boom = replace(survey, cpue=survey.cpue * np.where(survey.years >= 2006, 5, 1)[:, None, None])
    usual, other = (
        fit_model(starter_model(s, TOGETHER, FRANCS), s, hindcast_years=2) for s in (survey, boom)
    )
    assert usual.fit.hindcast.predicted == other.fit.hindcast.predicted


def test_money_that_makes_no_sense_is_named(fitted, survey):
    assert "costs more than its catch" in str(
        repriced(fitted, Money(costs=[("nets", 5e4)]), survey).warnings[-1]
    )
    with pytest.raises(InputError, match="“cod”"):
        with_money(fitted.model, Money(prices=[("cod", 1)]))
    with pytest.raises(InputError, match=r"“nets” is .* times"):
        with_money(fitted.model, Money(costs=[("nets", 1e7)]))
    with pytest.raises(InputError, match="extreme"):
        with_money(fitted.model, Money(prices=[("bream", 1e15)]))
    with pytest.raises(InputError, match="Only a starter"):
        with_money(load_model(), FRANCS)


def test_a_models_doubts_travel_in_its_file(fitted, model, survey):
    def carried(outcome):
        return parse_model(dump_model(fleet_quality.with_notes(outcome.model, outcome.notes)))

    assert not fleet_quality.doubts(load_model()) and not fleet_quality.summary(load_model())
    assert not fleet_quality.headline_doubt(carried(fitted))
    assert f"{fitted.criterion / 5:.2f}" in fleet_quality.summary(carried(fitted))
    assert "not fitted" in fleet_quality.headline_doubt(carried(fit_model(fitted.fit.model, survey, [])))
    assert "unfinished" in fleet_quality.headline_doubt(
        carried(fit_model(model, survey, [Stage(iterations=2)]))
    )
    by_hand = parse_model(dump_model(carried(fitted)).replace(b'"price": 500.0', b'"price": 9000.0'))
    assert "edited" in fleet_quality.headline_doubt(by_hand) and not fleet_quality.summary(by_hand)
    in_francs = fit_model(with_money(carried(fitted), FRANCS), survey, [])
    assert not fleet_quality.headline_doubt(carried(in_francs))
    wrong = model.model_copy(update={"working_days": 200})
    for stages in ([], [Stage(only=["inertia"])]):
        assert "flat line" in fleet_quality.headline_doubt(carried(fit_model(wrong, survey, stages)))
    losing = carried(repriced(fitted, Money(costs=[("nets", 5e4)]), survey))
    with speaking("fr"):
        assert any("coûte plus" in doubt for doubt in fleet_quality.doubts(losing))


def test_an_assumed_cost_leaves_an_income_after_catch_rates_have_fallen(survey):
    fallen = replace(survey, cpue=survey.cpue * np.where(survey.years >= 2004, 0.2, 1)[:, None, None])
    ahead = simulate(fit_model(starter_model(fallen), fallen).model, until=2012)
    income, value = (
        ahead.series(Output(quantity), True)[-1] for quantity in (Quantity.INCOME, Quantity.VALUE)
    )
    assert income / value == pytest.approx(0.6, abs=0.1)


def test_a_landing_survey_brings_its_prices_units_and_doubts(survey):
    sampled = Message("These are sampled trips.")
    series = replace(
        survey, prices=np.array([np.nan, 900]), currency="XOF", effort_unit="trips", notes=(sampled,)
    )
    outcome = fit_model(starter_model(series), series, hindcast_years=2)
    assert money_in(outcome.model) == Money(currency="XOF", effort_unit="trips", prices=[("squid", 900)])
    assert sampled in outcome.warnings
    request = Request(
        fit=outcome.fit.undone(), stages=(Stage(),), hindcast_years=2, members=0, survey=pack(series)
    )
    assert parse_fit(run(request.model_dump_json().encode(), Reporter())) == outcome.fit
