"""The command line that repeats what the Production tab shows."""

import shlex

from callbacks.tabs.production.state import ProductionState
from callbacks.tabs.table_words import table_words
from data.production.examples import PAPER_ALPHA
from engine.production.settings import Settings


def command(state: ProductionState) -> str:
    source = ["--example", state.example]
    if state.table:
        name = state.table.name
        source = [f"./{name}" if name.startswith("-") else name, *table_words(state.table.file())]
    elif state.is_lesson and state.true_alpha != PAPER_ALPHA:
        source += ["--true-alpha", str(state.true_alpha)]
    words = ["kayar", "production", *source, "--form", state.form, "--driver", state.driver]
    settings = state.settings()
    for name in ("window", "alpha", "alpha_fall", "start_share"):
        if getattr(settings, name) != getattr(Settings, name):
            words += [f"--{name.replace('_', '-')}", str(getattr(settings, name))]
    if state.indices is not None:
        words += [f"--index={name}" for name in state.indices or [""]]
    if (state.level, state.horizon) != (1, 10):
        words += ["--level", str(state.level), "--horizon", str(state.horizon)]
    return shlex.join(words)
