import pytest

from callbacks.tabs.fit.state import study as fit_study
from callbacks.tabs.menu import TABS
from tests.serving import ROOT, downloaded


def report(api, tab, **values):
    return api.post("documents/report", tab=tab, values=values)


@pytest.mark.parametrize("tab", ["scenarios", "octopus", "sardinella"])
def test_a_report_is_the_same_whichever_view_is_open(api, tab):
    assert report(api, tab) == report(api, tab, view=TABS[tab].views[2].name)


def test_a_report_says_how_a_file_was_read(api):
    head, *rows = downloaded(api.act("sardinella", "example")).decode("utf-8-sig").splitlines()
    rows = [f"{row},{n % 3}" for n, row in enumerate(rows) if not row.startswith("#")]
    content = "\n".join([f"{head},observer", *rows]).encode()
    values = api.upload("sardinella", "file", content, "mine.csv")["changes"]
    account, first_rows = report(api, "sardinella", **values)["data"]
    assert account["title"] == "mine.csv" and len(first_rows["rows"]) == 8
    assert {"Columns left out: observer", f"Rows kept: {len(rows)} of {len(rows)}"} <= set(account["bullets"])


def test_the_scenario_file_in_a_report_repeats_it(api, command, tmp_path):
    sections = {each["label"]: each["panels"] for each in report(api, "scenarios", price=2.2)["views"]}
    printed, saved = tmp_path / "printed.json", tmp_path / "saved.json"
    printed.write_text(sections["The file scenario.json"][0]["code"], encoding="utf-8")
    saved.write_bytes(downloaded(api.act("scenarios", "save_scenario", price=2.2)))
    runs = [command("simulate", "--scenario", file, "--yearly").out for file in (printed, saved)]
    assert runs[0] == runs[1] != ""


def test_the_report_of_a_fit_has_every_series_and_parameter_once(api):
    panels = [panel for section in report(api, "fit")["views"] for panel in section["panels"]]
    outcome = fit_study(TABS["fit"].state()).outcome
    assert sum(panel["key"].startswith("glance-") for panel in panels) == len(outcome.misfits)
    estimates = [row for panel in panels if panel["key"] == "estimates" for row in panel["rows"]]
    assert len(estimates) == len(outcome.comparison.space.parameters)


@pytest.mark.slow
def test_the_brief_of_a_users_survey_gives_each_stocks_status(api):
    content = (ROOT / "tests" / "fitting" / "cases" / "collapsing.csv").read_bytes()
    values = api.upload("fit", "series", content, "bay.csv")["changes"]
    brief = api.post("documents/brief", "fr", tab="fit", values=values)
    assert "bay.csv" in brief["answer"]["subject"] and len(brief["charts"]) == 1
    assert len(brief["gains"]["rows"]) == 2
