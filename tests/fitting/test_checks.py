from dataclasses import replace
from pathlib import Path

import numpy as np
import orjson
import pytest

from data.fleet.files import dump_model, parse_model
from data.fleet.fitting.example import example_fit, example_survey, example_truth
from data.fleet.fitting.files import dump_fit, parse_fit
from data.fleet.fitting.members import dump_members, read_members
from engine.fleet.fitting.plan import Rule, Stage
from engine.fleet.fitting.problem import Comparison
from engine.fleet.fitting.procedure import Outcome, fit_model
from engine.fleet.fitting.starter import starter_model
from engine.fleet.model.scenario import Event
from engine.fleet.simulation import simulate
from engine.messages import InputError


@pytest.fixture(scope="module")
def checked(model, survey):
    rules = [Rule(parameters="growth_rate/squid", fixed=True), Rule(parameters="inertia", high=0.45)]
    return fit_model(model, survey, [Stage(rules=rules, starts=3)], hindcast_years=2, members=20)


def test_parameters_that_only_act_as_a_product_are_named(model, survey):
    stage = Stage(
        only=["units,units_trend,working_days", "inertia/liners"],
        rules=[Rule(parameters="working_days", fixed=False)],
    )
    (group,) = [
        g for g in fit_model(model, survey, [stage]).fit.stages[0].doubts.tangled if "working_days" in g
    ]
    assert "units/liners" in group and "inertia/liners" not in group


def test_a_parameter_that_no_series_feels_is_named(model, survey):
    early = replace(survey, effort=survey.effort[:60], cpue=survey.cpue[:60])
    stage = Stage(only=["event/5", "catchability"], rules=[Rule(parameters="event", fixed=False)])
    assert fit_model(model, early, [stage]).fit.stages[0].doubts.unseen == ("event/5",)


def test_several_starts_keep_the_best(checked):
    last = checked.fit.stages[0]
    assert len(set(last.starts)) == 3 and last.agreeing == 3
    assert last.criterion == pytest.approx(checked.criterion)
    assert checked.criterion < min(last.starts)


def test_the_hindcast_is_scored_as_stated(checked, survey):
    tested, effort = checked.fit.hindcast, survey.effort[:, 0]
    seasonal = np.tile(np.nanmean(effort[:72].reshape(6, 12), axis=0), 2)
    assert (tested.first_year, tested.series[0]) == (2006, "effort/lines")
    assert tested.seasonal_scores[0] == pytest.approx(
        np.nanmean((effort[72:] - seasonal) ** 2) / np.nanvar(effort)
    )
    assert tested.model_scores[0] == pytest.approx(
        np.nanmean((effort[72:] - tested.predicted[0]) ** 2) / np.nanvar(effort)
    )
    assert tested.model_score < tested.seasonal_score


def test_the_hindcast_knows_nothing_of_the_years_left_out(survey):
    boom = replace(survey, cpue=survey.cpue * np.where(survey.years >= 2006, 5, 1)[:, None, None])
    usual, other = (fit_model(starter_model(s), s, hindcast_years=2).fit.hindcast for s in (survey, boom))
    assert usual.predicted == other.predicted
    assert other.model_score > usual.model_score


def test_losing_to_the_seasonal_mean_is_a_warning(model, survey):
    false_alarm = Event(kind="fleet", year=2006, factor=5)
    outcome = fit_model(
        model.model_copy(update={"events": (*model.events, false_alarm)}), survey, hindcast_years=2
    )
    assert "worse than a seasonal mean" in " ".join(map(str, outcome.warnings))


def test_too_long_a_hindcast_leaves_the_fit(model, survey):
    fit = fit_model(model, survey, hindcast_years=6).fit
    assert fit.converged and fit.hindcast is None and fit.hindcast_failed


def test_members_fit_as_well_differ_and_keep_the_rules(checked):
    members = read_members(dump_members(checked), parse_model(dump_model(checked.model)))
    seen = checked.comparison.observations
    criteria = [seen.misfits(seen.predicted(simulate(member).trajectory)).sum() for member in members]
    assert len(members) == 20
    assert max(criteria) <= 1.05 * checked.criterion
    assert criteria == pytest.approx(
        [checked.comparison.misfits(np.array(one)).sum() for one in checked.fit.members]
    )
    assert np.std(np.log([member.parameters.capacity[0] for member in members])) > 0.05
    assert {member.parameters.growth_rate[1] for member in members} == {4}
    assert max(member.parameters.inertia.max() for member in members) <= 0.45


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"model": "0" * 32}, "another model"),
        ({"version": 2}, "Update Kayar"),
        ({"members": [[1.0]]}, "one value for each"),
        ({"members": []}, "must not be empty"),
        ({"parameters": ["capacity/cod"], "members": [[1.0]]}, "no parameter"),
        ({"parameters": ["capacity/bream"], "members": [[-1.0]]}, "must lie from"),
    ],
)
def test_a_bad_members_file_is_refused(checked, changes, words):
    with pytest.raises(InputError, match=words):
        read_members(orjson.dumps(orjson.loads(dump_members(checked)) | changes), checked.model)


def test_a_stored_fit_reads_back(checked):
    assert parse_fit(dump_fit(checked.fit)) == checked.fit


def test_the_bundled_fit_agrees_with_the_engine():
    stale = "run python -m scripts.fit_synthetic"
    fit, survey = example_fit(), example_survey()
    outcome = Outcome(fit, Comparison(fit.model, survey))
    assert fit.synthetic and fit.converged and len(outcome.misfits) == 43 and len(fit.members) == 100
    assert outcome.criterion == pytest.approx(fit.stages[0].criterion, rel=1e-6), stale
    assert outcome.criterion == pytest.approx(fit_model(example_truth(), survey, []).criterion, rel=0.05)
    assert fit_model(fit.model, survey).criterion == pytest.approx(outcome.criterion, rel=0.005), stale
    worst = max(outcome.comparison.misfits(np.array(member)).sum() for member in fit.members)
    assert worst <= 1.05 * outcome.criterion, stale


def test_saved_files_of_version_1_still_open(survey):
    samples = Path(__file__).parents[1] / "samples"
    fit = parse_fit((samples / "fit-v1.json").read_bytes())
    outcome = Outcome(fit, Comparison(fit.model, survey))
    assert outcome.criterion == pytest.approx(fit.stages[0].criterion)
    assert len(read_members((samples / "fit-members-v1.json").read_bytes(), outcome.model)) == 2
