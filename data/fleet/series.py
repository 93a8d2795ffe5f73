"""The series file: `year`, `fortnight` or `month`, `stratum`, `stock`, `effort`, and `cpue` or `catch`."""

import codecs

import numpy as np

from data.tables import (
    CATCH,
    CPUE,
    DATE,
    EFFORT,
    FORTNIGHT,
    MONTH,
    YEAR,
    Format,
    Role,
    Table,
    TableFile,
    optional,
    read_table,
)
from data.tables.spreadsheets import Sheet, write_csv
from engine.compiled import Floats, Ints
from engine.fleet.series import SurveySeries
from engine.messages import InputError, Message, translatable

MAX_YEARS = 200
MAX_STRATA = 60
MAX_STOCKS = 100
MAX_VALUES = 5_000_000  # steps × strata × stocks
_EFFORT_TOLERANCE = 1e-6  # relative: the same figure, rounded differently

STRATUM = Role(
    "stratum",
    translatable("Stratum"),
    ("strata", "fleet", "gear", "métier", "strate", "strates", "flottille", "engin"),
)
STOCK = Role("stock", translatable("Stock"), ("stocks", "species", "taxon", "espèce", "espèces"))
ROLES = (YEAR, MONTH, FORTNIGHT, DATE, STRATUM, STOCK, EFFORT, optional(CPUE), optional(CATCH))
FORMAT = Format(ROLES)


def read_series(file: TableFile) -> SurveySeries:
    """Read monthly, fortnightly or yearly series. Strata and stocks are sorted, so row order is immaterial.

    A stratum's effort repeats on its stocks' rows, or stands on one of them. A row with a blank stock gives
    effort alone. `catch` is used where there is no `cpue` column.
    """
    table = read_table(file, ROLES)
    when = table.periods()
    stratum_names, stock_names = table.text(STRATUM), table.text(STOCK, allow_blank=True)
    table.require_unique(zip(when.step.tolist(), stratum_names, stock_names, strict=True), STOCK)
    strata, stratum = _numbered(stratum_names)
    stocks, stock = _numbered(stock_names)
    first_year = int(when.year.min())
    steps = (int(when.year.max()) - first_year + 1) * when.steps_per_year
    _check_size(table, when.year, steps, len(strata), len(stocks))

    step = when.step - first_year * when.steps_per_year
    effort = _effort(table, step, stratum, (steps, len(strata)))
    rates = _catch_rates(table, effort[step, stratum])
    for index in np.flatnonzero((stock < 0) & ~np.isnan(rates))[:1]:
        table.fail(int(index), STOCK, Message("the value is missing."))
    if np.isnan(effort).all() and np.isnan(rates).all():
        raise InputError("“{name}” has no rows of data.", name=file.name)
    cpue = np.full((*effort.shape, len(stocks)), np.nan)
    named = stock >= 0
    cpue[step[named], stratum[named], stock[named]] = rates[named]
    return SurveySeries(when.steps_per_year, first_year, strata, stocks, effort, cpue)


def period_column(steps_per_year: int) -> list[str]:
    """The header of the period's column; none in yearly series."""
    headers = {1: [], 4: ["quarter"], 12: [MONTH.name], 24: [FORTNIGHT.name]}
    if steps_per_year not in headers:
        raise InputError("A series file has 1, 4, 12 or 24 steps a year, not {steps}.", steps=steps_per_year)
    return headers[steps_per_year]


def series_sheet(series: SurveySeries, title: str = "series", notes: tuple[str, ...] = ()) -> Sheet:
    """The series as rows: one for each step and each stock that a stratum ever reports."""
    period = period_column(series.steps_per_year)
    reported = [np.flatnonzero(count).tolist() for count in np.sum(~np.isnan(series.cpue), axis=0)]
    rows: list[list[object]] = []
    for step, when in enumerate(zip(series.years.tolist(), series.periods.tolist(), strict=True)):
        for stratum, name in enumerate(series.strata):
            effort, cpue = float(series.effort[step, stratum]), series.cpue[step, stratum].tolist()
            pairs = [(series.stocks[stock], cpue[stock]) for stock in reported[stratum]] or [("", None)]
            rows += [[*when[: 1 + len(period)], name, stock, effort, rate] for stock, rate in pairs]
    return Sheet(title, [YEAR.name, *period, STRATUM.name, STOCK.name, EFFORT.name, CPUE.name], rows, notes)


def write_series(series: SurveySeries) -> bytes:
    """Plain CSV, with the header on the first line and no comments, which `read_series` reads back."""
    return write_csv(series_sheet(series)).removeprefix(codecs.BOM_UTF8)


def _numbered(names: list[str]) -> tuple[tuple[str, ...], Ints]:
    """The distinct names, and each row's place among them; -1 for a blank."""
    distinct = tuple(sorted(set(names) - {""}, key=lambda name: (name.casefold(), name)))
    places = {name: place for place, name in enumerate(distinct)}
    return distinct, np.array([places.get(name, -1) for name in names], dtype=np.int64)


def _check_size(table: Table, years: Ints, steps: int, strata: int, stocks: int) -> None:
    if np.ptp(years) >= MAX_YEARS:
        stray = int(np.abs(years - np.median(years)).argmax())
        problem = Message(
            "with {year}, the series would span more than {limit} years.",
            year=str(years[stray]),
            limit=MAX_YEARS,
        )
        table.fail(stray, YEAR, problem)
    if strata > MAX_STRATA or stocks > MAX_STOCKS or steps * strata * stocks > MAX_VALUES:
        raise InputError(
            "The series are too large, with {strata} strata, {stocks} stocks and {steps} periods. "
            "The limits are {max_strata} strata, {max_stocks} stocks, "
            "and {max_values:,.0f} for the product of the three.",
            strata=strata,
            stocks=stocks,
            steps=steps,
            max_strata=MAX_STRATA,
            max_stocks=MAX_STOCKS,
            max_values=float(MAX_VALUES),
        )


def _effort(table: Table, step: Ints, stratum: Ints, shape: tuple[int, int]) -> Floats:
    values = table.numbers(EFFORT)
    given = np.flatnonzero(~np.isnan(values))
    cells, first, inverse = np.unique(
        (step * shape[1] + stratum)[given], return_index=True, return_inverse=True
    )
    leader = given[first][inverse]
    for clash in np.flatnonzero(~np.isclose(values[given], values[leader], rtol=_EFFORT_TOLERANCE, atol=0))[
        :1
    ]:
        problem = Message(
            "{value:g} differs from the {other:g} in row {row}. A stratum has one effort a period, "
            "repeated on each of its stocks' rows.",
            value=float(values[given[clash]]),
            other=float(values[leader[clash]]),
            row=table.row_numbers[leader[clash]],
        )
        table.fail(int(given[clash]), EFFORT, problem)
    effort = np.full(shape, np.nan)
    effort.flat[cells] = values[given[first]]
    return effort


def _catch_rates(table: Table, effort: Floats) -> Floats:
    """Each row's catch a unit of effort; missing where nobody fished, or where effort is unknown."""
    if table.has(CPUE) or not table.has(CATCH):
        return table.numbers(CPUE)
    catch = table.numbers(CATCH)
    with np.errstate(all="ignore"):
        rates = catch / effort
    for index in np.flatnonzero(np.isinf(rates))[:1]:
        table.fail(int(index), CATCH, Message("there is a catch, but the effort is zero."))
    return rates
