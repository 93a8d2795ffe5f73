import json

import numpy as np
import pytest

from data.fleet.fitting.members import dump_members, read_members
from data.fleet.series import read_series
from data.tables import TableFile
from engine.fleet.fitting.procedure import fit_model
from engine.fleet.fitting.starter import starter_model
from engine.fleet.fitting.switching import suggested_fleets
from engine.fleet.fitting.synthetic import synthetic_survey
from engine.fleet.model.scenario import Event, Scenario
from engine.fleet.results.run import Output, Quantity
from engine.fleet.simulation import simulate
from tests.fitting.fisheries import switching_model, write_series

SEINERS = ("school", "log", "raft")


def effort_under_a_ban(model, stratum, suffix=" fishing"):
    """In July to September, over the baseline's, when sets on logs and rafts are banned in those months."""
    ban = Event(kind="closure", year=2011, season=(7, 9), tactics=(f"log{suffix}", f"raft{suffix}"))
    usual, banned = (
        simulate(model, Scenario(events=events), 2011).series(Output(Quantity.TRIPS, stratum=stratum), False)
        for events in ((), (ban,))
    )
    return banned[-6:-3].sum() / usual[-6:-3].sum()


@pytest.fixture(scope="module")
def ocean():
    return synthetic_survey(switching_model(), seed=0, noise=0.5)


def test_the_fleet_that_switches_is_suggested_and_no_other(ocean, survey):
    assert suggested_fleets(ocean) == (SEINERS,)
    apart = fit_model(starter_model(ocean), ocean).model
    assert [suggested_fleets(synthetic_survey(apart, seed)) for seed in range(5)] == [()] * 5


@pytest.mark.slow
@pytest.mark.parametrize("income_in_port", [45000, 60000, 90000])
def test_a_ban_that_was_never_seen_moves_effort_as_in_the_true_fishery(income_in_port):
    truth = switching_model(income_in_port)
    series = synthetic_survey(truth, seed=1, noise=0.5)
    together = fit_model(starter_model(series, [SEINERS]), series, members=40)
    apart = fit_model(starter_model(series), series)
    expected = effort_under_a_ban(truth, "school", suffix="")
    members = [
        effort_under_a_ban(one, "school") for one in read_members(dump_members(together), together.model)
    ]
    assert expected > 1.5
    assert effort_under_a_ban(together.model, "school") == pytest.approx(expected, rel=0.12)
    assert np.quantile(members, 0.05) < expected < np.quantile(members, 0.95)
    assert effort_under_a_ban(together.model, "trawl") == pytest.approx(1)
    assert effort_under_a_ban(apart.model, "school") == pytest.approx(1, abs=0.01)
    assert together.criterion < 1.02 * apart.criterion


def test_the_command_takes_fleets_and_suggests_them(command, ocean, tmp_path):
    path = tmp_path / "ocean.csv"
    path.write_bytes(write_series(ocean))
    common = ("fit", str(path), "--no-fit", "--json", "--model", "starter")
    assert "--fleet=log,raft,school" in json.loads(command(*common).out)["notes"][-1]
    assert json.loads(command(*common, "--fleet", "School, log", "--fleet", "raft,trawl").out)["fleets"] == [
        ["log", "school"],
        ["raft", "trawl"],
    ]
    for options, words in (
        (["--fleet", "log,net"], "“net”, which is not one of the strata"),
        (["--fleet", "log,raft", "--fleet", "log,school"], "in two fleets"),
        (["--fleet", "log,raft", "--model", "senegal-2001"], "--model starter"),
    ):
        refused = command(*(common[:-2] if "--model" in options else common), *options)
        assert refused.status == 2 and words in refused.err


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("pacific_seiners", (("afad", "dfad", "log", "una"),)),
        ("atlantic_tunas", ()),
        ("guinea_artisanal", ()),
    ],
)
def test_suggestions_for_real_fisheries(real_data, name, expected):
    assert suggested_fleets(read_series(TableFile.from_path(real_data / f"{name}_monthly.csv"))) == expected
