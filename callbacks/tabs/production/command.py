"""The command line that repeats what the Production tab shows."""

from callbacks.options.lines import line_of
from callbacks.tabs.production.state import ProductionState, options_of


def command(state: ProductionState) -> str:
    return line_of(options_of(state))
