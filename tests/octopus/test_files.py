import contextlib
import random
from dataclasses import replace

import numpy as np
import pytest

from data.octopus import paper
from data.octopus.catch_at_age import read_catch, read_mortality, read_weights
from data.tables import TableFile
from engine.messages import InputError
from engine.octopus.cohort import Assumptions, cohort_analysis

TABLES = paper.size_tables()
AT_AGE = "year,month,5,6,7+\n1996,12,10,0,30\n1997,1,40,50.5,60\n"
NUMBERS = [[10, 0, 30], [40, 50.5, 60]]
WIDE = "year,month,fleet,T7,T10\n1996,1,canoes,6,1\n1996,1,trawlers,7,0\n1996,2,canoes,0,2.5\n"
LONG = (
    "year,month,fleet,category,tonnes\n"
    "1996,1,canoes,T7,6\n1996,1,canoes,Pulpo,1\n1996,1,trawlers,t7,7\n1996,2,canoes,T10,2.5\n"
)
SAMPLED = "year,month,fleet,T7,T10,fleet_total\n1996,1,a,3,0.5,7\n1996,1,b,1,0,7\n1996,2,a,0,1,2.5\n"
LOWESTOFT = "Catch numbers\n1 2\n2001 2002\n1 3\n1\n10 0 30\n40 50.5 60\n"


def file_of(text, encoding="utf-8"):
    return TableFile(text.encode(encoding), "catch.csv")


def read(text, tables=TABLES):
    return read_catch(file_of(text), tables)


@pytest.mark.parametrize(
    "text",
    [
        AT_AGE,
        AT_AGE.replace("5,6,7+", "5.00,6E+00,7.0"),
        "Poulpe\n\nAnnée;Mois;5 mois;6 mois;7 mois;Total\n"
        "1997;janv.;40;50,5;60;150,5\n\n1996;déc.;10;0;30;40\n",
        "date\tage_7\tage_6\tage_5\n1996-12-01\t30\t0\t10\n1997-01-01\t60\t50.5\t40\n",
        '"year","month","X5","X6","X7."\n1996,12,10,0,30\n1997,1,40,50.5,60\n',
        "year,month,catch_5,catch_6,catch_7\n1996,12,10,0,30\n1997,1,40,50.5,60\n",
        "year,month,fleet,5,6,7\n1996,12,=1+1,4,0,30\n1996,12,<b>,6,0,0\n1997,1,<b>,40,50.5,60\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_catch_at_age_as_people_save_it(text, encoding):
    catch = read_catch(file_of(text, encoding), TABLES)
    assert (catch.numbers.tolist(), catch.first_age, catch.step_labels) == (
        NUMBERS,
        5,
        ["1996-12", "1997-01"],
    )


@pytest.mark.parametrize(
    "text", [WIDE, LONG, SAMPLED, "year,month,T7 (kg),T10 (kg)\n1996,1,13000,1000\n1996,2,0,2500\n"]
)
def test_landings_are_sliced_into_ages(text):
    # 13 t of T7 are 20 000 animals of 500–800 g, a sixth of them under 550 g. 1 t of T10 is 8 000.
    catch = read(text)
    np.testing.assert_allclose(catch.numbers[0], [*[8000 / 3] * 3, 0, 20000 / 6, 100000 / 6, 0, 0, 0, 0])
    np.testing.assert_allclose((catch.numbers * catch.tonnes_per_unit).sum(axis=1), [14, 2.5])


def test_edited_tables_reach_the_catch():
    renamed = replace(TABLES, categories=(replace(TABLES.categories[6], name="=1+1", to_g=550),))
    catch = read("year,month,=1+1\n1996,1,0.525\n1996,2,1\n", renamed)
    assert catch.numbers[0].tolist() == pytest.approx([0, 0, 0, 0, 1000, 0, 0, 0, 0, 0])


@pytest.mark.parametrize(
    "text",
    [
        LOWESTOFT,
        LOWESTOFT.replace("\n", "\r\n").replace(" ", "\t") + "\x1a",
        LOWESTOFT.replace(" ", ",").replace("1,3\n", "1,3,,\n"),
        "\n1 2 sex, kind\n2001 2002\n1 3\n1\n\n1.0D1 0\n30\n40 50.5 60 # provisional\nSource: a survey\n",
    ],
)
def test_lowestoft(text):
    catch = read(text)
    assert (catch.numbers.tolist(), catch.step_labels, catch.first_age) == (NUMBERS, ["2001", "2002"], 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Weights\n1 3\n2000 2002\n0 3\n1\n9 9 9 9\n9 1 2 3\n9 4 5 6\n", [[1, 2, 3], [4, 5, 6]]),
        ("Weights (grams)\n1 26\n2001 2002\n1 3\n2\n1000 2000 3000\n", [[1, 2, 3]] * 2),
        ("age,2001,2002\n1,1,4\n2,2,5\n3,3,6\n", [[1, 2, 3], [4, 5, 6]]),
        ("Weights\n1 3\n2001 2002\n1 3\n2\n1 2 3\n", [[1, 2, 3]] * 2),
        ("Weights\n1 4\n2001 2002\n1 3\n3\n2\n", [[2] * 3] * 2),
        ("Weights\n1 3\n2001 2002\n1 3\n5\n1\n2\n", [[1] * 3, [2] * 3]),
        ("year,1 (g),2 (g),3 (g)\n2001,1000,2000,3000\n2002,4000,5000,6000\n", [[1, 2, 3], [4, 5, 6]]),
    ],
)
def test_weights(text, expected):
    assert read_weights(file_of(text), read(LOWESTOFT)).tonnes_per_unit.tolist() == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year,1,2,3\n2001,1,2,3\n2000,1,2,3\n", "no row for 2002"),
        ("year,1,2\n2001,1,2\n2002,1,2\n", "no column for age 3"),
        ("year,1,2,3\n2001,1,0,3\n2002,0,2,3\n", "2002 at age 1 is zero"),
        (LOWESTOFT, "seems to hold catch in numbers and not mean weights"),
        (LOWESTOFT.replace("Catch numbers", "Herring"), "holds the catches themselves"),
        ("year,fleet,1,2,3\n2001,a,1,2,3\n2001,b,1,2,3\n2002,a,1,2,3\n", "“fleet” holds 2 .* Pick one \\("),
    ],
)
def test_weights_must_cover_the_catch(text, words):
    with pytest.raises(InputError, match=words):
        read_weights(file_of(text), read(LOWESTOFT))


LONG_ROWS = [(year, age, NUMBERS[year - 2001][age - 1]) for year in (2001, 2002) for age in (1, 2, 3)]


@pytest.mark.parametrize(
    ("text", "choices", "marked"),
    [
        ("age,2001,2002\n1,10,40\n2,0,50.5\n3+,30,60\nTotal,40,150.5\n", {}, True),
        ("Catch at age\nAge/Year;2002;2001\n1;40;10\n2;50,5;0\n+gp;60;30\n", {}, True),
        ('"2001" "2002"\n"1" 10 40\n"2" 0 50.5\n"3" 30 60\n', {}, False),
        ('"1" "2" "3"\n"2001" 10 0 30\n"2002" 40 50.5 60\n', {}, False),
        ("AGE 2001 2002\n1 10 40\n2 0 50.5\n+gp 30 60\nTOTALNUM 40 150\nTONSLAND 9 30\n", {}, True),
        ("year,1,2,plus group\n2001,10,0,30\n2002,40,50.5,60\n", {}, True),
        ("year,X1,X2,X3.\n2001,10,0,30\n2002,40,50.5,60\n", {}, True),
        ("year,age,number,weight\n" + "".join(f"{y},{a},{n},0.5\n" for y, a, n in LONG_ROWS if n), {}, False),
        (
            "slot,age,year,unit,season,area,iter,data\n"
            + "".join(
                f"{slot},{a},{y},unique,all,unique,1,{n}\n"
                for y, a, n in LONG_ROWS
                for slot in ("catch.n", "m")
            ),
            {"where": (("slot", "catch.n"),)},
            False,
        ),
        (
            "year,quarter,fleet,age,canum\n"
            + "".join(
                f"{y},{q},{f},{a},{n / (2 if f == 'Total' else 4)}\n"
                for y, a, n in LONG_ROWS
                for q in (1, 3)
                for f in ("a", "b", "Total")
            ),
            {"step": "year"},
            False,
        ),
        (LOWESTOFT.replace("Catch numbers", "West of Scotland herring"), {}, False),
        (LOWESTOFT.replace("1 2\n", "1 25\n"), {}, False),
        (LOWESTOFT.replace("1 2\n", "a comment\n"), {}, False),
        (LOWESTOFT.replace("10 0", "2001 10 0").replace("40 50", "2002 40 50"), {}, False),
    ],
)
def test_catch_at_age_in_any_shape(text, choices, marked):
    catch = read_catch(replace(file_of(text), **choices), TABLES)
    assert (catch.numbers.tolist(), catch.step_labels, catch.first_age) == (NUMBERS, ["2001", "2002"], 1)
    assert catch.marked_plus_group == marked


@pytest.mark.parametrize(
    ("text", "animals"),
    [
        (LOWESTOFT, 1e3),
        (LOWESTOFT.replace("numbers", "numbers (millions)"), 1e6),
        ("year,1 ('000),2 ('000)\n2001,5,6\n2002,5,6\n", 1e3),
        ("year,age,number_millions\n2001,1,5\n2002,2,6\n", 1e6),
    ],
)
def test_the_unit_of_the_numbers(text, animals):
    assert read(text).animals_per_unit == animals


def test_mortality_is_cut_to_the_catch():
    text = "natural.mortality in ICES format\n1 2\n2001 2003\n0 3\n1\n9 1 2 3\n9 4 5 6\n9 9 9 9\n"
    assert read_mortality(file_of(text), read(LOWESTOFT)) == ((1, 2, 3), (4, 5, 6))


def test_sams_and_flrs_files_as_they_are(real_data):
    paths = {path.name: path for path in (real_data / "as_saved").iterdir()}
    catch, weights, natural = (TableFile.from_path(paths[f"{name}.dat"]) for name in ("cn", "cw", "nm"))
    cod = read_weights(weights, read_catch(catch, TABLES))
    found = {"cn.dat": cod.numbers, "cw.dat": cod.weights_kg, "nm.dat": read_mortality(natural, cod)}
    found["canum.txt"] = read_catch(TableFile.from_path(paths["catch_numbers.csv"]), TABLES).numbers
    for name, values in found.items():
        np.testing.assert_array_equal(values, np.loadtxt(paths[name], skiprows=5, max_rows=len(values)))


def test_real_lowestoft_files(real_data):
    paths = [real_data / "as_saved" / name for name in ("canum.txt", "weca.txt")]
    catch = read_weights(TableFile.from_path(paths[1]), read_catch(TableFile.from_path(paths[0]), TABLES))
    assert (catch.first_year, catch.numbers.shape) == (1957, (55, 7))
    np.testing.assert_array_equal(catch.numbers, np.loadtxt(paths[0], skiprows=5))
    np.testing.assert_array_equal(catch.weights_kg, np.loadtxt(paths[1], skiprows=5))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (AT_AGE.replace("50.5", "-5"), "Row 3, column “6”: -5 cannot"),
        (AT_AGE.replace("50.5", ""), "Row 3, column “6”: the value is missing"),
        (AT_AGE.replace("50.5", "1e300"), "Row 3, column “6”"),
        (AT_AGE.replace(",30", ",n/a").replace(",60", ",lost"), "column “7\\+”"),
        (AT_AGE.replace("1997,1", "1997,2"), "no row for 1997-01"),
        (AT_AGE.replace("1997,1", "1996,12"), "months or years; these catches cover 1"),
        (AT_AGE + "1997,1,1,1,1\n", "Row 4, column “month”: this repeats row 3"),
        (AT_AGE + "2997,1,1,1,1\n", "Row 4, column “year”"),
        (AT_AGE.replace("7+", "8"), "column “8” comes after “6”"),
        (AT_AGE.replace("7+", "effort"), "“effort” is not an age"),
        ("year,catch\n1996,1\n1997,2\n", "No ages or categories"),
        (WIDE.replace("T7", "T11"), "“T11” is neither an age nor"),
        (WIDE.replace("T7", "Pulpo"), "Two columns hold"),
        ("year,T1,T2\n1996,1,2\n1997,1,2\n", "need a month"),
        (LONG.replace("Pulpo", "T0"), "Row 3, column “category”"),
        (LONG.replace("Pulpo", "T7"), "repeats row 2"),
        (SAMPLED.replace("b,1,0", "b,0,0"), "Row 3, column “fleet_total”: no category"),
        (SAMPLED.replace("b,1,0", "b,9,0"), "Row 3, column “fleet_total”: the total is less"),
        (LOWESTOFT.replace("50.5", "-1"), "Row 7, column 2"),
        (LOWESTOFT.replace("50.5", "50,5"), "Row 7 does not hold"),
        (LOWESTOFT.replace("10 0", "10"), "Row 6 does not hold"),
        (LOWESTOFT.replace("2002", "2003"), "ends after 6 values"),
        (LOWESTOFT + "1 2 3\n", "Row 8 is one more"),
        (LOWESTOFT.replace("2002", "9999"), "months or years"),
        (LOWESTOFT.replace("numbers", "weights"), "seems to hold mean weights"),
        (LOWESTOFT.replace("2001 2002", "2002 2001"), "Row 3: the first year or age must come before"),
        ("year,quarter,1,2\n2001,1,5,6\n2001,2,5,6\n", "by quarter.*--step year"),
        ("year,5 mois,6 mois\n2001,5,6\n2002,5,6\n", "ages are in months"),
        ("year,length,number\n2001,10,6\n2002,11,6\n", "“length” is a length"),
        ("year,1 (t),2 (t)\n2001,5,6\n2002,5,6\n", "is a weight \\(t\\)"),
        ("year,age,n\n2001,1,6\n2002,3,6\n", "no row has age 2"),
        ("age,2001,2002\n1,5,6\n2,,6\n", "Row 3, column “2001”: the value is missing"),
        pytest.param(LOWESTOFT + "1 2 3\n" * 400_000, "limit of 2 MB", id="oversized"),
    ],
)
def test_a_fault_is_named(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    ("table", "row", "change", "words"),
    [
        ("categories", 4, {"from_g": 200}, "Category table, row .*overlaps"),
        ("categories", 2, {"to_g": 1000}, "row 3, column “To"),
        ("categories", 2, {"name": "t1"}, "row 3, column “Category"),
        ("categories", 2, {"price": np.nan}, "row 3, column “Relative price"),
        ("growth", 3, {"age": 20}, "Growth table, row 4, column “Age"),
        ("growth", 3, {"from_g": 100}, "row 4, column “From"),
        ("growth", 3, {"mean_g": 900}, "row 4, column “Mean"),
        ("growth", 3, {"min_size_g": 100}, "row 4, column “Spared by"),
    ],
)
def test_a_fault_in_a_size_table_is_named(table, row, change, words):
    rows = list(getattr(TABLES, table))
    rows[row] = replace(rows[row], **change)
    with pytest.raises(InputError, match=words):
        replace(TABLES, **{table: tuple(rows)})


@pytest.mark.slow
@pytest.mark.parametrize("sample", [AT_AGE, WIDE, LONG, SAMPLED, LOWESTOFT])
def test_a_damaged_file_is_analysed_or_refused(sample):
    dice = random.Random(sample)
    pieces = [*'\n,; \t"#-.09+é٣²', "", "1e999", "1e-320", "nan", "9" * 70, "T1", "year", "total", "1996-01"]
    analysed = 0
    for _ in range(400):
        text = sample
        for _ in range(dice.randint(1, 3)):
            start = dice.randrange(len(text))
            text = text[:start] + dice.choice(pieces) + text[start + dice.choice([0, 1, 1, 6]) :]
        with contextlib.suppress(InputError):
            cohorts = cohort_analysis(read(text), Assumptions(0.2, 0.3))
            assert np.isfinite(cohorts.abundance).all(), text
            analysed += 1
    assert 0 < analysed < 400
