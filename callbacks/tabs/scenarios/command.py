"""The command line that repeats what the Scenarios tab shows."""

import shlex

from callbacks.tabs.scenarios.state import ScenarioState, study

MODEL_FILE, SCENARIO_FILE = "model.json", "scenario.json"

_TABLES = {"winners": "strategy", "stocks": "stock", "tactics": "choice"}
_MEASURES = {"causes": ["--attribute"], "adapting": ["--hold-shares", "--compare"]}


def command(state: ScenarioState) -> str:
    """With neither a table nor a measure it writes the series file, which holds effort and catch rates."""
    chosen = study(state)
    model = state.model if isinstance(state.model, str) else MODEL_FILE
    words = ["kayar", "simulate", "--model", model, "--scenario", SCENARIO_FILE]
    words += ["--yearly"] if state.yearly else []
    if state.view in _TABLES:
        words += ["--table", _TABLES[state.view]]
    elif state.view in _MEASURES:
        output, _ = chosen.measure
        words += [*_MEASURES[state.view], str(output.quantity)]
        words += [
            f"--{part}={name}"
            for part, name in (("stratum", output.stratum), ("stock", output.stock))
            if name
        ]
        words += ["--artisanal"] if output.artisanal else []
    return shlex.join(words)
