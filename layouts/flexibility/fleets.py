"""Flexible and narrow fleets side by side."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.fleet.model.fishery import Named
from engine.fleet.results.run import Output, Quantity
from layouts import charts, theme
from layouts.fleet_words import name_of, quantity_name, tactic_colours, title_of, unit_of
from layouts.flexibility.study import TOTALS, FlexibilityStudy
from layouts.language import number, tr
from layouts.panels import Cell, Chart, Json, Panel, Table, TableRow, Width
from layouts.scenarios.figures import change, change_bars, change_cell

_SOLE_NETS_ALLOWED = 10  # the year


def gear(study: FlexibilityStudy, stratum_id: str, stock_id: str) -> list[Panel]:
    """The paper's Figures 1 and 2, for any gear and stock."""
    model = study.narrow.model
    stratum, stock = _find(model.strata, stratum_id), _find(model.stocks, stock_id)
    trips = Output(Quantity.TRIPS, stratum=stratum.id)
    top = max(run.series(trips).max() for run in study[:2])
    tactics = {t.id: Output(Quantity.TRIPS, tactic=t.id) for t in model.tactics if t.stratum == stratum.id}
    marks = charts.event_lines(
        [(_SOLE_NETS_ALLOWED, tr("Sole nets allowed"))] if stratum.id == "gillnets" else []
    )
    panels = _stacks(study, "trips", stratum, tactics, top, marks=marks)
    if stock.id in model.stocks_of(stratum.id):
        title = tr("{gear}: catch a trip of {stock}", gear=title_of(stratum), stock=name_of(stock))
        panels.append(_lines(study, "cpue", title, Output(Quantity.CPUE, stock.id, stratum.id), "half"))
    title = tr("Biomass of {stock}", stock=name_of(stock))
    width: Width = "half" if len(panels) % 2 else "full"
    return [*panels, _lines(study, "biomass", title, Output(Quantity.STATUS, stock.id), width)]


def yearly_totals(study: FlexibilityStudy) -> list[Panel]:
    names = {quantity: quantity_name(study.narrow.model, quantity) for quantity in TOTALS}
    names[Quantity.NOT_FISHING] = tr("Units not fishing")
    outputs = {
        tr("{label}: {text}", label=name, text=tr("all canoes")): Output(quantity, artisanal=True)
        for quantity, name in names.items()
    }
    return [
        _lines(study, str(output.quantity), title, output, "half", yearly=True)
        for title, output in outputs.items()
    ]


def gains(study: FlexibilityStudy) -> Chart:
    """Fleets keep their numbers of units, so income a unit changes as the total does."""
    changes = [
        (title_of(fleet), change(*study.before_and_after(fleet.id)[Quantity.INCOME]))
        for fleet in study.narrow.model.strategies
    ]
    title = tr("{fleets} against flexible ones: fishing income of each fleet", fleets=study.narrow_name)
    chart = change_bars("winners", title, changes)
    ends = np.nan_to_num([0, *chart.traces[0]["x"]])
    room = 0.14 * np.ptp(ends) or 5  # for the labels; no slider needs a steadier axis
    chart.layout["xaxis"]["range"] = [ends.min() - room, ends.max() + room]
    return replace(chart, width="full", height=0)


def by_fleet(study: FlexibilityStudy) -> Table:
    model = study.narrow.model
    money, scale = unit_of(model, Quantity.INCOME, yearly=True)
    rows: list[TableRow] = []
    for fleet, flexible in zip(model.strategies, study.flexible.model.strategies, strict=True):
        means = study.before_and_after(fleet.id)
        changes = [change_cell(change(*pair)) for pair in means.values()]
        incomes = [Cell(number(income / scale), income / scale) for income in means[Quantity.INCOME]]
        tactics = f"{len(flexible.tactics)} → {len(fleet.tactics)}"
        rows.append([title_of(fleet), Cell(number(fleet.units, 4), fleet.units), tactics, *incomes, *changes])
    caption = tr("A fleet can gain when the others narrow, since fewer units then compete for its stocks.")
    header = [
        tr("Fleet"),
        tr("Fishing units"),
        tr("Tactics"),
        *(tr("{fleets}: fishing income", fleets=name) for _, name, _ in study.sides()),
        tr("Change in income"),
        tr("Change in catch"),
        tr("Change in trips"),
    ]
    note = tr(
        "Means over 13 years. Fishing income is the value of the catch less trip costs, in {unit}. "
        "Industrial vessels have no costs here.",
        unit=money,
    )
    return Table("fleets", tr("Fleet by fleet"), header, rows, caption=f"{note} {caption}")


def shares(study: FlexibilityStudy, strategy_id: str, yearly: bool) -> list[Panel]:
    model = study.narrow.model
    outputs = {t.id: Output(Quantity.SHARE, tactic=t.id, strategy=strategy_id) for t in model.tactics}
    return _stacks(study, "shares", _find(model.strategies, strategy_id), outputs, 1, yearly=yearly)


def _stacks(
    study: FlexibilityStudy,
    key: str,
    subject: Named,
    outputs: dict[str, Output],
    top: float,
    *,
    marks: Sequence[Json] = (),
    yearly: bool = False,
) -> list[Panel]:
    """A stack of tactics for each side, on the same scale."""
    model = study.narrow.model
    quantity = Quantity(next(iter(outputs.values())).quantity)
    (unit, scale), colours = unit_of(model, quantity, yearly), tactic_colours(model)
    layout = _by_year(unit, y={"range": [0, 1.04 * top / scale or 1]}, shapes=list(marks))
    panels: list[Panel] = []
    for side, name, run in reversed(study.sides()):
        series = {tactic: run.series(output, yearly) / scale for tactic, output in outputs.items()}
        shown = [tactic for tactic, values in series.items() if values.any()] or list(series)
        traces = [
            charts.area(title_of(_find(model.tactics, t)), run.times(yearly), series[t], colours[t])
            for t in shown
        ]
        what = (
            tr("trips with {gear}", gear=name_of(subject))
            if quantity is Quantity.TRIPS
            else tr("tactics of {fleet}", fleet=name_of(subject))
        )
        title = tr("{label}: {text}", label=name, text=what)
        panels.append(Chart(f"{key}-{side}", title, traces, layout, width="half", subject=subject.id))
    return panels


def _lines(
    study: FlexibilityStudy, key: str, title: str, output: Output, width: Width, yearly: bool = False
) -> Chart:
    quantity = Quantity.SHARE if output.quantity is Quantity.NOT_FISHING else Quantity(output.quantity)
    unit, scale = unit_of(study.narrow.model, quantity, yearly)
    traces = []
    for (_, name, run), colour in zip(study.sides(), (theme.MAIN, theme.ACCENT), strict=True):
        values = run.series(output, yearly) / scale
        if quantity is Quantity.CPUE:
            values[run.series(Output(Quantity.TRIPS, stratum=output.stratum), yearly) == 0] = np.nan
        traces.append(charts.line(name, run.times(yearly), values, colour, width=2.2 if yearly else 1.6))
    return Chart(key, title, traces, _by_year(unit), width=width, subject=title)


def _by_year(unit: str, **layout: Any) -> Json:
    axes = charts.by_year(unit, **layout)
    axes["xaxis"] |= {"tick0": 1, "dtick": 2}
    return axes


def _find(items: Sequence[Named], name: str) -> Named:
    return next(item for item in items if item.id == name)
