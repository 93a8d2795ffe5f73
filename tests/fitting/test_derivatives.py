from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.fleet.fitting.parameters import Kind, with_values
from engine.fleet.fitting.plan import Rule, Stage, Weight
from engine.fleet.fitting.problem import Comparison, Problem, workers
from engine.fleet.fitting.starter import starter_model
from engine.fleet.fitting.synthetic import synthetic_survey
from engine.fleet.model import equations
from engine.fleet.results.survey import survey_series
from engine.fleet.simulation import simulate
from tests.fitting.fisheries import small_model

EVERYTHING = Stage(rules=[Rule(parameters="all", fixed=False)])


def problem_of(model, survey, stage=EVERYTHING, mapper=map):
    comparison = Comparison(model, survey)
    return Problem(comparison, stage, comparison.space.start, mapper)


def nearby(problem, seed, size):
    shift = np.random.default_rng(seed).normal(0, size, len(problem.start))
    return np.clip(problem.start + shift, problem.low + 1e-3, problem.high - 1e-3)


def residuals(problem, point):
    trial = problem.trial(point)
    return np.append(trial.residuals, trial.levels.residuals)


def assert_matches_differences(problem, point, step=1e-6):
    here = residuals(problem, point)
    jacobian, rows, gradient = problem.jacobian(problem.trial(point))
    exact = np.zeros(here.size)
    for column, shift in enumerate(np.eye(len(point)) * step):
        central = (residuals(problem, point + shift) - residuals(problem, point - shift)) / (2 * step)
        exact[rows] = jacobian[:, column]
        name = problem.comparison.space.parameters[problem.free[column]].name
        assert np.abs(exact - central).max() <= 1e-4 * np.abs(central).max() + 1e-8, name
        assert gradient[column] == pytest.approx(central @ here, rel=1e-4, abs=1e-6), name


def with_habits(model):
    """With preferences, seasonal catchability, a fleet's own sensitivity, and trends that stop early."""
    preferences = {"deep line": [0.3, 0.2, -0.4], "jig": [-0.2]}
    tactics = [t.model_dump() | {"preference": preferences.get(t.id, [])} for t in model.tactics]
    for catch in (tactics[0]["catches"][1], tactics[2]["catches"][0]):
        catch["catchability_harmonics"] = [0.3, -0.2]
    strategies = [model.strategies[0].model_dump() | {"sensitivity": 1e-4}, model.strategies[1]]
    return small_model(tactics=tactics, strategies=strategies, trends_until=2003)


def test_every_kind_of_parameter_matches_finite_differences(model, survey):
    problem = problem_of(
        with_habits(model),
        survey,
        EVERYTHING.model_copy(update={"weights": (Weight(series="nets", weight=3),)}),
    )
    point = nearby(problem, 0, 0.1)
    assert {problem.comparison.space.parameters[place].kind for place in problem.free} == set(Kind)
    assert np.abs(problem.jacobian(problem.trial(point))[0]).max(axis=0).min() > 0
    assert_matches_differences(problem, point)


@pytest.mark.parametrize("fleets", [(), [("lines", "nets")]])
def test_a_starter_and_its_levels_match_finite_differences(survey, fleets):
    problem = problem_of(
        starter_model(survey, fleets), survey, Stage(weights=[Weight(series="nets", weight=3)])
    )
    point = nearby(problem, 0, 0.1)
    assert np.abs(problem.trial(point).levels.residuals).min() > 0
    assert_matches_differences(problem, point)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["habits", "starter"])
def test_the_gradient_is_that_of_the_plain_equations(model, survey, kind, monkeypatch):
    start = with_habits(model) if kind == "habits" else starter_model(survey, [("lines", "nets")])
    problem = problem_of(start, survey)
    point = nearby(problem, 5, 0.1)
    _, gradient = problem.linearise(problem.trial(point))
    monkeypatch.setattr("engine.fleet.fitting.problem.trajectory", equations.trajectory)
    for shift in np.random.default_rng(0).normal(0, 1e-6, (3, len(point))):
        rise = problem.trial(point + shift).misfit - problem.trial(point - shift).misfit
        assert rise == pytest.approx(4 * gradient @ shift, rel=1e-4)


def test_senegal_matches_finite_differences_in_blocks(senegal):
    with workers(2) as mapper:
        problem = problem_of(senegal, synthetic_survey(senegal, 0), mapper=mapper)
        assert_matches_differences(problem, nearby(problem, 0, 0.02))


def test_the_linear_rule_matches_finite_differences(survey):
    problem = problem_of(small_model(choice_rule="linear", sensitivity=0.2), survey)
    assert_matches_differences(problem, nearby(problem, 1, 0.05), step=1e-7)


def test_yearly_steps_match_finite_differences(model):
    tactics = [
        t.model_copy(
            update={"catches": tuple(c.model_copy(update={"refuge": c.refuge[:1]}) for c in t.catches)}
        )
        for t in model.tactics
    ]
    yearly = small_model(steps_per_year=1, working_days=240, events=[], tactics=tactics)
    problem = problem_of(yearly, synthetic_survey(yearly, 0))
    assert_matches_differences(problem, nearby(problem, 2, 0.05))


@given(st.integers(0, 10**6))
def test_the_gradient_is_the_slope_anywhere(model, survey, seed):
    problem = problem_of(model, survey)
    point = nearby(problem, seed, 0.7)
    shift = np.random.default_rng(seed + 1).normal(0, 1e-7, len(point))
    _, gradient = problem.linearise(problem.trial(point))
    rise = problem.trial(point + shift).misfit - problem.trial(point - shift).misfit
    assert abs(4 * gradient @ shift - rise) <= 1e-4 * np.abs(gradient) @ np.abs(shift)


@pytest.mark.parametrize("name", ["model", "senegal"])
def test_the_fit_and_its_tape_see_what_simulate_gives(request, name):
    model = request.getfixturevalue(name)
    problem = problem_of(model, synthetic_survey(model, 0))
    space, seen = problem.comparison.space, problem.comparison.observations
    trial = problem.trial(nearby(problem, 4, 0.1))
    run = simulate(with_values(model, space.parameters, trial.evaluation.values))
    expected = Comparison(model, survey_series(run)).observations
    assert [one.name for one in expected.series] == [one.name for one in seen.series]
    # Where no one fishes, there is no catch rate to observe, and the model's is 0.
    np.testing.assert_allclose(
        trial.evaluation.predicted, np.nan_to_num(expected.values), rtol=1e-7, atol=1e-9
    )
    jumps = run.drivers.biomass[run.drivers.regime[1:]]
    np.testing.assert_allclose(problem.record(trial)[1][:-1] * jumps, run.trajectory.biomass[1:-1], rtol=1e-8)


def test_missing_values_get_no_row(model, survey):
    half = replace(survey, cpue=np.full_like(survey.cpue, np.nan))
    problem = problem_of(model, half)
    assert len(problem.jacobian(problem.trial(problem.start))[0]) == np.sum(~np.isnan(half.effort))
