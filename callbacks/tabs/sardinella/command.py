"""The command line that repeats what the Sardinella tab shows."""

import shlex

from callbacks.tabs.sardinella.state import SardinellaState
from callbacks.tabs.table_words import file_words
from data.wind.series import parse_lag_weights


def command(state: SardinellaState) -> str:
    words = ["kayar", "wind"]
    if state.file:
        words += file_words(state.file.file())
        if state.lag_weights.strip():
            words += ["--lag-weights", ",".join(map(str, parse_lag_weights(state.lag_weights)))]
    else:
        words += ["--series", state.series]
    options = {
        "fit-to": state.fit_to,
        "decay": "free" if state.fit_decay else state.decay,
        "wind": state.wind,
        "effort": state.effort,
        "confidence": state.confidence,
    }
    return shlex.join(
        [*words, *(f"--{name}={value}" for name, value in options.items() if value is not None)]
    )
