"""The command line that repeats what the Octopus tab shows."""

from callbacks.analyses.octopus import OctopusOptions, VpaOptions
from callbacks.options.lines import line_of
from callbacks.tabs.octopus.state import OctopusState, catch_of, suited_values

CATEGORIES_FILE, GROWTH_FILE = "categories.csv", "growth.csv"


def command(state: OctopusState) -> str:
    """`kayar vpa` for yearly catches. Edited size tables are named as the files that the tab saves."""
    values, monthly = suited_values(state), catch_of(state).monthly
    if monthly:
        values["categories"] = CATEGORIES_FILE if state.categories else None
        values["growth"] = GROWTH_FILE if state.growth else None
    if not state.catch:
        del values["weights"]
    if not state.months:
        del values["first_month"]
    if values["plus_group"]:
        del values["oldest_from_ages"]
    return line_of((OctopusOptions if monthly else VpaOptions).from_tab(values))
