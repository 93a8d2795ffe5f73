"""The Scenarios tab's views of tactics, stocks and fleets."""

import numpy as np

from engine.fleet.results import Output, Quantity
from layouts import charts, theme
from layouts.fleet_words import colours, options, tactic_colours, title_of, unit_of
from layouts.language import number, percent, tr
from layouts.panels import Cell, Chart, Panel, Table, TableRow
from layouts.scenarios.answer import gains, outcome, stock_name
from layouts.scenarios.figures import change_bars, change_cell
from layouts.scenarios.study import Study


def tactics(chosen: Study) -> list[Panel]:
    model, frame = chosen.model, chosen.frame
    used = next(fleet.tactics for fleet in model.strategies if fleet.id == chosen.strategy)
    names, paints = options(model.tactics), tactic_colours(model)
    shares = {name: Output(Quantity.SHARE, tactic=name, strategy=chosen.strategy) for name in used}
    unit, _ = unit_of(model, Quantity.SHARE, chosen.yearly)
    layout = charts.by_year(unit, y={"range": [0, 100], "hoverformat": ".1f"})
    panels: list[Panel] = []
    for key, title, run in (
        ("baseline", tr("Baseline"), frame.baseline),
        ("scenario", tr("Scenario"), frame.run),
    ):
        stack = [charts.area(names[t], frame.times, frame.values(run, shares[t]), paints[t]) for t in used]
        panels.append(Chart(key, title, stack, layout, width="half", height=230, subject=chosen.strategy))
    rows: list[TableRow] = []
    for tactic, output in shares.items():
        before, after = outcome(chosen, output)
        points = 100 * (after - before)
        shift = Cell(number(round(points, 1), signed=True), points)
        rows.append(
            [names[tactic], *(Cell(percent(share, 1), 100 * share) for share in (before, after)), shift]
        )
    header = [tr("Tactic"), tr("Baseline (%)"), tr("Scenario (%)"), tr("Change (points)")]
    return [*panels, Table("shares", tr("Share of the units in {year}", year=chosen.until), header, rows)]


def stocks(chosen: Study) -> list[Panel]:
    names = options(chosen.model.stocks)
    before, after = 100 * np.array([outcome(chosen, Output(Quantity.STATUS, stock=s)) for s in names]).T
    bars = [
        charts.bars(tr("Baseline"), before, list(names.values()), "#b8c3c9", orientation="h"),
        charts.bars(tr("Scenario"), after, list(names.values()), theme.MAIN, orientation="h"),
    ]
    share = tr("Biomass (% of carrying capacity)")
    height = max(270, 50 + 24 * len(names))
    return [
        Chart(
            "status",
            tr("Every stock in {year}", year=chosen.until),
            bars,
            charts.axes(share, tr("Stock"), y={"autorange": "reversed"}, shapes=[charts.rule(x=50)]),
            caption=tr("Left of the dotted line, a stock is below the biomass at which it grows fastest."),
            width="half",
            height=height,
        ),
        chosen.frame.chart(
            "history",
            Output(Quantity.STATUS, stock=chosen.stock),
            of=stock_name(chosen),
            colour=colours(chosen.model.stocks)[chosen.stock],
            layout={"shapes": [charts.rule(y=50, label=tr("greatest growth"))], "y": {"range": [0, 105]}},
            caption=tr("Each run is measured against its own carrying capacity, which an event may change."),
            width="half",
            height=height,
        ),
    ]


def winners(chosen: Study) -> list[Panel]:
    model, frame, shares = chosen.model, chosen.frame, gains(chosen)
    paints = colours(model.strategies)
    unit, scale = unit_of(model, Quantity.REVENUE_PER_UNIT, yearly=True)
    lines = []
    rows: list[TableRow] = []
    for fleet, share in shares:
        output = Output(Quantity.REVENUE_PER_UNIT, strategy=fleet.id)
        before, after = frame.values(frame.baseline, output), frame.values(frame.run, output)
        path = np.divide(after - before, np.abs(before), out=np.full_like(after, np.nan), where=before != 0)
        lines.append(frame.line(title_of(fleet), 100 * path, paints[fleet.id]))
        rows.append(
            [title_of(fleet), *(amount / scale for amount in outcome(chosen, output)), change_cell(share)]
        )
    title = tr("Net revenue a unit in {year}, against the baseline", year=chosen.until)
    header = [tr("Fleet"), f"{tr('Baseline')} ({unit})", f"{tr('Scenario')} ({unit})", tr("Change (%)")]
    caption = tr(
        "Net revenue is the value of the catch less trip costs, plus what is earned by not fishing here."
    )
    over_time = frame.axes(tr("Change (%)"))
    return [
        change_bars("gains", title, [(title_of(fleet), share) for fleet, share in shares]),
        Chart("paths", tr("The same change over time"), lines, over_time, width="half", height=240),
        Table(
            "revenues", tr("Net revenue a unit in {year}", year=chosen.until), header, rows, caption=caption
        ),
    ]
