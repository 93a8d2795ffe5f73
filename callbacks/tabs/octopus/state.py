"""The Octopus tab's settings, and the study that they stand for."""

from dataclasses import asdict
from functools import lru_cache
from typing import Annotated, Any

from pydantic import Field

from callbacks.frozen import Frozen
from callbacks.tab import TabState
from callbacks.uploads import UploadedTable
from data.octopus import paper
from data.octopus.catch_at_age import read_catch, read_mortality, read_weights
from engine.messages import InputError, Message
from engine.octopus.advice import ALL_YEARS, LONGEST_CLOSURE, Analysis, Gains, Option
from engine.octopus.agreement import Agreement
from engine.octopus.catch import MAX_AGES, CatchAtAge
from engine.octopus.cohort import MAX_MORTALITY, MAX_SELECTIVITY_STEPS, Assumptions
from engine.octopus.projection import MAX_EFFORT, Closure, Response
from engine.octopus.sizes import MAX_CATEGORIES, AgeClass, Category, SizeTables, cell_error
from layouts.octopus.study import OctopusStudy
from layouts.octopus.words import CATEGORY_COLUMNS, GROWTH_COLUMNS

_Percent = Annotated[float, Field(ge=0, le=100)]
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


class OctopusState(TabState):
    categories: Annotated[tuple[CategoryRow, ...], Field(max_length=MAX_CATEGORIES)] | None = None
    growth: Annotated[tuple[GrowthRow, ...], Field(max_length=MAX_AGES)] | None = None
    catch: UploadedTable | None = None
    weights: UploadedTable | None = None
    mortality: UploadedTable | None = None  # by year and age, in place of `m`
    m: Annotated[float, Field(ge=0, le=MAX_MORTALITY)] = paper.PAPER_M
    terminal_f: Annotated[float, Field(gt=0, le=MAX_MORTALITY)] = paper.TERMINAL_F
    selectivity_steps: Annotated[int, Field(ge=0, le=MAX_SELECTIVITY_STEPS)] | None = None
    oldest_from_ages: Annotated[int, Field(ge=0, le=MAX_AGES)] = Assumptions.oldest_from_ages
    plus_group: bool | None = None
    exact: bool = False
    corrections: bool = False
    effort: Annotated[float, Field(ge=0, le=MAX_EFFORT)] = 1
    compliance: _Percent = 100
    displacement: _Percent = 0
    release_survival: _Percent = 100
    by_value: bool = False
    equal_years: bool = False
    year: Annotated[int, Field(ge=0, le=9999)] | None = None  # None for all of them
    first_month: Annotated[int, Field(ge=1, le=12)] = paper.ADVICE.closure.first_month
    months: Annotated[int, Field(ge=0, le=LONGEST_CLOSURE)] = paper.ADVICE.closure.months
    min_size_g: Annotated[float, Field(ge=0, le=1e7)] | None = None  # 0 for none


def tables_of(state: OctopusState) -> SizeTables:
    return _tables(state.categories or CATEGORY_ROWS, state.growth or GROWTH_ROWS)


def catch_of(state: OctopusState) -> CatchAtAge:
    """As read: the growth table may yet have to be edited before it can weigh these ages."""
    return _catch(state.catch, state.weights, tables_of(state))


def selectivity_steps(state: OctopusState) -> int:
    if state.selectivity_steps is not None:
        return state.selectivity_steps
    return paper.ASSUMPTIONS.selectivity_steps if catch_of(state).monthly else 0


def plus_group(state: OctopusState) -> bool:
    """An octopus dies after its last age; the last age of a yearly table usually holds all the older fish."""
    return not catch_of(state).monthly if state.plus_group is None else state.plus_group


def min_size(state: OctopusState) -> float:
    return paper.default_size(tables_of(state)) if state.min_size_g is None else state.min_size_g


def is_corrected(state: OctopusState) -> bool:
    """The reconstruction has no past closure to undo."""
    return state.corrections and state.catch is not None and catch_of(state).monthly


def study(state: OctopusState) -> OctopusStudy:
    agreement = _agreement_at(state, state.m)
    years = agreement.central.catch.years.tolist()
    if state.year is not None and state.year not in years:
        raise InputError("The catches do not cover {year}.", year=state.year)
    option = Option(Closure(state.first_month, state.months), min_size(state))
    agreement.central.check(option)
    return OctopusStudy(agreement, option, ALL_YEARS if state.year is None else years.index(state.year))


def lowest_gains(state: OctopusState) -> Gains:
    """They span the range of M, so dragging M leaves them in the cache."""
    return _lowest_gains(_agreement_at(state, paper.PAPER_M).central)


def _agreement_at(state: OctopusState, m: float) -> Agreement:
    catch = catch_of(state)
    assumptions = Assumptions(
        _mortality(state.mortality, catch) if state.mortality and not catch.monthly else m,
        state.terminal_f,
        selectivity_steps(state),
        state.oldest_from_ages,
        plus_group(state),
        state.exact,
    )
    shares = (state.compliance, state.displacement, state.release_survival)
    response = Response(state.effort, *(share / 100 for share in shares))
    return _agreement(
        catch, tables_of(state), assumptions, response, is_corrected(state), state.by_value, state.equal_years
    )


@lru_cache(maxsize=32)
def _agreement(
    catch: CatchAtAge,
    tables: SizeTables,
    assumptions: Assumptions,
    response: Response,
    corrected: bool,
    by_value: bool,
    equal_years: bool,
) -> Agreement:
    weighed, corrections = _weighed(catch, tables), paper.corrections() if corrected else ()
    central = Analysis(weighed, tables, assumptions, response, corrections, by_value, equal_years)
    return Agreement(central, paper.other_reconstructions(weighed))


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
