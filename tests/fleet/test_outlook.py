"""The fast path for ensembles, against each member's own run."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from engine.fleet.model.presets import paper
from engine.fleet.model.scenario import Event, Scenario
from engine.fleet.outlook import projection, spread
from engine.fleet.results.ensemble import band
from engine.fleet.results.run import Output, Quantity
from engine.fleet.simulation import prepare, simulate
from engine.messages import InputError
from tests.fleet.checks import measures


def members_of(model, count):
    """Each differs in every number; the second and fifth also in the size of their own events."""
    base, random = prepare(model), np.random.default_rng(0)

    def member(number):
        values = [field * random.uniform(0.8, 1, np.shape(field)) for field in base.parameters]
        parameters = base.parameters._make(values)
        parameters = parameters._replace(preference=random.normal(0, 0.3, parameters.preference.shape))
        rows = base.own_events.rows.copy()
        rows[:, 1] *= 0.9 if number in (1, 4) else 1
        return replace(base, parameters=parameters, own_events=base.own_events._replace(rows=rows))

    return [member(number) for number in range(count)]


def outputs_of(model):
    parts = [
        {},
        {"strategy": model.strategies[0].id},
        {"stratum": model.strata[0].id, "stock": model.stocks[0].id},
    ]
    return [Output(quantity, **part) for quantity in Quantity for part in parts]


def assert_as_each_member(found, members, scenario, until, yearly=True):
    runs = [simulate(member, scenario, until) for member in members]
    for output, values in found.items():
        expected = np.array([run.series(output, yearly) for run in runs])[:, -values.shape[1] :]
        scale = (
            1 if output.quantity == "not_fishing" else np.abs(expected).max()
        )  # that one is 1 less a share
        assert_allclose(values, expected, rtol=1e-11, atol=1e-12 * scale, err_msg=str(output))


@pytest.mark.parametrize("yearly", [True, False])
def test_every_output_under_every_event_is_that_of_each_members_own_run(fishery, yearly):
    members, year = members_of(fishery, 7), fishery.last_year
    events = (*paper(fishery).events, *measures(fishery, year + 3, 0.8).values())
    biomass = Event(kind="biomass", year=year + 2, factor=0.5)
    scenario = Scenario(events=(*events, biomass, Event(kind="refuge", year=year + 4, period=2, floor=0.2)))
    ahead = projection(members, outputs_of(fishery), year + 9, yearly=yearly)
    assert_as_each_member(ahead.baseline, members, Scenario(), year + 9, yearly)
    assert_as_each_member(ahead.run(scenario), members, scenario, year + 9, yearly)


@pytest.mark.parametrize("year", [2000, 2001, 2004, 2005, 2011, 2012, 2014, 2015])
def test_an_event_may_start_before_within_or_after_the_years_asked_for(lagoon, year):
    members = members_of(lagoon, 2)
    scenario = Scenario(events=[Event(kind="catch_limit", year=year, period=7, limit=120, stocks=["shrimp"])])
    ahead = projection(members, [Output("catch"), Output("status")], 2014, since=2005)
    found = ahead.run(scenario)
    assert ahead.years.tolist() == list(range(2005, 2015)) and found[Output("catch")].shape == (2, 10)
    assert_as_each_member(found, members, scenario, 2014)


def test_a_member_does_not_depend_on_those_beside_it(fishery):
    members, outputs, until = members_of(fishery, 7), outputs_of(fishery), fishery.last_year + 3
    scenario = Scenario(events=measures(fishery, fishery.last_year, 0.9).values())
    together = projection(members, outputs, until).run(scenario)
    alone = projection(members[3:4], outputs, until).run(scenario)
    for output in outputs:
        assert_array_equal(alone[output][0], together[output][3])


def test_an_idle_event_changes_no_member_at_all(fishery):
    idle = Scenario(events=[Event(kind="price", year=fishery.last_year - 3, factor=1)])
    found = spread(members_of(fishery, 5), idle, outputs_of(fishery), fishery.strata[0].id)
    assert not any(found.change(output).any() for output in outputs_of(fishery))
    assert not any(found.collapses.values())


def test_the_change_is_paired_and_so_narrower_than_the_levels(lagoon):
    members, trips = members_of(lagoon, 20), Output("trips")
    scenario = Scenario(events=[Event(kind="cost", year=2005, factor=1.1)])
    found = spread(members, scenario, [trips], None)
    change, level = band(found.change(trips)), band(found.scenario[trips])
    assert change.high[-1] < 0 and level.high[-1] > band(found.baseline[trips]).low[-1]
    assert_allclose(
        found.last_year_change[trips], found.scenario[trips][:, -1] / found.baseline[trips][:, -1] - 1
    )


@pytest.mark.parametrize("count", [1, 2, 21, 100])
def test_a_band_has_numpys_quantiles(count):
    values = np.random.default_rng(count).normal(size=(count, 3))
    assert_allclose(band(values), np.quantile(values, (0.05, 0.5, 0.95), axis=0))


def test_a_projection_is_kept_cannot_be_spoilt_and_serves_threads(lagoon):
    members, outputs = members_of(lagoon, 9), [Output("income")]
    ahead = projection(members, outputs, 2020)
    assert projection(list(members), tuple(outputs), 2020) is ahead
    with pytest.raises(ValueError, match="read-only"):
        ahead.baseline[outputs[0]][0, 0] = 0
    scenarios = [Scenario(events=[Event(kind="licence", year=2002 + i, factor=0.5)]) for i in range(16)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(ahead.run, scenarios))
    for scenario, found in zip(scenarios, together, strict=True):
        assert_array_equal(found[outputs[0]], ahead.run(scenario)[outputs[0]])


def test_bad_events_and_years_are_refused(lagoon):
    members = members_of(lagoon, 1)
    with pytest.raises(InputError, match="runs from 2001 to 2040"):
        projection(members, [Output("catch")], 2041)
    with pytest.raises(InputError, match="names “cod”"):
        projection(members, [], 2020).run(
            Scenario(events=[Event(kind="price", year=2030, factor=2, stocks=["cod"])])
        )
