"""The options of Fit, and the stages, fleets and money that they stand for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from callbacks.analyses.tables import TableOptions
from callbacks.options import (
    Commas,
    File,
    Named,
    Number,
    Options,
    Parts,
    Section,
    Switch,
    Table,
    Text,
    Whole,
    option,
    refusal,
)
from callbacks.options.declaring import Entry
from data.fleet.files import DEFAULT_MODEL, MODELS
from data.fleet.fitting.example import SYNTHETIC
from data.fleet.series import FORMAT
from data.validation import validated
from engine.fleet.fitting import plan
from engine.fleet.fitting.hindcast import DEFAULT_YEARS
from engine.fleet.fitting.members import DEFAULT_MEMBERS
from engine.fleet.fitting.money import Money
from engine.fleet.fitting.plan import Stage, word
from engine.fleet.fitting.problem import MAX_THREADS
from engine.fleet.fitting.procedure import Outcome
from engine.fleet.fitting.setup import Setup
from engine.fleet.fitting.starter import STARTER
from engine.fleet.fitting.switching import checked_fleets
from engine.fleet.model.fields import MAX_MAGNITUDE
from engine.fleet.model.presets import focus
from engine.fleet.results.series import SurveySeries

_PARAMETERS = Text("PARAMETERS", commas=True)
_STRENGTH = 1e9


class _Bound(Number):
    """One end of a range, which may be left empty."""

    hint = "float | None"

    def read(self, value: Any) -> float | None:
        return None if value is None or value == "" else super().read(value)

    def write(self, value: Any) -> str:
        return "" if value is None else super().write(value)


def _of_stage(kind: Any, default: Any, help: str, **more: Any) -> Any:
    """The tab prints these from the record of the fit on screen, and not from its fields."""
    more |= {"section": "stage", "unless": "no_fit", "warns": True, "tab": False}
    return option(kind, default, help, repeats=default == (), **more)


class _Starter(Options):
    """for a starter model

    Prices and costs that are left out are assumed.
    """

    fleet: tuple[tuple[str, ...], ...] = option(
        Commas(Text("STRATUM")), (), "the same units move among these strata", repeats=True, tab=False
    )
    industrial: tuple[tuple[str, ...], ...] = option(
        Commas(Text("STRATUM")),
        (),
        "these strata are industrial; the others are canoes",
        repeats=True,
        tab=False,
    )
    status: tuple[tuple[str, tuple[float, float]], ...] = option(
        Named("STOCK", Parts("LOW,HIGH", Number(0, 1), Number(0, 1))),
        (),
        "what you know of a stock's biomass in the last year; under 0.5 is overfished",
        unit="shares of its capacity",
        repeats=True,
        tab=False,
    )
    currency: str | None = option(
        Text(), None, "the currency of prices and costs", section="after_fit", tab=False
    )
    effort_unit: str | None = option(
        Text(), None, "what effort is counted in, such as “fishing days”", section="after_fit", tab=False
    )
    price: tuple[tuple[str, float], ...] = option(
        Named("STOCK", Number(1 / MAX_MAGNITUDE, MAX_MAGNITUDE, "PRICE")),
        (),
        "a stock's price",
        unit="a kg",
        repeats=True,
        section="after_fit",
        tab=False,
    )
    cost: tuple[tuple[str, float], ...] = option(
        Named("STRATUM", Number(0, MAX_MAGNITUDE, "COST")),
        (),
        "the cost of one unit of a stratum's effort",
        repeats=True,
        section="after_fit",
        tab=False,
    )
    after_fit: bool = option(
        Section(),
        False,
        "keep the fit, and put the money that follows in place of the money before",
        tab=False,
    )


class _Stages(Options):
    """what to fit

    PARAMETERS is a name from --parameters, or words from such names: all, capacity, octopus,
    catchability,refuge/octopus. SERIES is the like: effort, cpue/lines_kayar. Where patterns overlap, the
    later one wins. Options before the first --stage hold for every stage.
    """

    fix: tuple[str, ...] = _of_stage(_PARAMETERS, (), "keep these at their values")
    free: tuple[str, ...] = _of_stage(_PARAMETERS, (), "let these move, though they are fixed by default")
    bound: tuple[tuple[str, tuple[float | None, float | None]], ...] = _of_stage(
        Named("PARAMETERS", Parts("LOW:HIGH", _Bound(), _Bound(), between=":"), later_wins=True),
        (),
        "keep these within bounds; either may be left empty",
    )
    pull: tuple[tuple[str, float], ...] = _of_stage(
        Named("PARAMETERS", Number(0, _STRENGTH, "STRENGTH"), later_wins=True),
        (),
        f"pull these towards the starting model (default: {plan.DEFAULT_PULL:g})",
    )
    only: tuple[str, ...] = _of_stage(_PARAMETERS, (), "fit these alone")
    weight: tuple[tuple[str, float], ...] = _of_stage(
        Named("SERIES", Number(0, _STRENGTH, "WEIGHT"), later_wins=True),
        (),
        "weigh series as in equation 12 (default: 1)",
    )
    starts: int = _of_stage(
        Whole(1, plan.MAX_STARTS), 1, "keep the best of N starts", advised=plan.SEVERAL_STARTS
    )
    iterations: int = _of_stage(Whole(1, plan.MAX_ITERATIONS), plan.DEFAULT_ITERATIONS, "the most iterations")
    stage: tuple[bool, ...] = option(
        Section(),
        (),
        "begin a stage, which the options after it describe",
        repeats=True,
        unless="no_fit",
        warns=True,
        tab=False,
    )


class FitOptions(_Starter, _Stages, TableOptions):
    command = "fit"
    reads = FORMAT

    table: Any = option(
        Table("SERIES"),
        None,
        f"a series file, or “{SYNTHETIC}” for a copy of the paper's 43 series",
        advised=SYNTHETIC,
        positional=True,
        required=True,
        tab="series",
    )
    model: Any = option(
        File("NAME|FILE|starter"),
        DEFAULT_MODEL,
        f"where to start: {', '.join(MODELS)}, a model file, or {STARTER} to build one from the series, "
        "which the tab and Python do if the default model lacks any series",
    )
    synthetic: bool = option(Switch(), False, "the series are simulated: say so in every output", tab=False)
    no_fit: bool = option(Switch(), False, "only compare the starting model with the series", tab=False)
    hindcast: int | None = option(
        Whole(0, plan.MAX_HINDCAST_YEARS, "YEARS"),
        None,
        "refit without the last years and predict them; 0 for none "
        f"(default: {DEFAULT_YEARS}, if the series is long enough)",
    )
    members: int | None = option(
        Whole(1, plan.MAX_MEMBERS),
        None,
        f"draw N models that fit about as well (default with --save-members: {DEFAULT_MEMBERS})",
        advised=DEFAULT_MEMBERS,
    )
    threads: int | None = option(
        Whole(1, 2 * MAX_THREADS), None, "they change the time, never the fit", tab=False
    )
    save: str | None = option(File(), None, "write the fitted model", tab=False)
    save_members: str | None = option(
        File(), None, "write the members, for kayar simulate and policy", tab=False
    )
    save_series: str | None = option(
        File(), None, "write the fitted series beside the file's, as CSV", tab=False
    )
    parameters: bool = option(Switch(), False, "also list every parameter", tab=False)

    @classmethod
    def advised(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """The tab gives a stage one start, and draws no members of a model that it has not fitted."""
        advice = super().advised(values)
        if values.get("stage"):
            del advice["starts"]
        if values.get("no_fit"):
            del advice["members"]
        return advice


def stages_from(options: FitOptions) -> list[Stage]:
    shared, *own = options.section_entries("stage")
    if len(own) > plan.MAX_STAGES:
        raise refusal(f"A fit has at most {plan.MAX_STAGES} stages. Save the model and go on from it.")
    starts = [("starts", options.advice["starts"])] if "starts" in options.advice else []
    return [_stage([*starts, *shared, *entries]) for entries in own or [[]]]


def _stage(entries: Sequence[Entry]) -> Stage:
    fields: dict[str, Any] = {"only": [], "weights": [], "rules": []}
    for name, value in entries:
        match name, value:
            case "fix" | "free", pattern:
                fields["rules"].append({"parameters": pattern, "fixed": name == "fix"})
            case "bound", (pattern, (low, high)):
                fields["rules"].append({"parameters": pattern, "low": low, "high": high})
            case "pull", (pattern, strength):
                fields["rules"].append({"parameters": pattern, "pull": strength})
            case "weight", (pattern, weight):
                fields["weights"].append({"series": pattern, "weight": weight})
            case "only", pattern:
                fields["only"].append(pattern)
            case _:
                fields[name] = value
    return validated(Stage, fields, "The stage")


def stage_entries(stages: Sequence[Stage]) -> Iterator[Entry]:
    """The options from which `stages_from` gives these stages."""
    for stage in stages:
        if len(stages) > 1:
            yield "stage", True
        yield from (("only", pattern) for pattern in stage.only)
        yield from (("weight", (weight.series, weight.weight)) for weight in stage.weights)
        for rule in stage.rules:
            if rule.fixed is not None:
                yield "fix" if rule.fixed else "free", rule.parameters
            if (rule.low, rule.high) != (None, None):
                yield "bound", (rule.parameters, (rule.low, rule.high))
            if rule.pull is not None:
                yield "pull", (rule.parameters, rule.pull)
        for name in ("starts", "iterations"):
            if getattr(stage, name) != FitOptions.declared[name].default:
                yield name, getattr(stage, name)


def setup_from(options: FitOptions, survey: SurveySeries) -> Setup:
    """Names match the survey's in any case. One that it lacks stays, for the starter model to refuse."""

    def among(known: Sequence[str], names: Iterable[str]) -> list[str]:
        spellings = {key.casefold(): name for name in known for key in (name, word(name))}
        spellings |= {key: name for name in known for key in (name, word(name))}
        names = filter(None, map(str.strip, names))
        return [spellings.get(name) or spellings.get(name.casefold(), name) for name in names]

    stocks = among(survey.stocks, (name.strip() or "?" for name, _ in options.status))
    if len(set(stocks)) < len(stocks):
        raise refusal("--status is given more than once for one stock.")
    return Setup(
        checked_fleets([among(survey.strata, fleet) for fleet in options.fleet], survey.strata),
        tuple(name for group in options.industrial for name in among(survey.strata, group)),
        tuple(zip(stocks, (bounds for _, bounds in options.status), strict=True)),
    )


def setup_values(setup: Setup) -> dict[str, Any]:
    """The options from which `setup_from` gives this."""
    return {
        "fleet": [tuple(map(word, fleet)) for fleet in setup.fleets],
        "industrial": [tuple(map(word, setup.industrial))] if setup.industrial else [],
        "status": dict(setup.status),
    }


def money_from(options: FitOptions) -> list[Money]:
    """The money to fit with, and then any that takes its place."""
    found = []
    for entries in options.section_entries("after_fit"):
        fields = {name: value.strip() for name, value in entries if name in ("currency", "effort_unit")}
        for kind in ("price", "cost"):
            fields[f"{kind}s"] = [value for name, value in entries if name == kind]
        found.append(validated(Money, fields, "The money"))
    return found


def money_entries(money: Money, known: Money) -> Iterator[Entry]:
    """The options for what the file or the model does not already give."""
    for name in ("currency", "effort_unit"):
        if getattr(money, name) != getattr(known, name):
            yield name, getattr(money, name)
    yield from (("price", pair) for pair in money.prices if pair not in known.prices)
    yield from (("cost", pair) for pair in money.costs if pair not in known.costs)


def main_series(outcome: Outcome) -> int:
    """The place of the series that the model's scenarios open on."""
    usual, series = focus(outcome.fit.model), outcome.comparison.observations.series
    return next(
        (place for place, one in enumerate(series) if one.words[1:] == (usual.stratum, usual.stock)), 0
    )
