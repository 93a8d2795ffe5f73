"""From the Policy tab's state to its answer, controls and views."""

from callbacks.tabs.fleet_models import fishery, model_options
from callbacks.tabs.policy import running
from callbacks.tabs.policy.command import command
from callbacks.tabs.policy.state import (
    PolicyState,
    case_for,
    found,
    measures_of,
    parts,
    question_of,
    study,
    today,
)
from layouts import fleet_quality
from layouts.controls import Control
from layouts.language import language, say
from layouts.panels import Answer, Panel, Text
from layouts.policy import answer as headline
from layouts.policy import controls as inputs
from layouts.policy import frontier, ledger, notes, stocks, trajectories
from layouts.scenarios.about import caveat, describe_origins


def answer(state: PolicyState) -> Answer:
    chosen, failure = study(state), running.JOB.failure(state)
    caveats = (headline.virtual_industry(chosen), caveat(chosen.model, isinstance(state.model, str)))
    last = found(state) if state.view == running.SEARCH_VIEW and not state.job else None
    unmet = last is not None and last.best is None and last.question == question_of(state)
    return Answer(
        headline.sentence(chosen, goals_unmet=unmet),
        headline.key_figures(chosen),
        describe_origins(fishery(state.model).origins, language()),
        warnings=[
            *([say(failure)] if failure else []),
            *fleet_quality.doubts(chosen.model),
            *headline.doubts(chosen),
        ],
        caveat=" ".join(filter(None, caveats)),
    )


def controls(state: PolicyState) -> list[Control]:
    case, bundled = case_for(state), state.model if isinstance(state.model, str) else ""
    return [
        *inputs.levers(case, measures_of(state)),
        inputs.search_settings(case, found(state), state.job is not None),
        inputs.background(case),
        inputs.period(case),
        inputs.files(case, model_options(state.model), bundled, own_members=state.members is not None),
    ]


def protected(state: PolicyState) -> list[Control]:
    return inputs.protected(case_for(state), question_of(state).stock)


def goals(state: PolicyState) -> list[Control]:
    return inputs.goals(case_for(state), question_of(state).stock, state.job is not None)


def overview(state: PolicyState) -> list[Panel]:
    chosen = study(state)
    return [trajectories.income_chart(chosen), trajectories.stock_chart(chosen), ledger.outcome_table(chosen)]


def who_pays(state: PolicyState) -> list[Panel]:
    chosen = study(state)
    drivers = ledger.part_bars(chosen, parts(chosen.case, chosen.measures))
    return [ledger.fleet_bars(chosen), drivers, ledger.fleet_table(chosen)]


def all_stocks(state: PolicyState) -> list[Panel]:
    return [stocks.stock_bars(study(state)), stocks.stock_table(study(state))]


def search(state: PolicyState) -> list[Panel]:
    last = found(state)
    table = [frontier.policy_table(last)] if last and last.policies else []
    return [frontier.frontier_chart(study(state), today(state), last), _verdict(state), *table]


def _verdict(state: PolicyState) -> Text:
    if state.job:
        return frontier.waiting(notes.searching())
    last = found(state)
    if last is None:
        return frontier.waiting(notes.invitation())
    best = parts(last.best.case, last.best.measures) if last.best else {}
    return frontier.verdict(last, best, [] if last.question == question_of(state) else [notes.outdated()])


def repeat(state: PolicyState) -> list[Panel]:
    return [notes.repeating(command(state))]
