"""Made-up values, in the layouts of public databases and programs."""

import numpy as np
import pytest

from data.production.series import read_production
from data.wind.series import read_wind
from engine.messages import InputError
from tests.tables.test_stocks import CATCH, INDEX, INDEX_FILE, YEARS, across, files, notes, read, table

STOCKS = {
    "mortality by fate": table(
        "Year,SSB,Landings,Yield/SSB,F_Landings,F_Discards,Discard rate",
        lambda y, c, i, s: f"{y},{i},{c},{s},{s},{s},{s}",
    ),
    "an advice sheet": table(
        "Year,SSB,High,Low,Landings,F ages 2-4", lambda y, c, i, s: f"{y},{i},{i + 1},{i - 1},{c},{s}"
    ),
    "catches in late years only": table(
        "Year,SSB,catches,landings,discards",
        lambda y, c, i, s: f"{y},{i},{c if y > 2004 else 'NA'},{c - 50},50",
    ),
    "provisional figures": table("Year,index,Landings", lambda y, c, i, s: f"{y}{'*' * (y > 2007)},{i},{c}*"),
    "XSA": table("YEAR TOTALBIO TOTSPBIO LANDINGS SOPCOFAC", lambda y, c, i, s: f"{y} {i} {s} {c} {s}"),
    "RAM's advised catch": table(
        "year,TBbest,TCbest,Cpair,Cadvised", lambda y, c, i, s: f"{y},{i},{c},{c * s},{c * s}"
    ),
    "RAM's other series": table("year,SSB,TCbest,CUSTC", lambda y, c, i, s: f"{y},{i},{c},{c * s}"),
    "other removals": table(
        "year,ssb,ssb_upp,catches,landings,landingsbms,logbookdiscards,Unallocated_Removals,F_IBC",
        lambda y, c, i, s: f"{y},{i},{i + s},{c},{c - 9},{s},{s},{s},{s}",
    ),
    "pandas' row numbers": table("index,year,catch,cpue", lambda y, c, i, s: f"{y - 2001},{y},{c},{i}"),
    "mid-year times": table("time,obsC,obsI", lambda y, c, i, s: f"{y}.5,{c},{i}"),
    "mises à terre": table("Année;Mises à terre (t);PUE", lambda y, c, i, s: f"{y};{c};{i}"),
    "production": table("Année;Production (t);PUE", lambda y, c, i, s: f"{y};{c};{i}"),
    "no-break spaces among tabs": table(
        "year\tcatch\tsurvey index", lambda y, c, i, s: f"{y}\t{c}" + ("\t" if y % 2 else "\xa0\xa0") + str(i)
    ),
    "SPiCT in capitals": table("TIMEC,OBSC,TIMEI,OBSI", lambda y, c, i, s: f"{y},{c},{y}.5,{i}"),
    "SPiCT in words": table("time C,obs C,time I,obs I", lambda y, c, i, s: f"{y},{c},{y}.5,{i}"),
}


@pytest.mark.parametrize("name", STOCKS)
def test_the_catch_and_one_index_are_read(name):
    series = read(STOCKS[name])
    assert (series.years.tolist(), series.catch.tolist()) == (YEARS, CATCH)
    assert [values.tolist() for values in series.indices.values()] == [INDEX]
    assert "whole catch" not in notes(series)


def test_landings_that_go_further_than_a_catch_they_do_not_make_up_are_named():
    text = table("Year,cpue,catch,landings", lambda y, c, i, s: f"{y},{i},{c if y > 2002 else ''},{c - 50}")
    series = read(text)
    assert series.catch.tolist() == CATCH[2:] and "is blank on rows where “landings”" in notes(series)


def test_ices_gives_the_unit_in_a_misspelt_column():
    text = table("Year,StockSize,CatchesLadingsUnits,Landings", lambda y, c, i, s: f"{y},{i},tonnes,{c}")
    assert read_production(files(text)).catch_unit == "tonnes"


def test_areas_within_another_count_once():
    shares = {"27.4": 0.75, "27.4.a": 0.5, "27.4_NK": 0.25, "27.41": 0.25}
    rows = [across(f"COD,{area},TLW", [c * share for c in CATCH]) for area, share in shares.items()]
    rows.append(across("COD,27.5,TLW", ["<0.5"] * 7 + ["0"]))
    series = read("\n".join([across("Species,Area,Units", YEARS), *rows]), INDEX_FILE, summed=("Area",))
    assert series.catch.tolist() == CATCH and "twice: 27.4.a, 27.4_NK." in notes(series)


def test_spicts_data_file():
    text = '## The column "obs" holds the observations\n' + table(
        '"time_start","time_end","fleet","obs","stdevfac"',
        lambda y, c, i, s: f"{y},{y + 1},1,{c},1",
        lambda y, c, i, s: f"{y}.25,{y}.75,2,{i},{s}",
        lambda y, c, i, s: f"{y},{y + 1},999,{s},1",
    )
    series = read(text)
    assert (series.catch.tolist(), series.effort[0]) == (CATCH, 0.2)
    assert {name: values.tolist() for name, values in series.indices.items()} == {"obsI2": INDEX}
    assert set(series.timing["obsI2"]) == {0.5}
    with pytest.raises(InputError, match="Row 3: the times"):
        read(text.replace("2001,2002,1,", "2001,2003,1,"))


def test_stock_synthesis_numbers_its_surveys():
    survey = table("year,seas,index,obs,se_log", lambda y, c, i, s: f"{y},7,3,{i},{s}")
    series = read(table("year,catch", lambda y, c, i, s: f"{y},{c}"), survey)
    assert [values.tolist() for values in series.indices.values()] == [INDEX]


FISHERY = "year,catch,effort\n" + "\n".join(f"{y},{300 + y % 7 * 40},{y - 1980}" for y in range(1991, 2009))
MONTHS = "YEAR   JAN   FEB   MAR   APR   MAY   JUN   JUL   AUG   SEP   OCT   NOV   DEC\n"


def by_year(header, after="", scale=1):
    """Each year's mean is its remainder by 5."""
    months = {y: "".join(f"{scale * (y % 5 + m - 5.5):6.1f}" for m in range(12)) for y in range(1991, 2009)}
    return header + "".join(f"{y}{values}{after}\n" for y, values in months.items())


def by_month(header, row):
    times = [(y, m) for y in range(1991, 2009) for m in range(1, 13)]
    return "\n".join([header, *(row(y, m, y % 5 + m - 6.5) for y, m in times)])


TWO_TABLES = by_year(f"PRESSURE\n  ANOMALY\n\n{MONTHS}", scale=2) + by_year(f"PRESSURE\n  STANDARD\n{MONTHS}")
CLIMATE = {
    "codes that touch": (by_year(f"TRADE WINDS\n{MONTHS}") + "2009   1.0" + "-999.9" * 11, {}),
    "two tables": (TWO_TABLES, {"where": (("table", "standard"),)}),
    "pairs of months": (by_year("YEAR DJ JF FM MA AM MJ JJ JA AS SO ON ND\n"), {}),
    "seasons after the months": (
        by_year(MONTHS.strip() + " J-D D-N DJF MAM JJA SON\n", " 9 *** 9 9 9 9"),
        {},
    ),
    "a mean and no header": (by_year("", " 77"), {}),
    "MO": (by_month("YR MO ANOM", lambda y, m, v: f"{y} {m} {v}"), {}),
    "decimal years": (by_month("time,nao", lambda y, m, v: f"{y + (m - 0.5) / 12:.3f},{v}"), {}),
    "ERDDAP": (
        by_month(
            "time,latitude,longitude,upwelling\nUTC,degrees_north,degrees_east,m2/s",
            lambda y, m, v: f"{y}-{m:02}-15T00:00:00Z,14.5,-17.5,{v}",
        ),
        {},
    ),
}


@pytest.mark.parametrize("name", CLIMATE)
def test_a_climate_index_is_averaged_by_year(name):
    text, choices = CLIMATE[name]
    series = read_wind(files(text, FISHERY, **choices)).series
    assert len(series.year) == 18
    np.testing.assert_allclose(series.wind, series.year % 5, atol=1e-9)


def test_of_two_tables_the_user_picks_one():
    with pytest.raises(InputError, match="ANOMALY, STANDARD"):
        read_wind(files(FISHERY, TWO_TABLES))
