import io
import json
import shlex

import numpy as np
import openpyxl
import pytest

from callbacks.tabs.octopus import TAB
from callbacks.tabs.octopus.state import CATEGORY_ROWS, GROWTH_ROWS
from callbacks.tabs.octopus.state import study as tab_study
from data.octopus import paper
from engine.octopus.advice import Payback
from layouts.comparison import pictures
from layouts.octopus.words import gain, measures, payback_figure
from tests.serving import downloaded

VIEWS = [view.name for view in TAB.views if not view.merged_into]
PAPERS = {"first_month": 7, "months": 2, "min_size_g": 350}
YEARLY = b"Catch\n1 2\n2001 2004\n1 3\n1\n90 50 30\n80 60 20\n70 40 30\n90 45 25\n"
WEIGHTS = b"Weights\n1 3\n2001 2004\n1 3\n2\n1 2 3\n"
LANDINGS = "year,month,T3,T6,T8\n" + "".join(
    f"{2020 + step // 12},{step % 12 + 1},{5 + step % 7},{20 + step % 5},{9 + step % 4}\n"
    for step in range(30)
)


def edited(rows, index, **changes):
    return [row.model_dump() | (changes if place == index else {}) for place, row in enumerate(rows)]


def panel(report, key):
    return next(panel for panel in report["panels"] if panel["key"] == key)


def own_gain(report):
    return report["answer"]["figures"][3]["value"]


@pytest.fixture(scope="module")
def uploaded(api):
    return lambda content: api.upload("octopus", "catch", content)["changes"]


@pytest.mark.parametrize("m", [0.25, 0.12])
def test_it_charts_the_option_that_it_advises(api, m):
    report, found = api.report("octopus", m=m), tab_study(TAB.state(m=m))
    assert found.option == found.agreement.advised
    assert report["answer"]["sentence"].startswith(measures(found.option))
    assert panel(report, "own-years")["traces"][0]["y"] == pytest.approx(
        found.analysis.gain(found.option)[:-1]
    )


def test_a_brief_is_about_the_option_on_screen(api):
    answer = api.post("documents/brief", tab="octopus", values=PAPERS | {"first_month": 9})["answer"]
    assert answer["subject"].startswith("Closing in September–October with a 350")
    assert answer["sentence"].startswith("Closing in September–October") and "July" not in str(answer)


def test_the_papers_option_stands_beside_its_printed_gain(api, study):
    report = api.report("octopus", **PAPERS)
    assert report["answer"]["origins"][0]["kind"] == "reconstructed"
    assert report["answer"]["figures"][3]["note"].endswith("paper: +14.9%")
    cells = panel(report, "map")["traces"][0]
    assert cells["z"][2][6] == pytest.approx(study.gain(paper.ADVICE)[-1], rel=1e-6)
    assert (cells["text"][2][6], cells["text"][4][6]) == ("paper: +14.9%", "outside Table 4")


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("case", ["paper", "extreme", "landings", "yearly", "idle year"])
def test_every_view_draws_and_downloads(api, uploaded, view, case):
    idle = "".join(
        line[:7].rstrip(",") + ",0,0,0\n" if "2021" in line else line for line in io.StringIO(LANDINGS)
    )
    values = {
        "paper": lambda: {"year": 1998},
        "extreme": lambda: {"m": 0, "effort": 0, "by_value": True, "months": 0, "min_size_g": 0},
        "landings": lambda: uploaded(LANDINGS.encode()) | {"first_month": 11, "months": 4},
        "yearly": lambda: uploaded(YEARLY),
        "idle year": lambda: uploaded(idle.encode()) | {"year": 2021},
    }[case]() | {"view": view}
    report = api.report("octopus", lang="fr", **values)
    assert "problem" not in report
    if with_numbers := [shown for shown in report["panels"] if shown["kind"] != "text"]:
        workbook = downloaded(api.post("numbers", tab="octopus", values=values, panel=None, format="xlsx"))
        assert len(openpyxl.load_workbook(io.BytesIO(workbook)).sheetnames) >= len(with_numbers)


@pytest.mark.parametrize(
    "change",
    [
        *({"m": 0.47}, {"terminal_f": 2}, {"oldest_from_ages": 0}, {"selectivity_steps": 0}, {"exact": True}),
        *(
            {"plus_group": True},
            {"corrections": True},
            {"effort": 2},
            {"compliance": 50},
            {"displacement": 50},
        ),
        *(
            {"release_survival": 50},
            {"by_value": True},
            {"equal_years": True},
            {"year": 1997},
            {"first_month": 12},
            {"months": 4},
        ),
        *({"min_size_g": 0}, {"growth": edited(GROWTH_ROWS, 9, mean_g=5000)}),
    ],
    ids=lambda change: next(iter(change)),
)
def test_every_setting_changes_the_monthly_yield_or_the_gain(api, uploaded, change):
    values = uploaded(downloaded(api.act("octopus", "example")))
    before, after = (api.report("octopus", **values, **extra) for extra in ({}, change))
    assert (own_gain(before), panel(before, "yield")["traces"]) != (
        own_gain(after),
        panel(after, "yield")["traces"],
    )


def test_the_tab_and_the_command_agree_on_landings(api, uploaded, command, tmp_path):
    (tmp_path / "landings.csv").write_text(LANDINGS)
    line = next(
        line
        for line in command("octopus", tmp_path / "landings.csv").out.splitlines()
        if line.startswith("option")
    )
    report = api.report("octopus", **uploaded(LANDINGS.encode()), **PAPERS)
    assert own_gain(report).lstrip("+").replace("−", "-").rstrip("%") in line.split()
    assert report["answer"]["origins"][0]["kind"] == "user"


def test_yearly_catches_open_on_their_cohort_analysis(api, uploaded):
    values = uploaded(YEARLY)
    assert "need monthly" in api.report("octopus", **values)["answer"]["sentence"]
    weights = api.upload("octopus", "weights", WEIGHTS, values=values)
    report = api.report("octopus", **values, **weights["changes"], year=2001)
    assert report["answer"]["figures"][2]["value"] == "280"


def test_a_bad_file_or_cell_is_named_and_can_be_mended(api):
    assert (
        "Row 2, column “T3”"
        in api.upload("octopus", "catch", LANDINGS.replace(",5,20", ",-5,20", 1).encode())["fault"]
    )
    for value, words in (("heavy", "is not a number"), (None, "is missing"), (9000, "must lie between")):
        report = api.report("octopus", view="sizes", growth=edited(GROWTH_ROWS, 2, mean_g=value))
        assert "Growth table, row 3, column “Mean (g)”" in report["problem"]
        assert words in report["problem"]
        assert "growth" in report["controls"]["shown"]


@pytest.mark.parametrize("table", ["growth", "categories"])
def test_rows_can_be_added_and_removed(api, table):
    longer = api.act("octopus", "add_row", table)["changes"]
    assert len(longer[table]) == 11
    assert "problem" not in api.report("octopus", view="sizes", **longer)
    assert api.act("octopus", "remove_row", table, **longer)["changes"][table] == longer[table][:-1]


def test_exports_keep_names_as_text_and_say_what_is_reconstructed(api):
    values = {"view": "sizes", "categories": edited(CATEGORY_ROWS, 0, name="=1+1")}
    workbook = downloaded(api.post("numbers", tab="octopus", values=values, panel="slicing", format="xlsx"))
    cells = [
        cell for sheet in openpyxl.load_workbook(io.BytesIO(workbook)) for row in sheet.rows for cell in row
    ]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert any("not observed" in str(cell.value) for cell in cells)


def test_an_unfinished_year_does_not_count_against_payback():
    gap = float("nan")
    payback = Payback(np.array([[-1, 1, 1], [-1, -1, 1], [-1, -1, -1], [-1, gap, gap]]))
    figure = payback_figure("", payback, range(2001, 2005))
    assert (figure.value, figure.note) == ("2 years out of 3", "after 2 to 3 months · not in 2003")


def test_the_headline_holds_what_the_models_agree_on_and_what_it_rests_on(api):
    answer = api.report("octopus")["answer"]
    for words in ("July–August", "500 g", "by 15 to 17%", "1998 could lose 4%"):
        assert words in answer["sentence"].replace("\u00a0", " ")
    assert "July–August" in api.report("octopus", terminal_f=0.5)["answer"]["sentence"]
    assert answer["figures"][1]["value"] == "2 years out of 4"
    assert "1999 carries 66% of the weight" in answer["caveat"]
    alike = api.report("octopus", equal_years=True)["answer"]
    assert "by 12 to 13%" in alike["sentence"] and "1999" not in alike["caveat"]


def test_the_buttons_take_the_options_that_the_answer_names(api):
    safest = api.act("octopus", "choose_best", "worst_year")["changes"]
    figures = api.report("octopus", **safest)["answer"]["figures"]
    assert figures[3]["note"].split(" · ")[0] == figures[2]["note"]
    advised = api.act("octopus", "choose_best", "average", **safest)["changes"]
    assert api.report("octopus", **advised) == api.report("octopus")


def test_what_happened_since_goes_with_the_papers_catches_alone(api, uploaded):
    later = panel(api.report("octopus"), "since")
    assert "34%" in later["paragraphs"][0] and "FAO" in later["caption"]
    assert "since" not in [
        shown["key"] for shown in api.report("octopus", **uploaded(LANDINGS.encode()))["panels"]
    ]


def test_yearly_catches_show_only_the_views_that_have_something_to_show(api, uploaded):
    def shown(values):
        return [view.name for view in TAB.views if view.suits(TAB.state.checked(values))]

    values = uploaded(YEARLY)
    assert shown(values) == ["stock"]
    assert api.report("octopus", **values | {"view": "options"})["view"] == "stock"
    values |= api.upload("octopus", "weights", WEIGHTS, values=values)["changes"]
    assert shown(values) == ["stock", "effort"]
    assert len(panel(api.report("octopus", **values | {"view": "effort"}), "effort-yield")["traces"]) == 1


def test_rates_a_month_do_not_become_rates_a_year(api):
    values = {"m": 0.15, "terminal_f": 0.3}
    values |= api.upload("octopus", "catch", LANDINGS.encode(), values=values)["changes"]
    assert (values["m"], values["terminal_f"]) == (0.15, 0.3)
    values |= api.upload("octopus", "catch", YEARLY, values=values)["changes"]
    assert (values["m"], values["terminal_f"]) == (0.2, 0.4)
    assert "assumed to be 0.2 a year" in api.report("octopus", **values)["answer"]["caveat"]
    state = TAB.uploads["catch"].remove(TAB.state.checked(values | {"m": 0.9}))
    assert (state.m, state.terminal_f) == (paper.PAPER_M, paper.TERMINAL_F)


def test_a_file_of_natural_mortality_takes_the_sliders_place(api, uploaded):
    values = uploaded(YEARLY)
    by_slider = api.report("octopus", **values | {"m": 0.6})
    values |= api.upload("octopus", "mortality", b"M\n1 5\n2001 2004\n1 3\n3\n0.6\n", values=values)[
        "changes"
    ]
    by_file = api.report("octopus", **values)
    assert by_file["answer"]["figures"] == by_slider["answer"]["figures"]
    assert "m" not in by_file["controls"]["shown"]


@pytest.mark.parametrize(
    ("content", "settings"),
    [
        (None, {}),
        (LANDINGS.encode(), {"m": 0.2, "months": 0, "compliance": 70, "by_value": True, "equal_years": True}),
        (YEARLY, {"exact": True}),
    ],
    ids=["paper", "landings", "yearly"],
)
def test_the_command_shown_repeats_the_tab(api, command, tmp_path, monkeypatch, content, settings):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.txt").write_bytes(content or b"")
    values = (api.upload("octopus", "catch", content, "mine.txt")["changes"] if content else {}) | settings
    report = api.report("octopus", **values | {"view": "stock"})
    outcome = command(*shlex.split(panel(report, "command")["code"])[1:], "--json")
    result = json.loads(outcome.out)
    assert "no effect" not in outcome.err
    fishing = result.get("monthly", result)["F"]
    np.testing.assert_allclose(np.transpose(panel(report, "fishing")["traces"][0]["z"]), fishing, rtol=1e-6)
    if "option" in result:
        assert own_gain(report) == gain(result["option"]["gain_pct"]["all"])


@pytest.mark.parametrize("content", [LANDINGS.encode(), YEARLY], ids=["landings", "yearly"])
def test_scenarios_can_be_compared_in_pictures(uploaded, content):
    states = [TAB.state.checked(uploaded(content) | {"m": m}) for m in (0.15, 0.3)]
    drawn = pictures([(str(state.m), TAB.compared(state)) for state in states])
    assert len(drawn) == (2 if content == YEARLY else 3)
    assert all({"0.15", "0.3"} <= {trace["name"] for trace in chart.traces} for chart in drawn)


@pytest.mark.parametrize("settings", [{"m": 0.4}, {"compliance": 0}, {"effort": 0}], ids=str)
def test_where_no_rule_helps_none_is_advised(api, settings):
    answer = api.report("octopus", **settings)["answer"]
    assert "No closure or minimum size beats having none" in answer["sentence"]
    assert [figure["note"] for figure in answer["figures"][1::2]] == ["no rules"] * 2
