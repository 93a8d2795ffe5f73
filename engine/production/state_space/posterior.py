"""What follows from the sampler's draws, in the user's units."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats
from engine.production.fit import History, variance_explained
from engine.production.settings import MAX_ALPHA
from engine.production.state_space._kernels import LOG_K, LOG_M, LOG_R, LOG_SIGMA, LOG_TAU, LOGIT_ALPHA, Model
from engine.production.state_space.model import Posed
from engine.production.state_space.priors import Lognormal
from engine.production.state_space.sampler import Draws
from engine.production.stock import Stock, peak_share, reference_points
from engine.production.uncertainty import Band


class Paths(NamedTuple):
    """Each [draw, year + 1], as shares of K. A year has the reference points of its own α."""

    states: Floats
    hidden: Floats
    msy: Floats
    b_msy: Floats

    @classmethod
    def of(cls, model: Model, draws: Draws) -> "Paths":
        thetas, unknowns = draws.pooled()
        log_m, alpha = thetas[:, LOG_M], MAX_ALPHA / (1 + np.exp(-thetas[:, LOGIT_ALPHA]))
        log_rate, zero = thetas[:, LOG_R] - log_m + np.log(peak_share(log_m)), np.zeros(len(thetas))
        per_capacity = np.column_stack([zero, log_rate, zero, log_m, alpha])  # as the other fits hold a stock
        msy, b_msy = reference_points(per_capacity[:, None], model.fade)
        return cls(unknowns[:, : len(model.fade)], alpha[:, None] * model.fade, msy, b_msy)

    @property
    def shares(self) -> Floats:
        return np.exp(self.states) + self.hidden


def expected_logs(model: Model, draws: Draws, timing: Floats) -> Floats:
    """The median of each scaled index's logarithm at `timing`, which like it is [series, year + 1]."""
    unknowns, years = draws.pooled().unknowns, len(model.catch)
    states, levels = unknowns[:, : years + 1], unknowns[:, 2 * years + 1 :]
    changes = np.diff(states, append=states[:, -1:])
    rows = [levels[:, [row]] + states + late * changes for row, late in enumerate(timing)]
    return np.array([Band.about_median(row).value for row in rows])


class Posterior:
    """It reads like a `Fit`: `values`, `biomass`, `expected`, `residuals` and `stock` come from medians.

    quantities: [draw] by name. `start` is the first year's accessible biomass over the unfished one, and
    `pressure` is the F/F_MSY at which the usual tonne was caught.
    """

    def __init__(self, posed: Posed, draws: Draws) -> None:
        self.posed, self.draws, self.paths = posed, draws, Paths.of(posed.model, draws)
        self.settings, self.observations = posed.settings, posed.observations
        model, paths, (thetas, unknowns) = posed.model, self.paths, draws.pooled()
        years, shares = len(model.catch), paths.shares[:, :-1]
        per_unit = np.exp(thetas[:, LOG_K, None])
        capacity = per_unit[:, 0] * posed.catch_unit
        catch = model.catch * np.exp(model.catch_error * unknowns[:, years + 1 : 2 * years + 1])
        self.history = History(
            shares * capacity[:, None],
            shares / paths.b_msy[:, :-1],
            catch / (per_unit * shares) * (paths.b_msy / paths.msy)[:, :-1],
        )
        self.quantities = {
            "r": np.exp(thetas[:, LOG_R]),
            "K": capacity,
            "B0": self.history.biomass[:, 0],
            "m": np.exp(thetas[:, LOG_M]),
            "alpha": paths.hidden[:, 0],
            "msy": paths.msy[:, -1] * capacity,
            "b_msy": paths.b_msy[:, -1] * capacity,
            "f_msy": paths.msy[:, -1] / paths.b_msy[:, -1],
            "biomass_ratio": self.history.biomass_ratio[:, -1],
            "mortality_ratio": self.history.mortality_ratio[:, -1],
            "start": np.exp(paths.states[:, 0]) / (1 - paths.hidden[:, 0]),
            "pressure": np.exp(np.log(self.history.mortality_ratio.clip(1e-300)) @ model.weights),
            "process_error": np.exp(thetas[:, LOG_SIGMA]),
        }
        absent = self.settings.absent
        self.estimates = {
            name: Band.about_median(values).at()
            for name, values in self.quantities.items()
            if name not in absent
        }
        self.values = {name: estimate.value for name, estimate in self.estimates.items()}
        self.biomass = np.median(self.history.biomass, axis=0)
        shape = {name: self.values[name] for name in ("K", "B0", "m")}
        slow = Stock(r=1.0, **shape, alpha=float(np.median(paths.hidden[:, -1])))
        self.stock = replace(
            slow, r=self.values["msy"] / slow.msy
        )  # so that its curve peaks at the median MSY

        rows, logs = np.argsort(posed.order), np.log(self.observations.values)
        units = np.nanmean(logs, axis=1, keepdims=True)
        fitted = expected_logs(model, draws, self.observations.timing[posed.order])[rows] + units
        self.expected, self.residuals = np.exp(fitted), logs - fitted
        variance = np.exp(2 * np.median(thetas[:, LOG_TAU:], axis=0))[rows, None]
        variance = variance + np.nan_to_num(self.observations.log_errors) ** 2
        weights = np.exp(np.nanmean(np.log(variance) + 0 * logs, axis=1, keepdims=True)) / variance
        self.errors = np.sqrt(np.nanmean(weights * self.residuals**2, axis=1))
        self.r_squared = variance_explained(logs, self.residuals, weights)

    @property
    def priors(self) -> dict[str, Lognormal]:
        """`posed.laws`, with the law of K that those of r and the pressure imply for the fitted path."""
        laws = self.posed.laws
        if "K" in laws:
            return laws
        named, r, pressure = self.quantities, laws["r"], laws["pressure"]
        median = np.median(named["K"] * named["r"] * named["pressure"]) / (r.median * pressure.median)
        return laws | {"K": Lognormal(float(median), float(np.hypot(r.spread, pressure.spread)))}

    def owed_to_priors(self, name: str) -> dict[str, float]:
        """The share of what is known of a quantity that comes from each of `posed.laws`.

        Moving a normal prior's mean by one standard deviation s moves a posterior mean by its covariance with
        that parameter over s. For a normal posterior the squares of those moves, and the data's part, sum to
        the posterior variance.
        """
        values = self.quantities[name]
        if not (values > 0).all() or not (variance := np.log(values).var()) > 1e-20:
            return {}
        centred, shares = np.log(values) - np.log(values).mean(), {}
        for key, law in self.posed.laws.items():
            spread = law.spread**2 + (self.estimates["process_error"].value ** 2 if key == "start" else 0)
            if law.spread:
                shares[key] = float(np.mean(centred * np.log(self.quantities[key])) ** 2 / spread / variance)
        total = max(sum(shares.values()), 1.0)
        return {key: share / total for key, share in shares.items()}
