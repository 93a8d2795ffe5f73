"""A whole state-space assessment: the posterior, its checklist and its future."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.messages import Message
from engine.production import checks
from engine.production.checks import Check
from engine.production.findings import Findings
from engine.production.retrospective import Retrospective
from engine.production.series import ProductionSeries
from engine.production.settings import Settings
from engine.production.state_space.advice import Future
from engine.production.state_space.convergence import effective_draws, r_hat
from engine.production.state_space.doubts import FALLEN_CATCH, RECENT_YEARS, running_means
from engine.production.state_space.model import Posed
from engine.production.state_space.posterior import Posterior
from engine.production.state_space.priors import Convention, Priors
from engine.production.state_space.rules import STANDARD, Kind, Rule
from engine.production.state_space.run import Run, run_chains
from engine.production.state_space.sampler import Draws
from engine.production.uncertainty import Band

MAX_R_HAT = 1.05
MIN_EFFECTIVE_DRAWS = 400
MAX_QUOTED_SPAN = 8.0  # the MSY's upper limit over its lower
MAX_CONFLICT = 3.0  # how far a median may lie from its prior's, in that prior's standard deviations
MOSTLY = 0.5
# The checks whose failure sets the fit aside. The others do not pick out bad advice: see `check_advice`.
VETOES = ("convergence", "priors")
_SURE = 0.9
ANSWERS = ("msy", "biomass_ratio", "mortality_ratio")
_ANSWER_NAMES = {
    "msy": Message("the MSY"),
    "biomass_ratio": Message("the stock's status"),
    "mortality_ratio": Message("the fishing rate"),
}
_PRIOR_NAMES = {
    "r": Message("the growth rate r"),
    "K": Message("the unfished biomass K"),
    "pressure": Message("how hard the stock has been fished"),
    "start": Message("the first year's biomass B0"),
    "creep": Message("the creep in catch rates"),
}


@dataclass(frozen=True, eq=False)
class StateSpaceAssessment(Findings):
    """Estimates are posterior medians, and include all of `Posterior.quantities`.

    effective_draws: for each of `ANSWERS`.
    r_hat: the worst among those and the parameters.
    owed_to_priors: for each of `ANSWERS` and each parameter with a prior; see `Posterior.owed_to_priors`.
    may_have_collapsed: the fit says that all is well, but would say so too of a stock that is no longer
        productive.
    """

    fit: Posterior
    may_have_collapsed: bool
    future: Future
    effective_draws: Mapping[str, float]
    r_hat: float
    owed_to_priors: Mapping[str, Mapping[str, float]]

    @property
    def converged(self) -> bool:
        return bool(self.checks[0].passed)

    @property
    def finds_msy(self) -> bool:
        """Whether there is an MSY worth quoting."""
        msy = Band.about_median(self.fit.modelled["msy"]).at()
        return self.status_known and msy.high <= MAX_QUOTED_SPAN * msy.low

    @property
    def status_known(self) -> bool:
        return self.converged and not self.may_have_collapsed

    @property
    def is_trusted(self) -> bool:
        """Whether advice may rest on the fit."""
        return self.status_known and not any(check.key in VETOES for check in self.failures)

    @property
    def rules(self) -> list[Rule]:
        """The advised rule is the one of these that allows the least next year."""
        if self.is_trusted:
            return [STANDARD[Kind.FRACTILE]]
        # A fit that has a status may be too hopeful, which is no reason to catch more than it allows.
        return [STANDARD[Kind.TREND], *([STANDARD[Kind.FRACTILE]] if self.status_known else [])]

    @property
    def mostly_priors(self) -> list[str]:
        """Those of `ANSWERS` that owe more to the priors than to the data."""
        return [name for name in ANSWERS if sum(self.owed_to_priors[name].values()) > MOSTLY]

    @property
    def reservations(self) -> list[Message]:
        """The few warnings that must stand beside the advice. The first is why the fit is not trusted."""
        found = [_recovered_or_collapsed(self.fit)] if self.may_have_collapsed else []
        found += [check.finding for check in self.failures if check.key in VETOES]
        return [*found, *checks.refuge_cautions(self.fit.stock), *self.fit.observations.notes]

    def cautions(self) -> list[Message]:
        found = [_recovered_or_collapsed(self.fit)] if self.may_have_collapsed else []
        is_said = any(check.key == "priors" for check in self.failures)
        for name in [] if is_said else self.mostly_priors:
            owed = self.owed_to_priors[name]
            found.append(
                Message(
                    "What is said of {answer} is mostly the priors ({share:.0%}), above all that on {prior}.",
                    answer=_ANSWER_NAMES[name],
                    share=sum(owed.values()),
                    prior=_PRIOR_NAMES[max(owed, key=owed.__getitem__)],
                )
            )
        return [*found, *checks.refuge_cautions(self.fit.stock), *self.fit.observations.notes]


def assess(
    series: ProductionSeries, settings: Settings | None = None, priors: Priors | None = None, seed: int = 0
) -> StateSpaceAssessment:
    """Fit the state-space model and run the checklist. Read `warnings` before quoting any number."""
    posed = Posed.of(series, settings or Settings(), priors or Priors())
    return assess_run(posed, run_chains(posed.model, seed))


def assess_run(posed: Posed, run: Run) -> StateSpaceAssessment:
    fit = Posterior(posed, Draws(run.thetas, run.unknowns))
    biomass, biomass_ratio, mortality_ratio = map(Band.about_median, fit.history)
    observed = np.full((len(posed.order), len(posed.model.fade)), np.nan)
    observed[posed.model.series, posed.model.year] = posed.model.value
    own_ratio = Band.about_median(fit.paths.shares / fit.paths.b_msy).value[:-1]  # as the peels have it
    past = Retrospective.of(observed, own_ratio, run.cuts, run.peeled_ratios, run.predictions)
    answers = {name: fit.modelled[name].reshape(len(run.thetas), -1) for name in ANSWERS}
    effective = {name: effective_draws(values) for name, values in answers.items()}
    spread = max(map(r_hat, [*answers.values(), *(run.thetas[..., at] for at in posed.model.free)]))
    found = [_convergence(min(effective.values()), spread)]
    if not (posed.settings.start_share or posed.priors.start):  # else the user has vouched for it
        good_year = np.exp(2 * fit.estimates["process_error"].value)
        found.append(checks.check_start(fit.stock, fit.observations.catch, checks.HIGH_START * good_year))
    found += [
        checks.check_residuals(fit.observations.names, fit.residuals, fit.errors),
        checks.check_retrospective(past),
        checks.check_hindcast(past),
        checks.check_determined("msy", Band.about_median(fit.modelled["msy"]).at()),
        _priors(fit),
    ]
    status = fit.quantities["biomass_ratio"], fit.quantities["mortality_ratio"]
    is_unsure = _may_have_collapsed(fit)
    doubts = fit.doubts.with_lost_productivity(*status) if is_unsure else fit.doubts
    return StateSpaceAssessment(
        fit.estimates,
        biomass,
        biomass_ratio,
        mortality_ratio,
        status_cloud=np.array(status),
        retrospective=past,
        checks=tuple(found),
        fit=fit,
        may_have_collapsed=is_unsure,
        future=Future.of(fit, doubts),
        effective_draws=effective,
        r_hat=spread,
        owed_to_priors={name: fit.owed_to_priors(name) for name in (*ANSWERS, *fit.priors)},
    )


def _may_have_collapsed(fit: Posterior) -> bool:
    """Low catches from a steady stock mean light fishing, or a small stock that can give no more.

    Knowing its size settles which. So does an index that saw the peak catches, and now stands higher.
    """
    priors, catches = fit.posed.priors, running_means(fit.observations.catch)
    if priors.convention is Convention.JABBA or priors.absolute or priors.capacity:
        return False
    looks_well = fit.values["biomass_ratio"] >= 1 >= fit.values["mortality_ratio"]
    if not looks_well or catches[-1] >= FALLEN_CATCH * catches.max():
        return False
    peak, biomass = int(catches.argmax()), fit.history.biomass
    has_risen = (biomass[:, -1] > biomass[:, peak : peak + RECENT_YEARS].mean(axis=1)).mean() >= _SURE
    seen = np.isfinite(fit.observations.values)
    saw_both = seen[:, : peak + RECENT_YEARS].any(axis=1) & seen[:, -RECENT_YEARS - 1 :].any(axis=1)
    return not (has_risen and saw_both.any())


def _recovered_or_collapsed(fit: Posterior) -> Message:
    catches = running_means(fit.observations.catch)
    return Message(
        "Catches are {share:.0%} of their peak, yet the fit says that all is well. To settle whether the "
        "stock has recovered, give a survey in true tonnes, a range for K, or an index that goes back to "
        "{year}.",
        share=float(catches[-1] / catches.max()),
        year=str(fit.observations.years[catches.argmax() + 1]),
    )


def _priors(fit: Posterior) -> Check:
    """What the user knows may carry the answer. Priors that nobody chose for this stock may not."""
    for name, law in fit.posed.laws.items():
        spread = np.hypot(law.spread, fit.values["process_error"]) if name == "start" else law.spread
        if spread and abs(np.log(fit.values[name] / law.median)) > MAX_CONFLICT * spread:
            finding = Message(
                "The data contradict the prior on {prior}: the fit is at {ratio:.2g} times its middle.",
                prior=_PRIOR_NAMES[name],
                ratio=fit.values[name] / law.median,
            )
            return Check("priors", False, finding)
    priors = fit.posed.priors
    given = {"r": priors.r, "K": priors.capacity, "start": priors.start}
    share = sum(owed for name, owed in fit.owed_to_priors("msy").items() if not given.get(name))
    if share > MOSTLY:
        finding = Message(
            "The MSY is mostly the usual priors ({share:.0%}), not the data. Give what you know of this "
            "stock's resilience, first year or size.",
            share=float(share),
        )
        return Check("priors", False, finding)
    finding = Message("The usual priors give {share:.0%} of what is said of the MSY.", share=float(share))
    return Check("priors", True, finding)


def _convergence(effective: float, spread: float) -> Check:
    values = {"draws": round(effective), "r_hat": spread}
    if spread <= MAX_R_HAT and effective >= MIN_EFFECTIVE_DRAWS:
        finding = Message(
            "The chains agree (R-hat {r_hat:.3f}), and are worth {draws:,} independent draws.", **values
        )
        return Check("convergence", True, finding)
    finding = Message(
        "The chains have not settled (R-hat {r_hat:.2f}, {draws:,} independent draws): do not use the "
        "numbers. Narrower priors or fewer indices may help.",
        **values,
    )
    return Check("convergence", False, finding)
