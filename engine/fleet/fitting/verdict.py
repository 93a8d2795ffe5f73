"""What a fit is worth, as the record that its model carries."""

from collections.abc import Iterator

import numpy as np

from engine.compiled import Floats
from engine.fleet.fitting.depletion import assessments_of
from engine.fleet.fitting.parameters import built_from_series, is_starter
from engine.fleet.fitting.problem import Comparison
from engine.fleet.fitting.results import Fit
from engine.fleet.fitting.status import UNKNOWN, Assessment
from engine.fleet.model.fishery import Model, Stock
from engine.fleet.model.quality import Basis, Forecast, Quality, Status
from engine.fleet.results.series import SurveySeries
from engine.messages import Message
from engine.origins import Origin

_WORST = 1e300
_UNINFORMED = 0.6  # the width of a range of status that is hardly narrower than the prior's


def quality_of(
    fit: Fit, comparison: Comparison, criterion: float, catch_ratios: Floats, depletion: Floats
) -> Quality:
    """`depletion` [stock] is the last year's.

    A starter must land the series' catch, so its flat line is each series' mean, not the best one.
    """
    seen, starter = comparison.observations, is_starter(fit.model)
    count = len(seen.series)
    facts: dict[str, object] = {
        "series_name": fit.series_name,
        "series": count,
        "observations": int(seen.counts.sum()),
        "misfit": min(criterion / count, _WORST) if np.isfinite(criterion) else _WORST,
        "flat": 1.0 if starter else seen.flat / count,
        "status": [
            _status(
                fit.model.stocks[k],
                assessment,
                float(depletion[k] if fit.stages else assessment.central.depletion[-1]),
            )
            for k, assessment in sorted(comparison.assessments.items())
        ],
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


def _status(stock: Stock, assessment: Assessment, central: float) -> Status:
    low, high = assessment.last_range
    basis: Basis = "series" if high - low < _UNINFORMED else "nothing"
    if stock.status_bounds != UNKNOWN:
        basis = "user"
    return Status(
        stock=stock.id, central=central, low=min(low, central), high=max(high, central), basis=basis
    )


def contradicted(model: Model, survey: SurveySeries) -> Iterator[Message]:
    """About each status that the user gave and that the series alone all but rule out."""
    if all(stock.status_bounds in (None, UNKNOWN) for stock in model.stocks):
        return
    stocks = tuple(stock.model_copy(update={"status_bounds": UNKNOWN}) for stock in model.stocks)
    for k, alone in assessments_of(model.model_copy(update={"stocks": stocks}), survey).items():
        (low, high), (least, most) = alone.last_range, model.stocks[k].status_bounds or UNKNOWN
        if high - low < _UNINFORMED and (least > high or most < low):
            yield Message(
                "The series alone put {stock} at {low:.0%} to {high:.0%} of capacity, outside the range that "
                "you gave. The model follows yours: check it.",
                stock=model.stocks[k].label.en,
                low=low,
                high=high,
            )


def unassessed(model: Model) -> list[Message]:
    """A warning for a starter model of an earlier release, whose stocks' status is a starting guess."""
    if not built_from_series(model) or any(stock.status_bounds for stock in model.stocks):
        return []
    return [Message("This model’s stock status is assumed, and may be too hopeful. Fit a new starter model.")]
