"""Where the published values of the Senegal models give levels that the real fishery did not have."""

from typing import NamedTuple

from engine.fleet.results.run import Output, Quantity, Run
from layouts.language import number, percent, tr


class Levels(NamedTuple):
    """Over a model's fitted period."""

    industrial_share: float  # of all catch
    seine_rate: float  # kg a trip


def levels_in(run: Run) -> Levels:
    def total(output: Output) -> float:
        return float(run.series(output).sum())

    seines = [stratum.id for stratum in run.model.strata if is_seine(stratum.id)]
    catch, trips = (
        sum(total(Output(q, stratum=s)) for s in seines) for q in (Quantity.CATCH, Quantity.TRIPS)
    )
    artisanal = total(Output(Quantity.CATCH, artisanal=True)) / total(Output(Quantity.CATCH))
    return Levels(1 - artisanal, run.model.units.catch_per_biomass * catch / trips)


def is_seine(stratum: str) -> bool:
    return stratum.startswith("seines")


def on_industry(levels: Levels) -> str:
    return tr(
        "The industrial fleet is virtual: it has no costs and stands for all other fishing. With the "
        "published values it takes {share} of all the catch, so changes to it weigh heavily.",
        share=percent(levels.industrial_share),
    )


def on_seines(of_2001: Levels, of_1991: Levels) -> str:
    return tr(
        "With the published values, seines land {rate} kg a trip in the 2001 model against {other} kg in the "
        "1991 one, so trust their changes more than their levels.",
        rate=number(of_2001.seine_rate),
        other=number(of_1991.seine_rate),
    )
