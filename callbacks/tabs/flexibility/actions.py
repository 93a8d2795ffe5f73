"""What the Flexibility tab's buttons do."""

from collections.abc import Callable
from typing import Any

from callbacks.tab import Download, Handover
from callbacks.tabs.flexibility.state import FlexibilityState, study
from callbacks.tabs.scenarios.state import ScenarioState, state_for
from callbacks.uploads import Stored
from data.fleet.files import dump_model, load_model
from data.fleet.flexibility import FLEXIBLE, NARROW, TABLE_5_AS_SCANNED
from data.validation import damaged_request


def _start_from(state: FlexibilityState, name: Any) -> FlexibilityState:
    flexible = {strategy.id: strategy.tactics for strategy in load_model(FLEXIBLE).strategies}
    starts = {"narrow": {}, "flexible": flexible, "scanned": TABLE_5_AS_SCANNED}
    if name not in list(starts):
        raise damaged_request()
    return state.allowing(starts[name])


def _model_file(state: FlexibilityState) -> Download:
    model = study(state).narrow.model
    return Download(f"{model.id}.json", dump_model(model))


def _use_in_scenarios(state: FlexibilityState, _: Any) -> Handover:
    file = _model_file(state)
    opened = state_for(Stored.keep(file.content, file.name)) if state.allowed else ScenarioState(model=NARROW)
    return Handover("scenarios", opened)


ACTIONS: dict[str, Callable[[FlexibilityState, Any], FlexibilityState | Download | Handover]] = {
    "start_from": _start_from,
    "use_in_scenarios": _use_in_scenarios,
    "save_model": lambda state, _: _model_file(state),
}
