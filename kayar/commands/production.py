"""`kayar production`: assess a single stock."""

import argparse
from dataclasses import replace
from typing import Any

from data.production.examples import PAPER_ALPHA, paper_example, synthetic_example
from data.production.series import ROLES, read_production
from engine.messages import InputError
from engine.origins import Origin
from engine.production.assessment import PARAMETERS, Assessment, Projection, assess
from engine.production.series import ProductionSeries
from engine.production.settings import FORM_NAMES, Driver, Form, Settings
from engine.production.uncertainty import Band
from kayar.commands.output import Result, print_table
from kayar.commands.table_options import add_table_options, table_file

Json = dict[str, Any]
_ORIGINS = {
    Origin.USER: "your file",
    Origin.PUBLISHED: "published; simulated by the paper's author, not observed",
    Origin.SYNTHETIC: "synthetic, not observed",
}
_LABELS = {"biomass_ratio": "B/Bmsy, last year", "mortality_ratio": "F/Fmsy, last year"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="a table of year, catch, and effort or abundance indices")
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
    add("--level", type=float, default=1.0, metavar="X", help="project X times the last catch or effort")
    add("--horizon", type=int, default=10, metavar="YEARS", help="of the projection (default: 10)")
    add("--compare", action="store_true", help="also fit the other forms")
    add("--json", action="store_true", help="print JSON in place of tables")
    add_table_options(parser, ROLES)


def analyse(arguments: argparse.Namespace) -> Result:
    settings = _settings(arguments)
    series = _series(arguments)
    assessment = assess(series, settings)
    result = {**_summary(assessment), "origin": series.origin, **_detail(assessment), "projection": None}
    if settings.driver is not Driver.EQUILIBRIUM:
        result["projection"] = _projection(assessment.project(arguments.level, arguments.horizon))
    if arguments.compare:
        result["forms"] = [_rival(series, replace(settings, form=form)) for form in Form]
    return Result(result, lambda: _print_tables(result, assessment))


def _settings(arguments: argparse.Namespace) -> Settings:
    options = {name: getattr(arguments, name) for name in ("alpha", "alpha_fall", "start_share", "window")}
    given = {name: value for name, value in options.items() if value is not None}
    if {"alpha", "alpha_fall"} & set(given) and arguments.form != Form.REFUGE and not arguments.compare:
        raise InputError("--alpha and --alpha-fall need --form refuge.")
    if ("start_share" if arguments.driver == Driver.EQUILIBRIUM else "window") in given:
        raise InputError("--window goes with --driver equilibrium, and --start-share with the other drivers.")
    indices = tuple(filter(None, arguments.index)) if arguments.index else None
    return Settings(arguments.form, arguments.driver, indices=indices, **given)


def _series(arguments: argparse.Namespace) -> ProductionSeries:
    if (arguments.file is None) == (arguments.example is None):
        raise InputError("Give a FILE or --example, but not both.")
    if arguments.example == "paper":
        return paper_example(PAPER_ALPHA if arguments.true_alpha is None else arguments.true_alpha).series
    if arguments.true_alpha is not None:
        raise InputError("--true-alpha needs --example paper.")
    if arguments.example:
        return synthetic_example().series
    return read_production(table_file(arguments.file, arguments, ROLES)).series


def _summary(assessment: Assessment) -> Json:
    fit, estimates = assessment.fit, assessment.estimates
    values = {name: estimate.value for name, estimate in estimates.items()}
    references = ("msy", "b_msy", "f_msy", "effort_msy", "biomass_ratio", "mortality_ratio")
    return {
        "form": fit.settings.form,
        "driver": fit.settings.driver,
        "parameters": {name: values.get(name) for name in PARAMETERS},
        **{name: values.get(name) for name in references},
        "intervals": {name: [estimate.low, estimate.high] for name, estimate in estimates.items()},
        "negative_log_likelihood": fit.negative_log_likelihood,
        "aicc": fit.aicc,
        "r_squared": fit.r_squared,
        "converged": assessment.converged,
        "warnings": assessment.warnings,
    }


def _rival(series: ProductionSeries, settings: Settings) -> Json:
    try:
        return _summary(assess(series, settings))
    except InputError as error:  # a form with one more parameter may have too few points
        return {"form": settings.form, "converged": False, "warnings": [error.message]}


def _detail(assessment: Assessment) -> Json:
    fit = assessment.fit
    series = zip(fit.observations.names, fit.errors, fit.observations.values, fit.expected, strict=True)
    return {
        "checks": [
            {"check": check.key, "passed": check.passed, "finding": check.finding}
            for check in assessment.checks
        ],
        "history": {
            "years": fit.observations.years,
            "biomass": _band(assessment.biomass) if "K" in assessment.estimates else None,
            "biomass_ratio": _band(assessment.biomass_ratio),
            "mortality_ratio": _band(assessment.mortality_ratio),
        },
        "series": [
            {"name": name, "sigma": float(error), "data": values, "fitted": fitted}
            for name, error, values, fitted in series
        ],
    }


def _band(band: Band) -> Json:
    return {name: values.tolist() for name, values in band._asdict().items()}


def _projection(projection: Projection) -> Json:
    bands = {"biomass_ratio": _band(projection.biomass_ratio), "catch": _band(projection.catch)}
    return {**vars(projection), **bands}


def _print_tables(result: Json, assessment: Assessment) -> None:
    years, names = assessment.fit.observations.years, assessment.fit.observations.names
    print(f"{FORM_NAMES[result['form']]}, driver: {result['driver']}, {years[0]}–{years[-1]}.")
    print(f"Series: {_ORIGINS[result['origin']]}. Fitted to: {', '.join(map(str, names))}.")
    if not assessment.finds_msy:
        print("This fit gives no usable MSY: see the checklist.")
    print()
    rows = [[_LABELS.get(name, name), *estimate] for name, estimate in assessment.estimates.items()]
    print_table(["", "estimate", "95 % low", "95 % high"], [*rows, ["R²", result["r_squared"], None, None]])
    print()
    for check in assessment.checks:
        print({True: "ok     ", False: "FAILED ", None: "not run"}[check.passed], check.finding)
    if projection := result["projection"]:
        print()
        columns = projection["years"], projection["catch"]["value"], *projection["biomass_ratio"].values()
        print_table(["projection", "catch", "B/Bmsy", "95 % low", "95 % high"], zip(*columns, strict=True))
    if "forms" in result:
        print()
        keys = ("form", "msy", "biomass_ratio", "mortality_ratio", "aicc", "converged")
        rows = [[*map(form.get, keys), len(form["warnings"])] for form in result["forms"]]
        print_table(["form", "msy", "B/Bmsy", "F/Fmsy", "AICc", "converged", "warnings"], rows)
