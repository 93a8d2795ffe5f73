from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

from data.fleet.files import dump_model, parse_model
from engine.fleet.fitting import problem as limits
from engine.fleet.fitting.parameters import Kind, parameters_in
from engine.fleet.fitting.plan import Rule, Stage, Weight
from engine.fleet.fitting.problem import Comparison, Problem
from engine.fleet.fitting.procedure import fit_model
from engine.fleet.fitting.results import Fit, fitted_to_synthetic
from engine.fleet.fitting.synthetic import synthetic_survey, with_other_catch_rates
from engine.messages import InputError
from engine.origins import Origin
from tests.fitting.fisheries import small_survey, small_truth


def criterion_of(model, survey):
    return fit_model(model, survey, []).criterion


def values(outcome):
    return dict(zip((p.name for p in outcome.comparison.space.parameters), outcome.values, strict=True))


def with_rules(model, survey, *rules):
    return fit_model(model, survey, [Stage(rules=[Rule(**rule) for rule in rules])])


def doubts(outcome):
    return " ".join(map(str, outcome.warnings))


@pytest.fixture(scope="module")
def fitted(model, survey):
    return fit_model(model, survey)


@pytest.mark.parametrize("seed", [1, 2])
def test_senegal_ends_within_5_percent_of_the_true_criterion(senegal, seed):
    truth = with_other_catch_rates(senegal, 0.6, seed)
    survey = synthetic_survey(truth, seed)
    outcome, floor = fit_model(senegal, survey), criterion_of(truth, survey)
    assert outcome.fit.stages[0].before > 2 * floor
    assert outcome.fit.converged
    assert outcome.criterion == pytest.approx(floor, rel=0.05)


def test_the_number_of_threads_changes_nothing(senegal):
    survey = synthetic_survey(with_other_catch_rates(senegal, 0.1, 0), 0)
    one, three = (fit_model(senegal, survey, [Stage(iterations=3)], members=6, threads=n).fit for n in (1, 3))
    assert one.members
    assert one == three


def test_exact_series_give_back_the_true_catchabilities(model):
    stage = Stage(only=["catchability"], rules=[Rule(parameters="all", pull=0)])
    outcome = fit_model(model, small_survey(noise=0), [stage])
    assert outcome.values == pytest.approx([p.value for p in parameters_in(small_truth())], rel=1e-5)


def test_the_optimum_is_scipys(model, survey):
    rules = [Rule(parameters="growth_rate/bream", low=1.3), Rule(parameters="inertia/liners", high=0.1)]
    stage = Stage(only=["catchability,growth_rate,inertia,units"], rules=rules)
    comparison = Comparison(model, survey)
    problem = Problem(comparison, stage, comparison.space.start)

    def residuals(point):
        return np.append(problem.trial(point).residuals, np.sqrt(problem.pull) * (point - problem.centre))

    reference = least_squares(residuals, problem.start, bounds=(problem.low, problem.high))
    outcome = fit_model(model, survey, [stage])
    assert np.count_nonzero(reference.active_mask) == 2
    assert outcome.fit.stages[0].starts[0] == pytest.approx(2 * reference.cost, rel=1e-5)
    assert comparison.space.point(outcome.values)[problem.free] == pytest.approx(reference.x, abs=5e-3)


def test_the_papers_constraints(senegal):
    free = [p for p in parameters_in(senegal) if not p.fixed]
    seasonal = [p.words for p in free if p.kind is Kind.REFUGE_SEASON]
    assert not [words for words in seasonal if words[0] in ("ice_line", "industrial")]
    assert sum(words[:2] == ("seine_kayar", "bluefish") for words in seasonal) == 6
    assert sum(words[:2] == ("grouper_line_kayar", "white_grouper") for words in seasonal) == 4
    assert {p.words[0] for p in free if p.kind is Kind.COST_SEASON} == {
        "other_work_ice_seines",
        "other_work_seines",
    }
    assert sum(p.kind is Kind.CATCHABILITY for p in free) == sum(len(t.catches) for t in senegal.tactics)


def test_fix_free_bound_and_pull_reach_the_fit(model, survey, fitted):
    name, start = "catchability/jig/squid", 1e-5
    best = values(fitted)[name]
    assert abs(np.log(best / start)) > 0.02
    assert values(with_rules(model, survey, {"parameters": name, "fixed": True}))[name] == start
    assert values(with_rules(model, survey, {"parameters": name, "pull": 1e8}))[name] == pytest.approx(
        start, rel=1e-4
    )
    bounded = with_rules(model, survey, {"parameters": name, "low": 1e-4})
    assert values(bounded)[name] == pytest.approx(1e-4)
    assert name in bounded.fit.stages[0].doubts.bounded
    assert values(fitted)["event/2"] == 1.4
    assert with_rules(model, survey, {"parameters": "event/2", "fixed": False}).model.events[1].factor != 1.4


def test_the_saved_model_is_the_fit_and_names_its_origins(model, survey):
    outcome = fit_model(Fit(model=model, synthetic=True), survey)
    saved = parse_model(dump_model(outcome.model))
    assert criterion_of(saved, survey) == pytest.approx(outcome.criterion, rel=1e-9)
    assert saved.source_of(saved.stocks[0], "capacity").origin is Origin.FITTED
    assert saved.source_of(saved.stocks[0], "price").origin is Origin.USER
    assert saved.stocks[0].price == 600
    assert fitted_to_synthetic(saved)
    assert "synthetic" in saved.label.en and "synthetic" in saved.id and "synthétiques" in saved.label.fr


def test_stages_move_only_their_parameters_and_undo(model, survey):
    first = fit_model(model, survey, [Stage(only=["capacity/bream"])])
    weights = [Weight(series="all", weight=0), Weight(series="effort/nets", weight=1)]
    second = fit_model(first.fit, survey, [Stage(only=["cost/farming"], weights=weights)])
    moved = [name for name, value in values(second).items() if value != values(first)[name]]
    assert moved == ["cost/farming"]
    last = second.fit.stages[-1]
    assert last.before == pytest.approx(first.criterion)
    assert last.criterion == pytest.approx(criterion_of(second.model, survey))
    assert last.partial == pytest.approx(second.misfits[3])
    assert second.fit.undone() == first.fit


def test_stopping_keeps_the_best_so_far_and_says_so(model, survey, fitted):
    outcome = fit_model(model, survey, members=5, watch=lambda news: len(news.fit.stages[-1].history) > 2)
    assert outcome.criterion == pytest.approx(fitted.fit.stages[0].history[2])
    assert not outcome.fit.converged and not outcome.fit.members
    assert fit_model(model, survey, [outcome.fit.stages[0].stage]).criterion == outcome.criterion
    assert "stopped" in doubts(outcome) and "unfinished" in outcome.model.label.en


def test_doubtful_fits_say_so(model, survey, fitted):
    assert not doubts(fitted)
    assert "not converged" in doubts(fit_model(model, survey, [Stage(iterations=1)]))
    assert "flatters" in doubts(fit_model(fitted.model, survey, hindcast_years=1))
    huge = replace(survey, cpue=survey.cpue * 1000)
    assert "flat line" in doubts(fit_model(model, huge, [Stage(only=["inertia"])]))
    assert "too few" in doubts(
        fit_model(model, replace(survey, effort=survey.effort[:12], cpue=survey.cpue[:12]))
    )


def test_derivatives_that_are_not_finite_are_a_failure(model, survey, monkeypatch):
    linearise, calls = Problem.linearise, []

    def failing(self, trial):
        curvature, gradient = linearise(self, trial)
        calls.append(trial)
        return curvature, gradient * (np.nan if len(calls) > 1 else 1)

    monkeypatch.setattr(Problem, "linearise", failing)
    outcome = fit_model(model, survey)
    assert not outcome.fit.converged and "failed" in doubts(outcome)
    with pytest.raises(InputError, match="failed"):
        fit_model(model, survey)


@pytest.mark.parametrize(
    ("stage", "words"),
    [
        ({"only": ["capcity"]}, "matches nothing"),
        ({"only": ["capacity,growth"]}, "matches nothing"),
        ({"only": ["working_days"]}, "nothing to fit"),
        ({"rules": [{"parameters": "capacity", "low": 5, "high": 2}]}, "leave no value"),
        ({"rules": [{"parameters": "capacity", "high": -1}]}, "leave no value"),
        ({"weights": [{"series": "all", "weight": 0}]}, "weight of zero"),
    ],
)
def test_a_stage_that_cannot_run_is_refused(model, survey, stage, words):
    with pytest.raises(InputError, match=words):
        fit_model(model, survey, [Stage(**stage)])


@pytest.mark.parametrize(("limit", "words"), [("MAX_DERIVATIVES", "too many"), ("MAX_TAPE", "too large")])
def test_a_fit_past_a_size_limit_is_refused(model, survey, monkeypatch, limit, words):
    monkeypatch.setattr(limits, limit, 1000)
    with pytest.raises(InputError, match=words):
        fit_model(model, survey)
