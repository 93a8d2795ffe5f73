"""Public databases' exports: small made-up forms of each, and the real files where they are at hand."""

import numpy as np
import pandas as pd
import pytest

from data.fleet.series import read_series
from data.octopus.catch_at_age import read_catch
from data.octopus.paper import size_tables
from data.production.series import read_production
from data.tables import TableFile
from engine.messages import InputError
from tests.tables.saving import file_of
from tests.tables.test_cases import CASES
from tests.tables.test_meanings import assert_same_stock, case, guesses, questions
from tests.tables.test_stocks import CATCH, INDEX_FILE, files, read, table

CPUE = table("year,cpue", lambda y, c, i, s: f"{y},{i}")


@pytest.mark.parametrize(
    ("file", "twin"),
    [
        (case("fishstat_missing", "cpue"), case("fishstat_missing.clean", "cpue")),
        (case("sag_custom"), case("sag_custom.clean")),
        (case("sag_stray_comma", where=(("FishStock", "abc.27.x"),)), case("sag_custom.clean")),
        (case("ram_ratios"), case("ram_ratios.clean")),
        (case("stocksmart", where=(("Stock Name", "Fish A"),)), case("ram_ratios.clean")),
    ],
)
def test_an_export_reads_as_its_twin(file, twin):
    assert_same_stock(file, twin)
    assert not [guess for guess in guesses(file) if guess.place == 0]


def test_ices_description_says_whether_the_stock_size_is_an_index():
    text = (CASES / "unclear" / "sag_custom.csv").read_text()
    index, estimate = read(text), read(text.replace("B_index", "SSB"))
    assert (index.commercial, index.notes) == ({}, ())
    assert estimate.commercial == {"StockSize": False} and "assessment's estimate" in str(estimate.notes[0])


def test_assessments_side_by_side_are_asked_about():
    assert [question.rows for question in questions(case("stocksmart"))] == ["Stock Name"]


def in_order(name, order):
    rows = [line.split(",") for line in (CASES / "unclear" / f"{name}.csv").read_text().splitlines()]
    return files("\n".join(",".join(order(cells)) for cells in rows), case("cpue").content.decode())


@pytest.mark.parametrize("order", [lambda cells: cells[::-1], lambda cells: cells[3:] + cells[:3]])
def test_fishstats_symbols_stay_with_their_years_in_another_order(order):
    assert_same_stock(in_order("fishstat_missing", order), case("fishstat_missing.clean", "cpue"))


def test_fishstats_symbols_are_refused_apart_from_their_years():
    with pytest.raises(InputError, match="symbols"):
        read_production(in_order("fishstat_missing", lambda cells: cells[:3] + cells[3::2] + cells[4::2]))


def test_fishstats_values_in_dollars_are_no_catch():
    text = table("SPECIES,MEASURE,PERIOD,VALUE,STATUS", lambda y, c, i, s: f"BOA,V_USD_1000,{y},{c},A")
    assert "No column was found for “Catch”" in str(questions(files(text, CPUE))[0])


def test_rams_series_scaled_to_their_largest_value_are_no_errors():
    text = table("stockid,year,bbmsy,catch,tb,tb_sd", lambda y, c, i, s: f"COD,{y},{s},{c},{i},{i / 10}")
    assert read(text).log_errors == {}


@pytest.mark.parametrize("header", ["SPECIES,MEASURE,PERIOD,VALUE,STATUS", "species,unit,year,value,symbol"])
def test_fishstats_long_table_marks_missing_years(header):
    text = table(
        header,
        lambda y, c, i, s: f"BOA,Q_tlw,{y}," + (f"{c},A" if y != 2003 else "0,O"),
    )
    np.testing.assert_array_equal(read(text, CPUE).catch, [*CATCH[:2], np.nan, *CATCH[3:]])


def test_sea_around_us_sums_all_but_species():
    rows = [
        lambda y, c, i, s, labels=labels, share=share: f"{y},{labels},{c * share},{9 * c}"
        for labels, share in (
            ("Sardinella aurita,Senegal,Artisanal,Landings,Reported", 0.5),
            ("Sardinella aurita,Senegal,Artisanal,Landings,Reported", 0.125),
            ("Sardinella aurita,Russia,Industrial,Discards,Unreported", 0.375),
            ("Octopus vulgaris,Senegal,Artisanal,Landings,Reported", 0.1),
        )
    ]
    text = table(
        "year,scientific_name,fishing_entity,fishing_sector,catch_type,reporting_status,tonnes,landed_value",
        *rows,
    )
    assert [question.rows for question in questions(files(text, CPUE))] == ["scientific_name"]
    record = read_production(files(text, CPUE, where=(("scientific_name", "Sardinella aurita"),)))
    assert (record.series.catch.tolist(), list(record.series.indices), record.catch_unit) == (
        CATCH,
        ["cpue"],
        "tonnes",
    )


@pytest.mark.parametrize("name", ["log_sets", "log_sets.clean"])
def test_wcpfcs_kinds_of_set_add_up_to_species(name):
    series = read_series(case(name))
    assert series.stocks == ("skj", "yft")
    assert np.nansum(series.cpue * series.effort[..., None]) == pytest.approx(409_337)


@pytest.mark.parametrize("where", [(), (("stock", "cod"),)])
def test_a_row_whose_cells_slipped_is_refused_if_it_may_be_picked(where):
    text = table(
        "note,stock,year,catch,cpue", lambda y, c, i, s: f"{'a,b' if y == 2004 else 'a'},cod,{y},{c},{i}"
    )
    with pytest.raises(InputError, match="Row 5 has 6 cells"):
        read(text, where=where)


@pytest.mark.parametrize(("corner", "animals"), [("1000", 1000), ("0", 1), ("", 1)])
def test_a_number_may_stand_in_the_corner(corner, animals):
    catch = read_catch(
        file_of(f"{corner},2001,2002,2003,2004\n1,9,8,7,6\n2,5,4,3,2\n3,1,1,1,1"), size_tables()
    )
    assert (catch.numbers[:, 1].tolist(), catch.animals_per_unit) == ([5, 4, 3, 2], animals)


def test_a_lowestoft_file_may_lack_its_kind_and_its_layout():
    catch = read_catch(TableFile.from_path(CASES / "unclear" / "lowestoft_short.txt"), size_tables())
    assert (catch.numbers.shape, catch.numbers[0, 0], catch.marked_plus_group) == ((6, 4), 783.2, True)


def saved(real_data, name, *joined, **choices):
    return TableFile.from_path(real_data / "as_saved" / name, joined=joined, **choices)


def test_fishstats_export_as_it_is(real_data):
    index = file_of(INDEX_FILE)
    file = saved(real_data, "fishstat_liberia.csv", index, where=(("species", "Sardinellas nei"),))
    assert read_production(file).series.years[-1] == 2019


def test_ices_export_as_it_is(real_data):
    whole = saved(real_data, "StockAssessmentGraphs.csv")
    assert questions(whole)[0].rows == "FishStock"
    rows = pd.read_csv(real_data / "as_saved" / whole.name, on_bad_lines="skip", low_memory=False)
    rows = rows[(rows.FishStock == "cod.27.21") & rows.Catches.notna()]
    series = read_production(whole.answered({"where": (("FishStock", "cod.27.21"),)})).series
    assert list(series.indices) == ["StockSize"]
    np.testing.assert_allclose(series.indices["StockSize"][: len(rows)], rows.StockSize)
    np.testing.assert_allclose(series.catch[: len(rows)], rows.Catches)


@pytest.mark.slow
def test_wcpfcs_export_as_it_is(real_data):
    file = saved(real_data, "WCPFC_S_PUBLIC_BY_FLAG_YEAR.CSV")
    series, rows = read_series(file), pd.read_csv(real_data / "as_saved" / file.name)
    tonnes = np.nansum(series.cpue * series.effort[..., None], axis=(0, 1)) / 1000
    assert tonnes == pytest.approx([rows.filter(like=f"{name}_c_").sum().sum() for name in series.stocks])
    assert np.nansum(series.effort) == pytest.approx(rows.days.sum())


def test_the_blue_sharks_three_catches_are_asked_about(real_data):
    (question,) = questions(saved(real_data, "CatchBSH_IOTC.csv", saved(real_data, "cpueBSH_IOTC.csv")))
    assert "Nominal, GAM, EUROPA" in str(question)
