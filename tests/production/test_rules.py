"""Harvest rules: their arithmetic, their trials, and the whole advice on stocks that mislead the model."""

from dataclasses import replace

import numpy as np
import pytest

from data.production.examples import synthetic_example
from engine.production.series import ProductionSeries
from engine.production.state_space.advice import Stocks
from engine.production.state_space.priors import Priors
from engine.production.state_space.rules import STANDARD, Benchmarks, Kind, Knowledge, Rule
from engine.production.state_space.trials import COLLAPSE, Bench, Goals, recent_catch, tuned
from engine.production.stock import Stock
from scripts import check_assessed_stocks, check_environment
from scripts.check_advice import FLAWS, Fishery, manage, next_catch, without_peels

SERIES = synthetic_example().series
MARKS = Benchmarks(msy=1000, index_name="survey", index_at_msy=50, catch_per_index=20)


@pytest.fixture(scope="module")
def result():
    return without_peels(SERIES)


@pytest.fixture(scope="module")
def bench(result):
    return Bench(result.fit, result.future)


@pytest.mark.parametrize(
    ("rule", "last", "index", "ratio", "catch"),
    [
        (Rule("fractile", 0.8, 0.5), 700, 50, 0.9, 0.8 * 900),
        (Rule("fractile", 0.8, 0.5), 700, 50, 0.25, 0.8 * 250 / 2),  # under the trigger
        (Rule("fractile", 0.8, 0.5), 500, 50, 1.5, 600),  # the rise is limited
        (Rule("fractile", 0.5, 0.5), 1000, 50, 1.2, 800),  # and so is a healthy stock's fall
        (Rule("index", 0.8, 0.5), 700, 40, 9, 0.8 * 20 * 40),
        (Rule("index", 0.8, 1.0), 700, 40, 9, 0.8 * 20 * 40 * 0.8),
        (Rule("trend", 0.9, 0.0), 700, 55, 9, 0.9 * 700 * 1.1),
        (Rule("constant", 0.7, 0.0), 2000, 1, 0.1, 700),
        (Rule("constant", 0.7, 0.0, 0.1), 500, 50, 1, 550),
    ],
)
def test_each_rule_sets_the_catch_that_its_sentence_says(rule, last, index, ratio, catch):
    known = Knowledge(np.array(last), np.array([45, 50, 55, index - 1, index + 1]), 1000 * ratio, ratio)
    assert rule.catch(known, MARKS) == pytest.approx(catch)


def test_a_decree_gives_its_figures_in_the_index_and_in_tonnes():
    assert str(Rule("index", 0.8, 0.6, 0.15).wording(MARKS, "t")) == (
        "Each year's catch is 16 t times the mean of the last two values of “survey”, cut in proportion when "
        "the two-year mean is under 30; it may rise by at most 15% a year, and falls by more only when the "
        "two-year mean is under 50."
    )


@pytest.mark.parametrize(("catches", "recent"), [([9, 3, 6, 9], 6), ([9, 9, 6, 3], 3), ([9, 6, 3, 0], 3)])
def test_recent_catches(catches, recent):
    assert recent_catch(np.array(catches, float)) == recent


@pytest.mark.parametrize("kind", Kind)
def test_no_rule_opens_over_a_fifth_above_recent_catches(result, kind):
    rested = Bench(result.fit, result.future.given(interim_catch=100))
    trial = rested.trial(Rule(kind, rate=2, trigger=0, max_change=1))
    assert trial.catch.value[:2].tolist() == [100, 120]


def test_with_no_doubt_a_rule_takes_the_stock_to_its_equilibrium(result):
    stock = Stock(r=0.6, K=1e4, B0=3e3)
    values = (0.3, 0.0, 0.5, stock.msy / stock.K, stock.K, stock.r, 1.0, 0.0, 0.0, 0.0)
    future = replace(result.future, stocks=Stocks(*(np.full(2000, value) for value in values)))
    trial = Bench(result.fit, future, 30).trial(Rule("fractile", 0.8, 0.5))
    assert trial.performance.next_catch == 0.8 * 0.3 * 3000
    assert (trial.biomass_ratio.value[-1], trial.catch.value[-1]) == pytest.approx((1.2, 1440), rel=0.02)


def test_a_rule_that_responds_is_safer_than_a_constant_catch_as_large(bench):
    responsive = bench.trial(STANDARD[Kind.INDEX]).performance
    constant = min(
        bench.frontiers[Kind.CONSTANT], key=lambda each: abs(each.mean_catch - responsive.mean_catch)
    )
    assert constant.risk > 3 * responsive.risk


@pytest.mark.parametrize("kind", Kind)
def test_tuning_gives_the_most_catch_within_the_goals(bench, kind):
    usual, strict = (tuned(bench.frontiers[kind], goals) for goals in (Goals(), Goals(0.75, 0.03)))
    assert usual == bench.trial(usual.rule).performance
    assert usual.healthy >= 0.6 and usual.risk <= 0.05
    assert not any(
        each.meets(Goals()) for each in bench.frontiers[kind] if each.mean_catch > usual.mean_catch
    )
    assert strict.mean_catch < usual.mean_catch


def test_advice_follows_the_units(result):
    indices = {name: 7 * values for name, values in SERIES.indices.items()}
    other = without_peels(replace(SERIES, catch=1000 * SERIES.catch, indices=indices))
    for kind in Kind:
        assert next_catch(other, kind) == pytest.approx(1000 * next_catch(result, kind))


def fallen(first_seen, recovery):
    """Catches fall to a tenth of their peak, and the index settles at `recovery` times its level then."""
    years, random = np.arange(1980, 2020), np.random.default_rng(0)
    catch = np.interp(years, [1980, 1988, 2000, 2019], [600, 1000, 100, 100]) * random.lognormal(0, 0.1, 40)
    index = np.interp(years, [1980, 1988, 1995, 2005], [1.5, 1, 0.7, recovery]) * random.lognormal(0, 0.1, 40)
    indices = {"survey": np.where(years < first_seen, np.nan, index)}
    return ProductionSeries(years, catch, indices=indices, commercial={"survey": False})


def test_a_stock_that_may_have_lost_its_productivity_has_no_status_and_follows_the_trend():
    result = without_peels(fallen(first_seen=2003, recovery=1))
    assert (result.status_known, [rule.kind for rule in result.rules]) == (False, [Kind.TREND])
    assert "an index that goes back to 198" in str(result.reservations[0])
    stocks = result.future.stocks
    assert (stocks.share < stocks.b_msy).mean() > 0.35


def test_an_index_that_saw_the_peak_and_now_stands_higher_settles_it():
    assert without_peels(fallen(first_seen=1980, recovery=2)).status_known


@pytest.mark.slow
def test_the_whole_advice_keeps_misleading_stocks_from_collapse():
    stocks = [Fishery.overfished(flaw, [0, number]) for number, flaw in enumerate(FLAWS.values())][1:]
    ratios, catches = np.transpose([manage(each, lambda s: next_catch(without_peels(s))) for each in stocks])
    assert ratios.min() > COLLAPSE and catches.mean() > 0.5


@pytest.mark.slow
def test_a_real_environmental_effect_is_found_and_a_false_one_seldom():
    real, false = (check_environment.effects(effect, 0.0, stocks=6, seed=0) for effect in (0.15, 0.0))
    assert all(each.low > 0 for each in real)
    assert np.mean([each.value for each in real]) == pytest.approx(0.15, abs=0.03)
    assert sum(not each.low < 0 < each.high for each in false) <= 1


def test_weak_years_give_less_than_strong():
    result = without_peels(check_environment.simulate(0.15, 0.0, [0, 0]))
    usual = Bench(result.fit, result.future)
    weak, strong, between = (
        each.trial(STANDARD[Kind.INDEX]).performance for each in (*usual.in_weak_and_strong_years, usual)
    )
    assert weak.mean_catch < between.mean_catch < strong.mean_catch
    assert weak.risk > strong.risk


@pytest.mark.slow
def test_the_intervals_hold_the_accepted_status_of_assessed_stocks(real_data):
    names, fitted = check_assessed_stocks.fit_all(real_data)
    assessed = check_assessed_stocks.Fitted(*(values[:69] for values in fitted))
    hits, widths = check_assessed_stocks.held(assessed, Priors().model_error)
    assert hits[:, :2].mean(axis=0).min() >= 0.85 and np.median(widths[:, 0]) < 6
    assert fitted.withheld.mean() <= 1 / 3
    assert fitted.withheld[[names.index("Cod7ek"), names.index("Whg7a")]].all()
