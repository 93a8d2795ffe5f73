"""From the Octopus tab's state to its answer, controls and panels."""

from collections.abc import Callable, Sequence

from callbacks.tabs.octopus.state import (
    OctopusState,
    catch_of,
    lowest_gains,
    min_size,
    plus_group,
    selectivity_steps,
    study,
    tables_of,
)
from engine.messages import InputError
from layouts.controls import Control
from layouts.octopus import answer as answers
from layouts.octopus import controls as parts
from layouts.octopus import maps, outcome, stock, tables
from layouts.panels import Answer, KeyFigure, Panel

_Panels = Callable[[OctopusState], Sequence[Panel]]


def monthly(panels: _Panels) -> _Panels:
    """Yearly catches have no options to compare, and show their cohort analysis instead."""
    return lambda state: panels(state) if catch_of(state).monthly else cohorts(state)


def closures(state: OctopusState) -> list[Panel]:
    analysis, option, year = study(state)
    return [maps.closures(analysis, option, year), *outcome.panels(analysis, option, year)]


def options(state: OctopusState) -> list[Panel]:
    analysis, option, year = study(state)
    return [maps.every_option(analysis, option, year), tables.ranking(analysis)]


def mortality(state: OctopusState) -> list[Panel]:
    analysis, option, year = study(state)
    lowest = lowest_gains(state)
    return [
        outcome.against_mortality(analysis, option, year),
        maps.robust_closures(analysis, lowest, option, year),
        tables.robust(analysis, lowest, year),
    ]


def effort(state: OctopusState) -> list[Panel]:
    analysis, _, year = study(state)
    return stock.effort_curves(analysis, year)


def cohorts(state: OctopusState) -> list[Panel]:
    return stock.cohorts(study(state).analysis)


def beside_the_paper(state: OctopusState) -> list[Panel]:
    analysis, _, year = study(state)
    return tables.beside_the_paper(analysis, year)


def sizes(state: OctopusState) -> list[Panel]:
    return [stock.slicing(tables_of(state))]


def size_editors(_: OctopusState) -> list[Control]:
    return parts.table_editors()


def answer(state: OctopusState) -> Answer:
    return answers.answer(study(state))


def trade_offs(state: OctopusState) -> list[KeyFigure]:
    return answers.trade_offs(study(state), lambda: lowest_gains(state))


def controls(state: OctopusState) -> list[Control]:
    loaded = state.catch is not None
    try:
        catch = catch_of(state)
    except InputError:  # the way out is another file, or the size tables
        return [parts.files(loaded=loaded)]
    files = parts.files(loaded=loaded, monthly=catch.monthly)
    analysis = parts.cohort_analysis(catch, selectivity_steps(state), plus_group(state))
    if not catch.monthly:
        return [*parts.general(catch), files, analysis]
    option = parts.option(tables_of(state).min_sizes, min_size(state))
    return [*parts.general(catch), option, files, parts.response(), analysis]
