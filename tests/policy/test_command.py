import io
import json

import pandas as pd
import pytest

import kayar
from data.fleet.files import dump_model, fingerprint
from tests.policy.bay import bay


@pytest.fixture
def bay_file(tmp_path):
    (tmp_path / "bay.json").write_bytes(dump_model(bay()))
    return tmp_path / "bay.json"


def compared(command, tmp_path, entry, *words):
    (tmp_path / "policy.json").write_text(json.dumps(entry["scenario"]))
    done = command("simulate", "--scenario", tmp_path / "policy.json", "--yearly", "--compare", *words)
    assert done.status == 0, done.err
    return pd.read_csv(io.StringIO(done.out)).set_index("year")[["baseline", "scenario"]]


@pytest.mark.slow
def test_simulate_repeats_the_figures_for_senegal(command, tmp_path):
    today = kayar.run("policy", no_search=True)["today"]["status"]["white_grouper"]
    floor = round(today + 0.05, 2)
    done = command("policy", "--keep", f"white_grouper={floor}", "--keep-industrial", 0.7, "--json")
    result = json.loads(done.out)
    assert (done.status, result["first_year"], result["last_year"], result["members"]) == (0, 1994, 2003, 100)
    assert result["best"]["meets_goals"] and result["best"]["members_above_floor"]["white_grouper"] > 0.5
    for entry in (result["best"], result["frontier"][0], result["frontier"][-1]):
        income = compared(command, tmp_path, entry, "income", "--artisanal").loc[1994:].sum()
        cost = compared(command, tmp_path, entry, "state_cost").scenario.sum()
        assert entry["income_change_pct"] == pytest.approx(
            100 * ((income.scenario - cost) / income.baseline - 1)
        )
        value = compared(command, tmp_path, entry, "value", "--strategy", "industrials").loc[1994:].sum()
        assert entry["industrial_value_share"] == pytest.approx(value.scenario / value.baseline)
        assert value.scenario >= 0.7 * value.baseline
    status = compared(command, tmp_path, result["best"], "status", "--stock", "white_grouper").scenario[2003]
    assert floor <= status == pytest.approx(result["best"]["status"]["white_grouper"])
    assert "virtual" in result["origin"]


def test_run_gives_what_the_command_prints(command, bay_file, tmp_path):
    words = [
        "--model",
        bay_file,
        "--keep",
        "bream=0.3",
        "--levers",
        "industrial,fuel",
        "--keep-industrial",
        0.7,
    ]
    printed = json.loads(command("policy", *words, "--json", "--save", tmp_path / "best.json").out)
    options = {"keep": ["bream=0.3"], "levers": ("industrial", "fuel"), "keep_industrial": 0.7}
    assert kayar.run("policy", model=bay_file, **options) == printed
    assert printed["members"] == 0 and printed["best"]["income_change_range_pct"] is None
    assert json.loads((tmp_path / "best.json").read_text()) == printed["best"]["scenario"]
    assert sum(printed["best"]["parts_pct"].values()) == pytest.approx(printed["best"]["income_change_pct"])
    text = command("policy", *words).out
    assert text.startswith("The best policy:\n  Industry cut by") and "canoe" not in text.lower()


def test_goals_that_cannot_be_met_give_no_best_and_say_why(command, bay_file):
    words = ["policy", "--model", bay_file, "--keep", "bream=0.9", "--levers", "licences"]
    done = command(*words, "--json")
    result = json.loads(done.out)
    assert (done.status, result["best"]) == (0, None)
    [binding] = result["binding"]
    assert (binding["goal"], binding["stock"], binding["level"]) == ("stock", "bream", 0.9)
    assert binding["reachable"] == result["frontier"][-1]["status"]["bream"] < 0.9
    assert "The floor of 90% for bream binds" in command(*words).out


def test_a_fitted_model_is_judged_with_its_members(bay_file, tmp_path):
    members = {
        "model": fingerprint(bay()),
        "parameters": ["growth_rate/bream"],
        "members": [[0.4], [0.45], [0.7]],
    }
    (tmp_path / "members.json").write_text(
        json.dumps({"format": "kayar-fit-members", "version": 1, **members})
    )
    options = {
        "model": bay_file,
        "keep": "bream=0.4",
        "levers": "licences,industrial",
        "keep_industrial": 0.7,
    }
    alone, together = (
        kayar.run("policy", **options, members=file) for file in (None, tmp_path / "members.json")
    )
    assert together["members"] == 3 and together["best"]["members_above_floor"]["bream"] > 0.5
    assert together["best"]["income_change_pct"] < alone["best"]["income_change_pct"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--keep thiof=0.4", "“thiof” is not one of: white_grouper"),
        ("--keep white_grouper", "“white_grouper” is not a number from 0 to 1"),
        ("--keep white_grouper=40", "“40” is not a number from 0 to 1"),
        ("--keep white_grouper=nan", "“nan” is not a number"),
        ("--keep soles=0.4 --keep soles=0.5", "more than once"),
        ("--keep-industrial -1", "not a number from 0 to 10"),
        ("--levers quota", "“quota” is not one of: closure"),
        ("--closure 13,2", "“13” is not a whole number from 1 to 12"),
        ("--closure 3,2,trawlers", "“trawlers” is not one of: all, canoes"),
        ("--limit cod=5", "“cod” is not one of"),
        ("--model nowhere.json", "neither a file"),
        ("--members nowhere.json", "cannot be read"),
        ("--model canoes.json --keep-industrial 0.5", "no industrial fleet"),
        ("--model canoes.json --levers industrial", "at least one lever"),
        ("--model canoes.json --industrial 0.5", "means nothing in this model"),
    ],
)
def test_bad_input_is_named(command, words, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "canoes.json").write_bytes(dump_model(bay(industry=False)))
    done = command("policy", *words.split())
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_an_assumption_past_its_upper_extreme_is_reversed_by_its_lower_one():
    answer = kayar.policy(no_search=True, industrial=0.5, price_flexibility=2).answer
    assert "falls" in answer and "Income would rise if prices ignored landings" in answer
