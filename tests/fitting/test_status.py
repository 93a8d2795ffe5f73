"""What a starter model says of its stocks, against fisheries whose truth is known."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from data.fleet.files import load_model
from data.fleet.fitting.members import dump_members, read_members
from data.fleet.series import read_series
from data.tables import TableFile
from engine.fleet.fitting.abundance import abundance_of
from engine.fleet.fitting.plan import Rule, Stage
from engine.fleet.fitting.procedure import fit_model
from engine.fleet.fitting.starter import starter_model
from engine.fleet.fitting.status import assess, history
from engine.fleet.results.series import SurveySeries
from engine.fleet.simulation import prepare
from engine.fleet.studies.turning import turning_stock
from layouts import fleet_quality
from layouts.fit.status import headline
from scripts.check_status import simulated_trial, status_and_gain, trial
from scripts.simulated_fisheries import HISTORIES

CASES = Path(__file__).parent / "cases"
RELEASED = Path(__file__).parents[1] / "release" / "9ec730c"


def series_in(path):
    return read_series(TableFile.from_path(path))


def case(name):
    return trial(load_model(CASES / f"{name}.truth.json"), series_in(CASES / f"{name}.csv"))


def fitted(survey, members=0, **known):
    return fit_model(starter_model(survey, **known), survey, members=members)


def members_and_gains(outcome):
    members = read_members(dump_members(outcome), outcome.model)
    return members, status_and_gain(members, ["grouper"])[-1]


def test_a_years_step_solves_the_differential_equation():
    mortality, (growth, refuge) = [0.1, 1.4, 0.0, 0.7], (0.6, 0.15)
    found = history(np.array([0.8]), np.array([growth]), np.array([refuge]), np.array(mortality)[:, None])
    depletion = 0.8
    for year, rate in enumerate(mortality):

        def change(_, y, rate=rate):
            return growth * y[0] * (1 - y[0]) - rate * (y[0] - refuge), y[0]

        depletion, mean = solve_ivp(change, (0, 1), [depletion, 0], rtol=1e-10, atol=1e-12).y[:, -1]
        assert found[year, 0] == pytest.approx(mean, rel=1e-6)


def test_the_index_ignores_gaps_seasons_and_a_shift_to_a_better_gear():
    stock, season = np.linspace(1.5, 0.5, 8), 1 + 0.6 * np.sin(np.arange(12))
    rates = np.outer(np.outer(stock, season), [10, 200])
    effort = np.column_stack((np.linspace(900, 100, 96), np.linspace(1, 80, 96)))
    catches = (effort * rates).reshape(8, -1).sum(axis=1)
    rates[60:66] = np.nan
    seen = abundance_of(effort, rates, 12)
    assert seen.index == pytest.approx(stock, rel=1e-6)
    assert seen.index * seen.effort == pytest.approx(catches, rel=1e-6)


@given(st.integers(0, 10**6), st.floats(0, 1), st.floats(0, 1))
def test_any_series_keep_within_the_bounds_given(seed, one, other):
    random, (low, high) = np.random.default_rng(seed), sorted((one, other))
    years = random.integers(1, 30)
    effort, rates = np.exp(np.cumsum(random.normal(0, 0.3, (2, years, 1)), axis=1))
    found = assess(abundance_of(effort, rates, 1), (low, high))
    assert np.isfinite(found.capacity).all() and found.capacity.min() > 0
    assert (
        low * 0.98 - 0.02
        <= found.depletion[:, -1].min()
        <= found.depletion[:, -1].max()
        <= high * 1.02 + 0.02
    )


def test_a_collapse_is_seen_and_half_the_licences_pay():
    status, gain = case("collapsing")
    assert all(one.held and one.high < 0.35 for one in status)
    assert gain.truth == pytest.approx(1.01, abs=0.01) and gain.held and gain.low > 0.15


@pytest.mark.parametrize(("name", "depletion", "change"), [("light", 0.9, -0.46), ("overfished", 0.2, 0.42)])
def test_steady_series_leave_room_for_either_truth(name, depletion, change):
    status, gain = case(f"steady_{name}")
    assert [one.truth for one in (*status, gain)] == pytest.approx([depletion, depletion, change], abs=0.01)
    assert all(one.held for one in (*status, gain))


@pytest.mark.slow
def test_simulated_fisheries_are_held_three_times_in_four_and_never_on_the_wrong_side():
    trials = {name: [simulated_trial(name, seed, 40) for seed in (200, 201, 202)] for name in HISTORIES}
    every = [one for some in trials.values() for one in some]
    assert np.mean([stock.held for one in every for stock in one.status]) >= 0.75
    assert np.mean([one.gain.held for one in every]) >= 0.75
    assert not any(one.gain.wrong_sign for one in every)
    assert all(stock.high - stock.low < 0.3 for one in trials["collapsing"] for stock in one.status)
    assert all(one.gain.right_sign for one in trials["collapsing"] if one.gain.truth > 0.5)


def test_an_unknown_status_is_said_and_both_cases_are_shown():
    outcome = fitted(series_in(CASES / "steady_light.csv"), 40)
    assert [one.basis for one in outcome.quality.status] == ["nothing"] * 2
    assert headline(outcome)[0] == "It is not known whether bream is overfished."
    members, gains = members_and_gains(outcome)
    turn = turning_stock(members, gains)
    assert fleet_quality.status_doubt(turn) == "If bream is overfished, this pays. If not, it costs."
    assert turn.overfished.members + turn.healthy.members == 40
    assert "this costs" in fleet_quality.status_doubt(turning_stock(members, -gains))
    assert turning_stock(members, np.resize([1.0, -1, 1, 1], 40)) is None
    assert turning_stock([prepare(load_model())] * 40, gains) is None


@pytest.mark.parametrize(("name", "bounds"), [("light", (0.8, 0.95)), ("overfished", (0.15, 0.25))])
def test_what_the_user_knows_settles_the_sign(name, bounds):
    survey, truth = series_in(CASES / f"steady_{name}.csv"), load_model(CASES / f"steady_{name}.truth.json")
    outcome = fitted(survey, 40, status=[("grouper", bounds), ("bream", bounds)])
    members, gains = members_and_gains(outcome)
    depletion, true_gain = (
        status_and_gain(members, ["grouper"])[0],
        status_and_gain([prepare(truth)], ["grouper"])[-1, 0],
    )
    assert bounds[0] - 0.02 < depletion.min() < depletion.max() < bounds[1] + 0.02
    assert np.mean(gains * true_gain > 0) >= 0.95 and gains.min() < true_gain < gains.max()
    assert turning_stock(members, gains) is None
    assert [one.basis for one in outcome.quality.status] == ["user"] * 2 and not outcome.warnings


def test_the_command_takes_a_status_and_says_when_the_series_disagree(command):
    common = ("fit", CASES / "collapsing.csv", "--model", "starter", "--hindcast", 0, "--json")
    result = json.loads(command(*common, "--status", "Grouper=0.7,0.9").out)
    grouper, bream = result["status"]["grouper"], result["status"]["bream"]
    assert 0.69 < grouper["low"] <= grouper["central"] <= grouper["high"] < 0.91
    assert (grouper["basis"], bream["basis"]) == ("user", "series") and bream["high"] < 0.35
    assert "outside the range that you gave" in result["warnings"][0]
    for options, words in (
        (["--status", "hake=0.1,0.2"], "“hake”, which is not one of the stocks"),
        (["--status", "grouper=0.6,0.2"], "the lower first"),
        (["--status", "grouper=20,40"], "from 0 to 1"),
        (["--status", "grouper=0.2"], "LOW,HIGH"),
        (["--status", "grouper=0.1,0.2", "--status", "GROUPER=0.3,0.4"], "more than once"),
    ):
        refused = command(*common, *options)
        assert refused.status == 2 and words in refused.err
    assert "--model starter" in command("fit", "synthetic", "--status", "octopus=0.1,0.2").err


def test_a_growth_rate_that_the_user_fixes_or_bounds_is_not_drawn():
    survey = series_in(CASES / "collapsing.csv")
    rules = [
        Rule(parameters="growth_rate/bream", fixed=True),
        Rule(parameters="growth_rate/grouper", high=0.3),
    ]
    start = starter_model(survey)
    outcome = fit_model(start, survey, [Stage(rules=rules)], members=10)
    bream, grouper = np.array([one.parameters.growth_rate for one in members_and_gains(outcome)[0]]).T
    assert bream == pytest.approx(start.stocks[0].growth_rate) and grouper.max() <= 0.3


def test_a_fall_that_effort_does_not_explain_is_still_the_stocks():
    random = np.random.RandomState(0)
    rates = np.repeat([1, 1, 2, 3, 3, 2, 1.2, 0.8, 0.7, 0.7], 12) * random.lognormal(3, 0.2, 120)
    effort = random.lognormal(7, 0.1, (120, 1))
    (status,) = fitted(
        SurveySeries(12, 2000, ("nets",), ("sole",), effort, rates[:, None, None])
    ).quality.status
    assert status.high < 0.5


def test_the_unit_of_catch_changes_no_status():
    survey = series_in(CASES / "collapsing.csv")
    usual, grams = (fitted(one).depletion for one in (survey, replace(survey, cpue=1000 * survey.cpue)))
    assert grams == pytest.approx(usual, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "stock", "misfit"), [("guinea_artisanal", "bobo", 0.68), ("seychelles_handline", "Sharks", 0.8)]
)
def test_real_stocks_whose_catch_rates_fell_are_low(real_data, name, stock, misfit):
    quality = fitted(series_in(real_data / f"{name}_monthly.csv")).quality
    status = next(one for one in quality.status if one.stock == stock)
    assert status.central < 0.35 and status.high < 0.6 and quality.misfit <= misfit


def test_an_earlier_releases_starter_warns_of_its_status(command):
    old, words = RELEASED / "fitted.json", "stock status is assumed"
    assert words in fleet_quality.headline_doubt(load_model(old))
    assert words in command("fit", RELEASED / "survey.csv", "--model", old, "--no-fit").err
    assert words in command("policy", "--model", old, "--no-search").err
    assert words in command("simulate", "--model", old, "--yearly").err
