"""Flexible and narrow fleets side by side."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from engine.fleet.flexibility import peak, totals
from engine.fleet.model import Named
from engine.fleet.results import Output, Quantity, Run
from engine.origins import Origin
from layouts import charts, theme
from layouts.fleet_words import name_of, quantity_name, tactic_colours, title_of, unit_of
from layouts.language import number, percent, tr
from layouts.panels import Answer, Cell, Chart, Json, KeyFigure, Panel, Table, TableRow, Width
from layouts.scenarios.figures import change, change_bars, change_cell, key_figure

_TOTALS = (Quantity.TRIPS, Quantity.CATCH, Quantity.REVENUE)  # in the order of `Totals`
_SOLE_NETS_ALLOWED = 10  # the year


class Fleets(NamedTuple):
    flexible: Run
    narrow: Run
    edited: bool  # whether the narrow fleets are the user's

    @property
    def narrow_name(self) -> str:
        return tr("Your fleets") if self.edited else tr("Narrow fleets")

    def sides(self) -> list[tuple[str, str, Run]]:
        """Each side's key, name and run."""
        return [("flexible", tr("Flexible fleets"), self.flexible), ("narrow", self.narrow_name, self.narrow)]


def answer(fleets: Fleets) -> Answer:
    model, figures, changes = fleets.narrow.model, [], []
    for quantity, before, after in zip(_TOTALS, totals(fleets.flexible), totals(fleets.narrow), strict=True):
        changes.append(percent(change(before, after), 1, signed=True))
        label = quantity_name(model, quantity)
        figures.append(key_figure(label, fleets.narrow, Output(quantity), before, after))
    gillnets = Output(Quantity.TRIPS, stratum="gillnets")
    flexible, narrow = (peak(run, gillnets, model.first_year, model.last_year) for run in fleets[:2])
    against = tr("{trips} with flexible fleets", trips=number(flexible.trips))
    figures.append(KeyFigure(tr("Gill-net trips, busiest month"), number(narrow.trips), against))
    sentence = tr(
        "{fleets} against flexible ones, over 13 years: trips {trips}, catch {catch}, net revenue {revenue}. "
        "Gill netting peaks at {narrow} trips a month, against {flexible}.",
        fleets=fleets.narrow_name,
        trips=changes[0],
        catch=changes[1],
        revenue=changes[2],
        narrow=number(narrow.trips),
        flexible=number(flexible.trips),
    )
    if _tactics_of(fleets.flexible) == _tactics_of(fleets.narrow):
        sentence = tr("Your fleets are the flexible ones. Untick a tactic to see what it is worth.")
    origins = [
        (Origin.PUBLISHED, tr("stocks, catchabilities, fleets and dated changes (Laloë and Samba 1991).")),
        (Origin.CORRECTED, tr("three rows of the narrow fleets' table, which look mis-scanned.")),
        (Origin.ASSUMED, tr("the seasons of every stock but groupers.")),
        (Origin.RECONSTRUCTED, tr("costs, other incomes, working days and the biomass out of reach.")),
        (Origin.SYNTHETIC, tr("every series here is computed by the model. None is an observation.")),
    ]
    caveat = tr("Canoes only, in the paper's FCFA. Calibrated to give the paper's result, so no test of it.")
    return Answer(sentence, figures, origins, caveat=caveat)


def _tactics_of(run: Run) -> list[set[str]]:
    return [set(strategy.tactics) for strategy in run.model.strategies]


def gear(fleets: Fleets, stratum_id: str, stock_id: str) -> list[Panel]:
    """The paper's Figures 1 and 2, for any gear and stock."""
    model = fleets.narrow.model
    stratum, stock = _find(model.strata, stratum_id), _find(model.stocks, stock_id)
    trips = Output(Quantity.TRIPS, stratum=stratum.id)
    top = max(run.series(trips).max() for run in fleets[:2])
    tactics = {t.id: Output(Quantity.TRIPS, tactic=t.id) for t in model.tactics if t.stratum == stratum.id}
    mark = charts.rule(x=_SOLE_NETS_ALLOWED, label=tr("sole nets allowed") + "\u00a0")
    panels = _stacks(fleets, "trips", stratum, tactics, top, marks=[mark] if stratum.id == "gillnets" else [])
    if stock.id in model.stocks_of(stratum.id):
        title = tr("{gear}: catch a trip of {stock}", gear=title_of(stratum), stock=name_of(stock))
        panels.append(_lines(fleets, "cpue", title, Output(Quantity.CPUE, stock.id, stratum.id), "half"))
    title = tr("Biomass of {stock}", stock=name_of(stock))
    width: Width = "half" if len(panels) % 2 else "full"
    return [*panels, _lines(fleets, "biomass", title, Output(Quantity.STATUS, stock.id), width)]


def yearly_totals(fleets: Fleets) -> list[Panel]:
    outputs = {quantity_name(fleets.narrow.model, q): Output(q, artisanal=True) for q in _TOTALS}
    outputs[tr("Units not fishing")] = Output(Quantity.NOT_FISHING, artisanal=True)
    return [
        _lines(fleets, str(output.quantity), title, output, "half", yearly=True)
        for title, output in outputs.items()
    ]


def winners(fleets: Fleets) -> list[Panel]:
    model = fleets.narrow.model
    money, scale = unit_of(model, Quantity.REVENUE_PER_UNIT, yearly=True)
    rows: list[TableRow] = []
    gains = []
    for fleet, flexible in zip(model.strategies, fleets.flexible.model.strategies, strict=True):
        before, after = (totals(run, fleet.id) for run in fleets[:2])
        changes = list(map(change, before, after))
        gains.append((title_of(fleet), changes[-1]))
        incomes = [side.revenue / fleet.units / scale for side in (before, after)]
        counts = [len(flexible.tactics), len(fleet.tactics)]
        rows.append(
            [title_of(fleet), *counts, *(Cell(number(x), x) for x in incomes), *map(change_cell, changes)]
        )
    title = tr("{fleets}: net revenue a unit", fleets=fleets.narrow_name)
    caption = tr("A fleet can gain when the others narrow, since fewer units then compete for its stocks.")
    names = [name for _, name, _ in fleets.sides()]
    header = [
        tr("Fleet"),
        *(tr("{fleets}: tactics", fleets=name) for name in names),
        *(tr("{fleets}: net revenue a unit", fleets=name) for name in names),
        tr("Change in trips"),
        tr("Change in catch"),
        tr("Change in net revenue"),
    ]
    note = tr("Means over 13 years. Net revenue is in {unit}, and includes other work.", unit=money)
    return [
        replace(change_bars("winners", title, gains, caption), width="full"),
        Table("fleets", tr("Fleet by fleet"), header, rows, caption=note),
    ]


def shares(fleets: Fleets, strategy_id: str, yearly: bool) -> list[Panel]:
    model = fleets.narrow.model
    outputs = {t.id: Output(Quantity.SHARE, tactic=t.id, strategy=strategy_id) for t in model.tactics}
    return _stacks(fleets, "shares", _find(model.strategies, strategy_id), outputs, 1, yearly=yearly)


def _stacks(
    fleets: Fleets,
    key: str,
    subject: Named,
    outputs: dict[str, Output],
    top: float,
    *,
    marks: Sequence[Json] = (),
    yearly: bool = False,
) -> list[Panel]:
    """A stack of tactics for each side, on the same scale."""
    model = fleets.narrow.model
    quantity = Quantity(next(iter(outputs.values())).quantity)
    (unit, scale), colours = unit_of(model, quantity, yearly), tactic_colours(model)
    layout = _by_year(unit, y={"range": [0, 1.04 * top / scale or 1]}, shapes=list(marks))
    panels: list[Panel] = []
    for side, name, run in fleets.sides():
        series = {tactic: run.series(output, yearly) / scale for tactic, output in outputs.items()}
        shown = [tactic for tactic, values in series.items() if values.any()] or list(series)
        traces = [
            charts.area(title_of(_find(model.tactics, t)), run.times(yearly), series[t], colours[t])
            for t in shown
        ]
        title = tr("{label}: {text}", label=name, text=name_of(subject))
        panels.append(Chart(f"{key}-{side}", title, traces, layout, width="half", subject=subject.id))
    return panels


def _lines(fleets: Fleets, key: str, title: str, output: Output, width: Width, yearly: bool = False) -> Chart:
    quantity = Quantity.SHARE if output.quantity is Quantity.NOT_FISHING else Quantity(output.quantity)
    unit, scale = unit_of(fleets.narrow.model, quantity, yearly)
    traces = []
    for (_, name, run), colour in zip(fleets.sides(), (theme.MAIN, theme.ACCENT), strict=True):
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
