"""Each of the engine's parameters is changed in turn, so a new one is covered as soon as it is declared.

A dynamic that reaches the step, but not the accounts or the derivatives, fails here.
"""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine.fleet.fitting.plan import Rule, Stage
from engine.fleet.fitting.problem import Comparison, Problem
from engine.fleet.fitting.space import Space
from engine.fleet.model import equations
from engine.fleet.model.arrays import Parameters
from engine.fleet.model.responding import Strengths
from engine.fleet.model.responses import Responses
from engine.fleet.model.scenario import Event, Scenario
from engine.fleet.outlook import projection
from engine.fleet.results.run import Output, Quantity
from engine.fleet.simulation import prepare, simulate
from tests.fitting.fisheries import small_model, small_survey
from tests.policy.bay import bay

EVENTS = [
    Event(kind="subsidy", year=2019, rate=0.2),
    Event(kind="price", year=2020, factor=1.3),
    Event(kind="closure", year=2020, season=(3, 4), compliance=0.8),
]


def changed(prepared, field):
    """By a tenth; a parameter that is zero, as a new dynamic's is while it is off, becomes 0.1."""
    value = getattr(prepared.parameters, field)
    value = 0.9 * value if np.any(value) else value + 0.1 * np.resize([1, 0.5, 0.2], np.shape(value))
    return replace(prepared, parameters=prepared.parameters._replace(**{field: value}))


@pytest.mark.parametrize("field", [*Parameters._fields, *Strengths._fields])
def test_the_accounts_follow_the_step(field):
    prepared, responses = prepare(bay()), Responses()
    usual = simulate(prepared, Scenario(until=2023, events=EVENTS))
    if field in Parameters._fields:
        prepared = changed(prepared, field)
    else:
        responses = Responses(**{field: [("bream", 0.5)] if field == "reach" else 0.5})
    scenario = Scenario(until=2023, events=EVENTS, responses=responses)
    run = simulate(prepared, scenario)

    def total(quantity, of=run):
        return of.series(Output(quantity))

    assert not np.allclose(total("income"), total("income", usual))
    response = prepared.response(responses, 2023)
    plain = equations.trajectory(prepared.structure, prepared.parameters, run.drivers, response=response)
    assert_allclose(run.trajectory.revenue, plain.revenue, rtol=1e-8, atol=1e-8)
    costs = ((plain.trips * plain.cost) @ prepared.structure.fishing)[12:]
    assert_allclose(total("value") - costs + total("state_cost"), total("income"), rtol=1e-8)
    outputs = [Output(quantity) for quantity in Quantity]
    for output, [found] in (
        projection([prepared], outputs, 2023, yearly=False).run(scenario, (responses,)).items()
    ):
        assert_allclose(found, run.series(output), rtol=1e-8, atol=1e-6, err_msg=output.quantity)


@pytest.mark.parametrize("field", Parameters._fields)
def test_the_gradient_follows_the_step(field, monkeypatch):
    """The fit's own parameters are changed through its point, and any other in the arrays."""
    comparison = Comparison(small_model(), small_survey())
    problem = Problem(
        comparison, Stage(rules=[Rule(parameters="all", fixed=False)]), comparison.space.start, map
    )
    dice = np.random.default_rng(Parameters._fields.index(field))
    point = np.clip(
        problem.start + dice.normal(0, 0.1, len(problem.start)), problem.low + 1e-3, problem.high - 1e-3
    )
    fitted, start = (problem.trial(at).evaluation.prepared.parameters for at in (point, problem.start))
    if np.array_equal(getattr(fitted, field), getattr(start, field)):
        original = Space.prepared
        monkeypatch.setattr(Space, "prepared", lambda space, values: changed(original(space, values), field))
    _, gradient = problem.linearise(problem.trial(point))
    for shift in dice.normal(0, 1e-6, (3, len(point))):
        rise = problem.trial(point + shift).misfit - problem.trial(point - shift).misfit
        assert rise == pytest.approx(4 * gradient @ shift, rel=1e-4)
