"""Ready-made scenarios for any model, dated from the end of its fitted period as the paper's are."""

from collections.abc import Callable
from typing import NamedTuple

from engine.fleet.model.fields import MAX_YEAR, Label
from engine.fleet.model.fishery import Model
from engine.fleet.model.scenario import Event, Kind, Scenario

YEARS_AHEAD = 11  # Figure 12 of Pech et al. (2001)


class Headline(NamedTuple):
    """A model's `focus` with its blanks filled, and the targets that follow from its flags."""

    stratum: str
    stock: str
    capacity_stock: str
    exported_stocks: tuple[str, ...]
    industrial_stocks: tuple[str, ...]
    industrial_tactics: tuple[str, ...]  # empty where the model has no industrial fleet


def focus(model: Model) -> Headline:
    chosen = model.focus
    stratum = chosen.stratum or model.strata[0].id
    stock = chosen.stock or (*model.stocks_of(stratum), model.stocks[0].id)[0]
    industrial = {name for strategy in model.strategies if strategy.industrial for name in strategy.tactics}
    return Headline(
        stratum=stratum,
        stock=stock,
        capacity_stock=chosen.capacity_stock or stock,
        exported_stocks=tuple(stock.id for stock in model.stocks if stock.exported),
        industrial_stocks=chosen.industrial_stocks or tuple(stock.id for stock in model.stocks),
        industrial_tactics=tuple(t.id for t in model.tactics if t.fishing and t.id in industrial),
    )


def baseline(model: Model) -> Scenario:
    return Scenario(label=Label(en="Baseline", fr="Référence"), until=model.last_year)


def paper(model: Model) -> Scenario:
    """Section 3.1 of Pech et al. (2001): export prices, one stock's capacity, industrial catchability."""
    targets = focus(model)
    return _ahead(
        model,
        Label(en="The paper’s three events", fr="Les trois événements de l’article"),
        Event(
            kind=Kind.PRICE,
            year=_after(model, 2),
            factor=1.5,
            stocks=targets.exported_stocks,
            label=Label(en="Export prices", fr="Prix à l’exportation"),
        ),
        Event(
            kind=Kind.CAPACITY,
            year=_after(model, 6),
            factor=1 / 3,
            stocks=(targets.capacity_stock,),
            label=Label(en="Carrying capacity", fr="Capacité de charge"),
        ),
        Event(
            kind=Kind.CATCHABILITY,
            year=_after(model, 8),
            factor=3,
            stocks=targets.industrial_stocks,
            tactics=targets.industrial_tactics,
            label=Label(en="Industrial catchability", fr="Capturabilité industrielle"),
        ),
    )


def fuel_shock(model: Model) -> Scenario:
    """Every fishing trip costs half as much again, for good."""
    label = Label(en="Fuel price", fr="Prix du carburant")
    return _ahead(model, label, Event(kind=Kind.COST, year=_after(model, 2), factor=1.5, label=label))


def seasonal_closure(model: Model) -> Scenario:
    """Every tactic that catches the focus stock, industrial ones too, is closed in March and April."""
    return _closed_season(model, {tactic.id for tactic in model.tactics})


def artisanal_closure(model: Model) -> Scenario:
    """The same closure, while the industrial fleet fishes on."""
    return _closed_season(model, {name for s in model.strategies if not s.industrial for name in s.tactics})


def _closed_season(model: Model, among: set[str]) -> Scenario:
    label = Label(en="Seasonal closure", fr="Fermeture saisonnière")
    stock, periods = focus(model).stock, model.steps_per_year
    first = periods * 2 // 12 + 1
    closure = Event(
        kind=Kind.CLOSURE,
        year=_after(model, 2),
        tactics=tuple(
            t.id for t in model.tactics if t.id in among and any(c.stock == stock for c in t.catches)
        ),
        season=(first, max(first, periods * 4 // 12)),
        label=label,
    )
    return _ahead(model, label, closure)


def _after(model: Model, years: int) -> int:
    return min(model.last_year + years, MAX_YEAR)


def _ahead(model: Model, label: Label, *events: Event) -> Scenario:
    return Scenario(label=label, until=min(model.last_year + YEARS_AHEAD, model.horizon_limit), events=events)


PRESETS: dict[str, Callable[[Model], Scenario]] = {
    "baseline": baseline,
    "paper": paper,
    "fuel-shock": fuel_shock,
    "seasonal-closure": seasonal_closure,
    "artisanal-closure": artisanal_closure,
}
