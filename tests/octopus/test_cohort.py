import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.messages import InputError
from engine.octopus.catch import MAX_AGES, MAX_STEPS, CatchAtAge
from engine.octopus.cohort import Assumptions, cohort_analysis
from engine.octopus.projection import project

M_BY_AGE = (0.4, 0.3, 0.25, 0.2, 0.15, 0.1)


def analyse(numbers, *arguments, **options):
    return cohort_analysis(CatchAtAge(numbers, 1, 2000), Assumptions(*arguments, **options))


def random_stock(seed):
    random = np.random.default_rng(seed)
    fishing = random.uniform(0.05, 1.5, (20, 6))
    fishing[-1] = 0.4
    return random.uniform(100, 1000, 6), random.uniform(500, 5000, 20), fishing


@pytest.mark.parametrize("plus_group", [False, True])
def test_the_exact_solution_recovers_a_known_stock(fish, plus_group):
    first_row, recruits, fishing = random_stock(1)
    fishing[:, -1] = fishing[:, -2] if plus_group else fishing[:, -4:-1].mean(axis=1)
    fishing[7] = fishing[7] if plus_group else [0.3, 0, 0.2, 0.4, 0.3, 0.3]
    catch, numbers = fish(first_row, recruits, fishing, np.array(M_BY_AGE), plus_group)
    found = analyse(catch, M_BY_AGE, 0.4, plus_group=plus_group, exact=True)
    np.testing.assert_allclose(found.fishing_mortality, fishing, rtol=1e-8)
    np.testing.assert_allclose(found.abundance, numbers, rtol=1e-8)


@pytest.mark.parametrize("plus_group", [False, True])
def test_natural_mortality_may_change_from_step_to_step(fish, plus_group):
    first_row, recruits, fishing = random_stock(5)
    fishing[:, -1] = fishing[:, -2] if plus_group else fishing[:, -4:-1].mean(axis=1)
    natural = np.random.default_rng(5).uniform(0.1, 0.8, fishing.shape)
    catch, numbers = fish(first_row, recruits, fishing, natural, plus_group)
    found = analyse(catch, tuple(map(tuple, natural)), 0.4, plus_group=plus_group, exact=True)
    np.testing.assert_allclose(found.abundance, numbers, rtol=1e-8)
    np.testing.assert_allclose(project(found).landed, catch, rtol=1e-8)


def test_pope_matches_its_formula_written_out():
    catch = np.random.default_rng(2).uniform(10, 500, (12, 6))
    m, f, n = np.array(M_BY_AGE), np.full((12, 6), 0.3), np.zeros((12, 6))
    n[-1] = catch[-1] * (0.3 + m) / (0.3 * (1 - np.exp(-0.3 - m)))
    for year in range(10, -1, -1):
        n[year, :-1] = n[year + 1, 1:] * np.exp(m[:-1]) + catch[year, :-1] * np.exp(m[:-1] / 2)
        f[year, :-1] = np.log(n[year, :-1] / n[year + 1, 1:]) - m[:-1]
        f[year, -1] = f[year, -4:-1].mean()
        z = f[year, -1] + m[-1]
        n[year, -1] = catch[year, -1] * z / (f[year, -1] * (1 - np.exp(-z)))
    found = analyse(catch, M_BY_AGE, 0.3)
    np.testing.assert_allclose(found.fishing_mortality, f, rtol=1e-10)
    np.testing.assert_allclose(found.abundance, n, rtol=1e-10)


def test_the_cod_table(command, real_data):
    m = ",".join(["0.1"] * 2 + ["0.3"] * 8)
    outcome = command("vpa", real_data / "ices_cod_catch.csv", "--m", m, "--terminal-f", 0.1, "--json")
    published = np.loadtxt(real_data / "ices_cod_vpa_F.csv", delimiter=",", skiprows=1)[:, 1:]
    assert np.abs(np.array(json.loads(outcome.out)["F"]) - published).max() <= 0.0005
    [warning] = [line for line in outcome.err.splitlines() if line.startswith("warning")]
    assert "Age 10 is marked as a plus group" in warning and "--plus-group" in warning


def test_recent_selectivity_recovers_the_last_cohorts(fish):
    first_row, recruits, fishing = random_stock(3)
    fishing = fishing[:, :1] * [0.1, 0.5, 1, 1, 1, 1]
    catch, _ = fish(first_row, recruits, fishing, 0.2)
    found = analyse(catch, 0.2, 0.4, selectivity_steps=8, exact=True)
    np.testing.assert_allclose(found.recruitment, recruits, rtol=1e-6)
    assert analyse(catch, 0.2, 0.4, exact=True).recruitment[-1] < recruits[-1] / 5


def test_terminal_f_by_age_and_at_the_oldest_age():
    terminal = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
    found = analyse(np.ones((8, 6)), 0.2, terminal, oldest_from_ages=0)
    assert tuple(found.fishing_mortality[-1]) == terminal
    assert (found.fishing_mortality[:, -1] == 0.6).all()


@given(
    seed=st.integers(0, 10**6),
    zeros=st.sampled_from([0, 0.1, 0.6]),
    m=st.sampled_from([0.0, 0.25, M_BY_AGE]),
    plus_group=st.booleans(),
    recent=st.sampled_from([0, 5]),
)
def test_simulating_the_exact_f_returns_any_catches(seed, zeros, m, plus_group, recent):
    random = np.random.default_rng(seed)
    catch = random.lognormal(5, 2, (15, 6)) * (random.random((15, 6)) >= zeros)
    catch[random.integers(15)] = 0  # a closure
    found = analyse(catch, m, 0.3, recent, plus_group=plus_group, exact=True)
    run = project(found)
    np.testing.assert_allclose(run.landed, catch, rtol=1e-8)
    np.testing.assert_allclose(run.abundance, found.abundance, rtol=1e-8)
    assert ((found.fishing_mortality == 0) == (catch == 0)).all()


def test_the_gap_that_pope_leaves(study):
    exact = cohort_analysis(study.catch, replace(study.assumptions, exact=True))
    np.testing.assert_allclose(project(exact).landed, study.catch.numbers, rtol=1e-10)
    assert 0.01 < np.abs(study.reference.landed / study.catch.numbers - 1).max() < 0.06


@given(scale=st.sampled_from([1e-6, 1e-3, 1e6]), exact=st.booleans(), plus_group=st.booleans())
def test_f_does_not_depend_on_the_unit(scale, exact, plus_group):
    catch = np.random.default_rng(4).uniform(1, 100, (10, 6))
    one, other = (analyse(catch * k, 0.2, 0.3, exact=exact, plus_group=plus_group) for k in (1, scale))
    np.testing.assert_allclose(one.fishing_mortality, other.fishing_mortality, rtol=1e-10)


@pytest.mark.parametrize(
    ("numbers", "m", "words"),
    [
        ([[5, 5, 5], [5, 0, 5], [5, 5, 0]], 0.2, "last catches are zero: 1"),
        (np.tile([1e6, 1e4, 100, 1], (9, 1)), 0.8, "Pope's approximation misses"),
        (np.tile([100, 95, 90, 85], (60, 1)), 0.4, "F fades"),
    ],
)
def test_a_doubtful_analysis_says_so(numbers, m, words):
    assert any(words in str(warning) for warning in analyse(numbers, m, 0.3).warnings)


@pytest.mark.parametrize(
    ("numbers", "m", "terminal", "words"),
    [
        ([[1, 2], [3, -4]], 0.2, 0.3, "Row 2, age 2"),
        ([[1, np.nan], [3, 4]], 0.2, 0.3, "Row 1, age 2"),
        (np.zeros((3, 3)), 0.2, 0.3, "Every catch is zero"),
        (np.ones((MAX_STEPS + 1, 3)), 0.2, 0.3, "months or years"),
        (np.ones((3, MAX_AGES + 1)), 0.2, 0.3, "ages"),
        (np.ones((3, 3)), (0.1, 0.2), 0.3, "each of the 3 ages"),
        (np.ones((3, 3)), ((0.1,), (0.2,)), 0.3, "each of the 3 steps"),
        (np.ones((3, 3)), np.nan, 0.3, "Natural mortality M must lie"),
        (np.ones((3, 3)), 0.2, 0, "Terminal F must lie"),
        (np.ones((900, 90)), 5, 0.3, "Lower M"),
    ],
)
def test_impossible_input_is_refused(numbers, m, terminal, words):
    with pytest.raises(InputError, match=words):
        analyse(numbers, m, terminal)
