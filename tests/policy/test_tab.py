import json
import re
import shlex
import sys

import pytest

from callbacks.jobs import records
from callbacks.tabs.policy import TAB
from data.fleet.files import MODELS, dump_model, load_model, parse_scenario
from engine.fleet.model.responses import Responses
from tests.policy.bay import bay, bay_case, plain_figures
from tests.server.conftest import home, redis_server  # noqa: F401
from tests.server.processes import running, wait_for
from tests.serving import downloaded

EVERY_LEVER = {"closed_months": 2, "licences": 80, "industrial": 60, "fuel": 10, "compliance": 90}
QUICK = {"allowed": ["licences", "industrial"], "floor": 30, "years": 5}


def own_model(api, **options):
    return {"model": api.send("file", dump_model(bay(**options)), "bay.json")["file"]}


def acted(api, action, argument=None, **values):
    outcome = api.act("policy", action, argument, **values)
    assert "changes" in outcome, outcome
    return values | outcome["changes"]


def searched(api, **values):
    values = acted(api, "start", **values)
    assert api.report("policy", **values)["answer"]["progress"] is not None
    wait_for(lambda: not api.act("policy", "poll", **values)["pending"], 300)
    return acted(api, "poll", **values)


def panels(api, lang="en", **values):
    return {panel["key"]: panel for panel in api.report("policy", lang=lang, **values)["panels"]}


def sentence(api, **values):
    return api.report("policy", **values)["answer"]["sentence"]


def test_the_tab_opens_on_simple_measures_with_search_beside_them(api):
    answer = api.report("policy")["answer"]
    assert answer["sentence"].startswith(
        "Of these measures, canoe income gains most with industry cut by 30%"
    )
    assert "real index fell 83% over 1974–92" in answer["caveat"]
    assert [button["action"] for button in answer["buttons"]] == ["start"]
    assert "today" not in json.dumps(api.report("policy", view="search")).lower()
    assert parse_scenario(downloaded(api.act("policy", "save_policy")), load_model()).events == ()


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"industrial": 70}, r"With industry cut by 30%, canoe income rises \d+%; the industrial fleet pays"),
        ({"industrial": 70}, r"The nation gains only if industry's costs exceed \d+% of sales"),
        ({"licences": 0}, "With licences for 0% of canoes, canoe income falls 100%; .*the canoes pay"),
        ({"licences": 0, "compliance": 0}, "hardly changes"),
        ({"fuel": 50}, "the state .*pay.*the nation's loss"),
        ({"fuel": -10, "industrial": 50}, r"the industrial fleet and the canoes (\(in tax\) )?pay"),
        ({"closed_months": 1}, "With July closed to all, canoe income may rise or fall"),
        (
            {"closed_months": 1, "responses": False},
            "rises 15%.* would fall if boats made up every closed day",
        ),
    ],
)
def test_the_sentence_names_the_measures_who_pays_and_what_would_reverse_it(api, values, words):
    assert re.search(words, sentence(api, **values))


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_the_answer_keeps_to_thirty_words_at_every_extreme(api, lang):
    ends = {"closed_months": 12, "licences": 0, "industrial": 0, "fuel": -50, "limit_stock": "white_grouper"}
    strongest = {"made_up": 1, "price_flexibility": 2, "entry": 5, "industry_cost": 1}
    cases = [{}, ends, EVERY_LEVER, {"industrial": 1000}, {"fuel": 100}, *({key: ends[key]} for key in ends)]
    for values in (*cases, *(case | strongest for case in cases)):
        said = api.report("policy", lang=lang, **values)["answer"]["sentence"]
        assert len([word for word in said.split() if re.search(r"\w", word)]) <= 30, said
        assert "nan" not in said and "inf" not in said


def test_a_released_link_keeps_its_numbers_and_says_what_it_leaves_out(api):
    values = api.post("open", tab="policy", query="v=1&closed_months=2&industrial=70")["values"]
    answer = api.report("policy", **values)["answer"]
    assert "rises 133%" in answer["sentence"] and "leave out made-up days" in answer["caveat"]
    assert (
        "leave out" not in api.report("policy", **acted(api, "respond", True, **values))["answer"]["caveat"]
    )


def test_the_page_takes_several_limits_and_closed_seasons(api):
    values = acted(
        api, "add_limit", "octopus", **acted(api, "add_closure", limit_stock="white_grouper", closed_months=1)
    )
    saved = parse_scenario(downloaded(api.act("policy", "save_policy", **values)), load_model())
    assert [event.kind for event in saved.events] == ["closure", "closure", "catch_limit", "catch_limit"]
    line = panels(api, **values | {"view": "command"})["command"]["code"]
    assert line.count("--closure") == line.count("--limit") == 2
    assert acted(api, "remove_limit", 0, **values)["more_limits"] == []


def test_the_shares_within_reach_can_be_edited(api):
    values = acted(api, "edit_reach", industrial=50)
    assert sentence(api, **values) == sentence(api, industrial=50)
    values["reach"] = [[stock, 0] for stock, _ in values["reach"]]
    assert "hardly changes" in sentence(api, **values)


def test_who_pays_is_in_money_and_adds_up(api):
    chart = panels(api, view="payers", industrial=60, fuel=-10)["payers"]
    *parties, nation = chart["traces"][0]["x"]
    assert "FCFA" in chart["layout"]["xaxis"]["title"]["text"] and "in tax" in chart["caption"]
    assert len(parties) == 4 and sum(parties) == pytest.approx(nation, abs=0.1)


def test_the_saved_policy_repeats_the_headline(api):
    values = own_model(api) | EVERY_LEVER | {"limit_stock": "bream", "limit": 500, "fuel": 0}
    scenario = parse_scenario(downloaded(api.act("policy", "save_policy", **values)), bay())
    assert [event.kind for event in scenario.events] == ["closure", "licence", "fleet", "catch_limit"]
    gain = plain_figures(bay_case(), scenario)["gain"]
    assert api.report("policy", **values)["answer"]["figures"][0]["value"] == f"{gain:+.1%}".replace("-", "−")


@pytest.mark.parametrize("model", MODELS)
def test_every_view_draws_on_every_bundled_model(api, model):
    for view in TAB.views:
        assert panels(api, model=model, view=view.name, limit_stock="soles", **EVERY_LEVER)


@pytest.mark.parametrize(("steps", "industry"), [(1, False), (4, True), (52, False)])
def test_another_fishery_is_not_dressed_as_senegal(api, steps, industry):
    values = own_model(api, steps=steps, industry=industry) | EVERY_LEVER | {"limit_stock": "squid"}
    for view in TAB.views:
        for lang in ("en", "fr"):
            brief = json.dumps(api.post("brief", lang, tab="policy", values=values | {"view": view.name}))
            assert "EUR" in brief
            assert not re.search(r"(?i)canoe|pirogue|fcfa|s.{1,6}n.{1,6}gal|thiof|virtu[ae]l", brief)
    shown = api.report("policy", **values)["controls"]["shown"]
    assert ("industrial" in shown, "closed_months" in shown) == (industry, steps > 1)
    assert "no range is known" in api.report("policy", **values)["answer"]["figures"][0]["note"]


def test_the_scenarios_events_are_the_background_of_the_policy_and_of_its_baseline(api):
    values = acted(api, "use_background", {})
    assert len(values["background"]) == 3
    idle = {"licences": 50, "compliance": 0}
    baseline, policy = (trace["y"] for trace in panels(api, **values, **idle)["stock"]["traces"][-2:])
    assert baseline == pytest.approx(policy) and policy != panels(api, **idle)["stock"]["traces"][-1]["y"]
    assert acted(api, "keep_background", False, **values)["background"] == []
    calm = {"price": 1, "capacity": 1, "industrial": 1}
    assert "has no event" in api.act("policy", "use_background", calm)["problem"]


def test_another_model_keeps_the_levers_that_it_can(api):
    values = acted(api, "use_model", "senegal-1991", licences=80, limit_stock="octopus", limit=100)
    assert (values["model"], values["licences"], values["limit_stock"]) == ("senegal-1991", 80, None)


def test_a_limit_that_shuts_a_fleet_for_a_by_catch_says_so(api):
    [warning] = api.report("policy", limit_stock="round_sardinella", limit=300)["answer"]["warnings"]
    assert "for a small by-catch" in warning
    assert api.report("policy", limit_stock="white_grouper", limit=3000)["answer"]["warnings"] == []


@pytest.mark.slow
def test_a_search_sets_the_levers_and_the_command_repeats_it(api, command, tmp_path, monkeypatch):
    values = searched(api, **own_model(api), **QUICK)
    shown = panels(api, **values)
    traces = {trace["name"]: trace for trace in shown["frontier"]["traces"]}
    assert {"Frontier", "Best", "No measure", "Your policy"} <= traces.keys()
    assert traces["Your policy"]["y"] == traces["Best"]["y"]

    monkeypatch.chdir(tmp_path)
    (tmp_path / "bay.json").write_bytes(dump_model(bay()))
    words = shlex.split(panels(api, **values | {"view": "command"})["command"]["code"])
    result = json.loads(command(*words[1:], "--json").out)
    assert result["best"]["measures"] == result["own"]["measures"]
    assert set(result["best"]["measures"]) == {line.split(":")[0] for line in shown["verdict"]["bullets"]}
    assert [entry["income_change_pct"] for entry in result["frontier"]] == pytest.approx(
        traces["Frontier"]["y"]
    )

    picked = acted(api, "pick", {"customdata": traces["Frontier"]["customdata"][-1]}, **values)
    assert panels(api, **picked)["frontier"]["traces"][-1]["y"] == traces["Frontier"]["y"][-1:]
    assert sentence(api, **acted(api, "pick", {"customdata": -1}, **picked)).startswith("Of these measures")
    assert "Search again" in panels(api, **values | {"floor": 35})["verdict"]["paragraphs"][0]
    assert "policies" not in panels(api, **values | {"years": 6})


@pytest.mark.slow
def test_a_search_runs_on_a_celery_worker_and_leaves_the_users_own_setting(api, redis_server):  # noqa: F811
    with running([sys.executable, "-m", "kayar", "worker", "--jobs", "1"]):
        wait_for(lambda: records.store().get("worker") is not None, 300)
        values = searched(api, **own_model(api), **QUICK | {"floor": 95, "licences": 77})
        verdict = panels(api, **values)["verdict"]
        assert sentence(api, **values).startswith("No policy meets all the goals. ")
        assert not sentence(api, **values | {"floor": 30}).startswith("No policy")
    assert values["licences"] == 77
    assert verdict["title"] == "No policy meets all the goals"
    assert verdict["bullets"][0].startswith("The floor of 95% for bream binds")


def test_a_search_with_no_lever_is_refused_and_a_lost_job_is_reported(api):
    assert "at least one lever" in api.act("policy", "start", allowed=[])["problem"]
    values = acted(api, "poll", job="0" * 32)
    assert api.report("policy", **values)["answer"]["warnings"] == ["The server no longer knows this job."]


def test_compare_leads_with_the_trade_off_and_its_ranges(api):
    gone = {"id": "0" * 32, "name": "search.json"}
    named = [
        {"name": str(size), "tab": "policy", "values": {"industrial": size, "found": gone}}
        for size in (50, 80)
    ]
    point = api.post("compare", scenarios=named)["charts"][0]
    half, most = point["traces"]
    assert half["x"] > most["x"] and half["y"] > most["y"] and half["error_y"]["array"]


def test_scenarios_can_count_the_responses_and_open_a_saved_policy(api):
    def saved(**values):
        return parse_scenario(downloaded(api.act("scenarios", "save_scenario", **values)), load_model())

    on = api.act("scenarios", "respond", True)["changes"]
    assert saved().responses == Responses() != saved(**on).responses
    assert api.report("scenarios", **on)["answer"]["figures"] != api.report("scenarios")["answer"]["figures"]
    policy = downloaded(api.act("policy", "save_policy", industrial=70))
    opened = api.act("scenarios", "open_scenario", api.send("file", policy, "policy.json")["file"])["changes"]
    assert saved(**opened).responses == saved(**on).responses


@pytest.mark.parametrize("values", [EVERY_LEVER, {}, {"industrial": 70, "responses": False}])
def test_a_drag_shows_the_models_own_figures_as_they_are_at_rest(api, values):
    def shown(stage):
        report = api.report("policy", stage, **values)
        lines = [panel["traces"][-1]["y"] for panel in report["panels"][:2]]
        return [figure["value"] for figure in report["answer"]["figures"]], lines

    assert shown("drag") == shown("rest")
