"""Levers, measures and goals in a manager's words."""

from engine.fleet.model.fishery import Model
from engine.fleet.policy.case import Case
from engine.fleet.policy.goals import Aim, Goal
from engine.fleet.policy.measures import ALL, CANOES, FLEET_PREFIX, INDUSTRY, Lever, Measures
from engine.fleet.results.run import Quantity
from layouts.fleet_words import amount_unit, is_senegal, name_of, unit_of
from layouts.language import capitalised, language, month_name, number, percent, tr


def income_name(case: Case) -> str:
    if is_senegal(case.model):
        return tr("Canoe income")
    return tr("Non-industrial income") if case.sectors.industry else tr("Fishing income")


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


def short_amount(model: Model, quantity: Quantity, amount: float) -> str:
    """For a key figure, which may be shown without its note."""
    if quantity is Quantity.INCOME:
        return f"{number(amount / 1e6)} M {model.units.currency.text(language())}"
    if quantity is Quantity.TRIPS and is_senegal(model):
        return number(amount)
    return f"{number(amount)} {amount_unit(model, quantity)[0]}"


def measure_words(case: Case, measures: Measures, lever: Lever) -> str:
    """One measure, as a decree would put it."""
    if lever is Lever.CLOSURE:
        return tr(
            "{months} closed to {whom}",
            months=_months(measures),
            whom=closable_names(case)[measures.closed_for],
        )
    if lever is Lever.LICENCES:
        share = _share(measures.licences)
        if is_senegal(case.model):
            return tr("licences for {share} of canoes", share=share)
        if case.sectors.industry:
            return tr("licences for {share} of non-industrial units", share=share)
        return tr("licences for {share} of units", share=share)
    if lever is Lever.INDUSTRIAL:
        if not measures.industrial:
            return tr("no industrial fleet")
        return tr("industrial fleet at {share} of its size", share=_share(measures.industrial))
    if lever is Lever.FUEL:
        if measures.fuel > 0:
            return tr("fuel subsidy of {share} of trip costs", share=_share(measures.fuel))
        return tr("fuel tax of {share} of trip costs", share=_share(-measures.fuel))
    return tr(
        "catch limit of {amount} {unit} a year on {stock}",
        amount=number(measures.limit, 6),
        unit=case.model.units.biomass.text(language()),
        stock=stock_name(case.model, measures.limit_stock or ""),
    )


def decree(case: Case, measures: Measures) -> list[str]:
    """A line for each measure."""
    lines = [capitalised(measure_words(case, measures, lever)) for lever in measures.levers]
    return lines or [tr("No measure")]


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


def _months(measures: Measures) -> str:
    if measures.closed_months == 12:
        return tr("the whole year")
    first = month_name(measures.closed_from)
    if measures.closed_months == 1:
        return first
    return f"{first}–{month_name((measures.closed_from + measures.closed_months - 2) % 12 + 1)}"


def _share(per_cent: float) -> str:
    return percent(per_cent / 100, 0 if float(per_cent).is_integer() else 1)
