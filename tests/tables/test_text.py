import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.octopus.catch_at_age import CATCH_FORMAT
from data.production.series import production_format
from data.tables import Format, TableFile, limits, preview
from data.tables.cells.decoding import decode
from data.tables.meaning.roles import CATCH, EFFORT, YEAR, Role
from data.tables.series.periods import periods_of, years_of
from data.tables.series.splits import Rules, parts_of
from data.wind import series as wind
from engine.messages import InputError
from tests.tables.saving import INDEX, ROLES, file_of, read

PLAIN = "year,catch,cpue\n2001,1250.5,0.5\n2002,0,\n2003,980,1.25\n"
FRENCH = "Année;Captures (t);Indice d’abondance\n2001;1 250,5;0,5\n2002;0;\n2003;980;1,25\n"
SAME_TABLE = {
    "plain": PLAIN,
    "bom": PLAIN.encode("utf-8-sig"),
    **{page: FRENCH.encode(page) for page in ("utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{page: FRENCH.replace("’", "'").encode(page) for page in ("cp1252", "mac_roman", "cp850")},
    "stray byte": FRENCH.encode().replace("é".encode(), b"\xe9"),
    "windows lines": PLAIN.replace("\n", "\r\n"),
    "old mac lines": PLAIN.replace("\n", "\r"),
    "tabs": PLAIN.replace(",", "\t"),
    "tabs and decimal commas": FRENCH.replace(";", "\t"),
    "sep line": "sep=;\n" + FRENCH,
    "narrow spaces": FRENCH.replace("1 250", "1\u202f250"),
    "thousands points": FRENCH.replace("1 250", "1.250"),
    "thousands commas": PLAIN.replace("1250.5", '"1,250.5"'),
    "exponents": PLAIN.replace("1250.5", "1.2505E+03").replace("2001", "2001.0"),
    "headers": PLAIN.replace("year,catch,cpue", " YEAR ,catch_t,CPUE [kg/day]"),
    "wordy headers": PLAIN.replace("year,catch,cpue", "Fishing year,Total catch,Survey index"),
    "missing marks": PLAIN.replace("0,\n", "0,NA\n"),
    "short row": PLAIN.replace("0,\n", "0\n"),
    "title": "Catch and effort by year, Kayar\nExported,2024-01-31\n\n" + PLAIN,
    "group row": ",Landings,Survey\n" + PLAIN,
    "unit row": PLAIN.replace("cpue\n", "cpue\n,tonnes,kg/day\n"),
    "comments": '# a 5" mesh, "roughly\n' + PLAIN.replace("2002", "# checked\n2002") + "# end, 3\n",
    "foot": PLAIN + ",,\nTotal,2230.5,\n\nSource: survey report, 2004\n",
    "repeated header": PLAIN.replace("2003", "year,catch,cpue\n2003"),
    "markdown": "| year | catch | cpue |\n|---|---|---|\n|2001|1250.5|0.5|\n|2002|0||\n|2003|980|1.25|\n",
    "spaces": "year catch cpue\n2001 1250.5 0.5\n2002 0 NA\n2003 980 1.25\n",
    "spaces and commas": "year catch cpue\n2001 1250,5 0,5\n2002 0 NA\n2003 980 1,25\n",
    "numpy": "# year catch cpue\n2001 1250.5 0.5\n2002 0 nan\n2003 980 1.25\n",
    "R": '"year" "catch" "cpue"\n"1" 2001 1250.5 0.5\n"2" 2002 0 NA\n"3" 2003 980 1.25\n',
    "spaces for a tab in the header": PLAIN.replace(",", "\t").replace("catch\t", "catch   "),
    "spaces for some tabs": "year\tTotal catch\tcpue\n2001\t1250.5   0.5\n2002\t0\t\n2003   980\t1.25\n",
    "tabs doubled to align": "year\tcatch\tcpue\n2001\t1250.5\t0.5\n2002\t0\t\tNA\n2003 980\t\t1.25\n",
    "seasons": PLAIN.replace("2001", "2001/02").replace("2002,", "2002-03,").replace("2003", "2003/2004"),
    "years under any header": PLAIN.replace("year", "Exercice"),
    "aligned": (
        "Landings at Kayar since 2001\n\n"
        "Year   Survey index   Total catch (t)\n"
        "----   ------------   ---------------\n"
        "2001            0.5            1250.5\n"
        "2002                                0\n"
        "2003           1.25               980\n"
        "Source: the 2004 report\n"
    ),
}


@pytest.mark.parametrize("content", SAME_TABLE.values(), ids=SAME_TABLE)
def test_one_table_however_it_was_saved(content):
    table = read(content)
    assert years_of(table).tolist() == [2001, 2002, 2003]
    assert table.numbers(CATCH).tolist() == [1250.5, 0, 980]
    np.testing.assert_array_equal(table.numbers(INDEX), [0.5, np.nan, 1.25])


@given(
    st.lists(st.integers(0, 10**10), min_size=1, max_size=8),
    st.sampled_from([(",", ".", ""), (";", ",", " "), (";", ",", "."), ("\t", ".", ","), (" ", ",", "")]),
)
def test_numbers_survive_any_convention(cents, convention):
    delimiter, decimal, group = convention
    marks = str.maketrans({".": decimal, ",": group})
    rows = [f"{2000 + n}{delimiter}{f'{c / 100:,.2f}'.translate(marks)}" for n, c in enumerate(cents)]
    table = read("\n".join([f"year{delimiter}catch", *rows]))
    assert table.numbers(CATCH).tolist() == [c / 100 for c in cents]


@pytest.mark.parametrize(
    ("content", "choices", "value"),
    [
        ("year,catch\n2001,1.234", {}, 1.234),
        ("year;catch\n2001;1,234\n2002;0,5", {}, 1.234),
        ("year;catch;effort\n2001;1,234;12.5", {}, 1234),
        ("year;catch\n2001;1.234\n2002;1.234.567", {}, 1234),
        ("year;catch\n2001;1,234", {"decimal": ","}, 1.234),
        ("year;catch\n2001;1,234", {"decimal": "."}, 1234),
    ],
)
def test_an_ambiguous_number_is_settled_by_the_file_or_the_user(content, choices, value):
    assert read(content, **choices).numbers(CATCH)[0] == value


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "year;catch\n2001;987\n2002;1,234",
            "Row 3, column “catch”: “1,234” could have decimals or thousands",
        ),
        ("year;catch\n2001;1.234", "Row 2, column “catch”: “1.234” could have"),
        ("year;catch\n2001;1,234\n2002;1,5\n2003;2.5", "Row 2.*could have"),
        ("Title\n\nyear,catch\n2001,-5", "Row 4, column “catch”: -5 is negative"),
        ("year,catch\n2001,about 5", "Row 2, column “catch”: “about 5” is not a number"),
        ("year,catch\n2001,1e999", "is not a number"),
        ("year,catch\n2001,inf", "is not a number"),
        ("year,catch\n2001,12²", "is not a number"),
        ("year,catch\n2001,#DIV/0!", "is not a number"),
        ("year,catch\n2001,5\n2002,", "Row 3, column “catch”: the value is missing"),
        ("year,catch\n2001,5\n,6", "Row 3, column “year”: the value is missing"),
        ("year,catch\n2001,5\n2O02,6", "Row 3, column “year”: “2O02” is not a whole number"),
        ("year,catch\n2001.5,5", "not a whole number"),
        ("year,catch\n2001,5\n2002,6\n2001,7", "Row 4, column “year”: this repeats row 2"),
        ("year,catch\n2001,5\n2002,6,5", "Row 3 has 3 cells where the header has 2"),
        ("year catch cpue\n2001 5 102\n2002 1500\n2003 66 7", "Row 3 has 2 cells"),
        ('year,catch,note\n2001,5,"a\n2002,6,b\n', "Row 2 opens a quotation mark"),
        ("year,catch\n2001,5\n\ncatch,year\n6,2002", "Row 4 starts a second table"),
        ("year,weight\n2001,5", "No column was found for “Catch”.*year, weight"),
        ("year,catch per trip\n2001,5", "No column was found for “Catch”"),
        ("year,catch_a,catch_b\n2001,5,6", "Several columns could be “Catch”: catch_a, catch_b"),
        ("year,catch\n", "no rows of data"),
        (" \n", "is empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "neither text nor a workbook"),
        ("<html><table><tr><td>year", "web page"),
    ],
)
def test_a_fault_is_named_with_its_place(content, message):
    with pytest.raises(InputError, match=message):
        table = read(content)
        parts_of(table, years_of(table), np.ones(len(table), dtype=bool), YEAR, Rules())
        table.numbers(CATCH, allow_blank=False)


def test_what_is_left_out_or_assumed_is_said():
    notices = read("year,catch\n2001,-\n2002,5\nTotal,5\n").account.notices
    assert [str(notice) for notice in notices] == [
        "Rows left out as totals or notes: 4.",
        "A dash is read as missing, not as zero (first in row 2).",
    ]
    assert read(PLAIN + "# a note\n").account.notices == []


@pytest.mark.parametrize(
    ("header", "cells", "steps_per_year", "periods"),
    [
        ("year;mois", "2004;janv.|2004;Août|2004;12", 12, [1, 8, 12]),
        ("year;quinzaine", "2004;1|2004;24", 24, [1, 24]),
        ("year;month;fortnight", "2004;1;2|2004;June;1", 24, [2, 11]),
        ("date", "2004-01-31|2004-03-31 00:00:00", 12, [1, 3]),
        ("date", "2004-01|2004-02", 12, [1, 2]),
        ("month", "01/2004|02/2004", 12, [1, 2]),
        ("month", "200401|200402", 12, [1, 2]),
        ("date", "févr. 2004|1er mars 2004|April 3, 2004", 12, [2, 3, 4]),
        ("date", "01/02/2004|16/02/2004|01/03/2004", 24, [3, 4, 5]),
        ("date", "2/1/2004|2/15/2004", 24, [3, 4]),
        ("date", "01.02.2004|01.03.2004", 12, [2, 3]),
        ("date", "02/01/2004|03/01/2004", 12, [2, 3]),
        ("date", "2004-12-31|2005-12-31", 1, [1, 1]),
        ("year", "2004-01-01|2005-01-01", 1, [1, 1]),
        ("date", "2004|2005", 1, [1, 1]),
        ("year", "2004/05|2005/06", 1, [1, 1]),
        ("year;trimestre", "2004;T1|2004;3|2004;4e trimestre", 4, [1, 3, 4]),
        ("date", "2004-Q1|2004Q3|T4 2004", 4, [1, 3, 4]),
        ("quarter", "2004-Q1|2004-Q2", 4, [1, 2]),
        ("date", "2004-03-31|2004-06-30|2004-09-30|2004-12-31", 4, [1, 2, 3, 4]),
    ],
)
def test_periods(header, cells, steps_per_year, periods):
    when = periods_of(read(f"{header};catch\n" + "".join(f"{row};1\n" for row in cells.split("|"))))
    assert (when.steps_per_year, when.year[0], when.period.tolist()) == (steps_per_year, 2004, periods)


def test_the_order_of_a_date_is_never_guessed():
    content = "date,catch\n05/02/2004,1\n06/03/2004,2\n"
    with pytest.raises(InputError, match=r"Row 2, column “date”.*day or the month"):
        periods_of(read(content))
    assert periods_of(read(content, day_first=True)).period.tolist() == [2, 3]
    assert periods_of(read(content, day_first=False)).period.tolist() == [5, 6]


@pytest.mark.parametrize("date", ["2004.5", "01/02/04", "2004-13", "jui 2004", "02/13/2004"])
def test_what_is_not_a_date(date):
    with pytest.raises(InputError, match=r"Row 3, column “date”.*not a date"):
        periods_of(read(f"date,catch\n13/01/2004,1\n{date},2\n"))


def test_remaining_columns():
    def found(content, wanted, role):
        shown = preview(file_of(content), wanted)
        return [shown.headers[position] for position in shown.columns[role]]

    assert found("year,1,2,10+,Total,remark\n2001,5,6,7,18,ok\n", CATCH_FORMAT, "classes") == [
        "1",
        "2",
        "10+",
    ]
    assert found("year,catch,cpue,cpue_cv,records\n2001,5,6,7,8\n", production_format(), "index") == ["cpue"]
    loose = "year,catch,Spring cpue,Canoes,Canoes CV\n2001,5,6,7,8\n"
    assert found(loose, production_format(), "index") == ["Spring cpue", "Canoes"]
    table = read("year,catch,effort,SST anomaly (°C)\n2001,5,1,−0.5\n", wind.FORMAT)
    assert (table.column(wind.INDEX).name, table.column(wind.INDEX).unit) == ("SST anomaly", "°C")
    assert table.numbers(wind.INDEX, allow_negative=True).tolist() == [-0.5]
    with pytest.raises(InputError, match="Several columns could be “Wind or other index”: sst, rain"):
        read("year,catch,effort,sst,rain\n2001,5,1,1,2\n", wind.FORMAT)


@pytest.mark.parametrize("header", ["", "Campagne,Poids,effort\n"])
def test_the_user_picks_columns_that_were_not_found(header):
    content = header + "2001,5,9\n2002,6,9\n"
    shown = preview(file_of(content), Format(ROLES))
    assert (shown.rows, shown.columns["catch"]) == ((("2001", "5", "9"), ("2002", "6", "9")), ())
    table = read(content, columns=(("year", (0,)), ("catch", (1,)), ("effort", ())))
    assert (table.numbers(CATCH).tolist(), table.has(EFFORT)) == ([5, 6], False)
    for positions, message in [((7,), "not in the table"), ((-1,), "not in the table"), ((0,), "twice")]:
        with pytest.raises(InputError, match=message):
            read(content, columns=(("year", (0,)), ("catch", positions)))


def test_names_are_tidied_and_stay_text():
    name = Role("name", "Name")
    rows = ["Mérou", "Mérou", "me\u0301rou.", '" MÉROU\n"', "=1+1", "<b>", "NA"]
    table = read("year,name\n" + "".join(f"2001,{row}\n" for row in rows), (YEAR, name))
    assert table.text(name) == ["Mérou"] * 4 + rows[4:]


def test_other_scripts_in_a_code_page():
    content = "year,catch,note\n2001,5,Улов сардинеллы у берегов Сенегала\n"
    assert decode(content.encode("cp1251"))[0] == content
    assert "cp1251" in str(read(content.encode("cp1251")).account.notices[0])


def test_limits(tmp_path):
    for content in ("year,catch\n" + "1,2\n" * limits.MAX_ROWS, "year,catch" + ",1" * limits.MAX_COLUMNS):
        with pytest.raises(InputError, match="too large"):
            read(content)
    with pytest.raises(InputError, match="More than 5,000 rows hold notes"):
        read(PLAIN + "a note\n" * 2 * limits.MAX_OTHER_ROWS)
    (tmp_path / "large.csv").write_bytes(bytes(limits.MAX_UPLOAD_BYTES + 1))
    for name, message in [("large.csv", "limit of 20 MB"), ("absent.csv", "no file"), ("", "is a folder")]:
        with pytest.raises(InputError, match=message):
            TableFile.from_path(tmp_path / name)
