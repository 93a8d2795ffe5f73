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
from engine.production.state_space.model import Posed
from engine.production.state_space.posterior import Posterior
from engine.production.state_space.priors import Priors
from engine.production.state_space.run import Run, run_chains
from engine.production.state_space.sampler import Draws
from engine.production.uncertainty import Band

MAX_R_HAT = 1.05
MIN_EFFECTIVE_DRAWS = 400
MAX_QUOTED_SPAN = 8.0  # the MSY's upper limit over its lower
MAX_CONFLICT = 3.0  # how far a median may lie from its prior's, in that prior's standard deviations
MOSTLY = 0.5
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
}


@dataclass(frozen=True, eq=False)
class StateSpaceAssessment(Findings):
    """Estimates are posterior medians, and include all of `Posterior.quantities`.

    effective_draws: for each of `ANSWERS`.
    r_hat: the worst among those and the parameters.
    owed_to_priors: for each of `ANSWERS` and each parameter with a prior; see `Posterior.owed_to_priors`.
    """

    fit: Posterior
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
        msy = self.estimates["msy"]
        return self.converged and msy.high <= MAX_QUOTED_SPAN * msy.low

    @property
    def gives_advice(self) -> bool:
        return not self.failures

    @property
    def mostly_priors(self) -> list[str]:
        """Those of `ANSWERS` that owe more to the priors than to the data."""
        return [name for name in ANSWERS if sum(self.owed_to_priors[name].values()) > MOSTLY]

    def cautions(self) -> list[Message]:
        found = []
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
    past = Retrospective.of(observed, biomass_ratio.value, run.cuts, run.peeled_ratios, run.predictions)
    answers = {name: fit.quantities[name].reshape(len(run.thetas), -1) for name in ANSWERS}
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
        checks.check_determined("msy", fit.estimates["msy"]),
        _priors(fit),
    ]
    return StateSpaceAssessment(
        fit.estimates,
        biomass,
        biomass_ratio,
        mortality_ratio,
        status_cloud=np.array([fit.quantities["biomass_ratio"], fit.quantities["mortality_ratio"]]),
        retrospective=past,
        checks=tuple(found),
        fit=fit,
        future=Future.of(fit),
        effective_draws=effective,
        r_hat=spread,
        owed_to_priors={name: fit.owed_to_priors(name) for name in (*ANSWERS, *fit.priors)},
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
