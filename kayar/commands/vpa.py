"""`kayar vpa`: a cohort analysis of catch at age."""

from callbacks.analyses.octopus import VpaOptions, assumptions_of, usual_assumptions
from data.octopus import paper
from engine.compiled import Floats
from engine.octopus.advice import ALL_YEARS, Analysis
from engine.octopus.agreement import Agreement
from engine.octopus.catch import CatchAtAge
from engine.octopus.cohort import Cohorts, cohort_analysis
from kayar.commands.cohort_notes import idle_in_vpa
from kayar.commands.cohort_tables import chosen_catch, chosen_mortality, chosen_tables
from kayar.commands.output import Result, print_table
from layouts.octopus import answer, stock
from layouts.octopus.study import OctopusStudy

OPTIONS = VpaOptions


def analyse(options: VpaOptions) -> Result:
    sizes = chosen_tables(options)
    catch = chosen_catch(options, sizes)
    options.advise(**usual_assumptions(monthly=catch.monthly))
    assumptions = assumptions_of(options, chosen_mortality(options, catch))
    cohorts = cohort_analysis(catch, assumptions)
    tonnes = {}
    if catch.weights_kg is not None:
        tonnes = {
            "yield_t": (catch.numbers * catch.tonnes_per_unit).sum(axis=1),
            "biomass_t": (cohorts.abundance * catch.tonnes_per_unit).sum(axis=1),
        }
    labels = {"steps": catch.step_labels, "ages": catch.ages, "animals_per_unit": catch.animals_per_unit}
    tables = {"F": cohorts.fishing_mortality, "N": cohorts.abundance, "C": catch.numbers}
    values = {**labels, **tables, **tonnes, "warnings": [*cohorts.warnings, *idle_in_vpa(options, catch)]}

    def study() -> OctopusStudy:
        return OctopusStudy(Agreement(Analysis(catch, sizes, assumptions), ()), paper.ADVICE, ALL_YEARS)

    def sentence() -> str:
        if catch.monthly:  # the tab's answer is then about closures
            return f"A cohort analysis of {len(catch.step_labels)} months and {len(catch.ages)} ages."
        return answer.answer(study()).in_full

    return Result(
        values,
        lambda: _print_tables(catch, cohorts, tonnes, sentence()),
        sentence,
        lambda: _summary(catch, cohorts, tonnes),
        lambda: stock.cohorts(study())[0],
    )


def _summary(
    catch: CatchAtAge, cohorts: Cohorts, tonnes: dict[str, Floats]
) -> dict[object, dict[str, float]]:
    columns = {
        "recruits": cohorts.recruitment,
        **tonnes,
        **{f"F_{age}": rates for age, rates in zip(catch.ages, cohorts.fishing_mortality.T, strict=True)},
    }
    return {
        step: {name: column[row] for name, column in columns.items()}
        for row, step in enumerate(catch.step_labels)
    }


def _print_tables(catch: CatchAtAge, cohorts: Cohorts, tonnes: dict[str, Floats], sentence: str) -> None:
    print(f"{sentence}\n")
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
