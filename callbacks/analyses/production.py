"""The options of Production, and what they stand for."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any, Literal

from callbacks.analyses.tables import TableOptions
from callbacks.options import (
    Either,
    Named,
    Number,
    OneOf,
    Options,
    Parts,
    Switch,
    Table,
    Text,
    Whole,
    option,
    when,
)
from callbacks.options.kinds import refusal
from data.production.examples import (
    MAX_TRUE_ALPHA,
    PAPER_ALPHA,
    SYNTHETIC_STOCK,
    paper_example,
    paper_stock,
    sardinella_example,
    synthetic_example,
)
from data.production.series import StockRecord, production_format
from engine.messages import not_one_of
from engine.production.assessment import Assessment
from engine.production.findings import MAX_HORIZON, MAX_LEVEL, Projection, horizon_to
from engine.production.series import MAX_VALUE
from engine.production.settings import (
    MAX_ALPHA,
    MAX_CATCH_CV,
    MAX_CV,
    MAX_WINDOW,
    START_SHARES,
    Driver,
    Form,
    Month,
    Settings,
    share_of_year,
)
from engine.production.state_space import priors as laws
from engine.production.state_space import rules, trials
from engine.production.state_space.advice import CHANCE, CHANCE_LIMITS, Advice, Future, Outlook
from engine.production.state_space.assessment import StateSpaceAssessment
from engine.production.state_space.priors import Convention, Priors, Range
from engine.production.state_space.run import MAX_SEED
from engine.production.stock import Stock
from layouts.panels import Answer, Panel
from layouts.production import advice as future_charts
from layouts.production import answer as words
from layouts.production import curves, fits, managed
from layouts.production import rules as rule_charts
from layouts.production.managed import ManagedStock
from layouts.production.study import ProductionStudy

EXAMPLES = ("synthetic", "paper", "aurita", "spp")
STATE_SPACE = when(state_space=True)
_CATCH_DRIVES = when(driver=Driver.CATCH)
_DYNAMIC = when(driver=(Driver.CATCH, Driver.EFFORT))
_REFUGE = when(form=Form.REFUGE, compare=True)


def _range(limits: Range) -> Parts:
    return Parts("LOW,HIGH", Number(*limits), Number(*limits))


class _Measurements(Options):
    """dates and errors, in place of the file's"""

    month: tuple[tuple[str, Month], ...] = option(
        Named("INDEX", Either(Whole(1, 12), OneOf(["start", "mid-year"]), metavar="MONTH"), optional=True),
        (),
        "when an index is measured: 1 to 12, start or mid-year; with no name, every index",
        repeats=True,
        needs=_DYNAMIC,
        warns=True,
        tab=False,
    )
    cv: tuple[tuple[str, float], ...] = option(
        Named("INDEX", Number(0, MAX_CV, "CV"), optional=True),
        (),
        "an index's coefficient of variation, such as 0.2; with no name, that of every index",
        repeats=True,
        tab=False,
    )
    catch_cv: float | None = option(
        Number(0, MAX_CATCH_CV, "CV"),
        None,
        "the coefficient of variation of the catches that have none (default: exact)",
        needs=_CATCH_DRIVES,
        warns=True,
    )


class _Future(Options):
    """the years to come"""

    level: float = option(
        Number(0, MAX_LEVEL),
        1,
        "project this multiple of the last catch or effort",
        needs=_DYNAMIC,
        warns=True,
        unless="catch",
    )
    catch: float | None = option(
        Number(0, MAX_VALUE, "AMOUNT"),
        None,
        "project this catch",
        unit="a year, in the file's unit",
        needs=_CATCH_DRIVES,
    )
    horizon: int = option(
        Whole(1, MAX_HORIZON, "YEARS"),
        10,
        "the length of the projection",
        needs=_DYNAMIC,
        warns=True,
        unless="by",
    )
    by: int | None = option(
        Whole(-(10**6), 10**6, "YEAR"),
        None,
        "the projection's last year",
        needs=_DYNAMIC,
        warns=True,
        tab="by_year",
    )
    chance: float = option(
        Number(*CHANCE_LIMITS, "SHARE"),
        CHANCE,
        "the chance of a healthy stock that the advice asks for",
        needs=STATE_SPACE,
        tab="chance_pct",
        percent=True,
    )
    interim_catch: float | None = option(
        Number(0, MAX_VALUE, "AMOUNT"),
        None,
        "a catch that is already set for the year after the series; the advice starts a year later",
        unit="in the file's unit",
        needs=STATE_SPACE,
    )
    constant_catch: bool = option(
        Switch(),
        False,
        "state the advice as the largest constant catch, and not as a harvest rule",
        needs=STATE_SPACE,
    )


class _Rules(Options):
    """the harvest rule"""

    rule: rules.Kind | None = option(
        OneOf(rules.Kind),
        None,
        "the rule to follow (default: fractile, or trend if the fit cannot be trusted)",
        needs=STATE_SPACE,
    )
    rate: float | None = option(
        Number(*rules.RATE_LIMITS),
        None,
        "its multiple of F_MSY; of MSY for a constant catch; of the last catch for the trend rule "
        "(default: the rule's own)",
        needs=STATE_SPACE,
    )
    trigger: float | None = option(
        Number(*rules.TRIGGER_LIMITS),
        None,
        "the B/B_MSY under which the catch is cut in proportion (default: 0.4)",
        needs=STATE_SPACE,
    )
    max_change: float = option(
        Number(*rules.CHANGE_LIMITS, "SHARE"),
        rules.MAX_CHANGE,
        "the largest yearly change in the catch",
        needs=STATE_SPACE,
        tab="max_change_pct",
        percent=True,
    )
    rule_years: int = option(
        Whole(*trials.YEAR_LIMITS, "YEARS"),
        trials.YEARS,
        "how long the rules are tried for",
        needs=STATE_SPACE,
    )
    risk: float = option(
        Number(*trials.RISK_LIMITS, "SHARE"),
        trials.RISK,
        "the greatest risk of collapse that a tuned rule may run",
        needs=STATE_SPACE,
        tab="risk_pct",
        percent=True,
    )


class _StateSpace(Options):
    """the state-space model

    A prior's range holds the value 19 times in 20.
    """

    state_space: bool = option(
        Switch(),
        False,
        "allow for good and bad years, and give catch advice",
        advised=True,
        needs=_CATCH_DRIVES,
    )
    priors: Convention = option(
        OneOf(Convention), Convention.KAYAR, "whose default priors to use", needs=STATE_SPACE
    )
    resilience: str | None = option(
        OneOf(laws.RESILIENCE), None, "the prior on r, in FishBase's words", needs=STATE_SPACE
    )
    prior_r: Range | None = option(
        _range(laws.R_LIMITS),
        None,
        "the prior on the growth rate r",
        unit="a year",
        needs=STATE_SPACE,
        unless="resilience",
        tab=False,
    )
    prior_start: str | Range | None = option(
        Either(OneOf(laws.DEPLETION, "WORD"), _range(laws.START_LIMITS)),
        None,
        f"the prior on the first year's B/K: a range, or one of {', '.join(laws.DEPLETION)}",
        needs=STATE_SPACE,
        unless="start_share",
        tab=False,
    )
    prior_k: Range | None = option(
        _range(laws.K_LIMITS),
        None,
        "the prior on the unfished biomass K",
        unit="in the catch's unit",
        needs=STATE_SPACE,
        tab=False,
    )
    process_error: float | Literal["vague"] | None = option(
        Either(Number(*laws.PROCESS_LIMITS, "SD"), OneOf(["vague"])),
        None,
        "fix the process error, or give it JABBA's vague prior",
        needs=STATE_SPACE,
    )
    error_floor: float | None = option(
        Number(*laws.FLOOR_LIMITS, "SD"), None, "an error that every index has", needs=STATE_SPACE
    )
    max_share: float | None = option(
        Number(*laws.CEILING_LIMITS, "SHARE"), None, "a soft bound on B/K", needs=STATE_SPACE, tab="ceiling"
    )
    steady_start: bool = option(Switch(), False, "no process error before the first index", needs=STATE_SPACE)
    creep: float | None = option(
        Number(*laws.CREEP_LIMITS),
        None,
        "the rise in the catch rates' catchability, such as 0.02 "
        "(default: about 0.01; none with JABBA's priors)",
        unit="a year",
        needs=STATE_SPACE,
        tab="creep_pct",
        percent=True,
    )
    absolute: str | None = option(
        Text("INDEX"), None, "an index that is the true biomass, in the catch's unit", needs=STATE_SPACE
    )
    environment: str | None = option(
        Text("COLUMN"), None, "a series that drives good and bad years, such as the wind", needs=STATE_SPACE
    )
    trust_model: bool = option(
        Switch(), False, "leave out the error that the model makes on assessed stocks", needs=STATE_SPACE
    )
    seed: int = option(Whole(0, MAX_SEED), 0, "the seed of the random draws", needs=STATE_SPACE)


class ProductionOptions(_Measurements, _Future, _Rules, _StateSpace, TableOptions):
    command = "production"
    reads = production_format()

    table: tuple[Any, ...] = option(
        Table(),
        (),
        "tables of year, catch, and effort or indices, joined on the year",
        positional=True,
        repeats=True,
    )
    example: str | None = option(
        OneOf(EXAMPLES), None, "a bundled series; the last two are sardinellas, with the wind", unless="table"
    )
    true_alpha: float = option(
        Number(0, MAX_TRUE_ALPHA, "SHARE"),
        PAPER_ALPHA,
        "simulate the paper's example with this inaccessible share",
        needs=when(example="paper"),
    )
    form: Form = option(OneOf(Form), Form.SCHAEFER, "the production curve")
    driver: Driver = option(OneOf(Driver), Driver.CATCH, "what drives the stock in the fit")
    window: int = option(
        Whole(1, MAX_WINDOW, "YEARS"),
        3,
        "the years of effort to average",
        needs=when(driver=Driver.EQUILIBRIUM),
    )
    alpha: float | None = option(
        Number(0, MAX_ALPHA, "SHARE"),
        None,
        "fix the inaccessible share of K (default: estimated)",
        needs=_REFUGE,
    )
    alpha_fall: float = option(
        Number(0, 1, "SHARE"),
        0,
        "the part of that share which is lost by the last year",
        needs=_REFUGE,
        tab="alpha_fall_pct",
        percent=True,
    )
    start_share: float | None = option(
        Number(*START_SHARES, "SHARE"), None, "fix the first year's B/K (default: estimated)", needs=_DYNAMIC
    )
    index: tuple[str, ...] = option(
        Text(),
        (),
        "use only this index; repeat it for several, or leave it empty for none",
        repeats=True,
        tab=False,
    )
    compare: bool = option(Switch(), False, "also fit the other forms", tab=False)

    @classmethod
    def advised(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """With no table, the tab opens on the synthetic stock. The paper's example opens on its lesson."""
        advice = super().advised(values)
        if values.get("table") is None:
            advice["example"] = "paper" if "true_alpha" in values else "synthetic"
            if values.get("example", advice["example"]) == "paper" and not values.get("state_space"):
                advice |= {"form": Form.PELLA, "driver": Driver.EFFORT}
        return advice


@lru_cache(maxsize=64)
def example_of(name: str, true_alpha: float, environment: str | None) -> StockRecord:
    if name in ("aurita", "spp"):
        record = sardinella_example(name)
    else:
        record = paper_example(true_alpha) if name == "paper" else synthetic_example()
    if environment and environment not in record.drivers:
        raise not_one_of(environment, record.drivers or ["–"])
    if environment or not record.drivers:
        return record
    return replace(record, series=replace(record.series, environment=None, environment_name=""))


def truth_of(options: ProductionOptions) -> Stock | None:
    """The stock that generated an example."""
    if options.example == "paper":
        return paper_stock(options.true_alpha)
    return SYNTHETIC_STOCK if options.example == "synthetic" else None


def settings_of(options: ProductionOptions) -> Settings:
    return Settings(
        options.form,
        options.driver,
        alpha=options.alpha,
        alpha_fall=options.alpha_fall,
        start_share=options.start_share,
        window=options.window,
        indices=tuple(filter(None, options.index)) if options.index else None,
        timing=tuple((name, share_of_year(month)) for name, month in options.month),
        cvs=options.cv,
        catch_cv=options.catch_cv or 0.0,
    )


def priors_of(options: ProductionOptions) -> Priors:
    start = options.prior_start
    return Priors(
        options.priors,
        laws.RESILIENCE[options.resilience] if options.resilience else options.prior_r,
        options.prior_k,
        laws.DEPLETION[start] if isinstance(start, str) else start,
        options.process_error,
        options.error_floor,
        options.max_share,
        options.steady_start,
        options.creep,
        options.absolute,
        options.trust_model,
    )


def future_catch(options: ProductionOptions, record: StockRecord) -> float:
    last = float(record.series.catch[record.series.fished_years - 1])
    return options.level * last if options.catch is None else options.catch


def years_ahead(options: ProductionOptions, record: StockRecord) -> int:
    return options.horizon if options.by is None else horizon_to(options.by, record.series)


def projection(options: ProductionOptions, study: ProductionStudy) -> Projection | None:
    """None at equilibrium."""
    if not isinstance(result := study.assessment, Assessment):
        return outlook(options, study)
    if options.driver is Driver.EQUILIBRIUM:
        return None
    return result.project(options.level, years_ahead(options, study.record), options.catch)


def outlook(options: ProductionOptions, study: ProductionStudy) -> Outlook:
    future = _future(_sampled(study), options.interim_catch)
    return _project(future, options.level, years_ahead(options, study.record), options.catch)


def advice(options: ProductionOptions, study: ProductionStudy) -> Advice:
    future = _future(_sampled(study), options.interim_catch)
    return _advise(future, options.chance, years_ahead(options, study.record))


def managed_stock(options: ProductionOptions, study: ProductionStudy) -> ManagedStock:
    result = _sampled(study)
    bench = _bench(result, options.interim_catch, options.rule_years)
    if options.rule is rules.Kind.CONSTANT and options.trigger is not None:
        raise refusal("A constant catch has no --trigger.")
    standard = rules.STANDARD[options.rule] if options.rule else bench.strictest(result.rules)
    rule = standard.but(options.rate, options.trigger, options.max_change)
    return ManagedStock(study, result, bench, _trial(bench, rule), trials.Goals(options.chance, options.risk))


def answer(options: ProductionOptions, study: ProductionStudy) -> Answer:
    if not options.state_space:
        return words.lesson(study) if options.example == "paper" else words.assessment(study)
    if options.constant_catch:
        return constant_answer(options, study)
    return managed.advice(managed_stock(options, study))


def constant_answer(options: ProductionOptions, study: ProductionStudy) -> Answer:
    """A fit that cannot be trusted advises no constant catch, and keeps to its rule."""
    result, catch = _sampled(study), future_catch(options, study.record)
    if not result.is_trusted:
        return managed.advice(managed_stock(options, study))
    return words.constant_catch(study, result, advice(options, study), outlook(options, study), catch)


def main_chart(options: ProductionOptions, study: ProductionStudy) -> Panel:
    if not options.state_space:
        return curves.equilibrium([study]) if options.example == "paper" else fits.fitted_series(study)[0]
    if options.constant_catch:
        return future_charts.fan(study, outlook(options, study), future_catch(options, study.record))
    return rule_charts.course(managed_stock(options, study))[0]


def _sampled(study: ProductionStudy) -> StateSpaceAssessment:
    result = study.assessment
    assert isinstance(result, StateSpaceAssessment)
    return result


# These are keyed on the identity of an assessment, which the tab's cache of fits keeps.
@lru_cache(maxsize=32)
def _future(result: StateSpaceAssessment, interim_catch: float | None) -> Future:
    return result.future.given(interim_catch)


@lru_cache(maxsize=16)
def _bench(result: StateSpaceAssessment, interim_catch: float | None, years: int) -> trials.Bench:
    return trials.Bench(result.fit, _future(result, interim_catch), years)


_project = lru_cache(maxsize=32)(Future.project)
_advise = lru_cache(maxsize=32)(Future.advise)
_trial = lru_cache(maxsize=32)(trials.Bench.trial)
