import csv
import io
import json
import shlex
from dataclasses import replace

import openpyxl
import pytest

from callbacks.tabs.production import TAB
from callbacks.tabs.production.state import ProductionState, study
from data.production.examples import paper_example, synthetic_example
from data.production.series import production_sheet
from data.spreadsheets import write_csv
from engine.production.fit import fit_model
from engine.production.settings import Driver, Form
from tests.serving import Api, downloaded

SHEET = production_sheet(synthetic_example().series)
OWN = write_csv(replace(SHEET, header=["year", "catch_t", "effort", "=1+1 index", "<b>{x}</b> survey"]))
NOISY = {"example": "synthetic", "form": "schaefer", "driver": "catch", "state_space": False}
LESSON = {"example": "paper", "form": "pella", "driver": "effort", "state_space": False}


@pytest.fixture(scope="module")
def api():
    return Api()


def panel(report, key):
    return next(panel for panel in report["panels"] if panel["key"] == key)


def loaded(api, content):
    """The state of a file that is fitted with no process error."""
    return api.upload("production", "table", content)["changes"] | {"state_space": False}


def test_the_lesson_is_one_click_away(api):
    assert api.act("production", "use_example", "paper")["changes"] == LESSON
    answer = api.report("production", **LESSON)["answer"]
    assert "99.98% of the variance, yet it is the wrong model" in answer["sentence"]
    assert [figure["value"] for figure in answer["figures"]] == ["99.98%", "500", "24", "9 of 9"]
    assert "not observations" in answer["caveat"]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"form": "refuge"}, "the form of model that made these catches"),
        ({"form": "schaefer", "true_alpha": 0}, "the form of model that made these catches"),
        ({"true_alpha": 0}, "come from Schaefer's model"),
        ({"driver": "equilibrium"}, "of the variance here, and is the wrong model"),
    ],
)
def test_the_lesson_follows_the_controls(api, values, words):
    assert words in api.report("production", **LESSON | values)["answer"]["sentence"]


@pytest.mark.parametrize("driver", Driver)
@pytest.mark.parametrize(("example", "form"), [("paper", Form.PELLA), ("synthetic", Form.REFUGE)])
def test_every_view_draws_and_downloads(api, example, form, driver):
    for view in (view for view in TAB.views if view.name not in ("priors", "rules", "environment")):
        values = NOISY | {"example": example, "form": form, "driver": driver, "view": view.name}
        panels = api.report("production", "later", "fr", **values)["panels"]
        for chart in (panel for panel in panels if panel["kind"] == "chart"):
            assert all(chart["layout"][axis]["title"]["text"] for axis in ("xaxis", "yaxis"))
            assert all(len(trace["x"]) == len(trace["y"]) > 0 for trace in chart["traces"])
        if (view.name, driver) != ("projection", Driver.EQUILIBRIUM):
            book = api.post("numbers", tab="production", values=values, panel=None, format="xlsx")
            sheets = openpyxl.load_workbook(io.BytesIO(downloaded(book))).worksheets
            assert all("not observations" in sheet.cell(sheet.max_row, 1).value for sheet in sheets)


@pytest.mark.parametrize(
    ("base", "change"),
    [
        (LESSON, {"true_alpha": 0.25}),
        (NOISY, {"form": "fox"}),
        (NOISY, {"driver": "effort"}),
        (NOISY, {"indices": ["survey"]}),
        (NOISY, {"indices": []}),
        (NOISY, {"start_share": 0.5}),
        (NOISY | {"driver": "equilibrium"}, {"window": 6}),
        (NOISY | {"form": "refuge"}, {"fix_alpha": True, "alpha": 0.3}),
        (NOISY | {"form": "refuge", "fix_alpha": True}, {"alpha_fall_pct": 80}),
    ],
)
def test_each_setting_reaches_the_model_and_the_shown_command_repeats_it(api, command, base, change):
    def table(report):
        return (panel(report, "estimates") if base != LESSON else panel(report, "lesson"))["rows"]

    before, after = api.report("production", **base), api.report("production", **base | change)
    assert table(before) != table(after)
    repeated = json.loads(command(*shlex.split(panel(after, "command")["code"])[1:], "--json").out)
    shown = table(after)[0][2 if base == LESSON else 1]["text"]
    assert float(shown.replace(",", "")) == pytest.approx(repeated["msy"], rel=5e-4)


@pytest.mark.slow
@pytest.mark.parametrize("form", Form)
@pytest.mark.parametrize("share", [0, 0.23, 0.4])
def test_the_lessons_few_starts_find_the_fit_that_all_of_them_do(form, share):
    drawn = study(ProductionState(**LESSON | {"form": form}, true_alpha=share)).fit
    whole = fit_model(paper_example(share).series, drawn.settings)
    assert len(drawn.optima) < len(whole.optima)
    assert drawn.values == pytest.approx(whole.values, rel=1e-4, abs=1e-5)


def test_the_projection_follows_its_sliders(api):
    def outlook(**values):
        return panel(api.report("production", view="projection", **NOISY, **values), "outlook")["paragraphs"][
            0
        ]

    assert "runs out in 2031" in outlook()
    assert outlook(level=0, horizon=25).startswith("In 2049 biomass is 2.00 times")


def test_an_upload_is_assessed_and_its_names_stay_text(api):
    values = loaded(api, OWN)
    report = api.report("production", **values)
    assert "at 988 t a year" in report["answer"]["sentence"]
    assert [trace["name"] for trace in panel(report, "indices")["traces"]][1:] == [
        "=1+1 index",
        "<b>{x}</b> survey",
    ]
    numbers = api.post("numbers", tab="production", values=values, panel="indices", format="csv")
    rows = list(csv.reader(downloaded(numbers).decode("utf-8-sig").splitlines()))
    assert rows[0][1] == "'=1+1 index"
    assert (float(rows[1][1]), rows[1][3]) == (SHEET.rows[0][3], "")


def test_the_sample_file_loads_in_french(api):
    sample = api.post("action", "fr", tab="production", values={}, action="save_sample", argument=None)
    values = loaded(api, downloaded(sample))
    assert "at 988 a year" in api.report("production", **values)["answer"]["sentence"]


def test_a_series_that_says_nothing_of_msy_gets_no_number(api):
    values = loaded(api, write_csv(replace(SHEET, rows=SHEET.rows[:10])))
    answer = api.report("production", **values)["answer"]
    assert "no usable maximum sustainable yield" in answer["sentence"]
    assert [figure["value"] for figure in answer["figures"][:3]] == ["Unknown"] * 3
    assert any("do not determine the MSY" in warning for warning in answer["warnings"])


def test_forms_that_need_more_points_say_so(api):
    seven = write_csv(replace(SHEET, rows=SHEET.rows[:7]))
    values = loaded(api, seven)
    table = panel(api.report("production", "later", **values, view="forms"), "forms")
    assert table["header"][1:] == ["Schaefer", "Fox"]
    assert "Pella–Tomlinson: Too few points" in table["caption"]
    assert (
        "Too few points"
        in api.upload("production", "table", write_csv(replace(SHEET, rows=SHEET.rows[:4])))["fault"]
    )
