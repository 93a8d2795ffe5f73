"""The bundled model against Pech et al. (2001), and its ensemble."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from data.fleet.ensemble import bundled_ensemble
from data.fleet.files import MODELS, dump_model, load_model, parse_model
from engine.fleet.arrays import refuge_profile
from engine.fleet.ensemble import Variation, band, collapsed, varied
from engine.fleet.fitting.criterion import observations_of
from engine.fleet.outlook import spread
from engine.fleet.presets import paper
from engine.fleet.results import Output
from engine.fleet.scenario import Event, Scenario
from engine.fleet.simulation import prepare, simulate
from engine.fleet.survey import survey_series
from scripts import build_ensemble, calibrate_senegal_2001


def kayar(name="senegal-2001"):
    """Hand lines at Kayar under the paper's events: trips (None) or a stock's catch a trip, in a year."""
    run = simulate(load_model(name), paper(load_model(name)))
    return lambda stock, year: run.series(Output("cpue" if stock else "trips", stock, "lines_kayar"), True)[
        year - 1974
    ]


def columns(run):
    series = survey_series(run)
    return np.column_stack([series.effort, series.cpue[:, ~np.isnan(series.cpue[0])]])


def test_the_dimensions_are_the_papers(senegal):
    assert [
        len(items) for items in (senegal.stocks, senegal.strategies, senegal.tactics, senegal.strata)
    ] == [13, 6, 23, 7]
    assert columns(simulate(senegal)).shape == (19 * 24, 7 + 36)


@pytest.mark.parametrize("name", MODELS)
def test_every_number_names_its_origin(name):
    model = load_model(name)
    catches = [catch for tactic in model.tactics for catch in tactic.catches]
    needed = [
        ([model], ["working_days", "sensitivity"]),
        (model.stocks, ["initial_biomass", "capacity", "growth_rate", "price", "exported"]),
        (model.tactics, ["cost", "cost_harmonics"]),
        (catches, ["catchability", "trend", "refuge", "refuge_harmonics"]),
        (model.strategies, ["tactics", "units", "trend", "inertia"]),
    ]
    for items, fields in needed:
        for item in items:
            assert all(item.sources[field].note for field in fields if getattr(item, field))
    assert all(event.source.note for event in model.events)


@pytest.mark.parametrize(
    ("tactic", "opens"),
    [
        ("ice_line", 1977),
        ("seine_kayar", 1979),
        ("seine_saint_louis", 1981),
        ("sole_net_kayar", 1985),
        ("octopus_line_kayar", 1989),
        ("octopus_line_saint_louis", 1992),
    ],
)
def test_tactics_open_as_in_table_2(senegal, tactic, opens):
    run = simulate(senegal)
    assert run.times()[run.series(Output("trips", tactic=tactic)) > 0][0] == opens


def test_the_other_changes_of_table_2(senegal):
    run = simulate(senegal)
    assert run.series(Output("biomass", "white_grouper"))[0] == 13713
    assert np.flatnonzero(run.series(Output("trips", tactic="ice_line"))[15 * 24 :])[0] == 24 + 9
    octopus = run.series(Output("biomass", "octopus"), yearly=True)
    assert octopus[1988 - 1974] < 0.5 and 45_000 < octopus[1989 - 1974] < 50_000
    price = (
        run.series(Output("value", "deep_seabreams")) / run.series(Output("catch", "deep_seabreams")) / 1000
    )
    assert_allclose(price, np.where(run.times() < 1983, 215, 421))


def test_seines_reach_bluefish_for_two_or_three_fortnights(senegal):
    cpue = simulate(senegal).series(Output("cpue", "bluefish", "seines_kayar"))[-24:]
    assert np.count_nonzero(cpue) in (2, 3)


def test_devaluation_brings_more_trips_more_grouper_at_first_and_less_bluefish():
    lines = kayar()
    assert lines(None, 1994) > lines(None, 1993)
    assert 1 < lines("white_grouper", 1994) / lines("white_grouper", 1993) < 1.2
    assert lines("white_grouper", 1997) < lines("white_grouper", 1995)
    assert lines("bluefish", 1994) < lines("bluefish", 1993)


def test_octopus_falls_by_much_more_than_its_capacity():
    assert kayar()("octopus", 1999) < kayar()("octopus", 1997) / 6


def test_industrial_fishing_collapses_false_scad_and_moves_the_lines():
    lines = kayar()
    assert lines("false_scad", 2003) < 0.05 * lines("false_scad", 1999)
    assert lines("white_grouper", 2003) < 0.6 * lines("white_grouper", 1999)
    assert lines(None, 2003) < lines(None, 1999)
    assert all(lines(stock, 2003) > lines(stock, 1999) for stock in ("bluefish", "deep_seabreams"))


def test_the_low_refuge_variant_has_the_same_past_and_no_collapse(senegal):
    default, low = kayar(), kayar("senegal-2001-low-refuge")
    assert min(default("false_scad", 1999), low("false_scad", 1999)) > 0.5
    assert 0.15 < low("false_scad", 2003) / low("false_scad", 1999) < 0.5
    variant = load_model("senegal-2001-low-refuge")
    past = observations_of(prepare(senegal), survey_series(simulate(senegal)))
    assert past.misfits(past.predicted(simulate(variant).trajectory)).sum() < 29.63 - 29.55  # the paper's gap
    for model, alpha in ((senegal, 0.336), (variant, 0.119)):
        scad = model.tactics[8].catches[1]
        flat = scad.model_copy(update={"refuge_harmonics": scad.refuge_harmonics[:1]})
        assert_allclose(refuge_profile(flat, 24), alpha, atol=5e-4)


def test_the_script_gives_the_bundled_models(senegal):
    assert calibrate_senegal_2001.with_seasons(senegal).tactics == senegal.tactics
    rebuilt, _ = calibrate_senegal_2001.low_refuge(senegal)
    found, stored = (m.tactics[8].catches[1] for m in (rebuilt, load_model("senegal-2001-low-refuge")))
    assert found.catchability == pytest.approx(stored.catchability, rel=0.01)
    assert_allclose(found.refuge_harmonics, stored.refuge_harmonics, atol=0.01)


def test_every_member_stays_close_to_the_default(senegal):
    default, members = columns(simulate(senegal)), bundled_ensemble(senegal)
    distances = np.array([build_ensemble.distances(columns(simulate(member)), default) for member in members])
    assert len(np.unique(distances, axis=0)) == 100
    assert distances.mean(axis=1).max() <= 0.2 and distances.max() <= 0.5


def test_the_ensemble_belongs_to_the_unedited_models(senegal):
    assert bundled_ensemble(parse_model(dump_model(senegal))) is bundled_ensemble(
        load_model("senegal-2001-low-refuge")
    )
    assert bundled_ensemble(senegal.model_copy(update={"working_days": 13})) == ()


def test_members_with_the_same_past_disagree_on_the_collapse(senegal):
    members, output = bundled_ensemble(senegal), Output("cpue", "false_scad", "lines_kayar")
    found = spread(members, paper(senegal), [output], "lines_kayar")
    under, without = found.scenario[output], found.baseline[output]
    assert 0 < found.collapses["false_scad"] == np.sum(under[:, -1] < 0.05 * without[:, -1]) < 100
    assert found.collapses["bluefish"] == 0
    assert_allclose(under[7], simulate(members[7], paper(senegal)).series(output, yearly=True))
    low, median, high = band(without)
    assert np.sum((low <= without) & (without <= high), axis=0).tolist() == [90] * 30
    assert_allclose(median, np.median(without, axis=0))


def test_a_closed_stratum_is_not_a_collapse(lagoon):
    closed = simulate(lagoon, Scenario(events=[Event(kind="closure", year=2005)]))
    emptied = simulate(
        lagoon, Scenario(events=[Event(kind="capacity", year=2005, factor=0.001, stocks=["mullet"])])
    )
    assert collapsed(simulate(lagoon), closed, "canoes") == []
    assert collapsed(simulate(lagoon), emptied, "canoes") == ["mullet"]


def test_a_variation_moves_the_season_and_spares_what_is_published(senegal):
    prepared, pair = prepare(senegal), ("coastal_seabream_line_kayar", "false_scad")
    later = varied(prepared, Variation(1e-4, 13, 0, [0] * 13, [1] * 13, [2] * 13))
    assert_allclose(later.parameters.refuge, np.roll(prepared.parameters.refuge, 2, axis=0))
    shifted = varied(prepared, Variation(1e-4, 13, 1, [1] * 13, [1] * 13, [0] * 13), [pair])
    unmoved = np.isclose(shifted.parameters.refuge, prepared.parameters.refuge).all(axis=0)
    assert (
        prepared.structure.pair_tactic[unmoved].tolist(),
        prepared.structure.pair_stock[unmoved].tolist(),
    ) == ([8], [3])
