"""Who gains and who pays over the whole period, and which measure does what."""

import math
from collections.abc import Mapping

from engine.fleet.policy.measures import Lever
from engine.fleet.policy.outcomes import relative
from engine.fleet.results.run import Output, Quantity
from layouts.fleet_words import is_senegal, title_of
from layouts.language import MISSING, capitalised, number, percent, tr
from layouts.panels import Cell, Chart, KeyFigure, Table, TableRow
from layouts.policy import answer
from layouts.policy.study import PolicyStudy
from layouts.policy.trajectories import ranges_note
from layouts.policy.words import (
    income_name,
    landings_name,
    measure_words,
    period_name,
    policy_name,
    trips_name,
    year_name,
    yearly_unit,
)
from layouts.scenarios.figures import change_bars, change_cell


def known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def amount_cell(value: float) -> Cell:
    return Cell(number(value), float(value))


def range_cell(reach: tuple[float, float] | None, *, signed: bool = True) -> Cell:
    if reach is None:
        return Cell(MISSING)
    low, high = (percent(end, signed=signed) for end in reach)
    return Cell(tr("{low} to {high}", low=low, high=high))


def outcome_table(study: PolicyStudy) -> Table:
    outputs, canoes = study.outcome.outputs, is_senegal(study.model)
    rows = [
        _row(study, income_name(study.case), Quantity.INCOME, outputs.income),
        _row(study, landings_name(study.model), Quantity.CATCH, outputs.landings),
        _row(study, trips_name(study.model), Quantity.TRIPS, outputs.trips, toned=False),
        _row(
            study,
            tr("Canoes allowed to fish") if canoes else tr("Units allowed to fish"),
            None,
            outputs.active_units,
        ),
        _row(study, tr("Other work, apart from income"), Quantity.INCOME, outputs.other_work, toned=False),
    ]
    if outputs.industry:
        rows.append(_row(study, tr("Industrial catch value"), Quantity.INCOME, *outputs.industry))
    unit, scale = study.money
    costs = [amount_cell(side[0] / scale) for side in study.outcome.means(outputs.state_cost)]
    rows.append([f"{tr('Cost to the state')} ({unit})", *costs, *[Cell(MISSING)] * (len(rows[0]) - 3)])
    year, change = study.outcome.worst_year
    worst = tr(
        "Income's worst year is {year} ({change}): {repayment}.",
        year=year_name(year),
        change=percent(change, 1, signed=True),
        repayment=answer.repayment(study),
    )
    caption = " ".join([_means(study), *([worst] if study.measures.levers else [])])
    title = tr("Over {period}", period=period_name(study.case))
    return Table("outcomes", title, _header(study, tr("Result")), rows, caption=caption)


def fleet_table(study: PolicyStudy) -> Table:
    outputs, fleets = study.outcome.outputs, {fleet.id: title_of(fleet) for fleet in study.model.strategies}
    rows = [
        _row(study, fleets[fleet], None, output, scale=study.money[1])
        for fleet, output in outputs.fleets.items()
    ]
    rows.append(_row(study, tr("Total"), None, outputs.income, scale=study.money[1]))
    title = tr("Income by fleet ({unit})", unit=study.money[0])
    return Table("fleet-table", title, _header(study, tr("Fleet")), rows, caption=_means(study))


def _header(study: PolicyStudy, first: str) -> list[str]:
    ranges = [tr("Plausible range of the change")] if study.members else []
    return [first, tr("Baseline"), tr("Your policy"), tr("Change (%)"), *ranges]


def _row(
    study: PolicyStudy,
    label: str,
    quantity: Quantity | None,
    *outputs: Output,
    scale: float = 1,
    toned: bool = True,
) -> TableRow:
    if quantity:
        unit, scale = yearly_unit(study.model, quantity)
        label = f"{label} ({unit})"
    before, after = study.outcome.means(*outputs)
    changes = relative(before, after)
    change = change_cell(known(changes[0]))
    return [
        label,
        amount_cell(before[0] / scale),
        amount_cell(after[0] / scale),
        change if toned else Cell(change.text, change.value),
        *([range_cell(study.range_of(changes))] if study.members else []),
    ]


def _means(study: PolicyStudy) -> str:
    if study.case.discount:
        return tr(
            "Yearly means, with later years discounted at {rate} a year.",
            rate=percent(study.case.discount, 1),
        )
    return tr("Yearly means, with no discounting.")


def fleet_bars(study: PolicyStudy) -> Chart:
    fleets = answer.fleet_changes(study)
    changes = [(capitalised(name), known(values[0])) for name, values in fleets]
    ranges = [study.range_of(values) for _, values in fleets] if study.members else []
    caption = tr("For industry, the value of its catch.") if study.case.sectors.industry else ""
    title = tr("Income by fleet over {period}", period=period_name(study.case))
    return change_bars("fleets", title, changes, f"{caption} {ranges_note(study)}".strip(), ranges)


def part_bars(study: PolicyStudy, parts: Mapping[Lever, float]) -> Chart:
    """`parts` sum to the gain."""
    names = [capitalised(measure_words(study.case, study.measures, lever)) for lever in parts]
    changes = list(zip(names, map(known, parts.values()), strict=True)) or [(tr("No measure"), 0.0)]
    caption = tr(
        "Each measure's part of the change in income, less the state's cost. The parts sum to the whole."
    )
    chart = change_bars("parts", tr("What drives the change"), changes, caption)
    chart.layout["yaxis"]["title"] = {"text": tr("Measure")}
    return chart


def trade_offs(study: PolicyStudy) -> list[KeyFigure]:
    """The rows of Compare."""
    figures = [
        KeyFigure(tr("Measures"), policy_name(study.case, study.measures)),
        answer.income_figure(study),
        answer.worst_year_figure(study),
        answer.stock_figure(study),
        answer.landings_figure(study),
        answer.trips_figure(study),
    ]
    if study.case.sectors.industry:
        figures.append(answer.industry_figure(study))
    unit, scale = study.money
    return [*figures, KeyFigure(tr("Cost to the state"), number(study.outcome.state_cost[0] / scale), unit)]
