"""`kayar vpa`: a cohort analysis of catch at age."""

import argparse

from engine.compiled import Floats
from engine.octopus.catch import CatchAtAge
from engine.octopus.cohort import Cohorts, cohort_analysis
from kayar.commands.cohort_notes import idle_in_vpa
from kayar.commands.cohort_options import (
    add_cohort_options,
    chosen_assumptions,
    chosen_catch,
    chosen_tables,
)
from kayar.commands.output import Result, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "catch", metavar="CATCH", help="catch at age, a Lowestoft file, or landings by category"
    )
    add_cohort_options(parser, None)


def analyse(arguments: argparse.Namespace) -> Result:
    catch = chosen_catch(arguments, chosen_tables(arguments))
    cohorts = cohort_analysis(catch, chosen_assumptions(arguments, catch))
    tonnes = {}
    if catch.weights_kg is not None:
        tonnes = {
            "yield_t": (catch.numbers * catch.tonnes_per_unit).sum(axis=1),
            "biomass_t": (cohorts.abundance * catch.tonnes_per_unit).sum(axis=1),
        }
    labels = {"steps": catch.step_labels, "ages": catch.ages, "animals_per_unit": catch.animals_per_unit}
    tables = {"F": cohorts.fishing_mortality, "N": cohorts.abundance, "C": catch.numbers}
    values = {**labels, **tables, **tonnes, "warnings": [*cohorts.warnings, *idle_in_vpa(arguments, catch)]}
    return Result(values, lambda: _print_tables(catch, cohorts, tonnes))


def _print_tables(catch: CatchAtAge, cohorts: Cohorts, tonnes: dict[str, Floats]) -> None:
    step = "month" if catch.monthly else "year"
    unit = "thousands" if catch.animals_per_unit == 1000 else "in the catch's unit"
    for title, table in (
        (f"Fishing mortality F a {step}, by age", cohorts.fishing_mortality.round(3)),
        (f"\nNumbers N at the start of the {step} ({unit}), by age", cohorts.abundance),
    ):
        print(title)
        rows = ([label, *row] for label, row in zip(catch.step_labels, table.tolist(), strict=True))
        print_table([step, *map(str, catch.ages)], rows)
    if tonnes:
        print()
        print_table([step, "yield (t)", "biomass (t)"], zip(catch.step_labels, *tonnes.values(), strict=True))
