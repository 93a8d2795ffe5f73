"""A starter's catch, its projections, and its indifference to units."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from data.fleet.series import read_series
from data.tables import TableFile
from engine.fleet.fitting.procedure import fit_model
from engine.fleet.fitting.starter import starter_model
from engine.fleet.model.presets import fuel_shock
from engine.fleet.model.scenario import Scenario
from engine.fleet.results.run import Output, Quantity
from engine.fleet.results.series import SurveySeries
from engine.fleet.simulation import simulate
from scripts.compare_hindcasts import forecasts

CASES = Path(__file__).parent / "cases"
REAL = ("guinea_artisanal", "seychelles_handline", "atlantic_tunas")


def series_in(path):
    return read_series(TableFile.from_path(path))


def fitted(survey, **options):
    return fit_model(starter_model(survey), survey, **options)


def tonnes_a_year(model):
    return simulate(model).series(Output(Quantity.CATCH), yearly=True).mean()


def fuel_responses(model):
    """[quantity, stratum], in per cent, in the last year."""
    shock = fuel_shock(model)
    usual, dearer = (simulate(model, scenario, shock.until) for scenario in (Scenario(), shock))
    outputs = [Output(q, stratum=g.id) for q in (Quantity.TRIPS, Quantity.CATCH) for g in model.strata]
    return np.array([100 * (dearer.series(o, True)[-1] / usual.series(o, True)[-1] - 1) for o in outputs])


def recounted(survey, factors):
    factors = np.array(factors)
    return replace(survey, effort=survey.effort * factors, cpue=survey.cpue / factors[:, None])


def test_lumpy_catches_are_landed_in_full_and_the_criterion_is_the_papers():
    table, outcome = pd.read_csv(CASES / "lumpy.csv"), fitted(series_in(CASES / "lumpy.csv"))
    assert table.catch.sum() / 1000 / table.year.nunique() == pytest.approx(904, abs=1)
    assert tonnes_a_year(outcome.model) == pytest.approx(904, rel=0.05)
    rates = table.catch / table.effort
    model = simulate(outcome.model).series(Output(Quantity.CPUE, "sardine", "seines"), False)
    printed = np.sum(np.log((rates + 1) / (model + 1)) ** 2) / np.sum(
        np.log((rates + 1) / (rates.mean() + 1)) ** 2
    )
    assert outcome.misfits[1] == pytest.approx(printed)


@pytest.mark.parametrize("name", ["quarters.csv", "quarters_as_dates.csv"])
def test_quarters_land_the_files_catch(name):
    model = fitted(series_in(CASES / name)).model
    assert model.steps_per_year == 4
    assert tonnes_a_year(model) == pytest.approx(1454, rel=0.05)


def test_a_catch_rate_where_no_one_fished_is_no_observation():
    survey, twin = (
        series_in(CASES / "closed_season.csv"),
        fitted(series_in(CASES / "closed_season.clean.csv")),
    )
    idle = (survey.effort == 0)[..., None] & ~np.isnan(survey.cpue).all(axis=0)
    assert idle.any()
    for series in (survey, replace(survey, cpue=np.where(idle, 0, survey.cpue))):
        assert fitted(series).model == twin.model
    ahead = simulate(twin.model, until=twin.model.last_year + 1).series(Output(Quantity.TRIPS), False)[-12:]
    assert (ahead == 0).tolist() == [month in (7, 8) for month in range(1, 13)]


def test_a_stock_that_is_never_caught_is_never_landed_and_a_steady_effort_still_sets_the_level(survey):
    cpue = survey.cpue.copy()
    cpue[:, 0, 1] = 0
    outcome = fitted(replace(survey, effort=np.full_like(survey.effort, 300), cpue=cpue))
    assert not simulate(outcome.model).series(Output(Quantity.CATCH, "squid"), True).any()
    assert outcome.catch_ratios == pytest.approx(1, abs=0.05)


def test_hours_for_days_change_no_response():
    hours, days = (
        fuel_responses(fitted(series_in(CASES / f"effort_unit{end}.csv")).model) for end in ("", ".clean")
    )
    assert days[:2].max() < -1
    assert hours == pytest.approx(days, abs=0.01)


@pytest.mark.parametrize("factors", [(1e4, 1), (1e-3, 24)])
def test_no_unit_of_effort_changes_a_response(survey, factors):
    usual, other = (fitted(series, members=3) for series in (survey, recounted(survey, factors)))
    assert fuel_responses(other.model) == pytest.approx(fuel_responses(usual.model), abs=0.01)
    assert len(other.fit.members) == len(usual.fit.members) == 3


def test_a_rise_that_is_under_way_when_the_series_end_is_not_carried_on():
    random, time = np.random.RandomState(0), np.arange(120)
    effort = 1000 * (1 + np.exp((time - 119) / 12) * 2) * random.lognormal(0, 0.05, 120)
    survey = SurveySeries(
        12, 2000, ("nets",), ("sole",), effort[:, None], random.lognormal(3, 0.2, (120, 1, 1))
    )
    model = fitted(survey).model
    units = simulate(model, until=2020).trajectory.units[:, 0]
    assert units[131] > 2 * units[12] and np.ptp(units[131:]) == 0
    assert simulate(model, until=2020).series(Output(Quantity.TRIPS), True)[-1] < 12 * effort.max() * 1.1


def test_the_recent_level_is_scored_as_stated(survey):
    tested, effort = fitted(survey, hindcast_years=2).fit.hindcast, survey.effort[:, 0]
    usual = np.nanmean(effort[:72].reshape(6, 12), axis=0) - np.nanmean(effort[:72])
    rival = np.nanmean(effort[48:72]) + np.tile(usual, 2)
    assert tested.recent_scores[0] == pytest.approx(
        np.nanmean((effort[72:] - rival) ** 2) / np.nanvar(effort)
    )


@pytest.mark.slow
def test_real_fisheries_are_predicted_as_well_as_by_their_recent_level(real_data):
    surveys = [series_in(real_data / f"{name}_monthly.csv") for name in REAL]
    ratios = [one.model / one.recent_level for survey in surveys for one in forecasts(survey)]
    assert len(ratios) == 9
    assert np.exp(np.mean(np.log(ratios))) <= 1.02 and max(ratios) <= 1.3


@pytest.mark.parametrize("name", [*REAL, "pacific_seiners"])
def test_real_catches_are_landed(real_data, name):
    assert fitted(series_in(real_data / f"{name}_monthly.csv")).catch_ratios == pytest.approx(1, abs=0.05)


def test_counting_single_hooks_changes_no_response(real_data):
    survey = series_in(real_data / "atlantic_tunas_monthly.csv")
    usual, hooks = (
        fuel_responses(fitted(one).model) for one in (survey, recounted(survey, (1e3, 1e3, 1, 1)))
    )
    assert hooks == pytest.approx(usual, abs=0.01)
