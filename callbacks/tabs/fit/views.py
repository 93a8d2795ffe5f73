"""The Fit tab's views."""

from collections.abc import Callable, Sequence

import numpy as np

from callbacks.analyses.fit import main_series
from callbacks.tabs.fit import running
from callbacks.tabs.fit.command import START_FILE, command, needs_start_file
from callbacks.tabs.fit.editing import shown_kind
from callbacks.tabs.fit.state import FitState, applicable, study
from callbacks.uploads import Stored
from engine.fleet.fitting.procedure import Outcome
from engine.fleet.fitting.starter import STARTER
from layouts.controls import Control
from layouts.documents import Brief, Section
from layouts.fit import accounts, documents, editors, figures, judging, notes, status
from layouts.fit import answer as top
from layouts.fit import controls as side
from layouts.fit.controls import SERIES_A_PAGE
from layouts.panels import Answer, Chart, Panel


def answer(state: FitState) -> Answer:
    news = running.news(state)
    so_far = top.Running(news.phase, news.history[-1]) if news else top.Running() if state.job else None
    return top.answer(
        study(state),
        so_far,
        running.JOB.failure(state),
        state.model == STARTER,
        [] if state.job else side.next_step(study(state), state.staged),
    )


def controls(state: FitState) -> list[Control]:
    settings = side.Settings(
        model_name="" if isinstance(state.model, Stored) else state.model,
        staged=state.staged,
        running=bool(state.job),
        starts=state.next_stage.starts,
        wants_members=bool(state.members),
        weights=state.weights,
        fleets=[fleet or () for fleet in state.fleets],
    )
    return side.controls(study(state), settings)


def shown_with_progress(draw: Callable[[FitState], Sequence[Panel]]) -> Callable[[FitState], Sequence[Panel]]:
    """While a fit runs, its criterion takes the view's place."""

    def panels(state: FitState) -> Sequence[Panel]:
        outcome = study(state).outcome
        if outcome is None:
            return [notes.no_comparison()]
        if news := running.news(state):
            return [judging.history_chart([news.history], len(outcome.misfits))]
        return draw(state)

    return panels


def _worst_first(outcome: Outcome) -> list[int]:
    return np.argsort(-outcome.misfits, kind="stable").tolist()


def _chosen(state: FitState, outcome: Outcome) -> int:
    """The series asked for, or else the one that the model's scenarios open on."""
    places = {one.name: index for index, one in enumerate(outcome.comparison.observations.series)}
    return places.get(state.shown or "", main_series(outcome))


def series_choice(state: FitState) -> list[Control]:
    outcome = study(state).outcome
    if outcome is None:
        return []
    return [side.series_choice(outcome, _chosen(state, outcome))]


def one_series(state: FitState) -> list[Panel]:
    outcome = study(state).compared
    return figures.one_series(outcome, _chosen(state, outcome))


def page_choice(state: FitState) -> list[Control]:
    outcome = study(state).outcome
    return side.page_choice(len(outcome.misfits)) if outcome else []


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
        return [notes.no_fit()]
    return judging.trust(outcome, _chosen(state, outcome))


def is_assessed(state: FitState) -> bool:
    outcome = study(state).outcome
    return bool(outcome and outcome.quality.status)


def stocks(state: FitState) -> list[Panel]:
    return status.panels(study(state).compared)


def has_accounts(state: FitState) -> bool:
    return study(state).takes_money


def catch_and_money(state: FitState) -> list[Panel]:
    return accounts.panels(study(state).compared)


def parameter_editor(state: FitState) -> list[Control]:
    outcome = study(state).outcome
    if outcome is None:
        return []
    return editors.parameter_editor(
        outcome, applicable(state).all_rules, shown_kind(state), bool(state.rules)
    )


def parameters(state: FitState) -> list[Panel]:
    outcome = study(state).outcome
    fitted = [judging.estimates_table(outcome, shown_kind(state))] if outcome and outcome.fit.stages else []
    return [editors.about_parameters(), *fitted]


def model_editor(state: FitState) -> list[Control]:
    return editors.model_editor(study(state).model, state.table)


def about_tables(state: FitState) -> list[Panel]:
    return [editors.about_tables(study(state).model)]


def repeat(state: FitState) -> list[Panel]:
    return [notes.repeat(command(state), START_FILE if needs_start_file(state) else None)]


def brief(state: FitState) -> Brief:
    outcome = study(state).outcome
    series = [panel for panel in one_series(state) if isinstance(panel, Chart)] if outcome else []
    return documents.brief(outcome, answer(state), series)


def report(state: FitState) -> list[Section]:
    outcome = study(state).outcome
    return documents.report(outcome, _worst_first(outcome)) if outcome else []
