"""Levers, measures and goals in a manager's words."""

from engine.fleet.model.fishery import Model
from engine.fleet.policy.case import Case
from engine.fleet.policy.goals import Aim, Goal
from engine.fleet.policy.measures import (
    ALL,
    CANOES,
    FLEET_PREFIX,
    GEAR_PREFIX,
    INDUSTRY,
    Closure,
    Lever,
    Limit,
    Measures,
)
from engine.fleet.policy.outcomes import Objective
from engine.fleet.results.run import Quantity
from layouts.fleet_words import is_senegal, name_of, unit_of
from layouts.language import capitalised, language, listed, month_name, number, percent, tr


def income_name(case: Case) -> str:
    if is_senegal(case.model):
        return tr("Canoe income")
    return tr("Non-industrial income") if case.sectors.industry else tr("Fishing income")


def canoes_name(case: Case) -> str:
    """As the subject of a sentence."""
    if is_senegal(case.model):
        return tr("the canoes")
    return tr("the non-industrial fleets") if case.sectors.industry else tr("the fleets")


def objective_name(case: Case, objective: Objective) -> str:
    if objective is Objective.INCOME:
        return tr("{income}, less the state's cost", income=income_name(case))
    return tr("Net benefit to the nation")


def landings_name(model: Model) -> str:
    return tr("Canoe landings") if is_senegal(model) else tr("Landings")


def trips_name(model: Model) -> str:
    return tr("Days at sea") if is_senegal(model) else tr("Fishing effort")


def yearly_unit(model: Model, quantity: Quantity) -> tuple[str, float]:
    """Senegal's trips are counted in days."""
    if quantity is Quantity.TRIPS and is_senegal(model):
        return tr("days a year"), 1
    return unit_of(model, quantity, yearly=True)


def lever_name(case: Case, lever: Lever) -> str:
    if lever is Lever.LICENCES:
        return tr("Canoe licences") if is_senegal(case.model) else tr("Licences")
    return {
        Lever.CLOSURE: tr("Closed season"),
        Lever.INDUSTRIAL: tr("Industrial fleet"),
        Lever.FUEL: tr("Fuel subsidy or tax"),
        Lever.LIMIT: tr("Catch limit"),
    }[lever]


def closable_names(case: Case) -> dict[str, str]:
    """Whom a closed season may bind."""
    names = {
        ALL: tr("all fleets"),
        CANOES: tr("canoes") if is_senegal(case.model) else tr("non-industrial fleets"),
        INDUSTRY: tr("industry"),
    }
    names |= {FLEET_PREFIX + fleet.id: name_of(fleet) for fleet in case.model.strategies}
    names |= {GEAR_PREFIX + stratum.id: name_of(stratum) for stratum in case.model.strata}
    return {key: names[key] for key in case.sectors.closable}


def stock_name(model: Model, stock: str) -> str:
    return next(name_of(known) for known in model.stocks if known.id == stock)


def year_name(year: int) -> str:
    """A model may count its years from 1."""
    return str(year) if year > 999 else tr("year {year}", year=year)


def period_name(case: Case) -> str:
    span = f"{case.start}–{case.end}"
    if case.start == case.end:
        return year_name(case.start)
    return span if case.start > 999 else tr("years {span}", span=span)


def money(model: Model, amount: float) -> str:
    """A yearly amount, with its unit."""
    unit, scale = unit_of(model, Quantity.INCOME, yearly=True)
    return f"{number(amount / scale)} {unit}"


def short_money(model: Model, change: float) -> str:
    """For a key figure, which may be shown without its note."""
    return f"{number(change / 1e6, signed=True)}\u00a0M\u00a0{model.units.currency.text(language())}"


def phrases(case: Case, measures: Measures) -> list[str]:
    """Each measure, as it follows the word "with"."""
    found = [_closure_words(case, closure) for closure in measures.closures]
    if measures.licences != 100:
        share = _share(measures.licences)
        if is_senegal(case.model):
            found.append(tr("licences for {share} of canoes", share=share))
        elif case.sectors.industry:
            found.append(tr("licences for {share} of non-industrial units", share=share))
        else:
            found.append(tr("licences for {share} of units", share=share))
    if measures.industrial > 100:
        found.append(tr("industry enlarged by {share}", share=_share(measures.industrial - 100)))
    elif measures.industrial < 100:
        found.append(tr("industry cut by {share}", share=_share(100 - measures.industrial)))
    if measures.fuel > 0:
        found.append(tr("a {share} fuel subsidy", share=_share(measures.fuel)))
    elif measures.fuel < 0:
        found.append(tr("a {share} fuel tax", share=_share(-measures.fuel)))
    return [*found, *(_limit_words(case, limit) for limit in measures.limits)]


def kinds_of_measure(measures: Measures) -> list[str]:
    """The levers that move, in a word or two each."""
    kinds = {
        Lever.CLOSURE: tr("closures"),
        Lever.LICENCES: tr("licences"),
        Lever.INDUSTRIAL: tr("less industry") if measures.industrial < 100 else tr("more industry"),
        Lever.FUEL: tr("a tax") if measures.fuel < 0 else tr("a subsidy"),
        Lever.LIMIT: tr("catch limits"),
    }
    return [kinds[lever] for lever in measures.levers]


def _closure_words(case: Case, closure: Closure) -> str:
    months = month_name(closure.first)
    if closure.months == 12:
        months = tr("the whole year")
    elif closure.months > 1:
        months += f"–{month_name((closure.first + closure.months - 2) % 12 + 1)}"
    if closure.whom == ALL:
        return tr("{months} closed to all", months=months)
    if closure.whom == INDUSTRY:
        return tr("{months} closed to industry", months=months)
    return tr("{months} closed to {whom}", months=months, whom=closable_names(case)[closure.whom])


def _limit_words(case: Case, limit: Limit) -> str:
    return tr(
        "{amount} {unit} of {stock} a year at most",
        amount=number(limit.amount, 6),
        unit=case.model.units.biomass.text(language()),
        stock=stock_name(case.model, limit.stock),
    )


def lever_words(case: Case, measures: Measures, lever: Lever) -> str:
    return listed(phrases(case, measures.only(lever)))


def decree(case: Case, measures: Measures) -> list[str]:
    """A line for each measure."""
    return list(map(capitalised, phrases(case, measures))) or [tr("No measure")]


def policy_name(case: Case, measures: Measures) -> str:
    return " · ".join(decree(case, measures))


def goal_words(model: Model, goal: Goal) -> str:
    level = percent(goal.level, 0 if round(100 * goal.level, 6).is_integer() else 1)
    if goal.aim is Aim.STOCK:
        return tr("the floor of {level} for {stock}", level=level, stock=stock_name(model, goal.stock))
    if goal.aim is Aim.INDUSTRY:
        return tr("the floor of {level} for industry", level=level)
    if goal.aim is Aim.LOSS:
        return tr("the cap of {level} on any fleet's loss", level=level)
    return tr("the budget of {amount}", amount=money(model, goal.level))


def _share(per_cent: float) -> str:
    return percent(per_cent / 100, 0 if float(per_cent).is_integer() else 1)
