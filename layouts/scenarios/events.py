"""The controls that edit events."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.fleet.model.fishery import Model, Strategy
from engine.fleet.model.scenario import RULES, TARGETS, Event, Kind
from engine.fleet.results.run import Quantity
from engine.messages import translatable
from layouts.controls import Button, Choice, Control, Group, Note, Number, Row, Several, Slider
from layouts.fleet_words import is_senegal, name_of, options, period_names, unit_of
from layouts.language import language, number, percent, tr

_KINDS = {
    Kind.PRICE: translatable("Fish prices"),
    Kind.COST: translatable("Fuel price"),
    Kind.CAPACITY: translatable("Carrying capacity"),
    Kind.CATCHABILITY: translatable("Catchability"),
    Kind.FLEET: translatable("Fleet size"),
    Kind.CLOSURE: translatable("Closure"),
    Kind.LICENCE: translatable("Licences"),
    Kind.CATCH_LIMIT: translatable("Catch limit"),
    Kind.SUBSIDY: translatable("Fuel subsidy or tax"),
    Kind.BIOMASS: translatable("Sudden change in biomass"),
    Kind.REFUGE: translatable("Refuge from fishing"),
}
_FROM_FILES_ONLY = (Kind.BIOMASS, Kind.REFUGE)
_FACTORS = {
    Kind.PRICE: translatable("Price of the fish"),
    Kind.COST: translatable("Cost of a trip"),
    Kind.CAPACITY: translatable("Fish that the sea can support"),
    Kind.CATCHABILITY: translatable("Efficiency of the gear"),
    Kind.FLEET: translatable("Number of units"),
    Kind.BIOMASS: translatable("Biomass"),
}


class _Headline(NamedTuple):
    label: str  # of its line on a chart
    low: float
    high: float
    paper: float


_HEADLINES = {
    "price": _Headline(translatable("Prices"), 0.5, 3, 1.5),
    "capacity": _Headline(translatable("Capacity"), 0.05, 2, 1 / 3),
    "industrial": _Headline(translatable("Industry"), 0, 5, 3),
}


def headline_label(name: str, event: Event, model: Model) -> str:
    if name == "capacity" and _is_octopus(event, model):
        return tr("Octopus")
    if name == "industrial" and is_senegal(model):
        return tr("Trawlers")
    return tr(_HEADLINES[name].label)


def headline_name(name: str, event: Event, model: Model) -> str:
    stocks = [stock for stock in model.stocks if stock.id in (event.stocks or ())]
    if name == "price":
        return tr("Price of exported fish") if is_senegal(model) else tr("Fish prices")
    if name == "industrial":
        return tr("Trawlers' efficiency") if is_senegal(model) else tr("Industry's efficiency")
    if _is_octopus(event, model):
        return tr("Octopus the sea can feed")
    if len(stocks) == 1:
        return tr("What the sea can feed: {stock}", stock=name_of(stocks[0]))
    return tr("Fish that the sea can support")


def _is_octopus(event: Event, model: Model) -> bool:
    return is_senegal(model) and event.stocks == ("octopus",)


def in_words(headlines: Mapping[str, Event], events: Sequence[Event], model: Model) -> str:
    """Every event with its size and date, in a line."""
    sized = [(f"{headline_name(name, e, model)} ×{number(e.factor, 2)}", e) for name, e in headlines.items()]
    sized += [(_sized(event, model), event) for event in events]
    dated = [
        tr("{event} from {year}", event=text, year=e.year)
        if e.end_year is None
        else tr("{event} from {year} to {end}", event=text, year=e.year, end=e.end_year)
        for text, e in sorted(sized, key=lambda each: each[1].year)
    ]
    return " · ".join(dated) or tr("No event")


def _sized(event: Event, model: Model) -> str:
    details = [name_of(stock) for stock in model.stocks if stock.id in (event.stocks or ())]
    fleets = closed_fleets(event, model) if event.kind is Kind.CLOSURE else []
    fleets = fleets or [fleet for fleet in model.strategies if fleet.id in (event.strategies or ())]
    details += [tr("every fleet")] if len(fleets) == len(model.strategies) else map(name_of, fleets)
    if event.kind is not Kind.CLOSURE:
        details += [name_of(tactic) for tactic in model.tactics if tactic.id in (event.tactics or ())]
    words = [event_label(event)]
    if event.limit is not None:
        words.append(f"{number(event.limit)} {unit_of(model, Quantity.CATCH, yearly=True)[0]}")
    elif event.rate is not None:
        words.append(percent(abs(event.rate)))
    elif event.factor is not None:
        words.append(f"×{number(event.factor)}")
    if event.season:
        words.append("–".join(period_names(model.steps_per_year)[period] for period in event.season))
    return " ".join([*words, *([f"({', '.join(details)})"] if details else [])])


def event_label(event: Event) -> str:
    if event.label:
        return event.label.text(language())
    if event.kind is Kind.SUBSIDY:
        return tr("Fuel tax") if (event.rate or 0) < 0 else tr("Fuel subsidy")
    return tr(_KINDS[event.kind])


def event_name(event: Event, position: int) -> str:
    """It does not follow the event's sliders, since a slider changes no other control."""
    return f"{position + 1}. {event.label.text(language()) if event.label else tr(_KINDS[event.kind])}"


def closed_fleets(event: Event, model: Model) -> list[Strategy]:
    """The fleets that lose a tactic to a closure, or may lose one to a catch limit."""
    if event.kind not in (Kind.CLOSURE, Kind.CATCH_LIMIT):
        return []
    closed = {
        tactic.id
        for tactic in model.tactics
        if (event.tactics is None or tactic.id in event.tactics)
        and any(event.stocks is None or catch.stock in event.stocks for catch in tactic.catches)
    }
    return [
        fleet
        for fleet in model.strategies
        if closed & set(fleet.tactics) and (event.strategies is None or fleet.id in event.strategies)
    ]


def headline_sliders(headlines: Mapping[str, Event], model: Model) -> list[Control]:
    controls: list[Control] = []
    for name, event in headlines.items():
        _, low, high, paper = _HEADLINES[name]
        mark = (paper, "") if is_senegal(model) else (1, tr("no change"))
        controls.append(Slider(name, headline_name(name, event, model), low, high, 0.01, "×", *mark))
        if not event.stocks:
            controls.append(Note(tr("This acts on no stock yet: choose some under “Dates and stocks”.")))
    return controls


def headline_targets(headlines: Mapping[str, Event], model: Model) -> list[Control]:
    labels = {
        "price": tr("Exported stocks") if is_senegal(model) else tr("Stocks whose price changes"),
        "capacity": tr("Stocks whose capacity changes"),
        "industrial": tr("Stocks that the industrial fleet catches better"),
    }
    stocks = options(model.stocks)
    controls: list[Control] = []
    for name, event in headlines.items():
        slider = headline_name(name, event, model)
        controls += [
            Several(f"{name}_stocks", labels[name], stocks, fallback=event.stocks),
            Number(f"{name}_year", tr("From"), whole=True, fallback=event.year, part_of=slider),
        ]
    return controls


def other_events(events: Sequence[Event], model: Model) -> list[Control]:
    kinds = {kind.value: tr(name) for kind, name in _KINDS.items() if kind not in _FROM_FILES_ONLY}
    add = Choice("new_event", tr("Add an event"), {None: tr("Choose its kind…"), **kinds}, action="add_event")
    return [*(_editor(event, n, model) for n, event in enumerate(events)), add]


def _editor(event: Event, position: int, model: Model) -> Group:
    path = f"events.{position}"
    controls = _size(event, path, model)
    if event.kind in RULES:
        share = tr("Share of units that comply")
        controls.append(Slider(f"{path}.compliance", share, 0, 1, 0.01, fallback=1))
    targets = {
        "stocks": (tr("Stocks"), model.stocks),
        "tactics": (tr("Tactics"), tuple(tactic for tactic in model.tactics if tactic.fishing)),
        "strategies": (tr("Fleets"), model.strategies),
    }
    for field in TARGETS[event.kind]:
        label, items = targets[field]
        empty = "" if getattr(event, field) else tr("all")
        controls.append(Several(f"{path}.{field}", label, options(items), empty))
    controls += _dates(event, position, model.steps_per_year)
    controls.append(Button(tr("Remove this event"), "remove_event", position, look="quiet"))
    return Group(event_name(event, position), controls, folded=False, key=f"{position} {event.kind}")


def _size(event: Event, path: str, model: Model) -> list[Control]:
    match event.kind:
        case Kind.CLOSURE:
            fleets = ", ".join(map(name_of, closed_fleets(event, model))) or tr("none")
            return [Note(tr("Closed to: {fleets}.", fleets=fleets))]
        case Kind.REFUGE:
            return [Slider(f"{path}.floor", tr("Least share out of reach"), 0, 1, 0.01)]
        case Kind.LICENCE:
            return [Slider(f"{path}.factor", tr("Share of units with a licence"), 0, 1, 0.01)]
        case Kind.CATCH_LIMIT:
            unit, _ = unit_of(model, Quantity.CATCH, yearly=True)
            rule = tr("All fleets count. Once it is reached, every tactic that takes the stock is closed.")
            return [Number(f"{path}.limit", tr("Catch limit"), unit, help=rule)]
        case Kind.SUBSIDY:
            share, tax = tr("Share of trip costs paid by the state"), tr("Below zero, it is a tax.")
            return [Slider(f"{path}.rate", share, -1, 1, 0.01, "", 0, tr("none"), help=tax)]
    low = 0.05 if event.kind is Kind.CAPACITY else 0
    return [Slider(f"{path}.factor", tr(_FACTORS[event.kind]), low, 3, 0.01, "×", 1, tr("no change"))]


def _dates(event: Event, position: int, steps_per_year: int) -> list[Control]:
    path, periods, seasonal = f"events.{position}", period_names(steps_per_year), steps_per_year > 1
    start: list[Control] = [Number(f"{path}.year", tr("From the year"), whole=True)]
    if seasonal:
        start.append(Choice(f"{path}.period", tr("Starting in"), periods))
    if event.kind is Kind.BIOMASS:
        return [Row(start)]
    end: list[Control] = [Number(f"{path}.end_year", tr("To the year"), whole=True, empty=tr("for good"))]
    if seasonal and event.end_year is not None:
        end.append(Choice(f"{path}.end_period", tr("Ending in"), periods, fallback=steps_per_year))
    if event.kind is Kind.CATCH_LIMIT:
        return [Row(start), Row(end)]
    controls: list[Control] = [
        Row(start),
        Row(end),
        Number(f"{path}.phase_in_years", tr("Phased in over"), tr("years")),
    ]
    if event.season:
        first = Choice(f"{path}.season.0", tr("Each year from"), periods)
        controls.append(Row([first, Choice(f"{path}.season.1", tr("Each year to"), periods)]))
    if seasonal:
        label = tr("Apply all year") if event.season else tr("Apply for part of each year")
        controls.append(Button(label, "toggle_season", position))
    return controls
