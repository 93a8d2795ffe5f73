"""The command line that repeats what the Policy tab shows."""

from callbacks.options.lines import line_of
from callbacks.tabs.policy.state import PolicyState, options_of


def command(state: PolicyState) -> str:
    return line_of(options_of(state))
