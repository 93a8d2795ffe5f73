"""Reconstruct the octopus catch at age of 1996–99, which Jouffre & Caverivière did not publish.

    python -m scripts.reconstruct_octopus [--output FILE] [--others FILE] [--cross-validate]

A stock (monthly recruitment, a monthly level of F and a logistic selectivity a year) generates catches. These
go through the same cohort analysis and projection as a user's would, and least squares brings the result to
Table 4's yearly cells and the four annual yields. Many stocks would fit as well. The central one is smooth,
and OTHERS are set beside it so that advice does not rest on that choice.

Table 5 is the validation, and nothing here reads it. Choose settings by `--cross-validate` alone.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares
from scipy.special import expit

from data.octopus import paper
from engine.compiled import Flags, Floats
from engine.octopus.catch import CatchAtAge
from engine.octopus.cohort import Cohorts, cohort_analysis
from engine.octopus.projection import NO_CLOSURE, PAPER_RESPONSE, Closure, project, project_grid

FIRST_YEAR, YEARS, MONTHS = 1996, 4, 48
AGES = np.array([row.age for row in paper.size_tables().growth])
EARLIER_COHORTS = len(AGES) - 1  # those already at sea in the first month
# Residuals are in points of gain. These weights put the other terms on that scale.
SMOOTHING = 0.25  # half as much barely helps the cells left out, and makes F erratic
YIELD_WEIGHT = 100.0
TERMINAL_F_WEIGHT = 10.0
UNEVENNESS = 0.3  # assumed: the standard deviation of log recruitment and log F about a smooth course
OTHERS = ((SMOOTHING / 2, None), (SMOOTHING * 2, None), (SMOOTHING, 1), (SMOOTHING, 2))  # smoothing and seed

TARGETS = {
    cell: printed.gain_pct
    for cell, printed in paper.table4().items()
    if cell.year != "all" and printed.gain_pct is not None
}
_CLOSURES = [NO_CLOSURE, *dict.fromkeys(Closure(cell.first_month, cell.months) for cell in TARGETS)]
_SIZES = [0, *sorted({cell.min_size_g for cell in TARGETS})]
_PLACES = tuple(
    np.transpose(
        [
            (_CLOSURES.index(Closure(first_month, months)), _SIZES.index(size), int(year) - FIRST_YEAR)
            for year, first_month, months, size in TARGETS
        ]
    )
)
_TEMPLATE = paper.size_tables().weigh(CatchAtAge(np.ones((MONTHS, len(AGES))), AGES[0], FIRST_YEAR, 1))


def _split(parameters: Floats) -> list[Floats]:
    """Log recruitment, log F, and for each year the age at half selection and the log of its spread."""
    return np.split(parameters, np.cumsum([EARLIER_COHORTS + MONTHS, MONTHS, YEARS]))


def generate_catch(parameters: Floats) -> CatchAtAge:
    log_recruits, log_f, midpoint, log_spread = _split(parameters)
    selectivity = expit((AGES - midpoint[:, None]) / np.exp(log_spread[:, None]))
    selectivity[:, -1] = selectivity[:, -4:-1].mean(axis=1)  # as the cohort analysis assumes
    selectivity /= selectivity.max(axis=1, keepdims=True)
    fishing = np.exp(log_f[:, None]) * np.repeat(selectivity, 12, axis=0)
    abundance = np.zeros_like(fishing)
    abundance[:, 0] = np.exp(log_recruits[EARLIER_COHORTS:])
    # The cohorts at sea in the first month have lived through the first year's mean mortality.
    mortality_so_far = np.cumsum(paper.PAPER_M + fishing[:12, :-1].mean(axis=0))
    abundance[0, 1:] = np.exp(log_recruits[:EARLIER_COHORTS][::-1] - mortality_so_far)
    stock = Cohorts(_TEMPLATE, abundance, fishing, np.full_like(fishing, paper.PAPER_M), plus_group=False)
    return CatchAtAge(project(stock).landed, AGES[0], FIRST_YEAR, 1, _TEMPLATE.weights_kg)


def misfit(catch: CatchAtAge) -> tuple[Floats, Floats]:
    """Errors in Table 4's cells, in points, and the log ratios of the annual yields."""
    spared = paper.size_tables().spared_ages(catch)
    cohorts = cohort_analysis(catch, paper.ASSUMPTIONS)
    sizes = [spared[size] for size in _SIZES]
    (yields,), _ = project_grid([cohorts], _CLOSURES, sizes, PAPER_RESPONSE, catch.tonnes_per_unit)
    gains = 100 * (yields / yields[0, 0] - 1)
    printed_yields = list(paper.reference_yields_t().values())
    return gains[_PLACES] - list(TARGETS.values()), np.log(yields[0, 0] / printed_yields)


def _roughness(parameters: Floats) -> Floats:
    """Small when months follow on from each other, seasons repeat and selectivity is steady."""
    log_recruits, log_f, midpoint, log_spread = _split(parameters)
    terms = [midpoint - midpoint.mean(), 2 * log_spread]
    for series in (log_recruits, log_f):
        change = np.diff(series)
        terms += [change, np.diff(change), change[12:] - change[:-12]]
    return np.concatenate(terms)


def calibrate(used: Flags, smoothing: float = SMOOTHING, seed: int | None = None) -> CatchAtAge:
    """Fit the cells of TARGETS that are flagged as used.

    With a `seed`, the stock is drawn towards a random uneven one in place of a flat one. That changes most
    what Table 4 says least about, such as the months from December to April.
    """
    counts = [EARLIER_COHORTS + MONTHS, MONTHS, YEARS, YEARS]
    uneven = np.zeros(sum(counts))
    if seed is not None:
        uneven = np.random.default_rng(seed).normal(0, UNEVENNESS, sum(counts))

    def residuals(parameters: Floats) -> Floats:
        gain_errors, yield_errors = misfit(generate_catch(parameters))
        last_f_error = _split(parameters)[1][-1:] - np.log(paper.TERMINAL_F)
        return np.concatenate(
            [
                gain_errors[used],
                YIELD_WEIGHT * yield_errors,
                TERMINAL_F_WEIGHT * last_f_error,
                smoothing * _roughness(parameters - uneven),
            ]
        )

    start, lowest, highest = (
        np.repeat(values, counts)
        for values in ([np.log(5e6), np.log(0.25), 8, 0], [10, -7, 4, -2], [22, 1, 14, 2])
    )
    steps = np.full(len(start), 1e-6)  # well above the tolerance of the cohort analysis
    fit = least_squares(residuals, start, bounds=(lowest, highest), diff_step=steps, ftol=1e-7, max_nfev=200)
    if not fit.success:
        raise SystemExit(f"The calibration did not converge: {fit.message}")
    return generate_catch(fit.x)


def _rms(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def cross_validate(smoothing: float) -> float:
    """RMS error, in points, on each quarter of the cells when it is left out of the fit."""
    quarter = np.random.default_rng(0).permutation(len(TARGETS)) % 4
    errors = [misfit(calibrate(quarter != out, smoothing))[0][quarter == out] for out in range(4)]
    return _rms(np.concatenate(errors))


def write(catches: Sequence[CatchAtAge], path: Path) -> None:
    """Several are told apart by a first column, which counts from 2: the central one is the first."""
    numbered = len(catches) > 1
    lines = [
        "# Reconstructed from Table 4 of Jouffre & Caverivière "
        "by scripts/reconstruct_octopus.py; not observed.",
        "reconstruction," * numbered + f"year,month,{','.join(map(str, AGES))}",
    ]
    for place, catch in enumerate(catches, 2):
        for year, month, numbers in zip(catch.step_years, catch.step_months, catch.numbers, strict=True):
            values = (*[place] * numbered, year, month, *numbers)
            lines.append(",".join(f"{value:.0f}" for value in values))
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description="Reconstruct the octopus catch at age of 1996–99.")
    parser.add_argument("--output", type=Path, default=paper.RECONSTRUCTED_CATCH)
    parser.add_argument("--others", type=Path, default=paper.OTHER_RECONSTRUCTIONS)
    parser.add_argument(
        "--cross-validate", action="store_true", help="compare smoothing weights; write nothing"
    )
    arguments = parser.parse_args()
    if arguments.cross_validate:
        for smoothing in (SMOOTHING / 2, SMOOTHING, SMOOTHING * 2):
            print(f"smoothing {smoothing:g}: {cross_validate(smoothing):.2f} points RMS on cells left out")
        return
    every_cell = np.ones(len(TARGETS), bool)
    catches = [calibrate(every_cell, *settings) for settings in ((SMOOTHING, None), *OTHERS)]
    write(catches[:1], arguments.output)
    write(catches[1:], arguments.others)
    for place, catch in enumerate(catches, 1):
        gain_errors, yield_errors = misfit(catch)
        print(
            f"Reconstruction {place}: Table 4 to {_rms(gain_errors):.2f} points RMS, "
            f"worst {abs(gain_errors).max():.2f}; "
            f"annual yields within {100 * abs(np.expm1(yield_errors)).max():.2f} %"
        )


if __name__ == "__main__":
    main()
