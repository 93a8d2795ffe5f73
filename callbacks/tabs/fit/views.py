"""The Fit tab's views."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from callbacks.tabs.fit import running
from callbacks.tabs.fit.editing import shown_kind
from callbacks.tabs.fit.state import FitState, study
from engine.fleet.fitting.criterion import Series
from engine.fleet.fitting.procedure import Outcome
from engine.fleet.presets import focus
from layouts.controls import Choice, Control
from layouts.fit import figures, judging, words
from layouts.language import language, tr
from layouts.panels import Panel, Text

SERIES_A_PAGE = 48


def shown_with_progress(draw: Callable[[FitState], Sequence[Panel]]) -> Callable[[FitState], Sequence[Panel]]:
    """While a fit runs, its criterion takes the view's place."""

    def panels(state: FitState) -> Sequence[Panel]:
        outcome = study(state).outcome
        if outcome is None:
            return [Text("none", "", [tr("Choose the starter model, load other series, or edit the model.")])]
        if state.job and (news := running.news(state)[1]):
            return [judging.history_chart([news.history], len(outcome.misfits))]
        return draw(state)

    return panels


def _worst_first(outcome: Outcome) -> list[int]:
    return np.argsort(-outcome.misfits, kind="stable").tolist()


def _chosen(state: FitState, outcome: Outcome) -> int:
    """The series asked for, or else the one that the model's scenarios open on."""
    usual, series = focus(outcome.fit.model), outcome.comparison.observations.series
    places = {one.name: index for index, one in enumerate(series)}
    fallback = next((i for i, one in enumerate(series) if one.words[1:] == (usual.stratum, usual.stock)), 0)
    return places.get(state.shown or "", fallback)


def series_choice(state: FitState) -> list[Control]:
    outcome = study(state).outcome
    if outcome is None:
        return []
    series: Sequence[Series] = outcome.comparison.observations.series
    names = {one.name: words.series_name(one) for one in series}
    return [Choice("shown", tr("Series"), names, fallback=series[_chosen(state, outcome)].name)]


def show_series(state: FitState, point: Any) -> FitState:
    """A click on a chart whose points carry their series' place."""
    series = study(state).compared.comparison.observations.series
    place = point.get("customdata") if isinstance(point, dict) else None
    if isinstance(place, int) and 0 <= place < len(series):
        return state.but(view="series", shown=series[place].name)
    return state


def one_series(state: FitState) -> list[Panel]:
    outcome = study(state).compared
    return figures.one_series(outcome, _chosen(state, outcome))


def page_choice(state: FitState) -> list[Control]:
    outcome = study(state).outcome
    count = len(outcome.misfits) if outcome else 0
    pages = {
        page: f"{first + 1}–{min(first + SERIES_A_PAGE, count)}"
        for page, first in enumerate(range(0, count, SERIES_A_PAGE))
    }
    return [Choice("page", tr("Series, the worst fitted first"), pages)] if len(pages) > 1 else []


def all_series(state: FitState) -> list[Panel]:
    outcome = study(state).compared
    order = _worst_first(outcome)
    first = state.page * SERIES_A_PAGE if state.page * SERIES_A_PAGE < len(order) else 0
    return [
        figures.key_to_glances(outcome),
        *(figures.glance(outcome, index) for index in order[first : first + SERIES_A_PAGE]),
    ]


def criterion(state: FitState) -> list[Panel]:
    outcome = study(state).compared
    shares = judging.shares_chart(outcome, _worst_first(outcome))
    if not outcome.fit.stages:
        return [shares]
    histories = [result.history for result in outcome.fit.stages]
    steps = [judging.history_chart(histories, len(outcome.misfits)), judging.stage_table(outcome)]
    return [*reversed(steps), shares] if state.staged else [shares, *steps]


def trust(state: FitState) -> list[Panel]:
    outcome = study(state).compared
    if not outcome.fit.stages:
        return [Text("none", "", [tr("Fit the model first.")])]
    return judging.trust(outcome, _chosen(state, outcome))


def parameters(state: FitState) -> list[Panel]:
    notes = [
        tr(
            "Click a cell to change it. Rules apply to the next fit, and an emptied cell goes back to its "
            "default."
        ),
        tr(
            "A new value under Start changes the starting model, and sets the present fit aside. Undo "
            "brings it back."
        ),
        tr("Prices and trip costs that were assumed or typed start fixed, since the series hold no money."),
    ]
    outcome = study(state).outcome
    fitted = [judging.estimates_table(outcome, shown_kind(state))] if outcome and outcome.fit.stages else []
    return [Text("notes", "", bullets=notes), *fitted]


def about_tables(state: FitState) -> list[Panel]:
    units = study(state).model.units
    spoken = {name: getattr(units, name).text(language()) for name in ("currency", "catch", "biomass")}
    notes = [
        tr("An edit makes this the starting model, and sets the present fit aside. Undo brings it back."),
        tr(
            "Prices are in {currency} a {catch}, costs in {currency} a trip, and biomass in {biomass}.",
            **spoken,
        ),
        tr("A tactic that catches nothing stands for not fishing, and its negative cost is an income."),
        tr(
            "Lists are separated by semicolons. Seasonal terms weigh the sine and cosine of one, two, … "
            "cycles a year."
        ),
    ]
    return [Text("notes", "", bullets=notes)]
