"""The Octopus tab's settings, and the study that they stand for."""

from dataclasses import asdict
from functools import lru_cache
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from callbacks.analyses.octopus import OctopusOptions, Terms, option_of, usual_assumptions
from callbacks.frozen import Frozen
from callbacks.options.fields import OptionState, option_values, with_fields
from callbacks.uploads import UploadedTable
from data.octopus import paper
from data.octopus.catch_at_age import read_catch, read_mortality, read_weights
from engine.messages import InputError, Message
from engine.octopus.advice import ALL_YEARS, LONGEST_CLOSURE, Analysis, Gains
from engine.octopus.agreement import Agreement
from engine.octopus.catch import MAX_AGES, CatchAtAge
from engine.octopus.cohort import MAX_MORTALITY, MAX_SELECTIVITY_STEPS
from engine.octopus.sizes import MAX_CATEGORIES, AgeClass, Category, SizeTables, cell_error
from layouts.octopus.study import OctopusStudy
from layouts.octopus.words import CATEGORY_COLUMNS, GROWTH_COLUMNS

_Typed = float | str | None  # whatever is in the cell, so that a fault can be named by row and column


class CategoryRow(Frozen):
    name: str | None
    from_g: _Typed
    to_g: _Typed
    price: _Typed


class GrowthRow(Frozen):
    age: _Typed
    from_g: _Typed
    mean_g: _Typed
    min_size_g: _Typed


CATEGORY_ROWS = tuple(CategoryRow(**asdict(row)) for row in paper.size_tables().categories)
GROWTH_ROWS = tuple(GrowthRow(**asdict(row)) for row in paper.size_tables().growth)


@with_fields(OctopusOptions)
class OctopusState(OptionState):
    """The options' fields, with shares in per cent, and these, which the tab holds in a shape of its own."""

    released: ClassVar = {"first_month": 7, "months": 2, "min_size_g": None}

    categories: Annotated[tuple[CategoryRow, ...], Field(max_length=MAX_CATEGORIES)] | None = None
    growth: Annotated[tuple[GrowthRow, ...], Field(max_length=MAX_AGES)] | None = None
    catch: UploadedTable | None = None
    weights: UploadedTable | None = None
    mortality: UploadedTable | None = None  # by year and age, in place of `m`
    m: Annotated[float, Field(ge=0, le=MAX_MORTALITY)] = paper.PAPER_M
    terminal_f: Annotated[float, Field(gt=0, le=MAX_MORTALITY)] = paper.TERMINAL_F
    selectivity_steps: Annotated[int, Field(ge=0, le=MAX_SELECTIVITY_STEPS)] | None = None
    plus_group: bool | None = None
    year: Annotated[int, Field(ge=0, le=9999)] | None = None  # None for all of them
    months: Annotated[int, Field(ge=0, le=LONGEST_CLOSURE)] | Literal["advised"] = "advised"


def tables_of(state: OctopusState) -> SizeTables:
    return _tables(state.categories or CATEGORY_ROWS, state.growth or GROWTH_ROWS)


def catch_of(state: OctopusState) -> CatchAtAge:
    """As read: the growth table may yet have to be edited before it can weigh these ages."""
    return _catch(state.catch, state.weights, tables_of(state))


def suited_values(state: OctopusState) -> dict[str, Any]:
    """By option. A field left at None takes the value that suits these catches."""
    monthly, values = catch_of(state).monthly, option_values(OctopusOptions, state)
    values |= {
        name: usual for name, usual in usual_assumptions(monthly=monthly).items() if values[name] is None
    }
    return values if monthly else values | {"m": state.mortality or state.m, "corrections": False}


@lru_cache(maxsize=16)
def options_of(state: OctopusState) -> OctopusOptions:
    """The page computes from these and prints them, so its command cannot give other numbers."""
    return OctopusOptions.from_tab(suited_values(state))


def selectivity_steps(state: OctopusState) -> int:
    return options_of(state).selectivity_steps


def plus_group(state: OctopusState) -> bool:
    return options_of(state).plus_group


def usual_size(state: OctopusState) -> float:
    """What None stands for, as in released links."""
    return paper.default_size(tables_of(state))


def study(state: OctopusState) -> OctopusStudy:
    agreement = _agreement_at(state, options_of(state).m)
    years = agreement.central.catch.years.tolist()
    if state.year is not None and state.year not in years:
        raise InputError("The catches do not cover {year}.", year=state.year)
    option = option_of(options_of(state), agreement)
    agreement.central.check(option)
    return OctopusStudy(agreement, option, ALL_YEARS if state.year is None else years.index(state.year))


def lowest_gains(state: OctopusState) -> Gains:
    """They span the range of M, so dragging M leaves them in the cache."""
    return _lowest_gains(_agreement_at(state, paper.PAPER_M).central)


def _agreement_at(state: OctopusState, m: float | UploadedTable) -> Agreement:
    catch = catch_of(state)
    mortality = _mortality(m, catch) if isinstance(m, UploadedTable) else m
    return _agreement(Terms.of(options_of(state), mortality), catch, tables_of(state))


@lru_cache(maxsize=32)
def _agreement(terms: Terms, catch: CatchAtAge, tables: SizeTables) -> Agreement:
    return terms.agreement(_weighed(catch, tables), tables)


@lru_cache(maxsize=32)
def _lowest_gains(analysis: Analysis) -> Gains:
    return analysis.lowest_gains()


@lru_cache(maxsize=8)
def _mortality(upload: UploadedTable, catch: CatchAtAge) -> tuple[tuple[float, ...], ...]:
    return read_mortality(upload.file(), catch)


@lru_cache(maxsize=32)
def _weighed(catch: CatchAtAge, tables: SizeTables) -> CatchAtAge:
    return tables.weigh(catch)


@lru_cache(maxsize=32)
def _catch(upload: UploadedTable | None, weights: UploadedTable | None, tables: SizeTables) -> CatchAtAge:
    if upload is None:
        return paper.reconstructed_catch()
    catch = read_catch(upload.file(), tables)
    return read_weights(weights.file(), catch) if weights else catch


@lru_cache(maxsize=32)
def _tables(categories: tuple[CategoryRow, ...], growth: tuple[GrowthRow, ...]) -> SizeTables:
    return SizeTables(
        tuple(Category(**row) for row in _filled(categories, Message("Category table"), CATEGORY_COLUMNS)),
        tuple(AgeClass(**row) for row in _filled(growth, Message("Growth table"), GROWTH_COLUMNS)),
    )


def _filled(rows: tuple[Frozen, ...], table: Message, labels: dict[str, str]) -> list[dict[str, Any]]:
    cells = [{key: None if value == "" else value for key, value in row} for row in rows]
    for index, row in enumerate(cells):
        for key, value in row.items():
            if value is None and key != "min_size_g":
                raise cell_error(table, index, Message(labels[key]), Message("the value is missing."))
            if isinstance(value, str) and key != "name":
                problem = Message("“{value}” is not a number.", value=value)
                raise cell_error(table, index, Message(labels[key]), problem)
    return cells
