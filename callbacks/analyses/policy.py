"""The options of Policy, and the question and measures that they stand for."""

from typing import Any

from callbacks.analyses.responses import ResponseOptions
from callbacks.options import (
    Commas,
    File,
    Named,
    Number,
    OneOf,
    Options,
    Parts,
    Switch,
    Text,
    Whole,
    option,
    refusal,
)
from data.fleet.files import DEFAULT_MODEL, MODELS
from engine.fleet.model.fields import MAX_MAGNITUDE
from engine.fleet.model.presets import PRESETS, focus
from engine.fleet.policy.case import MAX_YEARS, YEARS, Case, check_among
from engine.fleet.policy.goals import Goals
from engine.fleet.policy.measures import ALL, MAX_REPEATS, Closure, Lever, Limit, Measures
from engine.fleet.policy.outcomes import Objective
from engine.fleet.policy.search import Question

_SHARE, _AMOUNT = Number(0, 1, "SHARE"), Number(0, MAX_MAGNITUDE, "AMOUNT")
USUAL_FLOOR = 0.5


class _Fishery(Options):
    """the fishery"""

    model: Any = option(File("NAME|FILE"), DEFAULT_MODEL, f"a model file, or one of {', '.join(MODELS)}")
    members: Any = option(File(), None, "the plausible models that came with a fitted model")
    background: str | None = option(
        File("NAME|FILE"), None, f"what happens anyway: {', '.join(PRESETS)} or a scenario file", tab=False
    )
    years: int = option(Whole(1, MAX_YEARS), YEARS, "how long the measures are in force", unit="years")
    discount: float = option(_SHARE, 0, "the discount rate", unit="a year", percent=True)
    compliance: float = option(
        _SHARE, 1, "the share of units that obey a closure, licences and a limit", percent=True
    )


class _Goals(Options):
    """the goals"""

    keep: tuple[tuple[str, float], ...] = option(
        Named("STOCK", _SHARE, optional=True),
        (),
        "a floor on a stock's share of its capacity in the last year; with no name, the frontier's stock",
        advised=(("", USUAL_FLOOR),),
        repeats=True,
        tab=False,
    )
    confidence: float = option(
        Number(0.5, 1, "SHARE"),
        0.5,
        "the share of the plausible models that must keep each floor too, and always over half",
        percent=True,
    )
    keep_industrial: float | None = option(
        Number(0, 10, "SHARE"),
        None,
        "a floor on the industrial catch value, against the baseline's",
        advised=0.6,
        percent=True,
    )
    max_loss: float | None = option(
        _SHARE, None, "the most of its income that any canoe fleet may lose", percent=True
    )
    budget: float | None = option(
        _AMOUNT, None, "the most that the state pays", unit="a year, in the model's currency", advised=0
    )


class _Search(Options):
    """the search"""

    objective: Objective = option(
        OneOf(Objective),
        Objective.INCOME,
        "what it raises: the canoes' income less the state's cost, or the nation's net benefit",
    )
    levers: tuple[Lever, ...] = option(
        Commas(OneOf(Lever, "LEVER")),
        tuple(Lever),
        "those that it may move",
        unless="no_search",
        warns=True,
        tab="allowed",
    )
    stock: str | None = option(
        Text("ID"), None, "the frontier's stock (default: the first one kept, or the model's own choice)"
    )
    seed: int = option(
        Whole(0, 2**32 - 1), 0, "the seed of its random choices", unless="no_search", warns=True, tab=False
    )
    no_search: bool = option(Switch(), False, "judge your own policy alone", tab=False)


class _OwnPolicy(Options):
    """your own policy"""

    closure: tuple[tuple[int, int, str], ...] = option(
        Parts("FIRST_MONTH,MONTHS[,WHOM]", Whole(1, 12), Whole(0, 12), Text(), rest=(ALL,)),
        (),
        "a closed season for all, canoes, industrial, fleet:ID, or gear:ID for one stratum",
        repeats=True,
        tab=False,
    )
    licences: float = option(_SHARE, 1, "the share of the canoes that keep a licence", percent=True)
    industrial: float = option(
        Number(0, 10, "SHARE"), 1, "the industrial fleet's size, against the baseline's", percent=True
    )
    fuel: float = option(
        Number(-10, 1, "SHARE"),
        0,
        "the share of trip costs that the state pays; under 0, a tax",
        percent=True,
    )
    limit: tuple[tuple[str, float], ...] = option(
        Named("STOCK", _AMOUNT),
        (),
        "a limit on a stock's catch",
        repeats=True,
        unit="a year, in biomass units",
        tab=False,
    )


class PolicyOptions(_Fishery, ResponseOptions, _Goals, _Search, _OwnPolicy):
    command = "policy"

    save: str | None = option(
        File(), None, "write the best policy, or with --no-search your own, as a scenario", tab=False
    )


def question_of(options: PolicyOptions, case: Case) -> Question:
    named = [name for name, _ in options.keep if name]
    for name in named:
        case.check_stock("--keep", name)
    stock = options.stock or next(iter(named), focus(case.model).stock)
    case.check_stock("--stock", stock)
    keep = {name or stock: floor for name, floor in options.keep}
    if len(keep) < len(options.keep):
        raise refusal(f"--keep is given more than once for “{stock}”.")
    goals = Goals(
        keep=tuple(keep.items()),
        confidence=options.confidence,
        keep_industrial=options.keep_industrial,
        max_loss=options.max_loss,
        budget=options.budget,
    )
    levers = tuple(lever for lever in dict.fromkeys(options.levers) if lever in case.levers)
    return Question(
        stock=stock,
        goals=goals,
        levers=levers,
        compliance=_per_cent(options.compliance),
        seed=options.seed,
        objective=options.objective,
    )


def own_measures(options: PolicyOptions, case: Case) -> Measures:
    fields: dict[str, Any] = {
        name: _per_cent(getattr(options, name)) for name in ("licences", "industrial", "fuel", "compliance")
    }
    closures = [
        Closure(first=first, months=months, whom=whom or ALL) for first, months, whom in options.closure
    ]
    limits = [Limit(stock=stock, amount=amount) for stock, amount in options.limit]
    if max(len(closures), len(limits)) > 1 + MAX_REPEATS:
        raise refusal(f"--closure and --limit may each be given {1 + MAX_REPEATS} times at most.")
    for closure in closures:
        check_among("--closure", closure.whom, case.sectors.closable)
    for limit in limits:
        case.check_stock("--limit", limit.stock)
    if closures:
        first, *fields["more_closures"] = closures
        fields |= {"closed_from": first.first, "closed_months": first.months, "closed_for": first.whom}
    if limits:
        fields |= {"limit_stock": limits[0].stock, "limit": limits[0].amount, "more_limits": limits[1:]}
    measures = Measures(**fields)
    for lever in measures.levers:
        if lever not in case.levers:
            raise refusal(f"--{lever} means nothing in this model.")
    return case.suited(measures).tidied()


def examples_of(case: Case, question: Question) -> list[Measures]:
    return [measures.model_copy(update={"compliance": question.compliance}) for measures in case.examples]


def _per_cent(share: float) -> float:
    return round(100 * share, 10)
