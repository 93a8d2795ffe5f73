"""Rebuild the unpublished values of `senegal-2001`, and its low-refuge variant.

Pech et al. (2001) print neither ρ nor the inaccessible shares α. This builds α from the seasons assumed here,
and writes nothing unless the responses of their section 3.1 appear, each with a margin. The variant repeats
their refit for Figure 13, against the default's series. Published values are left as they are.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.signal import find_peaks
from scipy.special import logit

from data.fleet.ensemble import PRINTED_PAIR
from data.fleet.files import BUNDLED, dump_model, load_model
from engine.compiled import Floats
from engine.fleet.arrays import harmonics
from engine.fleet.fields import Label, Source
from engine.fleet.fitting.criterion import observations_of
from engine.fleet.model import Catch, Model, Stock, Tactic
from engine.fleet.presets import paper
from engine.fleet.results import Output, Run
from engine.fleet.simulation import prepare, simulate
from engine.fleet.survey import survey_series
from engine.origins import Origin

LONG_RANGE_REFUGE = 0.1  # industrial vessels, and ice canoes on grouper: Table 4 of Laloë & Samba (1991)
GROUPER_REFUGE = (0.1, 0.1, 0.1, 0.1, 0.1, 0.2, 0.4, 0.4, 0.4, 0.2, 0.1, 0.1)  # the same table, by month
USUAL_REFUGE = 0.36  # of the 1974 biomass
PRINTED_U0, LOW_REFUGE_U0 = 0.68, 2.0


class Season(NamedTuple):
    best: int  # the fortnight in which canoes reach the most
    swing: float  # of logit α, either side of its mean
    migrant: bool = False  # out of reach at the other end of the year


SEASONS = {
    "coastal_seabreams": Season(8, 0.3),
    "deep_seabreams": Season(8, 0.3),
    "false_scad": Season(8, 0.3),
    "bluefish": Season(6, 1.5, migrant=True),
    "gillnet_fishes": Season(10, 0.3),
    "octopus": Season(16, 0.6),
    "sailfish": Season(15, 2.5, migrant=True),
    "round_sardinella": Season(8, 0.6),
    "flat_sardinella": Season(14, 0.3),
    "senegal_jack": Season(12, 0.6),
    "soles": Season(8, 0.6),
    "sharks_rays": Season(14, 0.3),
}
BLUEFISH_FOR_SEINES = Season(9, 2.0)


def _assumed(note: str) -> Source:
    return Source(origin=Origin.ASSUMED, note=note)


def _wave(season: Season, cycles: int = 1) -> Floats:
    """The sine and cosine terms of harmonics that all peak in the season's best fortnight."""
    return season.swing * harmonics(24, 1 + 2 * cycles)[season.best - 1, 1:]


def _refuge(tactic: Tactic, stock: Stock) -> tuple[Floats, Source]:
    """u of equation 15 for one pair."""
    usual = -logit(USUAL_REFUGE * stock.initial_biomass / stock.capacity)
    if tactic.id == "industrial" or (tactic.id, stock.id) == ("ice_line", "white_grouper"):
        return -logit([LONG_RANGE_REFUGE]), _assumed("Constant, as for grouper in Laloë & Samba (1991).")
    if tactic.id == "ice_line":
        return np.array([usual]), _assumed("Constant, at 36 % of the 1974 biomass.")
    if stock.id == "white_grouper":
        terms = np.linalg.lstsq(harmonics(24, 5), -logit(np.repeat(GROUPER_REFUGE, 2)))[0]
        return terms, _assumed("Harmonics fitted to Table 4 of Laloë & Samba (1991).")
    if stock.id == "bluefish" and tactic.id.startswith("seine"):
        terms = np.array([-4.5, *_wave(BLUEFISH_FOR_SEINES, 3)])
        return terms, _assumed(
            "Within reach for three fortnights a year (section 2.5.2.3), in April and May."
        )
    season = SEASONS[stock.id]
    if (tactic.id, stock.id) == PRINTED_PAIR:
        terms = np.array([PRINTED_U0, *_wave(season), 0, 0])
        return terms, _assumed("u0 is published (section 3.1); the seasonal terms are not.")
    terms = np.array([usual - season.swing * season.migrant, *_wave(season), 0, 0])
    return terms, _assumed("One season a year, at a level chosen to give the responses of section 3.1.")


def _changed(catch: Catch, source: Source, **values: object) -> Catch:
    return catch.model_copy(update={**values, "sources": catch.sources | dict.fromkeys(values, source)})


def _rounded(terms: Floats) -> tuple[float, ...]:
    return tuple((np.round(terms, 3) + 0.0).tolist())


def with_seasons(model: Model) -> Model:
    stocks = {stock.id: stock for stock in model.stocks}
    tactics = []
    for tactic in model.tactics:
        catches = []
        for catch in tactic.catches:
            terms, source = _refuge(tactic, stocks[catch.stock])
            catches.append(_changed(catch, source, refuge_harmonics=_rounded(terms)))
        tactics.append(tactic.model_copy(update={"catches": tuple(catches)}))
    return model.model_copy(update={"tactics": tuple(tactics)})


class Response(NamedTuple):
    name: str
    ratio: float
    holds: bool


def responses(model: Model) -> list[Response]:
    """What section 3.1 says of hand lines at Kayar, as ratios between years, with the margins asked here."""
    run = simulate(model, paper(model))

    def ratio(stock: str | None, year: int, to: int, least: float = 0, most: float = np.inf) -> Response:
        values = run.series(Output("cpue" if stock else "trips", stock, "lines_kayar"), yearly=True)
        value = values[year - model.first_year] / max(values[to - model.first_year], 1e-9)
        return Response(f"{stock or 'trips'}, {year} over {to}", value, least <= value <= most)

    return [
        ratio(None, 1995, 1993, least=1.05),
        ratio("white_grouper", 1994, 1993, least=1.03, most=1.2),
        ratio("white_grouper", 1997, 1995, most=0.98),
        ratio("bluefish", 1995, 1993, most=0.95),
        ratio("octopus", 1999, 1997, most=0.2),
        ratio("false_scad", 1999, 1992, least=0.5),
        ratio("false_scad", 2003, 1999, most=0.025),
        ratio("white_grouper", 2003, 1999, most=0.5),
        ratio(None, 2003, 1999, most=0.95),
        ratio("bluefish", 2003, 1999, least=1.05),
        ratio("deep_seabreams", 2003, 1999, least=1.05),
    ]


def low_refuge(default: Model) -> tuple[Model, float]:
    """The Figure 13 variant, and its criterion (equation 11) against the default's series."""
    target = observations_of(prepare(default), survey_series(simulate(default)))
    tactic = next(tactic for tactic in default.tactics if tactic.id == PRINTED_PAIR[0])
    catch = next(catch for catch in tactic.catches if catch.stock == PRINTED_PAIR[1])
    source = Source(
        origin=Origin.RECONSTRUCTED,
        note="u0 = 2 is published; catchability and seasonal terms are refitted to senegal-2001’s series.",
    )

    def variant(catchability: float, terms: tuple[float, ...]) -> Model:
        new = _changed(catch, source, catchability=catchability, refuge_harmonics=(LOW_REFUGE_U0, *terms))
        changed = tactic.model_copy(
            update={"catches": tuple(new if c is catch else c for c in tactic.catches)}
        )
        return default.model_copy(
            update={
                "id": "senegal-2001-low-refuge",
                "label": Label(
                    en="Senegal, 1974–92, with less false scad out of reach",
                    fr="Sénégal, 1974-1992, avec moins de chinchard jaune hors d’atteinte",
                ),
                "tactics": tuple(changed if t is tactic else t for t in default.tactics),
            }
        )

    def residuals(model: Model) -> Floats:
        errors = target.on_scale(target.predicted(simulate(model).trajectory)) - target.scaled
        return np.ravel(errors / np.sqrt(target.spread))

    def trial(values: Floats) -> Floats:
        return residuals(variant(1e-6 * np.exp(values[0]), tuple(values[1:])))

    found = least_squares(trial, np.zeros(5)).x
    model = variant(float(f"{1e-6 * np.exp(found[0]):.3g}"), _rounded(found[1:]))
    return model, float(np.sum(residuals(model) ** 2))


def peaks_a_year(run: Run, first: int, last: int) -> list[int]:
    """Peaks of deep seabreams a trip at Kayar that stand out by a tenth of the period's highest value."""
    cpue, years = run.series(Output("cpue", "deep_seabreams", "lines_kayar")), run.times().astype(int)
    peaks = years[find_peaks(cpue, prominence=0.1 * cpue[(years >= first) & (years <= last)].max())[0]]
    return [int(np.sum(peaks == year)) for year in range(first, last + 1)]


def main() -> None:
    default = with_seasons(load_model())
    if missed := [response.name for response in responses(default) if not response.holds]:
        raise SystemExit(f"These assumptions miss the paper's responses: {'; '.join(missed)}")
    variant, criterion = low_refuge(default)
    for model in (default, variant):
        (BUNDLED / f"{model.id}.json").write_bytes(dump_model(model))
    print(f"{'Hand lines at Kayar':<36}{'default':>10}{'low refuge':>12}")
    for one, other in zip(responses(default), responses(variant), strict=True):
        print(f"{one.name:<36}{one.ratio:>10.3f}{other.ratio:>12.3f}")
    print(f"The variant's criterion against the default's series: {criterion:.3f}")
    run = simulate(default)
    print("Deep seabream peaks a year (not calibrated):")
    print(f"  1975–82 {peaks_a_year(run, 1975, 1982)}\n  1984–91 {peaks_a_year(run, 1984, 1991)}")


if __name__ == "__main__":
    main()
