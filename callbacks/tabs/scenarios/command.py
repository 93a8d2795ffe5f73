"""The command line that repeats what the Scenarios tab shows."""

from typing import Any

from callbacks.analyses.simulate import SimulateOptions
from callbacks.options.lines import line_of
from callbacks.tabs.scenarios.state import ScenarioState, study

MODEL_FILE, SCENARIO_FILE = "model.json", "scenario.json"

_TABLES = {"winners": "strategy", "stocks": "stock", "tactics": "choice"}
_MEASURES = {"causes": "attribute", "adapting": "compare"}


def command(state: ScenarioState) -> str:
    """With neither a table nor a measure it writes the series file, which holds effort and catch rates."""
    values: dict[str, Any] = {
        "model": state.model if isinstance(state.model, str) else MODEL_FILE,
        "scenario": SCENARIO_FILE,
        "yearly": state.yearly,
        "table": _TABLES.get(state.view),
        "hold_shares": state.view == "adapting",
    }
    if state.view in _MEASURES:
        output, _ = study(state).measure
        values[_MEASURES[state.view]] = output.quantity
        values |= {"stratum": output.stratum, "stock": output.stock, "artisanal": output.artisanal}
    return line_of(SimulateOptions.from_tab(values))
