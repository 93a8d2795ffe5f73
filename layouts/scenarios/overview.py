"""The main view: time series against the baseline, with the plausible range of each change."""

from collections.abc import Sequence

import numpy as np

from engine.compiled import Floats
from engine.fleet.ensemble import band
from engine.fleet.results import Output, Quantity
from layouts import charts, theme
from layouts.fleet_words import colours
from layouts.language import tr
from layouts.panels import Chart, Json, Panel, Text
from layouts.scenarios import uncertainty
from layouts.scenarios.changes import shares
from layouts.scenarios.figures import Frame
from layouts.scenarios.study import Sides, Study

_LEAST_BASELINE = 0.05  # of its highest: below this, a chart in per cent would be all spikes


def overview(chosen: Study, odd_levels: Sequence[str]) -> list[Panel]:
    income, catch, trips, biomass, stock_catch, stock_cpue = outputs = chosen.overview_outputs
    sides = chosen.sides if chosen.yearly else chosen.in_members(outputs, yearly=False)
    frame, paint = chosen.frame, colours(chosen.model.stocks)[chosen.stock]
    uncaught = "" if chosen.stock in chosen.caught else tr("This gear does not catch this stock.")

    def chart(key: str, output: Output, width: str, caption: str = "") -> Chart:
        colour, of = (paint, chosen.stock_name) if output.stock else (theme.MAIN, "")
        under = _around_baseline(frame, output, sides[output], colour) if sides else ()
        return frame.chart(
            key, output, of=of, colour=colour, under=under, width=width, height=215, caption=caption
        )

    meaning = " ".join([*uncertainty.meaning(chosen), *odd_levels])
    return [
        _change_in_income(frame, income, sides.get(income)),
        chart("revenue", income, "half"),  # requests for its numbers know it by this key
        Text("sure", "", [" ".join(uncertainty.agreement(chosen))], caption=meaning, highlight=True),
        chart("catch", catch, "third"),
        chart("trips", trips, "third"),
        chart("stock-biomass", biomass, "third"),
        chart("stock-catch", stock_catch, "half", uncaught),
        chart("stock-cpue", stock_cpue, "half", uncaught),
    ]


def _change_in_income(frame: Frame, income: Output, sides: Sides | None) -> Chart:
    """The baselines alone decide between per cent and amounts, so the axis stays through a drag."""
    unit, scale = frame.unit(income)
    before, after = (frame.values(run, income) for run in (frame.baseline, frame.run))
    in_percent = _is_steady(before) and (sides is None or _is_steady(sides.before))
    traces = [
        frame.line(tr("Scenario"), 100 * (after / before - 1) if in_percent else after - before, theme.MAIN)
    ]
    if sides:
        changes = sides.after - sides.before
        low, _, high = band(100 * changes / sides.before if in_percent else changes / scale)
        traces = [*charts.band(tr("Plausible range"), frame.times, low, high), *traces]
    layout = frame.axes(tr("Change (%)") if in_percent else tr("Change ({unit})", unit=unit))
    title, subject = (
        tr("Change in fishing income from the baseline"),
        f"{frame.run.model.id} {frame.since} {income}",
    )
    return Chart("change", title, traces, layout, width="half", height=215, subject=subject)


def _is_steady(baseline: Floats) -> bool:
    """Along the last axis."""
    return bool(np.all(baseline.min(axis=-1) > _LEAST_BASELINE * np.abs(baseline).max(axis=-1)))


def _around_baseline(frame: Frame, output: Output, sides: Sides, colour: str) -> list[Json]:
    """Each member's change from its own baseline, applied to the baseline that is drawn.

    Members differ more in level than in response, so a band of their levels would hide what they agree on.
    """
    baseline, share = frame.values(frame.baseline, output), shares(*sides)
    as_amount = np.isnan(share) | (baseline <= 0)
    moved = baseline + np.where(
        as_amount, (sides.after - sides.before) / frame.unit(output)[1], baseline * share
    )
    low, _, high = band(moved if output.quantity == Quantity.INCOME else np.maximum(moved, 0))
    gaps = np.isnan(frame.values(frame.run, output))
    low[gaps] = high[gaps] = np.nan
    return charts.band(tr("Plausible range"), frame.times, low, high, colour)
