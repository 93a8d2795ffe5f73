"""`kayar octopus`: compare closures and minimum sizes."""

from calendar import month_abbr
from itertools import product
from typing import Any

import numpy as np

from callbacks.analyses.octopus import OctopusOptions, Terms, option_of
from data.octopus import paper
from engine.messages import InputError
from engine.octopus.advice import ALL_YEARS, EFFORTS, LONGEST_CLOSURE, PLAUSIBLE_M, Analysis, Gains, Option
from engine.octopus.agreement import Agreement
from engine.octopus.projection import Closure
from engine.origins import Origin
from kayar.commands.cohort_notes import idle_in_octopus
from kayar.commands.cohort_tables import chosen_catch, chosen_mortality, chosen_tables
from kayar.commands.output import Result, print_table
from layouts.octopus import answer, maps
from layouts.octopus.study import OctopusStudy

Json = dict[str, Any]
_SHOWN = 10
_HIGHLIGHTS = ("advised", "safest", "best_on_average", "best_in_worst_year", "option")

OPTIONS = OctopusOptions


def analyse(options: OctopusOptions) -> Result:
    tables = chosen_tables(options)
    catch = tables.weigh(chosen_catch(options, tables))
    if not catch.monthly:
        raise InputError("Closures need monthly catches, and these are yearly. Use “kayar vpa” for them.")
    agreement = Terms.of(options, chosen_mortality(options, catch)).agreement(catch, tables)
    chosen = option_of(options, agreement)
    result = _result(agreement, chosen)
    is_mapped = chosen.closure.months <= LONGEST_CLOSURE  # the tab's map and figures go no further
    study = OctopusStudy(agreement, chosen if is_mapped else agreement.advised, ALL_YEARS)
    result["warnings"] = [*agreement.central.warnings, *idle_in_octopus(options, catch)]

    def sentence() -> str:
        return answer.answer(study).in_full

    return Result(
        result,
        lambda: _print_tables(result, sentence()),
        sentence,
        lambda: {key: _summary(result[key]) for key in _HIGHLIGHTS},
        lambda: maps.closures(study),
    )


def _summary(option: Json) -> Json:
    gains = {f"gain_pct_{year}": gain for year, gain in option["gain_pct"].items()}
    return {key: option[key] for key in ("first_month", "months", "min_size_g")} | gains


def _result(agreement: Agreement, chosen: Option) -> Json:
    analysis = agreement.central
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
        **_agreed(agreement, years),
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


def _print_tables(result: Json, sentence: str) -> None:
    print(sentence, *result["notes"], sep="\n")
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
    for key in _HIGHLIGHTS:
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
