"""From dated events to the multipliers in force at each step."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.compiled import Flags, Floats, Ints, kernel
from engine.fleet.arrays import Structure
from engine.fleet.model import Model, Named
from engine.fleet.scenario import Event, Kind

# However many events pile up on one target, its multiplier stays finite and a capacity stays above zero.
MAX_MULTIPLIER = 1e12

_KINDS = list(Kind)
_CAPACITY, _CLOSURE, _REFUGE = map(_KINDS.index, (Kind.CAPACITY, Kind.CLOSURE, Kind.REFUGE))
_NEVER = 1e9


class Drivers(NamedTuple):
    """Steps under the same events share a regime: the price multipliers at step t are price[regime[t]]."""

    regime: Ints  # [step]
    price: Floats  # [regime, stock]
    capacity: Floats  # [regime, stock]
    catchability: Floats  # [regime, pair]
    cost: Floats  # [regime, tactic]
    units: Floats  # [regime, strategy]
    open: Floats  # [regime, tactic], 1 or 0
    biomass: Floats  # [regime, stock], applied at the start of the step
    refuge_floor: Floats  # [regime, pair], the least α


class EventTable(NamedTuple):
    """Events as arrays, with dates in steps from the model's start."""

    rows: Floats  # [event, 7]: kind, size, start, stop, steps of phase-in, season's start, season's length
    targets: Flags  # [event, target], along the axis that the event's kind acts on

    def joined(self, other: "EventTable") -> "EventTable":
        return EventTable(
            np.concatenate((self.rows, other.rows)), np.concatenate((self.targets, other.targets))
        )


def tabulate(model: Model, structure: Structure, events: Sequence[Event]) -> EventTable:
    table = EventTable(np.empty((len(events), 7)), np.zeros((len(events), max(_widths(structure))), np.bool_))
    for index, event in enumerate(events):
        targets = _targets(model, structure, event)
        table.rows[index] = _row(model, event)
        table.targets[index, : len(targets)] = targets
    return table


def drivers_of(table: EventTable, structure: Structure, steps: int, steps_per_year: int) -> Drivers:
    regime, levels = _regimes(table.rows, steps, steps_per_year)
    return Drivers(regime, *_multipliers(table.rows, table.targets, levels, _widths(structure)))


def _widths(structure: Structure) -> tuple[int, ...]:
    """The number of targets of each kind of event, in the order of `Kind` and of `Drivers`."""
    stocks, pairs = len(structure.stock_pairs) - 1, len(structure.pair_stock)
    tactics, strategies = len(structure.fishing), len(structure.strategy_choices) - 1
    return stocks, stocks, pairs, tactics, strategies, tactics, stocks, pairs


def _row(model: Model, event: Event) -> tuple[float, ...]:
    periods = model.steps_per_year
    start = (event.year - model.start_year) * periods + event.period - 1
    stop = start + 1 if event.kind is Kind.BIOMASS else _NEVER
    if event.end_year is not None:
        stop = (event.end_year - model.start_year) * periods + (event.end_period or periods)
    first, last = event.season or (event.period, event.period - 1)
    size = event.floor if event.kind is Kind.REFUGE else event.factor
    phase_in = max(event.phase_in_years * periods, 1)
    return _KINDS.index(event.kind), size or 0, start, stop, phase_in, first - 1, (last - first) % periods + 1


def _targets(model: Model, structure: Structure, event: Event) -> Flags:
    if event.kind is Kind.FLEET:
        return _among(model.strategies, event.strategies)
    if event.kind in (Kind.PRICE, Kind.CAPACITY, Kind.BIOMASS):
        return _among(model.stocks, event.stocks)
    tactics = _among(model.tactics, event.tactics) & structure.fishing
    if event.kind in (Kind.COST, Kind.CLOSURE):
        return tactics
    return tactics[structure.pair_tactic] & _among(model.stocks, event.stocks)[structure.pair_stock]


def _among(items: Sequence[Named], names: Sequence[str] | None) -> Flags:
    return np.array([names is None or item.id in names for item in items])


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
    if rows[event, 0] == _CLOSURE:
        return 1.0 if into_season < level * rows[event, 6] else 0.0
    return level if into_season < rows[event, 6] else 0.0


@kernel()
def _multipliers(rows: Floats, targets: Flags, levels: Floats, widths: tuple[int, ...]) -> list[Floats]:
    tables = [np.full((len(levels), widths[k]), 0.0 if k == _REFUGE else 1.0) for k in range(len(widths))]
    for event in range(len(rows)):
        kind, size = int(rows[event, 0]), rows[event, 1]
        table = tables[kind]
        least = 1 / MAX_MULTIPLIER if kind == _CAPACITY else 0.0
        for target in np.flatnonzero(targets[event]):
            for regime in range(len(levels)):
                level, value = levels[regime, event], table[regime, target]
                if kind == _REFUGE:
                    table[regime, target] = max(value, level * size)
                else:
                    factor = size if level == 1 else 1 + level * (size - 1)
                    table[regime, target] = min(max(value * factor, least), MAX_MULTIPLIER)
    return tables
