"""The main view: time series against the baseline, with the plausible range of each change."""

from collections.abc import Sequence

import numpy as np

from engine.compiled import Flags, Floats
from engine.fleet.results.ensemble import band
from engine.fleet.results.run import Output, Quantity
from layouts import charts, theme
from layouts.fleet_quality import summary
from layouts.fleet_words import colours
from layouts.language import tr
from layouts.panels import Chart, Json, Panel, Text
from layouts.scenarios import uncertainty
from layouts.scenarios.changes import shares
from layouts.scenarios.figures import Frame
from layouts.scenarios.study import ScenariosStudy, Sides

_LEAST_BASELINE = 0.05  # of its highest: below this, a chart in per cent would be all spikes
_MOST_MEMBERS = 0.97


def overview(chosen: ScenariosStudy, odd_levels: Sequence[str]) -> list[Panel]:
    income, catch, trips, biomass, stock_catch, stock_cpue = outputs = chosen.overview_outputs
    sides = chosen.sides if chosen.yearly else chosen.in_members(outputs, yearly=False)
    frame, paint = chosen.frame, colours(chosen.model.stocks)[chosen.stock]
    uncaught = "" if chosen.stock in chosen.caught else tr("This gear does not catch this stock.")

    def chart(key: str, output: Output, caption: str = "") -> Chart:
        colour, of = paint if output.stock else theme.MAIN, chosen.subject(output)
        under = _around_baseline(frame, output, sides[output], colour) if sides else ()
        return frame.chart(
            key, output, of=of, colour=colour, under=under, width="third", height=215, caption=caption
        )

    meaning = " ".join([*uncertainty.meaning(chosen), *odd_levels, summary(chosen.model)]).strip()
    verdict = " ".join(uncertainty.agreement(chosen))
    return [
        chart("revenue", income),  # requests for its numbers know it by this key
        chart("catch", catch),
        chart("trips", trips),
        _change_in_income(frame, income, sides.get(income), chosen.stratum_name),
        Text("sure", "", [verdict], caption=meaning, highlight=True, width="half"),
        chart("stock-biomass", biomass),
        chart("stock-catch", stock_catch, uncaught),
        chart("stock-cpue", stock_cpue, uncaught),
    ]


def _change_in_income(frame: Frame, income: Output, sides: Sides | None, of: str) -> Chart:
    unit, scale = frame.unit(income)
    before, after = (frame.values(run, income) for run in (frame.baseline, frame.run))
    in_percent = _suits_percent(before, sides)
    change = 100 * (after / before - 1) if in_percent else after - before
    traces = [frame.line(tr("Scenario"), change, theme.MAIN)]
    if sides:
        low, _, high = band(
            100 * _over_baseline(sides) if in_percent else (sides.after - sides.before) / scale
        )
        traces = [*charts.band(tr("Plausible range"), frame.times, low, high), *traces]
    layout = frame.axes(tr("% against the baseline") if in_percent else tr("Change ({unit})", unit=unit))
    title = tr("{label}: {text}", label=tr("Change in income"), text=of)
    subject = f"{frame.run.model.id} {frame.since} {income}"
    return Chart("change", title, traces, layout, width="half", height=240, subject=subject)


def _suits_percent(baseline: Floats, sides: Sides | None) -> bool:
    """The baselines alone decide, so the axis stays through a drag. Strays are outside the band anyway."""
    return bool(_is_steady(baseline) and (sides is None or _is_steady(sides.before).mean() >= _MOST_MEMBERS))


def _is_steady(baseline: Floats) -> Flags:
    """Along the last axis."""
    return np.asarray(baseline.min(axis=-1) > _LEAST_BASELINE * np.abs(baseline).max(axis=-1))


def _over_baseline(sides: Sides) -> Floats:
    return (sides.after - sides.before) / np.maximum(np.abs(sides.before), 1e-9)


def _around_baseline(frame: Frame, output: Output, sides: Sides, colour: str) -> list[Json]:
    """Each member's change from its own baseline, applied to the baseline that is drawn.

    Members differ more in level than in response, so a band of their levels would hide what they agree on.
    """
    baseline = frame.values(frame.baseline, output)
    moved = baseline + (sides.after - sides.before) / frame.unit(output)[1]
    if output.quantity != Quantity.INCOME:
        share = shares(*sides)
        moved = np.where(np.isnan(share) | (baseline == 0), np.maximum(moved, 0), baseline * (1 + share))
    elif _suits_percent(baseline, sides):
        moved = baseline * (1 + _over_baseline(sides))
    low, _, high = band(np.where((sides.after == 0) & (sides.before != 0), 0, moved))
    gaps = np.isnan(frame.values(frame.run, output))
    low[gaps] = high[gaps] = np.nan
    return charts.band(tr("Plausible range"), frame.times, low, high, colour)
