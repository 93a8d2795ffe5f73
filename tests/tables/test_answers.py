"""Questions, guesses and recipes, as a command and the page meet them."""

import json
import shlex

import pandas as pd
import pytest

import kayar
from callbacks.uploads import UploadedTable
from data.production.series import production_format, read_production
from data.recipes import with_recipe
from tests.serving import ROOT
from tests.tables.test_cases import CASES
from tests.tables.test_stocks import CATCH, INDEX, INDEX_FILE, files, notes, table

VERSIONS = table(
    "Year,stock,Nominal,GAM",
    lambda y, c, i, s: f"{y},grouper,{c / 2},{c}",
    lambda y, c, i, s: f"{y},red bream,{s},{i}",
)


@pytest.fixture
def run(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "catch.csv").write_text(VERSIONS)
    (tmp_path / "cpue.csv").write_text(INDEX_FILE)
    return lambda line="": command("production", "catch.csv", "cpue.csv", "--json", *shlex.split(line))


def line_after(text, words):
    return text.partition(words)[2].splitlines()[0]


def test_a_refusal_lists_every_question_and_a_line_that_answers_them(run):
    refused = run()
    assert refused.status == 2 and "There are 2 questions." in refused.err
    assert "Nominal, GAM" in refused.err and "grouper, red bream" in refused.err
    answers = line_after(refused.err, "first answer offered: ")
    assert answers == "--column 1:catch=Nominal --where 1:stock=grouper"
    guessed = json.loads(run(answers).out)
    (guess,) = guessed["reading"]["guesses"]
    assert "LL" in guess and guessed["warnings"].count(guess) == 1
    confirmed = json.loads(run(f"{answers} {line_after(refused.err, 'confirm them with: ')}").out)
    assert (confirmed["reading"]["guesses"], confirmed["msy"]) == ([], guessed["msy"])
    assert [
        [tuple(c.values()) for c in each["reading"]["files"][1]["columns"]] for each in (guessed, confirmed)
    ] == [
        [("Year", "year", "known"), ("LL", "index", "guessed")],
        [("Year", "year", "known"), ("LL", "index", "chosen")],
    ]


def test_an_upload_that_a_release_summed_still_opens_and_names_the_sum(api):
    ports = table("Year,Hann,Joal revised", lambda y, c, i, s: f"{y},{c - 70},70")
    catch, index = (
        api.send("file", text.encode(), name)["file"]
        for text, name in ((ports, "catch.csv"), (INDEX_FILE, "i.csv"))
    )
    upload = catch | {"joined": [index]}
    assert "Hann, Joal" in api.post("table", tab="production", field="table", upload=upload)["fault"]
    series = read_production(UploadedTable.checked(upload).file()).series
    assert series.catch.tolist() == CATCH and "sum of: Hann, Joal revised" in notes(series)


def test_a_released_command_sums_unknown_fleets_and_names_the_guess(run, tmp_path):
    whole = json.loads(run(ANSWERS).out)
    (tmp_path / "catch.csv").write_text(table("Year,Hann,Joal", lambda y, c, i, s: f"{y},{c - 70},70"))
    summed = json.loads(run("--column index=LL").out)
    (guess,) = summed["reading"]["guesses"]
    assert "sum of: Hann, Joal" in guess and guess in summed["warnings"]
    assert summed["msy"] == whole["msy"]


def test_a_released_command_picks_among_assessments_side_by_side_by_column(command):
    path = CASES / "unclear" / "stocksmart.csv"
    by_column = command("production", path, "--json", "--column", "catch=@3", "--column", "index=@4")
    by_name = command("production", path, "--json", "--where", "Stock Name=Fish A")
    assert json.loads(by_column.out)["msy"] == json.loads(by_name.out)["msy"]


def test_python_is_asked_in_its_own_words():
    frame = pd.read_csv(CASES / "production" / "stocks.csv").replace("bream", "red bream")
    with pytest.raises(kayar.InputError, match="first answer offered: where='Stock=red bream'"):
        kayar.production(frame)


ANSWERS = "--column catch=GAM --column index=LL --where stock=grouper"


def test_a_recipe_opens_next_years_file(run, tmp_path):
    first = json.loads(run(f"{ANSWERS} --save-recipe saved.json").out)
    reordered = pd.read_csv("catch.csv").assign(Trade=7)[["stock", "GAM", "Trade", "Year", "Nominal"]]
    reordered.rename(columns=str.lower).to_csv("catch.csv", index=False)
    later = json.loads(run("--recipe saved.json").out)
    assert (later["msy"], later["reading"]["guesses"]) == (first["msy"], [])
    halved = json.loads(run("--recipe saved.json --column catch=nominal").out)
    assert halved["msy"] == pytest.approx(first["msy"] / 2, rel=1e-3)
    assert "stock (red bream)" in run("--recipe saved.json --where 'stock=red bream'").err
    frames = [pd.read_csv(name) for name in ("catch.csv", "cpue.csv")]
    assert kayar.run("production", frames, recipe=tmp_path / "saved.json")["msy"] == first["msy"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"GAM"', '"GAM 2"', "does not fit. There is no column “GAM 2”"),
        ('"version": 1', '"version": 2', "Update Kayar"),
        ('"index"', '"stratum"', "another kind of table: it sets stratum"),
        ('"name": "cpue.csv"', '"months": [13]', "files[1].months[0]"),
        ('"files": [', '"files": [{},', "for these files"),
    ],
)
def test_a_recipe_that_does_not_fit_says_why(run, tmp_path, old, new, cause):
    run(f"{ANSWERS} --save-recipe saved.json")
    (tmp_path / "saved.json").write_text((tmp_path / "saved.json").read_text().replace(old, new))
    outcome = run("--recipe saved.json")
    assert (outcome.status, cause in outcome.err) == (2, True), outcome.err


def test_a_version_1_recipe_means_what_it_meant():
    rows = [
        lambda y, c, i, s, labels=labels: f"{y};{labels};1;{c},000"
        for labels in ("grouper;Togo", "grouper;Benin", "bream;Togo")
    ]
    months = [lambda y, c, i, s, m=m: f"{y},{m},{i if m < 3 else s},{s}" for m in (1, 2, 3)]
    file = files(table("year;stock;country;Nominal;GAM", *rows), table("year,month,LL,depth", *months))
    recipe = (ROOT / "tests" / "samples" / "recipe-v1.json").read_bytes()
    record = read_production(with_recipe(file, recipe, production_format()))
    assert (record.series.catch.tolist(), record.catch_unit) == (CATCH, "t")
    assert {name: values.tolist() for name, values in record.series.indices.items()} == {"LL": INDEX}


def test_the_pages_answers_make_a_recipe_that_the_page_and_a_command_take(api, run, tmp_path):
    catch = api.send("file", VERSIONS.encode(), "catch.csv")["file"]
    index = api.send("file", INDEX_FILE.encode(), "cpue.csv")["file"]

    def preview(first, second, **more):
        return api.post("table", tab="production", field="table", upload=first | {"joined": [second]}, **more)

    asked = preview(catch, index)
    which, stock = asked["preview"]["questions"]
    assert (stock["rows"], asked["preview"]["totals"]) == ("stock", [])
    answered = preview(
        catch | which["answers"][1]["choices"] | {"where": [["stock", "grouper"]]},
        index | asked["joined"][0]["guesses"][0]["answers"][0]["choices"],
    )
    assert [total["values"] for total in answered["preview"]["totals"]] == [CATCH, INDEX]
    recipe = api.send("file", answered["recipe"]["text"].encode(), "a.json")["file"]
    assert preview(catch, index, recipe=recipe)["changes"] == answered["changes"]
    (tmp_path / "page.json").write_text(answered["recipe"]["text"])
    assert run("--recipe page.json").out == run(ANSWERS).out


@pytest.mark.parametrize(
    ("name", "case", "more"),
    [
        ("wind", "wind/code.clean.csv", []),
        ("vpa", "vpa/long.csv", ["--m", 0.2, "--terminal-f", 0.3]),
        pytest.param(
            "fit",
            "fit/quarters.csv",
            ["--model", "starter", "--no-fit", "--hindcast=0"],
            marks=pytest.mark.slow,
        ),
    ],
)
def test_every_result_from_a_table_has_its_reading(command, name, case, more):
    reading = json.loads(command(name, CASES / case, *more, "--json").out)["reading"]
    assert (reading["guesses"], reading["files"][0]["name"]) == ([], case.partition("/")[2])
