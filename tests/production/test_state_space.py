"""State-space assessments and their advice."""

import json
from dataclasses import replace

import numpy as np
import pytest

from data.production.examples import SYNTHETIC_STOCK, synthetic_example
from engine.messages import InputError
from engine.production.series import ProductionSeries
from engine.production.settings import Form, Settings
from engine.production.state_space import run as running
from engine.production.state_space.advice import Future, Stocks
from engine.production.state_space.assessment import assess, assess_run
from engine.production.state_space.model import Posed, before
from engine.production.state_space.posterior import Posterior
from engine.production.state_space.priors import Priors
from engine.production.state_space.sampler import sample
from engine.production.stock import Stock, f01_factors
from engine.production.uncertainty import Band
from scripts.check_state_space import coverage, stocks_of

pytestmark = pytest.mark.slow
SERIES = synthetic_example().series
YEARS, CPUE = SERIES.years, SERIES.indices["cpue"]
AS_MADE = Settings(timing=(("", 0.0),))  # the example's indices are those of 1 January

JABBA_SETTINGS = {
    "hake.csv": "",
    "lobster.csv": "",
    "bigeye.csv": "--prior-start 0.82,1.22 --process-error vague",
    "swordfish.csv swordfish_se.csv": "--prior-r 0.2,0.88 "
    "--prior-k 47300,1322000 --prior-start 0.61,1.64 --error-floor 0.2 --max-share 1.1 --steady-start",
}
# JABBA 2.3.5's medians: MSY, B/B_MSY, F/F_MSY, r and K.
JABBA_MEDIANS = [
    (259.1, 1.172, 0.70062, 0.32423, 3184.3),
    (3455.9, 0.33279, 2.4415, 0.1463, 93983),
    (88126, 0.62512, 1.4074, 0.24197, 1449700),
    (14648, 0.69951, 1.0054, 0.55534, 105610),
]


@pytest.fixture(scope="module")
def sound():
    return assess(SERIES, AS_MADE)


def failed(result):
    return {check.key for check in result.failures}


def posterior(series, settings=AS_MADE, priors=None):
    posed = Posed.of(series, settings, priors or Priors())
    return Posterior(posed, sample(posed.model, np.random.default_rng(0)))


@pytest.mark.slow
@pytest.mark.parametrize(("files", "medians"), list(zip(JABBA_SETTINGS, JABBA_MEDIANS, strict=True)))
def test_with_jabbas_settings_it_gives_jabbas_medians(command, real_data, files, medians):
    words = [*(real_data / name for name in files.split()), *JABBA_SETTINGS[files].split()]
    result = json.loads(command("production", *words, "--state-space", "--priors", "jabba", "--json").out)
    assert result["converged"]
    assert result["msy"] == pytest.approx(medians[0], rel=0.05)
    assert (result["biomass_ratio"], result["mortality_ratio"]) == pytest.approx(medians[1:3], rel=0.1)
    assert (result["parameters"]["r"], result["parameters"]["K"]) == pytest.approx(medians[3:], rel=0.15)


def test_a_sound_series_passes_and_its_intervals_hold_the_truth(sound):
    assert (sound.warnings, sound.is_trusted) == ((), True)
    for name in ("r", "K", "msy"):
        assert sound.estimates[name].low < getattr(SYNTHETIC_STOCK, name) < sound.estimates[name].high


def test_intervals_hold_the_truth_of_stocks_with_good_and_bad_years():
    found = coverage(stocks_of(0.1, count=20, seed=0), Priors(trust_model=True))
    assert min(found[name][:, 0].mean() for name in ("msy", "biomass_ratio")) >= 0.85


@pytest.mark.parametrize(
    ("form", "stock"),
    [
        (Form.FOX, Stock(0.3, 10_000, 9000, m=1)),
        (Form.PELLA, Stock(0.25, 13_000, 12_000, m=0.9)),
        (Form.REFUGE, Stock(0.5, 9000, 8500, alpha=0.25)),
    ],
)
def test_each_form_finds_its_own_stock(form, stock):
    seen = stock.under_catch(SERIES.catch).biomass[:-1] - stock.alpha * stock.K
    index = seen * np.random.default_rng(0).lognormal(0, 0.03, len(YEARS))
    series = ProductionSeries(YEARS, SERIES.catch, indices={"survey": index}, commercial={"survey": False})
    fit = posterior(series, Settings(form))
    assert fit.values["msy"] == pytest.approx(stock.msy, rel=0.07)
    assert fit.stock.msy == pytest.approx(fit.values["msy"])
    for name in {"K", "m", "alpha"} & set(fit.estimates):
        assert fit.estimates[name].low <= getattr(stock, name) <= fit.estimates[name].high


@pytest.mark.parametrize(
    ("kind", "convention", "timing", "creeps"),
    [(True, "kayar", 0.5, 1), (None, "kayar", 0, 1), (False, "kayar", 0, 0), (True, "jabba", 0, 0)],
)
def test_a_catch_rate_is_dated_at_mid_year_and_all_but_a_survey_may_creep(kind, convention, timing, creeps):
    series = ProductionSeries(
        YEARS, SERIES.catch, None, {"i": CPUE}, commercial={} if kind is None else {"i": kind}
    )
    model = Posed.of(series, Settings(), Priors(convention)).model
    assert (set(model.timing), model.creeps.tolist()) == ({timing}, [creeps])


def test_a_seed_repeats_a_fit_and_another_agrees_with_it(sound):
    model = sound.fit.posed.model
    np.testing.assert_array_equal(running.run_if_quick(model).unknowns, sound.fit.draws.unknowns)
    ours, other = (
        Band.about_median(each.fit.modelled["msy"]).at() for each in (sound, assess(SERIES, AS_MADE, seed=1))
    )
    assert other != ours
    assert tuple(other) == pytest.approx(tuple(ours), rel=0.03)


def test_chains_that_disagree_are_no_result(sound):
    thetas, unknowns = (values.copy() for values in sound.fit.draws)
    thetas[0, :, 1] += 0.3
    result = assess_run(sound.fit.posed, running.Run(thetas, unknowns, np.zeros(0, int), *np.zeros((2, 0))))
    assert (result.converged, result.finds_msy, result.is_trusted) == (False, False, False)
    assert {check.key for check in result.checks if check.passed is None} == {"retrospective", "hindcast"}


def test_a_peel_hides_indices_and_keeps_catches(sound):
    earlier = before(sound.fit.posed.model, 30)
    assert (earlier.year.max(), len(earlier.catch)) == (29, 35)
    assert sound.retrospective.cuts.tolist() == [34, 33, 32, 31, 30]
    hidden = {name: np.where(YEARS < 2020, values, np.nan) for name, values in SERIES.indices.items()}
    refit = np.median(
        posterior(replace(SERIES, indices=hidden), priors=Priors(trust_model=True)).history.biomass_ratio,
        axis=0,
    )
    assert sound.retrospective.biomass_ratio[-1, :30] == pytest.approx(refit[:30], rel=0.03)


def test_an_index_that_never_responds_leaves_the_answer_to_the_priors():
    noise = np.random.default_rng(3).lognormal(0, 0.1, len(YEARS))
    result = assess(ProductionSeries(YEARS, 100 * noise[::-1], indices={"survey": noise}))
    assert "priors" in failed(result)
    assert "msy" in result.mostly_priors


def test_the_share_owed_to_a_prior_is_how_far_the_estimate_follows_it():
    short = ProductionSeries(YEARS[:16], SERIES.catch[:16], indices={"cpue": CPUE[:16]})
    low, high = (posterior(short, priors=Priors(r=(0.2 * shift, 0.5 * shift))) for shift in (1, 1.5))
    followed = np.log(high.quantities["r"]).mean() - np.log(low.quantities["r"]).mean()
    assert followed / np.log(1.5) == pytest.approx(low.owed_to_priors("r")["r"], abs=0.12)


def test_a_prior_that_the_data_contradict_is_named():
    result = assess(SERIES, AS_MADE, Priors(capacity=(1000, 1500)))
    assert any("contradict the prior" in str(warning) for warning in result.warnings)


def known_future(stock, process_error=0.0, draws=2000):
    shares = stock.B0 / stock.K, stock.alpha, stock.b_msy / stock.K, stock.msy / stock.K
    values = (*shares, stock.K, stock.r, stock.m - 1 or 1e-9, process_error, 0.0, 0.0)
    return Future(2025, 700, Stocks(*(np.full(draws, value) for value in values)))


@pytest.mark.parametrize(
    "stock", [Stock(0.4, 1e4, 3e3), Stock(0.3, 1e4, 3e3, m=1), Stock(0.4, 1e4, 3e3, alpha=0.1)]
)
def test_with_no_doubt_a_projection_is_the_stocks_own_path(stock):
    ahead = known_future(stock).project(horizon=8)
    assert ahead.biomass_ratio.value == pytest.approx(stock.under_catch([700] * 8).biomass[:-1] / stock.b_msy)


def test_with_no_doubt_the_advice_is_the_catch_that_just_reaches_b_msy():
    stock = Stock(0.4, 1e4, 3e3)
    catch = known_future(stock).advise(horizon=6).catch
    assert stock.under_catch([catch] * 5).biomass[-1] >= 5000 > stock.under_catch([catch + 1] * 5).biomass[-1]
    assert known_future(stock).advise(horizon=2).catch is None
    assert known_future(stock).project(catch=2000).first_short_year == 2027


def test_a_stock_at_rest_at_b_msy_has_an_even_chance_and_the_spread_of_one_bad_year():
    ahead = known_future(Stock(0.4, 1e4, 5e3), process_error=0.1).project(horizon=2, catch=1000)
    assert ahead.chances.both[1] == pytest.approx(0.5, abs=0.03)
    assert tuple(ahead.biomass_ratio.at(1)) == pytest.approx(np.exp([0, -0.196, 0.196]), rel=0.02)


@pytest.mark.parametrize(("chance", "horizon"), [(0.5, 5), (0.6, 10), (0.9, 20)])
def test_the_advice_the_table_and_the_slider_agree(sound, chance, horizon):
    future = sound.future
    advised = future.advise(chance, horizon)
    at, over = (future.project(1, horizon, advised.catch * times).chances.both[-1] for times in (1, 1.012))
    assert at >= chance > over
    above, under, both = advised.chances
    assert (np.diff(both, axis=0) <= 0).all() and (both <= np.minimum(above, under)).all()
    assert both[3] == pytest.approx(future.project(1, horizon, advised.catches[3]).chances.both)


def test_a_catch_that_is_already_set_is_taken_first():
    stock = Stock(0.4, 1e4, 5e3)
    future = known_future(stock).given(interim_catch=2000)
    advised = future.advise(horizon=6)
    end, further = (stock.under_catch([2000, *[advised.catch + more] * 4]).biomass[-1] for more in (0, 1))
    assert (advised.first_year, end >= 5000 > further) == (2026, True)
    with pytest.raises(InputError, match="2025 is already set"):
        future.advise(horizon=1)


def test_poor_years_come_in_runs_and_are_no_worse_one_by_one():
    future = known_future(Stock(0.4, 1e4, 5e3), process_error=0.1, draws=20_000)
    logs = np.log(replace(future, stocks=future.stocks._replace(persistence=np.full(20_000, 0.5))).shocks(6))
    assert logs.std(axis=1) == pytest.approx([0.1] * 6, rel=0.02)
    assert np.corrcoef(logs[4], logs[5])[0, 1] == pytest.approx(0.5, abs=0.02)


def test_the_doubts_widen_the_status_and_the_future_starts_from_them(sound):
    fit, stocks = sound.fit, sound.future.stocks
    own, doubted = (np.log(values["biomass_ratio"]) for values in (fit.modelled, fit.quantities))
    assert (np.mean(doubted - own), np.std(doubted - own)) == pytest.approx((0, 0.31), abs=0.02)
    assert stocks.share * stocks.capacity == pytest.approx(fit.paths.shares[:, -1] * fit.modelled["K"])
    assert stocks.b_msy * stocks.capacity == pytest.approx(fit.quantities["b_msy"])
    msy = stocks.msy * stocks.capacity
    assert msy == pytest.approx(fit.quantities["msy"])
    assert stocks.fished(stocks.b_msy, msy)[0] == pytest.approx(stocks.b_msy)


@pytest.mark.parametrize(("m", "factors"), [(2, (1.1, 0.9)), (1, (1.244, 0.7815))])
def test_f01_is_where_the_yield_curve_has_a_tenth_of_its_first_slope(m, factors):
    assert f01_factors(m) == pytest.approx(factors, abs=1e-3)
    stock = Stock(0.4, 1e4, 1e4, m=m)
    rate = factors[1] * stock.msy / stock.b_msy
    before, after = stock.equilibrium(np.array([rate, rate + 1e-6])).catch
    assert (after - before) / 1e-6 == pytest.approx(0.1 * stock.K, rel=0.01)
