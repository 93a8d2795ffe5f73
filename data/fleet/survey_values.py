"""The efforts, catches and prices on the rows of a series file or a landing survey, in kg."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from data.fleet.survey_columns import PRICE, RAISING, STOCK, VALUE
from data.fleet.survey_rows import Rows
from data.tables.cells.values import listing, shortened
from data.tables.limits import MAX_RAISING
from data.tables.meaning.choosing import ask_for
from data.tables.meaning.names import name_of
from data.tables.meaning.roles import CATCHES, CPUE, EFFORT, Role
from data.tables.meaning.table import BLANK, Table
from data.tables.meaning.tags import values_of
from data.tables.meaning.units import effort_unit, kilograms, multiple, over
from data.tables.series.amounts import in_unit, refuse_mixed_efforts, units_of
from data.tables.series.doubts import measurements
from data.tables.series.splits import differing, effort_key, is_their_total, joint, leaders
from data.vocabulary import Kind, Term
from engine.compiled import Flags, Floats, Ints
from engine.messages import InputError, Message

_LONGEST_UNIT = 40
_CURRENCY = re.compile(
    r"(?<![a-z])(f ?cfa|xof|xaf|cfa|usd|eur|euros?|gbp|gnf|mru|mad|ghs|ngn|kes|[$€£])(?![a-z])", re.I
)


class Efforts(NamedTuple):
    on_row: Floats  # that of the row's stratum, port or trip
    key: Ints  # the same for rows that share an effort
    counted: Flags  # one row of each key that has an effort
    raising: Floats
    unit: str


def efforts_of(table: Table, rows: Rows) -> Efforts:
    """With no column of effort, each trip counts for one."""
    stratum = rows.cell % len(rows.strata)
    values, unit = np.ones(len(table)), "trips"
    if table.has(EFFORT):
        values, unit = measurements(table, EFFORT, series=stratum), _effort_unit(table, stratum)
    values[~rows.kept] = np.nan
    key = effort_key(table, rows.key, rows.parts, values)
    given = np.flatnonzero(~np.isnan(values))
    first = leaders(key, given)
    for clash in np.flatnonzero(differing(values, given, first))[:1]:
        problem = Message(
            "{value:g} differs from the {other:g} in row {row}. A stratum, a port or a trip has one effort, "
            "repeated on each of its stocks' rows.",
            value=float(values[given[clash]]),
            other=float(values[first[clash]]),
            row=table.place(int(first[clash]), EFFORT)[0],
        )
        table.fail(int(given[clash]), EFFORT, problem)
    by_key = np.full(key.max() + 1, np.nan)
    by_key[key[first]] = values[first]
    if rows.is_by_trip:
        by_key = _with_usual_trips(table, rows, key, by_key)
    counted = np.zeros(len(table), dtype=bool)
    counted[leaders(key, np.flatnonzero(rows.kept & ~np.isnan(by_key[key])))] = True
    return Efforts(by_key[key], key, counted, _raising(table, key), unit)


def _effort_unit(table: Table, stratum: Ints) -> str:
    """Strata may each have their own."""
    units = units_of(table, EFFORT, table.column(EFFORT), weight=False)
    if len(units) == 1:
        return units[0][:_LONGEST_UNIT]
    pairs = {
        (place, effort_unit(unit) if effort_unit(unit).kind else unit)
        for place, unit in set(zip(stratum.tolist(), units, strict=True))
        if unit
    }
    if len(pairs) > len({place for place, _ in pairs}):
        refuse_mixed_efforts(table, units)
    return ""


def _with_usual_trips(table: Table, rows: Rows, key: Ints, by_key: Floats) -> Floats:
    """A trip whose effort is blank still took place: it gets the median of its stratum's trips."""
    stratum = np.zeros(len(by_key), dtype=np.int64)
    stratum[key] = rows.cell % len(rows.strata)
    unknown = np.isnan(by_key)
    for place in np.intersect1d(stratum[unknown], stratum[~unknown]):
        by_key[unknown & (stratum == place)] = np.median(by_key[~unknown & (stratum == place)])
    if len(filled := np.flatnonzero(rows.kept & (unknown & ~np.isnan(by_key))[key])):
        table.warn(
            "Trips with no effort are given the median of their stratum's trips. Rows: {rows}.",
            rows=table.rows_named(filled, EFFORT),
        )
    return by_key


def _raising(table: Table, key: Ints) -> Floats:
    if not table.has(RAISING):
        if table.file.raising:
            table.account.relevant.add("raising")
            table.note("Efforts and catches are multiplied by {factor:g}.", factor=table.file.raising)
        return np.full(len(table), table.file.raising or 1.0)
    factors = table.numbers(RAISING, allow_blank=False)
    every = np.arange(len(table))
    for index in np.flatnonzero(
        (factors == 0) | (factors > MAX_RAISING) | differing(factors, every, leaders(key, every))
    )[:1]:
        problem = Message(
            "a raising factor is above 0, at most {limit:,.0f}, and the same on all of a trip's rows.",
            limit=MAX_RAISING,
        )
        table.fail(index, RAISING, problem)
    table.note("Efforts and catches are multiplied by “{column}”.", column=table.column(RAISING).label)
    return factors


def catches_of(table: Table, rows: Rows, efforts: Efforts) -> tuple[Floats, Floats]:
    """Each row's kg a unit of effort, and its kg. Either is missing where it needs an unknown effort."""
    series = joint(rows.cell % len(rows.strata), rows.stock)
    effort = efforts.on_row
    with np.errstate(all="ignore"):
        if table.has(CPUE):
            rates = _given_rates(table, series, efforts)
            catch = rates * effort
        elif table.has(CATCHES):
            catch = _given_catch(table, series)
            rates = catch / effort
            fished = np.bincount(rows.cell, np.nan_to_num(effort) * rows.kept)[rows.cell] > 0
            for index in np.flatnonzero(np.isinf(rates) & rows.kept & ~fished)[:1]:
                table.fail(index, CATCHES, Message("there is a catch, but the effort is zero."))
        else:
            ask_for(CATCHES, [table])
    unnamed = rows.kept & (rows.stock < 0) & ~np.isnan(rates)
    for index in np.flatnonzero(unnamed & ((rates > 0) | (not rows.is_by_trip)))[:1]:
        table.fail(index, STOCK, BLANK)
    if not table.has(CPUE) and len(lost := np.flatnonzero(rows.kept & (catch > 0) & np.isnan(effort))):
        table.warn(
            "Catches with no effort cannot be used. Rows: {rows}.", rows=table.rows_named(lost, CATCHES)
        )
    return rates, catch


def repeated_totals(table: Table, rows: Rows, role: Role) -> Ints | None:
    """If the role's values are totals that several rows repeat, a number that those rows share.

    A trip's total may stand on each species' row, and a species' weight on the row of each fish measured.
    """
    if len(table.columns(role)) != 1:
        return None
    values = values_of(table, table.column(role))
    given = np.flatnonzero(rows.kept & (rows.stock >= 0) & (values > 0))
    parts = (part.codes for part in rows.parts if not (rows.is_by_trip and part.kind is Kind.SORT))
    whole = joint(rows.key, *parts)
    for key in (whole, joint(whole, rows.stock))[: 1 + rows.is_by_trip]:
        first = leaders(key, given)
        later = rows.stock[given] != rows.stock[first] if key is whole else given != first
        same = ~differing(values, given[later], first[later])
        # Small landings often weigh the same by chance, but not nine times out of ten.
        if len(np.unique(values[given[later]])) > 1 and same.mean() >= 0.9:
            part = table.column(STOCK if table.has(STOCK) else role)
            return (
                key
                if is_their_total(table, role, table.column(role), part, by_trip=rows.is_by_trip)
                else None
            )
    return None


def _given_catch(table: Table, series: Ints) -> Floats:
    columns = table.columns(CATCHES)
    weights = np.array(
        [in_unit(table, CATCHES, c, measurements(table, c, series=series), "kg") for c in columns]
    )
    for column in columns:
        if name_of(column.header).has(Term.COUNT) and not any(units_of(table, CATCHES, column)):
            table.warn(
                "“{column}” seems to count fish, but is taken as kg: "
                "results in weight are then numbers of fish.",
                column=column.label,
            )
            table.account.units[column.position] = Message("taken as {unit}", unit="kg")
    if len(columns) > 1:
        table.note("The catch is the sum of: {columns}.", columns=listing(c.header for c in columns))
    return np.where(np.isnan(weights).all(axis=0), np.nan, np.nansum(weights, axis=0))


def _given_rates(table: Table, series: Ints, efforts: Efforts) -> Floats:
    column = table.column(CPUE)
    rates = measurements(table, column, series=series)
    unit = units_of(table, CPUE, column)[0]
    if table.has(CATCHES):
        table.note("The catch rate is used; the catch only serves to check its unit.")
    if not unit:
        return _in_unit_of_catch(table, in_unit(table, CPUE, column, rates, "kg/"), efforts.on_row)
    rates = in_unit(table, CPUE, column, rates, "kg/")
    per, effort = effort_unit(over(unit)[1]), effort_unit(efforts.unit)
    if {per.kind, effort.kind} == {"trip", "day"}:
        table.warn("The catch rate and the effort count trips and days alike, as if a trip lasted a day.")
    elif per.kind and effort.kind and per.kind != effort.kind:
        table.refuse(
            "The catch rate is in “{unit}” but the effort in “{other}”, so their product is no catch. "
            "Convert one of them, or give the catch in place of the rate.",
            unit=shortened(unit),
            other=efforts.unit,
        )
    if per.kind and effort.kind and per.size != effort.size:
        table.account.units[column.position] = Message(
            "{unit}, converted to {target}", unit=unit, target=f"kg/{efforts.unit}"
        )
        return rates * effort.size / per.size
    return rates


def _in_unit_of_catch(table: Table, rates: Floats, effort: Floats) -> Floats:
    """A rate with no unit that is "catch (t)" over the effort is in tonnes."""
    if len(table.columns(CATCHES)) != 1:
        return rates
    unit = units_of(table, CATCHES, table.column(CATCHES))[0]
    with suppress(InputError):
        ratios = rates * effort / table.numbers(CATCHES, allow_negative=True)
        ratios = ratios[np.isfinite(ratios) & (ratios > 0)]
        if (size := kilograms(unit)) and size != 1 and len(ratios) and abs(np.log(np.median(ratios))) < 0.3:
            said = Message("{unit}, converted to {target}", unit=shortened(unit), target="kg")
            table.account.units[table.column(CPUE).position] = said
            return rates * size
    return rates


def prices_of(
    table: Table, stock: Ints, stocks: int, catch: Floats, raising: Floats
) -> tuple[Floats | None, str]:
    """Each stock's value over its weight, on the rows that give both, and the currency."""
    role = VALUE if table.has(VALUE) else PRICE
    if not table.has(role):
        return None, ""
    column = table.column(role)
    units = units_of(table, role, column, weight=False)
    money, per = over(units[0])
    size = (
        kilograms(per or "kg")
        if role is VALUE or per
        else 1000
        if re.search(r"[_ /](t|ton|tonne)$", column.name)
        else 1
    )
    try:
        amounts = measurements(table, column, series=stock)
    except InputError as error:  # the series can be fitted without prices
        table.account.warn(Message("No prices are taken from the file. {reason}", reason=error.message))
        return None, ""
    if len(units) > 1 or not size:
        reason = Message("Their unit is unknown, or changes: {units}.", units=listing(dict.fromkeys(units)))
        table.warn("No prices are taken from the file. {reason}", reason=reason)
        return None, ""
    with np.errstate(all="ignore"):
        value = amounts * multiple(money)[0] * (catch / size if role is PRICE or per else 1)
        known = (stock >= 0) & (value > 0) & (catch > 0)
        earned, landed = (
            np.bincount(stock[known], (each * raising)[known], stocks) for each in (value, catch)
        )
        prices = earned / landed
    found = _CURRENCY.search(f"{money} {column.header}")
    currency = found[0].upper() if found else " ".join(multiple(money)[1]).upper()[:12]
    table.note("Each stock's price is its landed value over its weight, for all years together.")
    return np.where(np.isfinite(prices), prices, np.nan), currency
