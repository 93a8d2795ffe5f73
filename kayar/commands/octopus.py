"""`kayar octopus`: compare closures and minimum sizes."""

import argparse
from calendar import month_abbr
from itertools import product
from typing import Any

import numpy as np

from data.octopus import paper
from engine.messages import InputError
from engine.octopus.advice import ALL_YEARS, EFFORTS, LONGEST_CLOSURE, PLAUSIBLE_M, Analysis, Gains, Option
from engine.octopus.agreement import Agreement
from engine.octopus.projection import Closure, Response
from engine.origins import Origin
from kayar.commands.cohort_notes import idle_in_octopus
from kayar.commands.cohort_options import (
    add_cohort_options,
    chosen_assumptions,
    chosen_catch,
    chosen_tables,
)
from kayar.commands.output import Result, print_table

Json = dict[str, Any]
_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "catch",
        nargs="?",
        metavar="CATCH",
        help="monthly catch at age, or landings by category (default: 1996–99, reconstructed from the paper)",
    )
    add("--first-month", type=int, metavar="1-12", help="of the option to detail (default: 7)")
    add("--months", type=int, default=2, metavar="0-12", help="the length of its closure (default: 2)")
    add("--min-size", type=float, metavar="GRAMS", help="its minimum size; 0 for none (default: 350)")
    add("--effort", type=float, default=1.0, metavar="0-3", help="multiplies effort under every option")
    add("--compliance", type=float, default=1.0, metavar="0-1", help="share of effort that obeys the rules")
    add("--displacement", type=float, default=0.0, metavar="0-1", help="share moved to the open months")
    add("--release-survival", type=float, default=1.0, metavar="0-1", help="share of undersized that survive")
    add("--by-value", action="store_true", help="measure gains in value, with the categories' prices")
    add("--equal-years", action="store_true", help="weigh the years alike, and not by their catch")
    add("--corrections", action="store_true", help="undo Senegal's closures of 1996, 1997 and 1999 (Table 3)")
    add_cohort_options(parser, paper.ASSUMPTIONS)


def analyse(arguments: argparse.Namespace) -> Result:
    if arguments.corrections and arguments.catch is None:
        raise InputError("--corrections needs a CATCH file: the reconstruction already has no closure.")
    tables = chosen_tables(arguments)
    catch = tables.weigh(chosen_catch(arguments, tables))
    if not catch.monthly:
        raise InputError("Closures need monthly catches, and these are yearly. Use “kayar vpa” for them.")
    response = Response(
        arguments.effort, arguments.compliance, arguments.displacement, arguments.release_survival
    )
    corrections = paper.corrections() if arguments.corrections else ()
    assumptions = chosen_assumptions(arguments, catch)
    analysis = Analysis(
        catch, tables, assumptions, response, corrections, arguments.by_value, arguments.equal_years
    )
    size = paper.default_size(tables) if arguments.min_size is None else arguments.min_size
    first_month = paper.ADVICE.closure.first_month if arguments.first_month is None else arguments.first_month
    result = _result(analysis, Option(Closure(first_month, arguments.months), size))
    result["warnings"] = [*analysis.warnings, *idle_in_octopus(arguments, catch)]
    return Result(result, lambda: _print_tables(result))


def _result(analysis: Analysis, chosen: Option) -> Json:
    catch, gains, lowest = analysis.catch, analysis.gains, analysis.lowest_gains()
    years = [*catch.years.tolist(), "all"]
    run, reference = analysis.run(chosen), analysis.reference
    robust = lowest.ranked(lowest.on_average, int((lowest.on_average > 0).sum()))
    curves = {str(m): analysis.at(m).effort_curves() for m in paper.table5()}
    return {
        "origin": catch.origin,
        "notes": [str(note) for _, note in paper.origins(analysis)],
        "natural_mortality": analysis.assumptions.natural_mortality,
        "measure": "value" if analysis.by_value else "yield",
        "reference_yield_t": dict(zip(years, analysis.reference_yield_t.tolist(), strict=False)),
        "year_weights": dict(zip(years, analysis.year_weights.tolist(), strict=False)),
        **_agreed(Agreement(analysis, paper.other_reconstructions(catch)), years),
        "best_on_average": _details(analysis, gains.best(gains.on_average)),
        "best_in_worst_year": _details(analysis, gains.best(gains.in_worst_year)),
        "option": _details(analysis, chosen),
        "robust": [{**_rules(option), "lowest_gain_pct": lowest.of(option)[ALL_YEARS]} for option in robust],
        "monthly": {
            "steps": catch.step_labels,
            "yield_t": run.yield_t.sum(axis=1),
            "biomass_t": run.biomass_t,
            "reference_yield_t": reference.yield_t.sum(axis=1),
            "reference_biomass_t": reference.biomass_t,
            "recruitment": analysis.cohorts.recruitment,
            "F": analysis.cohorts.fishing_mortality,
            "yield_at_age_t": run.yield_t,
        },
        "effort_curves": [
            {
                "natural_mortality": float(m),
                "year": year,
                "effort": EFFORTS.round(1),
                "yield_t": y,
                "biomass_t": b,
            }
            for m, (yields, biomass) in curves.items()
            for year, y, b in zip(years, yields.T, biomass.T, strict=True)
        ],
        "grid": _grid(analysis, gains, years),
    }


def _agreed(agreement: Agreement, years: list[int | str]) -> Json:
    def details(option: Option) -> Json:
        gains = agreement.of(option)
        ranges = np.column_stack([gains.min(axis=0), gains.max(axis=0)])
        return {
            **_details(agreement.central, option),
            "gain_range_pct": dict(zip(years, ranges, strict=True)),
            "shortfall_points": agreement.shortfall(option),
        }

    catches = [agreement.central.catch, *agreement.other_catches]
    models = [
        {
            "reconstruction": catches.index(model.catch) + 1 if paper.is_reconstructed(model) else None,
            "terminal_f": model.assumptions.terminal_f,
            "best_on_average": _rules(gains.best(gains.on_average)),
            "best_in_worst_year": _rules(gains.best(gains.in_worst_year)),
        }
        for model, gains in zip(agreement.models, agreement.gains, strict=True)
    ]
    return {"advised": details(agreement.advised), "safest": details(agreement.safest), "models": models}


def _rules(option: Option) -> Json:
    size = option.min_size_g
    return {
        "first_month": option.closure.first_month,
        "months": option.closure.months,
        "min_size_g": int(size) if size == int(size) else size,
    }


def _details(analysis: Analysis, option: Option) -> Json:
    years = [*analysis.catch.years.tolist(), "all"]
    return {
        **_rules(option),
        "in_table4": paper.in_table4(option),
        "gain_pct": dict(zip(years, analysis.gain(option).tolist(), strict=True)),
        "payback_months": dict(zip(years, analysis.payback(option).months, strict=False)),
    }


def _grid(analysis: Analysis, gains: Gains, years: list[int | str]) -> list[Json]:
    rows = []
    for first_month, months, size in product(range(1, 13), range(LONGEST_CLOSURE + 1), gains.sizes):
        option = Option(Closure(first_month, months), size)
        for place, (year, gain) in enumerate(zip(years, gains.of(option).tolist(), strict=True)):
            printed = paper.printed_gain(analysis, place, option)
            rows.append(
                {
                    "year": year,
                    **_rules(option),
                    "gain_pct": gain,
                    "in_table4": paper.in_table4(option),
                    "paper_gain_pct": printed and printed.gain_pct,
                }
            )
    return rows


def _print_tables(result: Json) -> None:
    print(*result["notes"], sep="\n")
    reconstructed = result["origin"] is Origin.RECONSTRUCTED
    footnote = "; * lies outside the paper's Table 4" if reconstructed else ""
    _print_advice(result)
    mortality = "your M" if np.ndim(result["natural_mortality"]) > 1 else f"M = {result['natural_mortality']}"
    print(f"\nChange in {result['measure']} (%) in the central model, at {mortality}{footnote}.")
    reference = result["reference_yield_t"]
    rows: list[list[object]] = [["reference yield (t)", "", *(round(t) for t in reference.values()), "", ""]]
    rows.append(
        ["weight (%)", "", *(round(100 * share) for share in result["year_weights"].values()), "", ""]
    )
    for key in ("advised", "safest", "best_on_average", "best_in_worst_year", "option"):
        option = result[key]
        waits = ("-" if wait is None else str(wait) for wait in option["payback_months"].values())
        rows.append(
            [
                key.replace("_", " "),
                _in_words(option) + (" *" if reconstructed and not option["in_table4"] else ""),
                *np.round(list(option["gain_pct"].values()), 1).tolist(),
                " ".join(waits),
            ]
        )
    print_table(["", "rules", *map(str, reference), "all", "months to pay back, by year"], rows)
    robust = result["robust"]
    print(f"\nOptions that gain at every M from {PLAUSIBLE_M[0]} to {PLAUSIBLE_M[-1]}: {len(robust)}.")
    if robust:
        best = [[_in_words(option), round(option["lowest_gain_pct"], 1)] for option in robust[:_SHOWN]]
        print_table(["the best of them", "lowest gain (%)"], best)
    print("\n--json gives every option in every year.")


def _print_advice(result: Json) -> None:
    print(f"\nOver {len(result['models'])} plausible models, which halve and double the terminal F:")
    for key in ("advised", "safest"):
        option, (*years, overall) = result[key], result[key]["gain_range_pct"].values()
        print(
            f"  {key}: {_in_words(option)}; {result['measure']} {overall[0]:+.1f} to {overall[1]:+.1f} %, "
            f"worst year {np.nanmin(years):+.1f} %; "
            f"at most {option['shortfall_points']:.1f} points behind a model's own best"
        )


def _in_words(option: Json) -> str:
    closure = Closure(option["first_month"], option["months"])
    first, last = (month_abbr[month] for month in (closure.first_month, closure.last_month))
    closed = {0: "no closure", 1: f"{first} closed"}.get(closure.months, f"{first}–{last} closed")
    return f"{closed}, {option['min_size_g']} g" if option["min_size_g"] else f"{closed}, any size"
