"""What a model of Senegal must show: facts about 1974–92, and the responses of Pech et al.'s section 3.1.

docs/methods/senegal.md gives the source of each.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.signal import find_peaks

from engine.compiled import Floats
from engine.fleet.model.scenario import Event, Kind, Scenario
from engine.fleet.results.run import Output, Run
from engine.fleet.simulation import Prepared, simulate

KAYAR = "lines_kayar"
PEAK = 0.1  # a peak stands out by this share of its period's highest value

# Section 3.1. The facts do not follow the tab's preset, which is free to change.
_EVENTS = Scenario(
    until=2003,
    events=(
        Event(
            kind=Kind.PRICE,
            year=1994,
            factor=1.5,
            stocks=("white_grouper", "coastal_seabreams", "deep_seabreams", "octopus", "soles"),
        ),
        Event(kind=Kind.CAPACITY, year=1998, factor=1 / 3, stocks=("octopus",)),
        Event(
            kind=Kind.CATCHABILITY,
            year=2000,
            factor=3,
            stocks=("white_grouper", "false_scad"),
            tactics=("industrial",),
        ),
    ),
)
_NO_PRICE_RISE = Scenario(
    events=(Event(kind=Kind.PRICE, year=1983, factor=215 / 421, stocks=("deep_seabreams",)),)
)


class Check(NamedTuple):
    name: str
    value: float
    least: float = 0
    most: float = np.inf
    scale: float = 1  # of a miss that counts as large

    @property
    def shortfall(self) -> float:
        """0 where it holds. It grows slowly, so that no one check drowns the others in a search."""
        return float(np.log1p(max(self.least - self.value, self.value - self.most, 0) / self.scale))


def checks(member: Prepared, *, low_refuge: bool = False) -> Iterator[Check]:
    """Lazily, so that a search can stop at the first that fails."""
    run = simulate(member, _EVENTS)
    yield from _responses(run, low_refuge)
    yield from _levels(run)
    yield from _seasons(run)
    second = second_peaks(simulate(member, _NO_PRICE_RISE), 1984, 1991).max()
    yield Check("Second peak in 1984–91 without the price rise, at most", second, most=0.8 * PEAK, scale=0.1)


def _years(first: int, last: int) -> slice:
    return slice(first - 1974, last - 1973)


def _responses(run: Run, low_refuge: bool) -> Iterator[Check]:
    series = dict(zip((stock.id for stock in run.model.stocks), run.yearly_cpue(KAYAR).T, strict=True))
    series["trips"] = run.series(Output("trips", stratum=KAYAR), yearly=True)

    def ratio(name: str, year: int, to: int, least: float = 0, most: float = np.inf) -> Check:
        value = series[name][year - 1974] / max(series[name][to - 1974], 1e-9)
        return Check(f"{name}, {year} over {to}", value, least, most, 0.2)

    yield ratio("trips", 1994, 1993, least=1.02)
    yield ratio("white_grouper", 1994, 1993, least=1.01, most=1.2)
    yield ratio("white_grouper", 1997, 1995, most=0.98)
    yield ratio("bluefish", 1994, 1993, most=0.98)
    yield ratio("octopus", 1999, 1997, most=1 / 6)
    yield Check("false_scad, kg a trip in 1999", series["false_scad"][1999 - 1974], least=0.5, scale=0.5)
    yield ratio("false_scad", 2003, 1999, *((0.15, 0.5) if low_refuge else (0, 0.05)))
    yield ratio("white_grouper", 2003, 1999, most=0.6)
    yield ratio("trips", 2003, 1999, most=0.98)
    yield ratio("bluefish", 2003, 1999, least=1.02)
    yield ratio("deep_seabreams", 2003, 1999, least=1.02)


def _levels(run: Run) -> Iterator[Check]:
    def landed(stock: str) -> Floats:
        return run.series(Output("catch", stock, artisanal=True), yearly=True)

    sailfish, bluefish = landed("sailfish")[_years(1974, 1992)], landed("bluefish")
    yield Check("Sailfish, t in the highest year", sailfish.max(), most=1200, scale=1200)
    yield Check("Canoes’ bluefish, t a year in 1974–80", bluefish[_years(1974, 1980)].mean(), 1500, scale=700)
    later = bluefish[_years(1982, 1992)].mean()
    yield Check("Canoes’ bluefish, t a year in 1982–92", later, most=1500, scale=1500)
    catch = run.series(Output("catch", stratum=KAYAR), yearly=True)
    yield Check("Kayar’s line catch, 1974 over 1976", catch[0] / max(catch[2], 1e-9), 1 / 1.5, 1.5, 0.5)
    fitted = slice(run.structure.settling_steps, run.structure.settling_steps + 19 * 24)
    canoes = [tactic.stratum is not None for tactic in run.model.tactics]
    trips, revenue = run.trajectory.trips[fitted, canoes], run.trajectory.revenue[fitted, canoes]
    yield Check(
        "Share of canoe trips at a loss", trips[revenue < 0].sum() / trips.sum(), most=0.06, scale=0.06
    )


def _seasons(run: Run) -> Iterator[Check]:
    trips = run.series(Output("trips", stratum=KAYAR)).reshape(-1, 2, 12)[_years(1974, 1992)]
    first, second = trips.sum(axis=(0, 2))
    yield Check("Kayar’s line trips, January–June over July–December", first / second, least=1.3, scale=0.5)
    seined = run.series(Output("cpue", "bluefish", "seines_kayar")).reshape(-1, 24)[1992 - 1974]
    yield Check("Fortnights of 1992 with bluefish in seines", float(np.count_nonzero(seined)), 2, 3, 2)
    before, after = second_peaks(run, 1975, 1982).max(), second_peaks(run, 1984, 1991).min()
    yield Check("Second peak in 1975–82, at most", before, most=0.8 * PEAK, scale=0.1)
    yield Check("Second peak in 1984–91, at least", after, least=1.2 * PEAK, scale=0.1)


def second_peaks(run: Run, first: int, last: int) -> Floats:
    """[year]: the prominence of the second peak of deep seabreams a trip at Kayar, over their highest."""
    cpue = run.series(Output("cpue", "deep_seabreams", KAYAR))
    peaks, found = find_peaks(cpue, prominence=0)
    heights = np.zeros(len(cpue))
    heights[peaks] = found["prominences"] / max(cpue.reshape(-1, 24)[_years(first, last)].max(), 1e-9)
    return np.sort(heights.reshape(-1, 24)[_years(first, last)], axis=1)[:, -2]
