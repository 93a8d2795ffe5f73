"""The criterion, the stages and the checks of a fit, as panels."""

from collections.abc import Sequence

import numpy as np

from engine.fleet.fitting.hindcast import recent_forecast, seasonal_forecast
from engine.fleet.fitting.parameters import Kind
from engine.fleet.fitting.plan import Stage, word
from engine.fleet.fitting.procedure import Outcome
from engine.fleet.fitting.results import Hindcast, values_by_name
from engine.fleet.model.fishery import Model
from engine.fleet.results.ensemble import band
from layouts import charts, theme
from layouts.fit import figures, words
from layouts.fleet_words import name_of
from layouts.language import capitalised, listed, percent, plural, tr
from layouts.panels import Cell, Chart, Panel, Table, Text


def history_chart(histories: Sequence[Sequence[float]], n_series: int) -> Chart:
    traces, first = [], 0
    for number, history in enumerate(histories):
        name = tr("Stage {number}", number=number + 1) if len(histories) > 1 else tr("Misfit")
        steps, values = np.arange(len(history)) + first, np.array(history) / n_series
        traces.append(
            charts.line(
                name,
                steps,
                values,
                theme.colour(number),
                mode="lines+markers",
                showlegend=1 < len(histories) < 13,
            )
        )
        first = int(steps[-1])
    layout = charts.axes(
        tr("Iteration"),
        tr("Misfit"),
        shapes=[charts.rule(y=1, label=tr("each series' own mean"))],
    )
    return Chart("history", tr("The misfit as the fit goes on"), traces, layout, height=280)


def shares_chart(outcome: Outcome, order: Sequence[int]) -> Chart:
    series = [outcome.comparison.observations.series[index] for index in order]
    misfits = outcome.misfits[list(order)]
    bars = charts.bars(
        tr("Misfit"),
        misfits,
        [words.series_name(one) for one in series],
        [figures.colour_of(outcome, one) for one in series],
        orientation="h",
        text=[percent(misfit / (outcome.criterion or 1), 1) for misfit in misfits],
        textposition="outside",
        cliponaxis=False,
        customdata=list(order),
        showlegend=False,
    )
    layout = charts.axes(
        tr("Misfit (1 is the series' own mean)"), tr("Series"), y={"autorange": "reversed", "dtick": 1}
    )
    title = tr("Each series' share of the misfit")
    caption = tr("The paper's criterion is the sum of these misfits: {total:.2f}.", total=outcome.criterion)
    return Chart(
        "shares", title, [bars], layout, caption=caption, height=90 + 29 * len(series), click="show_series"
    )


def stage_table(outcome: Outcome) -> Table:
    header = [
        tr("Stage"),
        tr("Parameters"),
        tr("Free"),
        tr("Weights"),
        tr("Weighted criterion"),
        tr("Full criterion"),
        tr("Change"),
        tr("Outcome"),
    ]
    rows = []
    for number, result in enumerate(outcome.fit.stages, 1):
        change = result.criterion / result.before - 1 if result.before else 0.0
        weights = len(result.stage.weights)
        rows.append(
            (
                number,
                _picked(result.stage, outcome.fit.model),
                result.free,
                plural("{count} changed", "{count} changed", weights) if weights else tr("all at 1"),
                result.partial,
                result.criterion,
                Cell(percent(change, 1, signed=True), change, "loss" if change > 0 else ""),
                tr(words.ENDINGS[result.ending]),
            )
        )
    caption = tr("A stage lowers its weighted criterion, which can raise the full one.")
    return Table("stages", tr("Stages"), header, rows, caption=caption)


def _picked(stage: Stage, model: Model) -> str:
    items = (*model.tactics, *model.strategies, *model.strata, *model.stocks)
    known = {word(item.id): name_of(item) for item in items} | {
        kind.value: tr(words.KINDS[kind]) for kind in Kind
    }
    parts = [part for pattern in stage.only for part in pattern.split("/")]
    return " – ".join(listed(known.get(one, one) for one in part.split(",")) for part in parts) or tr("all")


def estimates_table(outcome: Outcome, kind: Kind) -> Table:
    parameters, fit = outcome.comparison.space.parameters, outcome.fit
    places = [index for index, parameter in enumerate(parameters) if parameter.kind is kind]
    header = [tr("Parameter"), tr("Start"), tr("Fitted")]
    columns = [outcome.comparison.space.start[places], outcome.values[places]]
    caption = ""
    if fit.members:
        low, _, high = band(
            np.array([values_by_name(parameters, fit.names, one) for one in fit.members])[:, places]
        )
        header, columns = [*header, tr("Plausible: low"), tr("Plausible: high")], [*columns, low, high]
        caption = tr("The middle 90% of the plausible models. This is not a confidence interval.")
    title = capitalised(tr(words.KINDS[kind]))
    rows = [
        [capitalised(" – ".join(words.owners_of(parameters[place]))) or title, *map(_cell, values)]
        for place, values in zip(places, np.column_stack(columns).tolist(), strict=True)
    ]
    return Table("estimates", title, header, rows, caption=caption)


def _cell(value: float) -> Cell | float:
    return Cell(tr("{value:.3e}", value=value), value) if 0 < abs(value) < 1e-3 else value


def trust(outcome: Outcome, index: int) -> list[Panel]:
    tested = outcome.fit.hindcast
    unknown = [tr("Not known, since the fit did not finish.")]
    one_start = [tr("This fit had one start. Ask for more under “Search and checks”, and fit again.")]
    lesson = tr(
        "Models that fit equally well can predict different futures: the scenarios draw them as bands."
    )
    members = words.on_members(outcome)
    return [
        *(_hindcast(outcome, tested, index) if tested else []),
        Text(
            "tangled", tr("What the series leave open"), bullets=words.on_identifiability(outcome) or unknown
        ),
        Text("starts", tr("Do several starts agree?"), bullets=words.on_starts(outcome) or one_start),
        *([Text("members", tr("Plausible models"), [*members, lesson])] if members else []),
        *([_hindcast_table(outcome, tested)] if tested else []),
    ]


def _hindcast(outcome: Outcome, tested: Hindcast, index: int) -> list[Panel]:
    seen = outcome.comparison.observations
    series, times = seen.series[index], seen.times
    title, (caption,) = (
        tr("{series} (hindcast)", series=words.series_name(series)),
        words.on_hindcast(outcome),
    )
    if series.name not in tested.series:
        return [Text("untested", title, [tr("This series lacks data before or after the cut."), caption])]
    ahead = times[times >= tested.first_year]
    shown = times >= tested.first_year - 2 * (seen.last_year + 1 - tested.first_year)
    rivals = [(tr("Seasonal mean"), seasonal_forecast, "dash"), (tr("Recent level"), recent_forecast, "dot")]
    predicted = np.array(tested.predicted[tested.series.index(series.name)])
    marked = {"mode": "lines+markers"} if seen.steps_per_year == 1 else {}
    traces = [
        charts.points(figures.names(outcome)[0], times[shown], seen.values[shown, index], size=5),
        charts.line(tr("Predicted"), ahead, predicted, figures.colour_of(outcome, series)) | marked,
    ]
    for name, forecast, dash in rivals:
        plain = forecast(seen, tested.first_year)[:, index]
        rates = np.expm1(np.maximum(plain, 0)) if series.stock else plain
        traces.append(charts.line(name, ahead, rates, theme.BASELINE, dash=dash) | marked)
    left_out = charts.shade(tested.first_year, seen.last_year + 1, tr("left out of the fit"))
    layout = charts.by_year(words.series_unit(outcome.fit.model, series), shapes=[left_out])
    return [Chart("hindcast", title, traces, layout, caption=caption, subject=series.name, height=270)]


def _hindcast_table(outcome: Outcome, tested: Hindcast) -> Table:
    names = {one.name: words.series_name(one) for one in outcome.comparison.observations.series}
    rivals = [scores for scores in (tested.seasonal_scores, tested.recent_scores) if scores]
    rows = [
        (
            names.get(name, name),
            Cell(words.decimals(ours), ours, "loss" if ours > min(plain) else ""),
            *(Cell(words.decimals(score), score) for score in plain),
        )
        for name, ours, *plain in zip(tested.series, tested.model_scores, *rivals, strict=True)
    ]
    header = [tr("Series"), tr("Model"), tr("Seasonal mean"), tr("Recent level")][: 2 + len(rivals)]
    return Table("scores", tr("Misfit on unseen years, by series"), header, rows)
