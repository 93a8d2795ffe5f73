"""`kayar flexibility`: flexible fleets beside narrow ones, or the two-stock example."""

import argparse
from pathlib import Path

from data.fleet.files import dump_model, load_model, save
from data.fleet.flexibility import FLEXIBLE, NARROW, TABLE_5_AS_SCANNED
from data.validation import validated
from engine.fleet.results.run import Output, Run
from engine.fleet.simulation import simulate
from engine.fleet.studies.equal_returns import MAX_UNITS, STOCK_A, STOCK_B, Ground, allocate
from engine.fleet.studies.flexibility import Totals, peak, totals, with_tactics
from engine.messages import InputError
from kayar.commands.output import Result, print_table

_FLEETS_ORIGIN = (
    "Synthetic: simulated from Laloë & Samba (1991), with unpublished costs, other work, working days and "
    "refuges reconstructed so that the narrow fleets do worse. Not observed."
)
_TWO_STOCKS_ORIGIN = "Synthetic: the equilibrium of Laloë's two-stock example, in arbitrary units."
_STOCK_OPTIONS = {
    "growth_a": f"the growth rate of stock A (default {STOCK_A.growth_rate:g})",
    "growth_b": f"the growth rate of stock B (default {STOCK_B.growth_rate:g})",
    "refuge_b": f"the share of B's unfished biomass that is out of reach (default {STOCK_B.refuge:g})",
    "price_b": f"the price of B over that of A (default {STOCK_B.price:g})",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")
    add = parser.add_argument_group("the narrow fleets").add_argument
    add(
        "--allow",
        action="append",
        metavar="STRATEGY=TACTIC,…",
        help="all that a strategy may use; repeatable",
    )
    add("--as-scanned", action="store_true", help="start from the paper's Table 5 without its corrections")
    add("--save", type=Path, metavar="FILE", help="write their model file")
    add = parser.add_argument_group("the two-stock example").add_argument
    add("--two-stocks", type=float, nargs="+", metavar="UNITS", help="share out fleets of these sizes")
    for name, meaning in _STOCK_OPTIONS.items():
        add(f"--{name.replace('_', '-')}", type=float, metavar="X", help=meaning)


def analyse(arguments: argparse.Namespace) -> Result:
    for name in ("allow", "as_scanned", "save") if arguments.two_stocks else _STOCK_OPTIONS:
        if getattr(arguments, name) is not None and getattr(arguments, name) is not False:
            option = name.replace("_", "-")
            if arguments.two_stocks:
                raise InputError("--{option} does not combine with --two-stocks.", option=option)
            raise InputError("--{option} needs --two-stocks.", option=option)
    return (_two_stocks if arguments.two_stocks else _fleets)(arguments)


def _fleets(arguments: argparse.Namespace) -> Result:
    allowed = dict(TABLE_5_AS_SCANNED) if arguments.as_scanned else {}
    for text in arguments.allow or ():
        strategy, _, tactics = text.partition("=")
        allowed[strategy.strip()] = tuple(filter(None, map(str.strip, tactics.split(","))))
    model = with_tactics(load_model(NARROW), allowed)
    if arguments.save:
        save(arguments.save, dump_model(model))
    runs = {"flexible": simulate(load_model(FLEXIBLE)), "narrow": simulate(model)}
    values = {**{name: _summary(run) for name, run in runs.items()}, "origin": _FLEETS_ORIGIN}
    return Result(values, lambda: _print_fleets(runs))


def _print_fleets(runs: dict[str, Run]) -> None:
    model = runs["narrow"].model
    names = (
        "trips a year",
        "catch, t a year",
        "fishing income, FCFA a year",
        "that and other work (the paper's revenue)",
        "gill-net trips, busiest month",
    )
    sides = [(*totals(run), _gillnet_peak(run)[0]) for run in runs.values()]
    print_table(("All canoes, years 1–13", *runs, "change"), map(_compared, names, *sides))
    print()
    incomes = [[totals(run, s.id).income for s in model.strategies] for run in runs.values()]
    fleets = [strategy.id for strategy in model.strategies]
    print_table(("Fishing income, FCFA a year", *runs, "change"), map(_compared, fleets, *incomes))
    print(f"\n{_FLEETS_ORIGIN}")


def _compared(name: str, before: float, after: float) -> tuple[object, ...]:
    return name, round(before), round(after), f"{after / before - 1:+.1%}"


def _gillnet_peak(run: Run) -> tuple[float, int]:
    return peak(run, Output("trips", stratum="gillnets"), run.model.first_year, run.model.last_year)


def _summary(run: Run) -> dict[str, object]:
    def named(values: Totals) -> dict[str, float]:
        return {
            "trips": values.trips,
            "catch_t": values.catch,
            "income_fcfa": values.income,
            "revenue_fcfa": values.revenue,
        }

    trips, year = _gillnet_peak(run)
    strategies = {s.id: {"tactics": s.tactics, **named(totals(run, s.id))} for s in run.model.strategies}
    return {**named(totals(run)), "gillnet_peak": {"trips": trips, "year": year}, "strategies": strategies}


def _two_stocks(arguments: argparse.Namespace) -> Result:
    sizes = arguments.two_stocks
    if not all(0 <= size <= MAX_UNITS for size in sizes):
        raise InputError("--two-stocks takes numbers of units from 0 to {limit:,.0f}.", limit=MAX_UNITS)
    a = _ground(STOCK_A, "A", growth_rate=arguments.growth_a)
    b = _ground(
        STOCK_B, "B", growth_rate=arguments.growth_b, refuge=arguments.refuge_b, price=arguments.price_b
    )
    columns = {"units": sizes}
    for name, values in allocate(sizes, (a, b))._asdict().items():
        columns |= {f"{name}_a": values[0].tolist(), f"{name}_b": values[1].tolist()}
    rows = list(zip(*columns.values(), strict=True))

    def print_text() -> None:
        print_table(list(columns), [[round(value, 4) for value in row] for row in rows])
        print(f"\n{_TWO_STOCKS_ORIGIN}")

    allocations = [dict(zip(columns, row, strict=True)) for row in rows]
    return Result({"allocations": allocations, "origin": _TWO_STOCKS_ORIGIN}, print_text)


def _ground(usual: Ground, name: str, **given: float | None) -> Ground:
    changes = {field: value for field, value in given.items() if value is not None}
    return validated(Ground, dict(usual) | changes, f"Stock {name}")
