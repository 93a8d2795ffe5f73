"""A fleet model's names, units, periods and colours, in the user's words."""

import re
from collections.abc import Sequence

from engine.fleet.model.fishery import Model, Named
from engine.fleet.results.run import Quantity
from engine.messages import translatable
from layouts import theme
from layouts.language import capitalised, language, month_name, tr

_STEPS = {
    24: (translatable("Fortnight"), translatable("a fortnight")),
    12: (translatable("Month"), translatable("a month")),
    4: (translatable("Quarter"), translatable("a quarter")),
}
_ANY_STEP = (translatable("Period"), translatable("a period"))
_NAMES = {
    "catch": translatable("Catch"),
    "value": translatable("Value of the catch"),
    "income": translatable("Fishing income"),
    "income_per_unit": translatable("Fishing income a unit"),
    "other_work": translatable("Other work"),
    "state_cost": translatable("Cost to the state"),
    "revenue": translatable("Net revenue"),
    "revenue_per_unit": translatable("Net revenue a unit"),
    "biomass": translatable("Biomass"),
    "status": translatable("Biomass"),
}
_IN_MILLIONS = ("value", "income", "other_work", "state_cost", "revenue", "revenue_per_unit")


def name_of(item: Named) -> str:
    return item.label.text(language())


def title_of(item: Named) -> str:
    return capitalised(name_of(item))


def is_senegal(model: Model) -> bool:
    """A bundled model, or one that was edited or fitted from it."""
    return model.id.startswith("senegal-") and model.label.en.startswith("Senegal")


def has_industry(model: Model) -> bool:
    return any(fleet.industrial for fleet in model.strategies)


def artisanal_name(model: Model) -> str:
    """Every fleet that is not industrial, as a label that stands alone."""
    if is_senegal(model):
        return tr("All canoes")
    return tr("All but the industrial fleet") if has_industry(model) else tr("All fleets")


def options(items: Sequence[Named]) -> dict[str, str]:
    return {item.id: title_of(item) for item in items}


def colours(items: Sequence[Named]) -> dict[str, str]:
    """By position in the model, so that a stock, fleet or tactic has one colour in every chart."""
    return {item.id: theme.colour(index) for index, item in enumerate(items)}


def tactic_colours(model: Model) -> dict[str, str]:
    """Grey for not fishing."""
    grey = dict.fromkeys((tactic.id for tactic in model.tactics), "#cdd5da")
    return grey | colours([tactic for tactic in model.tactics if tactic.fishing])


def period_names(steps_per_year: int) -> dict[int, str]:
    periods = range(1, steps_per_year + 1)
    if steps_per_year == 12:
        return {month: month_name(month, short=True) for month in periods}
    if steps_per_year == 4:
        return {n: f"{month_name(3 * n - 2, short=True)}–{month_name(3 * n, short=True)}" for n in periods}
    if steps_per_year == 24:
        months = {period: month_name((period + 1) // 2, short=True) for period in periods}
        return {
            period: tr("early {month}", month=month) if period % 2 else tr("late {month}", month=month)
            for period, month in months.items()
        }
    return {period: tr("period {number}", number=period) for period in periods}


def per_step(model: Model, yearly: bool) -> str:
    if yearly or model.steps_per_year == 1:
        return tr("a year")
    return tr(_STEPS.get(model.steps_per_year, _ANY_STEP)[1])


def step_name(model: Model) -> str:
    return tr(_STEPS.get(model.steps_per_year, _ANY_STEP)[0])


def quantity_name(model: Model, quantity: Quantity) -> str:
    if quantity is Quantity.TRIPS:
        return capitalised(model.units.effort.text(language()))
    if quantity is Quantity.CPUE:
        return tr("Catch a trip") if _counts_trips(model) else tr("Catch per unit of effort")
    return tr(_NAMES[quantity])


def _counts_trips(model: Model) -> bool:
    return model.units.effort.en == "trips"


def amount_unit(model: Model, quantity: Quantity) -> tuple[str, float]:
    """A quantity's unit on screen, with no "a year", and how many of the engine's units make one."""
    units, spoken = model.units, language()
    if quantity is Quantity.CPUE:
        catch = units.catch.text(spoken)
        per_effort = f"{catch} / {units.effort.text(spoken)}"
        return tr("{catch} a trip", catch=catch) if _counts_trips(model) else per_effort, 1
    if quantity is Quantity.INCOME_PER_UNIT:
        return units.currency.text(spoken), 1
    if quantity in _IN_MILLIONS:
        millions = tr("million {currency}", currency=units.currency.text(spoken))
        return re.sub(r"^millions de (?=[aeéiou])", "millions d’", millions), 1e6
    if quantity is Quantity.STATUS:
        return tr("% of carrying capacity"), 0.01
    if quantity is Quantity.SHARE:
        return tr("% of the fleet's units"), 0.01
    if quantity is Quantity.BIOMASS and units.biomass.text(spoken) == "t":
        return tr("tonnes"), 1
    return (units.effort if quantity is Quantity.TRIPS else units.biomass).text(spoken), 1


def unit_of(model: Model, quantity: Quantity, yearly: bool) -> tuple[str, float]:
    """Like `amount_unit`, with "a year" or the like after a flow."""
    unit, scale = amount_unit(model, quantity)
    is_level = quantity in (Quantity.CPUE, Quantity.STATUS, Quantity.SHARE, Quantity.BIOMASS)
    return unit if is_level else f"{unit} {per_step(model, yearly)}", scale
