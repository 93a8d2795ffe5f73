import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest

from callbacks.tabs.table_words import file_words
from data.spreadsheets import Sheet, write_csv, write_xlsx
from data.tables import Format, TableFile, limits, preview, read_table
from data.tables.meaning.roles import CATCH, YEAR, Role
from data.tables.series.periods import periods_of, years_of
from engine.messages import InputError
from tests.tables.saving import INDEX, ROLES, file_of, ods, read, saved, xls, xlsx

AS_KEPT = [
    [],
    ["Grouper survey"],
    ["Category", "Year", "Catch", "Index", "Index"],
    ["Description", None, "Reported", "Spring survey", "Autumn survey"],
    ["Unit", None, "Tonnes", "kg/tow", "kg/tow"],
    [None, 2001, 1.234, None, 2],
    [None, 2002, 0, "3,5", -4],
    ["Total", None, 1.234],
]


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_workbook_as_people_keep_them(save):
    content = save(Notes=[["Read me"]], Data=AS_KEPT)
    table = read(content)
    assert (years_of(table).tolist(), table.numbers(CATCH).tolist()) == ([2001, 2002], [1.234, 0])
    spring, autumn = table.columns(INDEX)
    assert (spring.header, spring.unit) == ("Index: Spring survey", "kg/tow")
    np.testing.assert_array_equal(table.numbers(spring), [np.nan, 3.5])
    with pytest.raises(InputError, match="Row 7, column “Index: Autumn survey”: -4 is negative"):
        table.numbers(autumn)
    assert "“Data” was read" in str(table.account.notices[0])
    shown = preview(file_of(content, sheet="notes"), Format(ROLES))
    assert (shown.sheets, shown.sheet, shown.rows_read) == (("Notes", "Data"), "Notes", 0)
    with pytest.raises(InputError, match=r"no sheet “Other”.*Notes, Data"):
        read(content, sheet="Other")


def test_date_cells():
    rows = [["Date", "Catch"], [datetime.date(2004, 2, 3), 1], [datetime.datetime(2004, 3, 4, 12), 2]]
    assert periods_of(read(xlsx(Data=rows))).period.tolist() == [2, 3]


@pytest.mark.parametrize("cell", ["XFD1048576", "Z100000"])
def test_a_stray_cell_far_away_is_refused_and_spares_other_sheets(cell):
    workbook = openpyxl.load_workbook(io.BytesIO(xlsx(Good=AS_KEPT, Stray=AS_KEPT)))
    workbook["Stray"][cell] = 1
    with pytest.raises(InputError, match="too large"):
        read(saved(workbook.save), sheet="Stray")
    assert len(read(saved(workbook.save))) == 2


def test_a_workbook_that_unpacks_too_large(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1_000_000)
    stream = io.BytesIO(xlsx(Data=AS_KEPT))
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(1_000_000))
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read(stream.getvalue())


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_workbook_cut_short(save):
    with pytest.raises(InputError, match="damaged"):
        read(save(Data=AS_KEPT)[:700])


def test_the_flounder_workbook(real_data):
    table = read_table(TableFile.from_path(real_data / "as_saved/FlounderTimeseries.xlsx"), ROLES)
    assert "YellowtailGeorgesBank" in str(table.account.notices[0])
    assert (years_of(table)[0], table.numbers(CATCH)[0]) == (1935, 400)
    assert [table.numbers(column)[-2] for column in table.columns(INDEX)] == [0.244, 0.196, 3118]


NAMES = ["=1+1", "<b>", "#1", "@a", "-x", 'a,b;"c"', "Mérou"]
SHEET = Sheet(
    "[a]/b",
    ["name", "year", "catch"],
    [[name, np.int64(2000 + n), np.nan if n == 1 else n + 1.234] for n, name in enumerate(NAMES)],
    ["Assumed, 2001,=2+2;=3+3\nand 5"],
)


@pytest.mark.parametrize(
    "content",
    [write_csv(SHEET), write_csv(SHEET, french=True), write_xlsx([SHEET])],
    ids=["en", "fr", "xlsx"],
)
def test_what_we_write_reads_back(content):
    name = Role("name", "Name")
    table = read(content, (name, YEAR, CATCH))
    assert (table.text(name), table.account.notices) == (NAMES, [])
    np.testing.assert_allclose(table.numbers(CATCH), [row[2] for row in SHEET.rows], rtol=1e-15)


def test_text_never_becomes_a_formula():
    workbook = openpyxl.load_workbook(io.BytesIO(write_xlsx([SHEET, SHEET])))
    assert workbook.sheetnames == ["a b", "a b 2"]
    sheet = workbook.active
    assert (sheet["A2"].value, sheet["A2"].data_type, sheet["C3"].value) == ("=1+1", "s", None)
    assert "Assumed" in sheet.cell(sheet.max_row, 1).value
    lines = write_csv(SHEET).decode("utf-8-sig").splitlines()
    assert (lines[1], lines[-1]) == ("'=1+1,2000,1.234", "\"# Assumed, 2001,'=2+2;'=3+3 and 5\"")


def test_command_line_options(tmp_path, command):
    path = tmp_path / "survey.xlsx"
    path.write_bytes(xlsx(Data=AS_KEPT))
    chosen = ["--sheet=Data", "--column=index=index spring", "--column=effort=", "--decimal=comma"]
    account = command("production", path, *chosen).err
    assert (
        "Abundance indices: Index: Spring survey (kg/tow)\n  Left out: Category, Index: Autumn survey"
        in account
    )
    file = TableFile.from_path(path, sheet="Data", columns=(("index", (3,)), ("effort", ())), decimal=",")
    assert command("production", path, *file_words(file)[1:]).err == account
    for option, message in [("index=winter", "no column “winter”"), ("depth=Year", "The roles are")]:
        assert message in command("production", path, "--column", option).err
