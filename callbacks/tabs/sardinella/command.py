"""The command line that repeats what the Sardinella tab shows."""

from callbacks.options.lines import line_of
from callbacks.tabs.sardinella.state import SardinellaState, options_of


def command(state: SardinellaState) -> str:
    return line_of(options_of(state))
