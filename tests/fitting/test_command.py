import csv
import json

import numpy as np
import pytest

from callbacks.analyses.fit import FitOptions, stage_entries
from callbacks.options.lines import words_of
from data.fleet.files import dump_model, load_model
from data.fleet.series import read_series
from data.tables import TableFile
from engine.fleet.fitting.plan import Rule, Stage, Weight
from engine.fleet.fitting.procedure import fit_model
from engine.fleet.fitting.starter import starter_model


def result_of(command, *words):
    outcome = command("fit", *words, "--json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def separate_curves(seen):
    """The criterion a series of a trend and two harmonics, fitted to each series alone."""
    angle = 2 * np.pi * seen.times
    waves = [wave(cycles * angle) for wave in (np.sin, np.cos) for cycles in (1, 2)]
    terms = np.column_stack([np.ones_like(angle), seen.times - seen.first_year, *waves])
    squares = [np.linalg.lstsq(terms[~np.isnan(y)], y[~np.isnan(y)])[1][0] for y in seen.scaled.T]
    return np.mean(squares / seen.spread)


def test_guinea_beats_a_separate_curve_for_each_series(command, real_data):
    path = real_data / "guinea_artisanal_monthly.csv"
    survey = read_series(TableFile.from_path(path))
    seen = fit_model(starter_model(survey), survey, []).comparison.observations
    assert np.mean(np.nanvar(seen.scaled, axis=0) * seen.counts / seen.spread) == pytest.approx(
        0.88, abs=0.005
    )
    assert separate_curves(seen) == pytest.approx(0.667, abs=0.0005)
    result = result_of(command, path, "--model", "starter")
    assert (result["n_series"], result["converged"]) == (9, True)
    assert result["criterion"] / 9 < 0.667
    assert result["hindcast"]["first_year"] == 2012


def test_it_reads_what_simulate_writes(command, tmp_path):
    (tmp_path / "run.csv").write_text(command("simulate").out)
    result = result_of(command, tmp_path / "run.csv", "--hindcast", 0, "--synthetic")
    assert (result["n_series"], result["converged"], result["warnings"]) == (43, True, [])
    assert result["criterion"] < 1e-9
    assert "synthetic" in result["notes"][0]


def test_the_saved_files_carry_the_fit_elsewhere(command, series_file, tmp_path):
    model, members, series = (tmp_path / name for name in ("model.json", "members.json", "series.csv"))
    saving = ("--save", model, "--save-members", members, "--save-series", series, "--members", 8)
    result = result_of(command, series_file, "--model", "starter", *saving)
    again = result_of(command, series_file, "--model", model, "--no-fit")
    assert again["criterion"] == pytest.approx(result["criterion"]) == sum(result["series"].values())
    assert "survey.csv" in load_model(model).label.en and "assumed" in result["notes"][0]
    header, *rows, _ = csv.reader(series.read_text(encoding="utf-8-sig").splitlines())
    assert header[-2:] == ["survey", "fitted"] and len(rows) == 5 * 96
    bands = command(
        "simulate", "--model", model, "--members", members, "--scenario", "paper", "--ensemble", "trips"
    )
    assert bands.status == 0 and "8 models" in bands.err


def test_options_repeat_any_stages(command, series_file, model, survey, tmp_path):
    (tmp_path / "start.json").write_bytes(dump_model(model))
    rules = [Rule(parameters="cost/farming", low=-3900.5, pull=0.25), Rule(parameters="price", fixed=False)]
    stages = [
        Stage(
            only=["catchability/deep line", "cost"],
            weights=[Weight(series="effort", weight=0.1)],
            rules=rules,
        ),
        Stage(),
        Stage(rules=[Rule(parameters="capacity", fixed=True)], starts=2, iterations=4),
    ]
    result = result_of(
        command, series_file, "--model", tmp_path / "start.json", *words_of(FitOptions(stage_entries(stages)))
    )
    expected = fit_model(model, survey, stages).fit.stages
    assert [stage["criterion"] for stage in result["stages"]] == [stage.criterion for stage in expected]


def test_options_before_the_first_stage_hold_for_all(command, series_file):
    words = (
        "--fix",
        "bream",
        "--stage",
        "--only",
        "capacity",
        "--stage",
        "--only",
        "growth_rate",
        "--parameters",
    )
    result = result_of(command, series_file, "--model", "starter", *words)
    moved = [one["name"] for one in result["parameters"] if one["value"] != one["start"]]
    assert moved == ["capacity/squid", "growth_rate/squid"]


def test_a_doubtful_fit_exits_0_and_says_so(command, series_file):
    outcome = command("fit", series_file, "--model", "starter", "--iterations", 1, "--parameters")
    assert outcome.status == 0
    assert (
        "(not converged)" in outcome.out
        and "cpue/lines/squid" in outcome.out
        and "capacity/bream" in outcome.out
    )
    assert "warning: The fit had not converged" in outcome.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--model", "senegal-2001"), "starter model"),
        (("--model", "nowhere.json"), "nowhere.json"),
        (("--bound", "capacity=3"), "LOW:HIGH"),
        (("--pull", "all=much"), "--pull: “much” is not a number"),
        (("--weight", "effort=-1"), "“-1” is not a number from 0"),
        (("--starts", "1000"), "from 1 to 20"),
        (("--members", "0"), "whole number"),
        (("--fix", "octopus"), "matches nothing"),
        (("--save", "no/such/folder.json"), "cannot be written"),
    ],
)
def test_bad_input_exits_2(command, series_file, words, message):
    outcome = command("fit", series_file, *(() if "--model" in words else ("--model", "starter")), *words)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
