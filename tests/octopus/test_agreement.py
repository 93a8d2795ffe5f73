"""Advice over the plausible models, against a plain search through single runs."""

from dataclasses import replace

import numpy as np
import pytest

from data.octopus import paper
from engine.octopus.advice import ALL_YEARS, CLOSURES, Option
from engine.octopus.agreement import TIE_POINTS, Agreement
from engine.octopus.projection import Closure, Response

JULY_AUGUST = Option(Closure(7, 2), 500)


def judged(study, **assumed):
    central = replace(study, assumptions=replace(study.assumptions, **assumed))
    return Agreement(central, paper.other_reconstructions(study.catch))


def test_the_models_disagree_on_the_best_and_the_safest(study):
    agreement = judged(study)
    assert len(agreement.models) == 15
    assert {gains.best(gains.on_average) for gains in agreement.gains} == {
        Option(Closure(6, 3), 500),
        Option(Closure(7, 2), 800),
    }
    assert len({gains.best(gains.in_worst_year) for gains in agreement.gains}) > 1


@pytest.mark.parametrize("terminal_f", [0.125, 0.25, 0.5])
def test_the_advice_survives_the_terminal_f_and_the_reconstruction(study, terminal_f):
    agreement = judged(study, terminal_f=terminal_f)
    for catch in (study.catch, *agreement.other_catches):
        closure, size = Agreement(replace(agreement.central, catch=catch)).advised
        assert closure == JULY_AUGUST.closure and size in (500, 800)
    assert (agreement.advised, agreement.safest) == (JULY_AUGUST, Option(Closure(6, 2), 350))


@pytest.mark.parametrize("mortality", [0.1, 0.3])
def test_the_choices_follow_their_rules(study, mortality):
    agreement = Agreement(replace(study.at(mortality), response=Response(0.8, 0.9, 0.3, 0.7)))
    options = [Option(closure, size) for closure in CLOSURES for size in study.spared_ages]
    gains = np.array([[model.gain(option) for model in agreement.models] for option in options])
    shortfall = (gains[..., ALL_YEARS].max(axis=0) - gains[..., ALL_YEARS]).max(axis=1)
    np.testing.assert_allclose([agreement.shortfall(option) for option in options], shortfall, atol=1e-6)
    tied = [
        option
        for option, points in zip(options, shortfall, strict=True)
        if points <= shortfall.min() + TIE_POINTS
    ]
    assert agreement.advised in tied
    assert agreement.advised.closure.months == min(option.closure.months for option in tied)
    worst = gains[..., :ALL_YEARS].min(axis=(1, 2))
    assert worst[options.index(agreement.safest)] >= worst.max() - TIE_POINTS


def test_the_safest_option_never_loses_when_doing_nothing_would_not(study):
    agreement = judged(study, natural_mortality=0.3)
    assert agreement.of(agreement.safest).min() >= 0


def test_rules_that_nobody_obeys_are_not_advised(study):
    agreement = judged(replace(study, response=Response(compliance=0)))
    assert agreement.advised == agreement.safest == Option()


def test_the_terminal_f_stays_within_its_limits(study):
    assert [
        model.assumptions.terminal_f for model in Agreement(judged(study, terminal_f=5).central).models
    ] == [5, 2.5]


def test_the_years_weigh_by_their_yield_or_alike(study):
    printed = np.array(list(paper.reference_yields_t().values()))
    np.testing.assert_allclose(study.year_weights, printed / printed.sum(), atol=1e-3)
    *years, overall = study.gains.of(JULY_AUGUST)
    assert overall == pytest.approx(study.year_weights @ years)
    alike = replace(study, equal_years=True)
    np.testing.assert_allclose(alike.gains.of(JULY_AUGUST), [*years, np.mean(years)])
    assert paper.printed_gain(alike, ALL_YEARS, JULY_AUGUST) is None


def test_equal_weights_skip_an_idle_year_and_count_a_short_one_by_its_months(study):
    numbers = study.catch.numbers[:42].copy()
    numbers[12:24] = 0
    catch = study.tables.weigh(replace(study.catch, numbers=numbers, weights_kg=None))
    alike = replace(study, catch=catch, equal_years=True)
    np.testing.assert_allclose(alike.year_weights, [0.4, 0, 0.4, 0.2])
    *years, overall = alike.gains.of(JULY_AUGUST)
    assert overall == pytest.approx(np.nansum(alike.year_weights * years))
