"""The answer: its headline, key figures, caveat and warnings."""

import math
from collections.abc import Sequence

from engine.compiled import Floats
from engine.fleet.policy.case import Case
from engine.fleet.policy.outcomes import NEGLIGIBLE, relative
from engine.fleet.results.run import Output, Quantity
from layouts import fleet_quality
from layouts.fleet_words import is_senegal, name_of
from layouts.language import capitalised, listed, number, percent, tr
from layouts.panels import KeyFigure, tone_of
from layouts.policy.study import PolicyStudy
from layouts.policy.words import (
    income_name,
    phrases,
    policy_name,
    short_money,
    stock_name,
    year_name,
    yearly_unit,
)

# White grouper's corrected abundance index in the R package demerstem: 156 057 in 1974, and 26 151 in 1992.
_THIOF, _THIOF_FALL = "white_grouper", 0.83


def key_figures(study: PolicyStudy, examples: Sequence[PolicyStudy] = ()) -> list[KeyFigure]:
    if not study.measures.levers:
        each = (income_figure(one, capitalised(phrases(one.case, one.measures)[0])) for one in examples)
        return [*each, stock_figure(study)]
    if study.turn:
        return [*fleet_quality.status_figures(study.turn), nation_figure(study), stock_figure(study)]
    if study.measures.fuel > 0 or (study.measures.fuel and not study.case.sectors.industry):
        payer = state_figure(study)
    else:
        payer = industry_figure(study) if study.case.sectors.industry else all_landings_figure(study)
    return [income_figure(study), payer, nation_figure(study), stock_figure(study)]


def income_figure(study: PolicyStudy, label: str = "") -> KeyFigure:
    change, reach = float(study.income_changes[0]), study.range_of(study.income_changes)
    note = tr("one model: no range is known")
    if reach:
        note = tr("{low} to {high}", low=percent(reach[0], signed=True), high=percent(reach[1], signed=True))
    value = percent(change, 1 if abs(change) < 0.1 else 0, signed=True)
    return KeyFigure(label or income_name(study.case), value, note, tone_of(study.direction))


def stock_figure(study: PolicyStudy) -> KeyFigure:
    before, after = (float(s(study.stock)[0]) for s in (study.outcome.usual_status, study.outcome.status))
    label = tr("{stock} in {year}", stock=capitalised(study.stock_name), year=year_name(study.case.end))
    note = tr("of carrying capacity")
    if study.measures.levers:
        note = tr("of capacity (baseline {before})", before=percent(before))
    reach = study.range_of(study.outcome.status(study.stock))
    if reach and not is_senegal(study.model):  # a fitted stock's status is far less sure than its change
        note = tr("{note}; {low} to {high}", note=note, low=percent(reach[0]), high=percent(reach[1]))
    return KeyFigure(label, percent(after), note, tone_of(after - before))


def nation_figure(study: PolicyStudy) -> KeyFigure:
    nation, note = study.outcome.account.nation, ""
    if reach := study.range_of(nation / study.money[1]):
        low, high = (number(end, 2, signed=True) for end in reach)
        note = tr("a year; {low} to {high}", low=low, high=high)
    return _money_figure(study, tr("Net benefit to the nation"), nation, note)


def industry_figure(study: PolicyStudy) -> KeyFigure:
    return _money_figure(study, tr("Industry's profit"), study.outcome.account.industry)


def state_figure(study: PolicyStudy) -> KeyFigure:
    return _money_figure(study, tr("The state's budget"), study.outcome.account.state)


def _money_figure(study: PolicyStudy, label: str, amounts: Floats, note: str = "") -> KeyFigure:
    """In colour only where the plausible models agree on its sign."""
    low, high = study.range_of(amounts) or (amounts[0], amounts[0])
    tone = tone_of(float(amounts[0])) if low * high > 0 else ""
    return KeyFigure(label, short_money(study.model, amounts[0]), note or tr("a year"), tone)


def all_landings_figure(study: PolicyStudy) -> KeyFigure:
    return amount_figure(
        study, tr("Fish landed by all fleets"), Quantity.CATCH, study.outcome.outputs.all_landings
    )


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


def amount_figure(study: PolicyStudy, label: str, quantity: Quantity, output: Output) -> KeyFigure:
    unit, scale = yearly_unit(study.model, quantity)
    before, after = study.outcome.means(output)
    change = float(relative(before, after)[0])
    note = tr(
        "{before} → {after} {unit}",
        before=number(before[0] / scale),
        after=number(after[0] / scale),
        unit=unit,
    )
    tone = (
        "" if quantity is Quantity.TRIPS else tone_of(change, 0.0005)
    )  # more effort is neither good nor bad
    return KeyFigure(label, percent(change, 1, signed=True), note, tone)


def subject(study: PolicyStudy, examples: Sequence[PolicyStudy] = ()) -> str:
    if not examples:
        return policy_name(study.case, study.measures)
    measures = (phrase for example in examples for phrase in phrases(example.case, example.measures))
    return tr("One at a time: {measures}", measures=listed(measures))


def doubts(study: PolicyStudy) -> list[str]:
    """Where the gain over the period would mislead."""
    outcome, case, found = study.outcome, study.case, []
    if study.direction > 0 and outcome.yearly_change[-1] <= -NEGLIGIBLE:
        found.append(
            tr(
                "The gain does not last: in {year}, income stands at {change} against the baseline.",
                year=year_name(case.end),
                change=percent(outcome.yearly_change[-1], signed=True),
            )
        )
    for limit in study.measures.limits:
        if stopped := case.stopped_by_by_catch(limit.stock):
            found.append(
                tr(
                    "Once reached, the limit on {stock} shuts {fleets} for a small by-catch. Do not credit "
                    "the limit with what that brings: try a smaller fleet or a closed season instead.",
                    stock=stock_name(case.model, limit.stock),
                    fleets=listed(name_of(fleet) for fleet in case.model.strategies if fleet.id in stopped),
                )
            )
    return found


def left_out(case: Case) -> str:
    """The responses that are off, among those that this model could have."""
    given, model, industry = case.responses, case.model, bool(case.sectors.industry)
    missing = {
        tr("made-up days"): not given.made_up and model.steps_per_year > 1,
        tr("falling prices"): not given.price_flexibility,
        tr("new boats"): not given.entry,
        tr("industry's costs"): case.sectors.costless_industry and not given.industry_cost,
        tr("fishing beyond Senegal's reach"): industry and is_senegal(model) and not given.reach,
    }
    names = [name for name, is_missing in missing.items() if is_missing]
    return tr("These figures leave out {responses}.", responses=listed(names)) if names else ""


def thiof_caveat(study: PolicyStudy) -> str:
    """Empty but beside the status of the thiof in the models of 1974–92."""
    if study.stock == _THIOF and is_senegal(study.model) and study.model.first_year == 1974:
        return tr(
            "The model's thiof stays level; the real index fell {fall} over 1974–92.",
            fall=percent(_THIOF_FALL),
        )
    return ""


def virtual_industry(case: Case) -> str:
    """Empty but for the Senegal models."""
    if is_senegal(case.model) and case.sectors.industry:
        return tr(
            "Industry here is virtual: one kind of vessel stands for all the real ones, at home and abroad."
        )
    return ""
