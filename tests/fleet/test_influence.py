import numpy as np
import pytest

from engine.fleet.studies.influence import Assumption, influences


def drawn(seed, count=50):
    random = np.random.default_rng(seed)
    return random, [Assumption(values) for values in random.uniform(0, 1, (count, 100))]


def test_a_weak_assumption_is_found_behind_a_strong_one():
    random, assumed = drawn(0)
    results = 10 * assumed[3].values - assumed[7].values + random.normal(0, 0.1, 100)
    strong, weak = influences(assumed, results)
    assert (strong.assumption, strong.direction, weak.assumption, weak.direction) == (3, 1, 7, -1)
    assert [strong.swing, weak.swing] == pytest.approx([9, 0.9], rel=0.2)  # over 90 % of a range of 1


def test_noise_is_seldom_taken_for_an_influence():
    found = [influences(assumed, random.normal(size=100)) for random, assumed in map(drawn, range(40))]
    assert sum(map(bool, found)) <= 6  # 2 are expected


def test_a_time_of_year_wraps_round():
    random, assumed = drawn(1, 10)
    season = Assumption(random.uniform(0, 24, 100), cycle=24)
    (found,) = influences(
        [*assumed, season], np.cos(2 * np.pi * season.values / 24) + random.normal(0, 0.3, 100)
    )
    assert (found.assumption, found.direction) == (10, 0)


def test_constants_and_copies_do_no_harm():
    _, (first, *_) = drawn(2)
    assumed = [Assumption(np.ones(100)), first, Assumption(2 * first.values)]
    assert [found.assumption for found in influences(assumed, first.values)] == [1]
    assert influences(assumed, np.zeros(100)) == []
    assert influences([Assumption(np.array([1.0, 2.0]))], np.array([0.0, 1.0])) == []
