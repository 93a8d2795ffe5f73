"""The sentence and key figures: the gain, who pays, and how sure it is."""

import math

import numpy as np

from engine.compiled import Floats
from engine.fleet.policy.outcomes import NEGLIGIBLE, relative
from engine.fleet.results.run import Output, Quantity
from layouts.fleet_words import is_senegal, name_of
from layouts.language import capitalised, listed, number, percent, plural, tr
from layouts.panels import KeyFigure, tone_of
from layouts.policy.study import PolicyStudy
from layouts.policy.words import (
    income_name,
    landings_name,
    money,
    period_name,
    short_amount,
    trips_name,
    year_name,
    yearly_unit,
)

_PAYERS_NAMED = 2


def sentence(study: PolicyStudy, *, goals_unmet: bool = False) -> str:
    """With `goals_unmet`, it must not pass for the result of the search, which found nothing."""
    words = f"{_gain(study)} {_payers(study)}" if study.measures.levers else _today(study)
    return f"{tr('No policy meets all the goals')}. {words}" if goals_unmet else words


def _today(study: PolicyStudy) -> str:
    return tr(
        "With no measure, the stock of {stock} stands at {status} of its carrying capacity in {year}. "
        "Move a lever, or let Kayar search for the best policy.",
        stock=study.stock_name,
        status=percent(study.outcome.status(study.stock)[0]),
        year=year_name(study.case.end),
    )


def _gain(study: PolicyStudy) -> str:
    changes = study.outcome.change(study.outcome.outputs.income)
    change = float(changes[0])
    facts = {"income": income_name(study.case), "period": period_name(study.case)}
    before, after = (float(side[0]) for side in study.outcome.means(study.outcome.outputs.income))
    if math.isnan(change) or before < 0:  # a share of no income says nothing
        amounts = {"before": number(before / study.money[1]), "after": money(study.model, after)}
        return tr("{income} goes from {before} to {after} over {period}.", **facts, **amounts)
    low, high = study.range_of(changes) or (change, change)
    reach = {"low": percent(low, signed=True), "high": percent(high, signed=True)}
    if max(abs(low), abs(high), abs(change)) < NEGLIGIBLE:
        return tr("{income} hardly changes over {period}.", **facts)
    if min(low, change) < 0 < max(high, change):
        return tr(
            "{income} may rise or fall over {period}: {low} to {high} in plausible models.", **facts, **reach
        )
    facts["size"] = percent(abs(change), 1 if abs(change) < 0.02 else 0)
    agreeing = {"n": int(np.count_nonzero(changes[1:] * change > 0)), "count": study.members}
    if change > 0:
        said = tr("{income} rises {size} over {period}", **facts)
        sure = tr("{said}, and rises in {n} of {count} plausible models.", said=said, **agreeing)
    else:
        said = tr("{income} falls {size} over {period}", **facts)
        sure = tr("{said}, and falls in {n} of {count} plausible models.", said=said, **agreeing)
    return sure if study.members else tr("{said}, in this one model: no range is known.", said=said)


def fleet_changes(study: PolicyStudy) -> list[tuple[str, Floats]]:
    """[model]: in each canoe fleet's income, and then in the industrial fleet's catch value."""
    outcome, names = study.outcome, {fleet.id: name_of(fleet) for fleet in study.model.strategies}
    outputs = outcome.outputs
    changes = [(names[fleet], outcome.change(output)) for fleet, output in outputs.fleets.items()]
    if outputs.industry:
        changes.append((tr("industry"), outcome.change(*outputs.industry)))
    return changes


def _payers(study: PolicyStudy) -> str:
    losers = sorted((changes[0], name) for name, changes in fleet_changes(study) if changes[0] <= -NEGLIGIBLE)
    payers = [f"{name} ({percent(change, signed=True)})" for change, name in losers[:_PAYERS_NAMED]]
    if others := len(losers[_PAYERS_NAMED:]):
        payers.append(plural("{count} other fleet", "{count} other fleets", others))
    if (cost := float(study.outcome.state_cost[0])) > 0:
        payers.insert(0, tr("the state ({amount})", amount=money(study.model, cost)))
    if not payers:
        return tr("No fleet loses income.")
    return tr("Who pays: {payers}.", payers=listed(payers))


def key_figures(study: PolicyStudy) -> list[KeyFigure]:
    third = industry_figure if study.case.sectors.industry else landings_figure
    last = (
        state_figure if study.measures.fuel else worst_year_figure if study.measures.levers else trips_figure
    )
    return [figure(study) for figure in (income_figure, stock_figure, third, last)]


def income_figure(study: PolicyStudy) -> KeyFigure:
    outcome = study.outcome
    changes = outcome.change(outcome.outputs.income)
    figure = _amount_figure(study, income_name(study.case), Quantity.INCOME, outcome.outputs.income)
    if study.measures.levers and (reach := study.range_of(changes)):
        low, high = (percent(end, signed=True) for end in reach)
        note = tr("{low} to {high} in plausible models", low=low, high=high)
        return KeyFigure(figure.label, figure.value, note, figure.tone)
    return figure


def stock_figure(study: PolicyStudy) -> KeyFigure:
    before, after = (float(s(study.stock)[0]) for s in (study.outcome.usual_status, study.outcome.status))
    label = tr("{stock} in {year}", stock=capitalised(study.stock_name), year=year_name(study.case.end))
    note = tr("of carrying capacity")
    if study.measures.levers:
        note = tr("of capacity (baseline {before})", before=percent(before))
    if study.floor is not None and study.members:
        note = tr(
            "{note}; over {floor} in {n} of {count} models",
            note=note,
            floor=percent(study.floor),
            n=study.keeping(study.stock, study.floor),
            count=study.members,
        )
    return KeyFigure(label, percent(after), note, tone_of(after - before))


def industry_figure(study: PolicyStudy) -> KeyFigure:
    return _amount_figure(
        study, tr("Industrial catch value"), Quantity.INCOME, *study.outcome.outputs.industry
    )


def landings_figure(study: PolicyStudy) -> KeyFigure:
    return _amount_figure(study, landings_name(study.model), Quantity.CATCH, study.outcome.outputs.landings)


def trips_figure(study: PolicyStudy) -> KeyFigure:
    figure = _amount_figure(study, trips_name(study.model), Quantity.TRIPS, study.outcome.outputs.trips)
    return KeyFigure(figure.label, figure.value, figure.note)  # more effort is neither good nor bad


def state_figure(study: PolicyStudy) -> KeyFigure:
    cost = float(study.outcome.state_cost[0])
    label = tr("Yield to the state") if cost < 0 else tr("Cost to the state")
    note = tr("a year; counting this, income {net}", net=percent(study.outcome.gain[0], 1, signed=True))
    return KeyFigure(label, short_amount(study.model, Quantity.INCOME, abs(cost)), note)


def worst_year_figure(study: PolicyStudy) -> KeyFigure:
    year, change = study.outcome.worst_year
    note = tr("{label}: {text}", label=year_name(year), text=repayment(study))
    return KeyFigure(
        tr("Income in its worst year"), percent(change, 1, signed=True), note, tone_of(change, 0.0005)
    )


def repayment(study: PolicyStudy) -> str:
    years = study.outcome.years_to_repay
    if not years:
        return tr("no loss to repay")
    if math.isinf(years):
        return tr("not repaid by {year}", year=year_name(study.case.end))
    return tr("repaid within {years} years", years=years)


def _amount_figure(study: PolicyStudy, label: str, quantity: Quantity, *outputs: Output) -> KeyFigure:
    """The change; with no measure, the amount itself."""
    unit, scale = yearly_unit(study.model, quantity)
    before, after = study.outcome.means(*outputs)
    if not study.measures.levers:
        return KeyFigure(label, short_amount(study.model, quantity, before[0]), tr("a year"))
    change = float(relative(before, after)[0])
    note = tr(
        "{before} → {after} {unit}",
        before=number(before[0] / scale),
        after=number(after[0] / scale),
        unit=unit,
    )
    return KeyFigure(label, percent(change, 1, signed=True), note, tone_of(change, 0.0005))


def doubts(study: PolicyStudy) -> list[str]:
    """Where the gain over the period would mislead."""
    outcome, found = study.outcome, []
    if outcome.change(outcome.outputs.income)[0] >= NEGLIGIBLE and outcome.yearly_change[-1] <= -NEGLIGIBLE:
        found.append(
            tr(
                "The gain does not last: in {year}, income stands at {change} against the baseline.",
                year=year_name(study.case.end),
                change=percent(outcome.yearly_change[-1], signed=True),
            )
        )
    if (
        study.measures.fuel > 0
        and outcome.gain[0] > 0 > (all_in := _with_other_work(study)) - outcome.gain[0]
    ):
        found.append(
            tr(
                "The subsidy draws people from other work. Less what they gave up and what the state pays, "
                "the change is {change} of fishing income.",
                change=percent(all_in, signed=True),
            )
        )
    return found


def _with_other_work(study: PolicyStudy) -> float:
    outcome = study.outcome
    before, after = outcome.means(outcome.outputs.other_work)
    return float(outcome.gain[0] + (after - before)[0] / abs(outcome.means(outcome.outputs.income)[0][0]))


def virtual_industry(study: PolicyStudy) -> str:
    """Empty but for the Senegal models."""
    if is_senegal(study.model) and study.case.sectors.industry:
        return tr("Industry here is virtual and has no costs; cutting it drives most gains.")
    return ""
