from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.octopus import paper
from engine.messages import InputError
from engine.octopus.advice import ALL_YEARS, CLOSURES, PLAUSIBLE_M, Option, Payback
from engine.octopus.projection import Closure, Response, project, without_past_closures

MONTHS = np.arange(48) % 12 + 1
SHARES = st.floats(0, 1)


@pytest.fixture(scope="module")
def replay(study, fish):
    """The catches of the reference stock under another F."""
    cohorts = study.cohorts
    return lambda fishing: fish(cohorts.abundance[0], cohorts.recruitment, fishing, 0.25)[0]


def test_a_closure_over_new_year_with_a_size_and_more_effort(study, replay):
    fishing = 1.7 * study.cohorts.fishing_mortality
    fishing[np.isin(MONTHS, [11, 12, 1, 2])] = fishing[:, :4] = 0
    run = replace(study, response=Response(effort=1.7)).run(Option(Closure(11, 4), 350))
    np.testing.assert_allclose(run.landed, replay(fishing), rtol=1e-10)


def test_no_effort_lands_nothing_and_leaves_natural_mortality(study):
    run = project(study.cohorts, response=Response(effort=0))
    assert not run.landed.any()
    assert run.abundance[9, 9] == pytest.approx(run.abundance[0, 0] * np.exp(-9 * 0.25))


def test_partial_compliance_leaves_a_share_of_f(study, replay):
    fishing = study.cohorts.fishing_mortality
    banned = np.isin(MONTHS, [7, 8])[:, None] | (np.arange(10) < 4)
    run = project(study.cohorts, Closure(7, 2), 4, Response(compliance=0.7))
    np.testing.assert_allclose(run.landed, replay(np.where(banned, 0.3 * fishing, fishing)), rtol=1e-10)


def test_full_displacement_keeps_each_years_effort(study, replay):
    before = study.cohorts.fishing_mortality.reshape(4, 12, 10)
    after = before.copy()
    after[:, 6:8] = 0
    after *= before.sum(axis=(1, 2), keepdims=True) / after.sum(axis=(1, 2), keepdims=True)
    run = project(study.cohorts, Closure(7, 2), response=Response(displacement=1))
    np.testing.assert_allclose(run.landed, replay(after.reshape(48, 10)), rtol=1e-10)
    assert not project(study.cohorts, Closure(1, 12), response=Response(displacement=1)).landed.any()


def test_released_animals_that_die_are_not_landed(study, replay):
    fishing = study.cohorts.fishing_mortality.copy()
    fishing[:, :5] *= 0.4
    expected = replay(fishing)
    expected[:, :5] = 0
    run = project(study.cohorts, spared_ages=5, response=Response(release_survival=0.6))
    np.testing.assert_allclose(run.landed, expected, rtol=1e-10)


def test_value_weighs_each_age_by_its_category(study):
    prices = [1, 1, 1.1, 1.2, 1.2, 1.4, 1.6, 1.8, 1.9, 2]
    with_rules, without = ((run.yield_t * prices).sum() for run in (study.run(paper.ADVICE), study.reference))
    gain = replace(study, by_value=True).gains.of(paper.ADVICE)[ALL_YEARS]
    assert gain == pytest.approx(100 * (with_rules / without - 1))


def test_table_3(study):
    expected = study.cohorts.fishing_mortality.copy()
    expected[[6, 18, 42]] *= 1.5
    expected[17] = expected[16]
    corrected = replace(study, corrections=paper.corrections()).cohorts
    np.testing.assert_array_equal(corrected.fishing_mortality, expected)
    assert not corrected.warnings
    elsewhere = replace(study.cohorts, catch=replace(study.catch, first_year=2010))
    assert "no correction" in str(without_past_closures(elsewhere, paper.corrections()).warnings[0])


@given(
    closure=st.sampled_from(CLOSURES),
    size=st.sampled_from([0, 100, 350, 800]),
    response=st.builds(Response, st.floats(0, 3), SHARES, SHARES, SHARES),
    plus_group=st.booleans(),
)
def test_the_grid_agrees_with_single_runs(study, closure, size, response, plus_group):
    varied = replace(study, response=response, assumptions=replace(study.assumptions, plus_group=plus_group))
    option = Option(closure, size)
    np.testing.assert_allclose(varied.gains.of(option), varied.gain(option), atol=1e-7)


def test_ignored_rules_change_nothing_and_none_is_advised(study):
    gains = replace(study, response=Response(compliance=0)).gains
    assert not gains.percent.any()
    assert gains.best(gains.on_average) == Option()


def test_the_best_and_the_robust_options(study):
    options = [Option(closure, size) for closure in CLOSURES for size in study.spared_ages]
    gains = study.gains
    assert gains.best(gains.on_average) == max(options, key=lambda option: study.gain(option)[-1])
    assert gains.best(gains.in_worst_year) == max(options, key=lambda option: min(study.gain(option)[:-1]))
    lowest = np.min([study.at(m).gain(paper.ADVICE) for m in PLAUSIBLE_M], axis=0)
    np.testing.assert_allclose(study.lowest_gains().of(paper.ADVICE), lowest, atol=1e-7)


def test_a_year_without_catch_has_no_gain(study):
    numbers = study.catch.numbers.copy()
    numbers[12:24] = 0
    gains = replace(study, catch=replace(study.catch, numbers=numbers)).gains
    assert np.isnan(gains.percent[..., 1]).all()
    assert np.isfinite(gains.on_average).all()
    assert np.isfinite(gains.in_worst_year).all()


def test_payback_starts_from_the_reference_stock(study, replay):
    fishing = study.cohorts.fishing_mortality.copy()
    fishing[18:20] = 0  # July and August 1997 alone
    change = ((replay(fishing) - study.reference.landed) * study.catch.tonnes_per_unit).sum(axis=1)
    payback = study.payback(Option(Closure(7, 2)))
    np.testing.assert_allclose(payback.balance[1], change[18:30].cumsum(), rtol=1e-8)
    assert payback.cut_short.tolist() == [False, False, False, True]


def test_months_to_pay_back():
    gap = np.nan
    balance = [
        [-2, -1, 3, -1],
        [-2, -1, -1, -1],
        [0, 0, 0, 0],
        [0, -1, 0, gap],
        [-1, gap, gap, gap],
        [gap] * 4,
    ]
    assert Payback(np.array(balance)).months == [3, None, 0, 3, None, None]


def test_effort_curves_pass_through_the_reference(study):
    yields, biomass = study.effort_curves()
    assert not yields[0].any()
    np.testing.assert_allclose(yields[10], [*study.reference_yield_t, study.reference_yield_t.mean()])
    assert biomass[10, 0] == pytest.approx(study.reference.biomass_t[:12].mean())
    assert (np.diff(biomass, axis=0) < 0).all()


@pytest.mark.parametrize(
    "make",
    [lambda: Closure(13, 1), lambda: Closure(1, 13), lambda: Response(3.1), lambda: Response(1, np.nan)],
)
def test_impossible_rules_are_refused(make):
    with pytest.raises(InputError):
        make()
