"""From dated events to the multipliers in force at each step."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from engine.compiled import Flags, Floats, Ints, kernel
from engine.fleet.model.arrays import Structure
from engine.fleet.model.fishery import Model, Named
from engine.fleet.model.scenario import SIZES, Event, Kind

# However many events pile up on one target, its multiplier stays finite and a capacity stays above zero.
MAX_MULTIPLIER = 1e12

# A catch limit is approached to AIM of it, so that rounding never passes it, and counts as met from REACHED.
AIM, REACHED = 1 - 1e-9, 1 - 2e-9
PRECISION = 1e-12  # of the catch under a limit, as a share of the limit

# The tables of `Drivers`, in order. A closure that only some units keep has its own, the last.
_TABLES = (
    *(Kind.PRICE, Kind.CAPACITY, Kind.CATCHABILITY, Kind.COST, Kind.FLEET, Kind.CLOSURE, Kind.BIOMASS),
    *(Kind.REFUGE, Kind.SUBSIDY, Kind.LICENCE, Kind.CATCH_LIMIT),
)
_CAPACITY, _CLOSURE, _REFUGE, _LICENCE, _LIMIT = map(
    _TABLES.index, (Kind.CAPACITY, Kind.CLOSURE, Kind.REFUGE, Kind.LICENCE, Kind.CATCH_LIMIT)
)
_PART_CLOSURE = len(_TABLES)
_NEVER = 1e9
_TABLE, _SIZE, _START, _STOP, _PHASE_IN, _SEASON_START, _SEASON_LENGTH, _COMPLIANCE = range(8)  # of an event
_REGIMES_RECALLED = 4  # a season returns to one of the last few


class Drivers(NamedTuple):
    """Steps under the same events share a regime: the price multipliers at step t are price[regime[t]].

    Every fleet is split into cohorts by the rules that its units obey, from all of them to the fewest.
    Several scenarios may share the tables, and `regime` is then [scenario, step].
    """

    regime: Ints  # [step]
    price: Floats  # [regime, stock]
    capacity: Floats  # [regime, stock]
    catchability: Floats  # [regime, pair]
    cost: Floats  # [regime, tactic]
    units: Floats  # [regime, strategy]
    open: Floats  # [regime, tactic], 1 or 0, for every unit
    biomass: Floats  # [regime, stock], applied at the start of the step
    refuge_floor: Floats  # [regime, pair], the least α
    borne: Floats  # [regime, tactic], the share of a trip's cost that units bear, and not the state
    licensed: Floats  # [regime, cohort, strategy], the share that may fish
    limit: Floats  # [regime, cohort, stock], on a year's catch; infinite where there is none
    allowed: Floats  # [regime, cohort, choice], 1 or 0
    cohorts: Floats  # [cohort], shares of the units
    active: Floats  # [regime, strategy], `licensed` over all cohorts
    unlicensed: Floats  # [regime, strategy], the share that no licence binds
    limited: Ints  # the stocks that ever have a catch limit


class EventTable(NamedTuple):
    """Events as arrays, with dates in steps from the model's start."""

    rows: Floats  # [event, column], from _TABLE to _COMPLIANCE
    targets: Flags  # [event, target], along the axis that the event's kind acts on

    def joined(self, *others: "EventTable") -> "EventTable":
        return EventTable._make(map(np.concatenate, zip(self, *others, strict=True)))


def tabulate(model: Model, structure: Structure, events: Sequence[Event]) -> EventTable:
    table = EventTable(np.empty((len(events), 8)), np.zeros((len(events), max(structure.sizes)), np.bool_))
    for index, event in enumerate(events):
        targets = _targets(model, structure, event)
        table.rows[index] = _row(model, event)
        table.targets[index, : len(targets)] = targets
    return table


def drivers_of(table: EventTable, structure: Structure, steps: int, steps_per_year: int) -> Drivers:
    drivers = drivers_abreast(table, [()], structure, range(steps), steps_per_year)
    return drivers._replace(regime=drivers.regime[0])


def drivers_abreast(
    common: EventTable,
    scenarios: Sequence[Sequence[EventTable]],
    structure: Structure,
    steps: range,
    steps_per_year: int,
) -> Drivers:
    """For scenarios that each add some tables of one event to `common`. Only these steps may be run."""
    stocks, pairs, tactics, strategies, choices = structure.sizes
    widths = (stocks, stocks, pairs, tactics, strategies, tactics, stocks, pairs, tactics)
    added = [event for events in scenarios for event in events]
    starts = np.array(list(accumulate(map(len, scenarios), initial=len(common.rows))))
    regime, for_all, by_cohort, *rest = _drivers(
        *(common.joined(*added) if added else common),
        starts,
        (steps.start, steps.stop, steps_per_year),
        (*widths, strategies, stocks, choices),
    )
    return Drivers._make((regime, *for_all, *by_cohort, *rest))


def _row(model: Model, event: Event) -> tuple[float, ...]:
    periods = model.steps_per_year
    start = (event.year - model.start_year) * periods + event.period - 1
    stop = start + 1 if event.kind is Kind.BIOMASS else _NEVER
    if event.end_year is not None:
        stop = (event.end_year - model.start_year) * periods + (event.end_period or periods)
    first, last = event.season or (event.period, event.period - 1)
    table = _PART_CLOSURE if event.kind is Kind.CLOSURE and event.is_measure else _TABLES.index(event.kind)
    size = getattr(event, field) if (field := SIZES[event.kind]) else 0
    size = 1 - size if event.kind is Kind.SUBSIDY else size
    phase_in = max(event.phase_in_years * periods, 1)
    return table, size, start, stop, phase_in, first - 1, (last - first) % periods + 1, event.compliance


def _targets(model: Model, structure: Structure, event: Event) -> Flags:
    if event.kind in (Kind.FLEET, Kind.LICENCE):
        return _among(model.strategies, event.strategies)
    if event.kind in (Kind.PRICE, Kind.CAPACITY, Kind.BIOMASS, Kind.CATCH_LIMIT):
        return _among(model.stocks, event.stocks)
    tactics = _among(model.tactics, event.tactics) & structure.fishing
    if event.kind is Kind.CLOSURE and event.is_measure:
        strategies = _among(model.strategies, event.strategies)
        return tactics[structure.choice_tactic] & strategies[structure.choice_strategy]
    if event.kind in (Kind.COST, Kind.CLOSURE, Kind.SUBSIDY):
        return tactics
    return tactics[structure.pair_tactic] & _among(model.stocks, event.stocks)[structure.pair_stock]


def _among(items: Sequence[Named], names: Sequence[str] | None) -> Flags:
    return np.array([names is None or item.id in names for item in items])


@kernel()
def _drivers(
    rows: Floats, targets: Flags, starts: Ints, calendar: tuple[int, int, int], widths: tuple[int, ...]
) -> tuple[Ints, list[Floats], list[Floats], Floats, Floats, Floats, Ints]:
    """The fields of `Drivers`, with the tables in two lists: those for all units, and those by cohort.

    Scenario i has the events before starts[0], and those from starts[i] to starts[i + 1] − 1.
    """
    first, stop, periods = calendar
    regime, found, count = np.zeros((len(starts) - 1, stop), np.int64), [], 0
    for scenario in range(len(regime)):
        events = np.concatenate((np.arange(starts[0]), np.arange(starts[scenario], starts[scenario + 1])))
        levels = _regimes(rows, events, regime[scenario], first, periods, count)
        found.append((count, events, levels))
        count += len(levels)

    edges = [0.0]
    while edges[-1] < 1:
        edges.append(1.0)
        for compliance in rows[:, _COMPLIANCE]:
            if edges[-2] < compliance < edges[-1]:
                edges[-1] = compliance
    cohorts = np.array([edges[i + 1] - edges[i] for i in range(len(edges) - 1)])

    tables, unlicensed = [], np.ones((count, widths[_LICENCE]))
    for kind, width in enumerate(widths):
        neutral = 0.0 if kind == _REFUGE else np.inf if kind == _LIMIT else 1.0
        tables.append(np.full((count, len(cohorts) if kind >= _LICENCE else 1, width), neutral))
    for base, events, levels in found:
        for place, event in enumerate(events):
            table = tables[int(rows[event, _TABLE])]
            for own in range(len(levels)):
                if levels[own, place] > 0:
                    _apply(table, unlicensed, base + own, rows, targets, event, levels[own, place], edges)

    licensed, limit = tables[_LICENCE], tables[_LIMIT]
    active, limited = np.ones((count, widths[_LICENCE])), np.zeros(widths[_LIMIT], np.bool_)
    for each, cohort, s in np.ndindex(licensed.shape):
        active[each, s] = max(active[each, s] - cohorts[cohort] * (1 - licensed[each, cohort, s]), 0.0)
    for each, cohort, k in np.ndindex(limit.shape):
        limited[k] |= limit[each, cohort, k] < np.inf
    for_all = [tables[kind].reshape(count, widths[kind]) for kind in range(_LICENCE)]
    return regime, for_all, tables[_LICENCE:], cohorts, active, unlicensed, np.flatnonzero(limited)


@kernel()
def _regimes(rows: Floats, events: Ints, regime: Ints, first: int, periods: int, base: int) -> Floats:
    """Fills each step's `regime`, numbered from `base`.

    Returns how far each event is in force under each, [regime, event], from 0 to 1.
    """
    steps = len(regime)
    changes = np.zeros(steps, np.bool_)
    changes[first] = True
    for event in events:
        start, stop = rows[event, _START], rows[event, _STOP]
        seasonal = rows[event, _SEASON_LENGTH] < periods
        steady_from = stop if seasonal else min(stop, start + np.ceil(rows[event, _PHASE_IN]))
        previous = -1.0
        for step in range(max(int(start), first), int(min(steady_from, steps))):
            level = _level(rows, event, step, periods)
            changes[step] |= level != previous
            previous = level
        if first < stop < steps:
            changes[int(stop)] = True

    levels, count, current = np.empty((changes.sum(), len(events))), 0, 0
    for step in range(first, steps):
        if changes[step]:
            for place, event in enumerate(events):
                levels[count, place] = _level(rows, event, step, periods)
            current = count
            for earlier in range(max(count - _REGIMES_RECALLED, 0), count):
                same = True
                for place in range(len(events)):
                    same &= levels[earlier, place] == levels[count, place]
                current = earlier if same else current
            count += current == count
        regime[step] = base + current
    return levels[:count]


@kernel(inline="always")
def _level(rows: Floats, event: int, step: int, periods: int) -> float:
    if not rows[event, _START] <= step < rows[event, _STOP]:
        return 0.0
    level = min(1.0, (step - rows[event, _START] + 1) / rows[event, _PHASE_IN])
    into_season = (step - int(rows[event, _SEASON_START])) % periods
    if rows[event, _TABLE] == _CLOSURE or rows[event, _TABLE] == _PART_CLOSURE:
        return 1.0 if into_season < level * rows[event, _SEASON_LENGTH] else 0.0
    return level if into_season < rows[event, _SEASON_LENGTH] else 0.0


@kernel()
def _apply(
    table: Floats,
    unlicensed: Floats,
    regime: int,
    rows: Floats,
    targets: Flags,
    event: int,
    level: float,
    edges: list[float],
) -> None:
    """One event on its table [regime, cohort, target]. Cohort i obeys if compliance reaches edges[i + 1]."""
    kind, size, compliance = int(rows[event, _TABLE]), rows[event, _SIZE], rows[event, _COMPLIANCE]
    factor = size if level == 1 else 1 + level * (size - 1)
    least = 1 / MAX_MULTIPLIER if kind == _CAPACITY else 0.0
    for target in range(table.shape[2]):
        if not targets[event, target]:
            continue
        if kind == _LICENCE:
            unlicensed[regime, target] = min(unlicensed[regime, target], 1 - compliance)
        for cohort in range(table.shape[1]):
            if compliance < edges[cohort + 1]:
                break
            value = table[regime, cohort, target]
            if kind == _REFUGE:
                value = max(value, level * size)
            elif kind == _LIMIT:
                value = min(value, size)
            else:
                value = min(max(value * factor, least), MAX_MULTIPLIER)
            table[regime, cohort, target] = value
