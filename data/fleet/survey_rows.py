"""Where each row of a series file or a landing survey belongs: its period, stratum and stock."""

from dataclasses import dataclass

import numpy as np

from data.fleet.survey_columns import STOCK, STRATUM, TRIP
from data.tables.account import Split
from data.tables.cells.values import header_words
from data.tables.meaning.choosing import ask_for
from data.tables.meaning.roles import CATCHES, DATE, EFFORT, FORTNIGHT, YEAR, Role
from data.tables.meaning.table import Table
from data.tables.meaning.tags import kind_of, values_of
from data.tables.series.periods import Periods, periods_of, require_calendar_years, too_long
from data.tables.series.splits import (
    Part,
    Rules,
    differing,
    joint,
    leaders,
    parts_of,
    without_sums,
    without_totals,
)
from data.vocabulary import Kind
from engine.compiled import Flags, Ints
from engine.messages import Message

MAX_YEARS = 200
_RULES = Rules(summed=(Kind.AREA, Kind.FLEET, Kind.PORT, Kind.TRIP, Kind.SORT), ways=("sum", "apart"))


@dataclass(frozen=True)
class Rows:
    """The arrays have a value for each row of the table."""

    steps_per_year: int
    first_year: int
    steps: int
    strata: tuple[str, ...]
    stocks: tuple[str, ...]
    cell: Ints  # step × number of strata + stratum
    stock: Ints  # −1 on a row that gives effort alone
    key: Ints  # the same for the rows of one stratum at one time, or of one trip
    parts: list[Part]  # the columns, such as a port, that part those rows and are summed
    kept: Flags  # all but totals
    is_by_trip: bool
    is_summed: bool  # whether some stratum's period has several ports, trips or days


def survey_rows(table: Table, source: Table | None = None) -> Rows:
    """`source` is the table as the user knows it, if this one was made from it."""
    when = periods_of(table)
    require_calendar_years(table, when)
    if np.ptp(when.year) >= MAX_YEARS:
        stray = int(np.abs(when.year - np.median(when.year)).argmax())
        too_long(table, stray, int(when.year[stray]), MAX_YEARS)
    stratum_names, stock_names = _names(table, STRATUM, "fleet"), _names(table, STOCK, "stock")
    stratum, stock = _numbered(stratum_names)[1], _numbered(stock_names)[1]
    key = joint(when.moment, stratum)
    kept = np.ones(len(table), dtype=bool)
    if table.has(STOCK):
        kept = without_totals(table, table.column(STOCK), key, kept, strict=True)
    if table.has(STRATUM):
        kept = without_totals(table, table.column(STRATUM), when.moment, kept, strict=True)
    if table.has(TRIP):
        key = joint(key, table.codes(table.column(TRIP)))
    parts, kept = _parts(table, key, stock, kept)
    for part in parts:
        if part.way == "apart":
            names = table.text(part.column, allow_blank=True)
            together = zip(stratum_names, names, strict=True)
            stratum_names = [
                f"{own} {name}".strip() if table.has(STRATUM) else name or own for own, name in together
            ]
            key = joint(key, part.codes)
    parts = [part for part in parts if part.way == "sum"]
    strata, stratum = _numbered(stratum_names, kept)
    stocks, stock = _numbered(stock_names, kept)
    is_by_trip = _is_by_trip(table, parts, joint(when.step, stratum), key)
    if not (table.has(EFFORT) or is_by_trip):
        ask_for(EFFORT, [source or table])
    when = _period_for_days(table, when, stratum, is_by_trip)
    first_year = int(when.year.min())
    steps = (int(when.year.max()) - first_year + 1) * when.steps_per_year
    cell = (when.step - first_year * when.steps_per_year) * len(strata) + stratum
    is_summed = bool(parts) or is_by_trip or len(np.unique(key[kept])) > len(np.unique(cell[kept]))
    _account_for_periods(table, when, cell[kept], key[kept], is_by_trip)
    return Rows(
        when.steps_per_year,
        first_year,
        steps,
        strata,
        stocks,
        cell,
        stock,
        key,
        parts,
        kept,
        is_by_trip,
        is_summed,
    )


def _names(table: Table, role: Role, only: str) -> list[str]:
    if table.has(role):
        return table.text(role, allow_blank=role is STOCK)
    table.note(
        "No column gives “{role}”, so all rows count as one, called “{name}”.",
        role=Message(role.label),
        name=only,
    )
    return [only] * len(table)


def _numbered(names: list[str], kept: Flags | None = None) -> tuple[tuple[str, ...], Ints]:
    """The distinct names, and each row's place among them; -1 for a blank."""
    present = (
        set(names) if kept is None or kept.all() else {n for n, keep in zip(names, kept, strict=True) if keep}
    )
    distinct = tuple(sorted(present - {""}, key=lambda name: (name.casefold(), name)))
    places = {name: place for place, name in enumerate(distinct)}
    return distinct, np.array([places.get(name, -1) for name in names], dtype=np.int64)


def _parts(table: Table, key: Ints, stock: Ints, kept: Flags) -> tuple[list[Part], Flags]:
    """A trip may list a species twice. Ports part the rows even where no two land the same species."""
    source = STOCK if table.has(STOCK) else YEAR
    parts, kept = parts_of(table, joint(key, stock), kept, source, _RULES, may_repeat=table.has(TRIP))
    for column in table.columns(CATCHES)[:1]:
        kept = without_sums(table, CATCHES, joint(key, stock), values_of(table, column), kept, parts)
    for column in table.unused():
        kind = kind_of(table, column)
        if kind not in (Kind.PORT, Kind.TRIP) or any(part.column == column for part in parts):
            continue
        coarse = joint(key, *(part.codes for part in parts))
        finer = joint(coarse, table.codes(column))
        if finer.max() > coarse.max() and (not table.has(EFFORT) or _efforts_differ(table, coarse)):
            table.account.splits[column.header] = Split("sum", _RULES.ways)
            parts.append(Part(column, kind, "sum", table.codes(column)))
    return parts, kept


def _efforts_differ(table: Table, key: Ints) -> bool:
    effort = table.numbers(EFFORT, allow_negative=True)
    rows = np.flatnonzero(~np.isnan(effort))
    return bool(differing(effort, rows, leaders(key, rows)).any())


def _is_by_trip(table: Table, parts: list[Part], cell: Ints, key: Ints) -> bool:
    """A row for each trip: trips are numbered, or boats are named on each day."""
    if table.has(TRIP):
        return bool(key.max() > cell.max()) or (
            not table.has(EFFORT) and len(header_words(table.column(TRIP).header)) > 1
        )
    boats = [part for part in parts if part.kind is Kind.TRIP and not _is_time(part)]
    return bool(boats) and (table.has(DATE) or any(map(_is_time, parts)) or not table.has(EFFORT))


def _is_time(part: Part) -> bool:
    return bool({"day", "jour", "week", "semaine"} & set(header_words(part.column.header)))


def _period_for_days(table: Table, when: Periods, stratum: Ints, is_by_trip: bool) -> Periods:
    """Dates that are days, and not the names of fortnights, are summed by month unless the user says."""
    daily = is_by_trip or joint(when.moment, stratum).max() > joint(when.step, stratum).max()
    by_date = when.steps_per_year == 24 and not table.has(FORTNIGHT)
    return when.coarsened(12) if daily and by_date and not table.file.step else when


def _account_for_periods(table: Table, when: Periods, cell: Ints, key: Ints, is_by_trip: bool) -> None:
    periods = np.unique(when.period)
    if when.steps_per_year == 12 and len(periods) == 4 and len(set(periods % 3)) == 1 and not table.file.step:
        table.warn(
            "Only every third month has rows. If each stands for a quarter, choose quarters as "
            "the period "
            "(in a command: --step quarter)."
        )
    counts = np.bincount(cell[np.unique(key, return_index=True)[1]])
    if not is_by_trip and table.file.step and len(set(counts[counts > 0].tolist())) > 1:
        table.warn("Some periods have fewer rows to sum than others, so their effort may be too low.")
