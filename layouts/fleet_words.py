"""A fleet model's names, units, periods and colours, in the user's words."""

from collections.abc import Sequence

from engine.fleet.model import Model, Named
from engine.fleet.results import Quantity
from layouts import theme
from layouts.language import capitalised, language, month_name, tr


def name_of(item: Named) -> str:
    return item.label.text(language())


def title_of(item: Named) -> str:
    return capitalised(name_of(item))


def is_senegal(model: Model) -> bool:
    """A bundled model, or one that was edited or fitted from it."""
    return model.id.startswith("senegal-")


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
    return {24: tr("a fortnight"), 12: tr("a month")}.get(model.steps_per_year) or tr("a period")


def quantity_name(model: Model, quantity: Quantity) -> str:
    if quantity is Quantity.TRIPS:
        return capitalised(model.units.effort.text(language()))
    return {
        Quantity.CATCH: tr("Catch"),
        Quantity.CPUE: tr("Catch a trip") if _counts_trips(model) else tr("Catch per unit of effort"),
        Quantity.REVENUE: tr("Net revenue"),
        Quantity.REVENUE_PER_UNIT: tr("Net revenue a unit"),
        Quantity.BIOMASS: tr("Biomass"),
        Quantity.STATUS: tr("Biomass"),
    }[quantity]


def _counts_trips(model: Model) -> bool:
    return model.units.effort.en == "trips"


def unit_of(model: Model, quantity: Quantity, yearly: bool) -> tuple[str, float]:
    """The unit in which a quantity is shown, and how many of the engine's units make one."""
    units, spoken, per = model.units, language(), per_step(model, yearly)
    money, mass = units.currency.text(spoken), units.biomass.text(spoken)
    if quantity is Quantity.CPUE:
        catch = units.catch.text(spoken)
        per_effort = f"{catch} / {units.effort.text(spoken)}"
        return tr("{catch} a trip", catch=catch) if _counts_trips(model) else per_effort, 1
    if quantity in (Quantity.REVENUE, Quantity.REVENUE_PER_UNIT):
        return tr("million {currency} {per}", currency=money, per=per), 1e6
    if quantity is Quantity.STATUS:
        return tr("% of carrying capacity"), 0.01
    if quantity is Quantity.SHARE:
        return tr("% of the fleet's units"), 0.01
    if quantity is Quantity.BIOMASS:
        return tr("tonnes") if mass == "t" else mass, 1
    return f"{units.effort.text(spoken) if quantity is Quantity.TRIPS else mass} {per}", 1
