"""The regressions of Fréon (1983), Table 3, and their bootstrap.

At a given decay the model is linear, so a fitted decay is a search in one dimension, with no starting value.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import stdtrit

from engine.compiled import Floats
from engine.messages import InputError, Message
from engine.wind.series import MIN_YEARS, WindSeries, is_constant, standardised
from engine.wind.surface import Surface

Target = Literal["cpue", "catch"]

DRAWS = 1000
# Bounds of decay × the highest effort, a product that has no unit.
DECAY_RANGE = (0.001, 50.0)
_SEED = 1983


class Estimate(NamedTuple):
    value: float
    low: float | None = None  # no limits where the value was fixed
    high: float | None = None


@dataclass(frozen=True, eq=False)
class Fit:
    """A least-squares fit. `observed` and `fitted` are the target, a value a year."""

    series: WindSeries
    target: Target
    decay_is_fitted: bool
    level: float
    estimates: dict[str, Estimate]  # a, decay, b, c, and d in the seasonal regression
    surface: Surface  # in the seasonal regression, at the mean summer wind
    observed: Floats
    fitted: Floats
    converged: bool
    warnings: tuple[Message, ...]

    @property
    def residuals(self) -> Floats:
        return self.observed - self.fitted

    @property
    def r_squared(self) -> float:
        spread = len(self.observed) * self.observed.var()
        return np.nan if is_constant(self.observed) else float(1 - (self.residuals**2).sum() / spread)

    def interval(self, samples: Floats) -> Floats:
        """[low or high, quantity], at the fit's level, from `samples` [quantity, draw]."""
        # This runs on every slider move, and a plain sort is quicker than numpy.quantile.
        tail = int(samples.shape[1] * (1 - self.level) / 2 + 1e-9)
        return np.sort(samples)[:, [tail, -1 - tail]].T


@dataclass(frozen=True, eq=False)
class Regression:
    """The model in variables without units. Its coefficients are a, one for each index, and a constant."""

    effort: Floats  # as a share of the highest
    indices: Floats  # [year, index], standardised
    weight: Floats  # turns CPUE into the target

    def design(self, decay: Floats) -> Floats:
        """[decay, year, coefficient]"""
        columns = np.ones((len(decay), len(self.effort), self.indices.shape[1] + 2))
        columns[:, :, 0] = np.exp(-decay[:, None] * self.effort)
        columns[:, :, 1:-1] = self.indices
        return columns * self.weight[:, None]

    def solve(self, targets: Floats, decay: Floats) -> Floats:
        """[target, coefficient], for `targets` [target, year] and one decay for all or one for each."""
        design = self.design(decay)
        norms = np.linalg.norm(design, axis=1, keepdims=True)
        return (np.linalg.pinv(design / norms) @ targets[:, :, None])[:, :, 0] / norms[:, 0]

    def best_decay(self, targets: Floats) -> Floats:
        """[target]: the best node of a grid in log decay, then Newton steps by finite differences."""
        grid = np.log(np.geomspace(*DECAY_RANGE, num=120))
        step = grid[1] - grid[0]
        bases = np.linalg.qr(self.design(np.exp(grid))).Q
        best = grid[((targets @ bases) ** 2).sum(axis=2).argmax(axis=0)]
        for width in (step / 2, step / 30, step / 300):
            below, here, above = (self._misfit(targets, best + shift) for shift in (-width, 0, width))
            bend = below - 2 * here + above
            move = width * (below - above) / (2 * np.where(bend > 0, bend, np.inf))
            best = np.clip(best + np.clip(move, -step, step), grid[0], grid[-1])
        return np.exp(best)

    def _misfit(self, targets: Floats, log_decay: Floats) -> Floats:
        bases = np.linalg.qr(self.design(np.exp(log_decay))).Q
        projected = bases @ (bases.mT @ targets[:, :, None])
        return ((targets - projected[:, :, 0]) ** 2).sum(axis=1)


def regression_of(series: WindSeries, target: Target, *more_indices: Floats) -> Regression:
    indices = np.column_stack([standardised(index) for index in (series.wind, *more_indices)])
    weight = series.effort if target == "catch" else np.ones_like(series.effort)
    return Regression(series.effort / series.effort.max(), indices, weight)


def suggested_decay(series: WindSeries) -> float:
    """A decay to assume where no author gives one: the slope of ln CPUE on effort, given the wind.

    It scales with the unit of effort. It is held within 0.2 to 5 over the highest effort, since the slope
    of a poor series can be nil or of the wrong sign.
    """
    caught = series.cpue > 0
    effort = series.effort / series.effort.max()
    design = np.column_stack([effort, standardised(series.wind), np.ones_like(effort)])
    relative_cpue = series.cpue[caught] / series.cpue.max()
    slope = np.linalg.lstsq(design[caught], np.log(relative_cpue))[0][0]
    return float(np.clip(-slope, 0.2, 5) / series.effort.max())


def fit_surface(series: WindSeries, decay: float | None, target: Target = "cpue", level: float = 0.95) -> Fit:
    """Fit equation 3 (to CPUE) or 5 (to catch). `decay` is per unit of effort; None fits it too.

    Confidence limits at `level` are Student's, from the Jacobian at the optimum.
    """
    return _fit(series, decay, target, level, {})


def fit_seasonal(
    series: WindSeries, decay: float | None, target: Target = "catch", level: float = 0.95
) -> Fit:
    """The last regression of Table 3, which adds d × summer wind to CPUE, on the years that have one."""
    summer = np.full_like(series.wind, np.nan) if series.summer_wind is None else series.summer_wind
    known = ~np.isnan(summer)
    if known.sum() < MIN_YEARS or is_constant(summer[known]) or is_constant(series.wind[known]):
        raise InputError("It needs both winds to vary over at least {needed} years.", needed=MIN_YEARS)
    return _fit(series.select(known), decay, target, level, {"d": summer[known]})


def _fit(
    series: WindSeries, decay: float | None, target: Target, level: float, more: dict[str, Floats]
) -> Fit:
    highest = series.effort.max()
    _check_settings(decay, highest, target, level)
    regression = regression_of(series, target, *more.values())
    observed = series.catch if target == "catch" else series.cpue
    unitless = regression.best_decay(observed[None]) if decay is None else np.array([decay * highest])
    design = regression.design(unitless)[0]
    if np.linalg.cond(design / np.linalg.norm(design, axis=0)) > 1e10:
        raise InputError("Effort and the indices move in step, so their effects cannot be told apart.")
    coefficients = regression.solve(observed[None], unitless)[0]
    fitted = design @ coefficients

    names = ["a", "b", *more, "c"]
    to_units = _to_units([series.wind, *more.values()], highest)
    values = to_units @ np.append(coefficients, unitless)
    jacobian = design
    if decay is None:
        names.append("decay")
        jacobian = np.column_stack([design, -coefficients[0] * regression.effort * design[:, 0]])
    margins = _margins(jacobian, observed - fitted, to_units[: len(names), : len(names)], level)
    found = {
        name: Estimate(float(value), float(value - margin), float(value + margin))
        for name, value, margin in zip(names, values, margins, strict=False)
    }
    estimates = {name: found.get(name, Estimate(decay or 0.0)) for name in ("a", "decay", "b", "c", *more)}

    a, rate, b, c = (estimates[name].value for name in ("a", "decay", "b", "c"))
    held = sum(estimates[name].value * float(index.mean()) for name, index in more.items())
    converged = decay is not None or bool(DECAY_RANGE[0] * 1.01 < unitless[0] < DECAY_RANGE[1] / 1.01)
    warnings = _doubts(series, estimates, converged)
    surface = Surface(a, rate, b, c + held)
    return Fit(
        series, target, decay is None, level, estimates, surface, observed, fitted, converged, warnings
    )


def _check_settings(decay: float | None, highest_effort: float, target: str, level: float) -> None:
    low, high = (bound / highest_effort for bound in DECAY_RANGE)
    if decay is not None and not low <= decay <= high:
        raise InputError(
            "The decay is per unit of effort: for this series it must lie between {low:.3g} and {high:.3g}.",
            low=low,
            high=high,
        )
    if target not in ("cpue", "catch"):
        raise InputError("The surface is fitted to “cpue” or to “catch”.")
    if not 0.5 <= level < 1:
        raise InputError("The confidence level must be at least 50 % and under 100 %.")


def _to_units(indices: list[Floats], highest_effort: float) -> Floats:
    """The matrix that takes (coefficients, unitless decay) to (a, a slope for each index, c, decay)."""
    matrix = np.diag([1, *(1 / index.std() for index in indices), 1, 1 / highest_effort])
    matrix[-2, 1:-2] = [-index.mean() / index.std() for index in indices]
    return matrix


def _margins(jacobian: Floats, residuals: Floats, to_units: Floats, level: float) -> Floats:
    freedom = len(residuals) - jacobian.shape[1]
    norms = np.linalg.norm(jacobian, axis=0)
    norms[norms == 0] = 1
    sensitivity = to_units @ (np.linalg.pinv(jacobian / norms) / norms[:, None])
    errors = np.linalg.norm(sensitivity, axis=1) * np.sqrt((residuals**2).sum() / freedom)
    return stdtrit(freedom, (1 + level) / 2) * errors


def _doubts(series: WindSeries, estimates: dict[str, Estimate], converged: bool) -> tuple[Message, ...]:
    def spans_zero(name: str) -> bool:
        _, low, high = estimates[name]
        return low is not None and high is not None and low <= 0 <= high

    doubts = []
    if not converged:
        doubts.append(
            Message("The fit failed: the decay ran to the edge of its range. Fix the decay instead.")
        )
    elif spans_zero("decay"):
        doubts.append(Message("The data do not settle the decay: its confidence limits include zero."))
    if estimates["a"].value <= 0:
        doubts.append(
            Message("In this fit, catch per unit of effort rises with effort, against the model's premise.")
        )
    elif spans_zero("a"):
        doubts.append(Message("The effect of effort is not established: the limits of a include zero."))
    if spans_zero("b"):
        doubts.append(
            Message("The effect of the environment is not established: the limits of b include zero.")
        )
    if abs(correlation := float(np.corrcoef(series.effort, series.wind)[0, 1])) > 0.9:
        doubts.append(
            Message(
                "Effort and the index move together (correlation {correlation:.2f}): "
                "their effects are hard to separate.",
                correlation=correlation,
            )
        )
    return tuple(doubts)


def bootstrap(fit: Fit) -> Surface:
    """Refit to resampled residuals; each parameter is an array [draw]. The draws are the same at every run.

    A fitted decay is fitted again in each draw; a fixed one stays fixed, so its doubt is not in the draws.
    """
    series, count = fit.series, len(fit.observed)
    freedom = count - 3 - fit.decay_is_fitted
    residuals = (fit.residuals - fit.residuals.mean()) * np.sqrt(count / freedom)
    targets = fit.fitted + np.random.default_rng(_SEED).choice(residuals, (DRAWS, count))
    regression, highest = regression_of(series, fit.target), series.effort.max()
    decay = regression.best_decay(targets) if fit.decay_is_fitted else np.array([fit.surface.decay * highest])
    unitless = np.column_stack([regression.solve(targets, decay), np.broadcast_to(decay, DRAWS)])
    a, b, c, rate = _to_units([series.wind], highest) @ unitless.T
    return Surface(a, rate, b, c)
