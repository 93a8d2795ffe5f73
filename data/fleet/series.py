"""The series file: `year` and a period, `stratum`, `stock`, `effort`, and `cpue` or `catch`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from data.fleet.species_columns import PER_SPECIES, with_a_row_a_species
from data.fleet.survey_columns import PRICE, RAISING, ROLES, STOCK, STRATUM, VALUE, choose_columns
from data.fleet.survey_rows import Rows, survey_rows
from data.fleet.survey_values import Efforts, catches_of, efforts_of, prices_of, repeated_totals
from data.spreadsheets import Sheet
from data.tables import Format, TableFile, read_table
from data.tables.cells.values import listing
from data.tables.meaning.roles import CATCHES, CPUE, EFFORT, FORTNIGHT, MONTH, QUARTER, YEAR
from data.tables.meaning.table import Table
from data.tables.series.amounts import units_of
from data.tables.series.splits import leaders
from engine.compiled import Flags, Floats, Ints
from engine.fleet.results.series import SurveySeries
from engine.messages import InputError, Message

MAX_STRATA = 60
MAX_STOCKS = 100
MAX_VALUES = 5_000_000  # steps × strata × stocks
ALL_SPECIES, OTHER_SPECIES = "all species", "other species"
# By default a landing survey keeps apart at most this many species, each with this share of the catch.
_MAIN_SPECIES, _MAIN_SHARE = 10, 0.01


def read_series(file: TableFile) -> SurveySeries:
    """Read series by period, or a landing survey by trip. Strata and stocks are sorted by name.

    A stratum's effort repeats on its stocks' rows, or stands on one of them. A row with a blank stock gives
    effort alone. `catch` is used where there is no `cpue` column. Ports and trips are summed.
    """
    return _series([read_table(file, FORMAT)])


def _series(tables: Sequence[Table]) -> SurveySeries:
    table, rows = _long(tables[0]) if tables[0].has(PER_SPECIES) else (tables[0], survey_rows(tables[0]))
    effort = efforts_of(table, rows)
    rates, catch = catches_of(table, rows, effort)
    is_priced = repeated_totals(table, rows, VALUE) is None
    if not (table.has(CPUE) or tables[0].has(PER_SPECIES)):
        rows = _with_totals_once(table, rows, catch)
        is_priced &= dict(table.file.repeated).get(CATCHES.name) != "once"  # those rows have no weight now
    if np.isnan(effort.on_row).all() and np.isnan(rates).all():
        raise InputError("“{name}” has no rows of data.", name=table.file.name)
    stocks, stock = _main_species(table, rows, catch * effort.raising)
    _check_size(rows.steps, len(rows.strata), len(stocks))
    shape = (rows.steps, len(rows.strata))
    total = _sums(rows.cell[effort.counted], (effort.on_row * effort.raising)[effort.counted], shape)
    total.flat[rows.cell[rows.kept & np.isnan(effort.on_row)]] = np.nan
    if rows.is_summed or stocks != rows.stocks:
        cpue = _summed_rates(rows, stock, len(stocks), effort, catch * effort.raising)
    else:
        cpue = np.full((*shape, len(stocks)), np.nan)
        named = rows.kept & (stock >= 0)
        cpue[*np.divmod(rows.cell[named], shape[1]), stock[named]] = rates[named]
    if not rows.is_by_trip:
        _count_absent_species(table, rows, stock, cpue, total)
    cpue[total == 0] = np.nan  # where no one fished, nothing was observed
    if not (np.nan_to_num(total) < 1e300).all() or np.isinf(cpue).any():
        raise InputError("The efforts or catches are too large to add up. Use another unit.")
    price, currency = (
        prices_of(table, np.where(rows.kept, stock, -1), len(stocks), catch, effort.raising)
        if is_priced
        else (None, "")
    )
    _account(table, rows, len(stocks), effort.counted, catch)
    with np.errstate(over="ignore"):
        tonnes = np.nansum(cpue * total[..., None], axis=2) / 1000
    table.account.totals[Message("Catch (t)")] = _by_year(rows, tonnes, total)
    table.account.totals[Message(EFFORT.label)] = _by_year(rows, total, total)
    return SurveySeries(
        rows.steps_per_year,
        rows.first_year,
        rows.strata,
        stocks,
        total,
        cpue,
        effort_unit=effort.unit,
        prices=price,
        currency=currency,
        notes=tuple(table.account.warnings),
    )


def _by_year(rows: Rows, values: Floats, effort: Floats) -> dict[int, float]:
    """The sums of [step, stratum], in the years that have an effort."""
    years = rows.steps // rows.steps_per_year
    sums, known = (
        np.nansum(values.reshape(years, -1), axis=1),
        ~np.isnan(effort.reshape(years, -1)).all(axis=1),
    )
    return {rows.first_year + int(year): float(sums[year]) for year in np.flatnonzero(known)}


def _with_totals_once(table: Table, rows: Rows, catch: Floats) -> Rows:
    """Clear the repeats of a total in `catch`. Species with no weight of their own become one stock."""
    if (key := repeated_totals(table, rows, CATCHES)) is None:
        return rows
    given = np.flatnonzero(rows.kept & ~np.isnan(catch))
    first = leaders(key, given)
    catch[given[given != first]] = 0.0
    if (rows.stock[given] == rows.stock[first]).all():
        return rows
    table.note("Each total counts once, and all species are one stock, “{name}”.", name=ALL_SPECIES)
    return replace(rows, stocks=(ALL_SPECIES,), stock=np.minimum(rows.stock, 0), is_summed=True)


def _long(table: Table) -> tuple[Table, Rows]:
    """In a trip's row, an empty cell is a species that it did not land."""
    for role in (CATCHES, CPUE, STOCK, VALUE, PRICE):
        if table.has(role):
            table.refuse(
                "Beside a column for each species, “{role}” cannot be used.", role=Message(role.label)
            )
    long = with_a_row_a_species(table, ROLES, STOCK)
    rows = survey_rows(long, table)
    if table.has(EFFORT):  # for the account
        units_of(table, EFFORT, table.column(EFFORT), weight=False)
    return with_a_row_a_species(table, ROLES, STOCK, blank=0.0) if rows.is_by_trip else long, rows


def _sums(places: Ints, values: Floats, shape: tuple[int, ...]) -> Floats:
    """NaN where there is nothing to sum."""
    size = int(np.prod(shape))
    return np.where(np.bincount(places, minlength=size), np.bincount(places, values, size), np.nan).reshape(
        shape
    )


def _summed_rates(rows: Rows, stock: Ints, stocks: int, efforts: Efforts, catch: Floats) -> Floats:
    """[step, stratum, stock]: the catch over the effort of the ports or trips that give both.

    A port or trip with no row for a stock caught none of it; one with a blank is left out.
    """
    shape = (rows.steps, len(rows.strata), stocks)
    effort, counted = efforts.on_row * efforts.raising, efforts.counted
    place = rows.cell * stocks + stock
    usable = rows.kept & (stock >= 0) & ~np.isnan(effort)
    known = usable & ~np.isnan(catch)
    caught = _sums(place[known], catch[known], shape)
    fished = _sums(rows.cell[counted], effort[counted], shape[:2])[..., None] + np.zeros(shape)
    pair = efforts.key * stocks + stock
    blank = np.flatnonzero(usable & ~np.isin(pair, pair[known]) & (effort > 0))
    blank = blank[np.unique(pair[blank], return_index=True)[1]]
    whole = fished.copy()
    fished -= np.nan_to_num(_sums(place[blank], effort[blank], shape))
    if rows.is_by_trip:  # no trip landed it: a zero, for a gear that sometimes does
        caught = np.where(np.isnan(caught) & (np.nansum(caught, axis=0) > 0), 0.0, caught)
    with np.errstate(all="ignore"):
        return np.where(fished > 1e-9 * whole, caught / fished, np.nan)


def _count_absent_species(table: Table, rows: Rows, stock: Ints, cpue: Floats, effort: Floats) -> None:
    """Write a zero in `cpue` where a stratum reports other stocks, and has no row for one that it lands."""
    named = rows.kept & (stock >= 0)
    absent = np.ones(cpue.shape, dtype=bool)
    absent[*np.divmod(rows.cell[named], len(rows.strata)), stock[named]] = False
    absent &= ((effort > 0) & ~np.isnan(cpue).all(axis=2))[..., None] & (cpue > 0).any(axis=0)
    if not absent.any():
        return
    table.account.relevant.add("absent")
    count = int(absent.sum())
    if table.file.absent == "missing":
        table.note("A species with no row is missing, not zero (periods: {count}).", count=count)
        return
    cpue[absent] = 0.0
    table.note(
        "Where the effort is known, a species with no row counts as a zero catch (periods: {count}). "
        "If it was not recorded, say so (in a command: --absent missing).",
        count=count,
    )


def _main_species(table: Table, rows: Rows, catch: Floats) -> tuple[tuple[str, ...], Ints]:
    """The stocks, and each row's place among them, with the minor ones as one."""
    named = rows.kept & (rows.stock >= 0)
    totals = np.bincount(rows.stock[named], np.nan_to_num(catch[named]), len(rows.stocks))
    count = table.file.main_species
    if count is None:
        major = min(_MAIN_SPECIES, int((totals >= _MAIN_SHARE * totals.sum()).sum()))
        count = major if rows.is_by_trip and major < len(totals) - 1 else len(totals)
    if len(totals) > (table.file.main_species or 2):
        table.account.relevant.add("main_species")
    if count >= len(totals):
        return rows.stocks, rows.stock
    order = np.argsort(-totals, kind="stable")
    main = sorted(place for place in order[:count].tolist() if rows.stocks[place].casefold() != OTHER_SPECIES)
    places = np.full(len(totals) + 1, len(main))
    places[main], places[-1] = np.arange(len(main)), -1
    table.note(
        "Grouped as “{name}”, with {share:.1%} of the catch: {species}.",
        name=OTHER_SPECIES,
        share=float(totals[order[count:]].sum() / (totals.sum() or 1)),
        species=listing(rows.stocks[place] for place in order[count:]),
    )
    return (*(rows.stocks[place] for place in main), OTHER_SPECIES), places[rows.stock]


def _account(table: Table, rows: Rows, stocks: int, counted: Flags, catch: Floats) -> None:
    table.note(
        "Periods with data: {periods}. Strata: {strata}. Stocks: {stocks}. Catch in all: {catch:,.0f} kg.",
        periods=len(np.unique(rows.cell[rows.kept] // len(rows.strata))),
        strata=len(rows.strata),
        stocks=stocks,
        catch=float(np.nansum(catch[rows.kept])),
    )
    if rows.is_by_trip:
        table.note("Trips sampled: {count:,.0f}.", count=float(counted.sum()))
        table.account.relevant |= set() if table.has(RAISING) else {"raising"}
        if not (table.has(RAISING) or table.file.raising):
            table.warn(
                "The effort is that of the trips sampled, not the fleet's: catches, stock sizes "
                "and incomes "
                "are too low, and a change in sampling looks like a change in fishing. Give a raising "
                "factor, the fleet's trips for each one sampled, as a number or in a column "
                "“raising” (in a command: --raise)."
            )


def period_column(steps_per_year: int) -> list[str]:
    """The header of the period's column; none in yearly series."""
    headers = {1: [], 4: [QUARTER.name], 12: [MONTH.name], 24: [FORTNIGHT.name]}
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


def _check_size(steps: int, strata: int, stocks: int) -> None:
    if strata > MAX_STRATA or stocks > MAX_STOCKS or steps * strata * stocks > MAX_VALUES:
        raise InputError(
            "The series are too large, with {strata} strata, {stocks} stocks and {steps} periods. "
            "The limits are {max_strata} strata, {max_stocks} stocks, "
            "and {max_values:,.0f} for the product of the three. "
            "Pick some rows, or group the minor species (in a command: --where, --main-species).",
            strata=strata,
            stocks=stocks,
            steps=steps,
            max_strata=MAX_STRATA,
            max_stocks=MAX_STOCKS,
            max_values=float(MAX_VALUES),
        )


FORMAT = Format(
    ROLES,
    choose_columns,
    _series,
    (CATCHES, EFFORT, CPUE),
    ("summed", "apart", "step", "main_species", "raising", "absent", "repeated"),
)
