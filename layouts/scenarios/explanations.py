"""Why a result changes: the part of each event, and the part of adapting."""

from engine.fleet.attribution import attribute
from engine.fleet.results import Output, Quantity
from engine.fleet.simulation import simulate
from layouts import charts, theme
from layouts.fleet_words import quantity_name, title_of
from layouts.language import number, tr
from layouts.panels import Cell, Chart, Panel, Table, TableRow, Text, tone_of
from layouts.scenarios.answer import outcome, stock_name, stratum_options
from layouts.scenarios.events import event_name, headline_name
from layouts.scenarios.figures import change, change_bars
from layouts.scenarios.study import Study


def _measure(chosen: Study) -> tuple[Output, str]:
    """The output that the user picked, and what it is of."""
    quantity = Quantity(chosen.quantity)
    stratum = stratum_options(chosen)[chosen.stratum]
    if quantity is Quantity.BIOMASS:
        return Output(quantity, stock=chosen.stock), stock_name(chosen)
    if quantity is Quantity.CPUE:
        return chosen.output(quantity, chosen.stock), f"{stock_name(chosen)} · {stratum}"
    return chosen.output(quantity), stratum


def causes(chosen: Study) -> list[Panel]:
    model, frame = chosen.model, chosen.frame
    if not chosen.scenario.events:
        return [Text("none", "", [tr("There is no event, so there is no change to explain.")])]
    names = [headline_name(name, event, model) for name, event in chosen.active_headlines.items()]
    names += [event_name(event, position) for position, event in enumerate(chosen.events)]
    output, subject = _measure(chosen)
    unit, scale = frame.unit(output)
    split = attribute(chosen.prepared, chosen.scenario, output, yearly=chosen.yearly)
    parts, whole = frame.cut(split.parts) / scale, frame.cut(split.scenario - split.baseline) / scale
    bars = [charts.bars(name, frame.times, parts[n], theme.colour(n)) for n, name in enumerate(names)]
    method = tr(
        "An event's part is what it adds, averaged over every order in which the events can be added."
    )
    if not split.exact:
        method = tr(
            "With this many events, the parts are averaged over a sample of orders. They still sum to the "
            "whole."
        )
    title = tr("{label}: {text}", label=quantity_name(model, Quantity(output.quantity)), text=subject)
    amount = tr("Change ({unit})", unit=unit)
    layout = charts.by_year(amount, barmode="relative", bargap=0.2 if chosen.yearly else 0)
    traces = [*bars, frame.line(tr("Whole change"), whole, theme.INK)]
    rows: list[TableRow] = [
        [name, Cell(number(part[-1], signed=True), part[-1], tone_of(part[-1], 1e-9))]
        for name, part in zip([*names, tr("Whole change")], [*parts, whole], strict=True)
    ]
    when = (
        tr("In {year}", year=chosen.until) if chosen.yearly else tr("At the end of {year}", year=chosen.until)
    )
    return [
        Chart("parts", title, traces, layout, caption=method, subject=title, height=290),
        Table("sum", when, [tr("Event"), amount], rows),
    ]


def adapting(chosen: Study) -> list[Panel]:
    frame = chosen.frame
    held = simulate(chosen.prepared, chosen.scenario, hold_shares=True)
    output, subject = _measure(chosen)
    worth = []
    for fleet in chosen.model.strategies:
        income = Output(Quantity.REVENUE_PER_UNIT, strategy=fleet.id)
        usual, adapted = outcome(chosen, income)
        added = adapted - held.last_year(income)
        worth.append((title_of(fleet), change(usual, usual + added)))
    return [
        frame.chart(
            "held",
            output,
            of=subject,
            over=[frame.line(tr("Scenario without adapting"), frame.values(held, output), theme.ACCENT)],
            width="half",
            height=250,
            caption=tr(
                "Without adapting, units keep the baseline's tactics. Those whose tactic is closed stop "
                "fishing."
            ),
        ),
        change_bars(
            "worth",
            tr("What adapting adds to net revenue a unit in {year}", year=chosen.until),
            worth,
            caption=tr(
                "As a share of the baseline's revenue. A fleet can lose when all adapt, since they then "
                "crowd onto the same stocks."
            ),
        ),
    ]
