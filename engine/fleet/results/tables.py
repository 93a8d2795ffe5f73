"""A run as named columns, for notebooks and exports."""

from typing import Any

import numpy as np

from engine.fleet.model.fishery import Model
from engine.fleet.results.run import Output, Run
from engine.messages import not_one_of

QUANTITIES = {
    "series": ("trips", "cpue", "catch"),
    "stock": ("biomass", "status", "catch", "value"),
    "stratum": ("trips", "catch", "cpue", "value", "revenue", "income", "state_cost"),
    "tactic": ("trips", "catch", "cpue", "value", "revenue", "income", "other_work", "state_cost"),
    "strategy": (
        *("units", "trips", "catch", "cpue", "revenue", "revenue_per_unit", "not_fishing"),
        *("income", "income_per_unit", "other_work", "value", "active_units", "state_cost"),
    ),
    "choice": ("share", "trips", "catch", "revenue", "income", "other_work"),
}


def time_columns(run: Run, yearly: bool) -> dict[str, np.ndarray]:
    if yearly:
        return {"year": run.years}
    periods = run.model.steps_per_year
    name = {24: "fortnight", 12: "month", 4: "quarter"}.get(periods, "period")
    return {"year": np.repeat(run.years, periods), name: np.tile(np.arange(1, periods + 1), len(run.years))}


def columns(run: Run, by: str, yearly: bool) -> dict[str, np.ndarray]:
    """A row for each time and each `by`, in order of time and then in the model's order.

    `by` is "series" (a stratum's stock), "stock", "stratum", "tactic", "strategy" or "choice" (a strategy's
    tactic).
    """
    if by not in QUANTITIES:
        raise not_one_of(by, QUANTITIES)
    times, parts = time_columns(run, yearly), _parts(run.model, by)
    table = {name: np.repeat(values, len(parts)) for name, values in times.items()}
    for key in parts[0] if parts else ():
        table[key] = np.tile([part[key] for part in parts], len(times["year"]))
    for quantity in QUANTITIES[by]:
        series = [run.series(Output(quantity, **part), yearly) for part in parts]
        table[quantity] = np.ravel(series, order="F")
    return table


def _parts(model: Model, by: str) -> list[dict[str, Any]]:
    if by == "series":
        return [{"stratum": s.id, "stock": stock} for s in model.strata for stock in model.stocks_of(s.id)]
    if by == "choice":
        return [{"strategy": s.id, "tactic": tactic} for s in model.strategies for tactic in s.tactics]
    items = {"stock": model.stocks, "stratum": model.strata, "tactic": model.tactics}.get(
        by, model.strategies
    )
    return [{by: item.id} for item in items]
