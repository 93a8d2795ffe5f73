import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.fleet.model.scenario import Event
from engine.fleet.policy.case import Case
from engine.fleet.policy.goals import Goals
from engine.fleet.policy.measures import Lever, Measures, season_of
from engine.fleet.policy.outcomes import Outcome, Outputs, parts_of_gain, relative, whole_trials
from engine.fleet.simulation import prepare
from engine.messages import InputError
from tests.policy.bay import bay, bay_case, plain_figures

DEARER_FUEL = Event(kind="cost", year=2019, factor=1.4)
CASE = bay_case(members=3, background=(DEARER_FUEL,), discount=0.05)
TRIALS = whole_trials(CASE)
policies = st.builds(
    Measures,
    closed_months=st.integers(0, 12),
    closed_from=st.integers(1, 12),
    closed_for=st.sampled_from(list(CASE.sectors.closable)),
    licences=st.integers(0, 100),
    industrial=st.integers(0, 150),
    fuel=st.integers(-50, 50),
    limit_stock=st.sampled_from([None, "bream", "squid"]),
    limit=st.integers(0, 1500),
    compliance=st.sampled_from([0, 60, 100]),
)


@given(policies)
def test_outcomes_are_those_of_ordinary_runs_in_every_model(measures):
    outcome = TRIALS.run(measures)
    for place, prepared in enumerate((CASE.prepared, *CASE.members)):
        plain = plain_figures(CASE, CASE.scenario(measures), prepared)
        assert outcome.gain[place] == pytest.approx(plain["gain"], abs=1e-8)
        assert outcome.state_cost[place] == pytest.approx(plain["cost"], rel=1e-8, abs=1e-6)
        assert outcome.status("bream")[place] == pytest.approx(plain["bream"], abs=1e-8)
        assert 1 + relative(*outcome.industrial_value)[place] == pytest.approx(plain["industry"], abs=1e-8)


@given(policies)
def test_parts_sum_to_totals(measures):
    outcome = TRIALS.run(measures)
    by_fleet = sum(outcome.means(fleet)[1] for fleet in outcome.outputs.fleets.values())
    assert by_fleet == pytest.approx(outcome.means(outcome.outputs.income)[1], abs=1e-3)
    assert sum(parts_of_gain(CASE, measures).values()) == pytest.approx(outcome.gain[0], abs=1e-9)


def test_measures_start_two_years_after_the_fitted_period_and_last_ten():
    assert (CASE.start, CASE.end) == (2020, 2029)
    assert Case(prepare(bay(max_year=2023))).end == 2023
    with pytest.raises(InputError, match="would start in 2020, but this model runs only until 2019"):
        Case(prepare(bay(max_year=2019)))


@pytest.mark.parametrize("ban", [{"licences": 0}, {"closed_months": 12, "closed_for": "canoes"}])
def test_a_ban_takes_all_income_unless_nobody_complies(ban):
    assert TRIALS.run(Measures(**ban)).gain == pytest.approx(-1)
    assert TRIALS.run(Measures(**ban, compliance=0)).gain == pytest.approx(0, abs=1e-9)


def test_a_subsidy_is_no_gain_where_fishers_do_not_react():
    case = Case(prepare(bay(sensitivity=0)))
    for fuel in (40, -40):
        outcome = whole_trials(case).run(Measures(fuel=fuel))
        assert outcome.change(outcome.outputs.income)[0] * fuel > 1
        assert outcome.gain[0] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("changes", "years", "worst"),
    [
        ([1, 2, 3, 4], 0, 2020),
        ([-5, 2, 4, 1], 3, 2020),
        ([2, -5, 4, 1], 3, 2021),
        ([-1, 2, -3, 4], 4, 2022),
        ([-5, 1, 1, 1], math.inf, 2020),
    ],
)
def test_a_loss_is_repaid_when_the_summed_change_stays_above_zero(changes, years, worst):
    case = bay_case(years=4)
    outputs, usual = Outputs(case), np.full((1, 4), 100.0)
    outcome = Outcome(
        case, outputs, (), {outputs.income: usual}, {outputs.income: usual + changes}, Measures()
    )
    assert (outcome.years_to_repay, outcome.worst_year[0]) == (years, worst)


@pytest.mark.parametrize(
    ("steps", "first", "months", "season"),
    [(24, 3, 2, (5, 8)), (12, 11, 4, (11, 2)), (4, 7, 3, (3, 3)), (52, 1, 6, (1, 26)), (24, 7, 12, (13, 12))],
)
def test_closed_months_become_the_models_periods(steps, first, months, season):
    assert season_of(first, months, steps) == season


def test_a_model_takes_only_the_levers_and_months_that_it_can_tell_apart():
    asked = Measures(closed_months=2, closed_from=8, industrial=50)
    assert bay_case(steps=4).suited(asked) == Measures(closed_months=3, closed_from=7, industrial=50)
    yearly = bay_case(steps=1, industry=False)
    assert yearly.levers == (Lever.LICENCES, Lever.FUEL, Lever.LIMIT)
    assert yearly.suited(asked) == Measures()


@pytest.mark.parametrize(
    ("confidence", "members", "needed"), [(0.5, 100, 51), (0.7, 100, 70), (1, 7, 7), (0.5, 1, 1)]
)
def test_most_models_is_over_half(confidence, members, needed):
    assert Goals(confidence=confidence).needed(members) == needed
