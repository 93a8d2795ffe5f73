"""The Production tab with the state-space model, and its long fits."""

import json
import re
import shlex
from dataclasses import replace

import numpy as np
import pytest

from callbacks import jobs
from callbacks.jobs.tasks import production as task
from callbacks.tabs.production import TAB
from data.production.examples import synthetic_example
from data.production.series import production_sheet
from data.spreadsheets import write_csv
from data.wind.paper import series_file
from engine.messages import InputError, Message
from engine.production.state_space import run
from tests.production.test_rules import fallen
from tests.production.test_tab import LESSON, NOISY, OWN, panel

pytestmark = pytest.mark.slow
ADVISED = NOISY | {"state_space": True}
SERIES = synthetic_example().series
DECLINING = replace(
    SERIES, indices={"cpue": SERIES.indices["cpue"] * np.exp(-0.2 * (SERIES.years - 2019).clip(0))}
)


def test_a_new_file_opens_on_advice_and_an_old_link_keeps_its_fit(api):
    values = api.upload("production", "table", OWN)["changes"]
    report = api.report("production", **values)
    assert re.search(r"Catch at most \d+ t in 2025", report["answer"]["sentence"])
    old = api.post("open", tab="production", query=report["query"].replace("&state_space=true", ""))["values"]
    answer = api.report("production", **old)["answer"]
    assert "at 988 t a year" in answer["sentence"]
    assert "leave out good and bad years" in answer["caveat"]


def test_a_released_link_to_a_constant_catch_still_shows_it(api):
    query = "v=1&example=synthetic&form=schaefer&driver=catch&state_space=true&catch=600"
    values = api.post("open", tab="production", query=query)["values"]
    report = api.report("production", **values)
    assert report["answer"]["sentence"].startswith("A catch of up to")
    assert report["panels"][0]["title"] == "Biomass, with a catch of 600 t a year"
    values |= api.act("production", "use_rule", **values)["changes"]
    assert "Catch at most" in api.report("production", **values)["answer"]["sentence"]


def test_the_chance_follows_the_catch_and_the_advice_its_goal(api):
    def answer(**values):
        return api.report("production", "drag", view="projection", **ADVISED, **values)["answer"]

    low, high = (int(answer(catch=catch)["figures"][0]["value"].strip("<> %")) for catch in (100, 2000))
    assert low > 90 > 5 > high
    assert answer(catch=100)["sentence"] == answer()["sentence"]
    assert "in 2040 at 90% or more" in answer(by_year=2040, chance_pct=90)["sentence"]
    assert answer(by_year=2025)["sentence"].startswith("Even with no catch at all")


def test_a_rule_follows_its_sliders_and_is_tuned_to_the_goals(api):
    values = api.act("production", "use_rule", "index", rate=1.5)["changes"] | {"view": "rules"}
    assert values["rate"] is None
    greedy = api.report("production", **values | {"rate": 1.5, "trigger": 0})
    assert "Its risk of collapse is too high" in greedy["answer"]["sentence"]
    values |= {"chance_pct": 75}
    values |= api.act("production", "tune", **values)["changes"]
    report = api.report("production", **values)
    assert report["answer"]["sentence"].endswith("It meets your goals.")
    yours, _, index, *_ = panel(report, "tuned")["rows"]
    assert yours[1:] == index[1:]
    *_, best, mark = panel(report, "trade-off")["traces"]
    assert (*mark["x"], *mark["y"]) == pytest.approx((best["x"][1], best["y"][1]))


def test_a_withheld_status_is_shown_nowhere_and_there_is_still_a_catch(api):
    values = api.upload("production", "table", write_csv(production_sheet(fallen(2003, 1))))["changes"]
    overview, status = (api.report("production", **values | {"view": view}) for view in ("", "status"))
    answer = overview["answer"]
    assert re.match(
        r"The stock's status is unknown. Catch at most \d+.* in 2020.*trend rule", answer["sentence"]
    )
    assert "To settle whether" in answer["warnings"][0] and not status["answer"]["warnings"]
    assert answer["figures"][0]["value"] == "Unknown"
    assert not {"rule-biomass", "kobe"} & {each["key"] for each in overview["panels"] + status["panels"]}
    assert "B/B" not in str(panel(status, "estimates")["rows"])


def test_sardinella_hands_over_its_series_with_the_environment(api):
    own = api.upload("sardinella", "file", series_file("spp").content)["changes"]
    effects = []
    for values in ({"series": "spp"}, own):
        opened = api.act("sardinella", "to_production", **values)["handover"]["values"]
        effects += panel(api.report("production", **opened), "environment-effect")["paragraphs"]
    assert len({effect.split("above its mean")[1] for effect in effects}) == 1


def test_a_failed_fit_is_not_ranked_first_in_silence(api, command, tmp_path):
    (path := tmp_path / "declining.csv").write_bytes(write_csv(production_sheet(DECLINING)))
    values = api.upload("production", "table", path.read_bytes())["changes"]
    report = api.report("production", "later", **values | {"view": "forms", "state_space": False})
    (caution,) = report["panels"][0]["paragraphs"]
    assert "fits best by Akaike's criterion, but fails" in caution
    assert caution in command("production", path, "--compare").err


def test_every_view_draws_and_downloads_in_french(api):
    for view in TAB.views:
        values = ADVISED | {"view": view.name}
        panels = api.report("production", "later", "fr", **values)["panels"]
        for chart in (each for each in panels if each["kind"] == "chart"):
            assert all(chart["layout"][axis]["title"]["text"] for axis in ("xaxis", "yaxis"))
            assert all(len(trace["x"]) == len(trace["y"]) > 0 for trace in chart["traces"])
        assert "download" in api.post(
            "numbers", "fr", tab="production", values=values, panel=None, format="xlsx"
        )


def test_scenarios_compare_by_catch_and_biomass(api):
    scenarios = [
        {"name": str(c), "tab": "production", "values": ADVISED | {"catch": c, "constant_catch": True}}
        for c in (400, 900)
    ]
    low, high = api.post("compare", scenarios=scenarios)["charts"][0]["traces"]
    assert (low["y"], high["y"]) == ([pytest.approx(400, rel=0.01)], [pytest.approx(900, rel=0.01)])
    assert low["x"] > high["x"]


@pytest.mark.parametrize(
    "change",
    [
        {"resilience": "low", "depletion": "unfished", "months": [None, 11], "cvs": [0.3], "catch": 600.5},
        {"resilience": "range", "r_low": 0.3, "k_low": 5e3, "k_high": 2e4, "by_year": 2030, "chance_pct": 80},
        {"creep_pct": 3, "interim_catch": 900, "rule": "index", "trigger": 1.1, "max_change_pct": 10},
        {"priors": "jabba", "vague_process": True, "steady_start": True, "error_floor": 0.2, "ceiling": 1.1},
        {
            "depletion": "range",
            "process_error": 0.1,
            "catch_cv": 0.1,
            "seed": 3,
            "indices": [],
            "months": [1, 1, 2],
        },
    ],
)
def test_the_shown_command_repeats_the_fit_and_the_advice(api, command, change):
    before, after = api.report("production", **ADVISED), api.report("production", **ADVISED | change)
    assert panel(before, "estimates")["rows"] != panel(after, "estimates")["rows"]
    repeated = json.loads(command(*shlex.split(panel(after, "command")["code"])[1:], "--json").out)
    shown = [float(cell["text"].replace(",", "")) for cell in panel(after, "estimates")["rows"][0][1:]]
    assert shown == pytest.approx([repeated["msy"], *repeated["intervals"]["msy"]], rel=5e-4)
    advice, fan = repeated["advice"], panel(after, "rule-biomass")["traces"][-1]["y"]
    assert fan[35:] == pytest.approx(advice["rule"]["biomass_ratio"]["value"], rel=1e-5)
    assert f"{advice['next_catch']:,g} t in {advice['next_year']}" in after["answer"]["sentence"]


def test_the_lesson_is_checked_once_its_slider_rests(api):
    moving, resting = (
        api.report("production", stage, **LESSON, true_alpha=0.2) for stage in ("drag", "rest")
    )
    assert (moving["draft"], resting["answer"]["figures"][3]["value"]) == (True, "9 of 9")
    assert moving["answer"]["figures"][:3] == resting["answer"]["figures"][:3]


class Queue:
    """Jobs that end when the test says so."""

    def __init__(self, monkeypatch):
        self.requests, self.cancelled, self.now = [], [], jobs.Status("running", share=0.25)
        monkeypatch.setattr(run, "QUICK_SIZE", 0)
        monkeypatch.setattr(jobs, "submit", self.submit)
        monkeypatch.setattr(jobs, "cancel", self.cancelled.append)
        monkeypatch.setattr(jobs, "status", lambda job: self.now)

    def submit(self, name, request):
        self.requests.append(request)
        return f"{len(self.requests):032x}"


def polled(api, values):
    return values | api.act("production", "poll", **values)["changes"]


def test_a_long_fit_is_a_job_with_progress_and_gives_the_commands_result(api, command, monkeypatch):
    queue, values = Queue(monkeypatch), ADVISED | {"seed": 71}
    assert api.report("production", **values)["pending"]
    values = polled(api, polled(api, values))
    assert (len(queue.requests), api.report("production", **values)["answer"]["progress"]) == (1, 0.25)
    queue.now = jobs.Status("done", result=task.run(queue.requests[0], jobs.Reporter()))
    report = api.report("production", **polled(api, values))
    assert not report["pending"] and "job" not in report["query"]
    repeated = json.loads(
        command("production", "--example=synthetic", "--state-space", "--seed=71", "--json").out
    )
    assert f"at most {repeated['advice']['next_catch']:g} t" in report["answer"]["sentence"]

    values = polled(api, ADVISED | {"seed": 72})  # another job's result is never taken for this one
    assert "did not finish" in api.report("production", **polled(api, values))["problem"]


def test_new_settings_cancel_a_job_and_a_failed_one_can_be_tried_again(api, monkeypatch):
    queue = Queue(monkeypatch)
    first = polled(api, ADVISED | {"seed": 73})
    values = polled(api, first | {"form": "fox"})
    assert (queue.cancelled, len(queue.requests)) == ([first["job"]], 2)
    queue.now = jobs.Status("failed", error=Message("Out of memory."))
    values = polled(api, values)
    assert api.report("production", **values)["problem"] == "The fit did not finish. Out of memory."
    assert api.act("production", "try_again", **values)["pending"]
    reporter = jobs.Reporter()
    reporter.cancelled = True
    with pytest.raises(InputError, match="stopped"):
        task.run(queue.requests[0], reporter)
