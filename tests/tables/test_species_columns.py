"""Series files and landing surveys with a column for each species."""

import numpy as np
import pytest

from data.fleet.series import FORMAT
from data.tables import preview
from engine.fleet.fitting.starter import starter_model
from engine.messages import InputError
from tests.tables.saving import file_of
from tests.tables.test_surveys import notes, read


def wide(headers, first, second):
    return f"year,month,gear,effort,{headers}\n2004,1,lines,10,{first}\n2004,2,lines,20,{second}"


@pytest.mark.parametrize(
    "text",
    [
        wide("bream,hake", "500,30", "400,"),
        wide("catch_bream,catch_hake", "500,30", "400,"),
        wide("Catch of bream (t),Catch of hake (kg)", "0.5,30", "0.4,"),
        wide("bream_t,hake_kg,sole_t", "0.5,30,0", "0.4,,0"),
        wide("cpue_bream,cpue_hake", "50,3", "20,"),
        wide("bream (t/trip),hake (kg/trip)", "0.05,3", "0.02,"),
        wide("bream,hake,Total", "500,30,530", "400,,400"),
        wide("bream,hake,total catch,value", "500,30,530,9", "400,,400,7"),
        wide("bream,hake,unit,crew,SST", "0.5,0.03,t,4,21", "0.4,,t,5,22"),
        wide("bream-NO,bream-MT,hake-NO,hake-MT", "70,0.5,9,0.03", "60,0.4,,"),
    ],
)
def test_each_column_is_a_stock(text):
    series = read(text)
    assert series.stocks == ("bream", "hake") and series.prices is None
    np.testing.assert_allclose(series.effort[:2, 0], [10, 20])
    np.testing.assert_allclose(series.cpue[:2, 0], [[50, 3], [20, np.nan]])
    assert "is read as a species" in notes(series)


@pytest.mark.parametrize(
    ("headers", "choices", "rate"),
    [
        ("catch_canoes,catch_trawlers", {}, 53),
        ("landings,discards", {}, 53),
        ("catch,salinity", {}, 50),
        ("catch_bream,catch_hake", {"columns": (("catch", (4, 5)),)}, 53),
    ],
)
def test_parts_of_one_catch_stay_one_stock(headers, choices, rate):
    assert read(wide(headers, "500,30", "400,10"), **choices).cpue[0, 0].tolist() == [rate]


def test_the_user_chooses_the_columns_and_their_unit():
    text = wide("bream,hake,salinity", "5,3,35", "4,1,36")
    choices = {"columns": (("per_species", (4, 5)),), "units": (("per_species", "t"),)}
    series = read(text, **choices)
    assert series.cpue[0, 0].tolist() == [500, 300] and not series.notes
    assert preview(file_of(text, **choices), FORMAT).left_out == ["salinity"]


def test_a_trip_with_an_empty_cell_landed_none():
    series = read("trip,date,days,bream,hake\nA,2020-01-03,2,30,12\nB,2020-01-09,1,15,\nC,2020-02-02,1,5,5")
    np.testing.assert_allclose(series.cpue[0, 0], [15, 4])


def test_a_fault_is_named_where_the_file_has_it():
    with pytest.raises(InputError, match="Row 3, column “hake”"):
        read(wide("bream,hake", "500,30", "400,-2"))
    with pytest.raises(InputError, match="same unit of effort"):
        read(wide("bream (kg/h),hake (kg/day)", "5,3", "4,2"))


@pytest.mark.parametrize(
    ("header", "row", "unit"),
    [
        ("Year,Month,Flag,LatC1,LonC1,NumSets,ALB,BET,YFT", "2004,{m},ECU,{lat}.5,-80.5,{e},0,{b},{y}", ""),
        (
            "FleetID,YearC,TimePeriodID,Lat,Lon,Eff1,Eff1Type,CatchUnit,BET,YFT",
            "21,{year},{m},{lat},5,{e},NO.HOOKS,kg,{b},{y}",
            "NO.HOOKS",
        ),
        (
            "Gear,Year,MonthStart,MonthEnd,Grid,Effort,EffortUnits,BET-NO,BET-KG,YFT-NO,YFT-KG",
            "LL,2004,{m},{m},61000{lat},{e},HOOKS,1,{b},2,{y}",
            "HOOKS",
        ),
    ],
)
def test_a_tuna_commissions_squares_are_summed(header, row, unit):
    squares = [(2004, 1, 1, 10, 100, 20), (2004, 1, 2, 30, 60, 60), (2005, 2, 1, 5, 10, 10)]
    rows = [row.format(year=year, m=m, lat=lat, e=e, b=b, y=y) for year, m, lat, e, b, y in squares]
    series = read("\n".join([header, *rows]))
    assert (series.steps_per_year, series.stocks, series.effort_unit) == (12, ("BET", "YFT"), unit)
    assert series.effort[0, 0] == 40 and series.cpue[0, 0].tolist() == [4, 2]


def test_a_catch_in_numbers_is_not_taken_for_kg_in_silence():
    assert "seems to count fish" in notes(read("year,effort,catch_number\n2004,10,50\n2005,10,60"))


def test_the_names_that_the_reader_gives_have_their_french():
    rows = [f"{year},{100 + year % 7},900,30,20" for year in range(2001, 2011)]
    model = starter_model(read("\n".join(["year,effort,bream,hake,sole", *rows]), main_species=1))
    assert [stock.label.text("fr") for stock in model.stocks] == ["bream", "autres espèces"]
    assert [stratum.label.text("fr") for stratum in model.strata] == ["flottille"]
    assert [tactic.label.text("fr") for tactic in model.tactics] == ["flottille", "flottille, hors pêche"]
