"""A whole assessment: the fit, its intervals, the checklist and projections."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from engine.compiled import Floats
from engine.messages import InputError, Message
from engine.production import _kernels
from engine.production._kernels import ALPHA, BIOMASS, CATCH, LOG_K, LOG_M
from engine.production.checks import is_loose, refuge_cautions, run_checks
from engine.production.findings import Findings, Projection, require_projectable
from engine.production.fit import Fit, fit_model
from engine.production.retrospective import look_back
from engine.production.series import ProductionSeries
from engine.production.settings import FORM_NAMES, Driver, Settings
from engine.production.stock import reference_points
from engine.production.uncertainty import Band, Estimate, Profile, bootstrap, profile, simulated_drives

NO_PROCESS_ERROR = Message("These intervals leave out good and bad years, so they are too narrow.")


@dataclass(frozen=True, eq=False)
class Assessment(Findings):
    """A fit by maximum likelihood, with no process error. `replicates` are the bootstrap's parameters."""

    fit: Fit
    profiles: Mapping[str, Profile]
    replicates: Floats

    @property
    def converged(self) -> bool:
        return self.fit.best.converged

    @property
    def finds_msy(self) -> bool:
        """Whether there is an MSY worth quoting: the fit converged, and its likelihood has a peak in MSY."""
        return self.converged and not is_loose("msy", *self.profiles["msy"].interval)

    @property
    def status_known(self) -> bool:
        return self.finds_msy

    def cautions(self) -> list[Message]:
        warnings = []
        if any(check.key == "alpha" and check.passed for check in self.checks):
            warnings.append(
                Message(
                    "The inaccessible share α is put at {low:.2f} to {high:.2f}, but it can seldom be "
                    "estimated: another shape of production curve, with no refuge, usually fits as well.",
                    low=self.estimates["alpha"].low,
                    high=self.estimates["alpha"].high,
                )
            )
        return [*warnings, *refuge_cautions(self.fit.stock), *self.fit.observations.notes]

    def project(self, level: float = 1.0, horizon: int = 10, catch: float | None = None) -> Projection:
        """Hold what drives the model, catch or effort, at `level` times its last value for `horizon` years.

        If catch drives, `catch` may give it in the user's unit instead. The bands show the uncertainty of the
        parameters alone, not good and bad years to come.
        """
        require_projectable(level, horizon, catch)
        if self.fit.settings.driver is Driver.EQUILIBRIUM:
            raise InputError("The equilibrium approximation has no dynamics to project.")
        problem, thetas = self.fit.problem, self.replicates
        setup, known = problem.setup, len(problem.setup.drive)
        held = level * setup.drive[-1] if catch is None else catch / problem.catch_unit
        drives = np.hstack([simulated_drives(self.fit), np.full((len(thetas), horizon), held)])
        fade = np.append(setup.fade, np.full(horizon, setup.fade[-1]))
        paths = _kernels._follow_each(thetas, setup.driver, drives, fade)[0][:, :, known:-1]
        ratio = (
            paths[:, BIOMASS] * (np.exp(thetas[:, LOG_K]) / reference_points(thetas, fade[-1])[1])[:, None]
        )
        short = (paths[:, CATCH] < held * (1 - 1e-9)) & (setup.driver == _kernels.BY_CATCH)
        years = self.fit.observations.years[-1] + 1 + np.arange(horizon)
        return Projection(
            years,
            Band.of(ratio),
            Band.of(paths[:, CATCH] * problem.catch_unit),
            float((ratio[:, -1] >= 1).mean()),
            float(short.any(axis=1).mean()),
            int(years[short[0]][0]) if short[0].any() else None,
        )


def misleading_rank(rivals: Iterable[Assessment]) -> Message | None:
    """A warning, if the form that Akaike's criterion puts first is not one to trust."""
    ranked = [rival for rival in rivals if np.isfinite(rival.fit.aicc)]
    best = min(ranked, key=lambda rival: rival.fit.aicc, default=None)
    if best is None or not best.failures:
        return None
    return Message(
        "{model} fits best by Akaike's criterion, but fails {count} of its {total} checks: the ranking is no "
        "reason to believe it.",
        model=Message(FORM_NAMES[best.fit.settings.form]),
        count=len(best.failures),
        total=len(best.checks),
    )


def assess(series: ProductionSeries, settings: Settings | None = None) -> Assessment:
    """Fit a production model and run the checklist. Read `warnings` before quoting any number."""
    return assess_fit(fit_model(series, settings or Settings()))


def assess_fit(fit: Fit) -> Assessment:
    replicates = bootstrap(fit)
    biomass, biomass_ratio, mortality_ratio = fit.history(replicates, simulated_drives(fit))
    samples = fit.quantities(replicates)
    samples |= {"biomass_ratio": biomass_ratio[:, -1], "mortality_ratio": mortality_ratio[:, -1]}
    absent = fit.settings.absent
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
        estimates,
        Band.of(biomass),
        Band.of(biomass_ratio),
        Band.of(mortality_ratio),
        status_cloud=np.array([biomass_ratio[:, -1], mortality_ratio[:, -1]]),
        retrospective=past,
        checks=run_checks(fit, estimates, profiles, past),
        fit=fit,
        profiles=profiles,
        replicates=replicates,
    )
