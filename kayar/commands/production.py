"""`kayar production`: assess a single stock."""

from dataclasses import replace
from typing import Any

import numpy as np

from callbacks.analyses import production as shared
from callbacks.analyses.production import ProductionOptions
from data.production.series import StockRecord, production_format, read_production
from engine.messages import InputError, Message
from engine.origins import Origin
from engine.production.assessment import NO_PROCESS_ERROR, Assessment, assess, misleading_rank
from engine.production.findings import PARAMETERS, Projection
from engine.production.series import ProductionSeries
from engine.production.settings import FORM_NAMES, Driver, Form, Settings
from engine.production.state_space import assessment as state_space
from engine.production.state_space.advice import Advice, Outlook
from engine.production.state_space.assessment import StateSpaceAssessment
from engine.production.state_space.priors import Priors
from engine.production.state_space.sampler import CHAINS
from engine.production.state_space.trials import Performance, tuned
from engine.production.uncertainty import Band
from kayar.commands.output import Result, print_table
from kayar.commands.table_options import table_file
from layouts.production.managed import ManagedStock
from layouts.production.study import ProductionStudy

_Assessment = Assessment | StateSpaceAssessment
Json = dict[str, Any]
_ORIGINS = {
    Origin.USER: "your file",
    Origin.PUBLISHED: "published; simulated by the paper's author, not observed",
    Origin.SYNTHETIC: "synthetic, not observed",
}
_LABELS = {
    "biomass_ratio": "B/Bmsy, last year",
    "mortality_ratio": "F/Fmsy, last year",
    "biomass_ratio_01": "B/B0.1, last year",
    "mortality_ratio_01": "F/F0.1, last year",
    "start": "B/K, first year",
    "pressure": "F/Fmsy, usual",
    "process_error": "process sd",
}

OPTIONS = ProductionOptions


def analyse(options: ProductionOptions) -> Result:
    settings, seed = shared.settings_of(options), options.seed
    priors = shared.priors_of(options) if options.state_space else None
    record = _record(options, settings)
    series = record.series
    assessment = _assess(series, settings, priors, seed)
    study = ProductionStudy(record, assessment.fit, lambda: assessment, shared.truth_of(options))
    result = {**_summary(assessment), "origin": series.origin, "catch_unit": record.catch_unit or None}
    result |= _detail(assessment) | _future(options, study)
    result["warnings"] = [*assessment.warnings, *_idle_level(options, series)]
    if isinstance(assessment, StateSpaceAssessment):
        result |= _posterior(assessment, seed)
        for described, q in zip(result["series"], assessment.fit.catchabilities, strict=True):
            described["q"] = q._asdict()
        stock = shared.managed_stock(options, study)
        result["advice"] |= _by_rule(stock)
        result["warnings"] += stock.bench.cautions
    if options.compare:
        rivals = {form: _rival(series, replace(settings, form=form), priors, seed) for form in Form}
        result["forms"] = [
            {"form": form, "converged": False, "warnings": [rival]}
            if isinstance(rival, Message)
            else _summary(rival)
            for form, rival in rivals.items()
        ]
        caution = misleading_rank(rival for rival in rivals.values() if isinstance(rival, Assessment))
        result["warnings"] += [caution] if caution else []

    def sentence() -> str:
        return shared.answer(options, study).in_full

    return Result(
        result,
        lambda: _print_tables(result, assessment, sentence(), _source(study)),
        sentence,
        lambda: _estimates(assessment),
        lambda: shared.main_chart(options, study),
        (lambda: _draws(assessment)) if isinstance(assessment, StateSpaceAssessment) else None,
    )


def _record(options: ProductionOptions, settings: Settings) -> StockRecord:
    if options.example:
        return shared.example_of(options.example, options.true_alpha, options.environment)
    if not options.table:
        raise InputError("Give a FILE or --example.")
    named = settings.indices or ()
    file = table_file(options.table, options, production_format(named, environment=options.environment))
    return read_production(file, named, environment=options.environment)


def _estimates(assessment: _Assessment) -> Json:
    columns = ("estimate", "low_95", "high_95")
    return {name: dict(zip(columns, each, strict=True)) for name, each in assessment.estimates.items()}


def _draws(assessment: StateSpaceAssessment) -> Json:
    return {name: draws for name, draws in assessment.fit.quantities.items() if name in assessment.estimates}


def _assess(series: ProductionSeries, settings: Settings, priors: Priors | None, seed: int) -> _Assessment:
    return state_space.assess(series, settings, priors, seed) if priors else assess(series, settings)


def _rival(
    series: ProductionSeries, settings: Settings, priors: Priors | None, seed: int
) -> _Assessment | Message:
    try:
        return _assess(series, settings, priors, seed)
    except InputError as error:  # a form with one more parameter may have too few points
        return error.message


def _idle_level(options: ProductionOptions, series: ProductionSeries) -> list[Message]:
    is_asked = "level" in options.given and options.level and options.driver is Driver.CATCH
    if is_asked and series.catch[series.fished_years - 1] == 0:
        return [Message("--level has no effect, as the last catch is 0. Give the future catch with --catch.")]
    return []


def _summary(assessment: _Assessment) -> Json:
    fit, estimates = assessment.fit, {**assessment.estimates, **assessment.against_f01}
    values = {name: estimate.value for name, estimate in estimates.items()}
    best = assessment.fit if isinstance(assessment, Assessment) else None
    references: tuple[str, ...] = ("msy", "b_msy", "f_msy", "effort_msy", "biomass_ratio", "mortality_ratio")
    references += ("biomass_ratio_01", "mortality_ratio_01", "creep", "environment_effect")
    return {
        "form": fit.settings.form,
        "driver": fit.settings.driver,
        "parameters": {name: values.get(name) for name in PARAMETERS},
        **{name: values.get(name) for name in references},
        "intervals": {name: [estimate.low, estimate.high] for name, estimate in estimates.items()},
        "negative_log_likelihood": best.negative_log_likelihood if best else None,
        "aicc": best.aicc if best else None,
        "r_squared": fit.r_squared,
        "converged": assessment.converged,
        "status_known": assessment.status_known,
        "warnings": assessment.warnings,
        "state_space": best is None,
        "caveat": NO_PROCESS_ERROR if best else None,
        "chance_overfished": assessment.chance_overfished,
        "chance_overfishing": assessment.chance_overfishing,
    }


def _detail(assessment: _Assessment) -> Json:
    fit = assessment.fit
    seen, past = fit.observations, assessment.retrospective
    series = zip(seen.names, fit.errors, seen.values, fit.expected, seen.timing, seen.log_errors, strict=True)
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
            {
                "name": name,
                "sigma": sigma,
                "data": data,
                "fitted": fitted,
                "timing": timing,
                "log_errors": errors,
            }
            for name, sigma, data, fitted, timing, errors in series
        ],
        "mohn_rho": past.mohn_rho,
        "hindcast_ratio": past.hindcast_ratio,
    }


def _band(band: Band) -> Json:
    return {name: values.tolist() for name, values in band._asdict().items()}


def _future(options: ProductionOptions, study: ProductionStudy) -> Json:
    if not isinstance(assessment := study.assessment, StateSpaceAssessment):
        projected = shared.projection(options, study)
        return {"projection": projected and _projection(projected)}
    ahead = shared.outlook(options, study)
    advised = _advice(shared.advice(options, study), ahead, assessment.is_trusted)
    return {"projection": _projection(ahead), "advice": advised}


def _projection(projection: Projection) -> Json:
    bands = {"biomass_ratio": _band(projection.biomass_ratio), "catch": _band(projection.catch)}
    chances = {"chances": projection.chances._asdict()} if isinstance(projection, Outlook) else {}
    return {**vars(projection), **bands, **chances}


def _advice(advised: Advice, projected: Outlook, is_sound: bool) -> Json:
    table = {"catches": advised.catches, "years": projected.years, **advised.chances._asdict()}
    return {
        "sound": is_sound,
        "chance": advised.chance,
        "first_year": advised.first_year,
        "year": advised.year,
        "catch": advised.catch,
        "table": table,
    }


def _by_rule(stock: ManagedStock) -> Json:
    trial, frontiers = stock.trial, stock.bench.frontiers
    course = {"years": trial.years, "biomass_ratio": _band(trial.biomass_ratio), "catch": _band(trial.catch)}
    best = {kind: tuned(rates, stock.goals) for kind, rates in frontiers.items()}
    found = {
        "next_catch": stock.performance.next_catch,
        "next_year": stock.bench.future.open_year,
        "recent_catch": stock.bench.recent_catch,
        "sentence": stock.decree,
        "is_advised_rule": stock.is_advised,
        "rule": _performance(stock.performance) | course,
        "tuned": {kind: done and _performance(done) for kind, done in best.items()},
        "environment": None,
    }
    if "environment_effect" in stock.result.estimates:
        weak, strong = (_performance(each.performance) for each in stock.in_weak_and_strong_years())
        found["environment"] = {"weak": weak, "strong": strong}
    return found


def _performance(done: Performance) -> Json:
    results = done._asdict()
    return vars(results.pop("rule")) | results


def _posterior(assessment: StateSpaceAssessment, seed: int) -> Json:
    fit = assessment.fit
    priors = {
        name: {"median": law.median, "range": law.range, "posterior": assessment.estimates[name]._asdict()}
        for name, law in fit.priors.items()
    }
    return {
        "process_error": fit.values["process_error"],
        "convention": fit.posed.priors.convention,
        "priors": priors,
        "owed_to_priors": assessment.owed_to_priors,
        "sampler": {
            "seed": seed,
            "chains": CHAINS,
            "draws": len(fit.quantities["msy"]),
            "effective_draws": assessment.effective_draws,
            "r_hat": assessment.r_hat,
        },
    }


def _print_tables(result: Json, assessment: _Assessment, sentence: str, source: str) -> None:
    seen = assessment.fit.observations
    method = "state-space" if result["state_space"] else f"driver: {result['driver']}"
    print(f"{FORM_NAMES[result['form']]}, {method}, {seen.years[0]}–{seen.years[-1]}.")
    names = (f"{name}{_dated(timing)}" for name, timing in zip(seen.names, seen.timing, strict=True))
    print(f"Series: {source}. Fitted to: {', '.join(names)}.")
    print(sentence)
    print(result["advice"]["sentence"] if result["state_space"] else f"{result['caveat']} See --state-space.")
    print()
    is_withheld = result["state_space"] and not result["status_known"]
    rows = [
        [_LABELS.get(name, name), *estimate]
        for name, estimate in {**assessment.estimates, **assessment.against_f01}.items()
        if not (is_withheld and "_ratio" in name)
    ]
    print_table(["", "estimate", "95 % low", "95 % high"], [*rows, ["R²", result["r_squared"], None, None]])
    print()
    for check in assessment.checks:
        print({True: "ok     ", False: "FAILED ", None: "not run"}[check.passed], check.finding)
    if result["state_space"]:
        _print_rules(result["advice"])
    if (projection := result["projection"]) and not is_withheld:
        print()
        columns = projection["years"], projection["catch"]["value"], *projection["biomass_ratio"].values()
        print_table(["projection", "catch", "B/Bmsy", "95 % low", "95 % high"], zip(*columns, strict=True))
    if result["state_space"]:
        _print_posterior(result)
    if "forms" in result:
        print()
        keys = ("form", "msy", "biomass_ratio", "mortality_ratio", "aicc", "converged")
        rows = [[*map(form.get, keys), len(form["warnings"])] for form in result["forms"]]
        print_table(["form", "msy", "B/Bmsy", "F/Fmsy", "AICc", "converged", "warnings"], rows)


def _source(study: ProductionStudy) -> str:
    origin = study.record.series.origin
    return "published by Fréon (1983)" if origin is Origin.PUBLISHED and not study.truth else _ORIGINS[origin]


def _dated(timing: np.ndarray) -> str:
    return f" ({np.median(timing):.0%} into the year)" if np.median(timing) > 0 else ""


def _print_rules(advice: Json) -> None:
    cases = {"in force": advice["rule"], **{f"{kind}, tuned": done for kind, done in advice["tuned"].items()}}
    cases |= {f"in {name} years": done for name, done in (advice["environment"] or {}).items()}
    keys = ("rate", "next_catch", "mean_catch", "variation", "healthy", "risk")
    print(f"\nHarvest rules, to {advice['rule']['years'][-1]}; a dash where no rate meets the goals:")
    rows = [[name, *(done and float(f"{done[key]:.3g}") for key in keys)] for name, done in cases.items()]
    print_table(["rule", "rate", "next catch", "mean catch", "yearly change", "healthy", "collapsed"], rows)


def _print_posterior(result: Json) -> None:
    print()
    rows = [
        [_LABELS.get(name, name), prior["median"], *prior["range"], *prior["posterior"].values()]
        for name, prior in result["priors"].items()
    ]
    print_table(["", "prior", "low", "high", "posterior", "low", "high"], rows)
    table = result["advice"]["table"]
    print(f"\nChance (%) of a healthy stock, under a constant catch from {result['advice']['first_year']}:")
    percents = np.rint(100 * table["both"]).astype(int).tolist()
    rows = [[catch, *row] for catch, row in zip(table["catches"], percents, strict=True)]
    print_table(["catch", *map(str, table["years"])], rows)
