"""The bundled model against Pech et al. (2001), and its ensemble."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import find_peaks

from data.fleet.ensemble import (
    VARIANTS,
    Member,
    bundled_assumptions,
    bundled_ensemble,
    bundled_members,
    prepared_member,
)
from data.fleet.files import MODELS, dump_model, load_model, parse_model
from data.fleet.senegal import PRINTED_PAIR, ranges
from engine.fleet.fitting.criterion import observations_of
from engine.fleet.model.arrays import pairs_of, refuge_profile
from engine.fleet.model.presets import PRESETS, paper
from engine.fleet.model.scenario import Event, Scenario
from engine.fleet.outlook import spread
from engine.fleet.results.ensemble import band
from engine.fleet.results.run import Output
from engine.fleet.results.survey import survey_series
from engine.fleet.simulation import prepare, simulate
from scripts import calibrate_senegal_2001 as calibration
from scripts import subset_sampling
from scripts.senegal_facts import checks
from tests.serving import ROOT

RELEASED = ROOT / "tests" / "release" / "9ec730c"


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
    default = bundled_members()[0]
    assert calibration.model_of(default) == senegal
    refit, _ = calibration.low_refuge_refit(prepared_member(default))
    rebuilt = calibration.model_of(default._replace(refit=refit))
    found, stored = (m.tactics[8].catches[1] for m in (rebuilt, load_model("senegal-2001-low-refuge")))
    assert found.catchability == pytest.approx(stored.catchability, rel=0.01)
    assert_allclose(found.refuge_harmonics, stored.refuge_harmonics, atol=0.01)


@pytest.mark.parametrize("index", [0, 1])
def test_a_member_runs_as_its_model_file(index):
    member = bundled_members()[index]
    assert_allclose(
        columns(simulate(prepared_member(member))), columns(simulate(calibration.model_of(member)))
    )


def test_the_default_looks_like_senegal(senegal):
    run = simulate(senegal)
    assert run.series(Output("catch", "sailfish"), yearly=True).max() < 1200
    bluefish = run.series(Output("catch", "bluefish", artisanal=True), yearly=True)
    assert bluefish[:7].min() > 1500 > bluefish[8:].max()
    trips = run.series(Output("trips", stratum="lines_kayar")).reshape(19, 24).sum(axis=0)
    assert trips[:12].sum() > 1.3 * trips[12:].sum() and trips.argmax() < 12


def test_deep_seabreams_gain_their_second_peak_from_the_price_rise(senegal):
    def peaks_a_year(model, first, last):
        cpue = simulate(model).series(Output("cpue", "deep_seabreams", "lines_kayar"))
        shown = cpue[(first - 1974) * 24 : (last - 1973) * 24]
        years = 1974 + find_peaks(cpue, prominence=0.1 * shown.max())[0] // 24
        return {int(np.sum(years == year)) for year in range(first, last + 1)}

    unraised = senegal.model_copy(update={"events": tuple(e for e in senegal.events if e.kind != "price")})
    assert (peaks_a_year(senegal, 1975, 1982), peaks_a_year(senegal, 1984, 1991)) == ({1}, {2})
    assert peaks_a_year(unraised, 1984, 1991) == {1}


@pytest.mark.slow
def test_every_member_meets_the_facts_and_the_responses(senegal):
    members = bundled_ensemble(senegal)
    assert [member.model.id for member in members] == list(VARIANTS) * 50
    for index, member in enumerate(members):
        assert [c for c in checks(member, low_refuge=bool(index % 2)) if c.shortfall] == [], index


def test_the_checks_refuse_a_fishery_of_sailfish():
    guess = parse_model((RELEASED / "senegal.json").read_bytes())
    missed = " ".join(check.name for check in checks(prepare(guess)) if check.shortfall)
    assert all(words in missed for words in ("Sailfish", "bluefish, t", "January–June", "Second peak"))


def test_the_members_spread_over_wide_ranges(senegal):
    limits = ranges(senegal)
    widths = [np.ptp(a.values) / (limits[a.key].high - limits[a.key].low) for a in bundled_assumptions()]
    assert min(widths) > 0.2 and np.median(widths) > 0.9
    assert len({tuple(member.values.values()) for member in bundled_members()}) == 100


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["paper", "fuel-shock", "seasonal-closure"])
def test_the_defaults_answer_is_a_central_one(senegal, preset):
    income, scenario = Output("income", artisanal=True), PRESETS[preset](senegal)
    changes = [
        simulate(member, scenario).last_year(income) / simulate(member, until=2003).last_year(income)
        for member in (prepare(senegal), *bundled_ensemble(senegal))
    ]
    assert np.quantile(changes[1:], 0.25) < changes[0] < np.quantile(changes[1:], 0.75)


def test_the_search_draws_evenly_from_what_passes():
    def shortfalls(point):  # a corner of the cube, with a volume of 0.3³/6
        return [max(point[:3].sum() - 0.3, 0)]

    found = subset_sampling.sample(shortfalls, 12, 300, 10, np.random.RandomState(0))
    assert 0.5 < found.share / (0.3**3 / 6) < 2
    assert found.points[:, :3].sum(axis=1).max() <= 0.3
    assert found.points[:, :3].sum(axis=1).mean() == pytest.approx(0.3 * 3 / 4, abs=0.02)
    assert found.points[:, 3:].mean() == pytest.approx(0.5, abs=0.05)


def test_the_ensemble_belongs_to_the_unedited_models(senegal):
    assert bundled_ensemble(parse_model(dump_model(senegal))) is bundled_ensemble(
        load_model("senegal-2001-low-refuge")
    )
    assert len(bundled_ensemble(parse_model((RELEASED / "senegal.json").read_bytes()))) == 100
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
    def collapsed(event):
        found = spread([prepare(lagoon)], Scenario(events=[event]), [], "canoes")
        return [stock for stock, count in found.collapses.items() if count]

    assert collapsed(Event(kind="closure", year=2005)) == []
    assert collapsed(Event(kind="capacity", year=2005, factor=0.001, stocks=["mullet"])) == ["mullet"]


def test_a_value_moves_the_season_and_spares_what_is_published(senegal):
    values = bundled_members()[0].values
    default = prepared_member(Member(values)).parameters.refuge
    pairs = [(senegal.tactics[j].id, senegal.stocks[k].id) for k, j, _ in pairs_of(senegal)]
    later = prepared_member(Member({**values, "best/soles": values["best/soles"] + 2})).parameters.refuge
    net = pairs.index(("sole_net_kayar", "soles"))
    assert_allclose(later[:, net], np.roll(default[:, net], 2), atol=1e-3)
    assert (1 - values["reach/soles"]) * 1728 / 2654 == pytest.approx(default[:, net].min(), rel=0.02)
    nearer = prepared_member(Member({**values, "reach/false_scad": 0.99})).parameters.refuge
    moved = {pair for pair, same in zip(pairs, (nearer == default).all(axis=0), strict=True) if not same}
    assert ("seine_kayar", "false_scad") in moved and PRINTED_PAIR not in moved
