"""A fit with all that follows from it, kept so that a change of wind or effort refits nothing."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from engine.compiled import Floats
from engine.messages import InputError, Message
from engine.wind.fitting import Fit, Target, bootstrap, fit_seasonal, fit_surface
from engine.wind.maximum import Maximum, maximum_at
from engine.wind.rivals import Ranking, rank_forms
from engine.wind.series import WindSeries
from engine.wind.surface import Surface


@dataclass(frozen=True, eq=False)
class Analysis:
    fit: Fit
    draws: Surface
    seasonal: Fit | None  # where the series has a summer wind
    assumed_decay: float
    warnings: tuple[Message, ...]

    def maximum(self, wind: float) -> Maximum:
        """The maximum catch and its effort at this wind, with bootstrap intervals."""
        return maximum_at(self.fit, self.draws, wind)

    def catch_band(self, efforts: Floats, wind: float) -> Floats:
        """[low or high, effort]: the bootstrap interval of catch."""
        return self.fit.interval(self.draws.catch(efforts[:, None], wind))

    @cached_property
    def ranking(self) -> Ranking:
        return rank_forms(self.fit, self.assumed_decay)


@lru_cache(maxsize=64)
def analyse(
    series: WindSeries, decay: float, *, fit_decay: bool = False, target: Target = "cpue", level: float = 0.95
) -> Analysis:
    """Fit Fréon's surface at the assumed `decay`, per unit of effort, or with the decay fitted."""
    fixed = None if fit_decay else decay
    fit = fit_surface(series, fixed, target, level)
    warnings, seasonal = [*series.warnings, *fit.warnings], None
    if series.summer_wind is not None:
        try:
            seasonal = fit_seasonal(series, fixed, target, level)
        except InputError as error:  # the main fit stands without it
            warnings.append(Message("The seasonal regression was not run. {cause}", cause=error.message))
        if seasonal and not seasonal.converged:
            warnings.append(Message("The seasonal regression failed with the decay fitted. Fix the decay."))
            seasonal = None
    return Analysis(fit, bootstrap(fit), seasonal, decay, tuple(warnings))
