"""The account of a policy, and what the responses do to Senegal's."""

import json
from pathlib import Path

import numpy as np
import pytest

import kayar
from data.fleet.ensemble import bundled_ensemble
from data.fleet.files import load_model
from engine.fleet.model.fishery import Model
from engine.fleet.model.responses import Responses
from engine.fleet.policy.case import Case
from engine.fleet.policy.goals import Goals
from engine.fleet.policy.measures import Measures
from engine.fleet.policy.outcomes import whole_trials
from engine.fleet.policy.search import Question, search
from engine.fleet.results.run import Output
from engine.fleet.simulation import prepare, simulate
from layouts.policy.frontier import obstacle_words, search_notes
from layouts.policy.headline import no_policy
from layouts.policy.study import Found
from tests.policy.bay import bay, bay_case

TWO_LIMITS = Path(__file__).parents[1] / "fleet" / "two_limits.json"
RELEASED_BEST = {"closure": "11,6,industrial", "industrial": 0.9, "fuel": -0.1}


def own(**options):
    return kayar.run("policy", no_search=True, **options)["own"]


@pytest.mark.parametrize("fuel", [40, -40])
def test_a_transfer_that_changes_no_one_is_nothing_to_the_nation(fuel):
    account = whole_trials(Case(prepare(bay(sensitivity=0)))).run(Measures(fuel=fuel)).account
    assert account.canoes[0] * fuel > 0 and account.canoes == pytest.approx(-account.state)
    assert account.nation == pytest.approx(0, abs=1e-3)


def test_where_fishing_harms_no_one_any_tax_or_subsidy_costs_the_nation():
    """With stocks too large to notice, free choice is the best there is. Income alone would say otherwise."""
    fields = bay(industry=False, sensitivity=0.1).model_dump()  # sharp enough for taste to count in full
    for stock in fields["stocks"]:
        stock |= {name: 1e6 * stock[name] for name in ("capacity", "initial_biomass")}
        stock["price"] /= 4
    for catch in (catch for tactic in fields["tactics"] for catch in tactic["catches"]):
        catch["catchability"] /= 1e6
    trials = whole_trials(Case(prepare(Model(**fields))))
    for fuel in (-30, -10, 10, 30):
        assert trials.run(Measures(fuel=fuel)).account.nation[0] < 0
    assert trials.run(Measures(fuel=30)).gain[0] > 0


def test_industry_loses_its_catch_and_saves_its_costs():
    case, policy = bay_case(responses=Responses(industry_cost=0.6)), Measures(industrial=50)
    before, after = (
        simulate(case.prepared, scenario).series(Output("value", strategy="trawlers"), True)[-10:].mean()
        for scenario in (case.baseline, case.scenario(policy))
    )
    outcome = whole_trials(case).run(policy)
    assert outcome.account.industry[0] == pytest.approx(after - before + 0.6 * 0.5 * before)
    even = whole_trials(bay_case(responses=Responses(industry_cost=outcome.break_even_cost))).run(policy)
    assert even.account.nation[0] == pytest.approx(0, abs=1e-6 * before)


def test_the_released_best_policy_pays_the_nation_only_if_industry_is_costly():
    released = own(**RELEASED_BEST)
    assert released["income_before_state_change_pct"] == pytest.approx(215, abs=0.5)
    assert released["all_landings_change_pct"] == pytest.approx(-12.5, abs=0.1)
    assert released["break_even_industry_cost"] == pytest.approx(0.6, abs=0.01)
    assert (
        own(**RELEASED_BEST, industry_cost=0.5)["net_benefit"]
        < 0
        < own(**RELEASED_BEST, industry_cost=0.7)["net_benefit"]
    )
    assert own(fuel=0.5)["net_benefit"] == pytest.approx(-1e9, rel=0.02)
    for response in ({"price_flexibility": 0.3}, {"reach": 0.5}, {"made_up": 0.5}):
        assert 0 < own(**RELEASED_BEST, **response)["income_change_pct"] < 150


def test_closing_july_to_all_gains_nothing_if_the_days_are_made_up():
    model = load_model()
    case = Case(prepare(model), bundled_ensemble(model), responses=Responses(made_up=1))
    gains = whole_trials(case).run(Measures(closed_months=1)).gain
    assert gains[0] < 0 and np.mean(gains < 0) > 0.8 and gains.max() < 0.02


def test_python_counts_the_responses_and_the_released_command_says_that_it_does_not():
    typed = kayar.policy(no_search=True, industrial=0.7).to_dict()
    released, asked = (
        kayar.run("policy", no_search=True, industrial=0.7, responses=on) for on in (False, True)
    )
    assert typed["own"]["net_benefit"] == asked["own"]["net_benefit"] != released["own"]["net_benefit"]
    assert not typed["warnings"] and "--responses" in released["warnings"][0]
    assert sum(typed["own"]["account"].values()) == pytest.approx(typed["own"]["net_benefit"])


def test_a_saved_policy_repeats_its_gain_with_the_responses(tmp_path):
    entry = own(responses=True, **RELEASED_BEST | {"fuel": 0})
    (tmp_path / "policy.json").write_text(json.dumps(entry["scenario"]))
    usual, found = (
        run.table("strategy", yearly=True).query("year >= 1994 and strategy != 'industrials'").income.sum()
        for run in (kayar.simulate(until=2003), kayar.simulate(tmp_path / "policy.json"))
    )
    assert entry["income_change_pct"] == pytest.approx(100 * (found / usual - 1))


def test_repeated_measures_all_count():
    events = own(model=TWO_LIMITS, limit=["ray=50", "hake=1800"])["scenario"]["events"]
    assert [(event["stocks"], event["limit"]) for event in events] == [(["ray"], 50), (["hake"], 1800)]
    twice, once = own(closure=["3,1,canoes", "4,1,canoes"]), own(closure="3,2,canoes")
    assert len(twice["measures"]) == 2
    assert twice["income_change_pct"] == pytest.approx(once["income_change_pct"])


def test_closing_one_gear_sends_its_boats_to_another():
    fleet = {"id": "canoes", "label": {"en": "canoes"}, "tactics": ["line", "net"], "units": 300}
    case = Case(prepare(bay(industry=False, strategies=[fleet])))
    policy = case.suited(Measures(closed_months=1, closed_from=3, closed_for="gear:nets"))
    usual, closed = (simulate(case.prepared, scenario) for scenario in (case.baseline, case.scenario(policy)))
    lines, nets = (Output("trips", stratum=stratum) for stratum in ("lines", "nets"))
    assert closed.series(nets)[-10] == 0 < usual.series(nets)[-10]
    assert closed.series(lines)[-10] == pytest.approx(usual.series(Output("trips"))[-10])


def test_the_search_does_not_win_by_shutting_a_fleet_for_a_by_catch():
    found = kayar.run("policy", stock="round_sardinella", levers="limit")
    assert found["best"]["measures"] == [] and "by-catch" in found["warnings"][0]


def test_the_search_can_raise_the_net_benefit_instead():
    case, best = bay_case(steps=4, years=6, responses=Responses(industry_cost=0.2)), {}
    for objective in ("income", "net_benefit"):
        question = Question(stock="bream", levers=("licences", "industrial"), objective=objective)
        best[objective] = whole_trials(case).run(search(case, question).best)
    assert best["income"].gain[0] > best["net_benefit"].gain[0]
    grid = (Measures(licences=a, industrial=b) for a in range(0, 101, 20) for b in range(0, 101, 20))
    rival = max(whole_trials(case).run(measures).merit("net_benefit")[0] for measures in grid)
    assert best["net_benefit"].merit("net_benefit")[0] >= rival - 0.005


def test_a_measure_that_lowers_the_gain_is_explained():
    case = bay_case(steps=4, years=6)
    question = Question(stock="bream", goals=Goals(keep=(("bream", 0.6),)), levers=("licences", "industrial"))
    [note] = search_notes(Found.of(question, search(case, question), whole_trials(case).run))
    assert note.startswith("“Licences for") and note.endswith("to meet the floor of 60% for bream.")


def test_a_search_stopped_at_its_start_does_not_say_that_nothing_meets_the_goals():
    case, question = bay_case(), Question(stock="bream", goals=Goals(keep=(("bream", 0.5),)))
    found = Found.of(question, search(case, question, lambda *_: True), whole_trials(case).run)
    assert "stopped" in no_policy(found) and obstacle_words(found) == []


def test_fishing_is_never_worth_more_over_other_work_than_all_that_it_earns():
    """Fleets that hardly follow their earnings would otherwise seem to love fishing beyond any price."""
    ban = whole_trials(Case(prepare(bay(sensitivity=1e-4, industry=False)))).run(Measures(licences=0))
    income, surplus = (ban.means(output)[0][0] for output in (ban.outputs.income, ban.outputs.surplus))
    assert surplus > 10 * income > 0
    assert ban.account.canoes[0] == pytest.approx(-income)


def test_an_assumption_about_an_absent_industry_is_not_ignored_in_silence():
    found = kayar.run("policy", model=TWO_LIMITS, no_search=True, industry_cost=0.5)
    assert any("no industrial fleet" in warning for warning in found["warnings"])
