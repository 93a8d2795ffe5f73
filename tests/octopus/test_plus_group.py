"""A plus group that is taken for a true age makes a stock many times too large, so it must be named."""

import json

import numpy as np
import pytest

from engine.octopus.catch import CatchAtAge
from engine.octopus.cohort import Assumptions, cohort_analysis

STEADY = [30079, 16508, 9060, 4972, 2729, 1498, 822]  # at F = 0.4 and M = 0.2


def flagged(catch, **options):
    warnings = cohort_analysis(catch, Assumptions(0.2, 0.3, **options)).warnings
    return [str(warning) for warning in warnings if "--plus-group" in str(warning)]


@pytest.mark.parametrize("plus_group", [False, True])
@pytest.mark.parametrize("f", [0.1, 0.3, 0.6])
@pytest.mark.parametrize("seed", range(5))
def test_noisy_catches_tell_a_plus_group_from_a_true_age(fish, seed, f, plus_group):
    random = np.random.default_rng(seed)
    fishing = f * random.lognormal(0, 0.2, (60, 1)) * [0.2, 0.6, 1, 1, 1, 1, 1]
    numbers, _ = fish(np.zeros(7), random.lognormal(9, 0.5, 60), fishing, 0.2, plus_group)
    catch = CatchAtAge(numbers[-25:] * random.lognormal(0, 0.15, (25, 7)), 1, 2000)
    assert not flagged(catch, plus_group=plus_group)
    (warning,) = flagged(catch, plus_group=not plus_group)
    assert ("looks like a plus group" if plus_group else "like those of a true age") in warning


def test_a_marked_plus_group_is_believed_whatever_its_catches():
    catch = CatchAtAge(np.tile([*STEADY, 451], (20, 1)), 1, 2003, marked_plus_group=True)
    assert "Age 8 is marked as a plus group" in flagged(catch)[0]
    assert not flagged(catch, plus_group=True)


@pytest.mark.parametrize("row", [[5, 9], [1, 2, 4, 8], [9, 5, 0, 3], [9, 0, 0, 0]])
def test_catches_that_cannot_tell_raise_no_doubt(row):
    catch = CatchAtAge(np.tile(row, (12, 1)), 1, 2000)
    assert not flagged(catch) and not flagged(catch, plus_group=True)


@pytest.mark.parametrize(("oldest", "warned"), [(1000, True), (451, False)])
def test_the_command_names_the_flag_that_gives_the_true_f(command, tmp_path, oldest, warned):
    rows = [",".join(map(str, [year, *STEADY, oldest])) for year in range(2003, 2023)]
    (tmp_path / "catch.csv").write_text("\n".join(["year,1,2,3,4,5,6,7,8", *rows]))
    words = ("vpa", tmp_path / "catch.csv", "--m", 0.2, "--terminal-f", 0.3, "--json")
    assert ("--plus-group" in command(*words).err) is warned
    outcome = command(*words, *["--plus-group"] * warned)
    assert json.loads(outcome.out)["F"][0] == pytest.approx([0.4] * 8, abs=0.01)
    assert "--plus-group" not in outcome.err
