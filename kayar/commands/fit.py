"""`kayar fit`: fit the fleet model to a series file."""

import argparse
import shlex
import sys
from collections.abc import Callable
from pathlib import Path

from data.fleet.files import DEFAULT_MODEL, MODELS, dump_model, load_model, save
from data.fleet.fitting.example import EDITIONS, SYNTHETIC, example_survey, says_synthetic
from data.fleet.fitting.files import fitted_sheet
from data.fleet.fitting.members import dump_members
from data.fleet.series import FORMAT, read_series
from data.tables.spreadsheets import write_csv
from engine.fleet.fitting import hindcast
from engine.fleet.fitting.members import DEFAULT_MEMBERS
from engine.fleet.fitting.money import takes_money, with_money
from engine.fleet.fitting.parameters import assumes_money, ruled
from engine.fleet.fitting.plan import MAX_HINDCAST_YEARS, MAX_MEMBERS, word
from engine.fleet.fitting.problem import MAX_THREADS, Comparison
from engine.fleet.fitting.procedure import Outcome, Progress, fit_model
from engine.fleet.fitting.results import SYNTHETIC_SOURCE, Fit
from engine.fleet.fitting.starter import STARTER, starter_model
from engine.fleet.fitting.switching import Fleets, fleets_of, suggested_fleets
from engine.fleet.results.series import SurveySeries
from engine.messages import InputError
from kayar.commands.fit_options import add_stage_options, stages_from
from kayar.commands.fit_starter_options import add_starter_options, fleets_from, money_from
from kayar.commands.output import Result, print_table
from kayar.commands.table_options import add_table_options, table_file, without_table
from layouts.fit import words
from layouts.fit.setup import suggestion
from layouts.fleet_quality import with_notes

_ASSUMED_MONEY = "Prices or trip costs are assumed, so revenues are illustrative."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "series",
        metavar="SERIES",
        help=f"a series file, or “{SYNTHETIC}” for a copy of the paper's 43 series",
    )
    add(
        "--model",
        default=DEFAULT_MODEL,
        metavar="NAME|FILE|starter",
        help=f"where to start: {', '.join(MODELS)}, a model file, or {STARTER} to build one from the series",
    )
    add("--synthetic", action="store_true", help="the series are simulated: say so in every output")
    add("--no-fit", action="store_true", help="only compare the starting model with the series")
    add(
        "--hindcast",
        type=_from(0, MAX_HINDCAST_YEARS),
        metavar="YEARS",
        help=f"refit without the last years and predict them; 0 for none (default: {hindcast.DEFAULT_YEARS})",
    )
    add(
        "--members",
        type=_from(1, MAX_MEMBERS),
        metavar="N",
        help=f"draw N models that fit about as well (default with --save-members: {DEFAULT_MEMBERS})",
    )
    add("--threads", type=_from(1, 2 * MAX_THREADS), metavar="N", help="they change the time, never the fit")
    add("--save", type=Path, metavar="FILE", help="write the fitted model")
    add("--save-members", type=Path, metavar="FILE", help="write the members, for kayar simulate --members")
    add("--save-series", type=Path, metavar="FILE", help="write the fitted series beside the file's, as CSV")
    add("--parameters", action="store_true", help="also list every parameter")
    add("--json", action="store_true", help="print JSON")
    add_starter_options(parser)
    add_stage_options(parser)
    add_table_options(parser, FORMAT)


def _from(least: int, most: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f"must be a whole number from {least} to {most}")
        return int(text)

    return whole_number


def analyse(arguments: argparse.Namespace) -> Result:
    stages = stages_from(arguments.plan)
    survey, synthetic = _series(arguments)
    if arguments.fleet and arguments.model != STARTER:
        raise InputError("--fleet goes with --model starter. Another model names its fleets in its file.")
    fleets = fleets_from(arguments.fleet, survey.strata)
    plain = starter_model(survey, fleets) if arguments.model == STARTER else load_model(arguments.model)
    model, *afterwards = (with_money(plain, money) for money in money_from(arguments.money))
    years = arguments.hindcast
    if years is None:
        possible = hindcast.is_long_enough(Comparison(model, survey).observations, hindcast.DEFAULT_YEARS)
        years = hindcast.DEFAULT_YEARS if possible else 0
    outcome = fit_model(
        Fit(model=model, series_name=Path(arguments.series).name[:200], synthetic=synthetic),
        survey,
        [] if arguments.no_fit else stages,
        hindcast_years=years,
        members=arguments.members or (DEFAULT_MEMBERS if arguments.save_members else 0),
        threads=arguments.threads,
        watch=_show_progress if sys.stderr.isatty() else None,
    )
    if sys.stderr.isatty():
        print("\r\x1b[K", end="", file=sys.stderr)
    for priced in afterwards:
        outcome = outcome.repriced(priced, survey)
    if arguments.save:
        save(arguments.save, dump_model(with_notes(outcome.model, outcome.notes)))
    if arguments.save_series:
        save(arguments.save_series, write_csv(fitted_sheet(outcome)))
    if arguments.save_members:
        save(arguments.save_members, dump_members(outcome))
    suggested = suggested_fleets(survey) if arguments.model == STARTER and not fleets else ()
    return Result(
        _values(outcome, suggested, arguments.parameters),
        lambda: _print_tables(outcome, suggested, arguments.parameters),
    )


def _series(arguments: argparse.Namespace) -> tuple[SurveySeries, bool]:
    if arguments.series in EDITIONS:
        without_table(arguments)
        return example_survey(EDITIONS[arguments.series]), True
    file = table_file(arguments.series, arguments, FORMAT)
    return read_series(file), arguments.synthetic or says_synthetic(file)


def _show_progress(progress: Progress) -> bool:
    criterion = progress.fit.stages[-1].criterion
    print(
        f"\r\x1b[K{progress.share:4.0%} {progress.phase}, criterion {criterion:.4f}", end="", file=sys.stderr
    )
    return False


def _notes(outcome: Outcome, suggested: Fleets) -> list[str]:
    notes = []
    if outcome.fit.synthetic:
        notes.append(SYNTHETIC_SOURCE.note if outcome.fit.stages else "The series are synthetic.")
    if assumes_money(outcome.model):
        how = (
            "Give yours with --price and --cost."
            if takes_money(outcome.model)
            else "Edit them in the model file."
        )
        notes.append(f"{_ASSUMED_MONEY} {how}")
    if suggested:
        options = shlex.join(f"--fleet={','.join(map(word, fleet))}" for fleet in suggested)
        notes.append(f"{suggestion(suggested)} If they do, add {options}.")
    return notes


def _catches(outcome: Outcome) -> dict[str, dict[str, float]]:
    """In the unit of biomass, over the periods surveyed."""
    model = outcome.fit.model
    surveyed = outcome.surveyed_catches.tolist()
    return {
        stock.id: {"series": catch, "model": catch * ratio}
        for stock, catch, ratio in zip(model.stocks, surveyed, outcome.catch_ratios.tolist(), strict=True)
        if catch
    }


def _parameters(outcome: Outcome) -> list[dict[str, object]]:
    rules = outcome.fit.stages[-1].stage.rules if outcome.fit.stages else ()
    parameters = ruled(outcome.comparison.space.parameters, rules)
    return [
        {"name": p.name, "start": p.value, "value": value, "fixed": p.fixed, "low": p.low, "high": p.high}
        for p, value in zip(parameters, outcome.values.tolist(), strict=True)
    ]


def _values(outcome: Outcome, suggested: Fleets, with_parameters: bool) -> dict[str, object]:
    fit, series = outcome.fit, outcome.comparison.observations.series
    tested, doubts = fit.hindcast, fit.stages[-1].doubts if fit.stages else None
    result: dict[str, object] = {
        "criterion": outcome.criterion,
        "n_series": len(series),
        "converged": fit.converged,
        "warnings": outcome.warnings,
        "notes": _notes(outcome, suggested),
        "series": dict(zip((one.name for one in series), outcome.misfits.tolist(), strict=True)),
        "stages": [
            {
                "criterion": stage.criterion,
                "weighted_criterion": stage.partial,
                "free_parameters": stage.free,
                "iterations": len(stage.history) - 1,
                "starts": len(stage.starts),
                "starts_agreeing": stage.agreeing,
            }
            for stage in fit.stages
        ],
        "undetermined": doubts and doubts.model_dump(),
        "hindcast": tested
        and {
            "first_year": tested.first_year,
            "model": tested.model_score,
            "seasonal_mean": tested.seasonal_score,
            "recent_level": tested.recent_score,
        },
        "total_catch": _catches(outcome),
        "fleets": fleets_of(fit.model),
        "suggested_fleets": suggested,
        "n_members": len(fit.members),
    }
    return result | {"parameters": _parameters(outcome)} if with_parameters else result


def _print_tables(outcome: Outcome, suggested: Fleets, with_parameters: bool) -> None:
    fit, seen, total = outcome.fit, outcome.comparison.observations, outcome.criterion
    state = words.ENDINGS[fit.stages[-1].ending] if fit.stages else "not fitted"
    count = len(seen.series)
    print(f"Criterion {total:.4f} over {count} series, {total / count:.3f} a series ({state}).")
    print(*_notes(outcome, suggested), "", sep="\n")
    rows = zip((one.name for one in seen.series), seen.counts.tolist(), outcome.misfits.tolist(), strict=True)
    print_table(["series", "values", "misfit"], sorted(rows, key=lambda row: -row[2]))
    if catches := _catches(outcome):
        print()
        header = ["stock", f"total catch in the series ({fit.model.units.biomass.en})", "in the model"]
        print_table(header, [(stock, *totals.values()) for stock, totals in catches.items()])
    if len(fit.stages) > 1:
        print()
        stages = [
            (number, stage.free, stage.partial, stage.criterion) for number, stage in enumerate(fit.stages, 1)
        ]
        print_table(["stage", "free parameters", "weighted criterion", "criterion"], stages)
    if with_parameters:
        print()
        parameters = _parameters(outcome)
        print_table(list(parameters[0]), [list(row.values()) for row in parameters])
    for topic in (words.on_identifiability, words.on_starts, words.on_hindcast, words.on_members):
        if fit.stages and (sentences := topic(outcome)):
            print("", *sentences, sep="\n")
