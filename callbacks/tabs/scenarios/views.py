"""From the Scenarios tab's state to its answer, its controls and each view's panels."""

from collections.abc import Callable
from functools import cache

import orjson

from callbacks.tab import View
from callbacks.tabs.fleet_models import assumptions_of, fishery, model_options
from callbacks.tabs.scenarios.command import MODEL_FILE, SCENARIO_FILE, command
from callbacks.tabs.scenarios.state import ScenarioState, study
from data.fleet.ensemble import VARIANTS
from data.fleet.files import DEFAULT_MODEL, dump_scenario
from engine.fleet.simulation import simulate
from engine.messages import translatable
from layouts.comparison import Compared
from layouts.controls import Control
from layouts.documents import Brief, Section
from layouts.language import tr
from layouts.panels import Answer, Chart, KeyFigure, Panel, Text, Topic
from layouts.scenarios import about as topics
from layouts.scenarios import answer as answers
from layouts.scenarios import brief as briefs
from layouts.scenarios import comparison, explanations, levels
from layouts.scenarios import controls as panes
from layouts.scenarios.assumptions import assumptions
from layouts.scenarios.catch_rates import catch_rates
from layouts.scenarios.overview import first_row, overview
from layouts.scenarios.stocks import stocks
from layouts.scenarios.study import ALL, ScenariosStudy
from layouts.scenarios.tactics import tactics
from layouts.scenarios.winners import winners

Draw = Callable[[ScenarioState], list[Panel]]


def answer(state: ScenarioState) -> Answer:
    return answers.answer(study(state), fishery(state.model).origins)


def brief(state: ScenarioState) -> Brief:
    return briefs.brief(study(state), answer(state))


def report(state: ScenarioState) -> list[Section]:
    file = Text(
        "scenario", "", code=orjson.dumps(orjson.loads(dump_scenario(study(state).scenario))).decode()
    )
    return [Section(tr("The file {name}", name=SCENARIO_FILE), [file])]


def controls(state: ScenarioState) -> list[Control]:
    current = state.model if isinstance(state.model, str) else ""
    return panes.controls(study(state), fishery(state.model).paper.until, model_options(state.model), current)


def about(state: ScenarioState) -> list[Topic]:
    chosen, odd = study(state), [*_on_industry(state), *_on_seines(state)]
    return topics.about(chosen, odd)


def _whole_fishery(state: ScenarioState) -> ScenariosStudy:
    return study(state.but(stratum=ALL))


def compared(state: ScenarioState) -> Compared:
    return comparison.compared(_whole_fishery(state))


def trade_offs(state: ScenarioState) -> list[KeyFigure]:
    return comparison.trade_offs(_whole_fishery(state))


@cache
def _levels(bundled: str) -> levels.Levels:
    return levels.levels_in(simulate(fishery(bundled).prepared))


def _on_industry(state: ScenarioState) -> list[str]:
    return [levels.on_industry(_levels(state.model))] if isinstance(state.model, str) else []


def _on_seines(state: ScenarioState) -> list[str]:
    return (
        [levels.on_seines(_levels(DEFAULT_MODEL), _levels("senegal-1991"))] if state.model in VARIANTS else []
    )


def _overview(state: ScenarioState) -> list[Panel]:
    chosen = study(state)
    odd = _on_seines(state) if levels.is_seine(chosen.stratum) else _on_industry(state)
    return [*overview(chosen, odd), _repeat(state)]


def _glance(state: ScenarioState) -> tuple[Answer, list[Chart]]:
    chosen = study(state).at_a_glance()
    return answers.answer(chosen, fishery(state.model).origins), first_row(chosen)


def _winners(state: ScenarioState) -> list[Panel]:
    return winners(study(state), _on_industry(state))


def _assumptions(state: ScenarioState) -> list[Panel]:
    chosen = study(state)
    return assumptions(chosen, assumptions_of(state.model, state.members, len(chosen.members)))


def _catch_rates(state: ScenarioState) -> list[Panel]:
    variants = [study(state.but(model=name)).run for name in VARIANTS] if state.model in VARIANTS else []
    return [*catch_rates(study(state), variants), _repeat(state)]


def _repeat(state: ScenarioState) -> Panel:
    files = [SCENARIO_FILE] if isinstance(state.model, str) else [MODEL_FILE, SCENARIO_FILE]
    return topics.repeat(command(state), files)


def _repeatable(draw: Callable[[ScenariosStudy], list[Panel]]) -> Draw:
    return lambda state: [*draw(study(state)), _repeat(state)]


def _toolbar(*fields: str) -> Callable[[ScenarioState], list[Control]]:
    return lambda state: panes.toolbar(study(state), fields)


_MEASURE = ("quantity", "stratum", "stock")

VIEWS = [
    View(
        "overview", translatable("Overview"), _overview, controls=_toolbar("stratum", "stock"), glance=_glance
    ),
    View("winners", translatable("Who gains"), _winners),
    View("stocks", translatable("Stocks"), _repeatable(stocks), controls=_toolbar("stock")),
    View(
        "causes", translatable("Causes"), later=_repeatable(explanations.causes), controls=_toolbar(*_MEASURE)
    ),
    View(
        "tactics", translatable("Tactics"), _repeatable(tactics), controls=_toolbar("strategy"), folded=True
    ),
    View(
        "assumptions",
        translatable("Assumptions"),
        later=_assumptions,
        controls=_toolbar(*_MEASURE),
        shown=lambda state: bool(study(state).members),
        folded=True,
    ),
    View(
        "adapting",
        translatable("Worth of adapting"),
        _repeatable(explanations.adapting),
        controls=_toolbar(*_MEASURE),
        folded=True,
    ),
    View(
        "paper",
        translatable("Catch rates"),
        _catch_rates,
        controls=_toolbar("stratum"),
        folded=True,
        reported=False,
    ),
]
