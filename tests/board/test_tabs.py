"""What is particular to Policy and to Production on a board."""

import pytest

from data.fleet.files import dump_model
from tests.board.room import Room, phone
from tests.policy.bay import bay
from tests.server.processes import wait_for

QUICK = {"years": 5, "floor": 40, "allowed": ["licences"]}


def compared(api, tab, **values):
    scenarios = [{"name": "a", "tab": tab, "values": values}]
    [trace] = api.post("compare", scenarios=scenarios)["charts"][0]["traces"]
    return pytest.approx((*trace["x"], *trace["y"]))


def test_a_policy_is_judged_on_the_presenters_goals_and_refused_under_another_model_or_background(api):
    room = Room.opened(api, "policy", floor=30)
    assert room.send(1, industrial=70, floor=99, stock="octopus") == {"name": "Pair 1"}
    assert room.send(2, industrial=10) == {"name": "Pair 2"}
    assert room.points()["Pair 1"] == compared(api, "policy", industrial=70)
    assert [entry["shortcoming"] for entry in room.whole()["entries"]] == [
        "",
        "Misses the floor of 60% for industry",
    ]
    events = api.act("policy", "use_background", {})["changes"]
    assert "background events are not the board’s" in room.send(3, **events)["problem"]
    model = api.send("file", dump_model(bay()), "bay.json")["file"]
    assert "model" in room.send(3, model=model)["problem"]
    assert "Compliance: 50% here, 100% on the board" in room.send(3, compliance=50)["problem"]


@pytest.mark.slow
def test_revealing_policys_frontier_runs_the_search_that_the_tab_would_and_keeps_it_from_the_link(api):
    model = api.send("file", dump_model(bay()), "bay.json")["file"]
    room = Room.opened(api, "policy", model=model, years=5)
    room.send(1, licences=90)
    assert room.manage("reveal", **QUICK) == {}
    wait_for(lambda: not room.post("news", whole=True)["job"], 300)
    values = room.values | QUICK
    values |= api.act("policy", "start", **values)["changes"]
    values |= api.act("policy", "poll", **values)["changes"]  # at once, since the job is shared
    own = {trace["name"]: trace for trace in api.report("policy", **values)["panels"][0]["traces"]}
    assert room.traces()["Best"]["y"] == pytest.approx(own["Best"]["y"])
    assert sorted(room.traces()["Frontier"]["x"]) == pytest.approx(sorted(own["Frontier"]["x"]))
    link = api.post("link", tab="policy", values=values, origin="http://room.test", root="/", board=room.code)
    assert "search.json" not in link["files"]
    assert "found" not in room.post("news", phone(1), whole=True)["whole"]["background"]


def test_harvest_rules_stand_beside_the_best_of_every_kind_of_rule(api):
    room = Room.opened(api, "production")
    room.send(1, rule="index", rate=0.5, risk_pct=40)
    room.send(2, rule="constant", rate=1.4)
    assert room.points()["Pair 1"] == compared(api, "production", rule="index", rate=0.5)
    assert "too high" in room.whole()["entries"][1]["shortcoming"]
    assert "other settings" in room.send(3, creep_pct=3)["problem"]
    room.manage("reveal")
    frontier, best = room.traces()["Frontier"], room.traces()["Tuned to your goals"]
    tab = api.report("production", view="rules")["panels"][0]["traces"]
    tried = [
        point
        for trace in tab
        if trace["mode"] == "lines"
        for point in zip(trace["x"], trace["y"], strict=True)
    ]
    for risk, catch in tried:
        assert any(
            x <= risk + 1e-4 and y >= 0.9999 * catch
            for x, y in zip(frontier["x"], frontier["y"], strict=True)
        )
    [tuned] = (trace for trace in tab if trace["name"] == "Tuned")
    assert best["y"] == pytest.approx([max(tuned["y"])])
    refusal = api.post("board/open", tab="production", values={"state_space": False})
    assert "compares harvest rules" in refusal["problem"]
