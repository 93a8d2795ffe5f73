"""`kayar fit`: fit the fleet model to a series file."""

import sys
from pathlib import Path

from callbacks.analyses.fit import FitOptions, main_series, money_from, setup_from, stages_from
from callbacks.options import refusal
from callbacks.options.lines import joined
from data.fleet.files import dump_model, load_model, save
from data.fleet.fitting.example import EDITIONS, example_survey, says_synthetic
from data.fleet.fitting.files import fitted_sheet
from data.fleet.fitting.members import dump_members
from data.fleet.series import FORMAT, read_series
from data.spreadsheets import write_csv
from engine.fleet.fitting import hindcast
from engine.fleet.fitting.members import DEFAULT_MEMBERS
from engine.fleet.fitting.money import takes_money, with_money
from engine.fleet.fitting.parameters import assumes_money, ruled
from engine.fleet.fitting.plan import word
from engine.fleet.fitting.problem import Comparison
from engine.fleet.fitting.procedure import Outcome, Progress, fit_model
from engine.fleet.fitting.results import SYNTHETIC_SOURCE, Fit
from engine.fleet.fitting.setup import setup_of
from engine.fleet.fitting.starter import STARTER, starter_model
from engine.fleet.fitting.switching import Fleets, fleets_of, suggested_fleets
from engine.fleet.model.fishery import Model
from engine.fleet.results.series import SurveySeries
from engine.messages import InputError
from kayar.commands.output import Result, print_table
from kayar.commands.table_options import table_file, without_table
from layouts.fit import answer, figures, status, words
from layouts.fit.setup import suggestion
from layouts.fit.study import FitStudy
from layouts.fleet_quality import with_notes
from layouts.panels import Panel

_ASSUMED_MONEY = "Prices or trip costs are assumed, so revenues are illustrative."

OPTIONS = FitOptions


def analyse(options: FitOptions) -> Result:
    stages = stages_from(options)
    survey, synthetic, name = _series(options)
    setup = setup_from(options, survey)
    if options.is_open("model") and (any(setup) or not _has_every_series(load_model(options.model), survey)):
        options.advise(model=STARTER)
    if options.model == STARTER:
        plain = starter_model(survey, **setup._asdict())
    elif any(setup):
        flag = "--fleet" if setup.fleets else "--industrial" if setup.industrial else "--status"
        raise refusal(f"{flag} goes with --model starter. Another model says this in its file.")
    else:
        plain = load_model(options.model)
    model, *afterwards = (with_money(plain, money) for money in money_from(options))
    years = options.hindcast
    if years is None:
        possible = hindcast.is_long_enough(Comparison(model, survey).observations, hindcast.DEFAULT_YEARS)
        years = hindcast.DEFAULT_YEARS if possible else 0
    outcome = fit_model(
        Fit(model=model, series_name=name[:200], synthetic=synthetic),
        survey,
        [] if options.no_fit else stages,
        hindcast_years=years,
        members=options.members or (DEFAULT_MEMBERS if options.save_members else 0),
        threads=options.threads,
        watch=_show_progress if sys.stderr.isatty() else None,
    )
    if sys.stderr.isatty():
        print("\r\x1b[K", end="", file=sys.stderr)
    as_run = outcome.fit
    for priced in afterwards:
        outcome = outcome.repriced(priced, survey)
    if options.save:
        save(Path(options.save), dump_model(with_notes(outcome.model, outcome.notes)))
    if options.save_series:
        save(Path(options.save_series), write_csv(fitted_sheet(outcome)))
    if options.save_members:
        save(Path(options.save_members), dump_members(outcome))
    suggested = suggested_fleets(survey) if options.model == STARTER and not setup.fleets else ()
    study = FitStudy(survey, name if options.tables_read else None, plain, as_run, outcome)

    def sentence() -> str:
        return answer.answer(study, None, None, asks_fleets=False).in_full

    return Result(
        _values(outcome, suggested, options.parameters),
        lambda: _print_tables(outcome, sentence(), suggested, options.parameters),
        sentence,
        lambda: {row.pop("name"): row for row in _parameters(outcome)},
        lambda: _main_chart(outcome),
    )


def _main_chart(outcome: Outcome) -> Panel:
    return (
        status.panels(outcome)
        if outcome.quality.status
        else figures.one_series(outcome, main_series(outcome))
    )[0]


def _series(options: FitOptions) -> tuple[SurveySeries, bool, str]:
    """The series, whether they are synthetic, and their name."""
    if isinstance(options.table, str) and options.table in EDITIONS:
        without_table(options)
        return example_survey(EDITIONS[options.table]), True, options.table
    file = table_file([options.table], options, FORMAT)
    return read_series(file), options.synthetic or says_synthetic(file), file.name


def _has_every_series(model: Model, survey: SurveySeries) -> bool:
    try:
        return not Comparison(model, survey).observations.lacking
    except InputError:
        return False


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
    if outcome.quality.status and len(outcome.model.strata) > 1 and not setup_of(outcome.model).industrial:
        notes.append("Every stratum counts as canoes. Name any others with --industrial.")
    if unknown := [one.stock for one in outcome.quality.status if one.basis == "nothing"]:
        notes.append(
            f"The series cannot tell the status of: {', '.join(unknown)}. Give what you know with --status."
        )
    if suggested:
        flags = joined(f"--fleet={','.join(map(word, fleet))}" for fleet in suggested)
        notes.append(f"{suggestion(suggested)} If they do, add {flags}.")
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
        "industrial": setup_of(fit.model).industrial,
        "status": {one.stock: one.model_dump(exclude={"stock"}) for one in outcome.quality.status},
        "suggested_fleets": suggested,
        "n_members": len(fit.members),
    }
    return result | {"parameters": _parameters(outcome)} if with_parameters else result


def _print_tables(outcome: Outcome, sentence: str, suggested: Fleets, with_parameters: bool) -> None:
    fit, seen, total = outcome.fit, outcome.comparison.observations, outcome.criterion
    state = words.ENDINGS[fit.stages[-1].ending] if fit.stages else "not fitted"
    count = len(seen.series)
    print(sentence)
    print(f"Criterion {total:.4f} over {count} series, {total / count:.3f} a series ({state}).")
    print(*_notes(outcome, suggested), "", sep="\n")
    if outcome.quality.status:
        header = ["stock", f"share of capacity in {seen.last_year}", "low", "high", "known from"]
        print_table(header, [tuple(dict(one).values()) for one in status.by_concern(outcome)])
        print()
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
