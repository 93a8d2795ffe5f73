from dataclasses import replace

import numpy as np
import pytest

from engine.fleet.fitting.plan import Stage, Weight
from engine.fleet.fitting.problem import Comparison, Problem
from engine.fleet.results.survey import survey_series
from engine.fleet.simulation import simulate
from engine.messages import InputError


def misfits(model, survey):
    comparison = Comparison(model, survey)
    names = [one.name for one in comparison.observations.series]
    return dict(zip(names, comparison.misfits(comparison.space.start), strict=True))


def test_equation_11_as_printed(model, survey):
    exact, found = survey_series(simulate(model)), misfits(model, survey)
    f, f_hat = survey.effort[:, 0], exact.effort[:, 0]
    c, c_hat = survey.cpue[:, 0, 1], exact.cpue[:, 0, 1]
    assert found["effort/lines"] == pytest.approx(
        np.nansum((f - f_hat) ** 2) / np.nansum((f - np.nanmean(f)) ** 2)
    )
    assert found["cpue/lines/squid"] == pytest.approx(
        np.nansum((np.log(c + 1) - np.log(c_hat + 1)) ** 2)
        / np.nansum((np.log(c + 1) - np.log(np.nanmean(c) + 1)) ** 2)
    )


def test_the_papers_43_series_at_their_means_give_43(senegal):
    seen = Comparison(senegal, survey_series(simulate(senegal))).observations
    means = np.tile(np.nanmean(seen.values, axis=0), (len(seen.values), 1))
    assert seen.misfits(means) == pytest.approx(np.ones(43))


def test_equation_12_weighs_the_same_terms(model, survey):
    comparison, terms = Comparison(model, survey), misfits(model, survey)
    weights = [
        Weight(series="all", weight=0),
        Weight(series="effort", weight=2),
        Weight(series="cpue/nets", weight=0.5),
    ]
    problem = Problem(comparison, Stage(weights=weights), comparison.space.start)
    expected = 2 * (terms["effort/lines"] + terms["effort/nets"]) + 0.5 * terms["cpue/nets/bream"]
    assert problem.trial(problem.start).misfit == pytest.approx(expected)


def test_a_zero_counts_and_a_blank_does_not(model):
    exact = survey_series(simulate(model))
    for value, counts in ((0.0, True), (np.nan, False)):
        effort = exact.effort.copy()
        effort[10, 0] = value
        assert (misfits(model, replace(exact, effort=effort))["effort/lines"] > 1e-6) == counts


def test_series_are_matched_by_name_in_any_order_and_case(model, survey):
    turned = replace(
        survey, strata=("NETS", "Lines"), effort=survey.effort[:, ::-1], cpue=survey.cpue[:, ::-1]
    )
    assert misfits(model, turned) == misfits(model, survey)


def test_series_that_start_late_stay_on_their_dates(model):
    exact = survey_series(simulate(model))
    late = replace(exact, first_year=2003, effort=exact.effort[36:72], cpue=exact.cpue[36:72])
    assert sum(misfits(model, late).values()) < 1e-20


def test_what_is_left_out_is_named(model, survey):
    effort = survey.effort.copy()
    effort[:, 1] = 7
    other = replace(survey, stocks=("bream", "cod"), effort=effort, first_year=1999)
    warnings = " ".join(map(str, Comparison(model, other).observations.warnings))
    assert "no such series: lines / cod" in warnings
    assert "never vary: nets" in warnings
    assert "before 2000" in warnings


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"steps_per_year": 24}, "24 periods a year"),
        ({"first_year": 1950}, "end in 1957"),
        ({"strata": ("a", "b")}, "none of these series"),
        ({"effort": np.ones((96, 2)), "cpue": np.zeros((96, 2, 2))}, "two different values"),
        ({"effort": np.full((96, 2), 1e200)}, "larger units"),
    ],
)
def test_series_that_cannot_be_fitted_are_refused(model, survey, changes, words):
    with pytest.raises(InputError, match=words):
        Comparison(model, replace(survey, **changes))
