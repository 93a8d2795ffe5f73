"""The command line that repeats what the Flexibility tab shows."""

from callbacks.options.lines import line_of
from callbacks.tabs.flexibility.state import TWO_STOCKS, FlexibilityState, options_of


def command(state: FlexibilityState) -> str:
    return line_of(options_of(state, two_stocks=state.view == TWO_STOCKS))
