"""The data, with the fitted model drawn through them."""

import numpy as np

from data.tables.spreadsheets import Sheet
from engine.production.settings import Driver
from layouts import charts, theme
from layouts.language import tr
from layouts.panels import Chart
from layouts.production.study import Study, series_style


def fitted_series(study: Study) -> list[Chart]:
    """What effort explains, if it drives the fit, and then the indices, if there are any."""
    observations = study.assessment.fit.observations
    direct = {Driver.EFFORT: _fitted_catch, Driver.EQUILIBRIUM: _fitted_cpue}.get(study.driver)
    has_indices = len(observations.names) > observations.first_index
    return [*([direct(study)] if direct else []), *([_indices(study)] if has_indices else [])]


def catches(study: Study) -> Chart:
    result = study.assessment
    bars = charts.bars(
        tr("Catch"), study.years, result.fit.observations.catch, theme.faded(theme.BASELINE, 0.6)
    )
    rules = [charts.rule(y=result.estimates["msy"].value, label=tr("MSY"))] if result.finds_msy else []
    return Chart(
        "catches", tr("Catches"), [bars], study.over_time(study.catch_title, shapes=rules), width="half"
    )


def _fitted_catch(study: Study) -> Chart:
    fit = study.assessment.fit
    traces = [
        charts.line(study.name, study.years, fit.expected[0, :-1], study.colour),
        charts.points(tr("Data"), study.years, fit.observations.catch),
    ]
    return Chart("fit", tr("Catches, and the fit"), traces, study.over_time(study.catch_title), width="half")


def _fitted_cpue(study: Study) -> Chart:
    observations = study.assessment.fit.observations
    effort = np.linspace(0, 1.1 * observations.drive.max(), 80)
    traces = [
        charts.line(study.name, effort, study.assessment.fit.stock.equilibrium(effort).cpue, study.colour),
        charts.points(tr("Data"), observations.drive, observations.values[0, :-1], text=study.years),
    ]
    axes = charts.axes(
        tr("Recent effort ({unit})", unit=study.effort_unit),
        tr("CPUE ({unit} per unit of effort)", unit=study.catch_unit),
    )
    return Chart("fit", tr("Catch per unit of effort, and the fit"), traces, axes, width="half")


def _indices(study: Study) -> Chart:
    fit = study.assessment.fit
    first = fit.observations.first_index
    years = np.append(study.years, study.years[-1] + 1)
    shown = slice(None if np.isfinite(fit.observations.values[:, -1]).any() else -1)
    names, years = study.series_names[first:], years[shown]
    values, expected = fit.observations.values[first:, shown], fit.expected[first:, shown]
    scale = expected.mean(axis=1, keepdims=True)
    traces = [charts.line(study.name, years, (expected / scale)[0], study.colour)]
    for position, (name, row) in enumerate(zip(names, values / scale, strict=True), first):
        traces.append(charts.points(name, years, row, **series_style(position)))
    title = tr("Abundance indices, and the fit")

    def in_own_units() -> Sheet:
        header = [text for name in names for text in (name, tr("{name}, fitted", name=name))]
        columns = [row for pair in zip(values, expected, strict=True) for row in pair]
        return Sheet(title, [tr("Year"), *header], list(zip(years, *columns, strict=True)))

    axes = study.over_time(tr("Index (1 = fitted mean)"))
    return Chart("indices", title, traces, axes, width="half", sheet=in_own_units)
