"""The options of `kayar vpa` and `kayar octopus` that have no effect on these catches."""

from collections.abc import Iterator

from callbacks.analyses.octopus import CohortOptions, OctopusOptions, VpaOptions
from engine.octopus.catch import CatchAtAge
from engine.octopus.cohort import Assumptions


def idle_in_vpa(options: VpaOptions, catch: CatchAtAge) -> Iterator[str]:
    yield from _idle_in_cohorts(options)
    for name in () if catch.from_landings else ("categories", "growth"):
        if name in options.given:
            yield f"--{name} has no effect: these catches are already at age."


def idle_in_octopus(options: OctopusOptions, catch: CatchAtAge) -> Iterator[str]:
    yield from _idle_in_cohorts(options)
    if "categories" in options.given and not (catch.from_landings or options.by_value):
        yield "--categories has no effect on catches at age, without --by-value."
    if "first_month" in options.given and not options.months:
        yield "--first-month has no effect with --months 0."
    if options.equal_years and len(catch.years) == 1:
        yield "--equal-years has no effect on a single year."
    for name, usual in (("displacement", 0), ("release_survival", 1)):
        if getattr(options, name) != usual and not options.compliance * options.effort:
            yield f"--{name.replace('_', '-')} has no effect when no effort obeys the rules."


def _idle_in_cohorts(options: CohortOptions) -> Iterator[str]:
    if options.plus_group and options.oldest_from_ages != Assumptions.oldest_from_ages:
        yield "--oldest-from-ages has no effect with --plus-group, which shares the F of the age before it."
