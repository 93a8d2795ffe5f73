"""The state-space sampler, against the model written out plainly."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import norm, zscore

from benchmarks import state_space_numpy
from data.production.examples import synthetic_example
from engine.production.series import ProductionSeries
from engine.production.settings import Settings
from engine.production.state_space import _kernels
from engine.production.state_space.convergence import effective_draws, r_hat
from engine.production.state_space.mixture import mixture
from engine.production.state_space.model import Posed
from engine.production.state_space.posterior import Posterior
from engine.production.state_space.priors import Priors
from engine.production.state_space.sampler import FULL, sample

SERIES = synthetic_example().series
SHORT = ProductionSeries(
    SERIES.years[:18],
    np.where(SERIES.years[:18] == 1996, np.nan, SERIES.catch[:18]),
    indices={
        "cpue": np.where(SERIES.years[:18] > 2005, np.nan, SERIES.indices["cpue"][:18]),
        "survey": SERIES.indices["survey"][:18],
        "acoustic": np.where(SERIES.years[:18] % 3, np.nan, SERIES.indices["cpue"][:18] ** 1.2),
    },
    log_errors={"survey": np.linspace(0.1, 0.4, 18)},
    timing={"survey": 0.8},
    commercial={"cpue": True, "survey": False, "acoustic": False},
    environment=np.cos(np.arange(18)),
    environment_name="wind",
)


def weighed(model, thetas, noises):
    """The kernel's log densities and unknowns, from chains that do not move."""
    size, kept = len(model.free), np.empty((len(thetas), 1, noises.shape[1]))
    guess = np.array([np.zeros(len(model.fade)), np.ones(len(model.fade))])
    proposal = mixture(np.ones(1), np.zeros((1, size)), np.eye(size)[None], guess)
    arguments = np.ones((1, 2)), np.random.default_rng(0), thetas, noises, thetas[:, None].copy(), kept
    return _kernels._advance(model, proposal, *arguments), kept[:, 0], guess


def plain_log_posterior(posed, theta, unknowns):
    """The model of the manual, in the user's units."""
    seen, years, priors = posed.observations, len(posed.observations.years), posed.priors
    r, capacity, _, sigma, m = np.exp(theta[:5])
    capacity, hidden = capacity * posed.catch_unit, 0.9 / (1 + np.exp(-theta[5])) * posed.model.fade
    states, slips, levels = np.split(unknowns, [years + 1, 2 * years + 1])
    share = (np.exp(states) + hidden)[:-1]
    catch = seen.catch * np.exp(seen.catch_log_errors * slips)
    left = share + r / (m - 1) * share * (1 - share ** (m - 1)) - catch / capacity - hidden[1:]
    creep, effect = theta[-2:]
    means = np.log(np.maximum(left, 0.001)) + effect * zscore(SHORT.environment)
    total = (
        norm.logpdf(states[1:], means, sigma).sum() + norm.logpdf(slips).sum() + norm.logpdf(effect, 0, 0.15)
    )
    start = posed.laws["start"]
    total += norm.logpdf(states[0], np.log(start.median * (1 - hidden[0])), np.hypot(start.spread, sigma))
    for row, level, log_tau in zip(posed.order, levels, theta[6:-2], strict=True):
        logs, has_errors = np.log(seen.values[row]), np.isfinite(seen.log_errors[row]).any()
        expected = level + np.interp(np.arange(years + 1) + seen.timing[row], range(years + 1), states)
        if seen.names[row] == "cpue":
            expected += creep * (np.arange(years + 1) - np.flatnonzero(np.isfinite(logs)).mean())
        variance = np.nan_to_num(seen.log_errors[row]) ** 2 + priors.defaults.floors[int(has_errors)] ** 2
        total += np.nansum(
            norm.logpdf(logs - np.nanmean(logs), expected, np.sqrt(variance + np.exp(2 * log_tau)))
        )
        if priors.convention == "jabba":
            total += -0.002 * log_tau - 0.001 * np.exp(-2 * log_tau) + level - np.log(capacity)
        else:
            total += norm.logpdf(log_tau, *((np.log(0.1), 0.8) if has_errors else (np.log(0.18), 0.7)))
    if priors.convention == "jabba":
        total += norm.logpdf(np.log(capacity), np.log(8 * seen.catch.max()), 0.8325546)
        total += norm.logpdf(np.log(r), np.log(0.2), 0.5) - 8 * np.log(sigma) - 0.01 / sigma**2
        return total - 500 * (np.maximum(states[:-1] - np.log(1.3), 0) ** 2).sum()
    total += norm.logpdf(creep, np.log(1.01), 0.01)
    pressure = np.average(np.log(seen.catch / (capacity * share) / (r / m)), weights=seen.catch)
    total += norm.logpdf(np.log([r, sigma]), np.log([0.3, 0.07]), 0.7).sum() + norm.logpdf(
        pressure, np.log(1.1), 0.6
    )
    return (
        total
        + {"pella": norm.logpdf(np.log(m), np.log(1.5), 0.5), "refuge": norm.logpdf(theta[5], -1.2, 1.2)}[
            posed.settings.form
        ]
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "priors"),
    [
        (Settings(), Priors("jabba")),
        (Settings("pella", catch_cv=0.2), Priors()),
        (Settings("refuge", alpha_fall=0.5), Priors()),
    ],
)
def test_the_kernel_weighs_the_exact_posterior_times_the_filters_jacobian(settings, priors):
    posed, random = Posed.of(SHORT, settings, priors), np.random.default_rng(0)
    model, gaps = posed.model, []
    used = np.flatnonzero(np.concatenate([np.ones(19), model.catch_error, [0, 1, 1]]))
    for _ in range(6):
        theta, noise = model.fixed.copy(), np.zeros(40)
        usual = np.log([0.4, 7, 0.55, 0.08, 1.7, 0.2, 0.1, 0.2, 0.2, 1.01, 1.05])
        theta[model.free], noise[used] = (
            random.normal(usual, [0.1] * 9 + [0.01] * 2)[model.free],
            random.normal(size=len(used)),
        )
        nudged = noise + 1e-6 * np.vstack([np.zeros(40), np.eye(40)[used]])
        densities, unknowns, _ = weighed(model, np.tile(theta, (len(nudged), 1)), nudged)
        stretch = np.linalg.slogdet((unknowns[1:] - unknowns[0])[:, used] / 1e-6)[1]
        gaps.append(
            densities[0] - noise @ noise / 2 - plain_log_posterior(posed, theta, unknowns[0]) - stretch
        )
    assert np.ptp(gaps) < 1e-3


@pytest.mark.slow
def test_the_chains_match_stocks_drawn_from_the_priors_and_weighed_by_the_data():
    years, count, random = 8, 400_000, np.random.default_rng(0)
    catch, index = np.array([5, 12, 20, 24, 20, 10, 6, 6.0]), np.array([9, 11, 7, 6.5, 4, 3.5, 5, 4.4])
    r, capacity, sigma, tau = random.lognormal(
        np.log([0.3, 100, 0.07, 0.18]), [0.7, 0.4, 0.7, 0.7], (count, 4)
    ).T
    shares = [random.lognormal(np.log(0.75), np.hypot(0.35, sigma))]
    for taken in catch:
        left = shares[-1] * (1 + r * (1 - shares[-1])) - taken / capacity
        shares.append(np.maximum(left, 0.001) * random.lognormal(0, sigma))
    variance, gaps = tau**2 + 0.15**2, np.log(index[:, None] / shares[:-1])
    weights = np.exp(-years * gaps.var(axis=0) / variance / 2) / variance ** ((years - 1) / 2)
    weights *= np.exp(-500 * (np.maximum(np.log(0.003 / np.array(shares)), 0) ** 2).sum(axis=0))

    series = ProductionSeries(np.arange(years), catch, indices={"survey": index})
    capacities, starts = tuple(100 * np.exp([-0.8, 0.8])), tuple(0.75 * np.exp([-0.7, 0.7]))
    priors = Priors(capacity=capacities, start=starts, error_floor=0.15, creep=0, trust_model=True)
    posed = Posed.of(series, Settings(), priors)
    fit = Posterior(posed, sample(posed.model, random, FULL._replace(draws=3000)))
    expected = {"msy": r * capacity / 4, "biomass_ratio": 2 * shares[-2], "process_error": sigma}
    for name, values in expected.items():
        levels = np.quantile(values, [0.5, 0.025, 0.975], weights=weights, method="inverted_cdf")
        assert tuple(fit.estimates[name]) == pytest.approx(levels, rel=0.08), name


@pytest.mark.parametrize("convention", ["kayar", "jabba"])
def test_the_numpy_yardstick_has_the_kernels_density(convention):
    model = Posed.of(SERIES, Settings(indices=("cpue",)), Priors(convention)).model
    random, thetas = np.random.default_rng(0), np.tile(model.fixed, (20, 1))
    usual = random.normal(np.log([0.4, 7, 0.5, 0.08, 0.1, 1.01]), [0.2] * 5 + [0.01], (20, 6))
    thetas[:, model.free] = usual[:, : len(model.free)]
    noises = random.normal(size=(20, 72))
    densities, unknowns, guess = weighed(model, thetas, noises)
    plain_densities, states = state_space_numpy.weigh(model, guess, thetas, noises)
    assert plain_densities == pytest.approx(densities, abs=1e-6)
    assert pytest.approx(unknowns[:, :36], abs=1e-8) == states.T


@pytest.mark.parametrize("persistence", [0, 0.5, 0.9])
def test_effective_draws_match_an_autoregressive_chain(persistence):
    chains = lfilter([1], [1, -persistence], np.random.default_rng(0).normal(size=(4, 100_000)))
    assert effective_draws(chains) == pytest.approx(400_000 * (1 - persistence) / (1 + persistence), rel=0.1)
    assert r_hat(chains) < 1.005


def test_chains_that_differ_in_place_or_spread_or_that_drift_disagree():
    chains, one = np.random.default_rng(0).normal(size=(4, 500)), np.array([[1], [0], [0], [0]])
    for faulty in (chains + one, chains * (1 + 3 * one), chains + np.linspace(0, 2, 500), one + 0 * chains):
        assert r_hat(faulty) > 1.05
    assert effective_draws(chains + one) < 50


def test_units_and_the_order_of_columns_do_not_reach_the_sampler():
    indices = {name: 7.3 * values for name, values in reversed(SHORT.indices.items())}
    other = replace(SHORT, catch=1000 * SHORT.catch, indices=indices)
    ours = Posed.of(SHORT, Settings(), Priors(capacity=(5e3, 2e4))).model
    for mine, theirs in zip(
        ours, Posed.of(other, Settings(), Priors(capacity=(5e6, 2e7))).model, strict=True
    ):
        np.testing.assert_array_equal(mine, theirs)
