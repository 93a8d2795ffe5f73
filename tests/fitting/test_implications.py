"""What a survey implies beyond its numbers: closed seasons, stray records and industry."""

import json
from dataclasses import replace

import numpy as np
import pytest

from engine.fleet.fitting.closed_seasons import closed_seasons
from engine.fleet.fitting.starter import starter_model
from engine.fleet.model.scenario import Event, Scenario
from engine.fleet.results.run import Output, Quantity
from engine.fleet.results.series import SurveySeries
from engine.fleet.simulation import simulate
from engine.messages import InputError
from layouts.language import say
from tests.fitting.test_status import CASES, fitted, series_in


def with_effort(effort):
    return SurveySeries(12, 2000, ("nets",), ("sole",), effort.reshape(-1, 1), np.ones((effort.size, 1, 1)))


def test_a_closed_season_that_began_during_the_series_stays_closed_and_is_told():
    outcome = fitted(series_in(CASES / "recent_closure.csv"))
    july = simulate(outcome.model, until=2025).series(Output(Quantity.TRIPS), False)[6::12]
    assert (july == 0).tolist() == [year >= 2021 for year in range(2014, 2026)]
    assert "has not fished in month 7 since 2021" in say(outcome.warnings[-1])


def test_idle_months_that_are_scattered_or_a_fleet_that_has_stopped_are_no_closure():
    random = np.random.RandomState(0)
    scattered = [with_effort(1.0 * (random.uniform(size=120) > 0.3)) for _ in range(50)]
    assert sum(any(closed_seasons(survey)) for survey in scattered) <= 5
    assert not any(closed_seasons(with_effort(1.0 * (np.arange(120) < 90))))
    reopened = np.ones((10, 12))
    reopened[5:9, 6] = 0
    assert not any(closed_seasons(with_effort(reopened)))


@pytest.mark.parametrize("others", [0, np.nan])
def test_a_stray_record_lets_no_limit_stop_its_fleet(others):
    survey = series_in(CASES / "stray_record.csv")
    cpue, place = survey.cpue.copy(), (..., survey.strata.index("seine"), survey.stocks.index("grouper"))
    cpue[place] = np.where(cpue[place] > 0, cpue[place], others)
    outcome = fitted(replace(survey, cpue=cpue))
    limit = Event(kind="catch_limit", year=2025, stocks=("grouper",), limit=40)
    usual, limited = (
        simulate(outcome.model, Scenario(events=events), 2026).series(Output(Quantity.CATCH, "sardine"), True)
        for events in ((), (limit,))
    )
    assert limited == pytest.approx(usual)
    assert "Left out as stray records: seine / grouper." in map(say, outcome.warnings)


def test_once_trawlers_are_marked_cutting_them_lets_canoes_land_more(command, tmp_path):
    model = tmp_path / "model.json"
    fit = ("fit", CASES / "own_trawlers.csv", "--model", "starter", "--hindcast", 0, "--json")
    assert "--industrial" in " ".join(json.loads(command(*fit).out)["notes"])
    marked = json.loads(command(*fit, "--industrial", "Industrial trawlers", "--save", model).out)
    assert marked["industrial"] == ["industrial trawlers"]
    assert command("policy", "--model", model, "--no-search", "--industrial", 0.7).status == 0
    fishery = fitted(series_in(CASES / "own_trawlers.csv"), industrial=marked["industrial"]).model
    cut = Event(
        kind="fleet", year=2025, strategies=[s.id for s in fishery.strategies if s.industrial], factor=0.7
    )
    usual, after = (
        simulate(fishery, Scenario(events=events), 2034).series(
            Output(Quantity.CATCH, stratum="canoes"), True
        )
        for events in ((), (cut,))
    )
    assert after[-1] > 1.03 * usual[-1]


def test_industry_must_be_whole_fleets_of_the_survey(survey):
    with pytest.raises(InputError, match="not one of the strata"):
        starter_model(survey, industrial=["trawl"])
    with pytest.raises(InputError, match="mark all of them industrial, or none"):
        starter_model(survey, [("lines", "nets")], industrial=["nets"])
