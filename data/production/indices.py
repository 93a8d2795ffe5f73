"""A production table's abundance indices, year by year: from its columns, or from its fleets' efforts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import PurePath

import numpy as np

from data.production.columns import (
    INDEX,
)
from data.production.companions import log_errors, own_time, timing
from data.tables.cells.values import header_words, name_key
from data.tables.meaning.names import is_called, name_of
from data.tables.meaning.roles import CATCHES, CPUE, EFFORT
from data.tables.meaning.table import Column, Table
from data.tables.meaning.tags import tag_of
from data.tables.series.splits import Rules
from data.tables.series.yearly import (
    Rows,
    Yearly,
    Years,
)
from data.vocabulary import Kind, Term
from engine.messages import InputError, Message
from engine.production.series import MAX_INDICES

LONGEST_NAME = 80
_FEWEST_SHARED = 4  # years, to tell that two indices are one
RULES = Rules(
    summed=(Kind.PORT, Kind.TRIP, Kind.SORT), apart=(Kind.FLEET, Kind.SERIES), ways=("sum", "apart")
)


@dataclass(frozen=True)
class Index:
    name: str
    file: str
    values: Yearly
    errors: Yearly = field(default_factory=dict)
    timing: Yearly = field(default_factory=dict)
    is_commercial: bool | None = None  # a fishery's catch rate, or a survey; None if its name does not say


def check_count(indices: int) -> None:
    if indices > MAX_INDICES:
        raise InputError(
            "There are {count} indices, and the limit is {limit}.", count=indices, limit=MAX_INDICES
        )


def indices_in(own: Years, files: Sequence[Years]) -> Iterator[Index]:
    """A year's catch rates are weighted by their efforts, where the file has those."""
    table = own.table
    for column in table.columns(INDEX):
        time = own_time(table, column)
        dated = Years(table, RULES, time) if time else own
        rows = dated.rows(column, is_index=True)
        is_rate = table.has(EFFORT) and tag_of(table, column) is Term.CATCH_RATE
        weights = table.numbers(EFFORT, allow_negative=True) if is_rate else None
        for count, (part, given) in enumerate(dated.apart(rows), 1):
            check_count(count)
            years, given = dated.season(column, rows._replace(given=given), whole=False)
            yield Index(
                name := _name(table, column, part),
                table.file.name,
                years.mean(rows.values, given, weights),
                log_errors(years, column, rows.values, given, files),
                timing(years, column, given),
                _is_commercial(name, is_estimate=tag_of(table, column) is Term.ESTIMATE),
            )


def _is_commercial(name: str, *, is_estimate: bool) -> bool | None:
    words = name_of(name)
    if words.has(Term.CATCH_RATE) or (words.has(Term.CATCH, Term.LANDINGS) and words.has(Term.PER)):
        return True
    is_survey = words.has(Term.BIOMASS) or {"survey", "campagne"} & set(header_words(name))
    return False if is_survey or is_estimate else None


def each_once(indices: Sequence[Index], asked: Sequence[str], table: Table) -> list[Index]:
    """An index given twice, even under another name or on another scale, is one piece of evidence."""
    check_count(len(indices))
    kept: list[Index] = []
    for index in indices:
        place, scale = next(((n, s) for n, other in enumerate(kept) if (s := _scale(other, index))), (0, 0.0))
        if not scale:
            kept.append(index)
            continue
        first = kept[place]
        names = {"column": index.name, "file": index.file, "other": first.name}
        if index.name != first.name and {index.name, first.name} <= set(asked):
            table.account.warn(
                Message("“{column}” of “{file}” repeats “{other}”: leave one of them out.", **names)
            )
            kept.append(index)
            continue
        table.account.warn(Message("“{column}” of “{file}” repeats “{other}”, and counts once.", **names))
        values = {year: scale * value for year, value in index.values.items()} | first.values
        name = index.name if index.name in asked else first.name
        kept[place] = replace(
            first,
            name=name,
            values=values,
            errors=index.errors | first.errors,
            timing=index.timing | first.timing,
        )
    return kept


def _scale(one: Index, other: Index) -> float | None:
    """The ratio of one to the other, if it is the same in all the years that they share, but for rounding."""
    shared = [
        (value, other.values[y]) for y, value in one.values.items() if min(value, other.values.get(y, 0)) > 0
    ]
    if len(shared) < _FEWEST_SHARED:
        return None
    logs = np.log(shared)
    gaps = logs[:, 0] - logs[:, 1]
    return float(np.exp(np.median(gaps))) if np.ptp(gaps) < min(0.02, 0.05 * np.ptp(logs[:, 0])) else None


def _name(table: Table, column: Column, part: str) -> str:
    if is_called(column.header, Term.VALUE) and not table.has(CATCHES):
        return part or PurePath(table.file.name).stem
    return f"{column.header} {part}".strip()


def distinct_names(indices: Sequence[Index]) -> list[str]:
    names = [index.name for index in indices]
    names = [
        f"{index.name} ({index.file})" if names.count(index.name) > 1 else index.name for index in indices
    ]
    if len(set(names)) < len(names) or any(len(name) > LONGEST_NAME for name in names):
        return [f"{name[:LONGEST_NAME]} ({n})" for n, name in enumerate(names, 1)]
    return names


def fleet_rates(fished: Years, effort: Rows, files: Sequence[Years]) -> Iterator[Index]:
    """Fleets' efforts do not add up. Each fleet's catch over its effort is an index, if the file has none."""
    table = fished.table
    landed = fished if table.has(CATCHES) else next(years for years in files if years.table.has(CATCHES))
    columns = [landed.rows(column) for column in landed.table.columns(CATCHES)]
    catch = np.nansum([rows.values for rows in columns], axis=0)
    known = np.any([rows.given for rows in columns], axis=0)
    every = effort._replace(given=known | effort.given) if landed is fished else effort
    by_fleet = fished.apart(every) if landed is fished else landed.apart(columns[0]._replace(given=known))
    catches = {name_key(name): given & known for name, given in islice(by_fleet, MAX_INDICES + 1)}
    if table.has(INDEX) or landed.table.has(INDEX) or "" in catches:
        table.note("The efforts are kept apart, so there is no total effort, and none is used.")
        return
    table.note("The efforts are kept apart: each one gives an index, its catch over its effort.")
    for count, (name, given) in enumerate(fished.apart(every), 1):
        check_count(count)
        if name_key(name) not in catches:
            table.warn("“{name}” has an effort but no catch, so it gives no index.", name=name)
            continue
        rows = catches[name_key(name)]
        if fished.is_finer(effort.given) and landed.is_finer(known):  # only the months that have an effort
            rows = rows & np.isin(
                landed.year + landed.share, (fished.year + fished.share)[given & effort.given]
            )
        efforts = fished.total(effort.values, given & effort.given)
        caught = landed.total(catch, rows)
        rates = {year: caught[year] / total for year, total in efforts.items() if total and year in caught}
        yield Index(f"{CPUE.name} {name}", table.file.name, rates, is_commercial=True)
