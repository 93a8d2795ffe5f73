"""Which assumptions move the answer most."""

from collections.abc import Sequence

import numpy as np

from engine.compiled import Floats
from engine.fleet.results.run import Quantity
from engine.fleet.studies.influence import Assumption, influences
from layouts import charts, theme
from layouts.fleet_words import amount_unit, quantity_name
from layouts.language import number, tr
from layouts.panels import Cell, Chart, Panel, Table, TableRow, Text
from layouts.scenarios.about import how_found
from layouts.scenarios.changes import NOTICEABLE, relative, shares
from layouts.scenarios.study import ScenariosStudy
from layouts.scenarios.uncertainty import second_variant


def assumptions(chosen: ScenariosStudy, assumed: Sequence[tuple[str, Assumption]]) -> list[Panel]:
    """`assumed` names each value that differs among the plausible models."""
    output, subject = chosen.measure
    quantity = Quantity(output.quantity)
    change = chosen.judged(output)
    before, after = change.members_before, change.members_after
    if np.abs(relative(before, after)).max() < NOTICEABLE:
        return [Text("none", "", [tr("This result barely changes in any plausible model.")])]
    if not np.isnan(shares(before, after)).any():
        results, axis, unit = 100 * shares(before, after), tr("Change (%)"), tr("percentage points")
    else:
        unit, scale = amount_unit(chosen.model, quantity)
        results, axis = (after - before) / scale, tr("Change ({unit})", unit=unit)
    if (second := second_variant(chosen)).any():
        assumed = [
            (tr("False scad's refuge: the paper's variant"), Assumption(np.where(second, 2.0, 1.0))),
            *assumed,
        ]
    names, values = zip(*assumed, strict=True) if assumed else ((), ())
    found = influences(values, results)
    result = tr("{label}: {text}", label=quantity_name(chosen.model, quantity), text=subject)
    method = Text("method", "", [how_found(not chosen.own_members)])
    if not found:
        verdict = tr(
            "No one assumption stands out from chance among these {count} models.", count=len(results)
        )
        numbers = Assumption(np.arange(1.0, len(results) + 1))
        every = _scatter(chosen, tr("Plausible models, in order"), numbers, np.sort(results), result, axis)
        return [Text("verdict", "", [verdict], highlight=True), every, method]
    first, swing = found[0].assumption, tr("Effect on the change ({unit})", unit=unit)
    swings, picked = [influence.swing for influence in found], [names[i.assumption] for i in found]
    directions = {1: tr("raises the result"), -1: tr("lowers the result"), 0: tr("depends on the season")}
    rows: list[TableRow] = [
        [
            name,
            Cell(number(each.swing, 2), each.swing),
            *_extent(values[each.assumption]),
            directions[each.direction],
        ]
        for name, each in zip(picked, found, strict=True)
    ]
    header = [tr("Assumption"), swing, tr("Lowest"), tr("Highest"), tr("A higher value")]
    return [
        Chart(
            "swings",
            f"{tr('What moves the answer most')} · {result}",
            [charts.bars("", swings, picked, orientation="h")],
            charts.axes(
                swing, tr("Assumption"), y={"range": [max(len(found), 4) - 0.5, -0.5]}, hovermode=False
            ),
            caption=tr(
                "Each bar is how far the change moves from a low to a high value of one assumption. Of "
                "{count} assumptions, only those that stand out from chance are shown.",
                count=len(names),
            ),
            width="half",
            height=290,
        ),
        _scatter(chosen, names[first], values[first], results, result, axis),
        Table("assumed", tr("The assumptions that matter"), header, rows),
        method,
    ]


def _extent(assumption: Assumption) -> list[Cell]:
    return [Cell(number(end), end) for end in (assumption.values.min(), assumption.values.max())]


def _scatter(
    chosen: ScenariosStudy, name: str, assumption: Assumption, results: Floats, title: str, axis: str
) -> Chart:
    second, values = second_variant(chosen), assumption.values
    groups = [(tr("Plausible models"), ~second, theme.MAIN)]
    if second.any():
        groups = [
            (tr("1. Larger refuge"), ~second, theme.MAIN),
            (tr("2. Smaller refuge"), second, theme.ACCENT),
        ]
    traces = [charts.points(label, values[among], results[among], colour) for label, among, colour in groups]
    is_skewed = values.min() > 0 and values.mean() > 1.5 * np.median(values)
    return Chart(
        "members",
        title,
        traces,
        charts.axes(name, axis, x={"type": "log" if is_skewed else "linear"}),
        caption=tr("A dot is one plausible model {when}.", when=chosen.when()),
        width="half",
        height=290,
    )
