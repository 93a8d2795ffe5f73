"""One or several models beside the truth: at equilibrium, and through time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from engine.production.settings import Driver
from layouts import charts, theme
from layouts.language import tr
from layouts.panels import Chart, Json
from layouts.production.study import ProductionStudy


def equilibrium(studies: Sequence[ProductionStudy]) -> Chart:
    """Against effort if the fit knows it, and otherwise against the share of the accessible biomass taken."""
    first = studies[0]
    observations = first.fit.observations
    truth, data = first.truth, []
    if first.driver is Driver.CATCH:
        widest = max(study.fit.values["f_msy"] for study in studies)
        along, x_title = np.linspace(0, 3 * widest, 150), tr("Catch over accessible biomass (a year)")
        truth = truth and replace(truth, q=1.0)
    else:
        along = np.linspace(0, 2 * observations.effort.max(), 150)
        x_title = tr("Effort ({unit})", unit=first.effort_unit)
        if not truth:
            faint = theme.faded(theme.INK, 0.45)
            data = [charts.points(tr("Data"), observations.effort, observations.catch, faint, size=5)]
    traces = [
        charts.line(study.name, along, study.fit.stock.equilibrium(along).catch, study.colour)
        for study in studies
    ]
    if truth:
        traces.append(_truth(along, truth.equilibrium(along).catch))
    caption = tr("Where the catch would settle if fishing never changed.")
    axes = charts.axes(x_title, first.catch_title)
    return Chart(
        "equilibrium", tr("Catch at equilibrium"), traces + data, axes, width="half", caption=caption
    )


def trajectories(studies: Sequence[ProductionStudy]) -> list[Chart]:
    """None at equilibrium, which has no biomass."""
    first = studies[0]
    if first.driver is Driver.EQUILIBRIUM:
        return []
    years, series = first.years, first.record.series
    traces = [charts.line(s.name, years, s.fit.biomass, s.colour) for s in studies]
    if first.truth and series.effort is not None:
        # The synthetic series' effort holds errors, so its true biomass follows from its catches.
        truth = (
            first.truth.under_catch(series.catch)
            if series.indices
            else first.truth.under_effort(series.effort)
        )
        traces.append(_truth(years, truth.biomass[:-1]))
    axes = first.over_time(tr("Biomass ({unit})", unit=first.catch_unit))
    return [Chart("biomass", tr("Biomass through time"), traces, axes, width="half")]


def _truth(x: ArrayLike, y: ArrayLike) -> Json:
    return charts.line(tr("True stock"), x, y, theme.INK, dash="dash", width=1.6)
