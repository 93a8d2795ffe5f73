import io
from contextlib import suppress

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from data.tables import TableFile
from data.wind.series import parse_lag_weights, read_wind
from engine.messages import InputError
from engine.wind.analysis import analyse
from engine.wind.series import MAX_YEARS


def changed(columns, name, row, value):
    column = columns[name].astype(float)
    column[row] = value
    return {**columns, name: column}


def warnings_of(study):
    return " ".join(map(str, study.series.warnings))


def test_an_index_keeps_its_name_its_unit_and_its_sign(as_file, columns):
    names = ("Year", "Landings (kg)", "Effort [days]", "SST anomaly (°C)")
    study = read_wind(
        as_file(dict(zip(names, {**columns, "wind": columns["wind"] - 5}.values(), strict=True)))
    )
    labels = (study.index_name, study.index_unit, study.catch_unit, study.effort_unit)
    assert labels == ("SST anomaly", "°C", "kg", "days")
    assert study.series.wind.min() == pytest.approx(-0.68)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_a_french_spreadsheet_export_in_reverse_order(columns, encoding):
    rows = [
        f"{y};{c:,.0f};{f:.0f};{v};3".replace(",", " ").replace(".", ",")
        for y, c, f, v in zip(*columns.values(), strict=True)
    ]
    lines = [
        "Pêcherie de la Petite Côte",
        "",
        "ANNÉE;Captures (t);Effort;Vent (m/s);Vent d'été",
        *rows[::-1],
        ";;;;",
    ]
    series = read_wind(TableFile("\r\n".join(lines).encode(encoding), "pêche.csv")).series
    assert all(np.array_equal(getattr(series, name), column) for name, column in columns.items())
    assert series.summer_wind.tolist() == [3] * 15


def test_a_workbook(columns):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet()
        for position, (name, column) in enumerate(columns.items()):
            sheet.write_column(2, position + 1, [name, *column.tolist()])
    assert np.array_equal(read_wind(TableFile(content.getvalue(), "stock.xlsx")).series.wind, columns["wind"])


def test_lag_weights_give_the_papers_equation_4(as_file, columns):
    study = read_wind(as_file(columns), (2, 1))
    assert study.series.wind == pytest.approx((2 * columns["wind"][1:] + columns["wind"][:-1]) / 3)
    assert "before the index begins: 1966" in warnings_of(study)


def test_a_row_with_only_an_index_feeds_the_lag(as_file, columns):
    study = read_wind(as_file(changed(changed(columns, "catch", 0, np.nan), "effort", 0, np.nan)), (0, 1))
    assert study.series.wind == pytest.approx(columns["wind"][:-1])
    assert not study.series.warnings


def test_a_gap_under_the_lag_is_named_and_never_bridged(as_file, columns):
    blank = read_wind(as_file(changed(columns, "wind", 6, np.nan)), (2, 1))
    assert "gap in 1972. Left out, as they need it: 1972, 1973" in warnings_of(blank)
    absent = read_wind(as_file({name: np.delete(column, 6) for name, column in columns.items()}), (2, 1))
    assert "gap in 1972. Left out, as they need it: 1973" in warnings_of(absent)
    assert absent.series.wind == pytest.approx(blank.series.wind)


def test_a_zero_is_data_and_a_blank_is_not(as_file, columns):
    study = read_wind(as_file(changed(changed(columns, "catch", 2, 0), "wind", 3, 0)))
    assert len(study.series.year) == 15 and study.series.cpue[2] == 0 and np.isfinite(study.decay)
    study = read_wind(as_file(changed(columns, "catch", 2, np.nan)))
    assert 1968 not in study.series.year and "1968" in warnings_of(study)


def test_a_cpue_column_in_other_units_is_set_aside(as_file, columns, aurita):
    study = read_wind(as_file({**columns, "cpue": aurita.cpue * 1000}))
    assert study.series.cpue == pytest.approx(aurita.catch / aurita.effort)
    assert "not used" in warnings_of(study)


@pytest.mark.parametrize(
    ("name", "row", "value", "message"),
    [
        ("wind", slice(None), 5.2, "index is constant"),
        ("wind", slice(None), 0, "index is constant"),
        ("effort", slice(None), 100, "Effort is constant"),
        ("catch", slice(None), 0, "nothing to explain"),
        ("catch", slice(5, None), np.nan, "Too few years: 5 have"),
        ("wind", slice(None), np.nan, "Too few years: 0 have"),
        ("catch", 3, -1, "Row 5, column “catch”"),
        ("effort", 3, 0, "Row 5, column “effort”: there is a catch but no effort"),
        ("wind", 3, -1e200, "Row 5, column “wind”.*too large"),
        ("year", 3, 1966, "Row 5, column “year”: this repeats row 2"),
    ],
)
def test_bad_tables_get_their_own_message(as_file, columns, name, row, value, message):
    with pytest.raises(InputError, match=message):
        read_wind(as_file(changed(columns, name, row, value)))


def test_the_limit_on_years(as_file):
    count = np.arange(1, MAX_YEARS + 2)
    with pytest.raises(InputError, match=f"the limit is {MAX_YEARS}"):
        read_wind(as_file({"year": count, "catch": count, "effort": count**2, "wind": count % 7}))


@pytest.mark.parametrize("text", ["2 1", "2,1", "2, 1", "2;1", " 2,0 ; 1,0 ", "2.0,1.0", "2,0 1,0", "2,1 "])
def test_lag_weights_as_people_type_them(text):
    assert parse_lag_weights(text) == (2, 1)


@pytest.mark.parametrize("text", ["two", "0 0", "1 -1", "nan", "inf 1", "1 " * 11, ",", ";"])
def test_bad_lag_weights(as_file, columns, text):
    with pytest.raises(InputError, match=r"(?i)lag weights"):
        read_wind(as_file(columns), parse_lag_weights(text))


def read_and_analyse(file, target="cpue"):
    """Whatever is read gives finite numbers, with no numerical warning; anything else is an InputError."""
    with suppress(InputError), np.errstate(divide="raise", invalid="raise", over="raise"):
        study = read_wind(file)
        analysis = analyse(study.series, study.decay, target=target)
        assert np.isfinite([estimate.value for estimate in analysis.fit.estimates.values()]).all()
        maximum = analysis.maximum(study.average_wind)
        assert maximum.reason or maximum.catch.value > 0
        assert analysis.ranking.verdict


PIECES = [b"", b",", b"\n", b";", b'"', b"-", b"0", b"e99", b"e-99", b"\x00", b"\xff", b"nan", b".", b"=1+1"]


@pytest.mark.slow
@given(edits=st.lists(st.tuples(st.integers(0, 400), st.integers(0, 9), st.sampled_from(PIECES)), max_size=4))
def test_damaged_files(as_file, columns, edits):
    content = bytearray(as_file(columns).content)
    for start, length, piece in edits:
        content[start : start + length] = piece
    read_and_analyse(TableFile(bytes(content), "stock.csv"))


sizes = st.sampled_from([0, 1, 1, 2, 3, 50, 1e-12, 1e12])


@pytest.mark.slow
@settings(max_examples=60)
@given(
    rows=st.lists(st.tuples(sizes, sizes.filter(bool), sizes), min_size=6, max_size=8),
    target=st.sampled_from(["cpue", "catch"]),
)
def test_degenerate_numbers(as_file, rows, target):
    catch, effort, wind = np.array(rows).T
    table = {"year": 2000 + np.arange(len(rows)), "catch": catch, "effort": effort, "wind": wind}
    read_and_analyse(as_file(table), target)
