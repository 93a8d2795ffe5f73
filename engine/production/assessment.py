"""A whole assessment: the fit, its intervals, the checklist and projections."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.compiled import Floats, Ints
from engine.messages import InputError, Message
from engine.production import _kernels
from engine.production._kernels import ALPHA, BIOMASS, CATCH, LOG_K, LOG_M
from engine.production.checks import Check, is_loose, run_checks
from engine.production.fit import Fit, fit_model
from engine.production.retrospective import Retrospective, look_back
from engine.production.series import ProductionSeries
from engine.production.settings import Driver, Form, Settings, require_within
from engine.production.stock import reference_points
from engine.production.uncertainty import Band, Estimate, Profile, bootstrap, profile

MAX_HORIZON = 100
MAX_LEVEL = 10.0
PARAMETERS = ("r", "K", "B0", "m", "alpha", "q")
_UNKNOWN = {
    Driver.CATCH: {"q", "effort_msy"},
    Driver.EFFORT: set(),
    Driver.EQUILIBRIUM: {"r", "K", "B0", "q", "b_msy", "f_msy"},
}


@dataclass(frozen=True, eq=False)
class Projection:
    """[year], from the year after the series. The chances are shares of the replicates."""

    years: Ints
    biomass_ratio: Band
    catch: Band
    chance_above: float  # that the last year starts at B_MSY or more
    chance_short: float  # that some year's catch cannot be taken
    first_short_year: int | None  # when that happens to the best fit


@dataclass(frozen=True, eq=False)
class Assessment:
    """A fit with its 95 % intervals and its checklist, in the user's units.

    estimates: those of `PARAMETERS`, `msy`, `b_msy`, `f_msy` (a fishing mortality) and `effort_msy` that the
        fit can give; and the last year's `biomass_ratio` (B/B_MSY) and `mortality_ratio` (F/F_MSY).
    status_cloud: those two ratios for each replicate, [2, replicate].
    """

    fit: Fit
    estimates: Mapping[str, Estimate]
    biomass: Band
    biomass_ratio: Band
    mortality_ratio: Band
    status_cloud: Floats
    profiles: Mapping[str, Profile]
    retrospective: Retrospective
    checks: tuple[Check, ...]
    replicates: Floats

    @property
    def converged(self) -> bool:
        return self.fit.best.converged

    @property
    def finds_msy(self) -> bool:
        """Whether there is an MSY worth quoting: the fit converged, and its likelihood has a peak in MSY."""
        return self.converged and not is_loose("msy", *self.profiles["msy"].interval)

    @property
    def failures(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if check.passed is False)

    @property
    def warnings(self) -> tuple[Message, ...]:
        """Checks that failed or could not be run, then what was left out or assumed."""
        warnings = [check.finding for check in self.checks if not check.passed]
        if any(check.key == "alpha" and check.passed for check in self.checks):
            warnings.append(
                Message(
                    "The inaccessible share α is put at {low:.2f} to {high:.2f}, but it can seldom be "
                    "estimated: another shape of production curve, with no refuge, usually fits as well.",
                    low=self.estimates["alpha"].low,
                    high=self.estimates["alpha"].high,
                )
            )
        if self.fit.stock.alpha >= 0.5:
            warnings.append(
                Message(
                    "With half of K or more inaccessible, this model cannot show overfishing at any effort."
                )
            )
        return (*warnings, *self.fit.observations.notes)

    def project(self, level: float = 1.0, horizon: int = 10) -> Projection:
        """Hold what drives the model, catch or effort, at `level` times its last value for `horizon` years.

        The bands show the uncertainty of the parameters alone, not good and bad years to come.
        """
        require_within(Message("The projected level"), level, 0, MAX_LEVEL)
        require_within(Message("The horizon"), horizon, 1, MAX_HORIZON)
        if self.fit.settings.driver is Driver.EQUILIBRIUM:
            raise InputError("The equilibrium approximation has no dynamics to project.")
        problem, thetas = self.fit.problem, self.replicates
        setup, known = problem.setup, len(problem.setup.drive)
        drive = np.append(setup.drive, np.full(horizon, level * setup.drive[-1]))
        fade = np.append(setup.fade, np.full(horizon, setup.fade[-1]))
        paths = _kernels._follow_each(thetas, setup.driver, drive, fade)[0][:, :, known:-1]
        ratio = (
            paths[:, BIOMASS] * (np.exp(thetas[:, LOG_K]) / reference_points(thetas, fade[-1])[1])[:, None]
        )
        short = (paths[:, CATCH] < drive[-1] * (1 - 1e-9)) & (setup.driver == _kernels.BY_CATCH)
        years = self.fit.observations.years[-1] + 1 + np.arange(horizon)
        return Projection(
            years,
            Band.of(ratio),
            Band.of(paths[:, CATCH] * problem.catch_unit),
            float((ratio[:, -1] >= 1).mean()),
            float(short.any(axis=1).mean()),
            int(years[short[0]][0]) if short[0].any() else None,
        )


def assess(series: ProductionSeries, settings: Settings | None = None) -> Assessment:
    """Fit a production model and run the checklist. Read `warnings` before quoting any number."""
    settings = settings or Settings()
    fit = fit_model(series, settings)
    replicates = bootstrap(fit)
    biomass, biomass_ratio, mortality_ratio = fit.history(replicates)
    samples = fit.quantities(replicates)
    samples |= {"biomass_ratio": biomass_ratio[:, -1], "mortality_ratio": mortality_ratio[:, -1]}
    absent = _UNKNOWN[settings.driver] | ({"alpha"} if settings.form is not Form.REFUGE else set())
    estimates = {name: Band.of(values).at() for name, values in samples.items() if name not in absent}

    free = fit.problem.free
    wanted = {"K": "K" in estimates, "msy": True, "m": free[LOG_M], "alpha": free[ALPHA]}
    profiles = {name: profile(fit, name) for name, is_wanted in wanted.items() if is_wanted}
    # A bootstrap can miss a long flat ridge, and a profile ignores correlated errors: span them both.
    for name, curve in profiles.items():
        value, *ends = *estimates[name], *curve.interval
        estimates[name] = Estimate(value, min(ends), max(ends))

    past = look_back(fit)
    return Assessment(
        fit,
        estimates,
        Band.of(biomass),
        Band.of(biomass_ratio),
        Band.of(mortality_ratio),
        status_cloud=np.array([biomass_ratio[:, -1], mortality_ratio[:, -1]]),
        profiles=profiles,
        retrospective=past,
        checks=run_checks(fit, estimates, profiles, past),
        replicates=replicates,
    )
