"""Charts that set a scenario against its baseline."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.compiled import Floats
from engine.fleet.results import Output, Quantity, Run
from engine.fleet.scenario import Scenario
from layouts import charts, theme
from layouts.fleet_words import quantity_name, unit_of
from layouts.language import number, percent, tr
from layouts.panels import Cell, Chart, Json, KeyFigure, tone_of


def change(before: float, after: float) -> float | None:
    """As a share of the baseline; None where the baseline is nil."""
    if before == after:
        return 0.0
    return (after - before) / abs(before) if abs(before) > 1e-9 else None


def last_year(run: Run, output: Output) -> float:
    return float(run.series(output, yearly=True)[-1])


def change_cell(share: float | None) -> Cell:
    value = None if share is None else 100 * share
    return Cell(percent(share, 1, signed=True), value, tone_of(share, 0.0005))


def key_figure(label: str, run: Run, output: Output, before: float, after: float) -> KeyFigure:
    unit, scale = unit_of(run.model, Quantity(output.quantity), yearly=True)
    share = change(before, after)
    note = tr(
        "{before} → {after} {unit}", before=number(before / scale), after=number(after / scale), unit=unit
    )
    return KeyFigure(label, percent(share, 1, signed=True), note, tone_of(share, 0.0005))


def shown(run: Run, output: Output, yearly: bool) -> Floats:
    """In the unit on screen. With no trips there is no catch a trip: a gap, not a zero."""
    values = run.series(output, yearly) / unit_of(run.model, Quantity(output.quantity), yearly)[1]
    if output.quantity == Quantity.CPUE:
        trips = Output(Quantity.TRIPS, stratum=output.stratum, artisanal=output.artisanal)
        values[run.series(trips, yearly) == 0] = np.nan
    return values


def timeline(y_title: str, run: Run, scenario: Scenario, **layout: Any) -> Json:
    """Axes by year, with the year of each event marked."""
    years = sorted({event.year for event in scenario.events if run.years[0] <= event.year <= run.years[-1]})
    marks = [charts.rule(x=year) for year in years]
    return charts.by_year(y_title, shapes=[*marks, *layout.pop("shapes", ())], **layout)


def pair(times: Floats, before: Floats, after: Floats, colour: str, yearly: bool) -> list[Json]:
    return [
        charts.line(
            tr("Baseline"),
            times,
            before,
            theme.BASELINE,
            dash="dash" if yearly else "solid",
            width=1.6 if yearly else 1,
        ),
        charts.line(tr("Scenario"), times, after, colour, width=2.4 if yearly else 1.2),
    ]


def against_baseline(
    key: str,
    baseline: Run,
    run: Run,
    scenario: Scenario,
    output: Output,
    yearly: bool,
    *,
    of: str = "",
    colour: str = theme.MAIN,
    under: Sequence[Json] = (),
    over: Sequence[Json] = (),
    **panel: Any,
) -> Chart:
    """`of` names the stock or fleet in the title. `under` and `over` are more traces."""
    quantity = Quantity(output.quantity)
    name = quantity_name(run.model, quantity)
    lines = pair(
        run.times(yearly), shown(baseline, output, yearly), shown(run, output, yearly), colour, yearly
    )
    return Chart(
        key,
        tr("{label}: {text}", label=name, text=of) if of else name,
        [*under, *lines, *over],
        timeline(unit_of(run.model, quantity, yearly)[0], run, scenario),
        subject=f"{run.model.id} {output}",
        **panel,
    )


def change_bars(
    key: str, title: str, names: Sequence[str], shares: Sequence[float | None], **panel: Any
) -> Chart:
    """Gains to the right and losses to the left, on a scale centred on zero."""
    values = np.array([np.nan if share is None else 100 * share for share in shares])
    reach = 5 * 2 ** np.ceil(np.log2(max(np.abs(np.nan_to_num(values)).max() * 1.35 / 5, 1)))
    labels = [percent(share, 1, signed=True) for share in shares]
    bars = charts.bars(
        "",
        values,
        list(names),
        charts.signed_colours(values),
        orientation="h",
        text=labels,
        textposition="outside",
    )
    layout = charts.axes(
        tr("Change (%)"),
        tr("Fleet"),
        x={"range": [-reach, reach]},
        y={"autorange": "reversed"},
        hovermode=False,
    )
    return Chart(key, title, [bars], layout, height=max(270, 90 + 30 * len(names)), **panel)
