"""An environmental series as a driver of good and bad years: its effect, and the years to come."""

import numpy as np

from layouts import charts, theme
from layouts.language import number, percent, tr
from layouts.panels import Cell, Chart, Panel, Table, TableRow, Text
from layouts.production.managed import ManagedStock
from layouts.production.study import chance


def panels(stock: ManagedStock) -> list[Panel]:
    name = stock.study.environment_name
    weak, strong = stock.in_weak_and_strong_years()
    cases = [
        (tr("Strong years"), strong, theme.GAIN),
        (tr("As in the past"), stock.trial, theme.BASELINE),
        (tr("Weak years"), weak, theme.LOSS),
    ]
    caption = tr(
        "In weak years “{name}” stays one standard deviation under its mean; in strong, one over.", name=name
    )
    lines = [charts.line(label, trial.years, trial.catch.value, colour) for label, trial, colour in cases]
    title = tr("Catch under the rule, in weak and strong years of “{name}”", name=name)
    rows: list[TableRow] = [
        [
            label,
            Cell(number(trial.performance.mean_catch), trial.performance.mean_catch),
            Cell(chance(trial.performance.healthy), trial.performance.healthy),
            Cell(chance(trial.performance.risk), trial.performance.risk),
        ]
        for label, trial, _ in cases
    ]
    mean_catch = tr("Mean yearly catch ({unit})", unit=stock.study.catch_unit)
    header = [tr("Years to come"), mean_catch, stock.healthy_title, stock.risk_title]
    effect = stock.result.estimates["environment_effect"]
    doubt = tr("The data do not show that it has any effect.") if effect.low < 0 < effect.high else ""
    return [
        Chart(
            "environment-catch",
            title,
            lines,
            stock.study.over_time(stock.study.catch_title),
            width="wide",
            caption=doubt,
        ),
        _series(stock),
        Text("environment-effect", tr("The effect of “{name}”", name=name), [effect_in_words(stock)]),
        Table("environment", tr("The rule in weak and strong years"), header, rows, caption=caption),
    ]


def effect_in_words(stock: ManagedStock) -> str:
    effect = stock.result.estimates["environment_effect"]
    value, low, high = (percent(float(np.expm1(each)), signed=True) for each in effect)
    finding = tr(
        "A year with “{name}” one standard deviation above its mean changes biomass by {value} (95% "
        "interval: {low} to {high}).",
        name=stock.study.environment_name,
        value=value,
        low=low,
        high=high,
    )
    if effect.low < 0 < effect.high:
        return f"{finding} {tr('The data do not show that it has any effect.')}"
    return f"{finding} {tr('If you tried several series, one may fit by chance.')}"


def _series(stock: ManagedStock) -> Chart:
    study, scores = stock.study, stock.result.fit.posed.model.environment
    bars = charts.bars(study.environment_name, study.years, scores, charts.signed_colours(scores))
    axes = study.over_time(tr("Standard deviations from the mean"))
    return Chart("environment-series", study.environment_name, [bars], axes, width="third")
