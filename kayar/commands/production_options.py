"""The options of `kayar production`, and the settings and priors that they stand for."""

import argparse
from typing import Literal

from data.production.series import production_format
from engine.messages import InputError
from engine.production.settings import EVERY_INDEX, Driver, Form, Month, Settings, share_of_year
from engine.production.state_space.priors import DEPLETION, RESILIENCE, Convention, Priors, Range
from kayar.commands.table_options import add_table_options

_STATE_SPACE_ONLY = (
    *("priors", "resilience", "prior_r", "prior_start", "prior_k", "process_error", "error_floor"),
    *("max_share", "steady_start", "seed", "chance"),
)


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        nargs="*",
        metavar="FILE",
        help="tables of year, catch, and effort or indices, joined on the year",
    )
    add("--example", choices=("paper", "synthetic"), help="in place of FILE")
    add("--true-alpha", type=float, metavar="SHARE", help="simulate the paper's example with this share")
    add("--form", choices=list(map(str, Form)), default="schaefer", help="the model (default: schaefer)")
    add("--driver", choices=list(map(str, Driver)), default="catch", help="how it is fitted (default: catch)")
    add("--window", type=int, metavar="YEARS", help="of effort, with --driver equilibrium (default: 3)")
    add("--alpha", type=float, metavar="SHARE", help="fix the refuge form's share of K (default: estimated)")
    add("--alpha-fall", type=float, metavar="SHARE", help="the part of it that is lost by the last year")
    add("--start-share", type=float, metavar="SHARE", help="fix B0/K (default: estimated)")
    add(
        "--index", action="append", metavar="NAME", help="use only this index; repeat it, or give '' for none"
    )
    add("--compare", action="store_true", help="also fit the other forms")
    add("--json", action="store_true", help="print JSON in place of tables")

    add = parser.add_argument_group("dates and errors, in place of the file's").add_argument
    add("--month", type=_month, action="append", metavar="[INDEX=]MONTH", help="1 to 12, start or mid-year")
    add(
        "--cv",
        type=_cv,
        action="append",
        metavar="[INDEX=]CV",
        help="such as 0.2; with no name, of every index",
    )
    add("--catch-cv", type=float, metavar="CV", help="of the catches that have none (default: exact)")

    add = parser.add_argument_group("the years to come").add_argument
    add("--level", type=float, metavar="X", help="project X times the last catch or effort (default: 1)")
    add("--catch", type=float, metavar="AMOUNT", help="project this catch, in the file's unit")
    add("--horizon", type=int, metavar="YEARS", help="of the projection (default: 10)")
    add("--by", type=int, metavar="YEAR", help="the projection's last year, in place of --horizon")
    add("--chance", type=float, metavar="SHARE", help="of a healthy stock, for the advice (default: 0.6)")

    add = parser.add_argument_group(
        "the state-space model; a range is the likely one, 19 times in 20"
    ).add_argument
    add(
        "--state-space",
        action="store_true",
        default=None,
        help="allow for good and bad years, and give catch advice",
    )
    add("--priors", choices=list(map(str, Convention)), help="whose defaults to use (default: kayar)")
    add("--resilience", choices=RESILIENCE, help="the prior on r, in FishBase's words")
    add("--prior-r", type=_range, metavar="LOW,HIGH", help="the growth rate r")
    add("--prior-start", type=_start, metavar="WORD|LOW,HIGH", help=f"the first B/K: {', '.join(DEPLETION)}")
    add("--prior-k", type=_range, metavar="LOW,HIGH", help="the unfished biomass K, in the catch's unit")
    add("--process-error", type=_process, metavar="SD|vague", help="fix it, or use JABBA's vague prior")
    add("--error-floor", type=float, metavar="SD", help="an error that every index has")
    add("--max-share", type=float, metavar="SHARE", help="a soft bound on B/K")
    add("--steady-start", action="store_true", default=None, help="no process error before the first index")
    add("--seed", type=int, metavar="N", help="of the random draws (default: 0)")
    add_table_options(parser, production_format())


def settings_of(arguments: argparse.Namespace) -> Settings:
    names = ("alpha", "alpha_fall", "start_share", "window", "catch_cv")
    given = {name: getattr(arguments, name) for name in names if getattr(arguments, name) is not None}
    if {"alpha", "alpha_fall"} & set(given) and arguments.form != Form.REFUGE and not arguments.compare:
        raise InputError("--alpha and --alpha-fall need --form refuge.")
    if ("start_share" if arguments.driver == Driver.EQUILIBRIUM else "window") in given:
        raise InputError("--window goes with --driver equilibrium, and --start-share with the other drivers.")
    for pair in (
        ("level", "catch"),
        ("horizon", "by"),
        ("resilience", "prior_r"),
        ("start_share", "prior_start"),
    ):
        if all(getattr(arguments, name) is not None for name in pair):
            raise InputError(
                "Give {first} or {second}, but not both.", first=flag(pair[0]), second=flag(pair[1])
            )
    for name in ("catch", "state_space"):
        if getattr(arguments, name) is not None and arguments.driver != Driver.CATCH:
            raise InputError("{option} needs --driver catch.", option=flag(name))
    return Settings(
        arguments.form,
        arguments.driver,
        indices=tuple(filter(None, arguments.index)) if arguments.index else None,
        timing=tuple((name, share_of_year(month)) for name, month in arguments.month or ()),
        cvs=tuple(arguments.cv or ()),
        **given,
    )


def priors_of(arguments: argparse.Namespace) -> Priors | None:
    """None without --state-space."""
    if not arguments.state_space:
        for name in _STATE_SPACE_ONLY:
            if getattr(arguments, name) is not None:
                raise InputError("{option} needs --state-space.", option=flag(name))
        return None
    return Priors(
        arguments.priors or Convention.KAYAR,
        RESILIENCE.get(arguments.resilience, arguments.prior_r),
        arguments.prior_k,
        arguments.prior_start,
        arguments.process_error,
        arguments.error_floor,
        arguments.max_share,
        bool(arguments.steady_start),
    )


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _month(text: str) -> tuple[str, Month]:
    name, _, month = text.rpartition("=")
    if month in ("start", "mid-year"):
        return name or EVERY_INDEX, "start" if month == "start" else "mid-year"
    if not (month.isdecimal() and 1 <= int(month) <= 12):
        raise argparse.ArgumentTypeError(f"“{month}” is not a month from 1 to 12, start or mid-year")
    return name or EVERY_INDEX, int(month)


def _cv(text: str) -> tuple[str, float]:
    name, _, cv = text.rpartition("=")
    return name or EVERY_INDEX, _number(cv)


def _range(text: str) -> Range:
    if text.count(",") != 1:
        raise argparse.ArgumentTypeError(f"“{text}” is not a range such as 0.1,0.4")
    low, high = map(_number, text.split(","))
    return low, high


def _start(text: str) -> Range:
    if text not in DEPLETION and "," not in text:
        raise argparse.ArgumentTypeError(f"“{text}” is neither a range nor one of {', '.join(DEPLETION)}")
    return DEPLETION.get(text) or _range(text)


def _process(text: str) -> float | Literal["vague"]:
    return "vague" if text == "vague" else _number(text)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"“{text}” is not a number") from None
