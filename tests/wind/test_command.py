import json

import numpy as np
import pytest


@pytest.fixture
def saved(tmp_path, as_file):
    def save(columns):
        path = tmp_path / "stock.csv"
        path.write_bytes(as_file(columns).content)
        return path

    return save


@pytest.fixture
def wind(command):
    def run(*words):
        outcome = command("wind", *words, "--json")
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out)

    return run


def test_the_default_is_the_papers_fit_with_its_decay_called_assumed(wind):
    result = wind("--wind", 5.55)
    assert result["parameters"] == pytest.approx(
        {"a": 14.6006, "decay": 13e-5, "b": 2.487, "c": -12.8931}, rel=1e-4
    )
    assert result["max_catch"] == pytest.approx(48_992, rel=1e-4)
    assert result["max_catch_limits"][0] < result["max_catch"] < result["max_catch_limits"][1]
    assert result["origins"] == {"series": "published", "decay": "assumed"}
    assert result == wind("--wind", 5.55)


def test_every_option_reaches_the_model(wind):
    result = wind(
        "--series", "spp", "--fit-to", "catch", "--decay", "free", "--confidence", 90, "--effort", 0
    )
    assert result["parameters"]["decay"] == pytest.approx(0.000353, rel=0.002)
    assert result["limits"]["b"] == pytest.approx([1.428, 5.033], abs=0.002)
    assert (result["catch"], result["origins"]["decay"]) == (0, "fitted")
    assert wind("--decay", 0.0001)["parameters"]["decay"] == 0.0001
    assert wind("--wind", 0)["wind"] == 0


def test_a_catch_above_the_first_peak_is_explained(wind):
    result = wind("--wind", 5.9, "--effort", 90_000)
    assert result["catch"] > result["max_catch"] and "first peak" in " ".join(result["warnings"])
    assert "first peak" not in " ".join(wind("--wind", 5.9)["warnings"])


def test_no_maximum_is_null_and_explained(wind, command):
    result = wind("--wind", 6.2)
    assert result["max_catch"] is None
    assert all(
        words in " ".join(result["warnings"]) for words in ("no maximum", "Extrapolation", "paper warns")
    )
    tables = command("wind", "--wind", 6.2)
    assert all(words in tables.out for words in ("no maximum", "Decay: assumed", "at equilibrium"))
    assert "keeps rising" in tables.err


@pytest.mark.parametrize(("speed", "expected"), [(4.55, 30_700), (5.55, 48_992)])
def test_the_papers_series_as_a_file(wind, saved, columns, speed, expected):
    result = wind(saved(columns), "--decay", 0.00013, "--wind", speed)
    assert result["max_catch"] == pytest.approx(expected, rel=0.003)
    assert result["seasonal"] is None and result["origins"]["series"] == "user"


def test_lags_a_negative_index_and_a_summer_wind(wind, saved, columns):
    table = {**columns, "wind": columns["wind"] - 6, "summer_wind": np.arange(15) % 4}
    result = wind(saved(table), "--lag-weights", "2,1", "--wind", -1)
    assert result["years"][0]["year"] == 1967 and result["max_catch"] > 0
    assert list(result["seasonal"]["parameters"]) == ["a", "decay", "b", "c", "d"]


def test_a_failed_fit_is_not_printed_as_a_result(wind, command, saved, columns):
    effort = columns["effort"]
    path = saved({**columns, "catch": effort * (20 - effort**2 / 4e6 + columns["wind"])})
    result = wind(path, "--decay", "free")
    assert not result["converged"] and result["max_catch"] is None and result["catch"] is None
    assert "The fit failed" in command("wind", path, "--decay", "free").out
    assert "--effort has no effect" in command("wind", path, "--decay", "free", "--effort", 100).err


@pytest.mark.parametrize(
    "words",
    [
        ["--decay", "0"],
        ["--decay", "loose"],
        ["--wind", "nan"],
        ["--effort", "-1"],
        ["--confidence", "0.95"],
        ["--lag-weights", "2,1"],
        ["absent.csv"],
        ["absent.csv", "--series", "spp"],
    ],
    ids=" ".join,
)
def test_bad_input_exits_2_with_no_result(command, words):
    outcome = command("wind", *words)
    assert (outcome.status, outcome.out) == (2, "") and outcome.err
