"""Against closed forms and plain SciPy."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import curve_fit

from engine.messages import InputError
from engine.wind.analysis import analyse
from engine.wind.fitting import bootstrap, fit_seasonal, fit_surface
from engine.wind.forms import FORMS
from engine.wind.policies import compare_policies
from engine.wind.series import Records, prepare
from engine.wind.surface import Surface

PAPER = Surface(14.6006, 0.00013, 2.487, -12.8931)


def synthetic(cpue_of, noise=0.0, years=30, seed=1):
    random = np.random.default_rng(seed)
    effort, wind, summer = random.uniform((500, 4, 2), (7000, 6, 4), (years, 3)).T
    cpue = cpue_of(effort, wind, summer) + random.normal(0, noise, years)
    return prepare(Records(np.arange(years), cpue * effort, effort, wind, summer_wind=summer))


@given(a=st.floats(1, 30), decay=st.floats(1e-5, 1e-2), floor=st.floats(-1.5, 0.5))
def test_the_maximum_is_the_first_peak_on_a_fine_grid(a, decay, floor):
    surface, efforts = Surface(a, decay, 1.0, 0.0), np.linspace(0, 6 / decay, 60_001)
    catch = surface.catch(efforts, floor * a)
    falls = np.flatnonzero(np.diff(catch) < 0)
    found = float(surface.effort_at_maximum(floor * a))
    assert catch.min() >= 0
    if falls.size:
        assert found == pytest.approx(efforts[falls[0]], abs=efforts[1])
    else:
        assert np.isnan(found) if catch.any() else found <= efforts[1]


def test_without_a_floor_the_maximum_is_foxs():
    assert Surface(10, 0.002, 0, 0).effort_at_maximum(5) == pytest.approx(500)


@pytest.mark.parametrize("target", ["cpue", "catch"])
def test_a_fitted_decay_and_its_limits_match_scipy(aurita, target):
    weight, observed = (aurita.effort, aurita.catch) if target == "catch" else (1, aurita.cpue)
    values, covariance = curve_fit(
        lambda f, a, k, b, c: weight * (a * np.exp(-k * f / 1e4) + b * aurita.wind + c),
        aurita.effort,
        observed,
        (10, 2, 2, -5),
        ftol=1e-14,
    )
    scale = np.array([1, 1e-4, 1, 1])
    fit = fit_surface(aurita, None, target)
    ours = np.array(list(fit.estimates.values()))
    assert ours[:, 0] == pytest.approx(values * scale, rel=1e-3)
    margins = stats.t.ppf(0.975, 11) * np.sqrt(np.diag(covariance)) * scale
    assert ours[:, 2] - ours[:, 0] == pytest.approx(margins, rel=1e-3)


def test_r_squared_is_the_squared_correlation_of_a_linear_fit(aurita):
    fit = fit_surface(aurita, 0.00013)
    assert fit.r_squared == pytest.approx(np.corrcoef(fit.observed, fit.fitted)[0, 1] ** 2)


@pytest.mark.parametrize("decay", [0.0001, None])
def test_the_seasonal_regression_recovers_known_parameters(decay):
    series = synthetic(lambda f, v, w: 19.86 * np.exp(-0.0001 * f) + 3.84 * v - 1.646 * w - 12.44)
    series.summer_wind[3] = np.nan
    fit = fit_seasonal(series, decay)
    found = {name: estimate.value for name, estimate in fit.estimates.items()}
    assert found == pytest.approx({"a": 19.86, "decay": 1e-4, "b": 3.84, "c": -12.44, "d": -1.646}, rel=1e-4)
    assert len(fit.fitted) == 29


def test_a_useless_summer_wind_leaves_the_main_fit_standing(aurita):
    for summer in (np.ones(15), np.full(15, np.nan), 2 * aurita.wind):
        analysis = analyse(replace(aurita, summer_wind=summer), 0.00013)
        assert analysis.seasonal is None and analysis.maximum(5).catch
        assert "seasonal regression was not run" in str(analysis.warnings[-1])


def test_the_bootstrap_spreads_like_the_standard_errors_and_repeats(aurita):
    fit = fit_surface(aurita, 0.00013)
    draws = bootstrap(fit)
    for name in "abc":
        estimate = fit.estimates[name]
        error = (estimate.high - estimate.value) / stats.t.ppf(0.975, 12)
        assert getattr(draws, name).std() == pytest.approx(error, rel=0.07)
    assert np.array_equal(draws.a, bootstrap(fit).a)
    assert np.ptp(draws.decay) == 0 < np.ptp(bootstrap(fit_surface(aurita, None)).decay)


def test_the_interval_covers_the_true_maximum():
    truth = Surface(30, 0.0002, 2, -14)
    maximum = float(truth.catch(truth.effort_at_maximum(5), 5))
    covered = 0
    for seed in range(200):
        series = synthetic(lambda f, v, _: truth.cpue(f, v), noise=0.4, seed=seed)
        _, low, high = analyse(replace(series, summer_wind=None), 0.0002).maximum(5).catch
        covered += low < maximum < high
    assert 178 <= covered <= 198


def test_the_share_without_a_maximum_follows_the_wind(aurita):
    analysis = analyse(aurita, 0.00013)
    shares = [analysis.maximum(wind).share_without for wind in (4.55, 5.55, 5.98, 8)]
    assert shares == sorted(shares)
    assert shares[2] == pytest.approx(0.5, abs=0.05)  # the wind at which the fit itself loses its maximum


def test_no_catch_at_all_is_not_a_maximum(aurita):
    maximum = analyse(aurita, 0.00013).maximum(-5)
    assert maximum.catch is None and "no catch" in str(maximum.reason)
    assert "Extrapolation" in str(maximum.warnings[0])


def test_a_decay_at_the_edge_is_a_failed_fit_with_no_maximum():
    analysis = analyse(synthetic(lambda f, v, _: 20 - f**2 / 4e6 + v), 0.0001, fit_decay=True)
    assert not analysis.fit.converged and analysis.maximum(5).catch is None
    assert analysis.ranking.rivals[-1].key == "freon_fitted" and np.isnan(analysis.ranking.rivals[-1].error)


@pytest.mark.parametrize("decay", [0, -1e-4, 1, np.nan, np.inf])
def test_an_impossible_decay_is_refused_with_the_range(aurita, decay):
    with pytest.raises(InputError, match=r"between 1\.51e-07 and 0\.00756"):
        fit_surface(aurita, decay)


def test_both_policies_spend_the_same_effort_at_the_same_share_of_the_ridge():
    winds = np.array([4.4, 5.0, 5.7])
    policies = compare_policies(PAPER, winds, 5000)
    assert policies.following_effort.sum() == pytest.approx(15_000)
    assert np.ptp(policies.following_effort / PAPER.effort_at_maximum(winds)) < 1e-12
    assert policies.constant_catch[1] == pytest.approx(5000 * (14.6006 * np.exp(-0.65) + 5 * 2.487 - 12.8931))
    assert policies.gain > 0


def test_policies_survive_zero_effort_and_years_with_no_maximum_or_no_catch():
    assert compare_policies(PAPER, np.array([4.4, 5.7]), 0).gain is None
    assert compare_policies(PAPER, np.array([-9.0, 7.0]), 100).following_effort == pytest.approx([0, 200])
    assert compare_policies(PAPER, np.array([-9.0, -8.0]), 100).gain is None


def test_leave_one_out_errors_match_refitting_by_hand(aurita):
    f, v = aurita.effort / 1e4, aurita.wind - 5
    models = {
        "mean": (lambda x, a: a + 0 * x[0], [10]),
        "linear_effort": (lambda x, a, k: a - k * x[0], [10, 1]),
        "linear_abundance": (lambda x, a, k, b: a - k * x[0] + b * x[1], [10, 1, 1]),
        "exponential_catchability": (
            lambda x, a, k, b: a * (1 + b * x[1]) * np.exp(-k * (1 + b * x[1]) * x[0]),
            [10, 1, 0.1],
        ),
        "freon_fixed": (lambda x, a, b, c: a * np.exp(-1.3 * x[0]) + b * x[1] + c, [10, 1, 1]),
        "freon_fitted": (lambda x, a, k, b, c: a * np.exp(-k * x[0]) + b * x[1] + c, [10, 4, 3, 5]),
    }
    errors = {rival.key: rival.error for rival in analyse(aurita, 0.00013).ranking.rivals}
    assert len(errors) == 11 and list(errors.values()) == sorted(errors.values())
    x = np.array([f, v])
    for key, (model, start) in models.items():
        misses = [
            aurita.cpue[year] - model(x[:, year], *curve_fit(model, x[:, kept], aurita.cpue[kept], start)[0])
            for year, kept in enumerate(~np.eye(15, dtype=bool))
        ]
        assert errors[key] == pytest.approx(np.sqrt(np.mean(np.square(misses))), rel=1e-4), key


@pytest.mark.parametrize("form", FORMS, ids=lambda form: form.key)
def test_each_forms_peak_is_the_top_of_its_curve(form):
    parameters, efforts = np.array([1.4, 0.8, 0.2, 0.1]), np.linspace(0, 5, 50_001)
    catch = efforts * form.cpue(parameters, efforts, np.array(0.7))
    assert form.peak(parameters, 0.7) == pytest.approx((catch.max(), efforts[catch.argmax()]), rel=1e-3)


def test_the_ranking_finds_the_form_that_made_the_data():
    def cpue(effort, wind, _):
        q = 1 + 0.5 * (wind - 5)
        return q * (30 - 0.002 * q * effort)

    ranking = analyse(synthetic(cpue, noise=0.1), 0.0001).ranking
    assert {rival.key for rival in ranking.rivals[: ranking.tied]} <= {"linear_catchability", "linear_both"}
    assert "environment clearly improves" in str(ranking.verdict[-1])


def test_noise_is_no_better_than_a_plain_mean():
    ranking = analyse(synthetic(lambda *_: 10, noise=1), 0.0001).ranking
    assert "plain mean" in str(ranking.verdict[0])
