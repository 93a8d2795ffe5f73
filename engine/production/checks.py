"""The checklist that runs after every fit. Each check says what it found, whether or not it passes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import comb

import numpy as np

from engine.compiled import Floats
from engine.messages import Message, translatable
from engine.production._kernels import ALPHA, LOG_K, LOG_M, LOG_Q, LOG_RATE, LOG_START
from engine.production.fit import Fit
from engine.production.observations import Name
from engine.production.retrospective import Retrospective
from engine.production.settings import Driver
from engine.production.stock import Stock
from engine.production.uncertainty import Estimate, Profile

MIN_AGREEING_STARTS = 3
MAX_MOHN_RHO = 0.2
MAX_HINDCAST_RATIO = 1.0
MAX_ERROR = 0.5
RUNS_TEST_LEVEL = 0.05
MAX_SPAN = {"K": 10.0, "msy": 4.0, "m": 3.0}  # an interval's top over its bottom
MAX_ALPHA_SPAN = 0.2
LOW_START, HIGH_START = 0.5, 1.3  # shares of K
IDLE_SHARE = 0.25  # of the stock's production: a fishery that takes less cannot be what holds it down

TITLES = {
    "convergence": translatable("Convergence"),
    "starts": translatable("Agreement between starts"),
    "bounds": translatable("Plausible parameters"),
    "start": translatable("Plausible start"),
    "priors": translatable("Weight of the priors"),
    "residuals": translatable("Residuals"),
    "retrospective": translatable("Retrospective pattern"),
    "hindcast": translatable("Hindcast"),
    "K": translatable("The data determine K"),
    "msy": translatable("The data determine MSY"),
    "m": translatable("The data determine the shape m"),
    "alpha": translatable("The data determine the inaccessible share α"),
}
_NAMES = {"K": Message("the unfished biomass K"), "msy": Message("the MSY"), "m": Message("the shape m")}
_PARAMETERS = {
    LOG_K: _NAMES["K"],
    LOG_RATE: Message("the growth rate r"),
    LOG_START: Message("the first year's biomass B0"),
    LOG_M: _NAMES["m"],
    ALPHA: Message("the inaccessible share α"),
    LOG_Q: Message("the catchability q"),
}


@dataclass(frozen=True)
class Check:
    """`key` is one of `TITLES`. `passed` is None if the check could not be run."""

    key: str
    passed: bool | None
    finding: Message


def run_checks(
    fit: Fit, estimates: Mapping[str, Estimate], profiles: Mapping[str, Profile], past: Retrospective
) -> tuple[Check, ...]:
    determined = [check_determined(name, estimates[name], profile) for name, profile in profiles.items()]
    if "K" not in profiles:
        determined.insert(
            0, Check("K", None, Message("A curve at equilibrium says nothing about K, r or B0."))
        )
    basics = _convergence(fit), _starts(fit, profiles), _bounds(fit)
    residuals = check_residuals(fit.observations.names, fit.residuals, fit.errors)
    return (*basics, residuals, check_retrospective(past), check_hindcast(past), *determined)


def _convergence(fit: Fit) -> Check:
    if fit.best.converged:
        return Check("convergence", True, Message("The search ended at an optimum."))
    return Check("convergence", False, Message("The fit did not converge: do not use its numbers."))


def _starts(fit: Fit, profiles: Mapping[str, Profile]) -> Check:
    loss = np.array([optimum.misfit for optimum in fit.optima]) - fit.best.misfit
    msy = fit.quantities(np.array([optimum.theta for optimum in fit.optima]))["msy"]
    gap = np.where(loss < profiles["msy"].threshold, np.abs(np.log(msy / msy[0])), 0)
    counts = {"count": int((loss < 0.01).sum()), "total": len(loss)}
    if any(profile.loss.min() < -0.05 for profile in profiles.values()):
        return Check("starts", False, Message("A better fit exists than any start reached."))
    if gap.max() > np.log(1.2):
        finding = Message(
            "The starts disagree: another fits about as well with an MSY {ratio:.2f} times this one.",
            ratio=float(msy[gap.argmax()] / msy[0]),
        )
        return Check("starts", False, finding)
    if counts["count"] < MIN_AGREEING_STARTS:
        finding = Message(
            "Only {count} of {total} starts reached the best fit; a better one may exist.", **counts
        )
        return Check("starts", False, finding)
    return Check("starts", True, Message("{count} of {total} starts reached the same best fit.", **counts))


def _bounds(fit: Fit) -> Check:
    edges = _edges(fit)
    if not fit.problem.free[LOG_START] or (start := check_start(fit.stock, fit.observations.catch)).passed:
        return edges
    both = Message("{first} {second}", first=start.finding, second=edges.finding)
    return Check("bounds", False, start.finding if edges.passed else both)


def check_start(stock: Stock, catch: Floats, highest: float = HIGH_START) -> Check:
    """A stock starts near K, unless a fishery that is already taking its production has brought it down."""
    share = stock.B0 / stock.K
    production = stock.under_catch(np.zeros(1)).biomass[1] - stock.B0
    # A fitted r can be so small that a stock produces next to nothing, so the later catches count too.
    if share < LOW_START and np.nanmean(catch[:3]) < IDLE_SHARE * max(production, np.nanmean(catch) / 2):
        finding = Message(
            "The stock starts at {share:.0%} of its unfished biomass, yet the first catches are too small to "
            "have brought it so low. Say how depleted it was in the first year.",
            share=share,
        )
        return Check("start", False, finding)
    if share > highest:
        finding = Message(
            "The stock starts at {share:.0%} of its unfished biomass, far more than it can hold. Say how "
            "depleted it was in the first year.",
            share=share,
        )
        return Check("start", False, finding)
    return Check(
        "start", True, Message("The stock starts at {share:.0%} of its unfished biomass.", share=share)
    )


def _edges(fit: Fit) -> Check:
    problem, theta = fit.problem, fit.best.theta
    if problem.follow(theta[None])[1][0] > 0:
        finding = Message(
            "The fitted stock is emptied: the fit is held back only by having to supply the catches."
        )
        return Check("bounds", False, finding)
    if fit.settings.driver is Driver.CATCH and fit.stock.r > 2:
        finding = Message("With a growth rate r above 2, the annual model oscillates by itself.")
        return Check("bounds", False, finding)
    room = np.minimum(theta - problem.setup.lower, problem.setup.upper - theta)
    stuck = [_PARAMETERS[int(index)] for index in np.flatnonzero(problem.free & (room < 1e-3))]
    if stuck:
        finding = Message(
            "At the edge of the allowed range, and so not set by the data: {names}.", names=_listed(stuck)
        )
        return Check("bounds", False, finding)
    return Check("bounds", True, Message("No parameter is at the edge of its allowed range."))


def check_residuals(names: Sequence[Name], residuals: Floats, errors: Floats) -> Check:
    level = RUNS_TEST_LEVEL / len(names)  # shared among the series, or many series would always fail
    # A pattern in errors under 1 % is the rounding of the data.
    patterned = [
        name
        for name, row, error in zip(names, residuals, errors, strict=True)
        if error > 0.01 and runs_probability(row[np.isfinite(row)]) < level
    ]
    if patterned:
        finding = Message(
            "The model stays above or below the data for years on end, so it misses something: {names}.",
            names=_listed(patterned),
        )
        return Check("residuals", False, finding)
    if errors.max() > MAX_ERROR:
        finding = Message(
            "The model follows “{name}” poorly: its typical error is {error:.0%}.",
            name=names[int(errors.argmax())],
            error=float(errors.max()),
        )
        return Check("residuals", False, finding)
    finding = Message(
        "No long runs of one sign; the typical error is at most {error:.1%}.", error=float(errors.max())
    )
    return Check("residuals", True, finding)


def runs_probability(residuals: Floats) -> float:
    """The exact chance that these signs, in random order, would form so few runs (Wald–Wolfowitz)."""
    positive = residuals > 0
    above, below = int(positive.sum()), int((~positive).sum())
    if not above or not below:
        return float(0.5 ** (len(residuals) - 1))
    runs = 1 + int((positive[1:] != positive[:-1]).sum())
    orders = sum(
        comb(above - 1, (count - 1) // 2) * comb(below - 1, count // 2 - 1)
        + comb(above - 1, count // 2 - 1) * comb(below - 1, (count - 1) // 2)
        for count in range(2, runs + 1)
    )
    return orders / comb(above + below, above)


def check_retrospective(past: Retrospective) -> Check:
    rho = past.mohn_rho
    if np.isnan(rho):
        return Check("retrospective", None, Message("The series is too short for a retrospective analysis."))
    if abs(rho) > MAX_MOHN_RHO:
        finding = Message(
            "The stock's status keeps being revised as years are added: earlier fits were off by {rho:+z.0%} "
            "(Mohn's rho).",
            rho=rho,
        )
        return Check("retrospective", False, finding)
    finding = Message(
        "Removing the last years moves the stock's status by {rho:+z.0%} (Mohn's rho).", rho=rho
    )
    return Check("retrospective", True, finding)


def check_hindcast(past: Retrospective) -> Check:
    ratio = past.hindcast_ratio
    if np.isnan(ratio):
        return Check("hindcast", None, Message("There are too few recent values to test predictions on."))
    if ratio >= MAX_HINDCAST_RATIO:
        finding = Message(
            "The model predicts a year ahead worse than repeating the last value: {ratio:.2f} times the "
            "error.",
            ratio=ratio,
        )
        return Check("hindcast", False, finding)
    finding = Message(
        "A year ahead, the model makes {ratio:.2f} times the error of repeating the last value.",
        ratio=ratio,
    )
    return Check("hindcast", True, finding)


def is_loose(key: str, low: float, high: float) -> bool:
    """Whether an interval of `K`, `msy` or `m` is too wide to be of use."""
    return high > MAX_SPAN[key] * low


def check_determined(key: str, estimate: Estimate, profile: Profile | None = None) -> Check:
    if key == "alpha":
        return _share_determined(estimate)
    values = {
        "name": _NAMES[key],
        "low": estimate.low / estimate.value,
        "high": estimate.high / estimate.value,
    }
    if not is_loose(key, estimate.low, estimate.high):
        return Check(
            key,
            True,
            Message("The data put {name} between {low:.2f} and {high:.2f} times the estimate.", **values),
        )
    if profile is None or is_loose(key, *profile.interval):
        finding = Message(
            "The data do not determine {name}: anything from {low:.2f} to {high:.1f} times the estimate "
            "could fit.",
            **values,
        )
    else:
        finding = Message(
            "The likelihood puts {name} at {near:.2f} to {far:.2f} times the estimate, but refits with "
            "errors like these residuals give {low:.2f} to {high:.1f}.",
            near=profile.interval[0] / estimate.value,
            far=profile.interval[1] / estimate.value,
            **values,
        )
    return Check(key, False, finding)


def _share_determined(alpha: Estimate) -> Check:
    if alpha.high - alpha.low > MAX_ALPHA_SPAN:
        finding = Message(
            "The data do not determine the inaccessible share α: anything from {low:.2f} to {high:.2f} "
            "could fit. Fix it from what is known of the fishing grounds.",
            low=alpha.low,
            high=alpha.high,
        )
        return Check("alpha", False, finding)
    finding = Message(
        "If this model is right, the inaccessible share α is between {low:.2f} and {high:.2f}.",
        low=alpha.low,
        high=alpha.high,
    )
    return Check("alpha", True, finding)


def refuge_cautions(stock: Stock) -> list[Message]:
    caution = Message(
        "With half of K or more inaccessible, this model cannot show overfishing at any effort."
    )
    return [caution] if stock.alpha >= 0.5 else []


def _listed(names: list[Message] | list[Message | str]) -> Message | str:
    return (
        names[0] if len(names) == 1 else Message("{first}, {rest}", first=names[0], rest=_listed(names[1:]))
    )
