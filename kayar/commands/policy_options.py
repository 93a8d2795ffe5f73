"""The options of `kayar policy`, and the case, question and measures that they stand for."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from data.fleet.files import DEFAULT_MODEL, MODELS, load_model, load_scenario
from engine.fleet.model.fields import MAX_MAGNITUDE
from engine.fleet.model.presets import PRESETS, focus
from engine.fleet.policy.case import MAX_YEARS, YEARS, Case, check_among
from engine.fleet.policy.goals import Goals
from engine.fleet.policy.measures import ALL, Lever, Measures
from engine.fleet.policy.search import Question
from engine.fleet.simulation import prepare
from engine.messages import InputError, not_one_of
from kayar.commands.members import chosen_members


def add_options(parser: argparse.ArgumentParser) -> None:
    share: dict[str, Any] = {"type": _between(0, 1), "metavar": "SHARE"}
    size: dict[str, Any] = {"type": _between(0, 10), "metavar": "SHARE"}
    add = parser.add_argument_group("the fishery").add_argument
    add("--model", default=DEFAULT_MODEL, metavar="NAME|FILE", help=f"{', '.join(MODELS)} or a model file")
    add("--members", type=Path, metavar="FILE", help="the plausible models that came with a fitted model")
    add(
        "--background",
        metavar="NAME|FILE",
        help=f"what happens anyway: {', '.join(PRESETS)} or a scenario file",
    )
    add("--years", type=_between(1, MAX_YEARS, int), default=YEARS, help=f"in force (default {YEARS})")
    add("--discount", **share, default=0, help="a year (default 0)")
    add("--compliance", **share, default=1, help="of units, with a closure, licences and a limit (default 1)")

    add = parser.add_argument_group("the goals").add_argument
    add(
        "--keep",
        type=_named(_between(0, 1)),
        action="append",
        default=[],
        metavar="STOCK=SHARE",
        help="a floor on the stock's status in the last year; repeatable",
    )
    add(
        "--confidence",
        type=_between(0.5, 1),
        default=0.5,
        metavar="SHARE",
        help="of the plausible models, which must keep each floor too (default: over half)",
    )
    add("--keep-industrial", **size, help="a floor on the industrial catch value, against the baseline's")
    add("--max-loss", **share, help="the most of its income that any canoe fleet may lose")
    add(
        "--budget",
        type=_between(0, MAX_MAGNITUDE),
        metavar="AMOUNT",
        help="the most that the state pays a year",
    )

    add = parser.add_argument_group("the search").add_argument
    add("--levers", default=",".join(Lever), metavar="LEVER,…", help="those allowed (default: %(default)s)")
    add(
        "--stock",
        metavar="ID",
        help="the frontier's (default: the first one kept, or the model's own choice)",
    )
    add("--seed", type=_between(0, 2**32 - 1, int), default=0)
    add("--no-search", action="store_true", help="judge your own policy alone")

    add = parser.add_argument_group("your own policy").add_argument
    add(
        "--closure",
        type=_closure,
        metavar="FIRST_MONTH,MONTHS[,WHOM]",
        help="all, canoes, industrial or fleet:ID",
    )
    add("--licences", **share, default=1, help="of the canoes")
    add("--industrial", **size, default=1, help="of the industrial fleet's size")
    add(
        "--fuel",
        type=_between(-10, 1),
        default=0,
        metavar="SHARE",
        help="of trip costs: a subsidy, or under 0 a tax",
    )
    add("--limit", type=_named(_between(0, MAX_MAGNITUDE)), metavar="STOCK=AMOUNT", help="on a year's catch")


def _between(low: float, high: float, kind: type = float) -> Callable[[str], Any]:
    def number(text: str) -> Any:
        try:
            if low <= kind(text) <= high:
                return kind(text)
        except ValueError:
            pass
        what = "a whole number" if kind is int else "a number"
        raise argparse.ArgumentTypeError(f"“{text[:40]}” is not {what} from {low:.10g} to {high:.10g}")

    return number


def _named(number: Callable[[str], float]) -> Callable[[str], tuple[str, float]]:
    def pair(text: str) -> tuple[str, float]:
        name, _, value = text.rpartition("=")
        if not name:
            raise argparse.ArgumentTypeError(f"“{text[:40]}” needs a stock, “=” and a number")
        return name, number(value)

    return pair


def _closure(text: str) -> dict[str, object]:
    first, months, whom, *_ = (*text.split(",", 2), "", "")
    return {
        "closed_from": _between(1, 12, int)(first),
        "closed_months": _between(0, 12, int)(months),
        "closed_for": whom or ALL,
    }


def case_of(arguments: argparse.Namespace) -> Case:
    model = load_model(arguments.model)
    background = load_scenario(arguments.background, model).events if arguments.background else ()
    return Case(
        prepare(model),
        chosen_members(model, arguments.members),
        background,
        arguments.years,
        arguments.discount,
    )


def question_of(arguments: argparse.Namespace, case: Case) -> Question:
    keep = dict(arguments.keep)
    if len(keep) < len(arguments.keep):
        raise InputError("--keep names a stock more than once.")
    stock = arguments.stock or next(iter(keep), focus(case.model).stock)
    for name in keep:
        case.check_stock("--keep", name)
    case.check_stock("--stock", stock)
    levers = dict.fromkeys(name.strip() for name in arguments.levers.split(","))
    for name in levers:
        if name not in list(Lever):
            raise not_one_of(name, Lever)
    goals = Goals(
        keep=tuple(keep.items()),
        confidence=arguments.confidence,
        keep_industrial=arguments.keep_industrial,
        max_loss=arguments.max_loss,
        budget=arguments.budget,
    )
    compliance = _per_cent(arguments.compliance)
    return Question(
        stock=stock, goals=goals, levers=tuple(map(Lever, levers)), compliance=compliance, seed=arguments.seed
    )


def own_measures(arguments: argparse.Namespace, case: Case) -> Measures:
    stock, limit = arguments.limit or (None, None)
    if stock:
        case.check_stock("--limit", stock)
    closure = arguments.closure or {"closed_for": ALL}
    check_among("--closure", closure["closed_for"], case.sectors.closable)
    shares = {
        name: _per_cent(getattr(arguments, name)) for name in ("licences", "industrial", "fuel", "compliance")
    }
    measures = Measures(**closure, **shares, limit_stock=stock, limit=limit)
    for lever in measures.levers:
        if lever not in case.levers:
            raise InputError("--{option} means nothing in this model.", option=lever)
    return case.suited(measures).tidied()


def _per_cent(share: float) -> float:
    return round(100 * share, 10)
