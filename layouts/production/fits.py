"""The data, with the fitted model drawn through them."""

import numpy as np

from data.spreadsheets import Sheet
from engine.production.observations import Observations
from engine.production.series import ProductionSeries
from engine.production.settings import Driver
from engine.production.state_space.posterior import Posterior
from layouts import charts, theme
from layouts.language import tr
from layouts.panels import Chart, Json
from layouts.production.study import ProductionStudy, series_style


def fitted_series(study: ProductionStudy) -> list[Chart]:
    """What effort explains, if it drives the fit, and then the indices, if there are any."""
    observations = study.fit.observations
    direct = {Driver.EFFORT: _fitted_catch, Driver.EQUILIBRIUM: _fitted_cpue}.get(study.driver)
    has_indices = len(observations.names) > observations.first_index
    return [*([direct(study)] if direct else []), *([_indices(study)] if has_indices else [])]


def catch_bars(series: ProductionSeries, observations: Observations) -> list[Json]:
    """Catches that were filled in stand apart from those that were given."""
    years, catch = observations.years, observations.catch
    missing = np.isnan(series.catch[np.isin(series.years, years)]) & np.isfinite(catch)
    bars = [
        charts.bars(tr("Catch"), years, np.where(missing, np.nan, catch), theme.faded(theme.BASELINE, 0.6))
    ]
    if missing.any():
        faint = theme.faded(theme.ACCENT, 0.4)
        bars.append(charts.bars(tr("Missing, so assumed"), years[missing], catch[missing], faint))
    return bars


def catches(study: ProductionStudy) -> Chart:
    result, bars = study.assessment, catch_bars(study.record.series, study.fit.observations)
    rules = [charts.rule(y=result.estimates["msy"].value, label=tr("MSY"))] if result.finds_msy else []
    axes = study.over_time(study.catch_title, shapes=rules, barmode="overlay")
    return Chart("catches", tr("Catches, year by year"), bars, axes, width="half")


def _fitted_catch(study: ProductionStudy) -> Chart:
    fit = study.fit
    traces = [
        charts.line(study.name, study.years, fit.expected[0, :-1], study.colour),
        charts.points(tr("Data"), study.years, fit.observations.catch),
    ]
    return Chart("fit", tr("Catches, and the fit"), traces, study.over_time(study.catch_title), width="half")


def _fitted_cpue(study: ProductionStudy) -> Chart:
    observations = study.fit.observations
    effort = np.linspace(0, 1.1 * observations.drive.max(), 80)
    traces = [
        charts.line(study.name, effort, study.fit.stock.equilibrium(effort).cpue, study.colour),
        charts.points(tr("Data"), observations.drive, observations.values[0, :-1], text=study.years),
    ]
    axes = charts.axes(
        tr("Recent effort ({unit})", unit=study.effort_unit),
        tr("CPUE ({unit} per unit of effort)", unit=study.catch_unit),
    )
    return Chart("fit", tr("Catch per unit of effort, and the fit"), traces, axes, width="half")


def _indices(study: ProductionStudy) -> Chart:
    fit = study.fit
    first = fit.observations.first_index
    years = np.append(study.years, study.years[-1] + 1)
    shown = slice(None if np.isfinite(fit.observations.values[:, -1]).any() else -1)
    names, years = study.series_names[first:], years[shown]
    values, expected = fit.observations.values[first:, shown], fit.expected[first:, shown]
    crept = fit.crept[:, shown] if isinstance(fit, Posterior) else np.ones(1)
    scale = crept * (expected / crept).mean(axis=1, keepdims=True)
    dates = years + np.nan_to_num(fit.observations.timing[first:, shown])
    traces = [charts.line(study.name, dates[0], (expected / scale)[0], study.colour)]
    for position, (name, x, y) in enumerate(zip(names, dates, values / scale, strict=True), first):
        traces.append(charts.points(name, x, y, **series_style(position)))
    title = tr("Abundance indices, and the fit")

    def in_own_units() -> Sheet:
        header = [text for name in names for text in (name, tr("{name}, fitted", name=name))]
        columns = [row for pair in zip(values, expected, strict=True) for row in pair]
        return Sheet(title, [tr("Year"), *header], list(zip(years, *columns, strict=True)))

    axes = study.over_time(tr("Index (1 = fitted mean)"))
    caption = tr("Catch rates are corrected for creep.") if (crept != 1).any() else ""
    return Chart("indices", title, traces, axes, width="half", caption=caption, sheet=in_own_units)
