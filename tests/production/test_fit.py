from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import least_squares, minimize

from benchmarks.production_scipy import log_residuals
from data.production.examples import SYNTHETIC_STOCK, paper_example, synthetic_example
from data.production.series import read_production
from data.tables import TableFile
from engine.messages import InputError
from engine.production.assessment import assess
from engine.production.fit import fit_model
from engine.production.series import MAX_YEARS, ProductionSeries
from engine.production.settings import Driver, Form, Settings
from engine.production.stock import Stock

SERIES = synthetic_example().series
YEARS, EFFORT = SERIES.years, SERIES.effort


def real(folder, name):
    return read_production(TableFile.from_path(folder / name)).series


def test_pella_tomlinson_fits_the_papers_catches_and_passes_every_check():
    result = assess(paper_example().series, Settings(Form.PELLA, Driver.EFFORT))
    found = [result.estimates[name].value for name in ("B0", "K", "msy", "effort_msy", "m")]
    assert found == pytest.approx([1820, 2445, 499.9, 195.2, 1.053], rel=5e-4)
    assert result.fit.r_squared == pytest.approx(0.9998, abs=5e-5)
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("name", "form", "expected", "likelihood"),
    [
        ("pink_ling.csv", "schaefer", (0.2424071, 5173.363, 2845.831), -12.12879),
        ("pink_ling.csv", "fox", (0.1382109, 6129.655, 2757.171), -12.35283),
        ("blacklip_abalone.csv", "schaefer", (0.38941, 9130.6, 3385.8), None),
        ("yellowfin_pella_tomlinson1969.csv", "schaefer", (0.28358, 2_065_983, 2_409_958), None),
    ],
)
def test_known_answers(real_data, name, form, expected, likelihood):
    fit = fit_model(real(real_data, name), Settings(form))
    assert pytest.approx(expected, rel=2e-4) == (fit.stock.r, fit.stock.K, fit.stock.B0)
    assert fit.best.converged
    if likelihood:
        assert fit.negative_log_likelihood == pytest.approx(likelihood, abs=1e-5)


def test_the_published_abalone_likelihood(real_data):
    series = real(real_data, "blacklip_abalone.csv")
    gaps = np.log(series.indices["cpue"] / Stock(0.42, 9400, 3400).under_catch(series.catch).biomass[:-1])
    likelihood = len(gaps) * (np.log(0.05 * np.sqrt(2 * np.pi)) + gaps.var() / (2 * 0.05**2))
    assert likelihood == pytest.approx(-31.65035, abs=1e-5)


def test_two_indices_with_gaps_match_scipy():
    def likelihood(logs):
        rows = [
            log_residuals(*np.exp(logs), SERIES.catch, np.log(index)) for index in SERIES.indices.values()
        ]
        return sum(len(row) / 2 * np.log(2 * np.pi * np.e * np.mean(row**2)) for row in rows)

    best = minimize(likelihood, np.log([0.4, 1e4, 9e3]), method="Nelder-Mead", tol=1e-9)
    fit = fit_model(SERIES, Settings())
    assert pytest.approx(np.exp(best.x), rel=1e-4) == (fit.stock.r, fit.stock.K, fit.stock.B0)
    assert fit.negative_log_likelihood == pytest.approx(best.fun)


def test_an_effort_driven_fit_is_least_squares_on_catches():
    def gaps(logs):
        r, capacity, start, q = np.exp(logs)
        return Stock(r, capacity, start, q=q).under_effort(EFFORT).catch - SERIES.catch

    best = least_squares(gaps, np.log([0.4, 1e4, 9e3, 1e-4]), ftol=1e-13)
    stock = fit_model(SERIES, Settings(driver="effort", indices=())).stock
    assert pytest.approx(np.exp(best.x), rel=1e-3) == (stock.r, stock.K, stock.B0, stock.q)


@pytest.mark.parametrize("window", [1, 3, 6])
def test_the_equilibrium_approximation_is_a_regression_on_weighted_effort(window):
    weights = np.arange(1, window + 1)
    recent = [
        np.average(EFFORT[end - window : end], weights=weights) for end in range(window, len(EFFORT) + 1)
    ]
    slope, intercept = np.polyfit(recent, (SERIES.catch / EFFORT)[window - 1 :], 1)
    result = assess(SERIES, Settings(driver="equilibrium", window=window, indices=()))
    assert result.estimates["msy"].value == pytest.approx(-(intercept**2) / (4 * slope), rel=1e-5)
    assert result.estimates["effort_msy"].value == pytest.approx(-intercept / (2 * slope), rel=1e-5)
    assert not {"r", "K", "B0"} & set(result.estimates)
    assert any("overstates MSY" in str(warning) for warning in result.warnings)


@settings(max_examples=15)
@given(
    st.sampled_from([(Form.SCHAEFER, 2, 0), (Form.FOX, 1, 0), (Form.PELLA, 3, 0), (Form.REFUGE, 2, 0.25)]),
    st.sampled_from([Driver.CATCH, Driver.EFFORT]),
    st.floats(0.25, 0.9),
    st.floats(0.6, 1.1),
)
def test_exact_data_give_back_their_stock_with_no_starting_values(shape, driver, r, start):
    form, m, alpha = shape
    stock = Stock(r, 5000, 5000 * start, m, alpha, q=r / m / 2200)
    catch = stock.under_effort(EFFORT).catch
    if driver is Driver.CATCH:
        catch = []
        for effort in EFFORT:
            accessible = stock.under_catch(catch).biomass[-1] - alpha * stock.K
            catch.append(-np.expm1(-stock.q * effort) * accessible)
        index = stock.under_catch(catch).biomass[:-1] - alpha * stock.K
        series = ProductionSeries(YEARS, catch, indices={"index": index})
    else:
        series = ProductionSeries(YEARS, catch, EFFORT)
    fit = fit_model(series, Settings(form, driver))
    found = fit.stock
    assert fit.best.converged
    assert pytest.approx((r, 5000, m, alpha), rel=1e-3) == (found.r, found.K, found.m, found.alpha)


@pytest.mark.slow
@pytest.mark.parametrize("driver", Driver)
@pytest.mark.parametrize("form", [Form.SCHAEFER, Form.REFUGE])
def test_results_change_neither_with_units_nor_between_runs(form, driver):
    indices = {name: values * 1e9 for name, values in SERIES.indices.items()}
    rescaled = ProductionSeries(YEARS, SERIES.catch * 1e-6, EFFORT * 1e5, indices)
    first, again, other = (assess(series, Settings(form, driver)) for series in (SERIES, SERIES, rescaled))
    assert first.estimates == again.estimates
    assert np.multiply(other.estimates["msy"], 1e6) == pytest.approx(first.estimates["msy"], rel=1e-9)
    assert other.biomass_ratio.low == pytest.approx(first.biomass_ratio.low, rel=1e-9)
    assert [check.passed for check in other.checks] == [check.passed for check in first.checks]


def test_a_falling_share_is_recovered():
    biomass, catches = 5000.0, []
    for effort, alpha in zip(EFFORT, np.linspace(0.4, 0.1, len(YEARS)), strict=True):
        (_, biomass), (catch,) = Stock(0.5, 5000, biomass, alpha=alpha, q=2e-4).under_effort([effort])
        catches.append(catch)
    fit = fit_model(ProductionSeries(YEARS, catches, EFFORT), Settings("refuge", "effort", alpha_fall=0.75))
    assert fit.quantities(fit.best.theta)["alpha"] == pytest.approx(0.4, rel=1e-4)
    assert (fit.stock.alpha, fit.stock.msy) == pytest.approx((0.1, 625), rel=1e-4)


def test_fixed_values_reach_the_model():
    fixed = fit_model(SERIES, Settings("refuge", alpha=0.2, start_share=0.8)).stock
    assert (fixed.alpha, fixed.B0 / fixed.K) == pytest.approx((0.2, 0.8))
    assert fit_model(SERIES, Settings("refuge", alpha=0)).stock == fit_model(SERIES, Settings()).stock
    assert fit_model(SERIES, Settings(indices=("survey",))).observations.names == ("survey",)


def test_catch_over_effort_is_not_counted_twice():
    names = fit_model(SERIES, Settings(driver="effort")).observations.names
    assert list(map(str, names)) == ["catch", "survey"]


@pytest.mark.parametrize("driver", Driver)
def test_a_closed_year_is_a_zero_and_not_a_gap(driver):
    effort = np.where(YEARS == 2005, 0, EFFORT)
    series = ProductionSeries(YEARS, SYNTHETIC_STOCK.under_effort(effort).catch, effort)
    result = assess(series, Settings(driver=driver))
    assert result.converged
    if driver is Driver.EFFORT:
        assert result.estimates["msy"].value == pytest.approx(1000)


def test_a_last_year_with_indices_alone_is_fitted():
    cpue = np.append(SERIES.indices["cpue"], 0.25)
    series = ProductionSeries(np.append(YEARS, 2025), np.append(SERIES.catch, np.nan), None, {"cpue": cpue})
    result = assess(series)
    best = least_squares(
        lambda logs: log_residuals(*np.exp(logs), SERIES.catch, np.log(cpue)), np.log([0.4, 1e4, 9e3])
    )
    assert len(best.fun) == 36
    assert result.fit.residuals[0] == pytest.approx(best.fun, abs=1e-4)
    assert any("2025 has indices but no catch" in str(warning) for warning in result.warnings)


def test_a_zero_index_is_left_out_with_a_warning():
    series = replace(SERIES, indices={"cpue": np.where(YEARS == 2001, 0, SERIES.indices["cpue"])})
    assert any("“cpue” is zero in 2001" in str(warning) for warning in assess(series).warnings)


def changed(values, year, value):
    return np.where(year == YEARS, value, values)


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({"catch": changed(SERIES.catch, 1990, np.nan)}, {}, "catch is missing in 1990"),
        ({"catch": np.where((YEARS > 1995) & (YEARS < 2020), np.nan, 1.0)}, {}, "catch is missing in 1996"),
        ({"timing": {"cpue": 11}}, {}, "outside the year"),
        ({"log_errors": {"cpue": 20}}, {}, "Write a CV of 20 % as 0.2"),
        ({}, {"cvs": (("acoustic", 0.2),)}, "no index named “acoustic”"),
        ({"catch": changed(SERIES.catch, 1999, -1)}, {}, "negative in 1999"),
        ({"catch": changed(SERIES.catch, 1999, np.inf)}, {}, "too large"),
        ({"catch": 0 * SERIES.catch}, {}, "No year has a catch"),
        ({"years": np.where(YEARS > 2000, YEARS + 1, YEARS)}, {}, "Year 2001 is missing"),
        ({"years": YEARS[::-1]}, {}, "must rise"),
        ({"years": np.arange(MAX_YEARS + 1)}, {}, "limit is 300"),
        ({"effort": 0 * EFFORT}, {"driver": "effort"}, "effort is zero"),
        ({"effort": 0 * EFFORT, "indices": {}}, {}, "effort is zero"),
        ({"effort": changed(EFFORT, 1999, np.nan)}, {"driver": "effort"}, "effort is missing in 1999"),
        ({"effort": changed(EFFORT, 1999, 0)}, {"driver": "effort"}, "no effort in 1999"),
        ({"effort": None, "indices": {}}, {}, "Catch alone"),
        ({"effort": None}, {"driver": "effort", "indices": ("survey",)}, "no effort column"),
        ({"indices": {"cpue": np.where(YEARS < 1995, 1.0, np.nan)}}, {}, "Too few points.* 7 .* 5"),
        ({}, {"indices": ("acoustic",)}, "no index named “acoustic”"),
        ({}, {"alpha": 1.2}, "between 0 and 0.9"),
        ({}, {"window": 0}, "window must be between"),
    ],
)
def test_bad_input_names_its_cause(changes, options, cause):
    with pytest.raises(InputError, match=cause):
        assess(replace(SERIES, **changes), Settings(**options))
