import codecs
import json
import random

import numpy as np
import pytest

from data.production.examples import synthetic_example
from data.production.series import production_sheet, read_production
from data.spreadsheets import Sheet, write_csv, write_xlsx
from data.tables import TableFile
from engine.messages import InputError
from engine.production.assessment import assess
from engine.production.series import MAX_INDICES, MAX_YEARS

SERIES = synthetic_example().series
SHEET = production_sheet(SERIES)
TEXT = write_csv(SHEET).decode()
LINES = TEXT.splitlines()


def read(content):
    return read_production(TableFile(content.encode() if isinstance(content, str) else content, "stock.csv"))


@pytest.fixture
def run(command, tmp_path):
    def on_text(text, *words):
        (tmp_path / "stock.csv").write_text(text, encoding="utf-8")
        return command("production", tmp_path / "stock.csv", *words)

    return on_text


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        write_xlsx([SHEET]),
        write_csv(SHEET, french=True).decode().replace("year;catch", "Année;Captures (t)").encode("cp1252"),
        codecs.BOM_UTF16_LE + TEXT.replace(",", "\t").encode("utf-16-le"),
        "\r\n".join(["My stock", "", LINES[0].upper(), *LINES[:0:-1], ",,,,", ""]),
    ],
    ids=["plain", "xlsx", "French", "UTF-16", "title, capitals, newest first"],
)
def test_files_as_people_save_them(content):
    series = read(content).series
    assert production_sheet(series).header[:3] == SHEET.header[:3]
    np.testing.assert_array_equal(production_sheet(series).rows, SHEET.rows)


def test_a_workbook_with_descriptions_units_and_a_last_survey():
    rows = [[None, year, catch, cpue, survey] for year, catch, _, cpue, survey in SHEET.rows]
    described = [
        ["Description", None, "Total", "Spring", "Autumn"],
        ["Unit", None, "tonnes", "kg/tow", "kg/tow"],
    ]
    header = ["Category", "Year", "Catch", "Index", "Index"]
    ends = [
        [None, 1989, None, 1.0, None],
        *rows,
        [None, 2025, None, 0.4, None],
        [None, 2026, None, 0.4, None],
    ]
    record = read(write_xlsx([Sheet("notes", ["Read me"], []), Sheet("stock", header, described + ends)]))
    assert (record.catch_unit, list(record.series.indices)) == ("tonnes", ["Index: Spring", "Index: Autumn"])
    assert (record.series.years[[0, -1]].tolist(), record.series.fished_years) == ([1990, 2025], 35)
    assert "missing in 1989, 2026" in str(record.series.notes[0])


def test_columns_of_unknown_name_are_indices_only_without_effort():
    renamed = TEXT.replace("cpue,survey", "Lines,Nets")
    assert read(renamed).series.indices == {}
    series = read(renamed.replace("effort", "Artisanal")).series
    assert list(series.indices) == ["Artisanal", "Lines", "Nets"]
    assert "taken as abundance indices: Artisanal, Lines, Nets" in str(series.notes[0])
    assert list(read(renamed.replace("effort", "price")).series.indices) == ["Lines", "Nets"]


@pytest.mark.parametrize("middle", [["1994,,900,1,"], []], ids=["blank", "no row"])
def test_a_missing_catch_is_left_for_the_model_to_estimate(middle):
    series = read("\n".join([*LINES[:5], *middle, *LINES[6:]])).series
    assert series.years[np.isnan(series.catch)].tolist() == [1994]


def test_thiof_loads_as_it_is(real_data):
    result = assess(read_production(TableFile.from_path(real_data / "thiof_senegal.csv")).series)
    assert len(result.fit.observations.names) == 5
    assert result.estimates["biomass_ratio"].value < 1 < result.estimates["mortality_ratio"].value
    assert result.failures


def test_the_flounder_workbook_loads_as_it_is(real_data):
    record = read_production(TableFile.from_path(real_data / "as_saved" / "FlounderTimeseries.xlsx"))
    result = assess(record.series)
    assert (record.series.years[-1], len(record.series.indices), record.catch_unit) == (
        2018,
        3,
        "Metric Tons",
    )
    assert result.fit.observations.values[0, -1] == 0.012
    assert not result.finds_msy


def test_the_command_gives_the_fixed_keys(run):
    outcome = run(
        TEXT, "--form", "fox", "--driver", "catch", "--json", "--compare", "--level", 0.5, "--horizon", 3
    )
    result = json.loads(outcome.out)
    parameters = result["parameters"]
    assert (outcome.status, result["converged"], result["warnings"]) == (0, True, [])
    assert result["msy"] == pytest.approx(parameters["r"] * parameters["K"] / np.e)
    assert result["projection"]["catch"]["value"] == pytest.approx([SERIES.catch[-1] / 2] * 3)
    assert [form["form"] for form in result["forms"]] == ["schaefer", "fox", "pella", "refuge"]


def test_a_doubtful_fit_exits_zero_and_warns(run):
    outcome = run("\n".join(LINES[:11]))
    assert outcome.status == 0
    assert "no usable maximum" in outcome.out
    assert "warning: The data do not determine the MSY" in outcome.err


@pytest.mark.parametrize(
    ("words", "label"),
    [
        (["synthetic"], "synthetic, not"),
        (["paper"], "simulated"),
        (["paper", "--true-alpha", 0.2], "synthetic, not"),
    ],
)
@pytest.mark.parametrize("driver", ["effort", "equilibrium"])
def test_examples_say_that_they_are_not_observed(command, words, label, driver):
    assert label in command("production", "--example", *words, "--driver", driver, "--compare").out


@pytest.mark.parametrize(
    ("lines", "words", "cause"),
    [
        (LINES + LINES[5:6], [], "repeats row 6"),
        (LINES[:4], [], "Too few points"),
        (LINES[:3], ["--driver", "equilibrium", "--window", 9], "Too few points"),
        (
            ["year,catch,effort", *(f"{year},5,0" for year in range(20))],
            ["--driver", "effort"],
            "effort is zero",
        ),
        (["year,catch", *(f"{year},5" for year in range(20))], [], "Catch alone"),
        (["year,catch,cpue", *(f"{year},5,1" for year in range(MAX_YEARS + 1))], [], "limit is 300"),
        (["year,catch" + ",index" * (MAX_INDICES + 1), "1,1" + ",1" * (MAX_INDICES + 1)], [], "limit is 20"),
        (
            ["year,catch" + ",index" * 11, *(f"{year},5" + ",1" * 11 for year in range(200))],
            [],
            "limit is 2000",
        ),
        (LINES, ["--alpha", 0.2], "needs --form refuge"),
        (LINES, ["--window", 2], "needs --driver equilibrium"),
        (LINES, ["--level", "nan"], "is not a number from 0 to 10"),
        (LINES, ["--example", "paper"], "not both"),
    ],
)
def test_bad_input_exits_two_with_its_cause(run, lines, words, cause):
    outcome = run("\n".join(lines), *words)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


@pytest.mark.filterwarnings("error")
def test_damaged_files_give_a_message_or_a_result():
    chance, results = random.Random(0), 0
    scraps = [
        ",",
        "\n",
        "",
        "0",
        "-",
        "NA",
        "1e25",
        "1e-25",
        "1e999",
        '"',
        ";",
        "é",
        "{x}",
        "=1+1",
        "\x00",
        "9999",
    ]
    for _ in range(200):
        text = "\n".join(LINES[:16])
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(scraps) + text[at + chance.choice([0, 1, 4]) :]
        try:
            results += bool(np.isfinite(assess(read(text).series).estimates["msy"]).all())
        except InputError as error:
            assert str(error)
    assert 20 < results < 180
