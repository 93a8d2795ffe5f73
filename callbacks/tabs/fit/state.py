"""The Fit tab's settings, and the fit that they stand for."""

from functools import lru_cache
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from callbacks.analyses.fit import FitOptions
from callbacks.following import Ticket
from callbacks.options.fields import OptionState, with_fields
from callbacks.tabs.fleet_models import model_from
from callbacks.uploads import Stored, UploadedTable
from data.fleet.files import DEFAULT_MODEL
from data.fleet.fitting.example import EDITIONS, SYNTHETIC, example_fit, example_survey, says_synthetic
from data.fleet.fitting.files import parse_fit
from data.fleet.series import read_series
from engine.fleet.fitting import plan
from engine.fleet.fitting.hindcast import DEFAULT_YEARS
from engine.fleet.fitting.members import DEFAULT_MEMBERS
from engine.fleet.fitting.money import UnitName, takes_money, with_money
from engine.fleet.fitting.parameters import Kind
from engine.fleet.fitting.plan import Rule, Stage, Weight
from engine.fleet.fitting.problem import Comparison
from engine.fleet.fitting.procedure import Outcome
from engine.fleet.fitting.results import Fit
from engine.fleet.fitting.setup import setup_of
from engine.fleet.fitting.starter import STARTER, starter_model
from engine.fleet.fitting.verdict import unassessed
from engine.fleet.model.fields import Amount, Positive
from engine.fleet.model.fishery import MAX_STOCKS, MAX_STRATA, Model
from engine.fleet.results.series import SurveySeries
from engine.messages import InputError
from layouts.fit.study import Answers, FitStudy, Form

EXAMPLE: Literal["example"] = "example"

_Words = Annotated[tuple[str, ...], Field(max_length=100)]
_Bounds = Annotated[tuple[Annotated[float, Field(ge=0, le=100)] | None, ...], Field(max_length=MAX_STOCKS)]


@with_fields(FitOptions)
class FitState(OptionState):
    """The options' fields, and these, which the tab holds in a shape of its own."""

    series: UploadedTable | None = None  # None is the synthetic copy
    model: str | Stored = DEFAULT_MODEL  # where a fit starts
    # Of a starter model. A None is a box that was never touched.
    fleets: Annotated[tuple[_Words | None, ...], Field(max_length=MAX_STRATA)] = ()  # strata that share units
    industrial: _Words = ()  # strata
    status_low: _Bounds = ()  # per cent of capacity, in the order of the series' stocks
    status_high: _Bounds = ()
    currency: UnitName | None = None
    effort_unit: UnitName | None = None
    prices: Annotated[tuple[Positive | None, ...], Field(max_length=MAX_STOCKS)] = ()  # in the stocks' order
    costs: Annotated[tuple[Amount | None, ...], Field(max_length=MAX_STRATA)] = ()  # in the strata's order
    fit: Stored | Literal["example", "none"] = EXAMPLE
    job: Ticket | None = None
    failed_job: Ticket | None = None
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


class _Start(NamedTuple):
    """The settings that make the starting model."""

    series: UploadedTable | None
    model: str | Stored
    answers: Answers
    form: Form


def _start(state: FitState) -> _Start:
    answers = Answers(state.fleets, state.industrial, state.status_low, state.status_high)
    form = Form(state.currency, state.effort_unit, state.prices, state.costs)
    return _Start(state.series, state.model, answers if state.model == STARTER else Answers(), form)


def study(state: FitState) -> FitStudy:
    return _study(_start(state), state.fit)


@lru_cache(maxsize=6)
def _study(start: _Start, stored: Stored | str) -> FitStudy:
    fit = _stored_fit(stored) if isinstance(stored, Stored) else None
    if (start.series, start.model, stored) == (None, DEFAULT_MODEL, EXAMPLE):
        fit = example_fit()
    edition = fit.edition if fit and start.series is None else EDITIONS[SYNTHETIC]
    survey, synthetic = _survey(start.series, edition)
    if start.model == STARTER:
        plain = starter_model(survey, **start.answers.setup(survey)._asdict())
        if fit and setup_of(fit.model) != setup_of(plain):
            fit = None
        elif fit and unassessed(fit.model):  # an earlier release's starter, which is no longer built
            plain = fit.model
    else:
        plain = model_from(start.model, [STARTER])
    priced = with_money(plain, start.form.money(plain)) if takes_money(plain) else plain
    if fit is None:
        name = start.series.name if start.series else SYNTHETIC
        fit = Fit(model=priced, series_name=name, synthetic=synthetic, edition=edition)
    file_name = start.series.name if start.series else None
    try:
        outcome = Outcome(fit, Comparison(fit.model, survey))
    except InputError as error:
        return FitStudy(survey, file_name, plain, fit, None, error.message)
    if fit.stages and _alike(fit.model, priced):
        outcome = outcome.repriced(priced, survey)
    return FitStudy(survey, file_name, plain, fit, outcome)


def _alike(model: Model, other: Model) -> bool:
    """A link can pair a fit with any starting model."""
    ids = [[item.id for item in (*one.stocks, *one.tactics)] for one in (model, other)]
    return takes_money(model) and takes_money(other) and ids[0] == ids[1]


@lru_cache(maxsize=4)
def _stored_fit(stored: Stored) -> Fit:
    return parse_fit(stored.content())


@lru_cache(maxsize=4)
def _survey(series: UploadedTable | None, edition: int) -> tuple[SurveySeries, bool]:
    if series is None:
        return example_survey(edition), True
    file = series.file()
    return read_series(file), says_synthetic(file)


def afresh(state: FitState, **changes: object) -> FitState:
    """Other series or another starting model: the fit goes, with any settings that no longer apply."""
    blank = Answers()._asdict() | Form()._asdict()
    return applicable(state.but(**blank | changes, fit="none", job=None, failed_job=None, page=0))


def applicable(state: FitState) -> FitState:
    """Without the settings that name what the model lacks."""
    outcome = study(state).outcome
    parameters = outcome.comparison.space.parameters if outcome else ()
    series = outcome.comparison.observations.series if outcome else ()
    names = {item.name for item in parameters} | {item.name for item in series}
    tags = {tag for parameter in parameters for tag in parameter.tags}
    return state.but(
        rules=tuple(rule for rule in state.rules if rule.parameters in {plan.EVERYTHING, *names, *tags}),
        weights=tuple(weight for weight in state.weights if weight.series in names),
        kinds=tuple(kind for kind in state.kinds if kind in tags),
        owners=tuple(owner for owner in state.owners if owner in tags),
        shown=state.shown if state.shown in names else None,
    )


def with_series(state: FitState, series: UploadedTable) -> FitState:
    """Keep the starting model if it has all these series, and otherwise build the starter model."""
    kept = _carried(state, afresh(state, series=series))
    outcome = study(kept).outcome
    if outcome and not outcome.comparison.observations.lacking:
        return kept
    started = afresh(state, series=series, model=STARTER)
    _ = study(started).compared
    return started


def _carried(old: FitState, new: FitState) -> FitState:
    """The fleets and the form of `old`, for a file with the same strata and stocks, such as a longer one.

    A status is about one year, so it is asked again.
    """
    try:
        before, after = study(old).plain, study(new).plain
    except InputError:
        return new
    if (before.strata, [s.id for s in before.stocks]) != (after.strata, [s.id for s in after.stocks]):
        return new
    return new.but(fleets=old.fleets, industrial=old.industrial, **_start(old).form._asdict())


def after_reset(state: FitState) -> FitState:
    return with_series(state, state.series) if state.series else state


def without_series(state: FitState) -> FitState:
    return FitState(view=state.view)
