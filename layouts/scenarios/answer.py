"""The Scenarios tab's sentence and key figures. The sentence says only what the plausible models agree on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.fleet.results.run import Output, Quantity
from engine.origins import Origin
from layouts.fleet_quality import doubts, headline_doubt
from layouts.fleet_words import amount_unit, name_of, quantity_name
from layouts.language import language, number, plural, tr
from layouts.panels import Answer, KeyFigure
from layouts.scenarios.about import caveat, describe_origins
from layouts.scenarios.changes import NOTICEABLE, Change
from layouts.scenarios.events import closed_fleets
from layouts.scenarios.study import ScenariosStudy

_SLIGHT = 0.02  # a range within this of the baseline is no change to speak of


def answer(chosen: ScenariosStudy, origins: frozenset[Origin]) -> Answer:
    income, catch, trips, biomass = (key_figure(chosen, output) for output in chosen.overview_outputs[:4])
    stock = tr("{label}: {text}", label=biomass.label, text=chosen.stock_name)
    doubt = headline_doubt(chosen.model)  # a phone folds the warnings away, so this one joins the sentence
    return Answer(
        f"{_sentence(chosen)} {doubt}".strip(),
        [
            replace(income, label=f"{income.label} {chosen.when()}"),
            catch,
            trips,
            replace(biomass, label=stock),
        ],
        describe_origins(origins, language()),
        warnings=[*(text for text in doubts(chosen.model) if text != doubt), *_warnings(chosen)],
        caveat=caveat(chosen.model, chosen.bundled),
    )


def key_figure(chosen: ScenariosStudy, output: Output, since: int | None = None) -> KeyFigure:
    change, quantity = chosen.judged(output, since), Quantity(output.quantity)
    unit, scale = amount_unit(chosen.model, quantity)
    before, after = number(change.before / scale), number(change.after / scale)
    note = tr("{before} → {after} {unit}", before=before, after=after, unit=unit)
    low, high = change.size_range
    if low <= -NOTICEABLE and high >= NOTICEABLE and max(-low, high) >= _SLIGHT:
        note = f"{note} · {tr('may rise or fall')}"
    return KeyFigure(quantity_name(chosen.model, quantity), change.figure(unit, scale), note, change.tone)


def _sentence(chosen: ScenariosStudy) -> str:
    if not chosen.scenario.events:
        return tr("With no event, the scenario is the baseline. Move a slider or add an event.")
    verb, extent = _clause(chosen, None)
    income = f"{verb} {extent}"
    if chosen.start < chosen.until:
        whole_verb, whole = _clause(chosen, chosen.start)
        income = tr(
            "{one} and {other}", one=income, other=whole if whole_verb == verb else f"{whole_verb} {whole}"
        )
    sentence = tr(
        "{stratum}, against the baseline: income {income}.", stratum=chosen.stratum_name, income=income
    )
    return " ".join([sentence, *_fleets(chosen), *_state(chosen)])


def _clause(chosen: ScenariosStudy, since: int | None) -> tuple[str, str]:
    """What income does, and when and by how much."""
    change = chosen.judged(chosen.output(Quantity.INCOME), since)
    size = change.range_in_words(*amount_unit(chosen.model, Quantity.INCOME))
    return _verb(change), f"{chosen.when(since)} ({size})"


def _verb(change: Change) -> str:
    low, high = change.size_range
    if change.is_nil:
        return tr("is nil")
    if change.after_range[1] < 0:
        if change.sign > 0:
            return tr("rises but stays below zero")
        if change.sign < 0:
            return tr("falls below zero") if change.before > 0 else tr("falls further below zero")
        return tr("is below zero")
    if change.sign:
        return tr("rises") if change.sign > 0 else tr("falls")
    if max(-low, high) < _SLIGHT:
        return tr("barely changes")
    if low > -NOTICEABLE:
        return tr("holds or rises")
    return tr("holds or falls") if high < NOTICEABLE else tr("may rise or fall")


def _fleets(chosen: ScenariosStudy) -> Iterator[str]:
    """Those whose total income moves the same way in all the plausible range, the most affected first."""
    changes = [
        (name_of(fleet), chosen.judged(Output(Quantity.INCOME, strategy=fleet.id)))
        for fleet in chosen.model.strategies
    ]
    if len(changes) == 1:
        return
    changes.sort(key=lambda named: -abs(named[1].share or 0))
    gaining, losing = ([name for name, c in changes if c.tone == tone] for tone in ("gain", "loss"))
    if gaining:
        yield tr("Gaining {when}: {fleets}.", when=chosen.when(), fleets=_first_of(gaining, len(changes)))
    if gaining and losing:
        yield tr("Losing: {fleets}.", fleets=_first_of(losing, len(changes)))
    elif losing:
        yield tr("Losing {when}: {fleets}.", when=chosen.when(), fleets=_first_of(losing, len(changes)))


def _first_of(fleets: Sequence[str], count: int) -> str:
    if len(fleets) == count:
        return tr("every fleet")
    if len(fleets) <= 2:
        return ", ".join(fleets)
    return tr("{fleet}, and {count} others", fleet=fleets[0], count=len(fleets) - 1)


def _state(chosen: ScenariosStudy) -> Iterator[str]:
    """Income counts a subsidy, so whoever pays for it is named beside it."""
    unit, scale = amount_unit(chosen.model, Quantity.STATE_COST)
    cost = chosen.state_cost
    facts = {"amount": number(abs(cost) / scale, 2), "unit": unit, "when": chosen.when(chosen.start)}
    if cost > 0:
        yield tr("The state pays about {amount} {unit} {when}.", **facts)
    elif cost < 0:
        yield tr("The state collects about {amount} {unit} {when}.", **facts)


def _warnings(chosen: ScenariosStudy) -> Iterator[str]:
    if late := sum(event.year > chosen.until for event in chosen.scenario.events):
        yield plural(
            "{count} event comes after {year}, so it has no effect here. Move the horizon to see it.",
            "{count} events come after {year}, so they have no effect here. Move the horizon to see them.",
            late,
            year=chosen.until,
        )
    closures = (closed_fleets(event, chosen.model) for event in chosen.events if event.year <= chosen.until)
    if len({fleet.industrial for fleets in closures for fleet in fleets}) == 2:
        yield tr("The industrial fleet is closed too, and any gain may come from that alone.")
    if chosen.judged(chosen.output(Quantity.INCOME)).before < 0:
        yield tr("In the baseline these trips cost more than they earn, so changes in income are amounts.")
