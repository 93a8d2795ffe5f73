"""The main view: time series against the baseline, with the plausible range of each change."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from engine.compiled import Flags, Floats
from engine.fleet.results.ensemble import band
from engine.fleet.results.run import Output, Quantity
from layouts import charts, theme
from layouts.fleet_quality import summary
from layouts.fleet_words import colours
from layouts.language import capitalised, tr
from layouts.panels import Chart, Json, Panel, Text
from layouts.scenarios import uncertainty
from layouts.scenarios.changes import shares
from layouts.scenarios.figures import Frame
from layouts.scenarios.study import ScenariosStudy, Sides

_LEAST_BASELINE = 0.05  # of its highest: below this, a chart in per cent would be all spikes
_MOST_MEMBERS = 0.97


def first_row(chosen: ScenariosStudy) -> list[Chart]:
    """Income and the stock."""
    sides = (
        chosen.sides if chosen.yearly else chosen.in_members([chosen.income, chosen.biomass], yearly=False)
    )
    return _first_row(chosen, sides)


def _first_row(chosen: ScenariosStudy, sides: Mapping[Output, Sides]) -> list[Chart]:
    income = _chart(chosen, sides, "revenue", chosen.income, width="wide")  # requests know it by this key
    stock = _chart(chosen, sides, "stock-biomass", chosen.biomass, width="third")
    for chart in (income, stock):
        *_, baseline, scenario = (trace["y"] for trace in chart.traces)
        chart.layout["yaxis"] |= charts.steady(baseline.max(), scenario.max())
    for shape in stock.layout["shapes"]:  # the chart beside it names them
        del shape["label"]
    stock.layout["showlegend"] = False
    stock.layout["yaxis"]["title"]["text"] = tr("Biomass ({unit})", unit=chosen.frame.unit(chosen.biomass)[0])
    return [income, replace(stock, title=capitalised(chosen.stock_name))]


def overview(chosen: ScenariosStudy, odd_levels: Sequence[str]) -> list[Panel]:
    income, catch, trips, _, stock_catch, stock_cpue = outputs = chosen.overview_outputs
    sides = chosen.sides if chosen.yearly else chosen.in_members(outputs, yearly=False)
    uncaught = "" if chosen.stock in chosen.caught else tr("This gear does not catch this stock.")
    meaning = " ".join([*uncertainty.meaning(chosen), *odd_levels, summary(chosen.model)]).strip()
    half = partial(_chart, chosen, sides, width="half", height=220)
    return [
        *_first_row(chosen, sides),
        half("catch", catch),
        half("trips", trips),
        _change_in_income(chosen.frame, income, sides.get(income), chosen.stratum_name),
        Text(
            "sure",
            tr("How sure it is"),
            [" ".join(uncertainty.agreement(chosen))],
            caption=meaning,
            highlight=True,
            width="half",
        ),
        half("stock-catch", stock_catch, caption=uncaught),
        half("stock-cpue", stock_cpue, caption=uncaught),
    ]


def _chart(
    chosen: ScenariosStudy, sides: Mapping[Output, Sides], key: str, output: Output, **panel: Any
) -> Chart:
    frame = chosen.frame
    colour = colours(chosen.model.stocks)[chosen.stock] if output.stock else theme.MAIN
    under = _around_baseline(frame, output, sides[output], colour) if sides else ()
    return frame.chart(key, output, of=chosen.subject(output), colour=colour, under=under, **panel)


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
