"""From dated events to the multipliers in force at each step."""

from collections.abc import Sequence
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


class Drivers(NamedTuple):
    """Steps under the same events share a regime: the price multipliers at step t are price[regime[t]].

    Every fleet is split into cohorts by the rules that its units obey, from all of them to the fewest.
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
    limited: Ints  # the stocks that ever have a catch limit


class EventTable(NamedTuple):
    """Events as arrays, with dates in steps from the model's start."""

    rows: Floats  # [event, 8]: table, size, start, stop, phase-in, season's start and length, compliance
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
    stocks, pairs, tactics, strategies, choices = structure.sizes
    widths = (stocks, stocks, pairs, tactics, strategies, tactics, stocks, pairs, tactics)
    regime, for_all, by_cohort, *rest = _drivers(
        *table, steps, steps_per_year, (*widths, strategies, stocks, choices)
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
    rows: Floats, targets: Flags, steps: int, periods: int, widths: tuple[int, ...]
) -> tuple[Ints, list[Floats], list[Floats], Floats, Floats, Ints]:
    """The fields of `Drivers`, with the tables in two lists: those for all units, and those by cohort."""
    regime, levels = _regimes(rows, steps, periods)
    edges = [0.0]
    while edges[-1] < 1:
        edges.append(1.0)
        for compliance in rows[:, 7]:
            if edges[-2] < compliance < edges[-1]:
                edges[-1] = compliance
    cohorts = np.array([edges[i + 1] - edges[i] for i in range(len(edges) - 1)])
    tables = _multipliers(rows, targets, levels, edges, widths)
    licensed, limit = tables[_LICENCE], tables[_LIMIT]
    active, limited = np.ones((len(levels), widths[_LICENCE])), np.zeros(widths[_LIMIT], np.bool_)
    for each, cohort, s in np.ndindex(licensed.shape):
        active[each, s] = max(active[each, s] - cohorts[cohort] * (1 - licensed[each, cohort, s]), 0.0)
    for each, cohort, k in np.ndindex(limit.shape):
        limited[k] |= limit[each, cohort, k] < np.inf
    for_all = [tables[kind].reshape(len(levels), widths[kind]) for kind in range(_LICENCE)]
    return regime, for_all, tables[_LICENCE:], cohorts, active, np.flatnonzero(limited)


@kernel()
def _regimes(rows: Floats, steps: int, periods: int) -> tuple[Ints, Floats]:
    """Each step's regime, and how far each event is in force under each regime, from 0 to 1."""
    changes = np.zeros(steps, np.bool_)
    changes[0] = True
    for event in range(len(rows)):
        start, stop, phase_in, length = rows[event, 2], rows[event, 3], rows[event, 4], rows[event, 6]
        steady_from = stop if length < periods else min(stop, start + np.ceil(phase_in))
        previous = 0.0
        for step in range(int(start), int(min(steady_from, steps))):
            level = _level(rows, event, step, periods)
            changes[step] |= level != previous
            previous = level
        if stop < steps:
            changes[int(stop)] = True
    firsts = np.flatnonzero(changes)
    levels = np.empty((len(firsts), len(rows)))
    for regime, first in enumerate(firsts):
        for event in range(len(rows)):
            levels[regime, event] = _level(rows, event, int(first), periods)
    return np.cumsum(changes) - 1, levels


@kernel(inline="always")
def _level(rows: Floats, event: int, step: int, periods: int) -> float:
    if not rows[event, 2] <= step < rows[event, 3]:
        return 0.0
    level = min(1.0, (step - rows[event, 2] + 1) / rows[event, 4])
    into_season = (step - int(rows[event, 5])) % periods
    if rows[event, 0] == _CLOSURE or rows[event, 0] == _PART_CLOSURE:
        return 1.0 if into_season < level * rows[event, 6] else 0.0
    return level if into_season < rows[event, 6] else 0.0


@kernel()
def _multipliers(
    rows: Floats, targets: Flags, levels: Floats, edges: list[float], widths: tuple[int, ...]
) -> list[Floats]:
    """Each table [regime, cohort, target]. Cohort i obeys the rules whose compliance reaches edges[i + 1]."""
    tables = []
    for kind, width in enumerate(widths):
        neutral = 0.0 if kind == _REFUGE else np.inf if kind == _LIMIT else 1.0
        tables.append(np.full((len(levels), len(edges) - 1 if kind >= _LICENCE else 1, width), neutral))
    for event in range(len(rows)):
        kind, size = int(rows[event, 0]), rows[event, 1]
        table = tables[kind]
        least = 1 / MAX_MULTIPLIER if kind == _CAPACITY else 0.0
        for cohort in range(table.shape[1]):
            for target in range(table.shape[2] if rows[event, 7] >= edges[cohort + 1] else 0):
                for regime in range(len(levels) if targets[event, target] else 0):
                    level, value = levels[regime, event], table[regime, cohort, target]
                    if kind == _REFUGE:
                        value = max(value, level * size)
                    elif kind == _LIMIT:
                        value = min(value, size) if level else value
                    else:
                        factor = size if level == 1 else 1 + level * (size - 1)
                        value = min(max(value * factor, least), MAX_MULTIPLIER)
                    table[regime, cohort, target] = value
    return tables
