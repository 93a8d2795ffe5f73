import json

import numpy as np
import pytest

from data.octopus import paper

CATCH = paper.RECONSTRUCTED_CATCH


@pytest.fixture
def result(command):
    def run(*words):
        outcome = command(*words, "--json")
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out)

    return run


def test_the_grid_holds_every_option_beside_the_papers(result):
    found = result("octopus")
    grid = {(row["year"], row["first_month"], row["months"], row["min_size_g"]): row for row in found["grid"]}
    assert len(grid) == 5 * 12 * 5 * 7
    assert found["reference_yield_t"] == pytest.approx(paper.reference_yields_t(), rel=0.03)
    cell = grid[1996, 7, 2, 350]
    assert (cell["paper_gain_pct"], cell["in_table4"]) == (17.2, True)
    assert 0 < abs(cell["gain_pct"] - 17.2) < 0.6
    assert (grid["all", 3, 0, 0]["gain_pct"], grid["all", 3, 0, 0]["in_table4"]) == (0, False)
    assert found["origin"] == "reconstructed"


def test_the_table_says_that_the_catch_is_reconstructed(command):
    assert "reconstructed" in command("octopus").out


@pytest.mark.parametrize(
    "words",
    [
        *(
            "--m 0.2",
            "--m 0.3,0.3,0.3,0.3,0.3,0.2,0.2,0.2,0.2,0.2",
            "--terminal-f 0.5",
            "--exact",
            "--plus-group",
        ),
        *("--oldest-from-ages 0", "--selectivity-steps 0", "--corrections", "--by-value", "--effort 0.5"),
        *("--compliance 0.5", "--displacement 0.5", "--release-survival 0.5"),
        *("--first-month 12", "--months 7", "--min-size 0", "--equal-years"),
    ],
)
def test_every_setting_reaches_the_model(result, study, words):
    changed = result("octopus", CATCH, *words.split())
    assert np.abs(list(changed["option"]["gain_pct"].values()) - study.gain(paper.ADVICE)).max() > 0.01
    assert all(row["paper_gain_pct"] is None for row in changed["grid"])


def test_a_users_own_tables(result, tmp_path):
    (tmp_path / "categories.csv").write_text("category,from_g,to_g\nsmall,100,300\nlarge,300,700\n")
    (tmp_path / "growth.csv").write_text("age,from_g,mean_g,min_size_g\n2,100,200,320\n3,300,500,\n")
    (tmp_path / "landings.csv").write_text("year,month,small,large\n2020,1,2,5\n2020,2,4,5\n2020,3,0,5\n")
    words = [tmp_path / "landings.csv", "--categories", tmp_path / "categories.csv"]
    words += ["--growth", tmp_path / "growth.csv", "--m", 0.2, "--terminal-f", 0.3, "--exact"]
    assert result("vpa", *words)["C"] == [[10000, 10000], [20000, 10000], [0, 10000]]
    found = result("octopus", *words)
    assert found["reference_yield_t"] == pytest.approx({"2020": 21})
    assert {row["min_size_g"] for row in found["grid"]} == {0, 320}
    assert any("incomplete" in warning for warning in found["warnings"])


def test_vpa_prints_a_row_a_step(result, command):
    words = ("vpa", CATCH, "--m", 0.25, "--terminal-f", 0.25)
    found = result(*words)
    assert np.shape(found["F"]) == np.shape(found["N"]) == (48, 10)
    assert found["F"][-1] == [0.25] * 10
    assert command(*words).out.count("1999-12") == 2


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("octopus --m -1", "“-1” is not a number from 0 to 5"),
        ("octopus --m much", "“much” is not a number"),
        ("octopus --min-size 400", "Choose among: 0, 100"),
        ("octopus --corrections", "--corrections needs a file"),
        ("octopus yearly.csv", "kayar vpa"),
        ("octopus young.csv", "not in the growth table"),
        ("vpa absent.csv --m 0.2 --terminal-f 0.3", "no file"),
        ("vpa yearly.csv --m 0.2", "--terminal-f"),
    ],
)
def test_bad_input_exits_2(command, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "yearly.csv").write_text("year,1,2\n2000,1,2\n2001,3,4\n")
    (tmp_path / "young.csv").write_text("year,month,1,2\n2000,1,1,2\n2000,2,3,4\n")
    outcome = command(*words.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_the_advice_stands_beside_the_central_models_own_best(result):
    found = result("octopus")
    rules = {key: tuple(found[key].values())[:3] for key in ("advised", "best_on_average")}
    assert rules == {"advised": (7, 2, 500), "best_on_average": (6, 3, 500)}
    low, high = found["advised"]["gain_range_pct"]["all"]
    assert low < found["advised"]["gain_pct"]["all"] < high
    assert (len(found["models"]), len(result("octopus", CATCH)["models"])) == (15, 3)
    assert found["year_weights"]["1999"] == pytest.approx(2 / 3, abs=0.01)
    assert not found["warnings"] and not result("octopus", CATCH)["warnings"]


@pytest.mark.parametrize(
    ("words", "idle"),
    [
        ("octopus --months 0 --first-month 3", "--first-month"),
        ("octopus --plus-group --oldest-from-ages 1", "--oldest-from-ages"),
        ("octopus --compliance 0 --displacement 1", "--displacement"),
        ("octopus --effort 0 --release-survival 0.5", "--release-survival"),
        ("octopus --categories categories.csv", "--categories"),
        ("vpa yearly.csv --m 0.2 --terminal-f 0.3 --categories categories.csv", "--categories"),
    ],
)
def test_an_option_that_has_no_effect_says_so(result, tmp_path, monkeypatch, words, idle):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "yearly.csv").write_text("year,1,2\n2000,1,2\n2001,3,4\n")
    (tmp_path / "categories.csv").write_text("category,from_g,to_g\nsmall,100,300\nlarge,300,700\n")
    given, without = result(*words.split()), result(*words.split()[:-2])
    assert f"{idle} has no effect" in given["warnings"][-1]
    assert not any("no effect" in warning for warning in without["warnings"])
    if "F" in given:
        assert given["F"] == without["F"]
    else:
        assert (given["grid"], given["monthly"]) == (without["grid"], without["monthly"])
