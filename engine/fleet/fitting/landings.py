"""The total catch of each stock and of each stratum, in a survey and in a model, over what was surveyed."""

import numpy as np

from engine.compiled import Floats
from engine.fleet.fitting.criterion import find
from engine.fleet.fitting.summaries import fished_rates
from engine.fleet.kernel.loop import Trajectory
from engine.fleet.results.series import SurveySeries
from engine.fleet.simulation import Prepared


class Landings:
    """Totals are the stocks' and then the strata's, in the unit of catch; 0 where the survey has none."""

    def __init__(self, prepared: Prepared, survey: SurveySeries) -> None:
        model, self._structure = prepared.model, prepared.structure
        kept = survey.years >= model.first_year
        catches = (survey.effort[..., None] * fished_rates(survey))[kept]
        strata, stocks = (
            {item.id: place for place, name in enumerate(names) if (item := find(items, name))}  # type: ignore[type-var]
            for items, names in ((model.strata, survey.strata), (model.stocks, survey.stocks))
        )
        self.counted = np.zeros((len(catches), len(self._structure.pair_stock)), np.bool_)  # [step, pair]
        self.surveyed = np.zeros(len(model.stocks) + len(model.strata))  # [total]
        self.totals_of = np.zeros((len(self._structure.pair_stock), 2), np.int64)  # [pair]: its two totals
        places = {stratum.id: place for place, stratum in enumerate(model.strata, len(model.stocks))}
        cells = set()
        for p, (j, k) in enumerate(zip(self._structure.pair_tactic, self._structure.pair_stock, strict=True)):
            g, column = strata.get(model.tactics[j].stratum or ""), stocks.get(model.stocks[k].id)
            if g is not None and column is not None and not np.isnan(catches[:, g, column]).all():
                self.counted[:, p] = ~np.isnan(catches[:, g, column]) | (survey.effort[kept, g] == 0)
                self.totals_of[p] = k, places[model.tactics[j].stratum or ""]
                cells.add((g, column, *self.totals_of[p].tolist()))
        for g, column, *totals in sorted(cells):
            self.surveyed[totals] += np.nansum(catches[:, g, column])

    def modelled(self, run: Trajectory) -> Floats:
        """[total], for a run that ends where the survey does."""
        first, structure = len(run.trips) - len(self.counted), self._structure
        by_pair = np.sum(run.trips[first:, structure.pair_tactic] * run.cpue[first:] * self.counted, axis=0)
        return np.bincount(self.totals_of.ravel(), by_pair.repeat(2), len(self.surveyed)).astype(np.float64)

    def ratios(self, run: Trajectory) -> Floats:
        """[total]: the model's over the survey's; 1 where the survey has none."""
        ones = np.ones_like(self.surveyed)
        return np.divide(self.modelled(run), self.surveyed, out=ones, where=self.surveyed > 0)
