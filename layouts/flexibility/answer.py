"""The sentence and key figures on flexible and narrow fleets."""

from collections.abc import Sequence

from engine.fleet.model.fishery import Model
from engine.fleet.results.run import Output, Quantity, Run
from engine.fleet.studies.flexibility import peak
from engine.origins import Origin
from layouts.fleet_words import quantity_name, unit_of
from layouts.flexibility.study import FlexibilityStudy
from layouts.language import number, tr
from layouts.panels import Answer, KeyFigure
from layouts.scenarios.figures import change, change_cell


def answer(study: FlexibilityStudy) -> Answer:
    model, means = study.narrow.model, study.before_and_after()
    figures = [_key_figure(model, quantity, *pair) for quantity, pair in means.items()]
    gillnets = Output(Quantity.TRIPS, stratum="gillnets")
    flexible, narrow = (peak(run, gillnets, model.first_year, model.last_year) for run in study[:2])
    against = tr("{trips} with flexible fleets", trips=number(flexible.trips))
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
    caveat = tr(
        "Canoes only, in the paper's FCFA, without other work. "
        "The model is calibrated to give the paper's result, so it is no test of it."
    )
    return Answer(_sentence(study, figures), figures, origins, caveat=caveat)


def _key_figure(model: Model, quantity: Quantity, before: float, after: float) -> KeyFigure:
    (unit, scale), cell = unit_of(model, quantity, yearly=True), change_cell(change(before, after))
    note = tr(
        "{before} → {after} {unit}", before=number(before / scale), after=number(after / scale), unit=unit
    )
    return KeyFigure(quantity_name(model, quantity), cell.text, note, cell.tone)


def _sentence(study: FlexibilityStudy, figures: Sequence[KeyFigure]) -> str:
    if _tactics_of(study.flexible) == _tactics_of(study.narrow):
        return tr("Your fleets are the flexible ones. Untick a tactic to see what it is worth.")
    overall = tr(
        "{fleets} against flexible ones, over 13 years: "
        "fishing income {income}, catch {catch}, trips {trips}.",
        fleets=study.narrow_name,
        income=figures[0].value,
        catch=figures[1].value,
        trips=figures[2].value,
    )
    canoes = [fleet.id for fleet in study.narrow.model.strategies if not fleet.industrial]
    tones = [change_cell(change(*study.before_and_after(fleet)[Quantity.INCOME])).tone for fleet in canoes]
    split = tr(
        "Of the {total} canoe fleets, income falls for {losers} and rises for {winners}.",
        total=len(canoes),
        losers=tones.count("loss"),
        winners=tones.count("gain"),
    )
    return f"{overall} {split}"


def _tactics_of(run: Run) -> list[set[str]]:
    return [set(strategy.tactics) for strategy in run.model.strategies]
