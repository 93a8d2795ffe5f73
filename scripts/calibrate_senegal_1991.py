"""Rebuild the unpublished values of `senegal-1991` and `senegal-1991-narrow`.

Laloë & Samba (1991) print one cost and one stock's inaccessible shares. The other costs and shares, the
non-fishing incomes and the working days are calibrated here to the yields of Table 2, the rise and fall of
sole netting, and the narrow fleets' lower totals. Both fleets take the same values. Published values are left
as they are. `--flexible-only` leaves the narrow fleets out of the calibration, and writes nothing.
"""

import argparse
from collections.abc import Mapping

import numpy as np
from scipy.optimize import Bounds, differential_evolution

from data.fleet.files import BUNDLED, dump_model, load_model
from data.fleet.flexibility import FLEXIBLE, NARROW, TABLE_5_AS_SCANNED
from engine.compiled import Floats
from engine.fleet.fields import Source
from engine.fleet.flexibility import peak, totals, with_tactics
from engine.fleet.model import Catch, Model, Tactic
from engine.fleet.results import Output, Run
from engine.fleet.simulation import simulate
from engine.origins import Origin

TABLE_2_YIELDS = (4000, 9000, 50000, 2500, 7000, 70000, 1000, 3000, 50000, 140000, 14000)  # t a year
PEAK_TRIPS = 20_000  # a month, with sole nets in years 10 and 11
NARROW_AT_MOST = 0.95  # of the flexible fleets' trips, catch and revenue; the paper says only "lower"
SOLE_NETS, GILL_NETS = Output("trips", tactic="sole_net"), Output("trips", stratum="gillnets")

# Assumed: how far each stock is out of the canoes' reach in each month, from 0 (least) to 1 (most).
_WARM = (0, 0, 0, 0, 0, 1 / 3, 1, 1, 1, 1 / 3, 0, 0)  # the shape of Table 4
SEASONS = {
    "coastal_seabreams": (_WARM, 0.2),
    "horse_mackerels": (_WARM, 0.2),
    "deep_seabreams": (_WARM, 0.1),
    "bluefish": ((0, 0, 0, 0, 0, 0.5, 1, 1, 1, 1, 1, 0.5), 1.0),
    "sardinellas": (_WARM, 0.2),
    "soles": (_WARM, 0.3),
    "gillnet_fishes": (_WARM, 0.1),
}  # with the rise in α from the one to the other; the southern stocks have no season

# The range of each unpublished value: FCFA a day, by gear or non-fishing tactic, then each stock's least α.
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
    ]
    return float(np.sum(np.square(errors)))


def calibrate(flexible: Model, narrow: Model | None) -> dict[str, float]:
    """A seeded global search, since the clipped choice rule is not smooth. It prefers mid-range values."""
    low, high = np.array(list(RANGES.values()), dtype=float).T

    def values(position: Floats) -> dict[str, float]:
        return dict(zip(RANGES, (low + position * (high - low)).tolist(), strict=True))

    def objective(position: Floats) -> float:
        run = simulate(with_values(flexible, values(position)))
        total = misfit(run) + np.sum((2 * position - 1) ** 2)
        if narrow:
            ratios = np.divide(totals(simulate(with_values(narrow, values(position)))), totals(run))
            total += np.sum((np.maximum(ratios - NARROW_AT_MOST, 0) / 0.01) ** 2)
        return float(total)

    found = differential_evolution(
        objective, Bounds(np.zeros_like(low), 1), popsize=5, maxiter=120, rng=1991, polish=False
    )
    return values(found.x)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--flexible-only", action="store_true")
    flexible_only = parser.parse_args().flexible_only
    values = calibrate(load_model(FLEXIBLE), None if flexible_only else load_model(NARROW))
    flexible, narrow = (with_values(load_model(name), values) for name in (FLEXIBLE, NARROW))
    for model in () if flexible_only else (flexible, narrow):
        (BUNDLED / f"{model.id}.json").write_bytes(dump_model(model))
    print(", ".join(f"{name} {value:.3g}" for name, value in values.items()))
    print("Yields over Table 2's:", (yields(simulate(flexible)) / TABLE_2_YIELDS).round(2))
    fleets = {"flexible": flexible, "narrow": narrow, "as scanned": with_tactics(narrow, TABLE_5_AS_SCANNED)}
    for name, model in fleets.items():
        run = simulate(model)
        trips, catch, revenue = totals(run)
        print(f"{name}: {trips:,.0f} trips, {catch:,.0f} t and {revenue / 1e6:,.0f} million FCFA a year")
        for label, output in (("sole-net", SOLE_NETS), ("gill-net", GILL_NETS)):
            peaks = [round(peak(run, output, year, year).trips) for year in range(9, 14)]
            print(f"  busiest month's {label} trips in years 9–13: {peaks}")


if __name__ == "__main__":
    main()
