"""The Scenarios tab's answer: its sentence, key figures and warnings."""

from collections.abc import Iterator
from dataclasses import replace

from engine.fleet.results.run import Output, Quantity
from engine.origins import Origin
from layouts.fleet_quality import doubts, headline_doubt, quality_line, status_figures
from layouts.fleet_words import amount_unit, quantity_name, title_of
from layouts.language import capitalised, language, number, percent, plural, tr
from layouts.panels import Answer, KeyFigure
from layouts.scenarios import sentence
from layouts.scenarios.about import caveat, describe_origins
from layouts.scenarios.changes import NOTICEABLE
from layouts.scenarios.events import closed_fleets, in_words
from layouts.scenarios.study import ScenariosStudy


def answer(chosen: ScenariosStudy, origins: frozenset[Origin]) -> Answer:
    unreliable = headline_doubt(chosen.model)  # a phone folds the warnings away, so this one is the doubt
    return Answer(
        sentence.headline(chosen),
        list(_figures(chosen)),
        describe_origins(origins, language()),
        warnings=[*(text for text in doubts(chosen.model) if text != unreliable), *_warnings(chosen)],
        caveat=f"{quality_line(chosen.model)} {caveat(chosen.model, chosen.bundled)}".strip(),
        doubt=unreliable or sentence.doubt(chosen),
        subject=in_words(chosen.active_headlines, chosen.events, chosen.model),
    )


def _figures(chosen: ScenariosStudy) -> Iterator[KeyFigure]:
    if turn := chosen.turn:
        yield from status_figures(turn)
    else:
        yield replace(key_figure(chosen, chosen.income), label=tr("Income {when}", when=chosen.when()))
        if chosen.start < chosen.until:
            whole = key_figure(chosen, chosen.income, chosen.start, levels=False)
            yield replace(whole, label=capitalised(chosen.when(chosen.start)))
    stock = key_figure(chosen, chosen.biomass, levels=False)
    yield replace(stock, label=f"{capitalised(chosen.stock_name)} {chosen.when()}")
    if cost := chosen.state_cost:
        unit, scale = amount_unit(chosen.model, Quantity.STATE_COST)
        label = tr("The state pays") if cost > 0 else tr("The state collects")
        yield KeyFigure(label, number(abs(cost) / scale, 2), f"{unit} {chosen.when(chosen.start)}")
    else:
        yield from _most_affected(chosen)


def _most_affected(chosen: ScenariosStudy) -> Iterator[KeyFigure]:
    """The fleet that surely loses most in the last year; if none does, the one that surely gains most."""
    fleets = chosen.model.strategies
    incomes = {Output(Quantity.INCOME, strategy=fleet.id): fleet for fleet in fleets if len(fleets) > 1}
    shares = {income: chosen.change(income).share or 0 for income in incomes}
    for label, sign in ((tr("Hardest hit"), -1), (tr("Best served"), 1)):
        for income in sorted(shares, key=lambda income: -sign * shares[income]):
            if sign * shares[income] > 0 and (change := chosen.judged(income)).sign == sign:
                yield KeyFigure(
                    label, percent(change.share, signed=True), title_of(incomes[income]), change.tone
                )
                return


def key_figure(
    chosen: ScenariosStudy, output: Output, since: int | None = None, *, levels: bool = True
) -> KeyFigure:
    """With `levels`, its note gives the baseline's value and the scenario's."""
    change, quantity = chosen.judged(output, since), Quantity(output.quantity)
    unit, scale = amount_unit(chosen.model, quantity)
    notes = []
    if levels:
        before, after = number(change.before / scale), number(change.after / scale)
        notes.append(tr("{before} → {after} {unit}", before=before, after=after, unit=unit))
    low, high = change.size_range
    if low <= -NOTICEABLE and high >= NOTICEABLE and max(-low, high) >= sentence.SLIGHT:
        notes.append(tr("may rise or fall"))
    name = quantity_name(chosen.model, quantity)
    return KeyFigure(name, change.figure(unit, scale), " · ".join(notes), change.tone)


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
