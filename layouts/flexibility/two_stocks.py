"""The two-stock example: where units go as the fleet grows."""

from collections.abc import Sequence

import numpy as np

from engine.fleet.studies.equal_returns import Ground, allocate
from engine.origins import Origin
from layouts import charts, theme
from layouts.comparison import Compared, Trajectory
from layouts.language import number, percent, tr
from layouts.panels import Answer, Chart, KeyFigure

_LARGEST_FLEET = 400


def answer(units: float, grounds: Sequence[Ground]) -> Answer:
    found = allocate([units, units + 1], grounds)
    (on_a, next_a), (on_b, _) = found.units
    sentence = tr(
        "Of {units} units, {a} fish stock A and {b} fish stock B.",
        units=number(units, 6),
        a=number(round(on_a, 2), 4),
        b=number(round(on_b, 2), 4),
    )
    more = tr("If the fleet grew, {share} of the extra effort would go to A.", share=percent(next_a - on_a))
    subject = tr("A fleet of {units} units on two stocks", units=number(units, 6))

    def left(stock: int) -> str:
        share = found.biomass[stock, 0] / grounds[stock].capacity
        return tr("biomass at {share} of unfished", share=percent(share))

    figures = [
        KeyFigure(tr("Units on stock A"), number(round(on_a, 2), 4), left(0)),
        KeyFigure(tr("Units on stock B"), number(round(on_b, 2), 4), left(1)),
        KeyFigure(
            tr("What each unit earns"), number(found.returns[:, 0].max()), tr("a year, counted in catch of A")
        ),
        KeyFigure(tr("Total catch"), number(found.catch[:, 0].sum()), tr("each unfished stock weighs 1,000")),
    ]
    origins = [
        (Origin.SYNTHETIC, tr("an invented fishery, in arbitrary units.")),
        (Origin.PUBLISHED, tr("the equations, and the values marked on the sliders (Laloë).")),
    ]
    caveat = tr("An equilibrium with no costs: units move until both stocks pay the same.")
    return Answer(sentence, figures, origins, caveat=caveat, doubt=more, subject=subject)


def compared(units: float, grounds: Sequence[Ground]) -> Compared:
    sizes = np.linspace(0, max(_LARGEST_FLEET, units), 201)
    found, fleet = allocate(sizes, grounds), tr("Units in the fleet")
    catch = charts.axes(fleet, tr("Catch a year (arbitrary units)"))
    return Compared(
        [
            Trajectory(
                tr("Units on stock A"), sizes, found.units[0], charts.axes(fleet, tr("Units on the stock"))
            ),
            Trajectory(tr("Total catch"), sizes, found.catch.sum(axis=0), catch),
        ]
    )


def panels(units: float, grounds: Sequence[Ground]) -> list[Chart]:
    sizes = np.linspace(0, max(_LARGEST_FLEET, units), 201)
    found = allocate(sizes, grounds)
    names = (tr("Stock A, all within reach"), tr("Stock B, with a refuge"))

    def chart(key: str, title: str, y_title: str, values: np.ndarray, caption: str) -> Chart:
        traces = [charts.line(name, sizes, values[i], theme.colour(i)) for i, name in enumerate(names)]
        mark = charts.rule(x=units, label=tr("your fleet"))
        layout = charts.axes(tr("Units in the fleet"), y_title, shapes=[mark], hovermode="x unified")
        return Chart(key, title, traces, layout, caption=caption, width="half")

    return [
        chart(
            "allocation",
            tr("Where the units fish"),
            tr("Units on the stock"),
            found.units,
            tr("Effort on A is not in proportion to the fleet: it depends on what B offers."),
        ),
        chart(
            "catches",
            tr("Catch at equilibrium"),
            tr("Catch a year (arbitrary units)"),
            found.catch,
            tr("The stocks share no gear and no food. The fleet alone links them."),
        ),
    ]
