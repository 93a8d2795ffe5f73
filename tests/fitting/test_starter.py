from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.fleet.files import dump_model, parse_model
from engine.fleet.fitting.plan import Stage
from engine.fleet.fitting.problem import Problem
from engine.fleet.fitting.procedure import fit_model
from engine.fleet.fitting.starter import starter_model
from engine.fleet.model.presets import paper
from engine.fleet.results.series import SurveySeries
from engine.fleet.simulation import simulate
from engine.messages import InputError
from engine.origins import Origin


def test_it_has_a_tactic_and_a_way_out_for_each_stratum(survey):
    model = starter_model(survey)
    tactics = {tactic.id: tactic for tactic in model.tactics}
    assert [[tactics[name].fishing for name in s.tactics] for s in model.strategies] == [[True, False]] * 2
    assert [model.stocks_of(stratum.id) for stratum in model.strata] == [("bream", "squid"), ("bream",)]


def test_it_fits_and_keeps_its_assumed_money_flagged(survey):
    outcome = fit_model(starter_model(survey), survey)
    model = outcome.model
    assert outcome.fit.stages[0].before / 5 < 1.3
    assert outcome.criterion / 5 < 0.65
    assert {model.source_of(stock, "price").origin for stock in model.stocks} == {Origin.ASSUMED}
    assert {model.source_of(t, "cost").origin for t in model.tactics if t.fishing} == {Origin.ASSUMED}


def test_the_unit_of_effort_changes_nothing(survey):
    thousands = replace(survey, effort=survey.effort / 1000)
    usual, other = (fit_model(starter_model(s), s) for s in (survey, thousands))
    assert other.misfits == pytest.approx(usual.misfits, rel=1e-3)


def test_any_names_will_do(survey):
    odd = replace(survey, strata=("a/b, c=d", "=1+1"), stocks=("<b>", "price"))
    assert fit_model(starter_model(odd), odd).misfits == pytest.approx(
        fit_model(starter_model(survey), survey).misfits
    )
    with pytest.raises(InputError, match="one line"):
        starter_model(replace(survey, strata=("x" * 150, "y")))


@given(
    st.integers(0, 10**6),
    st.sampled_from([1, 4, 12, 24]),
    st.integers(1, 9),
    st.integers(1, 3),
    st.integers(0, 3),
)
def test_any_series_give_a_model_that_runs(seed, periods, years, strata, stocks):
    random = np.random.default_rng(seed)
    values = random.lognormal(
        random.uniform(-4, 9, (strata, stocks + 1)), 1, (years * periods, strata, stocks + 1)
    )
    for filler in (0, np.nan):
        values[
            random.uniform(size=values.shape)
            < random.choice([0, 0.1, 0.6, 1], values.shape[1:], p=[0.4, 0.3, 0.2, 0.1])
        ] = filler
    survey = SurveySeries(
        periods, 2000, tuple("abc"[:strata]), tuple("xyz"[:stocks]), values[..., 0], values[..., 1:]
    )
    model = starter_model(survey)
    try:
        outcome = fit_model(model, survey, [Stage(iterations=8)], hindcast_years=1, members=2)
    except InputError as error:
        assert "two different values" in str(error)
        return
    problem = Problem(outcome.comparison, Stage(), outcome.comparison.space.start)
    assert outcome.fit.stages[0].starts[0] <= problem.trial(problem.start).misfit * (1 + 1e-12)
    saved = parse_model(dump_model(outcome.model))
    assert all(np.isfinite(part).all() for part in simulate(saved, paper(saved)).trajectory)
