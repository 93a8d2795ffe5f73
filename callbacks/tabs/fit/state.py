"""The Fit tab's settings, and the fit that they stand for."""

from functools import lru_cache
from typing import Annotated, Literal

from pydantic import Field

from callbacks.tab import TabState
from callbacks.tabs.fleet_models import model_from
from callbacks.uploads import Stored, UploadedTable
from data.fleet.files import DEFAULT_MODEL
from data.fleet.fitting.example import SYNTHETIC, example_fit, example_survey, says_synthetic
from data.fleet.fitting.files import parse_fit
from data.fleet.series import read_series
from engine.fleet.fitting import plan
from engine.fleet.fitting.hindcast import DEFAULT_YEARS
from engine.fleet.fitting.members import DEFAULT_MEMBERS
from engine.fleet.fitting.parameters import Kind
from engine.fleet.fitting.plan import Rule, Stage, Weight
from engine.fleet.fitting.problem import Comparison
from engine.fleet.fitting.procedure import Outcome
from engine.fleet.fitting.results import Fit
from engine.fleet.fitting.starter import STARTER, starter_model
from engine.fleet.model import Model
from engine.fleet.series import SurveySeries
from engine.messages import InputError
from layouts.fit.study import Study

EXAMPLE: Literal["example"] = "example"

_Job = Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")]
_Words = Annotated[tuple[str, ...], Field(max_length=100)]


class FitState(TabState):
    series: UploadedTable | None = None  # None is the synthetic copy
    model: str | Stored = DEFAULT_MODEL  # where a fit starts
    fit: Stored | Literal["example", "none"] = EXAMPLE
    job: _Job | None = None
    failed_job: _Job | None = None
    staged: bool = False
    kinds: Annotated[tuple[Kind, ...], Field(max_length=len(Kind))] = ()  # that the next stage fits
    owners: _Words = ()  # of those parameters
    weights: Annotated[tuple[Weight, ...], Field(max_length=plan.MAX_RULES)] = ()
    rules: Annotated[tuple[Rule, ...], Field(max_length=plan.MAX_RULES - 1)] = ()
    pull: plan.Strength = plan.DEFAULT_PULL
    starts: Annotated[int, Field(ge=1, le=plan.MAX_STARTS)] | None = None
    iterations: Annotated[int, Field(ge=1, le=plan.MAX_ITERATIONS)] = plan.DEFAULT_ITERATIONS
    hindcast: Annotated[int, Field(ge=0, le=plan.MAX_HINDCAST_YEARS)] = DEFAULT_YEARS
    members: Annotated[int, Field(ge=0, le=plan.MAX_MEMBERS)] = DEFAULT_MEMBERS
    shown: Annotated[str, Field(max_length=1000)] | None = None  # a series
    page: Annotated[int, Field(ge=0, le=1000)] = 0  # of all the series
    kind: Kind = Kind.CATCHABILITY  # in the table of parameters
    table: Literal["stocks", "tactics", "catches", "strategies", "strata", "events", "general"] = "stocks"

    @property
    def all_rules(self) -> tuple[Rule, ...]:
        general = (
            () if self.pull == plan.DEFAULT_PULL else (Rule(parameters=plan.EVERYTHING, pull=self.pull),)
        )
        return (*general, *self.rules)

    @property
    def next_stage(self) -> Stage:
        starts = self.starts or (1 if self.staged else plan.SEVERAL_STARTS)
        whole = Stage(rules=self.all_rules, starts=starts, iterations=self.iterations)
        if not self.staged:
            return whole
        pattern = "/".join(",".join(words) for words in (self.kinds, self.owners) if words)
        return whole.model_copy(update={"only": (pattern,) if pattern else (), "weights": self.weights})


def study(state: FitState) -> Study:
    return _study(state.series, state.model, state.fit)


@lru_cache(maxsize=6)
def _study(series: UploadedTable | None, model: str | Stored, stored: Stored | str) -> Study:
    survey, synthetic = _survey(series)
    if isinstance(stored, Stored):
        fit = parse_fit(stored.content())
    elif (series, model, stored) == (None, DEFAULT_MODEL, EXAMPLE):
        fit = example_fit()
    else:
        name = series.name if series else SYNTHETIC
        fit = Fit(model=_model(model, survey), series_name=name, synthetic=synthetic)
    file_name = series.name if series else None
    try:
        return Study(survey, fit, Outcome(fit, Comparison(fit.model, survey)), file_name)
    except InputError as error:
        return Study(survey, fit, None, file_name, error.message)


@lru_cache(maxsize=4)
def _survey(series: UploadedTable | None) -> tuple[SurveySeries, bool]:
    if series is None:
        return example_survey(), True
    file = series.file()
    return read_series(file), says_synthetic(file)


def _model(source: str | Stored, survey: SurveySeries) -> Model:
    return starter_model(survey) if source == STARTER else model_from(source, [STARTER])


def afresh(state: FitState, **changes: object) -> FitState:
    """Other series or another starting model: the fit goes, with any settings that no longer apply."""
    other = state.but(**changes, fit="none", job=None, failed_job=None, page=0)
    outcome = study(other).outcome
    parameters = outcome.comparison.space.parameters if outcome else ()
    series = outcome.comparison.observations.series if outcome else ()
    names = {item.name for item in parameters} | {item.name for item in series}
    tags = {tag for parameter in parameters for tag in parameter.tags}
    return other.but(
        rules=tuple(rule for rule in state.rules if rule.parameters in names | tags),
        weights=tuple(weight for weight in state.weights if weight.series in names),
        kinds=tuple(kind for kind in state.kinds if kind in tags),
        owners=tuple(owner for owner in state.owners if owner in tags),
        shown=state.shown if state.shown in names else None,
    )


def with_series(state: FitState, series: UploadedTable) -> FitState:
    """Keep the starting model if it has all these series, and otherwise build the starter model."""
    kept = afresh(state, series=series)
    outcome = study(kept).outcome
    if outcome and not outcome.comparison.observations.lacking:
        return kept
    started = afresh(state, series=series, model=STARTER)
    _ = study(started).compared
    return started


def without_series(state: FitState) -> FitState:
    return FitState(view=state.view)
