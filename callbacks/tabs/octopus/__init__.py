"""The Octopus tab: closures and minimum sizes, from landings to advice."""

from collections.abc import Callable, Sequence

from callbacks.tab import Tab, View
from callbacks.tabs.octopus.actions import ACTIONS, UPLOADS
from callbacks.tabs.octopus.answer import answer, trade_offs
from callbacks.tabs.octopus.controls import controls, table_editors
from callbacks.tabs.octopus.state import OctopusState, catch_of, lowest_gains, selection, tables_of
from engine.messages import translatable
from layouts.octopus import maps, outcome, stock, tables
from layouts.octopus.about import about
from layouts.panels import Panel

_Panels = Callable[[OctopusState], Sequence[Panel]]


def _monthly(panels: _Panels) -> _Panels:
    """Yearly catches have no options to compare, and show their cohort analysis instead."""
    return lambda state: panels(state) if catch_of(state).monthly else _stock(state)


def _map(state: OctopusState) -> list[Panel]:
    study, option, year = selection(state)
    return [maps.closures(study, option, year), *outcome.panels(study, option, year)]


def _options(state: OctopusState) -> list[Panel]:
    study, option, year = selection(state)
    return [maps.every_option(study, option, year), tables.ranking(study)]


def _mortality(state: OctopusState) -> list[Panel]:
    study, option, year = selection(state)
    lowest = lowest_gains(state)
    return [
        outcome.against_mortality(study, option, year),
        maps.robust_closures(study, lowest, option, year),
        tables.robust(study, lowest, year),
    ]


def _effort(state: OctopusState) -> list[Panel]:
    study, _, year = selection(state)
    return stock.effort_curves(study, year)


def _stock(state: OctopusState) -> list[Panel]:
    return stock.cohorts(selection(state).study)


def _paper(state: OctopusState) -> list[Panel]:
    study, _, year = selection(state)
    return tables.beside_the_paper(study, year)


TAB = Tab(
    name="octopus",
    title=translatable("Octopus"),
    question=translatable("When should the octopus fishery close, for how long, and with what minimum size?"),
    state=OctopusState,
    controls=controls,
    answer=answer,
    views=[
        View("map", translatable("Closures"), _monthly(_map)),
        View("options", translatable("Every option"), _monthly(_options)),
        View("mortality", translatable("Mortality"), _monthly(_mortality)),
        View("effort", translatable("Effort"), _effort),
        View("stock", translatable("Stock"), _stock),
        View("paper", translatable("Tables 4 and 5"), _paper),
        View(
            "sizes",
            translatable("Size tables"),
            lambda state: [stock.slicing(tables_of(state))],
            controls=table_editors,
        ),
    ],
    about=about,
    actions=ACTIONS,
    uploads=UPLOADS,
    trade_offs=trade_offs,
)
