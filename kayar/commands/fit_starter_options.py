"""A starter model's fleets and money as command-line options."""

import argparse
from collections.abc import Sequence
from typing import Any

from data.validation import validated
from engine.fleet.fitting.money import Money
from engine.fleet.fitting.plan import word
from engine.fleet.fitting.switching import Fleets, checked_fleets
from engine.messages import InputError
from kayar.commands.fit_options import InOrder

_OPTIONS = {
    "currency": ("NAME", "the currency of prices and costs"),
    "effort-unit": ("NAME", "what effort is counted in, such as “fishing days”"),
    "price": ("STOCK=PRICE", "a stock's price a kg"),
    "cost": ("STRATUM=COST", "the cost of one unit of a stratum's effort"),
}


def add_starter_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "for a starter model", "Repeat --fleet, --price and --cost. Prices and costs left out are assumed."
    )
    group.add_argument(
        "--fleet", action="append", default=[], metavar="A,B,C", help="the same units move among these strata"
    )
    common: dict[str, Any] = {"action": InOrder, "dest": "money", "default": []}
    for name, (metavar, summary) in _OPTIONS.items():
        group.add_argument(f"--{name}", metavar=metavar, help=summary, **common)
    summary = "once the fit is made, put the money that follows in place of the money before, keeping the fit"
    group.add_argument("--after-fit", nargs=0, help=summary, **common)


def fleets_from(options: Sequence[str], strata: Sequence[str]) -> Fleets:
    known = {key: name for name in strata for key in (name.casefold(), word(name).casefold())}
    known |= {key: name for name in strata for key in (name, word(name))}
    fleets = []
    for option in options:
        names = [part.strip() for part in option.split(",") if part.strip()]
        fleets.append([known.get(name) or known.get(name.casefold(), name) for name in names])
    return checked_fleets(fleets, strata)


def money_from(options: Sequence[tuple[str, Any]]) -> list[Money]:
    """The money to fit with, and then any that takes its place."""
    found = [Money()]
    for option, value in options:
        if option == "after-fit":
            found[1:] = [Money()]
            continue
        fields = {option.replace("-", "_"): value}
        if option in ("price", "cost"):
            name, equals, amount = value.rpartition("=")
            if not equals:
                raise InputError(
                    "--{option} takes {form}, not “{value}”.",
                    option=option,
                    form=_OPTIONS[option][0],
                    value=value,
                )
            fields = {f"{option}s": [(name, amount)]}
        found[-1] = found[-1].under(validated(Money, fields, f"--{option} {value}"))
    return found
