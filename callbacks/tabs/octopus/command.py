"""The command line that repeats what the Octopus tab shows."""

import shlex

from callbacks.tabs.octopus.state import (
    OctopusState,
    catch_of,
    is_corrected,
    min_size,
    plus_group,
    selectivity_steps,
)
from callbacks.tabs.table_words import file_words, side_words


def command(state: OctopusState) -> str:
    """`kayar vpa` for yearly catches. Edited size tables have no place on a command line."""
    monthly, usual = catch_of(state).monthly, OctopusState()
    words = ["kayar", "octopus" if monthly else "vpa"]
    if state.catch:
        words += file_words(state.catch.file())
        words += side_words("weights", state.weights.file()) if state.weights else []
    words += (
        side_words("m", state.mortality.file())
        if state.mortality and not monthly
        else [f"--m={state.m:.10g}"]
    )
    values = {"terminal-f": state.terminal_f, "selectivity-steps": selectivity_steps(state)}
    switches = {"plus-group": plus_group(state), "exact": state.exact}
    if state.oldest_from_ages != usual.oldest_from_ages and not plus_group(state):
        values["oldest-from-ages"] = state.oldest_from_ages
    if monthly:
        values |= {"first-month": state.first_month} if state.months else {}
        values |= {"months": state.months, "min-size": min_size(state)}
        for name, scale in (
            ("effort", 1),
            ("compliance", 100),
            ("displacement", 100),
            ("release_survival", 100),
        ):
            if getattr(state, name) != getattr(usual, name):
                values[name.replace("_", "-")] = getattr(state, name) / scale
        switches |= {
            "by-value": state.by_value,
            "equal-years": state.equal_years,
            "corrections": is_corrected(state),
        }
    words += [f"--{name}={value:.10g}" for name, value in values.items()]
    return shlex.join([*words, *(f"--{name}" for name, on in switches.items() if on)])
