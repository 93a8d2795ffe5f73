"""The Scenarios tab's sentence and key figures, for the last year of the run."""

from engine.fleet.model import Strategy
from engine.fleet.results import Output, Quantity
from engine.origins import Origin
from layouts.fleet_words import name_of, options, quantity_name
from layouts.language import capitalised, language, percent, plural, tr
from layouts.panels import Answer, KeyFigure
from layouts.scenarios.about import caveat, describe_origins
from layouts.scenarios.figures import change, key_figure
from layouts.scenarios.study import ALL, Study

_NOTICEABLE = 0.005


def stratum_options(chosen: Study) -> dict[str, str]:
    return {**options(chosen.model.strata), ALL: tr("All but the industrial fleet")}


def stock_name(chosen: Study) -> str:
    return next(name_of(stock) for stock in chosen.model.stocks if stock.id == chosen.stock)


def outcome(chosen: Study, output: Output) -> tuple[float, float]:
    """The baseline's and the scenario's. The baseline outlives a move, and remembers its yearly series."""
    return float(chosen.baseline.series(output, yearly=True)[-1]), chosen.run.last_year(output)


def gains(chosen: Study) -> list[tuple[Strategy, float | None]]:
    """The change in each fleet's net revenue a unit."""
    return [
        (fleet, change(*outcome(chosen, Output(Quantity.REVENUE_PER_UNIT, strategy=fleet.id))))
        for fleet in chosen.model.strategies
    ]


def answer(chosen: Study, origins: frozenset[Origin]) -> Answer:
    figures, changes = [], []
    for quantity in (Quantity.TRIPS, Quantity.CATCH, Quantity.REVENUE, Quantity.BIOMASS):
        label, output = quantity_name(chosen.model, quantity), chosen.output(quantity)
        if quantity is Quantity.BIOMASS:
            label = tr("{label}: {text}", label=label, text=stock_name(chosen))
            output = Output(quantity, stock=chosen.stock)
        before, after = outcome(chosen, output)
        figures.append(key_figure(label, chosen.run, output, before, after))
        changes.append(percent(change(before, after), signed=True))
    late = sum(event.year > chosen.until for event in chosen.scenario.events)
    too_late = plural(
        "{count} event comes after {year}, so it has no effect here. Move the horizon to see it.",
        "{count} events come after {year}, so they have no effect here. Move the horizon to see them.",
        late,
        year=chosen.until,
    )
    return Answer(
        _sentence(chosen, *changes[:3]),
        figures,
        describe_origins(origins, language()),
        warnings=[too_late] if late else [],
        caveat=caveat(chosen.model, chosen.bundled),
    )


def _sentence(chosen: Study, trips: str, catch: str, revenue: str) -> str:
    if not chosen.scenario.events:
        return tr("With no event, the scenario is the baseline. Move a slider or add an event.")
    sentence = tr(
        "{stratum} in {year}, against the baseline: {effort} {trips}, catch {catch}, net revenue {revenue}.",
        stratum=stratum_options(chosen)[chosen.stratum],
        year=chosen.until if chosen.until > 999 else tr("year {year}", year=chosen.until),
        effort=chosen.model.units.effort.text(language()),
        trips=trips,
        catch=catch,
        revenue=revenue,
    )
    ranked = sorted(((share, name_of(fleet)) for fleet, share in gains(chosen) if share is not None))
    if ranked and ranked[-1][0] >= _NOTICEABLE:
        share, fleet = ranked[-1]
        sentence += " " + tr(
            "Gaining most: {fleet} ({change}).", fleet=fleet, change=percent(share, signed=True)
        )
    if ranked and ranked[0][0] <= -_NOTICEABLE:
        share, fleet = ranked[0]
        sentence += " " + tr(
            "Losing most: {fleet} ({change}).", fleet=fleet, change=percent(share, signed=True)
        )
    return sentence


def trade_offs(chosen: Study) -> list[KeyFigure]:
    """For the whole fishery, so that scenarios saved while looking at different strata still compare."""
    model = chosen.model
    totals = (Quantity.TRIPS, Quantity.CATCH, Quantity.REVENUE)
    rows = [
        *((Output(quantity, artisanal=True), tr("all but the industrial fleet")) for quantity in totals),
        *(
            (Output(Quantity.REVENUE_PER_UNIT, strategy=fleet.id), name_of(fleet))
            for fleet in model.strategies
        ),
        *((Output(Quantity.BIOMASS, stock=stock.id), name_of(stock)) for stock in model.stocks),
    ]
    figures = [KeyFigure(tr("Against the baseline in"), str(chosen.until))]
    for output, name in rows:
        label = tr("{label}: {text}", label=quantity_name(model, Quantity(output.quantity)), text=name)
        figures.append(key_figure(capitalised(label), chosen.run, output, *outcome(chosen, output)))
    return figures
