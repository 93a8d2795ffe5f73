"""Choices made in a preview: on the page, in a link, in a workspace, in a command and in `kayar.run`."""

import io
import json
import shlex
from importlib import import_module

import pandas as pd
import pytest

import kayar
from callbacks.tabs.menu import tab_named
from callbacks.tabs.table_words import file_words
from callbacks.uploads import UploadedTable
from data.production.series import read_production
from data.tables import TableFile
from tests.serving import downloaded
from tests.tables.saving import xlsx
from tests.tables.test_cases import CASES
from tests.tables.test_stocks import CATCH_FILE, CLIMATE, FISHING, FISHSTAT, INDEX_FILE

STOCKS = (CASES / "production" / "stocks.csv").read_bytes()
CATCH, CPUE = (CASES / "production" / f"two_files.{name}.csv" for name in ("catch", "cpue"))


def test_the_preview_asks_which_stock_and_then_accounts_for_every_column(api):
    asked = api.upload("production", "table", STOCKS)
    (pick,) = asked["preview"]["picks"]
    assert (pick["header"], pick["values"], pick["asked"]) == ("Stock", ["bream", "grouper", "sole"], True)
    assert asked["fault"].endswith("Pick one, or add them up.")
    picked = api.upload("production", "table", STOCKS, where=[["Stock", "grouper"]])
    uses = {
        use["label"]: [column["header"] for column in use["columns"]] for use in picked["preview"]["uses"]
    }
    assert uses == {"Year": ["yr"], "Catch": ["ct"], "Abundance indices": ["bt"], "Rows picked": ["Stock"]}
    assert (picked["preview"]["rowsKept"], picked["changes"]["table"]["where"]) == (
        "30 of 90",
        [["Stock", "grouper"]],
    )


def test_a_french_preview_gives_no_advice_on_commands(api):
    upload = api.send("file", STOCKS, "stocks.csv")["file"]
    fault = api.post("table", "fr", tab="production", values={}, field="table", upload=upload)["fault"]
    assert fault.endswith("Choisissez-en une, ou additionnez-les.")


def test_an_upload_with_no_new_choice_is_stored_as_before():
    stored = {
        "id": "0" * 32,
        "name": "a.csv",
        "sheet": None,
        "columns": [],
        "decimal": None,
        "day_first": None,
    }
    assert UploadedTable.checked(stored).model_dump(mode="json") == stored


@pytest.fixture
def joined(api):
    index = api.send("file", CLIMATE["NOAA"].encode(), "index.data")["file"] | {"months": [12, 1]}
    return api.upload("sardinella", "file", FISHING.encode(), "fishing.csv", joined=[index])["changes"]


def test_joined_files_travel_in_a_workspace_and_are_named_in_a_link(api, joined):
    saved = json.loads(downloaded(api.post("workspace/save", tab="sardinella", tabs={"sardinella": joined})))
    assert len(saved["files"]) == 2 and saved["tabs"]["sardinella"]["file"]["joined"][0]["months"] == [12, 1]
    link = api.post("link", tab="sardinella", values=joined, origin="http://localhost", root="/")
    assert link["files"] == ["fishing.csv", "index.data"]


def test_the_command_shown_repeats_the_choices(joined, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fishing.csv").write_text(FISHING)
    (tmp_path / "index.data").write_text(CLIMATE["NOAA"])
    words = file_words(UploadedTable.checked(joined["file"]).file())
    assert shlex.join(words) == "fishing.csv index.data --months 2:12,1"
    assert json.loads(command("wind", *words, "--json").out)["years"][0]["wind"] == pytest.approx(0.565)


@pytest.fixture
def run(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"fao": FISHSTAT, "catch": CATCH_FILE, "index": INDEX_FILE, "fishing": FISHING}.items():
        (tmp_path / f"{name}.csv").write_text(text)
    (tmp_path / "book.xlsx").write_bytes(xlsx(A=[["a"]], B=[line.split(",") for line in INDEX_FILE.split()]))
    return lambda line: command(*shlex.split(line))


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("production index.csv fao.csv --where species=Bonga --sum country", "Added up: Country (Name)"),
        ("production catch.csv book.xlsx --sheet b --unit catch=kt", "Catch: Catch (kt)"),
        ("production fishing.csv index.csv --column index=LL --column 1:effort=", "Left out: effort"),
        ("production fishing.csv --sheet A", "sheet has no effect"),
        ("production fishing.csv --months 1-3", "months has no effect"),
        ("production fishing.csv --date-order dmy", "dates has no effect"),
        ("production fishing.csv --sum year", "“year” has no effect"),
        ("production fishing.csv --unit index=t", "“t” has no effect"),
        ("production --example synthetic --where a=b", "--where has no effect without a file"),
        ("wind --decimal comma", "--decimal has no effect without a file"),
    ],
)
def test_an_option_reaches_the_file_that_it_bears_on_or_says_that_it_has_no_effect(run, line, said):
    outcome = run(line)
    assert (outcome.status, said in outcome.err) == (0, True), outcome.err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("production catch.csv index.csv --where gear=nets", "no column “gear”"),
        ("production catch.csv index.csv --where gear", "--where takes COLUMN=VALUE"),
        ("production catch.csv index.csv --sheet 3:A", "names a file that was not given"),
        ("production fishing.csv --months 13", "--months takes"),
        ("production fishing.csv --months 1,2,1", "--months takes"),
        ("production fishing.csv fishing.csv", "“Effort” is also in"),
        ("production" + " catch.csv" * 7, "At most 6 files"),
        ("fit fishing.csv --raise 0", "--raise takes"),
        ("fit fishing.csv --step month", "not split into shorter ones"),
    ],
)
def test_a_bad_option_names_its_cause(run, line, cause):
    outcome = run(line)
    assert (outcome.status, cause in outcome.err) == (2, True), outcome.err


def test_run_takes_several_tables_and_picks_rows():
    assert round(kayar.run("production", [pd.read_csv(CATCH), CPUE])["msy"]) == 1001
    stocks = pd.read_csv(io.BytesIO(STOCKS))
    for where in ({"Stock": "grouper"}, "Stock=grouper"):
        assert round(kayar.run("production", stocks, where=where)["msy"]) == 1266


def test_weights_and_mortality_share_the_pick_of_the_catch():
    frame = pd.DataFrame(
        [
            (stock, year, age, size * (10 - age), age / size, 0.1 * age)
            for stock, size in (("a", 1), ("b", 2))
            for year in (2001, 2002, 2003)
            for age in (1, 2, 3)
        ],
        columns=["stock", "year", "age", "number", "weight", "M"],
    )
    result = kayar.run("vpa", frame, where={"stock": "b"}, weights=frame, m=frame, terminal_f=0.3)
    assert result["yield_t"] == pytest.approx([(9 + 16 + 21) / 1000] * 3)
    assert result["F"] == kayar.run("vpa", frame, where="stock=b", m=(0.1, 0.2, 0.1 * 3), terminal_f=0.3)["F"]


def in_two_countries(case, row, column):
    """A case's rows for Togo, with a code for a missing value, and again for Benin."""
    frame = pd.read_csv(CASES / case)
    coded = frame.copy()
    coded.loc[row, column] = 9_999_999
    return pd.concat([coded.assign(country="Togo"), frame.assign(country="Benin")]).to_csv(index=False)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tab", "field", "case", "column", "settings", "more"),
    [
        ("production", "table", "production/clean.csv", "cpue", {"state_space": False}, []),
        ("sardinella", "file", "wind/code.clean.csv", "wind", {}, []),
        ("octopus", "catch", "vpa/long.csv", "number", {}, []),
        ("fit", "series", "fit/quarters.csv", "catch", {}, ["--no-fit", "--hindcast=0"]),
    ],
)
def test_every_tab_carries_a_pick_and_a_doubt_to_its_answer_and_its_command(
    api, command, tmp_path, monkeypatch, tab, field, case, column, settings, more
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "table.csv").write_text(text := in_two_countries(case, 3, column))
    assert "Togo, Benin" in api.upload(tab, field, text.encode())["fault"]
    values = api.upload(tab, field, text.encode(), where=[["country", "Togo"]])["changes"] | settings
    assert "9999999" in json.dumps(api.report(tab, **values)["answer"])
    shown = import_module(f"callbacks.tabs.{tab}.command").command(tab_named(tab).state.checked(values))
    outcome = command(*shlex.split(shown)[1:], *more, "--json")
    assert "Rows picked: country (Togo)" in outcome.err
    assert "9999999" in " ".join(json.loads(outcome.out)["warnings"])


@pytest.mark.parametrize("index", [None, "year", "unnamed"])
def test_a_dataframe_keeps_every_digit(index):
    frame = pd.DataFrame({"year": [2001, 2002, 2003], "catch": [1.234, 1 / 3, 7e-12], "cpue": [2.5, None, 1]})
    given = (
        frame if index is None else frame.set_index("year").rename_axis(index if index == "year" else None)
    )
    series = read_production(TableFile.from_frame(given)).series
    assert (series.years.tolist(), series.catch.tolist()) == (frame.year.tolist(), frame.catch.tolist())
    assert pd.isna(series.indices["cpue"]).tolist() == [False, True, False]
