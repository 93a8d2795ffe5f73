"""Each stock's total catch, in a survey and in a model, over the periods and strata that were surveyed."""

import numpy as np

from engine.compiled import Floats
from engine.fleet.fitting.criterion import find
from engine.fleet.fitting.summaries import fished_rates
from engine.fleet.kernel import Trajectory
from engine.fleet.series import SurveySeries
from engine.fleet.simulation import Prepared


class Landings:
    """`surveyed` [stock] is in the unit of catch, and 0 for a stock that the survey does not land."""

    def __init__(self, prepared: Prepared, survey: SurveySeries) -> None:
        model, self._structure = prepared.model, prepared.structure
        kept = survey.years >= model.first_year
        catches = (survey.effort[..., None] * fished_rates(survey))[kept]
        strata, stocks = (
            {item.id: place for place, name in enumerate(names) if (item := find(items, name))}  # type: ignore[type-var]
            for items, names in ((model.strata, survey.strata), (model.stocks, survey.stocks))
        )
        self.counted = np.zeros((len(catches), len(self._structure.pair_stock)), np.bool_)  # [step, pair]
        self.surveyed = np.zeros(len(model.stocks))
        cells = set()
        for p, (j, k) in enumerate(zip(self._structure.pair_tactic, self._structure.pair_stock, strict=True)):
            g, column = strata.get(model.tactics[j].stratum or ""), stocks.get(model.stocks[k].id)
            if g is not None and column is not None and not np.isnan(catches[:, g, column]).all():
                self.counted[:, p] = ~np.isnan(catches[:, g, column]) | (survey.effort[kept, g] == 0)
                cells.add((k, g, column))
        for k, g, column in sorted(cells):
            self.surveyed[k] += np.nansum(catches[:, g, column])

    def modelled(self, run: Trajectory) -> Floats:
        """[stock], for a run that ends where the survey does."""
        first, structure = len(run.trips) - len(self.counted), self._structure
        by_pair = np.sum(run.trips[first:, structure.pair_tactic] * run.cpue[first:] * self.counted, axis=0)
        return np.bincount(structure.pair_stock, by_pair, len(self.surveyed)).astype(np.float64)

    def ratios(self, run: Trajectory) -> Floats:
        """[stock]: the model's over the survey's; 1 where the survey has none."""
        ones = np.ones_like(self.surveyed)
        return np.divide(self.modelled(run), self.surveyed, out=ones, where=self.surveyed > 0)
