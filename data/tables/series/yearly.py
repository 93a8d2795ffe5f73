"""Rows of any fineness, from one file or several, brought to one value a year."""

import re
from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from data.tables.cells.values import as_text, header_key, is_blank, listing, shortened
from data.tables.layout.sources import SEA_AROUND_US
from data.tables.meaning.roles import CATCHES, DATE, FORTNIGHT, MONTH, QUARTER, YEAR, Role
from data.tables.meaning.table import BLANK, Column, Table
from data.tables.meaning.tags import kind_of
from data.tables.series.amounts import too_extreme
from data.tables.series.doubts import measurements
from data.tables.series.periods import NOT_A_MONTH, month_of, periods_of, too_long, years_of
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
        own = [c for c in table.columns(YEAR) if _DECIMAL_TIME.fullmatch(header_key(c.name))]
        self._time = time = time or next(filter(table.is_numeric, own), None)
        if time:
            times = table.numbers(time)
            for index in np.flatnonzero(times > 9999)[:1]:
                table.fail(index, time, too_extreme(times[index]))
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
        elif table.has(MONTH) and any(map(is_blank, table.cells(MONTH))):
            months = table.each(MONTH, lambda cell: np.nan if is_blank(cell) else month_of(cell), NOT_A_MONTH)
            share = (months - 0.5) / 12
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
            table.fail(index, self._time or YEAR, BLANK)
        # In a file of indices, two surveys are two series even if they share no year.
        span = self.year * (table.has(CATCHES) or not is_index)
        time, may_repeat = self._time or YEAR, table.source == SEA_AROUND_US
        parts, given = parts_of(
            table, self.moment, given, time, self._rules, series=span, may_repeat=may_repeat
        )
        series = joint(*(part.codes for part in parts)) if parts else None
        values = measurements(table, column, signed=signed, is_index=is_index, series=series)
        for index in np.flatnonzero(np.abs(values) > _LARGEST)[:1]:
            table.fail(index, column, too_extreme(values[index]))
        self._warn_of_changes(given, (Kind.SUBJECT, Kind.SERIES, Kind.FLEET) if is_index else (Kind.SUBJECT,))
        return Rows(values, given & ~np.isnan(values), parts)

    def _warn_of_changes(self, given: Flags, kinds: Collection[Kind]) -> None:
        unused = [] if self.table.account.splits else self.table.unused()
        for column in [column for column in unused if kind_of(self.table, column) in kinds][:3]:
            names = dict.fromkeys(map(as_text, compress(self.table.cells(column), given)))
            if len(np.unique(self.table.codes(column)[given])) > 1 + ("" in names):
                self.table.warn(
                    "Column “{column}” changes over the years ({values}), yet all are read as one series.",
                    column=column.label,
                    values=listing(filter(None, names), 4),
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
        self.table.note("“{column}” is summed over each year.", column=column.label)
        rows = np.flatnonzero(given)
        if len(set(totals.values())) > 2 and not differing(values, rows, leaders(self.year, rows)).any():
            self.table.note(
                "“{column}” is the same on all of a year's rows. If that is the year's total, repeated, "
                "give it on one row only.",
                column=column.label,
            )
        cut = self._partial_years(dated)
        return {year: total for year, total in totals.items() if year not in cut}

    def _partial_years(self, dated: Flags) -> list[int]:
        """A first year that starts later than all others, a last that ends sooner. Short ones are named."""
        months = np.unique(12 * self.year[dated] + (12 * self.share[dated]).astype(np.int64))
        years, first, counts = np.unique(months // 12, return_index=True, return_counts=True)
        starts, ends = months[first] % 12, months[first + counts - 1] % 12
        is_cut = [starts[0] > starts[1:].max(), ends[-1] < ends[:-1].min()] if len(years) > 2 else []
        cut = list(compress(years[[0, -1]].tolist(), is_cut))
        if cut:
            self.table.warn(
                "Left out, as the rows cover only a part of the year: {years}.", years=listing(cut)
            )
        if short := [year for year in years[counts < np.median(counts)].tolist() if year not in cut]:
            self.table.warn(
                "These years have values for fewer periods than the others, so their totals may be too low: "
                "{years}.",
                years=listing(short),
            )
        return cut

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
            table.note(
                "“{column}” is averaged, and not added up, over: {parts}.",
                column=column.label,
                parts=listing(pooled),
            )
        if not self.is_finer(given) or np.isnan(self.share[given]).any():
            return self, given
        table.account.relevant.add("months")
        month = (12 * np.nan_to_num(self.share)).astype(np.int64) + 1
        chosen = np.array(table.file.months or range(1, 13))
        given = given & np.isin(month, chosen)
        if not given.any():
            table.refuse("“{column}” has no value in the months chosen.", column=column.label)
        shifted = copy(self)
        wraps = np.flatnonzero(np.diff(chosen) < 0)
        shifted.year = self.year + np.isin(month, chosen[: wraps[0] + 1] if len(wraps) else ())
        if table.file.months:
            months = listing(chosen, 12)
            table.note("“{column}” is averaged over the months {months}.", column=column.label, months=months)
        else:
            table.note("“{column}” is averaged over each whole year.", column=column.label)
        if len(wraps):
            table.note("A season that runs over New Year counts for the year in which it ends.")
        years, counts = np.unique(np.unique((12 * shifted.year + month - 1)[given]) // 12, return_counts=True)
        if whole and len(short := years[counts < counts.max()]):
            table.note("Left out, as the rows cover only a part of the year: {years}.", years=listing(short))
            given = given & ~np.isin(shifted.year, short)
        return shifted, given


def only_table_with(role: Role, tables: Sequence[Years]) -> Years | None:
    """For a role that one column plays among all the files."""
    found = [years for years in tables if years.table.has(role)]
    if len(found) > 1:
        found[1].table.refuse(
            "“{role}” is also in “{file}”. Use one of the two (in a command: --column 2:{name}= leaves out "
            "that of the second file).",
            role=Message(role.label),
            file=found[0].table.file.name,
            name=role.name,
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
