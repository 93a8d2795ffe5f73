"""The Production tab's state, and the assessments that follow from it."""

from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Literal, TypeVar

from pydantic import Field

from callbacks.following import Ticket
from callbacks.tab import TabState
from callbacks.tabs.production import runs
from callbacks.uploads import UploadedTable
from data.production.examples import (
    MAX_TRUE_ALPHA,
    PAPER_ALPHA,
    SYNTHETIC_STOCK,
    paper_example,
    paper_stock,
    synthetic_example,
)
from data.production.series import StockRecord, read_production
from engine.production.assessment import Assessment, assess_fit
from engine.production.findings import MAX_HORIZON, MAX_LEVEL, Projection, horizon_to
from engine.production.fit import fit_model
from engine.production.observations import DERIVED_CPUE, Name
from engine.production.series import MAX_INDICES, MAX_VALUE
from engine.production.settings import (
    EVERY_INDEX,
    MAX_ALPHA,
    MAX_CATCH_CV,
    MAX_CV,
    MAX_WINDOW,
    START_SHARES,
    Driver,
    Form,
    Settings,
    share_of_year,
)
from engine.production.state_space import priors as laws
from engine.production.state_space.advice import CHANCE, CHANCE_LIMITS, Advice, Future, Outlook
from engine.production.state_space.model import Posed
from engine.production.state_space.priors import Convention, Priors, Range
from engine.production.state_space.run import MAX_SEED
from layouts.production.study import ProductionStudy

# The lesson's catches have no noise, so a few starts find the fit that is drawn. Its checklist uses them all.
LESSON_STARTS = 4

_Month = Literal["start", "mid-year", 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
_Cv = Annotated[float, Field(ge=0, le=MAX_CV)]
_Rate = Annotated[float, Field(ge=laws.R_LIMITS[0], le=laws.R_LIMITS[1])]
_Share = Annotated[float, Field(ge=laws.START_LIMITS[0], le=laws.START_LIMITS[1])]
_Biomass = Annotated[float, Field(ge=laws.K_LIMITS[0], le=laws.K_LIMITS[1])]
_Value = TypeVar("_Value")
_Hash = Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")]


class ProductionState(TabState):
    table: UploadedTable | None = None
    example: Literal["paper", "synthetic"] = "paper"
    true_alpha: Annotated[float, Field(ge=0, le=MAX_TRUE_ALPHA)] = PAPER_ALPHA
    indices: Annotated[tuple[str, ...], Field(max_length=MAX_INDICES)] | None = None
    form: Form = Form.PELLA
    driver: Driver = Driver.EFFORT
    state_space: bool = False  # it holds only while catch drives
    window: Annotated[int, Field(ge=1, le=MAX_WINDOW)] = 3
    fix_alpha: bool = False
    alpha: Annotated[float, Field(ge=0, le=MAX_ALPHA)] = PAPER_ALPHA
    alpha_fall_pct: Annotated[float, Field(ge=0, le=100)] = 0
    start_share: Annotated[float, Field(ge=START_SHARES[0], le=START_SHARES[1])] | None = None
    # By the index's place in the series. The place after the last is that of catch over effort.
    months: Annotated[tuple[_Month | None, ...], Field(max_length=MAX_INDICES + 1)] = ()
    cvs: Annotated[tuple[_Cv | None, ...], Field(max_length=MAX_INDICES + 1)] = ()
    catch_cv: Annotated[float, Field(ge=0, le=MAX_CATCH_CV)] | None = None
    priors: Convention = Convention.KAYAR
    resilience: Literal["very-low", "low", "medium", "high", "range"] | None = None
    r_low: _Rate | None = None
    r_high: _Rate | None = None
    depletion: Literal["unfished", "light", "half", "heavy", "unknown", "range"] | None = None
    start_low: _Share | None = None
    start_high: _Share | None = None
    k_low: _Biomass | None = None
    k_high: _Biomass | None = None
    vague_process: bool = False
    process_error: Annotated[float, Field(ge=laws.PROCESS_LIMITS[0], le=laws.PROCESS_LIMITS[1])] | None = None
    steady_start: bool = False
    error_floor: Annotated[float, Field(ge=laws.FLOOR_LIMITS[0], le=laws.FLOOR_LIMITS[1])] | None = None
    ceiling: Annotated[float, Field(ge=laws.CEILING_LIMITS[0], le=laws.CEILING_LIMITS[1])] | None = None
    seed: Annotated[int, Field(ge=0, le=MAX_SEED)] = 0
    level: Annotated[float, Field(ge=0, le=MAX_LEVEL)] = 1
    horizon: Annotated[int, Field(ge=1, le=MAX_HORIZON)] = 10
    catch: Annotated[float, Field(ge=0, le=MAX_VALUE)] | None = None  # in place of `level`, if catch drives
    by_year: Annotated[int, Field(ge=-(10**6), le=10**6)] | None = None  # in place of `horizon`, for advice
    chance_pct: Annotated[float, Field(ge=100 * CHANCE_LIMITS[0], le=100 * CHANCE_LIMITS[1])] = 100 * CHANCE
    job: Ticket | None = None
    failed_job: Ticket | None = None
    job_for: _Hash | None = None  # the name of its request
    job_failed: bool = False

    @property
    def is_lesson(self) -> bool:
        return self.table is None and self.example == "paper"

    @property
    def is_state_space(self) -> bool:
        return self.state_space and self.driver is Driver.CATCH


def record_of(state: ProductionState) -> StockRecord:
    if state.table:
        return _read(state.table, state.indices or ())
    return paper_example(state.true_alpha) if state.is_lesson else synthetic_example()


def used_indices(state: ProductionState) -> dict[int, Name]:
    """By their place in `months` and `cvs`."""
    names = list(record_of(state).series.indices)
    used: dict[int, Name] = {
        place: name for place, name in enumerate(names) if state.indices is None or name in state.indices
    }
    return used or ({len(names): DERIVED_CPUE} if state.driver is Driver.CATCH else {})


def described(state: ProductionState, values: tuple[_Value | None, ...]) -> list[tuple[str, _Value]]:
    """`months` or `cvs`, by the name of each index in use."""
    used = {
        place: name if isinstance(name, str) else EVERY_INDEX for place, name in used_indices(state).items()
    }
    return [(used[place], value) for place, value in enumerate(values) if place in used and value is not None]


def settings_of(state: ProductionState) -> Settings:
    """Only what bears on this form and driver, so that other controls do not start a new fit."""
    settings = Settings(
        state.form, state.driver, indices=state.indices, cvs=tuple(described(state, state.cvs))
    )
    if state.form is Form.REFUGE:
        alpha = state.alpha if state.fix_alpha else None
        settings = replace(settings, alpha=alpha, alpha_fall=state.alpha_fall_pct / 100)
    if state.driver is Driver.EQUILIBRIUM:
        return replace(settings, window=state.window)
    timing = tuple((name, share_of_year(month)) for name, month in described(state, state.months))
    catch_cv = state.catch_cv if state.driver is Driver.CATCH else None
    return replace(settings, start_share=state.start_share, timing=timing, catch_cv=catch_cv or 0.0)


def priors_of(state: ProductionState) -> Priors:
    defaults = laws.DEFAULTS[state.priors]
    r = _range(laws.RESILIENCE, state.resilience, state.r_low, state.r_high, defaults.r.range)
    start = _range(laws.DEPLETION, state.depletion, state.start_low, state.start_high, defaults.start.range)
    return Priors(
        state.priors,
        r,
        (state.k_low, state.k_high) if state.k_low and state.k_high else None,
        None if state.start_share else start,
        "vague" if state.vague_process else state.process_error,
        state.error_floor,
        state.ceiling,
        state.steady_start,
    )


def _range(
    words: dict[str, Range], word: str | None, low: float | None, high: float | None, usual: Range
) -> Range | None:
    return words.get(word, (low or round(usual[0], 2), high or round(usual[1], 2))) if word else None


def posed(state: ProductionState) -> Posed:
    return _pose(record_of(state).series, settings_of(state), priors_of(state))


def study(state: ProductionState) -> ProductionStudy:
    """Raises `runs.NotReadyError` while a long fit runs."""
    record = record_of(state)
    truth = None if state.table else paper_stock(state.true_alpha) if state.is_lesson else SYNTHETIC_STOCK
    if state.is_state_space:
        result = runs.assessment(posed(state), state.seed)
        return ProductionStudy(record, result.fit, lambda: result, truth)
    series, settings = record.series, settings_of(state)
    is_easy = state.is_lesson and settings == Settings(state.form, Driver.EFFORT)
    fit = _fit(series, settings, LESSON_STARTS) if is_easy else _fit(series, settings)
    return ProductionStudy(record, fit, lambda: _assess(_fit(series, settings)), truth)


def future_catch(state: ProductionState) -> float:
    series = record_of(state).series
    return state.level * float(series.catch[series.fished_years - 1]) if state.catch is None else state.catch


def years_ahead(state: ProductionState) -> int:
    if state.by_year is None or not state.is_state_space:
        return state.horizon
    return horizon_to(state.by_year, record_of(state).series)


def projection(state: ProductionState) -> Projection | None:
    """None at equilibrium."""
    result = study(state).assessment
    if not isinstance(result, Assessment):
        return outlook(state)
    if state.driver is Driver.EQUILIBRIUM:
        return None
    return result.project(state.level, state.horizon, state.catch if state.driver is Driver.CATCH else None)


def outlook(state: ProductionState) -> Outlook:
    return _project(
        runs.assessment(posed(state), state.seed).future, 1, years_ahead(state), future_catch(state)
    )


def advice(state: ProductionState) -> Advice:
    return _advise(
        runs.assessment(posed(state), state.seed).future, state.chance_pct / 100, years_ahead(state)
    )


@lru_cache(maxsize=32)
def _read(table: UploadedTable, named: tuple[str, ...]) -> StockRecord:
    return read_production(table.file(), named)


# These are keyed on the identity of a series, a fit or a future, which the cache before each one keeps.
_fit = lru_cache(maxsize=256)(fit_model)
_assess = lru_cache(maxsize=256)(assess_fit)
_pose = lru_cache(maxsize=256)(Posed.of)
_project = lru_cache(maxsize=64)(Future.project)
_advise = lru_cache(maxsize=64)(Future.advise)
