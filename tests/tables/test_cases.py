"""Small made-up files, each with a fault of its kind, beside a plain twin whose name holds `.clean`."""

import json
from pathlib import Path

import numpy as np
import pytest

from data.fleet.series import read_series
from data.production.series import read_production
from data.tables import TableFile

CASES = Path(__file__).parent / "cases"
VPA = ("--m", 0.2, "--terminal-f", 0.3)


@pytest.fixture
def run(command):
    def analyse(name, *words):
        words = [CASES / name / word if (CASES / name / str(word)).is_file() else word for word in words]
        outcome = command(name, *words, "--json")
        return outcome if outcome.status else outcome._replace(out=json.loads(outcome.out))

    return analyse


def survey(name, **choices):
    return read_series(TableFile.from_path(CASES / "fit" / name, **choices))


def tonnes_a_year(series):
    return np.nansum(series.cpue * series.effort[..., None]) / 1000 / len(set(series.years))


@pytest.mark.parametrize("name", ["tonnes", "ports", "no_species", "closed_season"])
def test_a_series_file_reads_as_its_twin(name):
    series, twin = survey(f"{name}.csv"), survey(f"{name}.clean.csv")
    assert (series.steps_per_year, series.strata, series.notes) == (twin.steps_per_year, twin.strata, ())
    np.testing.assert_allclose(series.effort, twin.effort, rtol=1e-12)
    np.testing.assert_allclose(series.cpue, twin.cpue, rtol=1e-5)


def test_ports_can_be_kept_as_strata():
    apart, summed = survey("ports.csv", apart=("port",)), survey("ports.csv")
    assert apart.strata == ("canoes North", "canoes South", "trawlers North", "trawlers South")
    assert tonnes_a_year(apart) == pytest.approx(tonnes_a_year(summed))


@pytest.mark.parametrize("name", ["quarters.csv", "quarters_as_dates.csv"])
def test_quarters_are_four_steps_a_year(name):
    series = survey(name)
    assert (series.steps_per_year, round(tonnes_a_year(series))) == (4, 1454)


@pytest.mark.parametrize(
    ("words", "msy", "said"),
    [
        (["clean.csv"], 1266, "30 of 30 rows kept"),
        (["tabs_and_spaces.txt"], 1266, "Abundance indices: CPUE"),
        (["split_years.csv"], 1266, "1991/92 counts as 1991"),
        (["two_fleets.csv"], 1266, "the sum of: catch_artisanal, catch_industrial"),
        (["landings_and_discards.csv"], 1266, "the sum of: landings, discards"),
        (["stocks.csv", "--where", "Stock=grouper"], 1266, "30 of 90 rows kept"),
        (["survey_hauls.csv"], 1266, "Left out: survey_hauls"),
        (["standardised.csv"], 1266, "Left out: cpue_nominal"),
        (["standardised.csv", "--index", "cpue_nominal"], 2868, "cpue_nominal, cpue_std"),
        (["acoustic.csv"], 1266, "Not used, though they may be abundance indices: acoustic_biomass"),
        (["quarters.csv"], 1266, "“catch” is summed over each year"),
        (["id_columns.csv"], 1001, "Left out: AssessmentKey, FishingPressure, Blim"),
        (["two_files.catch.csv", "two_files.cpue.csv"], 1001, "Abundance indices: LL1"),
        (["two_files.cpue.csv", "two_files.catch.csv"], 1001, "Catch: Catch"),
    ],
)
def test_a_production_file_gives_its_twins_msy(run, words, msy, said):
    outcome = run("production", *words)
    assert (round(outcome.out["msy"]), said in outcome.err) == (msy, True)


def test_several_stocks_are_asked_about(run):
    outcome = run("production", "stocks.csv")
    assert outcome.status == 2
    assert "bream, grouper, sole" in outcome.err and "--where Stock=bream" in outcome.err


def stock(name):
    return read_production(TableFile.from_path(CASES / "production" / name)).series


def test_a_month_is_the_timing_of_its_index():
    series = stock("survey_month.csv")
    np.testing.assert_array_equal(*series.indices.values(), stock("clean.csv").indices["cpue"])
    assert series.timing["survey_index"][:2] == pytest.approx([8.5 / 12, 9.5 / 12])
    assert stock("spict_layout.csv").timing["obsI"].tolist() == [0.75] * 30


def test_a_cv_becomes_the_error_of_the_logarithm():
    assert stock("index_cv.csv").log_errors["cpue"][0] == pytest.approx(np.sqrt(np.log(1 + 0.08**2)))


def test_missing_catches_stay_missing():
    series = stock("catch_gap.csv")
    assert series.years[np.isnan(series.catch)].tolist() == [2001, 2002, 2003]


def test_a_code_is_left_out_and_its_rows_are_named(run):
    result = run("production", "code_9999.csv").out
    assert "9999 is taken as a code for a missing value, and left out. Rows: 9, 22." in " ".join(
        result["warnings"]
    )
    assert result["msy"] == pytest.approx(1266, rel=0.03)


@pytest.mark.parametrize(
    ("words", "twin"),
    [
        (["years_across.csv"], ["years_across.clean.csv"]),
        (["long.csv"], ["plus_header.csv"]),
        (["fleet_number.csv"], ["fleet_number.clean.csv"]),
        (["kind.cn.dat", "--weights", "kind.cw.dat"], ["kind.cn.dat", "--weights", "kind.cw.clean.dat"]),
    ],
)
def test_catch_at_age_gives_its_twins_cohorts(run, words, twin):
    result, expected = (run("vpa", *each, *VPA).out for each in (words, twin))
    accounts = {"warnings": [], "reading": {}}
    assert result | accounts == expected | accounts


def test_a_marked_plus_group_is_warned_of(run):
    assert "--plus-group" in run("vpa", "plus_header.csv", *VPA).err
    assert run("vpa", "plus_header.csv", "--plus-group", *VPA).out["N"][0][0] == pytest.approx(
        10_000, rel=0.02
    )


@pytest.mark.parametrize(
    ("name", "cause"), [("ages_in_years.csv", "ages are in years"), ("lengths.csv", "“10 (cm)” is a length")]
)
def test_ages_in_another_unit_are_refused(run, name, cause):
    outcome = run("vpa", name, *VPA)
    assert (outcome.status, cause in outcome.err) == (2, True)


def test_a_code_is_not_a_wind(run):
    result = run("wind", "code.csv").out
    assert round(result["parameters"]["b"], 3) == 1.947
    assert "-99.99 is taken as a code for a missing value, and left out. Rows: 15." in result["warnings"][0]


@pytest.mark.parametrize(
    ("months", "offset"), [([], 0), (["--months", "1"], 0.5), (["--months", "jun-aug"], -0.4533)]
)
def test_a_monthly_index_is_averaged_over_the_months_chosen(run, months, offset):
    result = run("wind", "monthly_index.catch.csv", "monthly_index.data", *months).out
    assert round(result["parameters"]["b"], 3) == 1.938
    assert result["years"][0]["wind"] == pytest.approx(4.4 + offset, abs=1e-3)


def test_a_species_with_no_row_was_not_caught_unless_the_user_says():
    series, twin = survey("absent_rows.csv"), survey("absent_rows.clean.csv")
    np.testing.assert_array_equal(series.cpue, twin.cpue)
    assert np.isnan(series.cpue[:, series.strata.index("line"), series.stocks.index("sardine")]).all()
    unrecorded = survey("absent_rows.csv", absent="missing")
    np.testing.assert_array_equal(unrecorded.cpue, np.where(twin.cpue == 0, np.nan, twin.cpue))
