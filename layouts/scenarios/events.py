"""The controls that edit events."""

from collections.abc import Mapping, Sequence

from engine.fleet.model import Model
from engine.fleet.scenario import TARGETS, Event, Kind
from engine.messages import translatable
from layouts.controls import Button, Choice, Control, Group, Note, Number, Row, Several, Slider
from layouts.fleet_words import name_of, options, period_names
from layouts.language import language, tr

_KINDS = {
    Kind.PRICE: translatable("Fish prices"),
    Kind.CAPACITY: translatable("Carrying capacity"),
    Kind.CATCHABILITY: translatable("Catchability"),
    Kind.COST: translatable("Trip cost (fuel)"),
    Kind.FLEET: translatable("Fleet size"),
    Kind.CLOSURE: translatable("Closure"),
    Kind.BIOMASS: translatable("Sudden change in biomass"),
    Kind.REFUGE: translatable("Refuge from fishing"),
}
_FROM_FILES_ONLY = (Kind.BIOMASS, Kind.REFUGE)
_HEADLINES = {
    "price": (0.5, 3, 1.5),
    "capacity": (0.05, 2, 1 / 3),
    "industrial": (0, 5, 3),
}  # low, high, paper


def headline_name(name: str, event: Event, model: Model) -> str:
    if name == "price":
        in_cfa = model.units.currency.en == "FCFA"
        return tr("CFA devaluation: export prices") if in_cfa else tr("Devaluation: export prices")
    if name == "industrial":
        return tr("Industrial catchability")
    stocks = [stock for stock in model.stocks if stock.id in (event.stocks or ())]
    return (
        tr("Carrying capacity: {stock}", stock=name_of(stocks[0]))
        if len(stocks) == 1
        else tr("Carrying capacity")
    )


def event_name(event: Event, position: int) -> str:
    return f"{position + 1}. {event.label.text(language()) if event.label else tr(_KINDS[event.kind])}"


def headline_sliders(headlines: Mapping[str, Event], model: Model) -> list[Control]:
    controls: list[Control] = []
    for name, event in headlines.items():
        low, high, paper = _HEADLINES[name]
        slider = Slider(name, headline_name(name, event, model), low, high, 0.01, "×", paper)
        year = Number(f"{name}_year", tr("From"), whole=True, fallback=event.year, part_of=slider.label)
        controls += [slider, year]
        if not event.stocks:
            controls.append(
                Note(tr("This acts on no stock yet: choose some under “What the sliders act on”."))
            )
    return controls


def headline_targets(headlines: Mapping[str, Event], model: Model) -> Group:
    labels = {
        "price": tr("Exported stocks"),
        "capacity": tr("Stocks whose capacity changes"),
        "industrial": tr("Stocks that the industrial fleet catches better"),
    }
    stocks = options(model.stocks)
    lists = [
        Several(f"{name}_stocks", labels[name], stocks, fallback=e.stocks) for name, e in headlines.items()
    ]
    return Group(tr("What the sliders act on"), lists, folded=True, key="targets")


def other_events(events: Sequence[Event], model: Model) -> Group:
    kinds = {kind.value: tr(name) for kind, name in _KINDS.items() if kind not in _FROM_FILES_ONLY}
    add = Choice("new_event", tr("Add an event"), {None: tr("Choose its kind…"), **kinds}, action="add_event")
    return Group(tr("Other events"), [*(_editor(event, n, model) for n, event in enumerate(events)), add])


def _editor(event: Event, position: int, model: Model) -> Group:
    path = f"events.{position}"
    controls: list[Control] = []
    if event.kind is Kind.REFUGE:
        controls.append(Slider(f"{path}.floor", tr("Least share out of reach"), 0, 1, 0.01))
    elif event.kind is not Kind.CLOSURE:
        low = 0.05 if event.kind is Kind.CAPACITY else 0
        controls.append(Slider(f"{path}.factor", tr("Multiplier"), low, 3, 0.01, "×", 1, tr("no change")))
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
