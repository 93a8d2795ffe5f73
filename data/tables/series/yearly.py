"""Rows of any fineness, from one file or several, brought to one value a year."""

import re
from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from data.tables.cells.values import as_text, header_key, is_blank, listing, shortened
from data.tables.layout.sources import SEA_AROUND_US
from data.tables.meaning.roles import CATCHES, DATE, FORTNIGHT, MONTH, QUARTER, YEAR, Role
from data.tables.meaning.table import Column, Table, blank
from data.tables.meaning.tags import kind_of
from data.tables.series.amounts import too_extreme
from data.tables.series.doubts import measurements
from data.tables.series.periods import month_of, not_a_month, periods_of, too_long, years_of
from data.tables.series.splits import Part, Rules, differing, joint, leaders, parts_of
from data.vocabulary import Kind
from engine.compiled import Flags, Floats, Ints
from engine.messages import InputError, Message

Yearly = dict[int, float]  # a year with no value is absent

# Only under their very names, so that "survey_month" and "quarter 1 survey" stay free for other roles.
WITHIN_YEAR = tuple(
    replace(role, exact=True, aliases=(*role.aliases, *more))
    for role, more in ((QUARTER, ()), (MONTH, ("mon", "seas")), (FORTNIGHT, ()))
)
_DECIMAL_TIME = re.compile(r"time( ?[cie])?( \d+)?")
_LARGEST = 1e100  # sums of these cannot overflow


class Rows(NamedTuple):
    """The rows that give one column's values."""

    values: Floats  # for every row of the table
    given: Flags
    parts: list[Part]


class Years:
    """A table's rows by year. `time` is a column of decimal years, as in SPiCT, to use for its own."""

    def __init__(self, table: Table, rules: Rules, time: Column | None = None) -> None:
        self.table, self._rules = table, rules
        if time is None and table.has(YEAR) and holds_decimal_years(table, table.column(YEAR)):
            time = table.column(YEAR)
        self._time = time
        if time:
            times = table.numbers(time)
            for index in np.flatnonzero(times > 9999)[:1]:
                table.fail(int(index), time, too_extreme(times[index]))
            self.year = np.floor(np.nan_to_num(times, nan=-1)).astype(np.int64)
        elif table.has(YEAR) or table.has(DATE):
            self.year = years_of(table)
        else:
            self.year = periods_of(table).year

    @cached_property
    def _within(self) -> tuple[Floats, Ints]:
        """Each row's share of the year passed, NaN if the file does not say, and a number for its time."""
        table = self.table
        if self._time:
            share = table.numbers(self._time) % 1
        elif len(np.unique(self.year)) == len(table):
            share = np.full(len(table), np.nan)
        elif table.has(MONTH) and any(map(is_blank, cells := table.cells(MONTH))):
            months = {cell: np.nan if is_blank(cell) else month_of(cell) for cell in dict.fromkeys(cells)}
            for cell in (cell for cell, month in months.items() if month is None):
                table.fail(cells.index(cell), MONTH, not_a_month(shortened(cell)))
            share = (np.array([months[cell] for cell in cells], dtype=np.float64) - 0.5) / 12
        else:
            when = periods_of(table)
            share = (when.period - 0.5) / when.steps_per_year
            return share * (1 if when.steps_per_year > 1 else np.nan), joint(self.year, when.moment)
        return share, joint(self.year, np.nan_to_num(1e6 * share, nan=-1).astype(np.int64))

    @property
    def share(self) -> Floats:
        return self._within[0]

    @property
    def moment(self) -> Ints:
        return self._within[1]

    def rows(self, column: Column, *, signed: bool = False, is_index: bool = False) -> Rows:
        table = self.table
        given = ~np.isnan(table.numbers(column, allow_negative=True))
        for index in np.flatnonzero(given & (self.year < 0))[:1]:
            table.fail(int(index), self._time or YEAR, blank())
        # In a file of indices, two surveys are two series even if they share no year.
        span = self.year * (table.has(CATCHES) or not is_index)
        parts, given = parts_of(
            table,
            self.moment,
            given,
            self._time or YEAR,
            self._rules,
            series=span,
            may_repeat=table.source == SEA_AROUND_US,
        )
        series = joint(*(part.codes for part in parts)) if parts else None
        values = measurements(table, column, signed=signed, is_index=is_index, series=series)
        for index in np.flatnonzero(np.abs(values) > _LARGEST)[:1]:
            table.fail(int(index), column, too_extreme(values[index]))
        self._warn_of_changes(given, (Kind.SUBJECT, Kind.SERIES, Kind.FLEET) if is_index else (Kind.SUBJECT,))
        return Rows(values, given & ~np.isnan(values), parts)

    def _warn_of_changes(self, given: Flags, kinds: Collection[Kind]) -> None:
        unused = [] if self.table.account.splits else self.table.unused()
        for column in [column for column in unused if kind_of(self.table, column) in kinds][:3]:
            names = dict.fromkeys(
                as_text(cell) for cell, kept in zip(self.table.cells(column), given, strict=True) if kept
            )
            if len(np.unique(self.table.codes(column)[given])) > 1 + ("" in names):
                self.table.warn(
                    Message(
                        "Column “{column}” changes over the years ({values}), yet all are read as "
                        "one series.",
                        column=shortened(column.header),
                        values=listing(filter(None, names), 4),
                    )
                )

    def total(self, values: Floats, given: Flags) -> Yearly:
        years, places = np.unique(self.year[given], return_inverse=True)
        return dict(zip(years.tolist(), np.bincount(places, values[given]).tolist(), strict=True))

    def mean(self, values: Floats, given: Flags, weights: Floats | None = None) -> Yearly:
        """Weighted, if every value has a weight above zero. A year's only value stays exactly as it is."""
        weights = weights if weights is not None and (weights[given] > 0).all() else np.ones(len(values))
        totals = self.total(weights, given)
        shares = np.zeros(len(values))
        shares[given] = weights[given] / np.array([totals[year] for year in self.year[given].tolist()])
        return self.total(values * shares, given)

    def is_finer(self, given: Flags) -> bool:
        """Whether some year has these rows at several times."""
        return len(np.unique(self.moment[given])) > len(np.unique(self.year[given]))

    def whole_total(self, column: Column, values: Floats, given: Flags) -> Yearly:
        """`total`, less a first or last year that the rows cover only in part."""
        totals = self.total(values, given)
        dated = given & ~np.isnan(self.share)
        if not (self.is_finer(given) and dated.any()):
            return totals
        self.table.account.note(
            Message("“{column}” is summed over each year.", column=shortened(column.header))
        )
        rows = np.flatnonzero(given)
        if len(set(totals.values())) > 2 and not differing(values, rows, leaders(self.year, rows)).any():
            self.table.account.note(
                Message(
                    "“{column}” is the same on all of a year's rows. If that is the year's total, repeated, "
                    "give it on one row only.",
                    column=shortened(column.header),
                )
            )
        year, month = np.divmod(
            np.unique(12 * self.year[dated] + (12 * self.share[dated]).astype(np.int64)), 12
        )
        years, first, counts = np.unique(year, return_index=True, return_counts=True)
        starts, ends = month[first], month[first + counts - 1]
        cut = set()
        if len(years) > 2:
            cut |= {int(years[0])} if starts[0] > starts[1:].max() else set()
            cut |= {int(years[-1])} if ends[-1] < ends[:-1].min() else set()
        if cut:
            self.table.warn(
                Message(
                    "Left out, as the rows cover only a part of the year: {years}.",
                    years=listing(sorted(cut)),
                )
            )
        if short := [year for year in years[counts < np.median(counts)].tolist() if year not in cut]:
            self.table.warn(
                Message(
                    "These years have values for fewer periods than the others, so their totals may "
                    "be too low: "
                    "{years}.",
                    years=listing(short),
                )
            )
        return {year: total for year, total in totals.items() if year not in cut}

    def apart(self, rows: Rows) -> Iterator[tuple[str, Flags]]:
        """The name and the rows of each series that is kept apart; one with no name if there is none."""
        parts = [part for part in rows.parts if part.way == "apart"]
        if not parts:
            yield "", rows.given
            return
        key, names = joint(*(part.codes for part in parts)), [self.table.cells(part.column) for part in parts]
        for first in np.unique(leaders(key, np.flatnonzero(rows.given))):
            yield " ".join(shortened(cells[first]) for cells in names), rows.given & (key == key[first])

    def season(self, column: Column, rows: Rows, *, whole: bool) -> tuple["Years", Flags]:
        """The rows of the months chosen, each in the year that the season ends.

        With `whole`, a year that lacks one of those months is left out: their mean would be biased.
        """
        table, given = self.table, rows.given
        if pooled := [part.column.header for part in rows.parts if part.way == "sum"]:
            table.account.note(
                Message(
                    "“{column}” is averaged, and not added up, over: {parts}.",
                    column=shortened(column.header),
                    parts=listing(pooled),
                )
            )
        if not self.is_finer(given) or np.isnan(self.share[given]).any():
            return self, given
        table.account.relevant.add("months")
        month = (12 * np.nan_to_num(self.share)).astype(np.int64) + 1
        chosen = np.array(table.file.months or range(1, 13))
        given = given & np.isin(month, chosen)
        if not given.any():
            table.refuse(
                Message("“{column}” has no value in the months chosen.", column=shortened(column.header))
            )
        shifted = copy(self)
        wraps = np.flatnonzero(np.diff(chosen) < 0)
        shifted.year = self.year + np.isin(month, chosen[: wraps[0] + 1] if len(wraps) else ())
        name = shortened(column.header)
        table.account.note(
            Message(
                "“{column}” is averaged over the months {months}.", column=name, months=listing(chosen, 12)
            )
            if table.file.months
            else Message("“{column}” is averaged over each whole year.", column=name)
        )
        if len(wraps):
            table.account.note(
                Message("A season that runs over New Year counts for the year in which it ends.")
            )
        years, counts = np.unique(np.unique((12 * shifted.year + month - 1)[given]) // 12, return_counts=True)
        if whole and len(short := years[counts < counts.max()]):
            table.account.note(
                Message("Left out, as the rows cover only a part of the year: {years}.", years=listing(short))
            )
            given = given & ~np.isin(shifted.year, short)
        return shifted, given


def holds_decimal_years(table: Table, column: Column) -> bool:
    return bool(_DECIMAL_TIME.fullmatch(header_key(column.name))) and table.is_numeric(column)


def only_table_with(role: Role, tables: Sequence[Years]) -> Years | None:
    """For a role that one column plays among all the files."""
    found = [years for years in tables if years.table.has(role)]
    if len(found) > 1:
        found[1].table.refuse(
            Message(
                "“{role}” is also in “{file}”. Use one of the two (in a command: --column 2:{name}= "
                "leaves out "
                "that of the second file).",
                role=Message(role.label),
                file=found[0].table.file.name,
                name=role.name,
            )
        )
    return found[0] if found else None


def on_years(values: Yearly, years: Ints) -> Floats:
    return np.array([values.get(year, np.nan) for year in years.tolist()], dtype=np.float64)


def year_span(years: Years, values: Yearly, limit: int) -> tuple[int, int]:
    """The first and the last year. One far from the others is named by its row."""
    first, last = min(values), max(values)
    if len(values) > limit:
        raise InputError("There are {count} years, and the limit is {limit}.", count=len(values), limit=limit)
    if last - first >= limit:
        stray = max((first, last), key=lambda year: abs(year - np.median(list(values))))
        too_long(years.table, int((years.year == stray).argmax()), stray, limit)
    return first, last


def no_common_year(catch: Collection[int], index: Collection[int]) -> InputError:
    return InputError(
        "The catches ({first}–{last}) have no year in common with the indices ({start}–{end}).",
        first=str(min(catch)),
        last=str(max(catch)),
        start=str(min(index)),
        end=str(max(index)),
    )
