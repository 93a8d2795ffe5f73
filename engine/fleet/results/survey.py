"""A run as a survey would report it: effort by stratum, and catch a trip by stratum and stock."""

import numpy as np

from engine.fleet.results.run import Output, Quantity, Run
from engine.fleet.results.series import SurveySeries


def survey_series(run: Run, yearly: bool = False) -> SurveySeries:
    """Equation 9, with no sampling noise. A stock that a stratum cannot catch is NaN."""
    model = run.model
    strata, stocks = tuple(stratum.id for stratum in model.strata), tuple(stock.id for stock in model.stocks)
    effort = np.column_stack(
        [run.series(Output(Quantity.TRIPS, stratum=stratum), yearly) for stratum in strata]
    )
    cpue = np.full((*effort.shape, len(stocks)), np.nan)
    for g, stratum in enumerate(strata):
        for stock in model.stocks_of(stratum):
            cpue[:, g, stocks.index(stock)] = run.series(Output(Quantity.CPUE, stock, stratum), yearly)
    return SurveySeries(1 if yearly else model.steps_per_year, model.first_year, strata, stocks, effort, cpue)
