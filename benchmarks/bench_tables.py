"""Reading series at ten times their usual size, refusing input past the limits, and the cost of the cache."""

import os
import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import partial
from unittest.mock import patch

import numpy as np

from benchmarks.measure import Figure, median_seconds
from callbacks.storage import cached
from data.fleet.series import read_series, series_sheet
from data.tables import TableFile, limits, workbooks
from data.tables.spreadsheets import write_csv, write_xlsx
from engine.fleet.series import SurveySeries
from engine.messages import InputError


def _survey(strata: int) -> SurveySeries:
    """With 7 strata, the size of the paper's: 19 years of fortnights, and five stocks in each."""
    generator, names = np.random.default_rng(0), tuple(f"name {n:02}" for n in range(60))
    steps = 19 * 24 * (1 if strata == 7 else 2)
    effort, cpue = generator.lognormal(7, 1, (steps, strata)), generator.lognormal(2, 1, (steps, strata, 5))
    return SurveySeries(24, 1974, names[:strata], names[:5], effort.round(), cpue.round(4))


def _read(content: bytes) -> None:
    workbooks._unpack.cache_clear()
    read_series(TableFile(content, "series"))


def _peak_bytes(content: bytes) -> int:
    tracemalloc.start()
    _read(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _refuse(content: bytes) -> None:
    try:
        _read(content)
    except InputError:
        return
    raise AssertionError("this should have been refused")


def figures() -> Iterator[Figure]:
    sheets = series_sheet(_survey(7)), series_sheet(_survey(35))
    rows = len(sheets[0].rows)
    for kind, (usual, tenfold) in {
        "CSV": [write_csv(sheet) for sheet in sheets],
        "xlsx": [write_xlsx([sheet]) for sheet in sheets],
    }.items():
        seconds = median_seconds(partial(_read, usual), 5)
        yield Figure(f"{kind}: a series file of {rows} rows", 1000 * seconds, "ms")
        slower = median_seconds(partial(_read, tenfold), 3) / seconds
        yield Figure(f"{kind}: time at ten times the rows", slower, "×", at_most=15)
        yield Figure(
            f"{kind}: memory at ten times the rows",
            _peak_bytes(tenfold) / _peak_bytes(usual),
            "×",
            at_most=12,
        )

    too_long = b"year,catch\n" + b"2001,5\n" * limits.MAX_ROWS
    yield Figure("Refusing too many rows", 1000 * median_seconds(partial(_refuse, too_long), 5), "ms")

    result = os.urandom(20_000)
    with tempfile.TemporaryDirectory() as home, patch.dict(os.environ, KAYAR_HOME=home, KAYAR_REDIS_URL=""):
        miss = median_seconds(lambda: cached(os.urandom(16), lambda: result), 500)
    yield Figure("What a cache miss adds to a 20 kB result", 1000 * miss, "ms")
