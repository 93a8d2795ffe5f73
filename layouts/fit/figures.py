"""A model's series against the survey's."""

import numpy as np
from numpy.typing import ArrayLike

from engine.compiled import Floats
from engine.fleet.fitting.criterion import Series
from engine.fleet.fitting.identifiability import autocorrelation
from engine.fleet.fitting.procedure import Outcome
from layouts import charts, theme
from layouts.fit.words import decimals, scaled_unit, series_name, series_unit
from layouts.fleet_words import period_names
from layouts.language import percent, tr
from layouts.panels import Chart, Json, Panel, Text

_MOST_DOTS = 150
_DOTS = theme.faded(theme.INK, 0.55)


def names(outcome: Outcome) -> tuple[str, str]:
    """Of the survey's values and of the model's. An upload may be simulated, so it is not “observed”."""
    survey = tr("Synthetic") if outcome.fit.synthetic else tr("Your series")
    return survey, tr("Fitted") if outcome.fit.stages else tr("Starting model")


def colour_of(outcome: Outcome, series: Series) -> str:
    stocks = [stock.id for stock in outcome.fit.model.stocks]
    return theme.colour(stocks.index(series.stock.id)) if series.stock else theme.MAIN


def _drawn(outcome: Outcome, index: int) -> Floats:
    """[step]: the model's values. There is no catch rate to draw where nobody fishes."""
    seen, model = outcome.comparison.observations, outcome.predicted[:, index]
    idle = (model == 0) & np.isnan(seen.values[:, index]) & bool(seen.series[index].stock)
    return np.where(idle, np.nan, model)


def one_series(outcome: Outcome, index: int) -> list[Panel]:
    seen, misfit = outcome.comparison.observations, float(outcome.misfits[index])
    series = seen.series[index]
    axis = series_unit(outcome.fit.model, series)
    caption = tr(
        "Misfit {misfit:.2f}, or {share} of the total.",
        misfit=misfit,
        share=percent(misfit / outcome.criterion if outcome.criterion else 0, 1),
    )
    survey_name, model_name = names(outcome)
    traces = [
        charts.points(survey_name, seen.times, seen.values[:, index], _DOTS, size=4.5),
        charts.line(model_name, seen.times, _drawn(outcome, index), colour_of(outcome, series)),
    ]
    main = Chart(
        "series",
        series_name(series),
        traces,
        charts.by_year(axis),
        caption=caption,
        subject=series.name,
    )
    return [
        main,
        *(_means(outcome, index, axis) if seen.steps_per_year > 1 else []),
        residuals(outcome, index),
    ]


def _means(outcome: Outcome, index: int, axis: str) -> list[Chart]:
    """Over the surveyed periods only and on the criterion's scale, so that like is set beside like."""
    seen = outcome.comparison.observations
    series, periods = seen.series[index], seen.steps_per_year
    both = np.stack((seen.scaled[:, index], seen.on_scale(outcome.predicted)[:, index])).reshape(
        2, -1, periods
    )
    known = ~np.isnan(both[0])
    survey_name, model_name = names(outcome)

    def traces(x: ArrayLike, along: int) -> list[Json]:
        with np.errstate(invalid="ignore"):
            means = np.sum(both, axis=along + 1, where=known) / known.sum(axis=along)
        survey, model = np.expm1(means) if series.stock else means
        return [
            charts.points(survey_name, x, survey),
            charts.line(
                model_name, x, model, colour_of(outcome, series), mode="lines+markers", marker={"size": 4}
            ),
        ]

    caption = tr("Means of ln(catch rate + 1), turned back into catch rates.") if series.stock else ""
    calendar = list(period_names(periods).values())
    ticks = {"dtick": periods // 4, "type": "category"}
    seasonal = charts.axes(tr("Time of year"), axis, x=ticks, hovermode="x unified")
    years = list(range(seen.first_year, seen.last_year + 1))
    return [
        Chart(
            "seasons",
            tr("Seasonal means"),
            traces(calendar, 0),
            seasonal,
            caption=caption,
            width="half",
            subject=series.name,
        ),
        Chart(
            "years",
            tr("Yearly means"),
            traces(years, 1),
            charts.by_year(axis),
            caption=caption,
            width="half",
            subject=series.name,
        ),
    ]


def residuals(outcome: Outcome, index: int) -> Chart:
    seen = outcome.comparison.observations
    series = seen.series[index]
    misses = seen.scaled[:, index] - seen.on_scale(outcome.predicted)[:, index]
    unit = scaled_unit(outcome.fit.model, series)
    caption = tr(
        "Above zero, the model is too low. Each residual has a correlation of {value:.2f} with the next; "
        "far from zero, the model misses something that lasts.",
        value=autocorrelation(np.nan_to_num(misses)),
    )
    bars = charts.bars(tr("Residual"), seen.times, misses, charts.signed_colours(misses), showlegend=False)
    return Chart(
        "residuals",
        tr("Residuals"),
        [bars],
        charts.by_year(unit, bargap=0),
        caption=caption,
        subject=series.name,
        height=240,
    )


def key_to_glances(outcome: Outcome) -> Text:
    survey, model = names(outcome)
    text = tr(
        "The worst fitted series come first, each with its misfit. Grey: {survey}. Colour: {model}. Pick "
        "one to open it.",
        survey=survey.lower(),
        model=model.lower(),
    )
    return Text("key", "", [text])


def glance(outcome: Outcome, index: int) -> Chart:
    """On the criterion's scale, as in the paper's Figures 5 to 11."""
    seen, (survey_name, model_name) = outcome.comparison.observations, names(outcome)
    series, survey, model = seen.series[index], seen.scaled[:, index], _drawn(outcome, index)
    known = ~np.isnan(survey)
    alone = known & ~np.roll(known, 1) & ~np.roll(known, -1)
    # Thousands of dots are slow to draw, but a line cannot show a value that has no neighbour.
    dotted = known.sum() <= _MOST_DOTS or alone.sum() > known.sum() / 20
    traces = [
        charts.points(survey_name, seen.times, survey, _DOTS, size=3)
        if dotted
        else charts.line(survey_name, seen.times, survey, theme.faded(theme.BASELINE, 0.6), width=1),
        charts.line(
            model_name,
            seen.times,
            np.log1p(model) if series.stock else model,
            colour_of(outcome, series),
            width=1.4,
        ),
    ]
    common = {"showlegend": False, "customdata": [index] * len(survey)}
    return Chart(
        f"glance-{index}",
        f"{series_name(series)} ({decimals(float(outcome.misfits[index]))})",
        [trace | common for trace in traces],
        charts.by_year(
            scaled_unit(outcome.fit.model, series),
            y={"rangemode": "normal"} if series.stock else None,
            hovermode="closest",
        ),
        width="third",
        height=180,
        subject=series.name,
        click="show_series",
    )
