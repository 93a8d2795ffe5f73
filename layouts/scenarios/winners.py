"""Who gains: each fleet's total income first, then income a unit, the units lost, and other work apart."""

from collections.abc import Sequence

from engine.fleet.results.run import Output, Quantity
from layouts.fleet_words import amount_unit, artisanal_name, colours, has_industry, quantity_name, title_of
from layouts.language import capitalised, number, tr
from layouts.panels import Cell, Chart, Panel, Table, TableRow, tone_of
from layouts.scenarios.changes import Change, shares
from layouts.scenarios.figures import change_bars, change_cell
from layouts.scenarios.study import ScenariosStudy

Part = tuple[str, Output]  # a name, and its income


def winners(chosen: ScenariosStudy, odd_levels: Sequence[str]) -> list[Panel]:
    model = chosen.model
    fleets = [
        (fleet, (title_of(fleet), Output(Quantity.INCOME, strategy=fleet.id))) for fleet in model.strategies
    ]
    artisanal = [part for fleet, part in fleets if not fleet.industrial]
    industrial = [part for fleet, part in fleets if fleet.industrial]
    total = [(artisanal_name(model), Output(Quantity.INCOME, artisanal=True))] if len(artisanal) > 1 else []
    gears = [
        (title_of(gear), Output(Quantity.INCOME, stratum=gear.id, artisanal=True)) for gear in model.strata
    ]
    meaning = [tr("Fishing income is the value of the catch less trip costs."), *odd_levels]
    panels: list[Panel] = [
        _bars(chosen, "gains", [*artisanal, *industrial], None),
        _bars(chosen, "whole", [*artisanal, *industrial], chosen.start),
        _totals(chosen, "totals", tr("Fleet"), [*artisanal, *total, *industrial], " ".join(meaning)),
        _units(chosen),
        _paths(chosen),
        _other_work(chosen),
    ]
    if [name for name, _ in gears] != [name for name, _ in artisanal]:
        caption = tr("The industrial fleet is left out.") if has_industry(model) else ""
        panels.append(_totals(chosen, "gears", tr("Gear"), [*gears, *total], caption))
    return panels


def _bars(chosen: ScenariosStudy, key: str, fleets: Sequence[Part], since: int | None) -> Chart:
    changes = [chosen.judged(output, since) for _, output in fleets]
    notes = [tr("Lines hold the middle 90% of the plausible models.")] if chosen.members else []
    if any(change.share is None for change in changes):
        notes.append(
            tr("A fleet that earns next to nothing or loses money in the baseline has no bar: see the table.")
        )
    return change_bars(
        key,
        tr("Each fleet's total income {when}", when=chosen.when(since)),
        [(name, change.share) for (name, _), change in zip(fleets, changes, strict=True)],
        " ".join(notes),
        list(map(_whisker, changes)) if chosen.members else (),
    )


def _whisker(change: Change) -> tuple[float, float] | None:
    """Where members' baselines are too near nil for shares, their amounts over the baseline on screen."""
    if change.share_range or change.share is None or change.before <= 0:
        return change.share_range
    low, high = change.amount_range
    return low / change.before, high / change.before


def _levels(change: Change, scale: float) -> list[Cell]:
    return [Cell(number(level / scale), level / scale) for level in (change.before, change.after)]


def _difference(change: Change, scale: float) -> Cell:
    return Cell(number(change.amount / scale, signed=True), change.amount / scale, change.tone)


def _totals(chosen: ScenariosStudy, key: str, heading: str, parts: Sequence[Part], caption: str) -> Table:
    unit, scale = amount_unit(chosen.model, Quantity.INCOME)
    rows: list[TableRow] = []
    for name, output in parts:
        last, whole = chosen.change(output), chosen.change(output, chosen.start)
        changes = [
            cell for each in (last, whole) for cell in (_difference(each, scale), change_cell(each.share))
        ]
        rows.append([name, *_levels(last, scale), *changes])
    last_year, period = chosen.when(), chosen.when(chosen.start)
    header = [heading, f"{tr('Baseline')} {last_year}", f"{tr('Scenario')} {last_year}"]
    for when in (last_year, period):
        header += [tr("Change {when}", when=when), f"{capitalised(when)} (%)"]
    title = tr("Total fishing income by {part} ({unit})", part=heading.lower(), unit=unit)
    return Table(key, title, header, rows, caption=caption)


def _units(chosen: ScenariosStudy) -> Table:
    unit, scale = amount_unit(chosen.model, Quantity.INCOME_PER_UNIT)
    rows: list[TableRow] = []
    for fleet in chosen.model.strategies:
        each = chosen.change(Output(Quantity.INCOME_PER_UNIT, strategy=fleet.id))
        units = chosen.change(Output(Quantity.ACTIVE_UNITS, strategy=fleet.id))
        lost = Cell(number(-units.amount if units.tone else 0), -units.amount, tone_of(units.size))
        rows.append(
            [title_of(fleet), *_levels(each, scale), change_cell(each.share), _levels(units, 1)[0], lost]
        )
    header = [tr("Fleet"), f"{tr('Baseline')} ({unit})", f"{tr('Scenario')} ({unit})", tr("Change (%)")]
    return Table(
        "revenues",
        f"{quantity_name(chosen.model, Quantity.INCOME_PER_UNIT)} {chosen.when()}",
        [*header, tr("Units in the baseline"), tr("Units lost")],
        rows,
        caption=tr(
            "Units are lost when a fleet shrinks or they have no licence. Those that remain may each earn "
            "more while their fleet earns less."
        ),
    )


def _paths(chosen: ScenariosStudy) -> Chart:
    frame, paints, lines = chosen.frame, colours(chosen.model.strategies), []
    for fleet in chosen.model.strategies:
        output = Output(Quantity.INCOME, strategy=fleet.id)
        path = shares(*(frame.cut(run.series(output, chosen.yearly)) for run in (frame.baseline, frame.run)))
        lines.append(frame.line(title_of(fleet), 100 * path, paints[fleet.id]))
    title = tr("Each fleet's total income over time")
    return Chart("paths", title, lines, frame.axes(tr("Change (%)")), width="half", height=240)


def _other_work(chosen: ScenariosStudy) -> Table:
    unit, scale = amount_unit(chosen.model, Quantity.OTHER_WORK)
    rows: list[TableRow] = [
        [title_of(fleet), *_levels(chosen.change(Output(Quantity.OTHER_WORK, strategy=fleet.id)), scale)]
        for fleet in chosen.model.strategies
    ]
    return Table(
        "other-work",
        tr("Other work {when} ({unit})", when=chosen.when(), unit=unit),
        [tr("Fleet"), tr("Baseline"), tr("Scenario")],
        rows,
        caption=other_work_caveat(),
        width="half",
    )


def other_work_caveat() -> str:
    return tr(
        "Other work is what the model counts a day ashore as worth, to explain when units stay away. Nobody "
        "measured it, and it may not hold if all turn to it, so it is never added to income."
    )
