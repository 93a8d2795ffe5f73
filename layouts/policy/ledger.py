"""The tables of yearly means over the whole period, with the policy and without it."""

import math

from engine.compiled import Floats
from engine.fleet.policy.outcomes import relative
from engine.fleet.results.run import Output, Quantity
from layouts.fleet_words import is_senegal, title_of
from layouts.language import MISSING, number, percent, tr
from layouts.panels import Cell, KeyFigure, Table, TableRow
from layouts.policy import answer
from layouts.policy.study import PolicyStudy
from layouts.policy.words import (
    income_name,
    landings_name,
    period_name,
    policy_name,
    trips_name,
    year_name,
    yearly_unit,
)
from layouts.scenarios.figures import change_cell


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
    outcome, canoes = study.outcome, is_senegal(study.model)
    outputs, (money, scale) = outcome.outputs, study.money

    def row(label: str, quantity: Quantity, output: Output, toned: bool = True) -> TableRow:
        unit, scale = yearly_unit(study.model, quantity)
        return _row(study, f"{label} ({unit})", outcome.means(output), scale, toned)

    boats = tr("Canoes allowed to fish") if canoes else tr("Units allowed to fish")
    rows = [
        row(income_name(study.case), Quantity.INCOME, outputs.income),
        row(tr("Income a boat"), Quantity.INCOME_PER_UNIT, outputs.income_a_boat),
        row(tr("Other work, apart from income"), Quantity.INCOME, outputs.other_work, toned=False),
        _row(study, boats, outcome.means(outputs.active_units), toned=False),
        row(trips_name(study.model), Quantity.TRIPS, outputs.trips, toned=False),
        row(landings_name(study.model), Quantity.CATCH, outputs.landings),
    ]
    if outputs.industry:
        value = (
            tr("Industrial catch value within reach")
            if study.case.responses.reach
            else tr("Industrial catch value")
        )
        rows.append(row(tr("Fish landed by all fleets"), Quantity.CATCH, outputs.all_landings))
        rows.append(_row(study, f"{value} ({money})", outcome.industrial_value, scale))
    costs = [amount_cell(side[0] / scale) for side in study.outcome.means(outputs.state_cost)]
    rows.append([f"{tr('Cost to the state')} ({money})", *costs, *[Cell(MISSING)] * (len(rows[0]) - 3)])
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
        _row(study, fleets[fleet], study.outcome.means(output), study.money[1])
        for fleet, output in outputs.fleets.items()
    ]
    rows.append(_row(study, tr("Total"), study.outcome.means(outputs.income), study.money[1]))
    title = tr("Income by fleet ({unit})", unit=study.money[0])
    return Table("fleet-table", title, _header(study, tr("Fleet")), rows, caption=_means(study))


def _header(study: PolicyStudy, first: str) -> list[str]:
    ranges = [tr("Plausible range of the change")] if study.members else []
    return [first, tr("Baseline"), tr("Your policy"), tr("Change (%)"), *ranges]


def _row(
    study: PolicyStudy, label: str, means: tuple[Floats, Floats], scale: float = 1, toned: bool = True
) -> TableRow:
    before, after = means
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


def trade_offs(study: PolicyStudy) -> list[KeyFigure]:
    """The rows of Compare."""
    outputs = study.outcome.outputs
    figures = [
        KeyFigure(tr("Measures"), policy_name(study.case, study.measures)),
        answer.income_figure(study),
        answer.worst_year_figure(study),
        answer.stock_figure(study),
        answer.amount_figure(study, landings_name(study.model), Quantity.CATCH, outputs.landings),
        answer.all_landings_figure(study),
        answer.amount_figure(study, trips_name(study.model), Quantity.TRIPS, outputs.trips),
    ]
    if study.case.sectors.industry:
        figures.append(answer.industry_figure(study))
    return [*figures, answer.state_figure(study), answer.nation_figure(study)]
