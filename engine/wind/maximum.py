"""The maximum catch at a wind, and how sure it is."""

from dataclasses import dataclass

import numpy as np

from engine.messages import InputError, Message
from engine.wind.fitting import Estimate, Fit
from engine.wind.series import LARGEST_VALUE
from engine.wind.surface import Surface


@dataclass(frozen=True)
class Maximum:
    """The first local maximum of catch. Where there is none, `reason` says why.

    Intervals are percentiles of the draws in which catch does not rise for ever; a draw with no catch at
    any effort counts as zero. `share_without` is the share of draws that the intervals leave out.
    """

    wind: float
    catch: Estimate | None
    effort: Estimate | None
    share_without: float
    reason: Message | None
    warnings: tuple[Message, ...]

    def warnings_beside(self, catch: float) -> list[Message]:
        """The warnings, with one more if `catch`, at the same wind and another effort, tops the maximum."""
        if self.catch is None or catch <= self.catch.value * (1 + 1e-9):
            return list(self.warnings)
        return [*self.warnings, Message("The maximum is the first peak: the formula rises again beyond it.")]


def maximum_at(fit: Fit, draws: Surface, wind: float) -> Maximum:
    """`draws` is `bootstrap(fit)`. Intervals are at the fit's confidence level."""
    if not abs(wind) <= LARGEST_VALUE:
        raise InputError("The wind must be a number within ±{limit:g}.", limit=LARGEST_VALUE)
    series = fit.series
    warnings = []
    if not series.wind.min() <= wind <= series.wind.max():
        warnings.append(
            Message(
                "Extrapolation: {wind:g} is outside the observed {low:g} to {high:g}.",
                wind=wind,
                low=float(series.wind.min()),
                high=float(series.wind.max()),
            )
        )
    efforts = draws.effort_at_maximum(wind)
    bounded = ~np.isnan(efforts)
    share_without = float((~bounded).mean())
    effort = float(fit.surface.effort_at_maximum(wind))
    if reason := _why_none(fit, effort):
        return Maximum(wind, None, None, share_without, reason, tuple(warnings))

    if effort > series.effort.max():
        warnings.append(Message("The maximum is extrapolated: its effort is above any observed."))
    values = (float(fit.surface.catch(effort, wind)), effort)
    limits = [[None, None]] * 2
    if bounded.any():
        samples = np.stack([draws.catch(efforts, wind), efforts])[:, bounded]
        limits = fit.interval(samples).T.tolist()
    catch_estimate, effort_estimate = (
        Estimate(value, *pair) for value, pair in zip(values, limits, strict=True)
    )
    return Maximum(wind, catch_estimate, effort_estimate, share_without, None, tuple(warnings))


def _why_none(fit: Fit, effort: float) -> Message | None:
    if not fit.converged:
        return Message("No maximum is given, because the fit failed.")
    if np.isnan(effort):
        return Message("There is no maximum: in this fit, catch keeps rising with effort.")
    if effort == 0:
        return Message("There is no maximum: this fit gives no catch at any effort.")
    return None
