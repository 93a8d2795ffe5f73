"""What the search minimises: equation 12 or, for a starter model, a form of it that suits any survey.

The starter's form differs in four ways. The criterion that is reported is always the paper's.

- ln(c + 1) depends on the unit of effort. Its 1 kg is about a hundredth of a canoe trip's catch, so a
  hundredth of the stratum's mean catch rate takes its place.
- A fit on logs finds the usual catch rate, which is below the mean. So the total catch of each stock,
  and less tightly of each stratum, is held close to the survey's.
- Projections start from where the fit ends, so each series is held close to its level of the last years.
- A trend in catchability could stand in for any fall in a stock, so an assessed stock is held to its
  assessment's depletion in the first year, the last, and shortly before, which sets where it is heading.
"""

from typing import NamedTuple

import numpy as np

from engine.compiled import Flags, Floats
from engine.fleet.fitting.criterion import Observations
from engine.fleet.fitting.depletion import Draws
from engine.fleet.fitting.landings import Landings
from engine.fleet.fitting.parameters import is_starter
from engine.fleet.fitting.plan import Weight
from engine.fleet.fitting.tape import Levels
from engine.fleet.kernel.loop import Trajectory
from engine.fleet.model.fishery import Model

# Times the pull that is asked for: a starter has many parameters, and real residuals come in runs.
STARTER_PULL = 10.0
_OFFSET = 0.01
# In logs. A total that is this far out costs half as much as a flat line, for each of its series.
_STOCK_GAP, _STRATUM_GAP = 0.1, 0.2
_STATUS_GAP = 0.3  # likewise for depletion, times the share that has been fished down
_SHORTLY = 3  # years
_HALF_LIFE = 1.0  # years, of a value's weight in the recent level


class Residuals(NamedTuple):
    series: Floats  # [step, series], weighted; zero where nothing is observed
    levels: Levels

    @property
    def of_series(self) -> float:
        return float(np.vdot(self.series, self.series))

    @property
    def misfit(self) -> float:
        return self.of_series + float(self.levels.residuals @ self.levels.residuals)


class Objective:
    def __init__(
        self, model: Model, seen: Observations, landings: Landings, weights: tuple[Weight, ...], draws: Draws
    ) -> None:
        self._landings, self._is_cpue = landings, seen.makeup.is_cpue > 0
        self._starter, by_series = is_starter(model), seen.weights(weights)
        missing, means = np.isnan(seen.values), np.nanmean(seen.values, axis=0)
        self._offsets = np.ones(len(seen.series))
        if self._starter:
            strata = np.unique([one.stratum.id for one in seen.series], return_inverse=True)[1]
            self._offsets = np.where(
                self._is_cpue, _OFFSET * np.bincount(strata, means * self._is_cpue)[strata], 1.0
            )
        scaled = self._on_scale(seen.values)
        spread = np.nansum((scaled - self._on_scale(means)) ** 2, axis=0)
        self._weights = np.where(missing, 0.0, np.sqrt(by_series / spread))
        self._recency = _recency(~missing, seen.steps_per_year)
        self._targets = np.where(missing, 0.0, scaled)
        self.pull = (STARTER_PULL if self._starter else 1.0) / seen.counts.mean()
        owners = [
            [one.stock is not None and one.stock.id == k.id for one in seen.series] for k in model.stocks
        ]
        owners += [
            [one.stock is not None and one.stratum.id == g.id for one in seen.series] for g in model.strata
        ]
        held = np.where(np.any(owners, axis=1), owners @ by_series, 1.0) * (landings.surveyed > 0)
        self._holding = np.sqrt(held / 2)
        self._gaps = np.repeat([_STOCK_GAP, _STRATUM_GAP], [len(model.stocks), len(model.strata)])
        years = np.arange(len(seen.values)) // seen.steps_per_year
        self._years = sorted({0, max(years[-1] - _SHORTLY, 0), years[-1]}) if draws else []
        self._windows = (years[:, None] == self._years) / seen.steps_per_year
        self._stocks = len(model.stocks)
        self.hold(draws)
        self.levels = len(held) + len(seen.series) + self._depletion.size if self._starter else 0  # residuals
        self.rows = int(np.count_nonzero(self._weights)) + self.levels

    def hold(self, draws: Draws) -> None:
        """Hold these stocks to these histories from now on."""
        self._depletion = np.ones((self._windows.shape[1], self._stocks))  # [window, stock]
        self._by_depletion = np.zeros(self._stocks)
        for k, draw in draws.items():
            self._depletion[:, k] = draw.depletion[self._years]
            self._by_depletion[k] = self._holding[k] / (_STATUS_GAP * max(1 - draw.depletion[-1], 0.05))

    def residuals(self, predicted: Floats, run: Trajectory, capacity: Floats) -> Residuals:
        series = self._on_scale(predicted)
        series -= self._targets
        series *= self._weights
        if not self._starter:
            return Residuals(series, self._levels(np.empty(0), np.empty(0)))
        # A squared residual that grows as the fourth power leaves a few per cent free, and little more.
        ratios = np.maximum(self._landings.ratios(run), 1e-100)
        gaps = np.log(ratios) / self._gaps
        by_total = 1 / (self._gaps * ratios * np.where(self._holding > 0, self._landings.surveyed, 1))
        residuals, slopes = self._holding * gaps * np.abs(gaps), 2 * self._holding * np.abs(gaps) * by_total
        depletion = np.log(np.maximum(run.biomass[-len(series) :] / capacity, 1e-100))
        status = self._by_depletion * (self._windows.T @ depletion - np.log(self._depletion))
        residuals = np.concatenate((residuals, np.sum(series * self._recency, axis=0), status.ravel()))
        return Residuals(series, self._levels(residuals, slopes))

    def _levels(self, residuals: Floats, by_total: Floats) -> Levels:
        totals = (self._landings.counted, self._landings.totals_of, by_total)
        return Levels(residuals, *totals, self._recency, self._windows, self._by_depletion)

    def slopes(self, predicted: Floats) -> Floats:
        """[step, series]: the derivatives of the residuals by the predicted values."""
        return self._weights / (self._offsets + predicted * self._is_cpue)

    def _on_scale(self, values: Floats) -> Floats:
        scaled = values / self._offsets
        return np.log1p(scaled, out=scaled, where=self._is_cpue)


def _recency(known: Flags, periods: int) -> Floats:
    """[step, series]: weights at which a wrong recent level costs as much as that error would throughout.

    They fade for a series with under half of its recent values.
    """
    fading = 0.5 ** (np.arange(len(known))[::-1, None] / (_HALF_LIFE * periods))
    weights = fading * known
    return weights / np.maximum(weights.sum(axis=0), fading.sum() / 2) * np.sqrt(known.sum(axis=0))
