"""The sentence and key figures on flexible and narrow fleets."""

from engine.fleet.flexibility import peak, totals
from engine.fleet.results import Output, Quantity, Run
from engine.origins import Origin
from layouts.fleet_words import quantity_name
from layouts.flexibility.study import TOTALS, Study
from layouts.language import number, percent, tr
from layouts.panels import Answer, KeyFigure
from layouts.scenarios.figures import change, key_figure


def answer(study: Study) -> Answer:
    model, figures, changes = study.narrow.model, [], []
    for quantity, before, after in zip(TOTALS, totals(study.flexible), totals(study.narrow), strict=True):
        changes.append(percent(change(before, after), 1, signed=True))
        label = quantity_name(model, quantity)
        figures.append(key_figure(label, study.narrow, Output(quantity), before, after))
    gillnets = Output(Quantity.TRIPS, stratum="gillnets")
    flexible, narrow = (peak(run, gillnets, model.first_year, model.last_year) for run in study[:2])
    against = tr("{trips} with flexible fleets", trips=number(flexible.trips))
    figures.append(KeyFigure(tr("Gill-net trips, busiest month"), number(narrow.trips), against))
    sentence = tr(
        "{fleets} against flexible ones, over 13 years: trips {trips}, catch {catch}, net revenue {revenue}. "
        "Gill netting peaks at {narrow} trips a month, against {flexible}.",
        fleets=study.narrow_name,
        trips=changes[0],
        catch=changes[1],
        revenue=changes[2],
        narrow=number(narrow.trips),
        flexible=number(flexible.trips),
    )
    if _tactics_of(study.flexible) == _tactics_of(study.narrow):
        sentence = tr("Your fleets are the flexible ones. Untick a tactic to see what it is worth.")
    origins = [
        (Origin.PUBLISHED, tr("stocks, catchabilities, fleets and dated changes (Laloë and Samba 1991).")),
        (Origin.CORRECTED, tr("three rows of the narrow fleets' table, which look mis-scanned.")),
        (Origin.ASSUMED, tr("the seasons of every stock but groupers.")),
        (Origin.RECONSTRUCTED, tr("costs, other incomes, working days and the biomass out of reach.")),
        (Origin.SYNTHETIC, tr("every series here is computed by the model. None is an observation.")),
    ]
    caveat = tr("Canoes only, in the paper's FCFA. Calibrated to give the paper's result, so no test of it.")
    return Answer(sentence, figures, origins, caveat=caveat)


def _tactics_of(run: Run) -> list[set[str]]:
    return [set(strategy.tactics) for strategy in run.model.strategies]
