"""Who gains and who pays, in money a year."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.compiled import Floats
from engine.fleet.policy.measures import Lever
from layouts import charts, theme
from layouts.fleet_words import title_of
from layouts.language import MISSING, capitalised, number, tr
from layouts.panels import Cell, Chart, Table, TableRow, Width, tone_of
from layouts.policy.study import PolicyStudy
from layouts.policy.trajectories import ranges_note
from layouts.policy.words import canoes_name, lever_words, money, period_name, policy_name

Lines = Sequence[tuple[str, Floats]]  # a name, and an amount of money [model]


def _parties(study: PolicyStudy) -> Lines:
    account, case = study.outcome.account, study.case
    canoes = tr("{canoes}, net of other work", canoes=canoes_name(case))
    return [
        (capitalised(canoes), account.canoes),
        *([(tr("Fish buyers"), account.buyers)] if case.responses.price_flexibility else []),
        *([(tr("Industry's profit"), account.industry)] if case.sectors.industry else []),
        (tr("The state's budget"), account.state),
        (tr("Net benefit to the nation"), account.nation),
    ]


def _transfer(study: PolicyStudy) -> str:
    cost = float(study.outcome.state_cost[0])
    facts = {"canoes": canoes_name(study.case), "amount": money(study.model, abs(cost))}
    if study.measures.fuel < 0:
        return capitalised(tr("{canoes} pay {amount} in tax, which their line counts.", **facts))
    return (
        capitalised(tr("{canoes} receive {amount} in subsidy, which their line counts.", **facts))
        if study.measures.fuel
        else ""
    )


def account_table(study: PolicyStudy) -> Table:
    unit, scale = study.money

    def row(name: str, amounts: Floats) -> TableRow:
        amount, reach = float(amounts[0]) / scale, study.range_of(amounts / scale)
        ends = [number(end, 2, signed=True) for end in reach or ()]
        spread = Cell(tr("{low} to {high}", low=ends[0], high=ends[1]) if ends else MISSING)
        return [name, _amount_cell(amount), *[spread] * bool(study.members)]

    header = [tr("Who"), tr("Gain or loss"), *([tr("Plausible range")] if study.members else [])]
    title = tr("Who gains and who pays ({unit})", unit=unit)
    return Table(
        "account", title, header, [row(*party) for party in _parties(study)], caption=_transfer(study)
    )


def examples_table(examples: Sequence[PolicyStudy]) -> Table:
    """Their accounts, side by side."""
    unit, scale = examples[0].money
    rows: list[TableRow] = []
    for party in zip(*map(_parties, examples), strict=True):
        amounts = (float(values[0]) / scale for _, values in party)
        rows.append([party[0][0], *map(_amount_cell, amounts)])
    header = [tr("Who"), *(policy_name(example.case, example.measures) for example in examples)]
    return Table("accounts", tr("Who gains and who pays ({unit})", unit=unit), header, rows)


def _amount_cell(amount: float) -> Cell:
    return Cell(number(amount, signed=True), amount, tone_of(amount, 1e-9))


def account_bars(study: PolicyStudy) -> Chart:
    title = tr("Who gains and who pays over {period}", period=period_name(study.case))
    caption = f"{_transfer(study)} {ranges_note(study)}".strip()
    return _bars("payers", title, study, _parties(study), tr("Who"), caption, "full")


def fleet_bars(study: PolicyStudy) -> Chart:
    outcome = study.outcome
    lines = [(title_of(f), outcome.difference(outcome.outputs.fleets[f.id])) for f in study.model.artisanal]
    title = tr("Income by fleet over {period}", period=period_name(study.case))
    return _bars("fleets", title, study, lines, tr("Fleet"), ranges_note(study), "half")


def part_bars(study: PolicyStudy, parts: Mapping[Lever, float]) -> Chart:
    """`parts` are shares of the baseline's income, and sum to what the search raises."""
    income = abs(study.outcome.means(study.outcome.outputs.income)[0][:1])
    lines = [
        (capitalised(lever_words(study.case, study.measures, lever)), part * income)
        for lever, part in parts.items()
    ]
    caption = tr("Each measure's part of: {aim}. The parts sum to the whole.", aim=study.aim_name.lower())
    return _bars("parts", tr("What drives the change"), study, lines, tr("Measure"), caption, "half")


def _bars(
    key: str, title: str, study: PolicyStudy, lines: Lines, who: str, caption: str, width: Width
) -> Chart:
    """Gains to the right and losses to the left, with their amounts in a column."""
    (unit, scale), names = study.money, [name for name, _ in lines]
    values = np.nan_to_num([amounts[0] / scale for _, amounts in lines])
    ranges = [
        study.range_of(amounts / scale) or (own, own) for (_, amounts), own in zip(lines, values, strict=True)
    ]
    low, high = np.minimum(np.min(ranges, axis=1), values), np.maximum(np.max(ranges, axis=1), values)
    bars = charts.bars(tr("Gain or loss"), values, names, charts.signed_colours(values), orientation="h")
    if (low < high).any():
        whiskers = {"array": high - values, "arrayminus": values - low, "color": theme.INK}
        bars["error_x"] = {"type": "data", "symmetric": False, "thickness": 1.2, "width": 3, **whiskers}
    beside = {"xref": "paper", "x": 1, "xanchor": "right", "showarrow": False}
    labels = [
        {"text": number(value, signed=True), "y": name, **beside}
        for name, value in zip(names, values, strict=True)
    ]
    sides = np.array([-low.min(), high.max()]).clip(0)
    room = np.array([0.05, 0.25]) * (sides.sum() or 1)  # on the right, for the labels
    left, right = 2 ** (np.ceil(2 * np.log2(sides + room)) / 2)  # in steps, to be steady in a drag
    across = {"range": [-left, right]}
    layout = charts.axes(
        capitalised(unit), who, x=across, y={"autorange": "reversed"}, hovermode=False, annotations=labels
    )
    height = 0 if width == "full" else max(270, 90 + 30 * len(names))
    return Chart(key, title, [bars], layout, caption=caption, width=width, height=height)
