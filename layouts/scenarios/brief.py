"""The Scenarios tab's page for someone who decides."""

from engine.fleet.results.run import Output, Quantity
from layouts.documents import Brief
from layouts.fleet_words import amount_unit, title_of
from layouts.language import capitalised, number, tr
from layouts.panels import Answer, Cell, Table, TableRow
from layouts.scenarios import uncertainty
from layouts.scenarios.overview import first_row
from layouts.scenarios.study import ScenariosStudy

_MOST_FLEETS = 9


def brief(chosen: ScenariosStudy, answer: Answer) -> Brief:
    sureness = list(uncertainty.on_income(chosen))
    if chosen.members:
        sureness.append(
            tr("These models vary what the data cannot settle. Their range is not a probability.")
        )
    limit = tr("Nothing after the modelled period has been compared with data.")
    return Brief(answer, first_row(chosen), " ".join(sureness), limit, _gains(chosen))


def _gains(chosen: ScenariosStudy) -> Table:
    """Those that gain most come first. A long list keeps both its ends."""
    unit, scale = amount_unit(chosen.model, Quantity.INCOME)
    incomes = [(title_of(f), Output(Quantity.INCOME, strategy=f.id)) for f in chosen.model.strategies]
    incomes.sort(key=lambda named: -chosen.judged(named[1]).amount)
    left_out = len(incomes) - _MOST_FLEETS
    if left_out > 0:
        del incomes[_MOST_FLEETS // 2 : _MOST_FLEETS // 2 + left_out]
    rows: list[TableRow] = []
    for name, income in incomes:
        last, whole = chosen.judged(income), chosen.judged(income, chosen.start)
        rows.append(
            [
                name,
                Cell(number(last.amount / scale, 2, signed=True), last.amount / scale, last.tone),
                Cell(last.figure(unit, scale), last.size, last.tone),
                *([Cell(last.range_in_words(unit, scale), last.size)] if chosen.members else []),
                Cell(whole.figure(unit, scale), whole.size, whole.tone),
            ]
        )
    header = [
        tr("Fleet"),
        f"{capitalised(chosen.when())} ({unit})",
        tr("Change"),
        *([tr("Plausible range")] if chosen.members else []),
        capitalised(chosen.when(chosen.start)),
    ]
    notes = [tr("Fishing income is the value of the catch less trip costs.")]
    notes += [tr("Colour marks a direction that holds over the whole range.")] if chosen.members else []
    notes += [tr("The Report lists every fleet.")] if left_out > 0 else []
    return Table(
        "gains", tr("Who gains and who loses, against the baseline"), header, rows, caption=" ".join(notes)
    )
