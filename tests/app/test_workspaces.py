import json
import random
from contextlib import suppress

import pytest

from data.fleet.files import dump_model, load_model
from data.workspaces import read_workspace
from engine.messages import InputError
from tests.serving import downloaded


@pytest.fixture(scope="module")
def saved(api):
    model = api.send("file", dump_model(load_model()), "mine.json")["file"]
    named = [{"name": "=1+1", "tab": "scenarios", "values": {"model": model, "price": 2}}]
    return downloaded(
        api.post("workspace/save", tab="octopus", tabs={"scenarios": {"price": 3}}, named=named)
    )


def test_a_workspace_holds_the_files_of_its_named_scenarios(api, saved):
    assert list(read_workspace(saved)[1].values()) == [dump_model(load_model())]
    opened = api.send("workspace/open", saved)
    assert (opened["tab"], opened["tabs"], opened["named"][0]["name"]) == (
        "octopus",
        {"scenarios": {"price": 3}},
        "=1+1",
    )


@pytest.mark.parametrize(
    ("damage", "named"),
    [
        ({"version": 2}, "version 2"),
        ({"format": "other"}, "“format”"),
        ({"tabs": {"seventh": {}}}, "“seventh”"),
        ({"named": [{"name": "", "tab": "fit", "values": {}}]}, "named[0].name"),
        ({"files": {"0" * 32: "AAAA"}}, "“files”"),
        ({"files": {"0" * 32: "é"}}, "“files”"),
    ],
)
def test_a_damaged_workspace_names_its_fault(api, saved, damage, named):
    assert named in api.send("workspace/open", json.dumps(json.loads(saved) | damage).encode())["problem"]


def test_saving_says_which_file_is_absent(api):
    lost = {"scenarios": {"model": {"id": "0" * 32, "name": "lost.json"}}}
    answer = api.post("workspace/save", tab="scenarios", tabs=lost)
    assert "lost.json" in answer["problems"][0]
    assert json.loads(downloaded(answer))["tabs"] == lost


def test_mutated_workspaces_are_read_or_refused(saved):
    dice = random.Random(3)
    for _ in range(300):
        content = bytearray(saved)
        content[dice.randrange(500)] = dice.choice(b'{}[]",:0a \\\xff')
        with suppress(InputError):
            assert read_workspace(bytes(content))[0].tab


def test_an_oversized_request_is_refused(api):
    assert (
        "limit" in api.post("report", tab="scenarios", stage="rest", values={"x": "0" * 3_000_000})["problem"]
    )


def test_the_link_for_a_room_replaces_localhost(api, monkeypatch):
    asked = {"tab": "scenarios", "values": {"price": 2}, "origin": "http://localhost:8050", "root": "/"}
    assert api.post("link", **asked)["local"]
    monkeypatch.setenv("KAYAR_ROOM_URL", "http://laptop.example:8050/")
    assert (
        api.post("link", **asked)["address"] == "http://laptop.example:8050/scenarios?v=1&price=2.0&stratum="
    )
