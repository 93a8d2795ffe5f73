"""The Scenarios tab's views of tactics, stocks and fleets, and of why they change."""

import numpy as np

from callbacks.scenarios.answer import gains, outcome, stock_name, stratum_options
from callbacks.scenarios.state import ScenarioState, Study, study
from engine.fleet.attribution import attribute
from engine.fleet.results import Output, Quantity
from engine.fleet.simulation import simulate
from layouts import charts, theme
from layouts.fleet_words import colours, options, quantity_name, title_of, unit_of
from layouts.language import number, percent, tr
from layouts.panels import Cell, Chart, Panel, Table, Text, tone_of
from layouts.scenarios import figures
from layouts.scenarios.events import event_name, headline_name


def tactics(state: ScenarioState) -> list[Panel]:
    chosen = study(state)
    model, times = chosen.model, chosen.run.times(state.yearly)
    used = next(fleet.tactics for fleet in model.strategies if fleet.id == chosen.strategy)
    paints = colours([tactic for tactic in model.tactics if tactic.fishing])
    layers = [
        (
            title_of(tactic),
            Output(Quantity.SHARE, tactic=tactic.id, strategy=chosen.strategy),
            paints.get(tactic.id),
        )
        for tactic in model.tactics
        if tactic.id in used
    ]
    panels: list[Panel] = []
    for key, title, run in (
        ("baseline", tr("Baseline"), chosen.baseline),
        ("scenario", tr("Scenario"), chosen.run),
    ):
        stack = [
            charts.area(name, times, 100 * run.series(output, state.yearly), paint or "#cdd5da")
            for name, output, paint in layers
        ]
        layout = charts.by_year(tr("% of the fleet's units"), y={"range": [0, 100], "hoverformat": ".1f"})
        panels.append(Chart(key, title, stack, layout, width="half", subject=chosen.strategy))
    rows = []
    idle = (tr("Not fishing here, in all"), Output(Quantity.NOT_FISHING, strategy=chosen.strategy), None)
    for name, output, _ in (*layers, idle):
        before, after = (100 * share for share in outcome(chosen, output))
        shift = Cell(
            number(round(after - before, 1), signed=True), after - before, tone_of(after - before, 0.05)
        )
        rows.append([name, *(Cell(percent(share / 100, 1), share) for share in (before, after)), shift])
    header = [tr("Tactic"), tr("Baseline (%)"), tr("Scenario (%)"), tr("Change (points)")]
    return [*panels, Table("shares", tr("Share of the units in {year}", year=chosen.until), header, rows)]


def stocks(state: ScenarioState) -> list[Panel]:
    chosen = study(state)
    model, yearly = chosen.model, state.yearly
    names, paints = options(model.stocks), colours(model.stocks)
    before, after = 100 * np.array([outcome(chosen, Output(Quantity.STATUS, stock=s)) for s in names]).T
    share_title, best = tr("Biomass (% of carrying capacity)"), tr("greatest growth")
    bars = [
        charts.bars(tr("Baseline"), before, list(names.values()), "#b8c3c9", orientation="h"),
        charts.bars(tr("Scenario"), after, list(names.values()), theme.MAIN, orientation="h"),
    ]
    layout = charts.axes(share_title, tr("Stock"), y={"autorange": "reversed"}, shapes=[charts.rule(x=50)])
    output = Output(Quantity.STATUS, stock=chosen.stock)
    series = (100 * run.series(output, yearly) for run in (chosen.baseline, chosen.run))
    lines = figures.pair(chosen.run.times(yearly), next(series), next(series), paints[chosen.stock], yearly)
    height = max(270, 60 + 26 * len(names))
    return [
        Chart(
            "status",
            tr("Every stock in {year}", year=chosen.until),
            bars,
            layout,
            caption=tr("Left of the dotted line, a stock is below the biomass at which it grows fastest."),
            width="half",
            height=height,
        ),
        Chart(
            "history",
            names[chosen.stock],
            lines,
            figures.timeline(
                share_title, chosen.run, chosen.scenario, shapes=[charts.rule(y=50, label=best)]
            ),
            caption=tr("Each run is measured against its own carrying capacity, which an event may change."),
            width="half",
            height=height,
            subject=chosen.stock,
        ),
    ]


def winners(state: ScenarioState) -> list[Panel]:
    chosen = study(state)
    model, yearly, shares = chosen.model, state.yearly, gains(chosen)
    paints = colours(model.strategies)
    unit, scale = unit_of(model, Quantity.REVENUE_PER_UNIT, yearly=True)
    lines, rows = [], []
    for fleet, share in shares:
        output = Output(Quantity.REVENUE_PER_UNIT, strategy=fleet.id)
        before, after = (run.series(output, yearly) for run in (chosen.baseline, chosen.run))
        path = 100 * np.divide(
            after - before, np.abs(before), out=np.full_like(after, np.nan), where=before != 0
        )
        lines.append(
            charts.line(
                title_of(fleet), chosen.run.times(yearly), path, paints[fleet.id], width=2 if yearly else 1
            )
        )
        amounts = [amount / scale for amount in outcome(chosen, output)]
        rows.append([title_of(fleet), *amounts, figures.change_cell(share)])
    title = tr("Net revenue a unit in {year}, against the baseline", year=chosen.until)
    header = [tr("Fleet"), f"{tr('Baseline')} ({unit})", f"{tr('Scenario')} ({unit})", tr("Change (%)")]
    caption = tr(
        "Net revenue is the value of the catch less trip costs, plus what is earned by not fishing here."
    )
    layout = figures.timeline(tr("Change (%)"), chosen.run, chosen.scenario)
    return [
        figures.change_bars("gains", title, [row[0] for row in rows], [s for _, s in shares], width="half"),  # type: ignore[misc]
        Chart("paths", tr("The same change over time"), lines, layout, width="half", height=240),
        Table(
            "revenues", tr("Net revenue a unit in {year}", year=chosen.until), header, rows, caption=caption
        ),
    ]


def _measure(chosen: Study) -> tuple[Output, str]:
    """The output that the user picked, and what it is of."""
    quantity = Quantity(chosen.state.quantity)
    stratum = stratum_options(chosen)[chosen.stratum]
    if quantity is Quantity.BIOMASS:
        return Output(quantity, stock=chosen.stock), stock_name(chosen)
    if quantity is Quantity.CPUE:
        return chosen.output(quantity, chosen.stock), f"{stock_name(chosen)} · {stratum}"
    return chosen.output(quantity), stratum


def causes(state: ScenarioState) -> list[Panel]:
    chosen = study(state)
    events, model, yearly = chosen.scenario.events, chosen.model, state.yearly
    if not events:
        return [Text("none", "", [tr("There is no event, so there is no change to explain.")])]
    names = [
        headline_name(name, e, model) for name, e in chosen.headlines.items() if any(e is f for f in events)
    ]
    names += [event_name(event, position) for position, event in enumerate(state.events)]
    output, subject = _measure(chosen)
    quantity = Quantity(output.quantity)
    unit, scale = unit_of(model, quantity, yearly)
    split = attribute(chosen.prepared, chosen.scenario, output, yearly=yearly)
    times, parts, whole = (
        chosen.run.times(yearly),
        split.parts / scale,
        (split.scenario - split.baseline) / scale,
    )
    first = max(0, int(np.searchsorted(times, min(min(event.year for event in events), chosen.until) - 2)))
    traces = [
        charts.bars(name, times[first:], part[first:], theme.colour(index))
        for index, (name, part) in enumerate(zip(names, parts, strict=True))
    ]
    traces.append(
        charts.line(tr("Whole change"), times[first:], whole[first:], theme.INK, width=2 if yearly else 1)
    )
    method = tr(
        "An event's part is what it adds, averaged over every order in which the events can be added."
    )
    if not split.exact:
        method = tr(
            "With this many events, the parts are averaged over a sample of orders. They still sum to the whole."
        )
    title = tr("{label}: {text}", label=quantity_name(model, quantity), text=subject)
    layout = charts.by_year(tr("Change ({unit})", unit=unit), barmode="relative", bargap=0.2 if yearly else 0)
    rows = [
        [name, Cell(number(part[-1], signed=True), part[-1], tone_of(part[-1], 1e-9))]
        for name, part in zip([*names, tr("Whole change")], [*parts, whole], strict=True)
    ]
    header = [tr("Event"), tr("Change ({unit})", unit=unit)]
    when = tr("In {year}", year=chosen.until) if yearly else tr("At the end of {year}", year=chosen.until)
    return [
        Chart("parts", title, traces, layout, caption=method, subject=title, height=290),
        Table("sum", when, header, rows),
    ]


def adapting(state: ScenarioState) -> list[Panel]:
    chosen = study(state)
    model, yearly = chosen.model, state.yearly
    held = simulate(chosen.prepared, chosen.scenario, hold_shares=True)
    output, subject = _measure(chosen)
    rigid = charts.line(
        tr("Scenario without adapting"),
        held.times(yearly),
        figures.shown(held, output, yearly),
        theme.ACCENT,
        width=2 if yearly else 1,
    )
    incomes = [Output(Quantity.REVENUE_PER_UNIT, strategy=fleet.id) for fleet in model.strategies]
    worth = [figures.change(figures.last_year(held, o), figures.last_year(chosen.run, o)) for o in incomes]
    return [
        figures.against_baseline(
            "held",
            chosen.baseline,
            chosen.run,
            chosen.scenario,
            output,
            yearly,
            of=subject,
            over=[rigid],
            width="half",
            height=250,
            caption=tr(
                "Without adapting, units keep the baseline's tactics. Those whose tactic is closed stop fishing."
            ),
        ),
        figures.change_bars(
            "worth",
            tr("What adapting adds to net revenue a unit in {year}", year=chosen.until),
            [title_of(fleet) for fleet in model.strategies],
            worth,
            width="half",
            caption=tr("A fleet can lose when all adapt, since they then crowd onto the same stocks."),
        ),
    ]
