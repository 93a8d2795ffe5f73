"""What follows from the sampler's draws, in the user's units."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats
from engine.production.fit import History, variance_explained
from engine.production.settings import MAX_ALPHA
from engine.production.state_space.doubts import Doubts
from engine.production.state_space.layout import (
    CREEP,
    EFFECT,
    LOG_K,
    LOG_M,
    LOG_R,
    LOG_SIGMA,
    LOG_TAU,
    LOGIT_ALPHA,
    Model,
)
from engine.production.state_space.model import Posed
from engine.production.state_space.priors import Lognormal
from engine.production.state_space.sampler import Draws
from engine.production.stock import Stock, peak_share, reference_points
from engine.production.uncertainty import Band, Estimate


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
    (thetas, unknowns), years = draws.pooled(), len(model.catch)
    states, levels = unknowns[:, : years + 1], unknowns[:, 2 * years + 1 :]
    changes = np.diff(states, append=states[:, -1:])
    crept = model.creeps[:, None] * (np.arange(years + 1) - model.mean_year[:, None])
    rows = [
        levels[:, [row]] + thetas[:, CREEP, None] * crept[row] + states + late * changes
        for row, late in enumerate(timing)
    ]
    return np.array([Band.about_median(row).value for row in rows])


class Posterior:
    """It reads like a `Fit`: `values`, `biomass`, `expected`, `residuals` and `stock` come from medians.

    modelled: [draw] by name, as the model alone has them. `start` is the first year's accessible biomass over
        the unfished one, `pressure` is the F/F_MSY at which the usual tonne was caught, `creep` is a yearly
        rise, and `q` is the first index's in the last year, or the absolute one's.
    quantities: the same, with the `doubts` in the reference points and the status. `history` has them too.
    """

    def __init__(self, posed: Posed, draws: Draws) -> None:
        self.posed, self.draws, self.paths = posed, draws, Paths.of(posed.model, draws)
        self.settings, self.observations = posed.settings, posed.observations
        model, paths, (thetas, unknowns) = posed.model, self.paths, draws.pooled()
        years, shares = len(model.catch), paths.shares[:, :-1]
        per_unit = np.exp(thetas[:, LOG_K, None])
        capacity = per_unit[:, 0] * posed.catch_unit
        catch = model.catch * np.exp(model.catch_error * unknowns[:, years + 1 : 2 * years + 1])
        own = History(
            shares * capacity[:, None],
            shares / paths.b_msy[:, :-1],
            catch / (per_unit * shares) * (paths.b_msy / paths.msy)[:, :-1],
        )
        self.modelled = {
            "r": np.exp(thetas[:, LOG_R]),
            "K": capacity,
            "B0": own.biomass[:, 0],
            "m": np.exp(thetas[:, LOG_M]),
            "alpha": paths.hidden[:, 0],
            "msy": paths.msy[:, -1] * capacity,
            "b_msy": paths.b_msy[:, -1] * capacity,
            "f_msy": paths.msy[:, -1] / paths.b_msy[:, -1],
            "biomass_ratio": own.biomass_ratio[:, -1],
            "mortality_ratio": own.mortality_ratio[:, -1],
            "start": np.exp(paths.states[:, 0]) / (1 - paths.hidden[:, 0]),
            "pressure": np.exp(np.log(own.mortality_ratio.clip(1e-300)) @ model.weights),
            "process_error": np.exp(thetas[:, LOG_SIGMA]),
            "creep": np.expm1(thetas[:, CREEP]),
            "environment_effect": thetas[:, EFFECT],
        }
        reported = int(posed.order[0]) if posed.priors.absolute else 0
        self.modelled["q"] = self.catchability(reported, ahead=-1)[0]
        self.doubts = doubts = Doubts.of(posed.priors.model_error, self.settings.form, self.modelled["m"])
        self.history = own._replace(
            biomass_ratio=own.biomass_ratio * doubts.biomass[:, None],
            mortality_ratio=own.mortality_ratio * doubts.fishing[:, None],
        )
        factors = {
            "msy": 1 / (doubts.biomass * doubts.fishing),
            "b_msy": 1 / doubts.biomass,
            "f_msy": 1 / doubts.fishing,
            "biomass_ratio": doubts.biomass,
            "mortality_ratio": doubts.fishing,
        }
        self.quantities = {name: values * factors.get(name, 1) for name, values in self.modelled.items()}
        is_fitted = {"q": True, "creep": model.creeps.any(), "environment_effect": model.environment.any()}
        absent = {
            name for name in self.quantities if not is_fitted.get(name, name not in self.settings.absent)
        }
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
        variance = np.exp(2 * np.median(thetas[:, LOG_TAU:CREEP], axis=0))[rows, None]
        variance = variance + np.nan_to_num(self.observations.log_errors) ** 2
        weights = np.exp(np.nanmean(np.log(variance) + 0 * logs, axis=1, keepdims=True)) / variance
        self.errors = np.sqrt(np.nanmean(weights * self.residuals**2, axis=1))
        self.r_squared = variance_explained(logs, self.residuals, weights)

    @property
    def crept(self) -> Floats:
        """What the median creep has multiplied each index by since the first year, like `expected`."""
        creeps = self.posed.model.creeps[np.argsort(self.posed.order)]
        return (1 + self.values.get("creep", 0.0)) ** np.outer(creeps, np.arange(self.expected.shape[1]))

    @cached_property
    def catchabilities(self) -> list[Estimate]:
        """Each index's q in the last year."""
        rows = range(len(self.observations.names))
        return [Band.about_median(self.catchability(row, ahead=-1)[0]).at() for row in rows]

    def catchability(self, row: int, ahead: int = 0) -> tuple[Floats, Floats]:
        """Of one of the observations' indices, [draw]: its q, and the yearly rise in ln q.

        q is the index over the accessible biomass, `ahead` years after the first year to come.
        """
        model, (thetas, unknowns) = self.posed.model, self.draws.pooled()
        series, years = int(np.flatnonzero(self.posed.order == row)[0]), len(model.catch)
        creep = thetas[:, CREEP] * model.creeps[series]
        scaled = unknowns[:, 2 * years + 1 + series] + creep * (years + ahead - model.mean_year[series])
        unit = np.nanmean(np.log(self.observations.values[row])) - np.log(self.posed.catch_unit)
        return np.exp(scaled + unit - thetas[:, LOG_K]).astype(float), creep

    @property
    def priors(self) -> dict[str, Lognormal]:
        """`posed.laws`, with the law of K that those of r and the pressure imply for the fitted path."""
        laws = self.posed.laws
        if "pressure" not in laws:
            return laws
        named, r, pressure = self.quantities, laws["r"], laws["pressure"]
        median = np.median(named["K"] * named["r"] * named["pressure"]) / (r.median * pressure.median)
        return laws | {"K": Lognormal(float(median), float(np.hypot(r.spread, pressure.spread)))}

    def owed_to_priors(self, name: str) -> dict[str, float]:
        """The share of what is known of a quantity that comes from each of `posed.laws`, and the creep's.

        Moving a normal prior's mean by one standard deviation s moves a posterior mean by its covariance with
        that parameter over s. For a normal posterior the squares of those moves, and the data's part, sum to
        the posterior variance.
        """
        values = self.modelled[name]
        if not (values > 0).all() or not (variance := np.log(values).var()) > 1e-20:
            return {}
        centred, shares = np.log(values) - np.log(values).mean(), {}
        for key, law in self.posed.laws.items():
            spread = law.spread**2 + (self.estimates["process_error"].value ** 2 if key == "start" else 0)
            if law.spread:
                shares[key] = float(np.mean(centred * np.log(self.quantities[key])) ** 2 / spread / variance)
        if "creep" in self.estimates and (spread := self.posed.priors.creep_law.spread):
            shares["creep"] = float(np.mean(centred * self.modelled["creep"]) ** 2 / spread**2 / variance)
        total = max(sum(shares.values()), 1.0)
        return {key: share / total for key, share in shares.items()}
