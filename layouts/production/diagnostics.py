"""The charts behind the checklist."""

from collections.abc import Mapping

import numpy as np

from engine.production.uncertainty import Profile
from layouts import charts, theme
from layouts.language import tr
from layouts.panels import Chart
from layouts.production.study import ProductionStudy, series_style


def residuals(study: ProductionStudy) -> Chart:
    years = np.append(study.years, study.years[-1] + 1)
    rows = zip(study.series_names, study.fit.residuals, strict=True)
    traces = [charts.points(name, years, row, **series_style(at)) for at, (name, row) in enumerate(rows)]
    axes = study.over_time(tr("Data less model (relative)"), shapes=[charts.rule(y=0)])
    caption = tr("Log ratios for an index; for catch or CPUE, differences over the mean.")
    return Chart("residuals", tr("Residuals of the fit"), traces, axes, width="half", caption=caption)


def retrospective(study: ProductionStudy) -> Chart:
    years, result = study.years, study.assessment
    traces = [charts.line(tr("All years"), years, result.biomass_ratio.value, study.colour, width=3)]
    past = result.retrospective
    for peel, (known, ratio) in enumerate(zip(past.cuts, past.biomass_ratio, strict=True), 1):
        name, shade = (
            tr("Up to {year}", year=study.when(years[known - 1])),
            theme.faded(theme.INK, 1 - 0.14 * peel),
        )
        traces.append(charts.line(name, years, ratio, shade, width=1.2))
    axes = study.over_time(study.biomass_title)
    caption = tr("The same model, refitted without its last years.")
    return Chart("retrospective", tr("Retrospective pattern"), traces, axes, width="half", caption=caption)


def profiles(study: ProductionStudy, curves: Mapping[str, Profile]) -> list[Chart]:
    titles = {
        "alpha": (tr("What the data say of the inaccessible share"), tr("Inaccessible share α (of K)")),
        "msy": (tr("What the data say of MSY"), tr("MSY ({unit})", unit=study.catch_unit)),
        "K": (
            tr("What the data say of the unfished biomass"),
            tr("Unfished biomass K ({unit})", unit=study.catch_unit),
        ),
        "m": (tr("What the data say of the shape"), tr("Shape m (1 = Fox, 2 = Schaefer)")),
    }
    shown = []
    for name, (title, x_title) in titles.items():
        if curve := curves.get(name):
            axes = charts.axes(
                x_title,
                tr("Loss of log-likelihood"),
                y={"range": [0, 2.2 * curve.threshold]},
                shapes=[charts.rule(y=curve.threshold, label=tr("95% limit"))],
            )
            trace = charts.line(study.name, curve.values, curve.loss, study.colour)
            caption = tr("Values under the dotted line fit acceptably, if errors are independent.")
            shown.append(Chart(f"profile-{name}", title, [trace], axes, width="half", caption=caption))
    return shown
