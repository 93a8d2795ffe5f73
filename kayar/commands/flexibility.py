"""`kayar flexibility`: flexible fleets beside narrow ones, or the two-stock example."""

from pathlib import Path
from typing import Any

from callbacks.analyses.flexibility import FlexibilityOptions, allowed_by, grounds_of
from data.fleet.files import dump_model, load_model, save
from data.fleet.flexibility import FLEXIBLE, NARROW
from engine.fleet.results.run import Output, Run
from engine.fleet.simulation import simulate
from engine.fleet.studies.equal_returns import allocate
from engine.fleet.studies.flexibility import Totals, peak, totals, with_tactics
from kayar.commands.output import Result, print_table
from layouts.flexibility import answer, fleets, two_stocks
from layouts.flexibility.study import FlexibilityStudy

_FLEETS_ORIGIN = (
    "Synthetic: simulated from Laloë & Samba (1991), with unpublished costs, other work, working days and "
    "refuges reconstructed so that the narrow fleets do worse. Not observed."
)
_TWO_STOCKS_ORIGIN = "Synthetic: the equilibrium of Laloë's two-stock example, in arbitrary units."

OPTIONS = FlexibilityOptions


def analyse(options: FlexibilityOptions) -> Result:
    return (_two_stocks if options.two_stocks else _fleets)(options)


def _fleets(options: FlexibilityOptions) -> Result:
    allowed = allowed_by(options)
    model = with_tactics(load_model(NARROW), allowed)
    if options.save:
        save(Path(options.save), dump_model(model))
    runs = {"flexible": simulate(load_model(FLEXIBLE)), "narrow": simulate(model)}
    values: dict[str, Any] = {**{name: _summary(run) for name, run in runs.items()}, "origin": _FLEETS_ORIGIN}
    study = FlexibilityStudy(runs["flexible"], runs["narrow"], edited=bool(allowed))

    def sentence() -> str:
        return answer.answer(study).in_full

    columns = ("trips", "catch_t", "income_fcfa", "revenue_fcfa")
    return Result(
        values,
        lambda: _print_fleets(runs, sentence()),
        sentence,
        lambda: {side: {column: values[side][column] for column in columns} for side in runs},
        lambda: fleets.gains(study),
    )


def _print_fleets(runs: dict[str, Run], sentence: str) -> None:
    print(f"{sentence}\n")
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
    ids = [strategy.id for strategy in model.strategies]
    print_table(("Fishing income, FCFA a year", *runs, "change"), map(_compared, ids, *incomes))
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


def _two_stocks(options: FlexibilityOptions) -> Result:
    sizes, grounds = list(options.two_stocks), grounds_of(options)
    columns = {"units": sizes}
    for name, values in allocate(sizes, grounds)._asdict().items():
        columns |= {f"{name}_a": values[0].tolist(), f"{name}_b": values[1].tolist()}
    rows = list(zip(*columns.values(), strict=True))

    def print_text() -> None:
        print_table(list(columns), [[round(value, 4) for value in row] for row in rows])
        print(f"\n{_TWO_STOCKS_ORIGIN}")

    allocations = [dict(zip(columns, row, strict=True)) for row in rows]
    return Result(
        {"allocations": allocations, "origin": _TWO_STOCKS_ORIGIN},
        print_text,
        lambda: two_stocks.answer(sizes[-1], grounds).in_full,
        lambda: dict(enumerate(allocations)),
        lambda: two_stocks.panels(sizes[-1], grounds)[0],
    )
