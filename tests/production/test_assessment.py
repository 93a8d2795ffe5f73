from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import least_squares

from benchmarks.production_scipy import log_residuals
from data.production.examples import SYNTHETIC_STOCK, synthetic_example
from engine.messages import InputError
from engine.production import _kernels
from engine.production.assessment import assess
from engine.production.checks import check_hindcast, run_checks, runs_probability
from engine.production.fit import fit_model
from engine.production.problem import Optimum, Problem
from engine.production.series import ProductionSeries
from engine.production.settings import Driver, Form, Settings
from engine.production.stock import Stock
from scripts.check_production_intervals import coverage

SERIES = synthetic_example().series
YEARS, CPUE = SERIES.years, SERIES.indices["cpue"]
NOISE = np.random.default_rng(3).lognormal(0, 0.1, len(YEARS))


def with_index(index, catch=SERIES.catch):
    return ProductionSeries(YEARS[: len(index)], catch[: len(index)], indices={"cpue": index})


def failed(result):
    assert {check.finding for check in result.failures} <= set(result.warnings)
    return {check.key for check in result.failures}


def test_a_sound_series_passes_and_its_intervals_hold_the_truth():
    result = assess(SERIES)
    assert result.warnings == ()
    assert result.finds_msy
    for name in ("r", "K", "msy"):
        assert result.estimates[name].low < getattr(SYNTHETIC_STOCK, name) < result.estimates[name].high


def test_intervals_hold_the_truth_about_as_often_as_they_claim():
    assert min(coverage(Driver.CATCH, persistence=0, trials=40).values()) >= 0.85


def test_the_order_of_the_indices_is_immaterial():
    swapped = replace(SERIES, indices=dict(reversed(SERIES.indices.items())))
    assert tuple(assess(swapped).estimates["K"]) == pytest.approx(
        tuple(assess(SERIES).estimates["K"]), rel=1e-5
    )


def test_light_fishing_determines_neither_capacity_nor_msy():
    result = assess(with_index(NOISE, catch=100 * NOISE[::-1]))
    assert {"K", "msy"} <= failed(result)
    assert not result.finds_msy


def test_a_one_way_trip_does_not_determine_msy():
    result = assess(with_index(CPUE[:13]))
    assert "msy" in failed(result)


def test_a_jump_in_catchability_shows_in_the_residuals():
    assert "residuals" in failed(assess(with_index(CPUE * np.where(YEARS // 6 % 2, 1.7, 1))))


def test_a_late_decline_that_catches_do_not_explain_fails_retrospective_and_hindcast():
    index = CPUE * np.exp(-0.15 * np.maximum(YEARS - 2017, 0))
    assert {"retrospective", "hindcast"} <= failed(assess(with_index(index)))


def test_a_parameter_at_its_bound_is_named():
    index = Stock(0.2, 30_000, 70_000).under_catch(SERIES.catch).biomass[:-1] * NOISE**0.1
    assert any(
        "edge" in str(warning) and "B0" in str(warning) for warning in assess(with_index(index)).warnings
    )


def test_a_stock_that_oscillates_by_itself_is_flagged():
    index = Stock(2.1, 5000, 4000, m=4).under_catch(SERIES.catch).biomass[:-1]
    result = assess(with_index(index), Settings(Form.PELLA))
    assert any("oscillates" in str(warning) for warning in result.warnings)


def test_a_search_that_is_cut_short_is_no_result(monkeypatch):
    def hurried(problem, start, pinned=-1, pin=0.0, roughly=False):
        return Optimum(*_kernels._descend(start, problem.setup, pinned, pin, 1e-9, 1))

    monkeypatch.setattr(Problem, "descend", hurried)
    result = assess(SERIES)
    assert {"convergence", "starts"} <= failed(result)
    assert not result.converged
    assert not result.finds_msy


def test_a_rival_optimum_with_another_msy_is_reported():
    result = assess(SERIES)
    rival = result.fit.best._replace(theta=result.fit.best.theta + np.log([2, 1, 1, 1, 1, 1]))
    fit = replace(result.fit, optima=(*result.fit.optima, rival))
    check = run_checks(fit, result.estimates, result.profiles, result.retrospective)[1]
    assert not check.passed
    assert "2.00 times" in str(check.finding)


def test_an_estimated_share_always_warns_and_a_fixed_one_does_not():
    estimated = assess(SERIES, Settings(Form.REFUGE))
    assert "alpha" in failed(estimated)
    assert assess(SERIES, Settings(Form.REFUGE, alpha=0.05)).warnings == ()
    exact = ProductionSeries(
        YEARS, replace(SYNTHETIC_STOCK, alpha=0.2).under_effort(SERIES.effort).catch, SERIES.effort
    )
    assert any("seldom" in str(warning) for warning in assess(exact, Settings("refuge", "effort")).warnings)


def test_checks_that_cannot_run_say_so():
    result = assess(with_index(CPUE[:8]))
    skipped = {check.key: check.finding for check in result.checks if check.passed is None}
    assert set(skipped) == {"retrospective", "hindcast"}
    assert set(skipped.values()) <= set(result.warnings)


def test_the_msy_profile_matches_scipy():
    curve = assess(with_index(CPUE)).profiles["msy"]

    def misfit(msy):
        def gaps(logs):
            capacity, start = np.exp(logs)
            return log_residuals(4 * msy / capacity, capacity, start, SERIES.catch, np.log(CPUE))

        return len(CPUE) / 2 * np.log(least_squares(gaps, np.log([1.2e4, 1e4])).cost)

    best = misfit(curve.values[curve.loss.argmin()])
    assert [misfit(end) - best for end in curve.interval] == pytest.approx([curve.threshold] * 2, rel=0.05)


def test_the_retrospective_and_the_hindcast_match_fits_to_shorter_series():
    result = assess(with_index(CPUE))
    revisions, errors, naive = [], [], []
    for known in range(len(YEARS) - 5, len(YEARS)):
        stock = fit_model(with_index(CPUE[:known]), Settings()).stock
        biomass = stock.under_catch(SERIES.catch[:known]).biomass
        revisions.append(biomass[-2] / stock.b_msy / result.biomass_ratio.value[known - 1] - 1)
        errors.append(np.log(CPUE[known] / biomass[-1]) - np.log(CPUE[:known] / biomass[:-1]).mean())
        naive.append(np.log(CPUE[known] / CPUE[known - 1]))
    assert result.retrospective.mohn_rho == pytest.approx(np.mean(revisions), abs=1e-4)
    assert result.retrospective.hindcast_ratio == pytest.approx(
        np.abs(errors).sum() / np.abs(naive).sum(), rel=1e-3
    )


def test_the_runs_test_matches_counting():
    orders = np.array(
        [[1 if at in chosen else -1 for at in range(9)] for chosen in combinations(range(9), 4)]
    )
    runs = (np.diff(orders) != 0).sum(axis=1)
    assert list(map(runs_probability, orders)) == pytest.approx([(runs <= count).mean() for count in runs])


@pytest.mark.parametrize("driver", [Driver.CATCH, Driver.EFFORT])
@pytest.mark.parametrize("level", [0, 0.6, 1])
def test_a_projection_continues_the_fitted_stock(driver, level):
    result = assess(SERIES, Settings(driver=driver))
    stock, drive = result.fit.stock, result.fit.observations.drive
    follow = stock.under_catch if driver is Driver.CATCH else stock.under_effort
    expected = follow(np.append(drive, np.full(5, level * drive[-1])))
    projection = result.project(level, 5)
    assert projection.years.tolist() == [2025, 2026, 2027, 2028, 2029]
    assert projection.biomass_ratio.value == pytest.approx(expected.biomass[-6:-1] / stock.b_msy)
    assert projection.catch.value == pytest.approx(expected.catch[-5:])


def test_projections_tell_recovery_from_collapse():
    result = assess(SERIES)
    closed, doubled = result.project(0, 20), result.project(2, 20)
    assert (closed.chance_above, closed.chance_short, doubled.chance_above, doubled.chance_short) == (
        1,
        0,
        0,
        1,
    )
    assert (closed.first_short_year, doubled.first_short_year) == (None, 2027)
    with pytest.raises(InputError, match="between 1 and 100"):
        result.project(1, 101)


values = st.sampled_from([0.0, 1.0]) | st.floats(1e-3, 1e6)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@given(
    st.lists(st.tuples(values, st.floats(1e-3, 1e6), values | st.just(np.nan)), min_size=8, max_size=16),
    st.sampled_from(Form),
    st.sampled_from(Driver),
)
def test_any_series_gives_a_message_or_a_finite_result(rows, form, driver):
    catch, effort, index = np.array(rows).T
    try:
        result = assess(
            ProductionSeries(np.arange(len(rows)), catch, effort, {"i": index}), Settings(form, driver)
        )
    except InputError:
        return
    msy = result.estimates["msy"]
    assert 0 < msy.low <= msy.value <= msy.high < np.inf
    assert np.isfinite(result.estimates["biomass_ratio"]).all()
    assert all(str(warning) for warning in result.warnings)


def test_a_hindcast_passes_only_under_the_naive_error():
    past = assess(SERIES).retrospective
    verdicts = [check_hindcast(replace(past, hindcast_ratio=ratio)).passed for ratio in (0.99, 1, 1.4)]
    assert verdicts == [True, False, False]


def test_each_peel_hides_a_value_of_a_patchy_survey():
    cuts = assess(SERIES, Settings(indices=("survey",))).retrospective.cuts
    assert YEARS[cuts].tolist() == [2024, 2022, 2020, 2018, 2016]


def test_a_stock_that_starts_depleted_before_its_fishery_is_flagged():
    catch = np.concatenate([np.linspace(5, 200, 15), SERIES.catch[:20]])
    index = Stock(0.5, 10_000, 500).under_catch(catch).biomass[:-1] * NOISE**0.3
    assert any(
        "too small to have brought it so low" in str(w) for w in assess(with_index(index, catch)).warnings
    )
    fished = np.concatenate([np.full(10, 950.0), np.full(10, 500.0), np.full(15, 1300.0)])
    index = Stock(0.5, 10_000, 2700).under_catch(fished).biomass[:-1] * NOISE**0.3
    assert "bounds" not in failed(assess(with_index(index, fished)))


@pytest.mark.parametrize("driver", [Driver.CATCH, Driver.EFFORT])
def test_a_dated_index_recovers_the_stock(driver):
    stock = SYNTHETIC_STOCK
    truth = stock.under_catch(SERIES.catch) if driver is Driver.CATCH else stock.under_effort(SERIES.effort)
    index = truth.biomass[:-1] ** 0.1 * truth.biomass[1:] ** 0.9
    series = ProductionSeries(YEARS, truth.catch, SERIES.effort, {"survey": index}, timing={"survey": 0.9})
    fit = fit_model(series, Settings(driver=driver))
    assert (fit.stock.r, fit.stock.K, fit.errors[-1]) == pytest.approx(
        (stock.r, stock.K, 0), rel=1e-4, abs=1e-4
    )


def test_weights_from_standard_errors_match_scipy():
    errors = np.linspace(0.05, 0.4, len(YEARS))
    fit = fit_model(replace(with_index(CPUE), log_errors={"cpue": errors}), Settings())

    def gaps(logs):
        return (log_residuals(*np.exp(logs[:3]), SERIES.catch, np.log(CPUE)) - logs[3]) / errors

    best = np.exp(least_squares(gaps, np.log([0.4, 1e4, 9e3, 1])).x[:3])
    assert (fit.stock.r, fit.stock.K, fit.stock.B0) == pytest.approx(best, rel=1e-3)


@pytest.mark.parametrize("driver", Driver)
def test_every_driver_fits_through_missing_catches(driver):
    gapped = replace(SERIES, catch=np.where((YEARS > 1998) & (YEARS < 2002), np.nan, SERIES.catch))
    whole, result = (assess(series, Settings(driver=driver)) for series in (SERIES, gapped))
    assert result.estimates["msy"].value == pytest.approx(whole.estimates["msy"].value, rel=0.04)
    assert any("missing in 1999, 2000, 2001" in str(warning) for warning in result.warnings)
