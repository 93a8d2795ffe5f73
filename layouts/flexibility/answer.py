"""The sentence and key figures on flexible and narrow fleets."""

from engine.fleet.model.fishery import Model
from engine.fleet.results.run import Output, Quantity, Run
from engine.fleet.studies.flexibility import peak
from engine.origins import Origin
from layouts.fleet_words import name_of, quantity_name, unit_of
from layouts.flexibility.study import FlexibilityStudy
from layouts.language import number, percent, tr
from layouts.panels import Answer, KeyFigure
from layouts.scenarios.figures import change, change_cell


def answer(study: FlexibilityStudy) -> Answer:
    model, means = study.narrow.model, study.before_and_after()
    figures = [_key_figure(model, quantity, *pair) for quantity, pair in means.items()]
    gillnets = Output(Quantity.TRIPS, stratum="gillnets")
    flexible, narrow = (peak(run, gillnets, model.first_year, model.last_year) for run in study[:2])
    against = tr("{trips} if flexible", trips=number(flexible.trips))
    figures.append(KeyFigure(tr("Gill-net trips, busiest month"), number(narrow.trips), against))
    origins = [
        (Origin.SYNTHETIC, tr("every series here is computed by the model. None is an observation.")),
        (Origin.PUBLISHED, tr("stocks, catchabilities, fleets and dated changes (Laloë and Samba 1991).")),
        (Origin.CORRECTED, tr("three rows of the narrow fleets' table, which look mis-scanned.")),
        (Origin.ASSUMED, tr("the months in which each stock but groupers is hardest to reach.")),
        (
            Origin.RECONSTRUCTED,
            tr("costs, the worth of other work, working days and the biomass out of reach."),
        ),
    ]
    caveat = tr("Calibrated to give the paper's result, so no test of it.")
    return Answer(
        _sentence(study), figures, origins, caveat=caveat, doubt=_split(study), subject=_subject(study)
    )


def _key_figure(model: Model, quantity: Quantity, before: float, after: float) -> KeyFigure:
    """Income alone gives its levels."""
    (unit, scale), cell = unit_of(model, quantity, yearly=True), change_cell(change(before, after))
    note = tr(
        "{before} → {after} {unit}", before=number(before / scale), after=number(after / scale), unit=unit
    )
    return KeyFigure(
        quantity_name(model, quantity), cell.text, note * (quantity is Quantity.INCOME), cell.tone
    )


def _sentence(study: FlexibilityStudy) -> str:
    if _tactics_of(study.flexible) == _tactics_of(study.narrow):
        return tr("Your fleets are the flexible ones.")
    share = change(*study.before_and_after()[Quantity.INCOME]) or 0
    parts = {"fleets": study.narrow_name, "share": percent(abs(share), 1)}
    if share > 0:
        return tr("{fleets} earn {share} more than flexible ones.", **parts)
    return tr("{fleets} earn {share} less than flexible ones.", **parts)


def _split(study: FlexibilityStudy) -> str:
    if _tactics_of(study.flexible) == _tactics_of(study.narrow):
        return tr("Untick a tactic to see what it is worth.")
    canoes = [fleet.id for fleet in study.narrow.model.strategies if not fleet.industrial]
    tones = [change_cell(change(*study.before_and_after(fleet)[Quantity.INCOME])).tone for fleet in canoes]
    return tr(
        "Of the {total} canoe fleets, income falls for {losers} and rises for {winners}.",
        total=len(canoes),
        losers=tones.count("loss"),
        winners=tones.count("gain"),
    )


def _subject(study: FlexibilityStudy) -> str:
    fleets = zip(study.flexible.model.strategies, study.narrow.model.strategies, strict=True)
    changed = [
        f"{name_of(after)} ({len(before.tactics)}\u00a0→\u00a0{len(after.tactics)})"
        for before, after in fleets
        if set(before.tactics) != set(after.tactics)
    ]
    return tr("Tactics open to each fleet: {fleets}", fleets=", ".join(changed)) if changed else ""


def _tactics_of(run: Run) -> list[set[str]]:
    return [set(strategy.tactics) for strategy in run.model.strategies]
