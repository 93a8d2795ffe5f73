"""Rank Fréon's form and its rivals by how well each predicts a year that it was not fitted to."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from scipy.special import stdtrit

from engine.compiled import Floats
from engine.messages import InputError, Message, translatable
from engine.wind.fitting import Fit, Regression, Target, fit_surface, regression_of
from engine.wind.forms import FORMS, Form
from engine.wind.series import WindSeries, standardised

Peak = tuple[float, float] | None


@dataclass(frozen=True, eq=False)
class Rival:
    key: str
    name: str
    parameter_count: int
    uses_index: bool
    misses: Floats  # observed less predicted, for each year left out in turn; NaN where a fit failed
    peak: Callable[[float], Peak]  # wind -> the maximum catch and its effort

    @property
    def error(self) -> float:
        """Root mean square of the misses, in the unit of the fit's target. NaN for a failed form."""
        return float(np.sqrt((self.misses**2).mean()))

    def beats(self, other: "Rival") -> bool:
        """A one-sided paired t test at 5 % on the yearly squared misses."""
        margin = other.misses**2 - self.misses**2
        noise = margin.std(ddof=1) / np.sqrt(len(margin))
        return bool(margin.mean() > stdtrit(len(margin) - 1, 0.95) * noise)


@dataclass(frozen=True, eq=False)
class Ranking:
    rivals: tuple[Rival, ...]  # best first, failed forms last
    tied: int  # how many lead together: all down to the last that the best does not beat

    @property
    def beats_mean(self) -> bool:
        return all(rival.key != "mean" for rival in self.rivals[: self.tied])

    @property
    def index_helps(self) -> bool:
        """Whether the best form clearly beats every one that leaves the index out."""
        return all(rival.uses_index for rival in self.rivals[: self.tied])

    @property
    def verdict(self) -> tuple[Message, ...]:
        if not self.beats_mean:
            return (
                Message(
                    "No form predicts clearly better than a plain mean: the data cannot tell them apart."
                ),
            )
        among = (
            Message("The data cannot tell the best {count} forms apart.", count=self.tied)
            if self.tied > 1
            else Message("One form predicts clearly better than all the others.")
        )
        if self.index_helps:
            return among, Message("The environment clearly improves on effort alone.")
        return among, Message("The environment does not clearly improve on effort alone.")


def rank_forms(fit: Fit, fixed_decay: float) -> Ranking:
    """Rank the forms on the fit's series and target. Fréon's enters twice: at `fixed_decay`, and fitted."""
    fixed = fit_surface(fit.series, fixed_decay, fit.target) if fit.decay_is_fitted else fit
    field = [_freon_fixed(fixed), *_other_rivals(fit.series, fit.target)]
    rivals = sorted(field, key=lambda rival: np.nan_to_num(rival.error, nan=np.inf))
    ranked = [rival for rival in rivals if not np.isnan(rival.error)]
    tied = max(place for place, rival in enumerate(ranked, 1) if not ranked[0].beats(rival))
    return Ranking(tuple(rivals), tied)


@lru_cache(maxsize=32)
def _other_rivals(series: WindSeries, target: Target) -> tuple[Rival, ...]:
    """The slow part, which the decay does not change."""
    observed = series.catch if target == "catch" else series.cpue
    misses = (observed - observed.mean()) * len(observed) / (len(observed) - 1)
    mean = Rival("mean", translatable("Plain mean"), 1, False, misses, lambda _: None)
    return mean, _freon_fitted(series, target), *(_rival(form, series, target) for form in FORMS)


def _freon_fixed(fit: Fit) -> Rival:
    decay = np.array([fit.surface.decay * fit.series.effort.max()])
    basis = np.linalg.qr(regression_of(fit.series, fit.target).design(decay)[0]).Q
    slack = 1 - (basis**2).sum(axis=1)  # one less the leverage: the closed form for a linear model
    misses = fit.residuals / np.where(slack > 1e-9, slack, np.nan)
    return Rival("freon_fixed", translatable("Fréon, decay fixed"), 3, True, misses, partial(_peak, fit))


def _freon_fitted(series: WindSeries, target: Target) -> Rival:
    rival = partial(Rival, "freon_fitted", translatable("Fréon, decay fitted"), 4, True)
    misses = np.full(len(series.year), np.nan)
    try:
        fit = fit_surface(series, None, target)
    except InputError:
        return rival(misses, lambda _: None)
    whole = regression_of(series, target)
    for year, kept in enumerate(~np.eye(len(misses), dtype=bool) if fit.converged else ()):
        fold = Regression(whole.effort[kept], whole.indices[kept], whole.weight[kept])
        seen = fit.observed[None, kept]
        decay = fold.best_decay(seen)
        misses[year] = fit.observed[year] - whole.design(decay)[0, year] @ fold.solve(seen, decay)[0]
    return rival(misses, partial(_peak, fit))


def _peak(fit: Fit, wind: float) -> Peak:
    effort = float(fit.surface.effort_at_maximum(wind))
    return (float(fit.surface.catch(effort, wind)), effort) if fit.converged and effort > 0 else None


def _rival(form: Form, series: WindSeries, target: Target) -> Rival:
    effort_unit, cpue_unit = float(series.effort.max()), float(series.cpue.mean())
    effort, index = series.effort / effort_unit, standardised(series.wind)
    if target == "catch":
        weight, unit, observed = effort, effort_unit * cpue_unit, series.catch
    else:
        weight, unit, observed = np.ones_like(effort), cpue_unit, series.cpue
    parameters = form.fit(effort, index, weight, observed / unit)

    misses = np.full(len(effort), np.nan)
    for year, kept in enumerate(~np.eye(len(effort), dtype=bool) if parameters is not None else ()):
        fold = form.fit(effort[kept], index[kept], weight[kept], observed[kept] / unit)
        if fold is None:
            break
        misses[year] = observed[year] - unit * (weight * form.cpue(fold, effort, index))[year]

    centre, spread = float(series.wind.mean()), float(series.wind.std())

    def peak(wind: float) -> Peak:
        if parameters is None or np.isnan(misses).any():
            return None
        found = form.peak(parameters, (wind - centre) / spread)
        return None if found is None else (found[0] * effort_unit * cpue_unit, found[1] * effort_unit)

    return Rival(form.key, form.name, len(form.free), form.on_abundance or form.on_catchability, misses, peak)
