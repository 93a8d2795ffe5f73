"""Why a result changes: the part of each event, and the part of adapting."""

from engine.fleet.results.run import Output, Quantity
from engine.fleet.simulation import simulate
from engine.fleet.studies.attribution import attribute
from layouts import charts, theme
from layouts.fleet_words import amount_unit, quantity_name, title_of
from layouts.language import capitalised, number, tr
from layouts.panels import Cell, Chart, Panel, Table, TableRow, Text, tone_of
from layouts.scenarios.changes import Change
from layouts.scenarios.events import event_name, headline_name
from layouts.scenarios.figures import change_bars
from layouts.scenarios.study import ALL, ScenariosStudy
from layouts.scenarios.winners import other_work_caveat

_FLOWS = (Quantity.INCOME, Quantity.OTHER_WORK, Quantity.TRIPS, Quantity.CATCH)  # which sum over the years


def _shows_other_work(chosen: ScenariosStudy) -> bool:
    return chosen.quantity is Quantity.REVENUE and chosen.stratum == ALL


def causes(chosen: ScenariosStudy) -> list[Panel]:
    if not chosen.scenario.events:
        return [Text("none", "", [tr("There is no event, so there is no change to explain.")])]
    output, subject = chosen.measure
    panels = _split(chosen, output, subject)
    if _shows_other_work(chosen):
        panels += _split(chosen, chosen.output(Quantity.OTHER_WORK), subject, "other-", other_work_caveat())
    return panels


def _split(
    chosen: ScenariosStudy, output: Output, subject: str, prefix: str = "", caption: str = ""
) -> list[Panel]:
    model, frame, quantity = chosen.model, chosen.frame, Quantity(output.quantity)
    names = [headline_name(name, event, model) for name, event in chosen.active_headlines.items()]
    names += [event_name(event, position) for position, event in enumerate(chosen.events)]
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
    title = tr("{label}: {text}", label=quantity_name(model, quantity), text=subject)
    layout = frame.axes(
        tr("Change ({unit})", unit=unit), barmode="relative", bargap=0.2 if chosen.yearly else 0
    )
    traces = [*bars, frame.line(tr("Whole change"), whole, theme.INK)]
    if quantity in _FLOWS:
        spans = {capitalised(chosen.when(year)): frame.times >= year for year in (chosen.until, chosen.start)}
    else:
        last = capitalised(chosen.when()) if chosen.yearly else tr("At the end of {year}", year=chosen.until)
        spans = {last: frame.times == frame.times[-1]}
    rows: list[TableRow] = [
        [name, *(_signed(part[span].sum()) for span in spans.values())]
        for name, part in zip([*names, tr("Whole change")], [*parts, whole], strict=True)
    ]
    amount = tr(
        "{result}, change by event ({unit})",
        result=quantity_name(model, quantity),
        unit=amount_unit(model, quantity)[0],
    )
    return [
        Chart(f"{prefix}parts", title, traces, layout, caption=caption or method, subject=title, height=290),
        Table(f"{prefix}sum", amount, [tr("Event"), *spans], rows),
    ]


def _signed(amount: float) -> Cell:
    return Cell(number(amount, signed=True), amount, tone_of(amount, 1e-9))


def adapting(chosen: ScenariosStudy) -> list[Panel]:
    frame, held = chosen.frame, simulate(chosen.prepared, chosen.scenario, hold_shares=True)
    output, subject = chosen.measure
    worth = []
    for fleet in chosen.model.strategies:
        income = Output(Quantity.INCOME, strategy=fleet.id)
        adapted = chosen.change(income)
        added = adapted.after - held.last_year(income)
        worth.append((title_of(fleet), Change(adapted.before, adapted.before + added).share))

    def chart(key: str, shown: Output, caption: str) -> Chart:
        line = frame.line(tr("Scenario without adapting"), frame.values(held, shown), theme.ACCENT)
        return frame.chart(key, shown, of=subject, over=[line], width="half", height=250, caption=caption)

    rule = tr(
        "Without adapting, units keep the baseline's tactics. Those whose tactic is closed stop fishing."
    )
    panels: list[Panel] = [
        chart("held", output, rule),
        change_bars(
            "worth",
            tr("What adapting adds to fishing income {when}", when=chosen.when()),
            worth,
            caption=tr(
                "As a share of the baseline's income. It can be negative: units that adapt may crowd onto "
                "the same stocks, or leave fishing for other work."
            ),
        ),
    ]
    if _shows_other_work(chosen):
        panels.append(chart("other-held", chosen.output(Quantity.OTHER_WORK), other_work_caveat()))
    return panels
