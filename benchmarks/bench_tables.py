"""Reading tables at ten times their usual size, refusing input past the limits, and the cost of the cache."""

import os
import tempfile
import tracemalloc
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from unittest.mock import patch

import numpy as np

from benchmarks.measure import Figure, median_seconds
from callbacks.storage import cached
from data.fleet.series import FORMAT, read_series, series_sheet
from data.octopus.catch_at_age import CATCH_FORMAT
from data.production.series import production_format
from data.spreadsheets import write_csv, write_xlsx
from data.tables import Format, TableFile, limits, previews, read_tables
from data.tables.cells import workbooks
from engine.fleet.results.series import SurveySeries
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


def _peak_bytes(job: Callable[[], None]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _lines(header: str, rows: Iterable[str]) -> TableFile:
    return TableFile("\n".join([header, *rows]).encode(), "table.csv")


def _shapes(scale: int) -> dict[str, tuple[TableFile, Format]]:
    """At scale 1, each has a few thousand values."""
    years, value = range(1970, 2020), lambda n: 100 + n * 7919 % 1000
    index = _lines("year,cpue", (f"{year},{value(year)}" for year in years))
    trips = (
        f"{n // 4},{2000 + n // 4 % 10},{n // 40 % 12 + 1},gear {n // 4 % 3},"
        f"species {n % 4 + n // 4 % 9},{value(n)},{9 * value(n)}"
        for n in range(10_000 * scale)
    )
    ports = (
        f"{year},{month},port {port},{value(year + month + port)},{value(port)}"
        for year in years
        for month in range(1, 13)
        for port in range(10 * scale)
    )
    countries = (
        f"country {n},{','.join(str(value(n + year)) for year in years)}" for n in range(100 * scale)
    )
    across = replace(
        _lines(f"country,{','.join(map(str, years))}", countries), summed=("country",), joined=(index,)
    )
    ages = (f"{year},fleet {n // 10},{n % 10},{value(n + year)}" for year in years for n in range(50 * scale))
    return {
        "A landing survey": (_lines("trip,year,month,gear,species,catch,value", trips), FORMAT),
        "Months and ports": (_lines("year,month,port,catch,effort", ports), production_format()),
        "Years across, joined": (across, production_format()),
        "A row an age": (_lines("year,fleet,age,number", ages), CATCH_FORMAT),
    }


def _preview_and_read(file: TableFile, wanted: Format) -> None:
    previews(file, wanted)
    assert wanted.interpret
    wanted.interpret(read_tables(file, wanted))


def _refuse(content: bytes) -> None:
    try:
        _read(content)
    except InputError:
        return
    raise AssertionError("this should have been refused")


def _growth(kind: str, what: str, usual: Callable[[], None], tenfold: Callable[[], None]) -> Iterator[Figure]:
    seconds = median_seconds(usual, 5)
    yield Figure(f"{kind}: {what}", 1000 * seconds, "ms")
    yield Figure(f"{kind}: time at ten times the rows", median_seconds(tenfold, 3) / seconds, "×", at_most=15)
    yield Figure(
        f"{kind}: memory at ten times the rows", _peak_bytes(tenfold) / _peak_bytes(usual), "×", at_most=12
    )


def figures() -> Iterator[Figure]:
    sheets = series_sheet(_survey(7)), series_sheet(_survey(35))
    rows = len(sheets[0].rows)
    for kind, write in {"CSV": write_csv, "xlsx": lambda sheet: write_xlsx([sheet])}.items():
        usual, tenfold = (partial(_read, write(sheet)) for sheet in sheets)
        yield from _growth(kind, f"a series file of {rows} rows", usual, tenfold)
    for (kind, small), large in zip(_shapes(1).items(), _shapes(10).values(), strict=True):
        jobs = partial(_preview_and_read, *small), partial(_preview_and_read, *large)
        yield from _growth(kind, f"previewing and reading {len(small[0].content) // 1000} kB", *jobs)

    too_long = b"year,catch\n" + b"2001,5\n" * limits.MAX_ROWS
    yield Figure("Refusing too many rows", 1000 * median_seconds(partial(_refuse, too_long), 5), "ms")

    result = os.urandom(20_000)
    with tempfile.TemporaryDirectory() as home, patch.dict(os.environ, KAYAR_HOME=home, KAYAR_REDIS_URL=""):
        miss = median_seconds(lambda: cached(os.urandom(16), lambda: result), 500)
    yield Figure("What a cache miss adds to a 20 kB result", 1000 * miss, "ms")
