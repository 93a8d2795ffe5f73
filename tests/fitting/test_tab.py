import json
import re
import shlex
import time

import pytest

from callbacks import jobs
from callbacks.jobs.tasks.fit import run
from callbacks.reports import all_controls
from callbacks.tabs.fit import TAB
from callbacks.tabs.fit.state import FitState, study
from callbacks.uploads import Stored
from data.fleet.files import dump_model, fingerprint, load_model, parse_model
from data.fleet.fitting.example import example_model
from data.fleet.fitting.files import dump_fit
from engine.fleet.fitting.results import Fit
from engine.fleet.fitting.synthetic import synthetic_survey
from engine.messages import Message
from layouts.controls import inputs
from layouts.fleet_quality import headline_doubt
from tests.fitting.fisheries import switching_model, write_series
from tests.fitting.test_status import CASES
from tests.serving import downloaded


class Page:
    """The tab's state, changed through the page's own requests."""

    def __init__(self, api):
        self.api, self.values = api, {}

    def act(self, action, argument=None):
        answer = self.api.act("fit", action, argument, **self.values)
        self.values |= answer.get("changes", {})
        return answer

    def load(self, content, name="survey.csv"):
        self.values |= self.api.upload("fit", "series", content, name, self.values)["changes"]

    def report(self, lang="en", **values):
        report = self.api.report("fit", "rest", lang, **self.values | values)
        assert "problem" not in report, report
        return report

    def fit(self, action="start"):
        assert self.act(action)["pending"]
        deadline = time.monotonic() + 200
        while self.act("poll")["pending"] and time.monotonic() < deadline:
            time.sleep(0.05)
        assert self.values["job"] is None

    def edit(self, view, field, action, row, **cells):
        side, toolbar = all_controls(TAB, FitState(**self.values | {"view": view}))
        rows = next(c.fallback for _, c in inputs([*side, *toolbar]) if c.field == field)
        rows[row] |= cells
        return self.act(action, rows)

    @property
    def study(self):
        return study(FitState(**self.values))


@pytest.fixture
def page(api):
    return Page(api)


@pytest.fixture
def loaded(page, series_file):
    page.load(series_file.read_bytes())
    page.values["members"] = 5
    return page


@pytest.fixture
def at_once(monkeypatch):
    """Run jobs in this process, which saves starting one for each."""
    results = {}

    def submit(task, request):
        job = f"{len(results):032x}"
        results[job] = jobs.Status("done", result=run(request, jobs.Reporter()))
        return job

    monkeypatch.setattr(jobs, "submit", submit)
    monkeypatch.setattr(jobs, "status", results.get)
    return results


def test_it_opens_on_a_finished_fit_that_is_never_called_observed(page):
    answer = page.report()["answer"]
    assert "43 synthetic series, the fitted model" in answer["sentence"]
    assert answer["origins"][0]["kind"] == "synthetic"
    for view in TAB.views:
        assert not re.search("Observed|Your series", json.dumps(page.report(view=view.name)))
    assert b"synthetic,fitted" in downloaded(page.act("save", "csv"))
    misfits = [float(panel["title"][-5:-1]) for panel in page.report(view="all")["panels"][1:]]
    assert len(misfits) == 43 and misfits == sorted(misfits, reverse=True)


def test_the_scenarios_get_the_model_its_members_and_its_origin(page):
    handover = page.act("use_in_scenarios")["handover"]
    assert (
        "fitted to synthetic series" in page.api.report("scenarios", **handover["values"])["answer"]["caveat"]
    )
    assert "of 100 plausible models" in json.dumps(
        page.api.report("scenarios", "later", **handover["values"])
    )


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_the_template_reads_back_as_the_same_synthetic_series(page, lang):
    before = page.study.fit.stages[0].before
    page.load(downloaded(page.api.post("action", lang, tab="fit", values={}, action="template")), "mine.csv")
    assert page.study.fit.synthetic and page.study.fit.model.id == "senegal-2001"
    assert page.study.outcome.criterion == pytest.approx(before)


def test_a_background_fit_is_the_one_that_its_command_gives(loaded, command, series_file, monkeypatch):
    assert loaded.report()["answer"]["sentence"].startswith("Not fitted yet")
    loaded.edit("model", "model_rows", "edit_model", 0, price=800)
    loaded.edit("parameters", "parameter_rows", "edit_parameters", 0, fixed=True)
    loaded.edit("parameters", "parameter_rows", "edit_parameters", 1, low=1e-3, pull=4)
    loaded.fit()
    model = loaded.study.model
    assert model.stocks[0].price == 800 and model.tactics[2].catches[0].catchability >= 1e-3
    assert (
        model.tactics[0].catches[0].catchability == loaded.study.fit.model.tactics[0].catches[0].catchability
    )
    for lang in ("en", "fr"):
        for view in TAB.views:
            assert loaded.report(lang, view=view.name)["panels"]

    assert repeats(loaded, command, series_file.parent, monkeypatch)


def test_stages_add_up_undo_and_get_their_checks(loaded, at_once):
    loaded.values |= {"staged": True, "kinds": ["catchability", "refuge"], "owners": ["nets"]}
    loaded.fit()
    first = loaded.values["fit"]
    loaded.values |= {"kinds": ["preference"], "owners": []}
    loaded.edit("series", "weight_rows", "edit_weights", 0, weight=0)
    loaded.fit()
    stages = loaded.study.fit.stages
    assert [stage.free for stage in stages] == [2, 2] and stages[1].partial < stages[1].criterion
    assert len(loaded.report(view="criterion")["panels"][0]["rows"]) == 2
    assert loaded.act("use_in_scenarios")["handover"]["values"]["members"] is None
    loaded.fit("check")
    assert loaded.study.fit.hindcast and loaded.study.fit.members
    loaded.act("undo_stage")
    assert loaded.values["fit"] == first


def test_cancelling_keeps_the_best_so_far(page):
    page.values |= {"fit": "none", "starts": 20}
    page.act("start")
    deadline = time.monotonic() + 200
    while (
        "Best so far" not in (report := page.report())["answer"]["sentence"] and time.monotonic() < deadline
    ):
        time.sleep(0.05)
    assert report["pending"] and report["panels"][0]["key"] == "history"
    best = report["panels"][0]["traces"][0]["y"][-1]
    page.act("cancel")
    while page.act("poll")["pending"] and time.monotonic() < deadline:
        time.sleep(0.05)
    assert len(page.study.fit.stages[0].starts) < 20
    assert page.study.outcome.criterion / 43 <= best * 1.001


def test_a_failed_or_lost_job_says_so(loaded, at_once, monkeypatch):
    loaded.act("start")
    at_once[loaded.values["job"]] = jobs.Status("failed", error=Message("Out of memory."))
    loaded.act("poll")
    assert loaded.report()["answer"]["sentence"] == "The fit failed. Out of memory."
    monkeypatch.undo()
    loaded.values["job"] = "f" * 32
    loaded.act("poll")
    assert "no longer knows" in loaded.report()["answer"]["sentence"]


def test_bad_input_is_named_and_changes_nothing(loaded):
    before = dict(loaded.values)
    assert "Row 1" in loaded.edit("parameters", "parameter_rows", "edit_parameters", 0, low="x")["problem"]
    assert (
        "no value"
        in loaded.edit("parameters", "parameter_rows", "edit_parameters", 0, low=2, high=1)["problem"]
    )
    assert (
        "must lie" in loaded.edit("parameters", "parameter_rows", "edit_parameters", 0, start=-1)["problem"]
    )
    assert "JSON" in loaded.act("use_model", loaded.api.send("file", b"nonsense")["file"])["problem"]
    assert "not one of" in loaded.act("use_model", "pyproject.toml")["problem"]
    flat = b"year,month,stratum,stock,effort,cpue\n2000,1,a,b,1,2\n"
    assert "two different values" in loaded.api.upload("fit", "series", flat, values=loaded.values)["fault"]
    assert loaded.values == before
    loaded.values |= {"staged": True, "kinds": ["price"]}
    assert "nothing to fit" in loaded.act("start")["problem"]


def test_whole_kinds_are_fixed_and_freed(loaded, at_once):
    loaded.act("show_kind", "price")
    loaded.edit("parameters", "parameter_rows", "edit_parameters", 0, fixed=False, high=510)
    loaded.act("fix_kind", False)
    loaded.values |= {"staged": True, "kinds": ["price"]}
    loaded.fit()
    assert loaded.study.fit.stages[0].free == 2 and loaded.study.model.stocks[0].price <= 510
    loaded.act("fix_kind", True)
    assert "nothing to fit" in loaded.act("start")["problem"]


def test_a_model_of_another_fishery_can_still_be_edited_and_saved(page, model, tmp_path):
    page.act("use_model", page.api.send("file", dump_model(model), "bay.json")["file"])
    assert "cannot be compared" in page.report()["answer"]["sentence"]
    for view in TAB.views:
        assert page.report(view=view.name, staged=True)["panels"]
    page.edit("model", "model_rows", "edit_model", 1, price=1)
    (tmp_path / "saved.json").write_bytes(downloaded(page.act("save", "model")))
    assert load_model(tmp_path / "saved.json").stocks[1].price == 1


def repeats(page, command, folder, monkeypatch):
    monkeypatch.chdir(folder)
    (folder / "starting-model.json").write_bytes(downloaded(page.act("save", "start")))
    assert command(*shlex.split(page.report(view="command")["panels"][0]["code"])[1:]).status == 0
    return all(
        (folder / f"fitted-{what}.json").read_bytes() == downloaded(page.act("save", what))
        for what in ("model", "members")
    )


@pytest.mark.slow
def test_fleets_and_money_are_asked_for_and_the_command_repeats_them(
    page, at_once, command, tmp_path, monkeypatch
):
    content = write_series(synthetic_survey(switching_model(), seed=0, noise=0.5))
    (tmp_path / "ocean.csv").write_bytes(content)
    page.load(content, "ocean.csv")
    assert "same boats move among log, raft and school" in page.report()["answer"]["warnings"][-1]
    page.act("use_suggestion")
    page.values |= {"members": 3, "starts": 1, "currency": "GNF", "prices": [None, 9000]}
    page.fit()
    before = page.study
    assert len(before.model.strategies) == 2 and {stock.price for stock in before.model.stocks} == {9000}
    assert repeats(page, command, tmp_path, monkeypatch)

    page.values |= {"prices": [20000], "costs": [None, 1e6], "effort_unit": "sets"}
    page.edit("model", "model_rows", "edit_model", 2, price=15000)
    assert page.values["prices"] == [20000, None, 15000, None]
    assert page.study.outcome.criterion == pytest.approx(before.outcome.criterion, rel=0.02)
    assert len(page.study.fit.members) == 3 and page.study.model.units.effort.en == "sets"
    assert page.report("fr", view="accounts")["panels"][1]["rows"][1][-1]
    assert repeats(page, command, tmp_path, monkeypatch)

    ticked, page.values["fleets"] = page.values["fleets"], [["log", "raft"], None]
    assert page.report()["answer"]["sentence"].startswith("Not fitted yet")
    page.values["fleets"] = ticked
    assert page.study.fit.converged


@pytest.mark.slow
def test_the_policy_tab_gets_the_model_and_its_members(loaded, at_once):
    loaded.fit()
    handover, scenarios = (loaded.act(action)["handover"] for action in ("try_policies", "use_in_scenarios"))
    assert handover["tab"] == "policy" and handover["values"]["members"] == scenarios["values"]["members"]
    assert "problem" not in loaded.api.report("policy", **handover["values"])


def test_an_edit_after_the_fit_is_flagged_in_the_model(loaded, at_once):
    loaded.fit()
    loaded.edit(
        "model", "model_rows", "edit_model", 0, growth_rate=loaded.study.model.stocks[0].growth_rate * 1.02
    )
    assert headline_doubt(loaded.study.model) == "This model was edited after its fit. Fit it again."


def test_a_fit_to_the_first_synthetic_series_keeps_those_series(page):
    """The fit file of release 9ec730c has no edition. Its starting model left 77.07 on those series."""
    fit = Fit(model=example_model(1), series_name="synthetic", synthetic=True)
    assert b"edition" not in dump_fit(fit)
    page.values["fit"] = Stored.keep(dump_fit(fit), "fit.json").model_dump()
    assert page.study.outcome.criterion == pytest.approx(77.06671868, rel=1e-8)
    assert page.report(view="command")["panels"][0]["code"].startswith("kayar fit synthetic-1 ")
    assert page.report(view="command", fit="none")["panels"][0]["code"] == ("kayar fit synthetic --no-fit")


def test_industry_and_status_are_asked_once_and_reach_the_command_and_policy(page, at_once):
    page.load((CASES / "own_trawlers.csv").read_bytes())
    page.values |= {"members": 20, "industrial": ["industrial trawlers"], "status_high": [40]}
    page.fit()
    report = page.report()
    assert report["answer"]["headline"].startswith("Bream is overfished")
    assert [panel["key"] for panel in report["panels"]] == ["status-0", "statuses"]
    line = page.report(view="command")["panels"][0]["code"]
    assert '--industrial "industrial trawlers" --status "bream=0,0.4"' in line
    policy = page.act("try_policies")["handover"]["values"]
    assert "problem" not in page.api.report("policy", **policy | {"industrial": 70})
    page.values["status_high"] = [90]
    assert page.report()["answer"]["sentence"].startswith("Not fitted yet")


@pytest.mark.parametrize("release", ["9ec730c", "5e17fae"])
def test_a_released_fit_hands_on_the_model_that_it_did_and_warns_of_its_status(page, release):
    workspace = (CASES.parents[1] / "release" / release / "workspace.json").read_bytes()
    page.api.send("workspace/open", workspace)
    tabs = json.loads(workspace)["tabs"]
    page.values = tabs["fit"]
    then = next(
        tabs[name] for name in ("policy", "scenarios") if isinstance(tabs.get(name, {}).get("model"), dict)
    )
    now = page.act("use_in_scenarios")["handover"]["values"]
    models = [parse_model(Stored.checked(values["model"]).content()) for values in (then, now)]
    assert fingerprint(models[0]) == fingerprint(models[1])
    assert "stock status is assumed" in " ".join(page.report()["answer"]["warnings"])
    assert "starting-model.json" in page.report(view="command")["panels"][0]["code"]
