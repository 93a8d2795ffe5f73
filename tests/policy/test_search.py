from functools import cache
from itertools import product

import pytest

from data.fleet.files import load_model
from engine.fleet.policy.case import Case
from engine.fleet.policy.goals import Goals
from engine.fleet.policy.judge import PRICE_OF_A_MEASURE, PRICE_OF_HANDLING
from engine.fleet.policy.measures import Measures
from engine.fleet.policy.search import Question, search
from engine.fleet.simulation import prepare
from engine.messages import InputError
from tests.policy.bay import bay, bay_case, plain_figures

pytestmark = pytest.mark.slow

CASE = bay_case(members=5, steps=4, years=6)
GOALS = {
    "none": Goals(),
    "industry": Goals(keep_industrial=0.8),
    "stock": Goals(keep=(("bream", 0.45),), keep_industrial=0.6),
    "sure": Goals(keep=(("bream", 0.4), ("squid", 0.7)), confidence=1, keep_industrial=0.7, budget=0),
    "fair": Goals(keep=(("bream", 0.3),), keep_industrial=0.8, max_loss=0.03, budget=0),
}
CLOSURES = [{}] + [
    {"closed_from": first, "closed_months": 3, "closed_for": whom}
    for first, whom in product((1, 4, 7, 10), ("canoes", "industrial"))
]
GRID = [
    Measures(**closure, licences=licences, industrial=industrial, fuel=fuel)
    for closure, licences, industrial, fuel in product(
        CLOSURES, (100, 80, 60, 40), (100, 75, 50, 25, 0), (-30, 0, 30)
    )
]


@cache
def found(name):
    return search(CASE, Question(stock="bream", goals=GOALS[name]))


@cache
def figures(measures, member=None):
    return plain_figures(CASE, CASE.scenario(measures), None if member is None else CASE.members[member])


def meets(measures, goals):
    own = figures(measures)
    needed = {0.5: 3, 1: 5}[goals.confidence]
    return (
        (goals.keep_industrial is None or own["industry"] >= goals.keep_industrial - 1e-9)
        and (goals.max_loss is None or own["loss"] <= goals.max_loss + 1e-9)
        and (goals.budget is None or own["cost"] <= goals.budget + 1e-6)
        and all(own[stock] >= floor for stock, floor in goals.keep)
        and all(
            sum(figures(measures, m)[stock] >= floor for m in range(5)) >= needed
            for stock, floor in goals.keep
        )
    )


def worth(measures):
    own = figures(measures)
    return own["gain"] - PRICE_OF_A_MEASURE * len(measures.levers) - PRICE_OF_HANDLING * own["handled"]


@pytest.mark.slow
@pytest.mark.parametrize("name", GOALS)
def test_the_best_meets_the_goals_and_no_plain_grid_beats_it(name):
    best = found(name).best
    assert meets(best, GOALS[name])
    assert any(meets(measures, GOALS[name]) for measures in GRID)
    assert [m for m in GRID if worth(m) > worth(best) + 1e-9 and meets(m, GOALS[name])] == []


@pytest.mark.parametrize("name", GOALS)
def test_the_frontier_trades_income_for_the_stock_and_no_plain_grid_beats_it(name):
    frontier, goals = found(name).frontier, GOALS[name]
    others = goals.model_copy(update={"keep": goals.keep[1:]})
    gains, statuses = ([figures(measures)[key] for measures in frontier] for key in ("gain", "bream"))
    assert len(frontier) >= 3
    assert (gains, statuses) == (sorted(set(gains), reverse=True), sorted(set(statuses)))
    for point in frontier:
        assert meets(point, others)
        assert figures(point)["gain"] <= figures(found(name).best)["gain"] or not meets(point, goals)
        rivals = (
            m
            for m in GRID
            if figures(m)["bream"] >= figures(point)["bream"] and worth(m) > worth(point) + 1e-9
        )
        assert [measures for measures in rivals if meets(measures, others)] == []


@pytest.mark.parametrize("name", GOALS)
def test_measures_are_round_and_each_earns_its_place(name):
    best = found(name).best
    assert best.licences % 5 == best.industrial % 5 == best.fuel % 5 == (best.limit or 0) % 10 == 0
    for lever in best.levers:
        assert worth(best.without(lever)) <= worth(best) or not meets(best.without(lever), GOALS[name])
    for simpler in found(name).simpler:
        assert len(simpler.levers) < len(best.levers) and meets(simpler, GOALS[name])


def test_no_grid_of_seasons_and_fleet_sizes_beats_it_in_senegal():
    """Here the best season is the one that leaves industry nearest its floor, which no climb finds."""
    case = Case(prepare(load_model()))
    question = Question(
        stock="white_grouper", goals=Goals(keep_industrial=0.6), levers=("closure", "industrial")
    )
    best = plain_figures(case, case.scenario(search(case, question).best))
    grid = [
        plain_figures(
            case,
            case.scenario(
                Measures(closed_for="industrial", closed_from=first, closed_months=months, industrial=size)
            ),
        )
        for first, months, size in product(range(1, 13), (3, 6), range(40, 101, 10))
    ]
    assert best["industry"] >= 0.6
    assert (
        best["gain"] >= max(rival["gain"] for rival in grid if rival["industry"] >= 0.6) - PRICE_OF_A_MEASURE
    )


def test_the_search_is_seeded_and_keeps_to_the_levers_allowed():
    question = Question(stock="bream", goals=GOALS["industry"], levers=("licences", "limit"), compliance=70)
    findings = search(CASE, question)
    assert findings == search(CASE, question)
    for measures in (findings.best, *findings.frontier):
        assert set(measures.levers) <= {"licences", "limit"} and measures.compliance == 70


def test_the_goal_that_binds_is_named_with_how_near_one_can_come():
    goals = Goals(keep=(("bream", 0.6),), max_loss=0.1, budget=0)
    findings = search(CASE, Question(stock="bream", goals=goals, levers=("licences",)))
    line = [Measures(licences=share) for share in range(0, 101, 5)]
    assert findings.best is None and not any(meets(measures, goals) for measures in line)
    bearable = [measures for measures in line if figures(measures)["loss"] <= 0.1]
    assert findings.obstacles[0].goal == 0
    assert findings.obstacles[0].nearest == max(bearable, key=lambda measures: figures(measures)["bream"])
    assert 2 not in [obstacle.goal for obstacle in findings.obstacles]


def test_a_stopped_search_gives_its_best_so_far():
    shares = []
    findings = search(
        CASE, Question(stock="bream"), lambda share, tried: shares.append(share) or tried >= 300
    )
    assert not findings.complete and 300 <= findings.tried < 300 + 128  # it looks up between batches
    assert figures(findings.best)["gain"] > 0
    assert shares == sorted(shares) and 0 < shares[-1] < 1


def test_the_currency_does_not_change_the_answer():
    model, question = (
        bay(steps=4, industry=False),
        Question(stock="bream", goals=Goals(keep=(("bream", 0.4),))),
    )
    in_francs = bay(
        steps=4,
        industry=False,
        sensitivity=model.sensitivity / 1024,
        stocks=[dict(stock) | {"price": 1024 * stock.price} for stock in model.stocks],
        tactics=[dict(tactic) | {"cost": 1024 * tactic.cost} for tactic in model.tactics],
    )
    assert search(Case(prepare(model)), question).best == search(Case(prepare(in_francs)), question).best


def test_a_fishery_with_no_income_is_refused():
    shut = ({"kind": "closure", "year": 2019},)
    with pytest.raises(InputError, match="no income"):
        search(Case(prepare(bay(events=shut))), Question(stock="bream"))
