"""What a fit is worth, as the record that its model carries."""

import numpy as np

from engine.compiled import Floats
from engine.fleet.fitting.parameters import is_starter
from engine.fleet.fitting.problem import Comparison
from engine.fleet.fitting.results import Fit
from engine.fleet.model.quality import Forecast, Quality
from engine.origins import Origin

_WORST = 1e300


def quality_of(fit: Fit, comparison: Comparison, criterion: float, catch_ratios: Floats) -> Quality:
    """A starter must land the series' catch, so its flat line is each series' mean, not the best one."""
    seen, starter = comparison.observations, is_starter(fit.model)
    count = len(seen.series)
    facts: dict[str, object] = {
        "series_name": fit.series_name,
        "series": count,
        "observations": int(seen.counts.sum()),
        "misfit": min(criterion / count, _WORST) if np.isfinite(criterion) else _WORST,
        "flat": 1.0 if starter else seen.flat / count,
    }
    if not fit.stages:
        return Quality.model_validate(facts)
    last, tested = fit.stages[-1], fit.hindcast
    if starter:
        worst = int(np.abs(catch_ratios - 1).argmax())
        facts["worst_catch"] = (fit.model.stocks[worst].label.en, float(catch_ratios[worst]))
    if tested:
        facts["forecast"] = Forecast(
            first_year=tested.first_year,
            model=tested.model_score,
            seasonal_mean=tested.seasonal_score,
            recent_level=tested.recent_score,
        )
        facts["forecast_flattered"] = fit.model.source_of(fit.model, "last_year").origin is Origin.FITTED
    return Quality.model_validate(
        {
            **facts,
            "ending": last.ending.value,
            "free": last.free,
            "iterations": last.stage.iterations,
            "starts": len(last.starts),
            "agreeing": last.agreeing,
            "forecast_failed": fit.hindcast_failed,
            "members": len(fit.members),
            "members_missed": fit.members_missed,
        }
    )
