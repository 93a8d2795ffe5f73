"""Rebuild the unpublished values of `senegal-1991` and `senegal-1991-narrow`.

Laloë & Samba (1991) print one cost and one stock's inaccessible shares. The other costs and shares, the
non-fishing incomes and the working days are calibrated here to the yields of Table 2, the rise and fall of
sole netting, the season of the lines' dentex, and the narrow fleets' lower totals and steady gill netting.
Both fleets take the same values. Published values are left as they are. `--uncalibrated` shows how far the
paper's result holds with values drawn at random in their place, and writes nothing.
"""

import argparse
from collections.abc import Mapping

import numpy as np
from scipy.optimize import Bounds, differential_evolution

from data.fleet.files import BUNDLED, dump_model, load_model
from data.fleet.flexibility import FLEXIBLE, NARROW, TABLE_5_AS_SCANNED
from engine.compiled import Floats
from engine.fleet.model.fields import Source
from engine.fleet.model.fishery import Catch, Model, Tactic
from engine.fleet.results.run import Output, Run
from engine.fleet.simulation import simulate
from engine.fleet.studies.flexibility import Totals, peak, totals, with_tactics
from engine.origins import Origin

TABLE_2_YIELDS = (4000, 9000, 50000, 2500, 7000, 70000, 1000, 3000, 50000, 140000, 14000)  # t a year
PEAK_TRIPS = 20_000  # a month, with sole nets in years 10 and 11
PAPERS_TOTALS = ("trips", "catch", "revenue")
NARROW_AT_MOST = 0.95  # of the flexible fleets' totals; the paper says only "lower"
STEADY_WITHIN = 0.05  # between years 10 to 13; the paper says only "stable"
DENTEX_AT_LEAST = 1.1  # see `dentex_contrast`; the paper says only "higher"
SOLE_NETS, GILL_NETS = Output("trips", tactic="sole_net"), Output("trips", stratum="gillnets")

# Assumed: how far each stock is out of the canoes' reach in each month, from 0 (least) to 1 (most).
_WARM = (0, 0, 0, 0, 0, 1 / 3, 1, 1, 1, 1 / 3, 0, 0)  # the shape of Table 4
SEASONS = {
    "coastal_seabreams": (_WARM, None),
    "horse_mackerels": (_WARM, None),
    "deep_seabreams": (_WARM, None),
    "bluefish": ((0, 0, 0, 0, 0, 0.5, 1, 1, 1, 1, 1, 0.5), 1.0),
    "sardinellas": (_WARM, 0.2),
    "soles": (_WARM, 0.3),
    "gillnet_fishes": (_WARM, 0.1),
}  # with the rise in α from the one to the other (None: calibrated); the southern stocks have no season

# The range of each unpublished value: FCFA a day, by gear or non-fishing tactic, then each stock's least α
# and its rise. The paper says that the seasons of the lines' other stocks are sharper than the dentex's.
RANGES = {
    "working_days": (15, 25),
    "lines": (2000, 8000),
    "lines_ice": (8000, 24000),
    "seines": (15000, 60000),
    "gillnets": (2000, 6000),
    "farming": (2000, 16000),
    "other_work": (1000, 8000),
    "other_work_ice": (2000, 16000),
    "other_work_seines": (10000, 60000),
    **dict.fromkeys([*SEASONS, "southern_demersals", "southern_pelagics", "beyond_senegal"], (0.05, 0.4)),
    "coastal_seabreams_rise": (0.15, 0.4),
    "horse_mackerels_rise": (0.15, 0.4),
    "deep_seabreams_rise": (0.04, 0.1),
}
_CALIBRATED = Source(
    origin=Origin.RECONSTRUCTED, note="Unpublished; calibrated by scripts.calibrate_senegal_1991."
)


def with_values(model: Model, values: Mapping[str, float]) -> Model:
    """The model with the unpublished values, rounded as they are stored."""

    def catch_of(tactic: Tactic, catch: Catch) -> Catch:
        if tactic.stratum in (None, "lines_ice") or catch.stock not in values:
            return catch
        months, rise = SEASONS.get(catch.stock, ((0,), 0))
        rise = values[f"{catch.stock}_rise"] if rise is None else rise
        refuge = tuple(round(min(values[catch.stock] + rise * month, 1), 2) for month in months)
        return catch.model_copy(update={"refuge": refuge, "sources": catch.sources | {"refuge": _CALIBRATED}})

    def tactic_of(tactic: Tactic) -> Tactic:
        update: dict[str, object] = {"catches": tuple(catch_of(tactic, catch) for catch in tactic.catches)}
        if tactic.id not in ("sole_net", "industrial"):
            cost = values[tactic.stratum] if tactic.stratum else -values[tactic.id]
            update |= {"cost": round(cost, -2), "sources": tactic.sources | {"cost": _CALIBRATED}}
        return tactic.model_copy(update=update)

    return model.model_copy(
        update={
            "tactics": tuple(map(tactic_of, model.tactics)),
            "working_days": round(values["working_days"], 1),
            "sources": model.sources | {"working_days": _CALIBRATED},
        }
    )


def yields(run: Run) -> Floats:
    """[stock]: tonnes a year in years 10–13, when every tactic is in use."""
    return np.array([run.series(Output("catch", s.id), yearly=True)[9:].mean() for s in run.model.stocks])


def dentex_by_month(run: Run) -> Floats:
    """[month]: the lines' catch of dentex a trip, in kg, over all the years."""
    catch, trips = (
        run.series(Output(name, "deep_seabreams", "lines")).reshape(-1, 12).sum(axis=0)
        for name in ("catch", "trips")
    )
    return 1000 * catch / np.maximum(trips, 1)


def dentex_contrast(run: Run) -> float:
    """Its mean in the months when dentex are least accessible, over its highest in any other month."""
    rates, least_accessible = dentex_by_month(run) + 1e-3, np.equal(_WARM, 1)
    return float(rates[least_accessible].mean() / rates[~least_accessible].max())


def misfit(run: Run) -> float:
    """Squared log ratios to the paper's figures, each over the error that is tolerated."""
    top = peak(run, SOLE_NETS, 10, 11).trips + 1
    sole_trips = run.series(SOLE_NETS, yearly=True) + 1
    errors = [
        *np.log((yields(run) + 1) / TABLE_2_YIELDS) / 0.3,
        np.log(top / PEAK_TRIPS) / 0.05,
        np.log((peak(run, GILL_NETS, 1, 13).trips + 1) / top) / 0.05,
        max(np.log((peak(run, GILL_NETS, 12, 13).trips + 1) / (0.5 * top)), 0) / 0.1,
        max(np.log(sole_trips[11:].sum() / (0.5 * sole_trips[9:11].sum())), 0) / 0.1,
        max(np.log(DENTEX_AT_LEAST / dentex_contrast(run)), 0) / 0.05,
    ]
    return float(np.sum(np.square(errors)))


def narrow_misfit(run: Run, flexible: Run) -> float:
    """The same for the narrow fleets: lower totals, and steady gill netting from year 10."""
    narrow, wide = totals(run), totals(flexible)
    ratios = np.array([getattr(narrow, name) / getattr(wide, name) for name in PAPERS_TOTALS])
    gill_nets = run.series(GILL_NETS, yearly=True)[9:] + 1
    swing = np.ptp(gill_nets) / gill_nets.max()
    errors = [*np.maximum(ratios - NARROW_AT_MOST, 0) / 0.01, max(swing - STEADY_WITHIN, 0) / 0.02]
    return float(np.sum(np.square(errors)))


def uncalibrated_ratios(flexible: Model, narrow: Model, draws: int) -> Floats:
    """[draw, total]: the narrow fleets' totals over the flexible ones', with values drawn from RANGES."""
    low, high = np.array(list(RANGES.values()), dtype=float).T
    ratios = []
    for drawn in np.random.default_rng(1991).uniform(low, high, (draws, len(RANGES))).tolist():
        values = dict(zip(RANGES, drawn, strict=True))
        after, before = (totals(simulate(with_values(model, values))) for model in (narrow, flexible))
        ratios.append(np.divide(after, before))
    return np.array(ratios)


def calibrate(flexible: Model, narrow: Model) -> dict[str, float]:
    """A seeded global search, since the clipped choice rule is not smooth. It prefers mid-range values."""
    low, high = np.array(list(RANGES.values()), dtype=float).T

    def values(position: Floats) -> dict[str, float]:
        return dict(zip(RANGES, (low + position * (high - low)).tolist(), strict=True))

    def objective(position: Floats) -> float:
        run = simulate(with_values(flexible, values(position)))
        total = misfit(run) + np.sum((2 * position - 1) ** 2)
        total += narrow_misfit(simulate(with_values(narrow, values(position))), run)
        return float(total)

    found = differential_evolution(
        objective, Bounds(np.zeros_like(low), 1), popsize=5, maxiter=120, rng=1991, polish=False
    )
    return values(found.x)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--uncalibrated", action="store_true")
    if parser.parse_args().uncalibrated:
        ratios = uncalibrated_ratios(load_model(FLEXIBLE), load_model(NARROW), 300)
        for name, changes in zip(Totals._fields, ratios.T - 1, strict=True):
            low, median, high = np.percentile(changes, (5, 50, 95))
            print(
                f"{name}: lower for narrow fleets in {np.mean(changes < 0):.0%} of {len(changes)} draws; "
                f"median {median:+.1%}, nine in ten within {low:+.1%} to {high:+.1%}"
            )
        return
    values = calibrate(load_model(FLEXIBLE), load_model(NARROW))
    flexible, narrow = (with_values(load_model(name), values) for name in (FLEXIBLE, NARROW))
    for model in (flexible, narrow):
        (BUNDLED / f"{model.id}.json").write_bytes(dump_model(model))
    print(", ".join(f"{name} {value:.3g}" for name, value in values.items()))
    print("Yields over Table 2's:", (yields(simulate(flexible)) / TABLE_2_YIELDS).round(2))
    print("Lines' dentex a trip (kg), by month:", dentex_by_month(simulate(flexible)).round(2))
    fleets = {"flexible": flexible, "narrow": narrow, "as scanned": with_tactics(narrow, TABLE_5_AS_SCANNED)}
    for name, model in fleets.items():
        run = simulate(model)
        found = totals(run)
        print(f"{name}: {found.trips:,.0f} trips and {found.catch:,.0f} t a year")
        print(f"  million FCFA: income {found.income / 1e6:,.0f}, with other work {found.revenue / 1e6:,.0f}")
        for label, output in (("sole-net", SOLE_NETS), ("gill-net", GILL_NETS)):
            peaks = [round(peak(run, output, year, year).trips) for year in range(9, 14)]
            print(f"  busiest month's {label} trips in years 9–13: {peaks}")


if __name__ == "__main__":
    main()
