"""Effort and every catch rate of one stratum, as Figures 12 and 13 of Pech et al. (2001) draw them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.fleet.results.run import Quantity, Run
from layouts import theme
from layouts.fleet_words import quantity_name, title_of
from layouts.language import tr
from layouts.panels import Chart, Panel, Text
from layouts.scenarios.study import ScenariosStudy


def catch_rates(chosen: ScenariosStudy, variants: Sequence[Run]) -> list[Panel]:
    """Trips, and each stock's ln(1 + catch a trip), over all years. `variants` are the paper's, if any."""
    model = chosen.model
    frame = replace(chosen.frame, since=model.first_year)
    runs = [(tr("Scenario"), chosen.run, theme.MAIN)]
    text = tr("The catch rate of every stock over all the years, on a logarithmic scale.")
    if variants:
        twelve, thirteen = variants
        runs = [(tr("Figure 13"), thirteen, theme.ACCENT), (tr("Figure 12"), twelve, theme.MAIN)]
        text = tr(
            "The paper's Figures 12 and 13 come from two models that fit 1974–92 equally well. In the "
            "second, less false scad is out of reach of Kayar's hand lines. The survey series that the "
            "paper draws beside them are unpublished."
        )
    series = [(quantity_name(model, Quantity.TRIPS), chosen.output(Quantity.TRIPS))]
    series += [
        (title_of(s), chosen.output(Quantity.CPUE, s.id)) for s in model.stocks if s.id in chosen.caught
    ]
    panels: list[Panel] = []
    for title, output in series:
        scale = np.log1p if output.stock else np.asarray
        traces = [frame.line(name, scale(frame.values(run, output)), colour) for name, run, colour in runs]
        traces.insert(0, frame.baseline_line(scale(frame.values(frame.baseline, output))))
        unit, _ = frame.unit(output)
        layout = frame.axes(f"ln(1 + {unit})" if output.stock else unit)
        key = f"cpue-{output.stock}" if output.stock else "trips"
        panels.append(
            Chart(
                key,
                f"{title} · {chosen.stratum_name}",
                traces,
                layout,
                width="half",
                height=190,
                subject=chosen.stratum,
            )
        )
    return [Text("figures", "", [text]), *panels]
