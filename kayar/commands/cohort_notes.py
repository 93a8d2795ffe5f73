"""The options of `kayar vpa` and `kayar octopus` that were given in vain."""

import argparse
from collections.abc import Iterator

from engine.octopus.catch import CatchAtAge
from engine.octopus.cohort import Assumptions


def idle_in_vpa(arguments: argparse.Namespace, catch: CatchAtAge) -> Iterator[str]:
    yield from _idle_in_cohorts(arguments)
    for name in () if catch.from_landings else ("categories", "growth"):
        if getattr(arguments, name):
            yield f"--{name} has no effect: these catches are already at age."


def idle_in_octopus(arguments: argparse.Namespace, catch: CatchAtAge) -> Iterator[str]:
    yield from _idle_in_cohorts(arguments)
    if arguments.categories and not (catch.from_landings or arguments.by_value):
        yield "--categories has no effect on catches at age, without --by-value."
    if arguments.first_month is not None and not arguments.months:
        yield "--first-month has no effect with --months 0."
    if arguments.equal_years and len(catch.years) == 1:
        yield "--equal-years has no effect on a single year."
    for name, usual in (("displacement", 0), ("release_survival", 1)):
        if getattr(arguments, name) != usual and not arguments.compliance * arguments.effort:
            yield f"--{name.replace('_', '-')} has no effect when no effort obeys the rules."


def _idle_in_cohorts(arguments: argparse.Namespace) -> Iterator[str]:
    if arguments.plus_group and arguments.oldest_from_ages != Assumptions.oldest_from_ages:
        yield "--oldest-from-ages has no effect with --plus-group, which shares the F of the age before it."
