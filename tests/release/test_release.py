"""Each release's program, commands, requests and saved files, against today's code. See record.py."""

import base64
import json
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path

import pytest

import kayar
from callbacks.tabs.menu import TABS
from tests.release import record
from tests.release.releases import RELEASES

FOLDERS = {name: Path(__file__).with_name(name) for name in RELEASES}
RECORDED = {
    name: json.loads((folder / "recorded.json").read_text(encoding="utf-8"))
    for name, folder in FOLDERS.items()
}
# Sentences may be reworded, and the checklist's verdicts corrected.
FREE = ("warnings", "notes", "verdict", "checks")
WORDED = {"9ec730c": (), "5e17fae": ("origin", "caveat", "measures", "label")}  # sentences of later results


def each(part):
    """Every release with each name that it recorded under `part`."""
    return [(release, name) for release in RELEASES for name in RECORDED[release][part]]


@pytest.fixture
def among_its_files(monkeypatch, release):
    monkeypatch.chdir(FOLDERS[release])


def assert_holds(today, released, *, numbers, worded=(), place="result"):
    """Today's may have more keys, and longer lists where the numbers are not held."""
    if isinstance(released, dict):
        assert released.keys() <= today.keys(), place
        for key in released.keys() - {*FREE, *worded}:
            assert_holds(today[key], released[key], numbers=numbers, worded=worded, place=f"{place}.{key}")
    elif isinstance(released, list):
        assert isinstance(today, list), place
        for index, (new, old) in enumerate(zip(today, released, strict=numbers)):
            assert_holds(new, old, numbers=numbers, worded=worded, place=f"{place}[{index}]")
    elif numbers:
        assert today == (
            pytest.approx(released, rel=1e-4, abs=1e-6) if type(released) is float else released
        ), place


@pytest.mark.parametrize("release", RELEASES)
def test_the_program_gives_what_it_gave(capsys, release, among_its_files):
    runpy.run_path("program.py")
    assert_holds(json.loads(capsys.readouterr().out), RECORDED[release]["program"], numbers=True)


@pytest.mark.slow
@pytest.mark.parametrize(("release", "line"), each("commands"))
def test_a_command_gives_what_it_gave(command, release, line, among_its_files):
    outcome = command(*line.split())
    assert outcome.status == 0, outcome.err
    today, released = record.digest(outcome.out), RECORDED[release]["commands"][line]
    assert_holds(today, released, numbers=RELEASES[release].commands[line], worded=WORDED[release])
    if "columns" in released:
        assert list(today["columns"])[: len(released["columns"])] == list(released["columns"])


@pytest.mark.parametrize(("release", "name"), each("flags"))
def test_every_flag_is_still_there(command, release, name):
    assert set(record.flags_in(command(name, "--help").out)) >= set(RECORDED[release]["flags"][name]) > set()


@pytest.fixture
def workspace(api, release):
    return api.send("workspace/open", (FOLDERS[release] / "workspace.json").read_bytes())


@pytest.mark.parametrize("release", RELEASES)
def test_every_request_is_answered_with_its_keys(api, release, workspace):
    for path, asked, keys in RECORDED[release]["requests"]:
        assert api.post(path, **asked).keys() >= set(keys), path


@pytest.mark.parametrize(("release", "name"), each("views"))
def test_a_tab_keeps_its_address_views_and_actions(api, release, name):
    assert api.client.get(f"/{name}").status_code == 200
    assert {view.name for view in TABS[name].views} >= set(RECORDED[release]["views"][name])
    assert TABS[name].actions.keys() >= set(RECORDED[release]["actions"][name])


@pytest.mark.parametrize("release", RELEASES)
def test_the_workspace_opens_whole_and_saves_again(api, release, workspace):
    saved = json.loads((FOLDERS[release] / "workspace.json").read_bytes())
    for tab, values in [*saved["tabs"].items(), *((one["tab"], one["values"]) for one in saved["named"])]:
        opened = api.post("open", tab=tab, values=values)
        assert opened["problems"] == []
        assert_holds(opened["values"], values, numbers=True)
        assert api.report(tab, **opened["values"])["answer"]["sentence"]
    again = base64.b64decode(api.post("workspace/save", **workspace)["download"]["content"])
    assert json.loads(again)["files"] == saved["files"]


def test_run_serves_many_threads_and_leaves_standard_output_alone(capsys):
    asked = [("wind", {"wind": 4.6 + n / 10}) for n in range(8)] + [("flexibility", {"two_stocks": 50})] * 8
    output = sys.stdout

    def run(job):
        print("working")
        return kayar.run(job[0], **job[1])

    with ThreadPoolExecutor(8) as threads:
        together = list(threads.map(run, asked))
    assert sys.stdout is output and capsys.readouterr().out.count("working") == len(asked)
    assert together == list(map(run, asked))


def test_the_version(command):
    assert command("--version")[:2] == (0, f"kayar {metadata.version('kayar')}\n")
