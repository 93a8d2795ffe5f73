"""The state-space model's status beside that of stocks' own assessments, and the error that reconciles them.

FOLDER holds `assessed_stocks.csv` (stock, year, catch, survey) and `accepted_status.csv` (stock, year,
biomass_ratio, mortality_ratio). Kayar does not ship them. Any `surveyed_stocks/STOCK.csv` is fitted too.
"""

import argparse
import csv
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from data.production.series import read_production
from data.tables import TableFile
from engine.compiled import Flags, Floats
from engine.production.series import ProductionSeries
from engine.production.settings import Form
from engine.production.state_space.doubts import Doubts
from engine.production.state_space.priors import ModelError, Priors
from engine.production.uncertainty import LEVEL
from scripts.check_advice import without_peels

RATIOS = ("biomass_ratio", "mortality_ratio")
NAMES = ("B/B_MSY", "F/F_MSY", "their product, which is the catch over MSY")
AIM = 0.87  # the share of the stocks in hand that the intervals must hold, so that 85 % of others are held
FOLDS = 10
SCALES = np.arange(0, 2.01, 0.05)  # of the errors in use


class Fitted(NamedTuple):
    """Each array's first axis is the stock."""

    draws: Floats  # [stock, ratio, draw], as the model alone has them
    accepted: Floats  # [stock, ratio]
    withheld: Flags


def stocks_in(folder: Path) -> Iterator[tuple[str, ProductionSeries]]:
    rows: dict[str, list[list[float]]] = {}
    for row in csv.DictReader((folder / "assessed_stocks.csv").read_text().splitlines()):
        rows.setdefault(row["stock"], []).append(
            [float(row[key] or "nan") for key in ("year", "catch", "survey")]
        )
    for name, values in rows.items():
        years, catch, survey = np.transpose(values)
        yield (
            name,
            ProductionSeries(
                years.astype(int), catch, indices={"survey": survey}, commercial={"survey": False}
            ),
        )
    for path in sorted(folder.glob("surveyed_stocks/*.csv")):
        yield path.stem, read_production(TableFile.from_path(path)).series


def fit_all(folder: Path) -> tuple[list[str], Fitted]:
    lines = (folder / "accepted_status.csv").read_text().splitlines()
    accepted = {row["stock"]: [float(row[ratio]) for ratio in RATIOS] for row in csv.DictReader(lines)}
    names, rows = [], []
    for name, series in stocks_in(folder):
        result = without_peels(series)
        names.append(name)
        rows.append(
            ([result.fit.modelled[ratio] for ratio in RATIOS], accepted[name], not result.status_known)
        )
    return names, Fitted(*map(np.array, zip(*rows, strict=True)))


def held(fitted: Fitted, error: ModelError | None) -> tuple[Flags, Floats]:
    """[stock, one of `NAMES`]: whether the interval holds the accepted value, and its top over its bottom."""
    doubts = Doubts.of(error, Form.SCHAEFER, np.full(fitted.draws.shape[-1], 2.0))
    draws, accepted = (
        np.concatenate([values, values.prod(axis=1, keepdims=True)], axis=1)
        for values in (fitted.draws * [doubts.biomass, doubts.fishing], fitted.accepted)
    )
    low, high = np.quantile(draws, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], axis=-1)
    return (low <= accepted) & (accepted <= high), high / low


def cross_validated(fitted: Fitted, error: ModelError) -> tuple[Flags, Floats, Floats]:
    """As `held`, each fold with the least error that reaches `AIM` on the others; and its scale."""
    scaled = [
        error._replace(biomass=scale * error.biomass, fishing=scale * error.fishing) for scale in SCALES
    ]
    hits, widths = map(np.array, zip(*(held(fitted, each) for each in scaled), strict=True))
    stocks = np.arange(len(fitted.accepted))
    chosen = np.empty(len(stocks), int)
    for fold in range(FOLDS):
        is_out = stocks % FOLDS == fold
        enough = np.flatnonzero((hits[:, ~is_out, :2].mean(axis=1) >= AIM).all(axis=1))
        chosen[is_out] = enough[0] if len(enough) else -1
    return hits[chosen, stocks], widths[chosen, stocks], SCALES[chosen]


def _report(title: str, hits: Flags, widths: Floats) -> None:
    parts = zip(NAMES, hits.mean(axis=0), np.median(widths, axis=0), strict=True)
    print(f"{title}:", "; ".join(f"{name} {share:.0%} (×{width:.1f})" for name, share, width in parts))


def describe(fitted: Fitted) -> None:
    error = Priors().model_error
    assert error is not None
    _report("The model alone", *held(fitted, None))
    _report("With the error in use", *held(fitted, error))
    hits, widths, scales = cross_validated(fitted, error)
    _report(f"Cross-validated, with {scales.min():.2f} to {scales.max():.2f} times that error", hits, widths)
    medians, withheld = np.median(fitted.draws, axis=-1), fitted.withheld
    overfished, overfishing = fitted.accepted[:, 0] < 1, fitted.accepted[:, 1] > 1
    print(
        f"Withheld: {withheld.sum()} of {len(withheld)}, and {(withheld & overfished).sum()} were overfished,"
    )
    print("  with a median B/B_MSY and F/F_MSY of", np.median(fitted.accepted[withheld & overfished], axis=0))
    for name, is_so, is_said in (
        ("Overfished", overfished, medians[:, 0] < 1),
        ("Overfishing", overfishing, medians[:, 1] > 1),
    ):
        missed = is_so & ~is_said & ~withheld
        print(f"{name}: {is_so.sum()}; {(is_so & withheld).sum()} are withheld, and {missed.sum()} missed.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    folder = parser.parse_args().folder
    names, fitted = fit_all(folder)
    is_surveyed = np.array([(folder / "surveyed_stocks" / f"{name}.csv").exists() for name in names])
    for chosen in (~is_surveyed, np.ones(len(names), bool)):
        print(f"\n{chosen.sum()} stocks")
        describe(Fitted(*(values[chosen] for values in fitted)))
    print(f"{time.process_time():.0f} CPU seconds")
