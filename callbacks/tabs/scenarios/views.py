"""From the Scenarios tab's state to its answer, its controls and each view's panels."""

from collections.abc import Callable
from functools import lru_cache

from callbacks.tab import View
from callbacks.tabs.fleet_models import fishery, members_of
from callbacks.tabs.scenarios.state import ScenarioState, study
from callbacks.uploads import Stored
from data.fleet.ensemble import VARIANTS
from data.fleet.files import MODELS
from engine.messages import translatable
from engine.origins import Origin
from layouts.controls import Control
from layouts.fleet_words import name_of
from layouts.panels import Answer, KeyFigure, Panel
from layouts.scenarios import answer as answers
from layouts.scenarios import controls as panes
from layouts.scenarios import explanations, fleets, overview
from layouts.scenarios.about import origins_in
from layouts.scenarios.study import Study


@lru_cache(maxsize=8)
def _origins(source: str | Stored) -> frozenset[Origin]:
    return origins_in(fishery(source).prepared.model)


def answer(state: ScenarioState) -> Answer:
    return answers.answer(study(state), _origins(state.model))


def trade_offs(state: ScenarioState) -> list[KeyFigure]:
    return answers.trade_offs(study(state))


def controls(state: ScenarioState) -> list[Control]:
    models: dict[str, str] = {name: name_of(fishery(name).prepared.model) for name in MODELS}
    current = state.model if isinstance(state.model, str) else ""
    if isinstance(state.model, Stored):
        models[current] = state.model.name
    return panes.controls(study(state), fishery(state.model).paper.until or 0, models, current)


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
