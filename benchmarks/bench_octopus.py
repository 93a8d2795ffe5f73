"""The grid of closures and sizes against a plain NumPy loop, its growth with the series, and the sliders."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.bench_moves import answer_figures, timed_server
from benchmarks.measure import Figure, median_seconds
from callbacks.tabs.octopus import TAB
from data.octopus import paper
from engine.compiled import Floats
from engine.octopus.advice import CLOSURES, Analysis
from engine.octopus.projection import PAPER_RESPONSE, project_grid
from layouts.controls import Slider, inputs


def numpy_grid(analysis: Analysis) -> Floats:
    """Yield (closure, size, year): a loop over options and months, with the ages as vectors."""
    cohorts, catch = analysis.cohorts, analysis.catch
    yields = np.empty((len(CLOSURES), len(analysis.spared_ages), len(catch.numbers)))
    for row, closure in enumerate(CLOSURES):
        for column, spared in enumerate(analysis.spared_ages.values()):
            fishing = cohorts.fishing_mortality.copy()
            fishing[(catch.step_months - closure.first_month) % 12 < closure.months] = 0
            fishing[:, :spared] = 0
            total = fishing + cohorts.natural_mortality
            survival, numbers = np.exp(-total), cohorts.abundance.copy()
            for step in range(1, len(numbers)):
                numbers[step, 1:] = numbers[step - 1, :-1] * survival[step - 1, :-1]
            caught = numbers * (1 - survival) * fishing / total
            yields[row, column] = (caught * catch.tonnes_per_unit).sum(axis=1)
    return catch.by_year(yields)


def kernel_grid(analysis: Analysis) -> Floats:
    spared = list(analysis.spared_ages.values())
    worth = analysis.catch.tonnes_per_unit
    return project_grid([analysis.cohorts], CLOSURES, spared, PAPER_RESPONSE, worth)[0][0]


def figures() -> Iterator[Figure]:
    tables, catch = paper.size_tables(), paper.reconstructed_catch()
    analysis = Analysis(tables.weigh(catch), tables, paper.ASSUMPTIONS)
    np.testing.assert_allclose(kernel_grid(analysis), numpy_grid(analysis), rtol=1e-10)
    # Short jobs run in batches: alone, they would slip between a busy machine's interruptions.
    kernel = median_seconds(lambda: [kernel_grid(analysis) for _ in range(50)]) / 50
    yield Figure("Full grid, 343 options over 48 months", 1000 * kernel, "ms")
    yield Figure(
        "Full grid, faster than a NumPy loop by",
        median_seconds(lambda: numpy_grid(analysis)) / kernel,
        "×",
        at_least=20,
    )

    longer = replace(analysis, catch=tables.weigh(replace(catch, numbers=np.tile(catch.numbers, (10, 1)))))
    usual = median_seconds(lambda: [analysis.at(0.2).gains for _ in range(50)]) / 50
    tenfold = median_seconds(lambda: [longer.at(0.2).gains for _ in range(5)]) / 5
    yield Figure("Cohort analysis and grid, at ten times the months", tenfold / usual, "×", at_most=15)

    sliders = {
        control.field: control
        for _, control in inputs(TAB.controls(TAB.state()))
        if isinstance(control, Slider)
    }
    moves = [("m", view.name) for view in TAB.views] + [("effort", "mortality"), ("displacement", "map")]
    with timed_server() as port:
        for field, view in moves:
            _, ratio = answer_figures(port, TAB.name, sliders[field], view)
            yield replace(ratio, name=f"“{field}” in the view “{view}”, over an empty callback")
