"""The typed functions: `kayar.production` and the others."""

import inspect
import json
import tempfile
import typing

import numpy as np
import pandas as pd
import pytest

import kayar
from callbacks.tabs.menu import TABS
from kayar.commands import ANALYSES
from tests.app.changes import RELEASED, table

AGES = pd.DataFrame({"year": [2020, 2021, 2022], 1: [90, 110, 95], 2: [150, 130, 160], 3: [80, 85, 70]})


def page(tab, **values):
    return TABS[tab].answer(TABS[tab].state().but(**values)).in_full


def after_upload(tab, field, name):
    return TABS[tab].uploads[field].accept(TABS[tab].state(), table(name))


@pytest.fixture(scope="module")
def results():
    quick = {"iterations": 2, "starts": 1, "members": None, "hindcast": 0}
    return {
        "production": kayar.production(pd.read_csv(RELEASED / "stock.csv")),
        "fit": kayar.fit(pd.read_csv(RELEASED / "survey.csv"), **quick),
        "policy": kayar.policy(no_search=True, closure=(7, 2)),
        "vpa": kayar.vpa(pd.read_csv(RELEASED / "ages.csv")),
        "octopus": kayar.octopus(),
        "wind": kayar.wind(),
        "flexibility": kayar.flexibility(),
    }


@pytest.mark.parametrize("name", ANALYSES)
def test_a_result_has_a_short_repr_a_table_a_figure_and_json(results, name):
    result = results[name]
    assert isinstance(result, kayar.Analysis)
    assert repr(result).startswith(f"<kayar.{name}: {result.answer}") and len(repr(result)) < 320
    assert len(result.summary().select_dtypes("number").dropna(how="all")) > 1
    figure = result.figure()
    assert figure.data and figure.layout.title.text and figure.layout.yaxis.title.text
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False)) == result.to_dict()
    assert (result.draws is None) == (name != "production")


@pytest.mark.parametrize("name", ANALYSES)
def test_a_function_has_a_typed_signature_and_documents_each_argument(name):
    function = getattr(kayar, name)
    parameters, hints = inspect.signature(function).parameters, typing.get_type_hints(function)
    assert hints.pop("return") is kayar.Analysis and hints.keys() == parameters.keys()
    assert all(f"\n{argument}\n" in function.__doc__ for argument in parameters)


def test_the_defaults_are_the_tabs(results):
    assert kayar.production().answer == page("production")
    assert results["production"].answer == page(
        "production", **dict(after_upload("production", "table", "stock.csv"))
    )
    assert results["vpa"].answer == page("octopus", **dict(after_upload("octopus", "catch", "ages.csv")))
    assert results["policy"].answer == page("policy", closed_months=2)
    for name, tab in (("octopus", "octopus"), ("wind", "sardinella"), ("flexibility", "flexibility")):
        assert results[name].answer == page(tab)
    goals = {goal["goal"]: goal["level"] for goal in results["policy"].to_dict()["goals"]}
    assert goals == {"stock": 0.5, "industry": 0.6, "budget": 0}


def test_none_turns_a_tabs_default_off_and_a_default_that_does_not_apply_is_left_out():
    assert kayar.policy(no_search=True, keep=None, keep_industrial=None, budget=None).to_dict()["goals"] == []
    canoes = kayar.policy(model=RELEASED / "fitted.json", no_search=True).to_dict()
    assert "industry" not in [goal["goal"] for goal in canoes["goals"]]
    assert not kayar.production(RELEASED / "stock.csv", driver="equilibrium").to_dict()["state_space"]


@pytest.mark.parametrize("name", ["wind", "flexibility"])
def test_passing_every_default_is_the_same_as_passing_none(results, name):
    function = getattr(kayar, name)
    defaults = {each.name: each.default for each in inspect.signature(function).parameters.values()}
    assert function(**defaults).to_dict() == results[name].to_dict()


def test_to_dict_is_the_commands_json(command):
    printed = json.loads(command("wind", "--fit-to", "catch", "--wind", 5.5, "--json").out)
    assert kayar.wind(fit_to="catch", wind=5.5).to_dict() == printed


def test_the_draws_give_the_summarys_intervals(results):
    draws, summary = results["production"].draws, results["production"].summary()
    assert len(draws) == results["production"].to_dict()["sampler"]["draws"]
    for name in ("msy", "K", "biomass_ratio"):
        np.testing.assert_allclose(draws[name].quantile([0.5, 0.025, 0.975]), summary.loc[name], rtol=0.02)


def test_a_list_gives_every_value():
    by_age = kayar.run("vpa", AGES, m="0.8,0.4,0.2", terminal_f=0.4)["N"]
    assert by_age != kayar.run("vpa", AGES, m=0.2, terminal_f=0.4)["N"]
    assert kayar.run("vpa", AGES, m=[0.8, 0.4, 0.2], terminal_f=0.4)["N"] == by_age
    typed = kayar.vpa(AGES, m=np.array([0.8, 0.4, 0.2]), terminal_f=0.4, plus_group=False)
    assert typed.to_dict()["N"] == by_age
    asked = {"model": RELEASED / "fitted.json", "years": 3}
    listed = kayar.run("policy", levers=["licences", "fuel"], **asked)
    assert (
        listed
        == kayar.run("policy", levers="licences,fuel", **asked)
        != kayar.run("policy", levers="fuel", **asked)
    )
    assert len(kayar.run("flexibility", two_stocks=[20, 100])["allocations"]) == 2


def test_stages_are_a_list_of_dicts():
    stages = [{"only": "capacity/bream"}, {"only": ["capacity", "growth_rate"], "iterations": 1}]
    result = kayar.fit(
        RELEASED / "survey.csv", stage=stages, iterations=2, members=None, hindcast=0
    ).to_dict()
    assert [stage["free_parameters"] for stage in result["stages"]] == [1, 4]
    assert result["stages"][1]["iterations"] <= 1


def test_a_data_frame_is_never_written_to_disk(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    weights = pd.DataFrame({"year": AGES.year, 1: 0.2, 2: 0.5, 3: 1.0})
    summary = kayar.vpa(AGES, weights=weights).summary()
    assert summary.yield_t.iloc[0] == pytest.approx((90 * 0.2 + 150 * 0.5 + 80) / 1000)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kayar.vpa(AGES, terminal_f="high"), "^terminal_f: “high” is not a number"),
        (lambda: kayar.vpa(), "^table is needed"),
        (lambda: kayar.run("vpa", AGES, m=0.2), "^terminal_f is needed"),
        (lambda: kayar.production(example="synthetic", window=5), "^window needs driver='equilibrium'"),
        (lambda: kayar.production(driver="effort", prior_r=(0.1, 0.4)), "^prior_r needs state_space=True"),
        (lambda: kayar.production(driver="equilibrium", horizon=5), "^horizon needs driver='catch' or"),
        (lambda: kayar.policy(keep={"cod": 0.4}), "“keep”: “cod” is not one of"),
        (lambda: kayar.wind(AGES, date_order="ymd"), "^date_order takes"),
        (lambda: kayar.policy(levers=[]), "at least one lever"),
        (lambda: kayar.wind(fit_too="catch"), "Did you mean fit_to?"),
    ],
)
def test_an_error_names_the_python_argument(call, message):
    with pytest.raises(kayar.InputError, match=message):
        call()


def test_names_in_a_figure_stay_text():
    stock = pd.read_csv(RELEASED / "stock.csv").rename(columns={"cpue": "<b>cpue</b>"})
    drawn = kayar.production(stock, state_space=False).figure().to_json()
    texts = json.dumps(json.loads(drawn))
    assert "&lt;b&gt;cpue" in texts and "<b>cpue" not in texts
