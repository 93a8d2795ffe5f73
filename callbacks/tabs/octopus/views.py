"""From the Octopus tab's state to its answer, controls and panels."""

from callbacks.tabs.octopus.command import command
from callbacks.tabs.octopus.state import (
    OctopusState,
    catch_of,
    lowest_gains,
    plus_group,
    selectivity_steps,
    study,
    tables_of,
    usual_size,
)
from engine.messages import InputError
from layouts.comparison import Compared
from layouts.controls import Control, Group
from layouts.documents import Brief
from layouts.language import tr
from layouts.octopus import answer as answers
from layouts.octopus import brief as briefs
from layouts.octopus import comparison, doubts, maps, outcome, since, stock, tables
from layouts.octopus import controls as parts
from layouts.panels import Answer, KeyFigure, Panel


def answer(state: OctopusState) -> Answer:
    return answers.answer(study(state))


def brief(state: OctopusState) -> Brief:
    return briefs.brief(study(state))


def trade_offs(state: OctopusState) -> list[KeyFigure]:
    return answers.trade_offs(study(state))


def compared(state: OctopusState) -> Compared:
    return comparison.compared(study(state))


def controls(state: OctopusState) -> list[Control]:
    loaded = state.catch is not None
    try:
        catch = catch_of(state)
    except InputError:  # the way out is another file, or the size tables
        return [parts.files(None, loaded=loaded)]
    files = parts.files(catch, loaded=loaded)
    analysis = parts.cohort_analysis(catch, selectivity_steps(state), plus_group(state))
    if not catch.monthly:
        return [*([] if state.mortality else [parts.mortality(catch)]), *parts.years(catch), files, analysis]
    option = parts.option(tables_of(state).min_sizes, usual_size(state), closed=state.months != 0)
    years = Group(tr("Years"), parts.years(catch), folded=True)
    return [parts.mortality(catch), option, files, years, parts.response(), analysis]


def is_monthly(state: OctopusState) -> bool:
    return catch_of(state).monthly


def has_tonnes(state: OctopusState) -> bool:
    return is_monthly(state) or catch_of(state).weights_kg is not None


def is_the_papers(state: OctopusState) -> bool:
    return state.catch is None


def closures(state: OctopusState) -> list[Panel]:
    found = study(state)
    return [
        maps.closures(found),
        doubts.own_years(found),
        *outcome.panels(found),
        *([since.what_happened()] * is_the_papers(state)),
    ]


def options(state: OctopusState) -> list[Panel]:
    found = study(state)
    return [maps.every_option(found), tables.ranking(found)]


def how_sure(state: OctopusState) -> list[Panel]:
    found, lowest = study(state), lowest_gains(state)
    return [
        doubts.leaders(found),
        doubts.by_year(found),
        outcome.against_mortality(found),
        maps.robust_closures(found, lowest),
        tables.robust(found, lowest),
        doubts.models(found),
    ]


def effort(state: OctopusState) -> list[Panel]:
    return stock.effort_curves(study(state))


def cohorts(state: OctopusState) -> list[Panel]:
    edited = is_monthly(state) and bool(state.categories or state.growth)
    return [*stock.cohorts(study(state)), stock.repeat(command(state), edited_tables=edited)]


def beside_the_paper(state: OctopusState) -> list[Panel]:
    return tables.beside_the_paper(study(state))


def sizes(state: OctopusState) -> list[Panel]:
    return [stock.slicing(tables_of(state))]


def size_editors(_: OctopusState) -> list[Control]:
    return parts.table_editors()
