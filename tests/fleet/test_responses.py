"""Prices, entry, made-up days and the reach of rules, against closed forms and fisheries built by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from data.fleet.files import dump_scenario, parse_scenario
from engine.fleet.model.fishery import Model
from engine.fleet.model.responses import Responses
from engine.fleet.model.scenario import Event, Scenario
from engine.fleet.outlook import projection
from engine.fleet.results.run import Output, Quantity
from engine.fleet.simulation import prepare, simulate
from engine.fleet.studies.attribution import attribute
from engine.messages import InputError
from tests.fleet.checks import assert_matches_numpy, measures
from tests.policy.bay import bay, bay_case

BAY, UNTIL = bay(), 2029
FEWER_TRAWLERS = Event(kind="fleet", year=2020, factor=0.4, strategies=["trawlers"])
JULY = Event(kind="closure", year=2020, season=(7, 7))


def responding(*events, model=BAY, **responses):
    return simulate(model, Scenario(until=UNTIL, events=events, responses=Responses(**responses)))


def yearly(run, quantity, **part):
    return run.series(Output(quantity, **part), yearly=True)


def every_response(model):
    reach = tuple((stock.id, share) for stock, share in zip(model.stocks, (0.6, 0.0), strict=False))
    return Responses(made_up=0.7, price_flexibility=0.4, entry=0.3, reach=reach)


@pytest.mark.parametrize("compliance", [1, 0.7])
def test_the_kernel_matches_numpy(fishery, compliance):
    year = fishery.last_year + 1
    rules = measures(fishery, year, compliance) | {
        "season": JULY.model_copy(update={"year": year, "season": (1, 1)})
    }
    del rules["licence" if compliance == 1 else "subsidy"]
    scenario = Scenario(until=year + 3, events=rules.values(), responses=every_response(fishery))
    assert_matches_numpy(fishery, scenario)


def test_the_baseline_and_the_fitted_period_stay_as_they_are(fishery):
    until, responses = fishery.last_year + 5, every_response(fishery)
    idle = simulate(fishery, Scenario(until=until, responses=responses))
    for quantity in set(Quantity) - {Quantity.BUYERS_GAIN}:
        usual = yearly(simulate(fishery, until=until), quantity)
        assert_allclose(yearly(idle, quantity), usual, rtol=1e-8, atol=1e-12, err_msg=quantity)
    early = [Event(kind="price", year=fishery.last_year - 2, factor=2)]
    plain, found = (
        yearly(simulate(fishery, Scenario(until=until, events=early, **given)), "income")
        for given in ({}, {"responses": responses})
    )
    assert_array_equal(found[:-5], plain[:-5])
    assert not np.allclose(found[-5:], plain[-5:])


def test_the_beach_price_has_the_flexibility_given_and_industry_keeps_its_own():
    model = bay(steps=1)
    usual, run = responding(model=model), responding(FEWER_TRAWLERS, model=model, price_flexibility=0.3)
    landed, before = (yearly(each, "catch", stock="bream", artisanal=True) for each in (run, usual))
    price = yearly(run, "value", stock="bream", artisanal=True) / (1000 * landed)
    assert landed[-1] > 1.2 * before[-1]
    assert_allclose(price, 8 * (landed / before) ** -0.3)
    trawled = (yearly(run, quantity, strategy="trawlers") for quantity in ("value", "catch"))
    assert_allclose(next(trawled), 8000 * next(trawled))


def test_buyers_gain_about_the_area_under_the_demand_curve():
    model = bay(steps=1)
    usual, run = responding(model=model), responding(FEWER_TRAWLERS, model=model, price_flexibility=0.3)
    more_spent = yearly(run, "value", artisanal=True) - yearly(usual, "value", artisanal=True)
    area = 0.3 / 0.7 * more_spent[-1]  # the curve is convex, so the rule of a half lies a little above
    assert area < yearly(run, "buyers_gain")[-1] < 1.1 * area


@pytest.mark.parametrize(
    ("share", "months", "kept"), [(0, 1, 11), (0.5, 1, 11.5), (1, 2, 12), (1, 8, 6), (1, 12, 0)]
)
def test_closed_days_are_made_up_as_far_as_the_open_months_allow(share, months, kept):
    run = responding(JULY.model_copy(update={"season": (1, months)}), made_up=share)
    assert yearly(run, "trips", strategy="trawlers")[-1] == pytest.approx(15 * 20 * kept)


def test_days_are_not_made_up_for_the_models_own_closure_or_where_another_gear_is_open():
    closed = bay(events=[JULY.model_copy(update={"year": 2012})])
    gear = Event(kind="closure", year=2020, season=(3, 4), tactics=["line"])
    for model, event in ((closed, JULY), (BAY, gear)):
        found, plain = responding(event, model=model, made_up=1), responding(event, model=model)
        assert_allclose(found.trajectory.trips, plain.trajectory.trips)


def test_good_years_draw_boats_until_little_gain_a_boat_is_left():
    def gain(**responses):
        runs = responding(), responding(FEWER_TRAWLERS, **responses)
        usual, found = (yearly(run, "income_per_unit", strategy="netters") for run in runs)
        return found / usual - 1, yearly(runs[1], "units", strategy="netters")

    (closed, _), (opened, boats) = gain(), gain(entry=0.5)
    assert_allclose(boats[11:13] / boats[10:12], np.exp(0.5 * opened[10:12]))
    assert closed[-1] > 0.3 and abs(opened[-1]) < 0.15 * closed[-1]


@pytest.mark.parametrize("share", [1, 0.8])
def test_licences_stop_entry_as_far_as_they_are_obeyed(share):
    def boats(compliance):
        licence = Event(kind="licence", year=2020, factor=share, compliance=compliance)
        return yearly(responding(FEWER_TRAWLERS, licence, entry=0.5), "units", artisanal=True)[-1]

    assert boats(1) == 420 < boats(0.9) < boats(0)


@pytest.mark.parametrize(
    "rule", [FEWER_TRAWLERS, Event(kind="closure", year=2020, season=(2, 6), strategies=["trawlers"])]
)
def test_a_fleet_partly_beyond_reach_is_two_fleets(rule):
    fields = BAY.model_dump()
    trawlers = fields["strategies"][-1]
    fields["strategies"] = [
        *fields["strategies"][:-1],
        trawlers | {"units": 6},
        trawlers | {"id": "abroad", "units": 9},
    ]
    by_hand, run = responding(rule, model=Model(**fields)), responding(rule, reach=[("bream", 0.4)])
    for quantity in ("catch", "value", "income", "biomass"):
        assert_allclose(yearly(run, quantity), yearly(by_hand, quantity))
    assert_allclose(yearly(run, "value", unreached=True)[9:], yearly(by_hand, "value", strategy="abroad")[9:])


def test_a_limit_counts_and_binds_only_what_is_within_reach():
    limit = Event(kind="catch_limit", year=2020, limit=200, stocks=["bream"])
    run = responding(limit, reach=[("bream", 0.4)])
    whole, unreached = (yearly(run, "catch", stock="bream", unreached=apart)[-10:] for apart in (False, True))
    assert_allclose(whole - unreached, 200)
    assert unreached.min() > 100


def test_the_surplus_is_the_logit_surplus_over_other_work():
    model = bay(strategies=[fleet.model_dump() | {"inertia": 0} for fleet in bay().strategies], steps=1)
    run = simulate(model, until=2070)  # by then units earn what they expect
    line, jig, _, farm, _ = run.trajectory.revenue[-1]
    a_day = np.log(np.exp(0.03 * (np.array([line, jig, farm]) - farm)).sum()) / 0.03
    assert yearly(run, "surplus", strategy="liners")[-1] == pytest.approx(300 * 240 * a_day, rel=1e-6)
    ban = Event(kind="licence", year=2070, factor=0)
    assert yearly(simulate(model, Scenario(until=2070, events=[ban])), "surplus")[-1] == 0


def test_each_member_is_its_own_run_under_its_own_draw():
    case, responses = bay_case(members=5), every_response(BAY)
    models, outputs = (case.prepared, *case.members), [Output(quantity) for quantity in Quantity]
    outputs.append(Output("value", unreached=True))
    scenario = Scenario(until=UNTIL, events=[FEWER_TRAWLERS, JULY], responses=responses)
    draws = (responses, *map(responses.varied, range(1, 6)))
    found = projection(models, outputs, UNTIL).run(scenario, draws)
    for place, model in enumerate(models):
        own = scenario.model_copy(update={"responses": draws[place]})
        for output in outputs:
            expected = simulate(model, own).series(output, yearly=True)
            assert_allclose(found[output][place], expected, rtol=1e-8, atol=1e-9 * np.abs(expected).max())


def test_members_spread_each_response_evenly_and_leave_off_what_is_off():
    draws = [Responses(price_flexibility=0.3, industry_cost=0.7).varied(n) for n in range(1, 101)]
    quantiles = np.quantile(
        [(each.price_flexibility, each.industry_cost) for each in draws], [0, 0.5, 1], axis=0
    )
    assert_allclose(quantiles, [(0, 0.4), (0.3, 0.7), (0.6, 1)], atol=0.02)
    assert {(each.made_up, each.entry) for each in draws} == {(0, 0)}


@pytest.mark.parametrize("responses", [{}, every_response(BAY)])
def test_scenarios_abreast_are_their_own_runs(responses):
    prepared, outputs = prepare(BAY), [Output("income"), Output("status"), Output("surplus")]
    common = Scenario(until=UNTIL, events=[Event(kind="cost", year=2019, factor=1.2)], responses=responses)
    rules = [*measures(BAY, 2020, 0.8).values(), Event(kind="biomass", year=2022, factor=0.5), JULY]
    added = [(), *((rule,) for rule in rules), tuple(rules)]
    tables = [prepared.tabulated(events) for events in added]
    found = projection([prepared], outputs, UNTIL).run_abreast(common, tables, 2020)
    for place, events in enumerate(added):
        run = simulate(prepared, common.model_copy(update={"events": common.events + events}))
        for output in outputs:
            assert_allclose(found[output][place], run.series(output, yearly=True), rtol=1e-8)


def test_the_strongest_responses_stay_finite(fishery):
    strongest, year = Responses(made_up=1, price_flexibility=2, entry=5), fishery.last_year + 1
    for kind, factor in (("price", 1e6), ("price", 0), ("fleet", 0), ("catchability", 1e6), ("cost", 0)):
        events = [Event(kind=kind, year=year, factor=factor)]
        run = simulate(
            fishery, Scenario(until=min(year + 30, fishery.horizon_limit), events=events, responses=strongest)
        )
        assert all(np.isfinite(table).all() for table in run.trajectory)


def test_a_scenario_file_keeps_its_responses_and_attribution_uses_them():
    scenario = Scenario(until=UNTIL, events=[FEWER_TRAWLERS, JULY], responses=every_response(BAY))
    assert parse_scenario(dump_scenario(scenario), BAY) == scenario
    assert b"responses" not in dump_scenario(Scenario(events=[JULY]))
    income = Output("income")
    assert_allclose(attribute(BAY, scenario, income).scenario, simulate(BAY, scenario).series(income, True))
    with pytest.raises(InputError, match=r"responses\.reach.*cod"):
        parse_scenario(dump_scenario(Scenario(responses={"reach": [("cod", 0.5)]})), BAY)
