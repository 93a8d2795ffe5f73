"""One stock's catch and index, in the shapes that other programs and databases give them."""

import re

import numpy as np
import pytest

from data.production.series import production_format, read_production
from data.tables import TableFile, preview
from data.wind.series import read_wind
from engine.messages import InputError

YEARS = list(range(2001, 2009))
CATCH = [400, 520, 610, 700, 660, 580, 500, 440]
INDEX = [9.5, 8.8, 7.9, 6.5, 5.6, 5.2, 5.3, 5.9]
SHARE = [0.2, 0.3, 0.25, 0.4, 0.35, 0.1, 0.45, 0.3]


def table(header, *rows):
    """Each of `rows` gives a line a year, from y, c, i and s: the year, catch, index and a varying share."""
    every = zip(YEARS, CATCH, INDEX, SHARE, strict=True)
    return "\n".join([header, *(row(*values) for values in every for row in rows)])


def across(label, values, between=","):
    return f"{label},{between.join(map(str, values))}"


def files(*texts, **choices):
    named = [text if isinstance(text, tuple) else (f"file{n}.csv", text) for n, text in enumerate(texts, 1)]
    first, *others = (TableFile(text.encode(), name) for name, text in named)
    return TableFile(first.content, first.name, joined=tuple(others), **choices)


def read(*texts, **choices):
    return read_production(files(*texts, **choices)).series


def notes(series):
    return " ".join(map(str, series.notes))


CATCH_FILE = table("Year,Catch", lambda y, c, i, s: f"{y},{c}")
INDEX_FILE = table("Year,LL", lambda y, c, i, s: f"{y},{i}")
FISHSTAT = "\n".join(
    [
        across('"Country (Name)","ASFIS species (Name)","Unit (Name)",Unit', [f"[{y}],S" for y in YEARS]),
        across("Ghana,Bonga,Tonnes - live weight,TLW", [f"{c * 0.25},E" for c in CATCH]),
        across("Togo,Bonga,Tonnes - live weight,TLW", [f"{c * 0.75} F," for c in CATCH]),
        across("Togo,Octopus,Tonnes - live weight,TLW", ["...,"] * 7 + ["0 0,"]),
        across("Totals - Tonnes - live weight,,,", [f"{c}," for c in CATCH]),
        '"FAO. 2024. Global capture production 1950-2022 (FishStatJ)"',
    ]
)
SAME_STOCK = {
    "years across": [
        "\n".join([across("Year", YEARS), across("Total catch (t)", CATCH), across("CPUE", INDEX)])
    ],
    "years across, from R": [
        "\n".join([",".join(f"X{y}" for y in YEARS), across("catch", CATCH), across("index", INDEX)])
    ],
    "long": [
        table(
            "year,variable,value,unit",
            lambda y, c, i, s: f"{y},catch,{c},t",
            lambda y, c, i, s: f"{y},cpue,{i},kg/h",
        )
    ],
    "CMSY": [
        table("Stock,yr,ct,bt", lambda y, c, i, s: f"cod,{y},{c},{i}", lambda y, c, i, s: f"ling,{y},5,NA"),
        {"where": (("stock", "COD"),)},
    ],
    "ICES": [
        table(
            "FishStock,Year,Recruitment,Low_StockSize,StockSize,High_StockSize,StockSizeUnits,Landings,"
            "OfficialLandings,Catches,Discards,CatchesLandingsUnits,FishingPressure,Bpa,MSYBtrigger,AssessmentYear",
            lambda y, c, i, s: (
                f"her.27,{y},{99 * i},{i - 1},{i},{i + 1},tonnes,{c - 9},{c - 20},{c},9,tonnes,{s},3,3,2010"
            ),
        )
    ],
    "ICES with no total": [
        table(
            "Year,SSB,low_SSB,catches,landings,discards,F",
            lambda y, c, i, s: f"{y},{i},{i - 1},NA,{c - 9},9,{s}",
        )
    ],
    "RAM Legacy": [
        table(
            "stockid,stocklong,year,TBbest,TCbest,ERbest,BdivBmsypref,UdivUmsypref,TB,SSB,R,TC,TL,F,CdivMEANC,CPUE,EFFORT",
            lambda y, c, i, s: (
                f"COD,Cod,{y},{i},{c},{s},{i / 7},{s * 3},{i},{i / 2},{c * 7},{c},{c - 9},{s},{c / 500},NA,NA"
            ),
        )
    ],
    "RAM Legacy, long": [
        table(
            "assessid,stockid,tsid,tsyear,tsvalue",
            lambda y, c, i, s: f"A-1,COD,TC-MT,{y},{c}",
            lambda y, c, i, s: f"A-1,COD,TB-MT,{y},{i}",
            lambda y, c, i, s: f"A-1,COD,F-1/yr,{y},{s}",
            lambda y, c, i, s: f"A-2,HAD,TC-MT,{y},7",
        ),
        {"where": (("stockid", "COD"),)},
    ],
    "FishStatJ": [FISHSTAT, INDEX_FILE, {"where": (("species", "bonga"),), "summed": ("Country",)}],
    "FishStat, long": [
        table(
            "COUNTRY.UN_CODE,SPECIES.ALPHA_3_CODE,AREA.CODE,MEASURE,PERIOD,VALUE,STATUS",
            lambda y, c, i, s: f"686,BOA,34,Q_tlw,{y},{c},{'A' if s > 0.2 else 'E'}",
            lambda y, c, i, s: f"024,BOA,47,Q_tlw,{y},7,A",
        ),
        INDEX_FILE,
        {"where": (("country", "686"),)},
    ],
    "JABBA, fleets in the catch file": [
        ("catchBET.csv", table("Yr,LL,PS", lambda y, c, i, s: f"{y},{c * s},{c - c * s}")),
        INDEX_FILE,
    ],
    "the catch in both files": [CATCH_FILE, table("year,catch,cpue", lambda y, c, i, s: f"{y},{c},{i}")],
    "two units": [table("year,catch_a (t),catch_b (kg),cpue", lambda y, c, i, s: f"{y},{c - 50},50000,{i}")],
    "one catch in two units": [table("year,catch_t,catch_kg,cpue", lambda y, c, i, s: f"{y},{c},{c}000,{i}")],
    "parts and their total": [
        table(
            "year,catch_a,catch_b,total_catch,catch_value,cpue",
            lambda y, c, i, s: f"{y},{c - 7},7,{c},{9 * c},{i}",
        )
    ],
    "a total under another name": [
        table("year,catch_a,catch_b,catch_wafr,cpue", lambda y, c, i, s: f"{y},{c * s},{c - c * s},{c},{i}")
    ],
    "parts in fixed shares": [
        table(
            "year,catch_a,catch_b,catch_c,cpue", lambda y, c, i, s: f"{y},{c * 0.5},{c * 0.3},{c * 0.2},{i}"
        )
    ],
    "fleets and a total": [
        table("year,canoes,trawlers,Total,Spring", lambda y, c, i, s: f"{y},{c - 70},70,{c},{i}")
    ],
    "French": [
        table(
            "Année;Débarquements (t);Rejets (t);PUE",
            lambda y, c, i, s: f"{y};{c - 9};9;{i}".replace(".", ","),
        )
    ],
    "ports and their total": [
        table(
            "year,port,catch,cpue",
            lambda y, c, i, s: f"{y},North,{c * s},{i - 1}",
            lambda y, c, i, s: f"{y},South,{c - c * s},{i + 1}",
            lambda y, c, i, s: f"{y},Total,{c},{i}",
        )
    ],
    "landed and discarded": [
        table(
            "year,category,catch,cpue",
            lambda y, c, i, s: f"{y},Landings,{c - 9},{i}",
            lambda y, c, i, s: f"{y},Discards,9,",
        )
    ],
    "months, with a total a year": [
        table(
            "year,month,catch,cpue",
            lambda y, c, i, s: f"{y},Jan,{c * s},{i - 1}",
            lambda y, c, i, s: f"{y},Dec,{c - c * s},{i + 1}",
            lambda y, c, i, s: f"{y},Total,{c},",
        )
    ],
    "months across": [
        (
            "landings.csv",
            table(
                "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Total",
                lambda y, c, i, s: f"{y},{c - 110}{',10' * 11},{c}",
            ),
        ),
        INDEX_FILE,
    ],
    "SPiCT's names in capitals": [table("TIMEC,OBSC,OBSI,STDEVFACI", lambda y, c, i, s: f"{y},{c},{i},{s}")],
    "an index that only sounds like a bound": [
        table("Period,2001,2002\nyear,catch,cpue_high_seas_ID", lambda y, c, i, s: f"{y},{c},{i}")
    ],
    "FLR": [
        table(
            '"",year,qname,data',
            lambda y, c, i, s: f"{y - 2000},{y},catch,{c}",
            lambda y, c, i, s: f"{y - 1900},{y},index,{i}",
        )
    ],
    "NOAA's landings": [
        table(
            "Year,NMFS Name,Pounds,Metric Tons,Dollars",
            lambda y, c, i, s: f'{y},COD,"{c * 2205:,}",{c},{c * 99}',
        ),
        table("", lambda y, c, i, s: f"{y} {i}"),
    ],
    "about the survey": [
        table(
            "year,catch,survey_index,survey_year,survey_duration,survey_area_km2",
            lambda y, c, i, s: f"{y},{c},{i},{y},{s},{c}",
        )
    ],
    "bounds and counts": [
        table(
            "year,catch,index_a,index_a_low,index_a_high,n_stations,sst",
            lambda y, c, i, s: f"{y},{c},{i},{i - 1},{i + 1},{c // 10},{20 + s}",
        )
    ],
}


@pytest.mark.parametrize("given", SAME_STOCK.values(), ids=SAME_STOCK)
def test_one_stock_in_any_shape(given):
    choices = given[-1] if isinstance(given[-1], dict) else {}
    series = read(*(text for text in given if text is not choices), **choices)
    assert (series.years.tolist(), series.effort, series.timing) == (YEARS, None, {})
    np.testing.assert_allclose(series.catch, CATCH)
    np.testing.assert_allclose(list(series.indices.values()), [INDEX])


@pytest.mark.parametrize("case", [str, str.lower])
def test_spict_indices_have_years_of_their_own(case):
    rows = [f"{2001 + n / 2},{CATCH[n // 2] / 2},NA,NA,NA,NA" for n in range(16)]
    rows[:2] = ["2001,200,2004.25,7,2007.75,3", "2001.5,200,2006.25,6,NA,NA"]
    series = read("\n".join([case("timeC,obsC,timeI1,obsI1,timeI2,obsI2"), *rows]))
    assert series.catch.tolist() == CATCH
    found = {
        name: {y: (v, t) for y, v, t in zip(YEARS, values, series.timing[name], strict=True) if v > 0}
        for name, values in series.indices.items()
    }
    assert found == {case("obsI1"): {2004: (7, 0.25), 2006: (6, 0.25)}, case("obsI2"): {2007: (3, 0.75)}}


@pytest.mark.parametrize("name", ["seBET.csv", "third.csv"])
def test_jabbas_third_file_holds_errors(name):
    series = read(CATCH_FILE, INDEX_FILE, (name, table("Year,LL", lambda y, c, i, s: f"{y},{s}")))
    assert (list(series.indices), series.log_errors["LL"].tolist()) == (["LL"], SHARE)
    assert ("standard errors" in notes(series)) == (name == "third.csv")


def test_two_files_may_give_indices_one_name():
    other = table("Year,LL", lambda y, c, i, s: f"{y},{c}")
    assert list(read(CATCH_FILE, INDEX_FILE, other).indices) == ["LL (file2.csv)", "LL (file3.csv)"]


@pytest.mark.parametrize(
    ("header", "error", "is_cv"),
    [
        ("cv", lambda i: 0.3, True),
        ("CV b (%)", lambda i: 30, True),
        ("cpue_b_se", lambda i: 30 * i, True),
        ("cpue_b_se", lambda i: 0.3, False),
        ("se_log_b", lambda i: 0.3, False),
    ],
)
def test_an_error_goes_with_its_index_on_its_own_scale(header, error, is_cv):
    series = read(
        table(f"year,catch,cpue_a,cpue_b,{header}", lambda y, c, i, s: f"{y},{c},{s},{100 * i},{error(i)}")
    )
    assert (list(series.indices), list(series.log_errors)) == (["cpue_a", "cpue_b"], ["cpue_b"])
    assert series.log_errors["cpue_b"] == pytest.approx(np.sqrt(np.log(1.09)) if is_cv else 0.3)


BY_FLEET = table(
    "year,gear,catch,effort",
    lambda y, c, i, s: f"{y},lines,{c - 100},{(c - 100) / i}",
    lambda y, c, i, s: f"{y},nets,100,{50 / i}",
)


def test_fleets_catches_add_up_and_their_efforts_do_not():
    series = read(BY_FLEET)
    assert (series.catch.tolist(), series.effort) == (CATCH, None)
    np.testing.assert_allclose(
        [series.indices["cpue lines"], series.indices["cpue nets"] / 2], [INDEX, INDEX]
    )
    assert "efforts of different fleets are added up" in notes(read(BY_FLEET, summed=("gear",)))


def test_a_catch_repeated_for_each_survey_counts_once():
    series = read(
        table(
            "year,catch,survey,index",
            lambda y, c, i, s: f"{y},{c},Spring,{i}",
            lambda y, c, i, s: f"{y},{c},Autumn,{s}",
        )
    )
    assert series.catch.tolist() == CATCH
    assert {name: values.tolist() for name, values in series.indices.items()} == {
        "index Spring": INDEX,
        "index Autumn": SHARE,
    }


def test_surveys_in_different_months_or_years_are_different_indices():
    rows = lambda y, c, i, s: f"{y},4,Spring,{i}", lambda y, c, i, s: f"{y},10,Autumn,{s}"
    series = read(CATCH_FILE, table("year,month,survey,index", *rows))
    assert (series.indices["index Spring"].tolist(), series.timing["index Autumn"][0]) == (INDEX, 9.5 / 12)
    in_turn = table("year,fleet,cpue", lambda y, c, i, s: f"{y},{'LL' if y < 2005 else 'PS'},{i}")
    assert list(read(CATCH_FILE, in_turn).indices) == ["cpue LL", "cpue PS"]


def test_effort_counts_once_for_species_and_adds_up_over_ports():
    rows = [
        lambda y, c, i, s, port=port, days=days, species=species: f"{y},{port},{species},{c / 4},{days * i}"
        for port, days in (("N", 10), ("S", 30))
        for species in ("a", "b")
    ]
    series = read(table("year,port,species,catch,effort", *rows), summed=("species",))
    np.testing.assert_allclose([series.catch, series.effort / 40], [CATCH, INDEX])


def test_a_year_under_way_is_not_a_years_catch():
    text = table(
        "year,quarter,catch,cpue", *(lambda y, c, i, s, q=q: f"{y},Q{q},{c / 4},{i}" for q in (1, 2, 3, 4))
    )
    series = read(text.replace("\n2003,Q2,152.5,7.9", "") + "\n2009,Q1,100,6")
    assert (series.fished_years, series.catch[2]) == (8, 457.5)
    assert "only a part of the year: 2009" in notes(series) and "too low: 2003" in notes(series)


@pytest.mark.parametrize(
    ("header", "row", "words"),
    [
        ("year,catch,discards,cpue", lambda y, c, i, s: f"{y},{c},9,{i}", "whole catch, without discards"),
        (
            "year,catch,cpue,cpue_std",
            lambda y, c, i, s: f"{y},{c},{i},{s}",
            "may be abundance indices: cpue_std",
        ),
        (
            "year,catch,cpue",
            lambda y, c, i, s: f"{y},{c},{-999 if y == 2003 else i}",
            "-999 is taken as a code.*Rows: 4",
        ),
        (
            "year,catch,cpue",
            lambda y, c, i, s: f"{y},{c * (1000 if y == 2004 else 1)},{i}",
            "700000 is far from.*rows: 5",
        ),
        (
            "year,catch_a,catch_b,cpue",
            lambda y, c, i, s: f"{y},{c},{'' if y == 2005 else 9},{i}",
            "no value in 2005",
        ),
        (
            "year,stock,catch,cpue",
            lambda y, c, i, s: f"{y},{'cod' if y < 2005 else 'ling'},{c},{i}",
            "cod, ling",
        ),
    ],
)
def test_a_doubt_goes_with_the_series(header, row, words):
    assert re.search(words, notes(read(table(header, row))))


def test_a_slipped_decimal_point_is_named_though_within_the_range():
    rows = [f"{1990 + n},500,{10 * 0.9**n * (10 if n == 22 else 1)}" for n in range(30)]
    assert "Check rows: 24." in notes(read("\n".join(["year,catch,cpue", *rows])))


def test_nines_among_values_of_their_size_are_values():
    series = read(
        table(
            "year,catch,cpue", lambda y, c, i, s: f"{y},{999 if y == 2004 else c},{9.99 if y == 2001 else i}"
        )
    )
    assert (series.catch[3], series.indices["cpue"][0], series.notes) == (999, 9.99, ())


@pytest.mark.parametrize(
    ("texts", "choices", "words"),
    [
        (
            [FISHSTAT, INDEX_FILE],
            {},
            "“file1.csv”. Column “Country \\(Name\\)” holds 2 different values: Ghana, Togo",
        ),
        ([FISHSTAT], {"where": (("species", "Bongo"),)}, "No row has “Bongo”.*It holds: Bonga, Octopus"),
        ([FISHSTAT], {"where": (("gear", "nets"),)}, "no column “gear”"),
        ([FISHSTAT], {"where": (("species", "Octopus"), ("country", "Ghana"))}, "No row has all the values"),
        (
            [CATCH_FILE, INDEX_FILE.replace("7.9", "x")],
            {},
            "“file2.csv”. Row 4, column “LL”: “x” is not a number",
        ),
        ([CATCH_FILE, INDEX_FILE.replace("\n20", "\n19")], {}, "no year in common"),
        (
            [CATCH_FILE + "\n2004,12", INDEX_FILE],
            {},
            "repeats row 5, but with another value in “Catch”. Correct",
        ),
        ([CATCH_FILE + "\n2994,12", INDEX_FILE], {}, "Row 10, column “Year”: with 2994"),
        (
            [SAME_STOCK["years across"][0].replace("610", "6l0")],
            {},
            "Row 2, column “2003”: “6l0” is not a number",
        ),
        ([SAME_STOCK["long"][0].replace("7.9", "x")], {}, "Row 7, column “value”"),
        (
            [table("year,catch_a (t),catch_b (boxes),cpue", lambda y, c, i, s: f"{y},{c},5,{i}")],
            {},
            "in “boxes”",
        ),
        (
            [table("year,catch_reported,catch_estimated,cpue", lambda y, c, i, s: f"{y},{c},5,{i}")],
            {},
            "Several columns",
        ),
        (
            [
                table(
                    "year,source,catch,cpue",
                    lambda y, c, i, s: f"{y},a,{c},{i}",
                    lambda y, c, i, s: f"{y},b,5,{i}",
                )
            ],
            {},
            "“source” holds 2",
        ),
        ([table("1990,4,5", lambda y, c, i, s: f"{y},{c},{i}")], {}, "no row of headers"),
    ],
)
def test_a_fault_or_a_question_names_its_cause(texts, choices, words):
    with pytest.raises(InputError, match=words):
        read(*texts, **choices)


def test_a_preview_offers_the_values_that_the_other_picks_leave():
    shown = preview(files(FISHSTAT, INDEX_FILE, where=(("Country (Name)", "Ghana"),)), production_format())
    assert [(pick.header, pick.values, pick.chosen) for pick in shown.picks] == [
        ("Country (Name)", ["Ghana", "Togo"], ["Ghana"])
    ]
    assert (shown.rows_kept, shown.rows_read) == (1, 3)


FISHING = table("year,catch,effort", lambda y, c, i, s: f"{y},{c},{c / i}")
MONTHLY = {year: [year - 2000 + month / 100 for month in range(1, 13)] for year in range(2000, 2010)}
CLIMATE_ROWS = [" ".join(map(str, [year, *values])) for year, values in MONTHLY.items()]
CLIMATE = {
    "NOAA": "\n".join(
        [" 2000 2009", *CLIMATE_ROWS[:-1], "2009 9.01" + " -9.9" * 11, " -9.9", " Made up, 1 2 3"]
    ),
    "no header": "\n".join(CLIMATE_ROWS),
    "named months": "\n".join(
        ["Année janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.", *CLIMATE_ROWS]
    ),
    "numbered months": "\n".join(["year " + " ".join(map(str, range(1, 13))), *CLIMATE_ROWS]),
    "long": "\n".join(
        ["YR MON ANOM", *(f"{y} {m} {v}" for y, row in MONTHLY.items() for m, v in enumerate(row, 1))]
    ),
    "long, with no header": "\n".join(
        f"{y} {m} {v}" for y, row in MONTHLY.items() for m, v in enumerate(row, 1)
    ),
    "no corner": "\n".join(["DJF JFM FMA MAM AMJ MJJ JJA JAS ASO SON OND NDJ", *CLIMATE_ROWS]),
    "dates": "\n".join(
        ["date,sst", *(f"{y}-{m:02}-01,{v}" for y, row in MONTHLY.items() for m, v in enumerate(row, 1))]
    ),
}


@pytest.mark.parametrize("text", CLIMATE.values(), ids=CLIMATE)
@pytest.mark.parametrize(("months", "first"), [((), 1.065), ((3, 4), 1.035), ((12, 1), (0.12 + 1.01) / 2)])
def test_a_monthly_index_joins_the_catches(text, months, first):
    file = TableFile(FISHING.encode(), "a.csv", joined=(TableFile(text.encode(), "b.txt", months=months),))
    series = read_wind(file).series
    assert series.catch.tolist() == CATCH
    assert series.wind == pytest.approx(first + np.arange(8))


def test_a_year_that_lacks_a_month_has_no_mean():
    series = read_wind(files(FISHING, CLIMATE["NOAA"].replace("4.07", "-9.9"))).series
    assert 2004 not in series.year and "gap in 2004" in " ".join(map(str, series.warnings))


def test_jabbas_swordfish_files_as_they_are(real_data):
    paths = [real_data / "as_saved" / f"{name}SWO_SA.csv" for name in ("Catch", "cpue", "se")]
    first, *others = map(TableFile.from_path, paths)
    series = read_production(TableFile(first.content, first.name, joined=tuple(others))).series
    catch, indices, errors = (np.genfromtxt(path, delimiter=",", skip_header=1)[:, 1:] for path in paths)
    np.testing.assert_array_equal(
        np.array([series.catch, *series.indices.values()]).T, np.hstack([catch, indices])
    )
    np.testing.assert_array_equal(np.array([*series.log_errors.values()]).T, errors)


def test_noaas_index_as_it_is(real_data):
    path = real_data / "as_saved" / "nina34.data"
    study = read_wind(TableFile(FISHING.encode(), "a.csv", joined=(TableFile.from_path(path),)))
    assert study.index_name == "nina34"
    assert study.series.wind == pytest.approx(np.loadtxt(path, skiprows=54, max_rows=8)[:, 1:].mean(axis=1))


def test_a_species_of_the_fao_landings_joins_an_index(real_data):
    index = TableFile(INDEX_FILE.encode(), "index.csv")
    file = TableFile.from_path(
        real_data / "fao_senegal_landings.csv", columns=(("catch", (1,)),), joined=(index,)
    )
    series = read_production(file).series
    assert (series.catch[0], series.years[-1], list(series.indices)) == (10000, 2023, ["LL"])
