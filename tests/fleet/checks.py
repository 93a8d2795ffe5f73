"""What the tests of the fleet engine share."""

import numpy as np
from numpy.testing import assert_allclose

from engine.fleet.kernel.loop import trajectory
from engine.fleet.model import equations
from engine.fleet.model.scenario import Event, Scenario
from engine.fleet.results.run import Output
from engine.fleet.simulation import horizon, prepare, simulate


def assert_matches_numpy(model, scenario):
    prepared = prepare(model)
    inputs = (prepared.structure, prepared.parameters, prepared.drivers(scenario))
    response = prepared.response(scenario.responses, horizon(model, scenario))
    tuned = trajectory(*inputs, response=response, surplus=True)
    plain = equations.trajectory(*inputs, response=response)
    for field, expected in plain._asdict().items():
        size = np.abs(plain.surplus if field == "buyers" else expected).max()  # a gain may be all rounding
        assert_allclose(getattr(tuned, field), expected, rtol=1e-8, atol=1e-10 * size, err_msg=field)


def run_with(model, *events, **options):
    return simulate(model, Scenario(events=events), **options)


def measures(model, year, compliance=1.0):
    """One event of each kind that a manager has, sized to bite on any model."""
    canoes = [strategy.id for strategy in model.strategies if not strategy.industrial]
    rule, periods = {"year": year, "compliance": compliance}, model.steps_per_year
    run = simulate(model, until=year)
    catches = [run.last_year(Output("catch", stock.id)) for stock in model.stocks]
    return {
        "season": Event(kind="closure", season=(1, max(periods // 4, 1)), strategies=canoes[:2], **rule),
        "licence": Event(kind="licence", factor=0.7, strategies=canoes, phase_in_years=2, **rule),
        "limit": Event(kind="catch_limit", limit=0.6 * catches[0], stocks=[model.stocks[0].id], **rule),
        "second limit": Event(
            kind="catch_limit", limit=0.4 * catches[1], stocks=[model.stocks[1].id], **rule
        ),
        "subsidy": Event(kind="subsidy", year=year, rate=0.3),
        "fleet": Event(kind="fleet", year=year, factor=0.5, strategies=[model.strategies[-1].id]),
    }
