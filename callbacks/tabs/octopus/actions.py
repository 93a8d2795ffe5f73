"""Clicks, buttons and uploads of the Octopus tab."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from callbacks.tab import Download
from callbacks.tabs.octopus.command import CATEGORIES_FILE, GROWTH_FILE
from callbacks.tabs.octopus.state import (
    CATEGORY_ROWS,
    GROWTH_ROWS,
    OctopusState,
    catch_of,
    study,
    tables_of,
)
from callbacks.uploads import TableInput, UploadedTable
from data.octopus import paper
from data.octopus.catch_at_age import CATCH_FORMAT, MORTALITY_FORMAT, WEIGHTS_FORMAT
from data.spreadsheets import Sheet, write_csv
from data.validation import damaged_request
from engine.messages import InputError
from engine.octopus.agreement import ADVISED
from engine.octopus.cohort import YEARLY_M, YEARLY_TERMINAL_F
from engine.octopus.sizes import AgeClass, Category


def choose(state: OctopusState, point: Any) -> OctopusState:
    """A cell of a heat map carries its first month, length and size."""
    match point:
        case {"customdata": [first_month, months, size]}:
            return state.but(first_month=first_month, months=months, min_size_g=size, view="")
    raise damaged_request()


def choose_best(state: OctopusState, which: Any) -> OctopusState:
    if which != "worst_year":
        return state.but(first_month=ADVISED, months=ADVISED, min_size_g=ADVISED)
    closure, size = study(state).agreement.safest
    return state.but(first_month=closure.first_month, months=closure.months, min_size_g=size)


def add_row(state: OctopusState, table: Any) -> OctopusState:
    """A row that is already valid, heavier than all the others."""
    tables = tables_of(state)
    if table == "growth":
        last = tables.growth[-1]
        older = AgeClass(last.age + 1, 1.25 * last.mean_g, 1.5 * last.mean_g)
        return state.but(growth=[asdict(row) for row in (*tables.growth, older)])
    top = max(tables.categories, key=lambda category: category.to_g)
    heavier = Category(f"{top.name}+", top.to_g, 1.5 * top.to_g, top.price)
    return state.but(categories=[asdict(row) for row in (*tables.categories, heavier)])


def _with_catch(state: OctopusState, upload: UploadedTable | None) -> OctopusState:
    """Rates are per step, so they start afresh when months give way to years, or years to months."""
    loaded = state.but(catch=upload, weights=None, mortality=None, year=None)
    with suppress(InputError):  # the last file may be lost, and this may be the same one again
        if catch_of(state).monthly != (monthly := catch_of(loaded).monthly):
            rates = (paper.PAPER_M, paper.TERMINAL_F) if monthly else (YEARLY_M, YEARLY_TERMINAL_F)
            loaded = loaded.but(m=rates[0], terminal_f=rates[1], selectivity_steps=None, plus_group=None)
    return loaded if upload else loaded.but(corrections=False)


def _accept_catch(state: OctopusState, upload: UploadedTable) -> OctopusState:
    loaded = _with_catch(state, upload)
    tables_of(loaded).weigh(catch_of(loaded))
    return loaded


def _accept_weights(state: OctopusState, upload: UploadedTable) -> OctopusState:
    loaded = state.but(weights=upload)
    catch_of(loaded)
    return loaded


def _accept_mortality(state: OctopusState, upload: UploadedTable) -> OctopusState:
    if catch_of(state).monthly:
        raise InputError("A file of natural mortality goes with yearly catches, and these are monthly.")
    loaded = state.but(mortality=upload)
    _ = study(loaded).analysis.cohorts
    return loaded


def remove_row(state: OctopusState, table: Any) -> OctopusState:
    if table == "growth":
        return state.but(growth=(state.growth or GROWTH_ROWS)[:-1])
    return state.but(categories=(state.categories or CATEGORY_ROWS)[:-1])


def save_table(state: OctopusState, table: Any) -> Download:
    """As --categories and --growth read it."""
    tables = tables_of(state)
    rows = [asdict(row) for row in (tables.growth if table == "growth" else tables.categories)]
    header = ["category" if key == "name" else key for key in rows[0]]
    sheet = Sheet("sizes", header, [list(row.values()) for row in rows])
    return Download(GROWTH_FILE if table == "growth" else CATEGORIES_FILE, write_csv(sheet))


ACTIONS: Mapping[str, Callable[[OctopusState, Any], OctopusState | Download]] = {
    "choose": choose,
    "choose_best": choose_best,
    "add_row": add_row,
    "remove_row": remove_row,
    "save_table": save_table,
    "restore_tables": lambda state, _: state.but(categories=None, growth=None, min_size_g=ADVISED),
    "example": lambda *_: Download(paper.RECONSTRUCTED_CATCH.name, paper.RECONSTRUCTED_CATCH.read_bytes()),
}

UPLOADS: Mapping[str, TableInput[OctopusState]] = {
    "catch": TableInput(CATCH_FORMAT, _accept_catch, lambda state: _with_catch(state, None)),
    "weights": TableInput(WEIGHTS_FORMAT, _accept_weights),
    "mortality": TableInput(MORTALITY_FORMAT, _accept_mortality),
}
