"""From the Policy tab's state to its answer, controls and views."""

from collections.abc import Sequence

from callbacks.tabs.fleet_models import fishery, model_options
from callbacks.tabs.policy import running
from callbacks.tabs.policy.command import command
from callbacks.tabs.policy.state import (
    PolicyState,
    baseline,
    case_for,
    examples,
    found,
    glanced,
    measures_of,
    parts,
    question_of,
    study,
)
from layouts import fleet_quality
from layouts.controls import Control
from layouts.documents import Brief
from layouts.language import language, say
from layouts.panels import Answer, Chart, Panel, Text
from layouts.policy import account, frontier, ledger, notes, stocks, trajectories
from layouts.policy import answer as figures
from layouts.policy import brief as page
from layouts.policy import controls as inputs
from layouts.policy.headline import headline
from layouts.policy.study import PolicyStudy
from layouts.scenarios.about import caveat, describe_origins


def answer(state: PolicyState) -> Answer:
    return _answer(state, study(state), examples(state))


def glance(state: PolicyState) -> tuple[Answer, list[Chart]]:
    chosen, shown = glanced(state), examples(state)
    return _answer(state, chosen, shown), trajectories.first_row(chosen, shown)


def _answer(state: PolicyState, chosen: PolicyStudy, shown: Sequence[PolicyStudy]) -> Answer:
    failure = running.JOB.failure(state)
    last = None if state.job else found(state)
    current = last if last and last.question == chosen.question else None
    sentence, doubt = headline(chosen, shown, current if state.view == running.SEARCH_VIEW else None)
    caveats = (
        figures.thiof_caveat(chosen) or caveat(chosen.model, isinstance(state.model, str)),
        fleet_quality.quality_line(chosen.model),
        figures.left_out(chosen.case),
    )
    return Answer(
        sentence,
        figures.key_figures(chosen, shown),
        describe_origins(fishery(state.model).origins, language()),
        warnings=[
            *([say(failure)] if failure else []),
            *fleet_quality.doubts(chosen.model),
            *figures.doubts(chosen),
        ],
        caveat=" ".join(filter(None, caveats)),
        doubt=doubt,
        subject=figures.subject(chosen, shown),
        buttons=[inputs.search_button(state.job is not None)],
    )


def brief(state: PolicyState) -> Brief:
    return page.brief(answer(state.but(view="")), study(state), examples(state))


def controls(state: PolicyState) -> list[Control]:
    case, bundled = case_for(state), state.model if isinstance(state.model, str) else ""
    measures = measures_of(state)
    return [
        *inputs.levers(case, measures),
        inputs.more_measures(case, measures),
        inputs.responses(case, state.responses, state.reach),
        inputs.search_settings(case, found(state)),
        inputs.background(case),
        inputs.period(case),
        inputs.files(case, model_options(state.model), bundled, own_members=state.members is not None),
    ]


def protected(state: PolicyState) -> list[Control]:
    return inputs.protected(case_for(state), question_of(state).stock)


def goals(state: PolicyState) -> list[Control]:
    return inputs.goals(case_for(state), question_of(state).stock)


def overview(state: PolicyState) -> list[Panel]:
    chosen, shown = study(state), examples(state)
    charts = trajectories.first_row(chosen, shown)
    return [*charts, *([] if shown else [account.account_table(chosen)]), ledger.outcome_table(chosen)]


def who_pays(state: PolicyState) -> list[Panel]:
    chosen = study(state)
    if not chosen.measures.levers:
        return [account.examples_table(examples(state))]
    drivers = account.part_bars(chosen, parts(chosen.case, chosen.measures, chosen.objective))
    return [account.account_bars(chosen), account.fleet_bars(chosen), drivers, ledger.fleet_table(chosen)]


def all_stocks(state: PolicyState) -> list[Panel]:
    return [stocks.stock_bars(study(state)), stocks.stock_table(study(state))]


def search(state: PolicyState) -> list[Panel]:
    last = found(state)
    table = [frontier.policy_table(last)] if last and last.policies else []
    return [frontier.frontier_chart(study(state), baseline(state), last), _verdict(state), *table]


def _verdict(state: PolicyState) -> Text:
    if state.job:
        return frontier.waiting(notes.searching())
    last = found(state)
    if last is None:
        return frontier.waiting(notes.invitation())
    best = parts(last.best.case, last.best.measures, last.best.objective) if last.best else {}
    return frontier.verdict(last, best, [] if last.question == question_of(state) else [notes.outdated()])


def repeat(state: PolicyState) -> list[Panel]:
    return [notes.repeating(command(state))]
