"""From the Scenarios tab's state to its answer, its controls and each view's panels."""

from collections.abc import Callable

from callbacks.tab import View
from callbacks.tabs.fleet_models import fishery, members_of, model_options
from callbacks.tabs.scenarios.state import ScenarioState, study
from data.fleet.ensemble import VARIANTS
from engine.messages import translatable
from layouts.controls import Control
from layouts.panels import Answer, KeyFigure, Panel
from layouts.scenarios import answer as answers
from layouts.scenarios import controls as panes
from layouts.scenarios import explanations, fleets, overview
from layouts.scenarios.study import Study


def answer(state: ScenarioState) -> Answer:
    return answers.answer(study(state), fishery(state.model).origins)


def trade_offs(state: ScenarioState) -> list[KeyFigure]:
    return answers.trade_offs(study(state))


def controls(state: ScenarioState) -> list[Control]:
    current = state.model if isinstance(state.model, str) else ""
    return panes.controls(
        study(state), fishery(state.model).paper.until or 0, model_options(state.model), current
    )


def _toolbar(*fields: str, span_choice: bool = True) -> Callable[[ScenarioState], list[Control]]:
    return lambda state: panes.toolbar(study(state), fields, span_choice)


def _drawn(draw: Callable[[Study], list[Panel]]) -> Callable[[ScenarioState], list[Panel]]:
    return lambda state: draw(study(state))


def _lines(state: ScenarioState) -> list[Panel]:
    return overview.lines(study(state), members_of(state.model, state.members))


def _with_bands(state: ScenarioState) -> list[Panel]:
    return overview.with_bands(study(state), members_of(state.model, state.members))


def _paper_figures(state: ScenarioState) -> list[Panel]:
    variants = [study(state.but(model=name)).run for name in VARIANTS] if state.model in VARIANTS else []
    return overview.paper_figures(study(state), variants)


_MEASURED = _toolbar("quantity", "stratum", "stock")

VIEWS = [
    View("overview", translatable("Overview"), _lines, _with_bands, _toolbar("stratum", "stock")),
    View("winners", translatable("Who gains"), _drawn(fleets.winners), controls=_toolbar()),
    View("stocks", translatable("Stocks"), _drawn(fleets.stocks), controls=_toolbar("stock")),
    View("tactics", translatable("Tactics"), _drawn(fleets.tactics), controls=_toolbar("strategy")),
    View("causes", translatable("Causes"), later=_drawn(explanations.causes), controls=_MEASURED),
    View("adapting", translatable("Worth of adapting"), _drawn(explanations.adapting), controls=_MEASURED),
    View(
        "paper",
        translatable("Figures 12 and 13"),
        _paper_figures,
        controls=_toolbar("stratum", span_choice=False),
    ),
]
