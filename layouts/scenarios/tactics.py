"""How a fleet's units spread over its tactics."""

from engine.fleet.results.run import Output, Quantity
from layouts import charts
from layouts.fleet_words import name_of, options, tactic_colours, unit_of
from layouts.language import number, percent, tr
from layouts.panels import Cell, Chart, Panel, Table, TableRow
from layouts.scenarios.study import ScenariosStudy


def tactics(chosen: ScenariosStudy) -> list[Panel]:
    model, frame = chosen.model, chosen.frame
    fleet = next(fleet for fleet in model.strategies if fleet.id == chosen.strategy)
    used = fleet.tactics
    names, paints = options(model.tactics), tactic_colours(model)
    shares = {name: Output(Quantity.SHARE, tactic=name, strategy=chosen.strategy) for name in used}
    unit, _ = unit_of(model, Quantity.SHARE, chosen.yearly)
    layout = frame.axes(unit, y={"range": [0, 100], "hoverformat": ".1f"})
    panels: list[Panel] = []
    for key, title, run in (
        ("baseline", tr("Baseline"), frame.baseline),
        ("scenario", tr("Scenario"), frame.run),
    ):
        stack = [charts.area(names[t], frame.times, frame.values(run, shares[t]), paints[t]) for t in used]
        whose = tr("{label}: {text}", label=title, text=name_of(fleet))
        panels.append(Chart(key, whose, stack, layout, width="half", height=230, subject=chosen.strategy))
    rows: list[TableRow] = []
    for tactic, output in shares.items():
        before, after = frame.baseline.last_year(output), frame.run.last_year(output)
        points = 100 * (after - before)
        shift = Cell(number(round(points, 1), signed=True), points)
        rows.append(
            [names[tactic], *(Cell(percent(share, 1), 100 * share) for share in (before, after)), shift]
        )
    header = [tr("Tactic"), tr("Baseline (%)"), tr("Scenario (%)"), tr("Change (points)")]
    return [*panels, Table("shares", tr("Share of the units {when}", when=chosen.when()), header, rows)]
