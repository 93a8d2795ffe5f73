"""The Production tab's state, and the assessments that follow from it."""

from functools import lru_cache
from typing import Annotated, ClassVar, Literal, TypeVar

from pydantic import Field

from callbacks.analyses import production as shared
from callbacks.analyses.production import ProductionOptions
from callbacks.following import Ticket
from callbacks.options.fields import OptionState, option_values, with_fields
from callbacks.tabs.production import runs
from callbacks.uploads import UploadedTable
from data.production.examples import PAPER_ALPHA
from data.production.series import StockRecord, read_production
from engine.production.assessment import assess_fit
from engine.production.findings import Projection
from engine.production.fit import fit_model
from engine.production.observations import DERIVED_CPUE, Name
from engine.production.series import MAX_INDICES
from engine.production.settings import EVERY_INDEX, MAX_ALPHA, MAX_CV, Driver, Settings
from engine.production.state_space import priors as laws
from engine.production.state_space.advice import Advice, Outlook
from engine.production.state_space.model import Posed
from engine.production.state_space.priors import Range
from engine.production.state_space.rules import Kind
from layouts.production.managed import ManagedStock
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


@with_fields(ProductionOptions)
class ProductionState(OptionState):
    """The options' fields, and these, which a release stored in another shape or with another default."""

    released: ClassVar = {
        "example": "paper",
        "form": "pella",
        "driver": "effort",
        "state_space": False,
        "constant_catch": True,
    }

    table: UploadedTable | None = None
    example: Literal["synthetic", "paper", "aurita", "spp"] = "synthetic"
    indices: Annotated[tuple[str, ...], Field(max_length=MAX_INDICES)] | None = None
    fix_alpha: bool = False
    alpha: Annotated[float, Field(ge=0, le=MAX_ALPHA)] = PAPER_ALPHA
    # By the index's place in the series. The place after the last is that of catch over effort.
    months: Annotated[tuple[_Month | None, ...], Field(max_length=MAX_INDICES + 1)] = ()
    cvs: Annotated[tuple[_Cv | None, ...], Field(max_length=MAX_INDICES + 1)] = ()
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
    job: Ticket | None = None
    failed_job: Ticket | None = None
    job_for: _Hash | None = None  # the name of its request
    job_failed: bool = False

    @property
    def is_lesson(self) -> bool:
        return self.table is None and self.example == "paper"

    @property
    def is_state_space(self) -> bool:
        return bool(self.state_space) and self.driver is Driver.CATCH


def record_of(state: ProductionState) -> StockRecord:
    environment = state.environment if state.is_state_space else None
    if state.table:
        return _read(state.table, state.indices or (), environment)
    return shared.example_of(state.example, state.true_alpha, environment)


def used_indices(state: ProductionState) -> dict[int, Name]:
    """By their place in `months` and `cvs`."""
    names = list(record_of(state).series.indices)
    used: dict[int, Name] = {
        place: name for place, name in enumerate(names) if state.indices is None or name in state.indices
    }
    return used or ({len(names): DERIVED_CPUE} if state.driver is Driver.CATCH else {})


def _described(state: ProductionState, values: tuple[_Value | None, ...]) -> list[tuple[str, _Value]]:
    """`months` or `cvs`, by the name of each index in use."""
    used = {
        place: name if isinstance(name, str) else EVERY_INDEX for place, name in used_indices(state).items()
    }
    return [(used[place], value) for place, value in enumerate(values) if place in used and value is not None]


@lru_cache(maxsize=32)
def options_of(state: ProductionState) -> ProductionOptions:
    """The page computes from these and prints them, so its command cannot give other numbers."""
    usual = laws.DEFAULTS[state.priors]
    values = option_values(ProductionOptions, state) | {
        "index": None if state.indices is None else state.indices or [""],
        "alpha": state.alpha if state.fix_alpha else None,
        "month": _described(state, state.months),
        "cv": _described(state, state.cvs),
        "by": state.by_year if state.is_state_space else None,
        "trigger": None if state.rule is Kind.CONSTANT else state.trigger,
        "prior_start": state.depletion,
        "prior_k": (state.k_low, state.k_high) if state.k_low and state.k_high else None,
        "process_error": "vague" if state.vague_process else state.process_error,
    }
    if state.resilience == "range":
        values |= {"resilience": None, "prior_r": _range(state.r_low, state.r_high, usual.r.range)}
    if state.depletion == "range":
        values["prior_start"] = _range(state.start_low, state.start_high, usual.start.range)
    return ProductionOptions.from_tab(values)


def _range(low: float | None, high: float | None, usual: Range) -> Range:
    return low or round(usual[0], 2), high or round(usual[1], 2)


def posed(state: ProductionState) -> Posed:
    options = options_of(state)
    return _pose(record_of(state).series, shared.settings_of(options), shared.priors_of(options))


def study(state: ProductionState) -> ProductionStudy:
    """Raises `runs.NotReadyError` while a long fit runs."""
    options, record = options_of(state), record_of(state)
    truth = shared.truth_of(options)
    if options.state_space:
        result = runs.assessment(posed(state), options.seed)
        return ProductionStudy(record, result.fit, lambda: result, truth)
    series, settings = record.series, shared.settings_of(options)
    is_easy = state.is_lesson and settings == Settings(state.form, Driver.EFFORT)
    fit = _fit(series, settings, LESSON_STARTS) if is_easy else _fit(series, settings)
    return ProductionStudy(record, fit, lambda: _assess(_fit(series, settings)), truth)


def future_catch(state: ProductionState) -> float:
    return shared.future_catch(options_of(state), record_of(state))


def projection(state: ProductionState) -> Projection | None:
    return shared.projection(options_of(state), study(state))


def outlook(state: ProductionState) -> Outlook:
    return shared.outlook(options_of(state), study(state))


def advice(state: ProductionState) -> Advice:
    return shared.advice(options_of(state), study(state))


def managed_stock(state: ProductionState) -> ManagedStock:
    return shared.managed_stock(options_of(state), study(state))


@lru_cache(maxsize=32)
def _read(table: UploadedTable, named: tuple[str, ...], environment: str | None) -> StockRecord:
    return read_production(table.file(), named, environment=environment)


# These are keyed on the identity of a series or a fit, which the cache before each one keeps.
_fit = lru_cache(maxsize=256)(fit_model)
_assess = lru_cache(maxsize=256)(assess_fit)
_pose = lru_cache(maxsize=256)(Posed.of)
