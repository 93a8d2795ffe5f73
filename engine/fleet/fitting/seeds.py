"""How each free parameter moves the inputs of a step, which is where its derivatives start."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import expit

from engine.compiled import Floats, Ints
from engine.fleet.fitting import tape
from engine.fleet.fitting.parameters import Kind, Parameter
from engine.fleet.fitting.replay import Seeds
from engine.fleet.fitting.space import Space
from engine.fleet.model import scenario
from engine.fleet.model.drivers import tabulate
from engine.fleet.simulation import Prepared

_INPUTS = {
    Kind.INITIAL_BIOMASS: tape.BIOMASS,
    Kind.CAPACITY: tape.CAPACITY,
    Kind.GROWTH_RATE: tape.GROWTH,
    Kind.PRICE: tape.PRICE,
    Kind.CATCHABILITY: tape.CATCHABILITY,
    Kind.CATCHABILITY_TREND: tape.CATCHABILITY,
    Kind.CATCHABILITY_SEASON: tape.CATCHABILITY,
    Kind.REFUGE: tape.REFUGE,
    Kind.REFUGE_SEASON: tape.REFUGE,
    Kind.COST: tape.COST,
    Kind.COST_SEASON: tape.COST,
    Kind.PREFERENCE: tape.PREFERENCE,
    Kind.PREFERENCE_SEASON: tape.PREFERENCE,
    Kind.UNITS: tape.UNITS,
    Kind.UNITS_TREND: tape.UNITS,
    Kind.INERTIA: tape.INERTIA,
    Kind.SENSITIVITY: tape.SENSITIVITY,
    Kind.WORKING_DAYS: tape.UNITS,
}
_OF_TRENDS = (Kind.CATCHABILITY, Kind.CATCHABILITY_TREND, Kind.UNITS, Kind.UNITS_TREND)
# An event's input, and its field of `Drivers`.
_EVENTS = {
    scenario.Kind.PRICE: (tape.PRICE, "price"),
    scenario.Kind.CAPACITY: (tape.CAPACITY, "capacity"),
    scenario.Kind.CATCHABILITY: (tape.CATCHABILITY, "catchability"),
    scenario.Kind.COST: (tape.COST_FACTOR, "cost"),
    scenario.Kind.FLEET: (tape.UNITS, "units"),
    scenario.Kind.BIOMASS: (tape.BIOMASS, "biomass"),
}


class Seeding:
    """The seeds of the parameters at places `free`, in blocks of columns.

    The basis holds the year's harmonics, then an impulse at the first step, then a row for each parameter of
    a trend or an event, which changes with the values.
    """

    def __init__(self, space: Space, free: Ints, blocks: Sequence[slice], steps: int, width: int) -> None:
        model = space.base.model
        self._times = np.minimum(np.arange(1.0, steps + 1), space.base.structure.trend_steps)
        self._steady = np.column_stack(
            (space.harmonics[np.arange(steps) % model.steps_per_year], np.arange(steps) == 0)
        )
        impulse = self._steady.shape[1] - 1
        trending = {(_INPUTS[p.kind], p.index) for p in space.parameters if p.kind.endswith("_trend")}
        self._varying: list[tuple[int, Parameter, Floats | None]] = []
        seeds = []
        for column, place in enumerate(free.tolist()):
            parameter = space.parameters[place]
            kind, targets, level = parameter.kind, [parameter.index], None
            row, factor = parameter.term, -1.0 if kind is Kind.REFUGE_SEASON else parameter.unit
            if kind is Kind.EVENT:
                through, targets, level = _reach_of_event(space.base, parameter.index)
            else:
                through = _INPUTS[kind]
            if kind is Kind.WORKING_DAYS:
                targets = list(range(len(model.strategies)))
            elif kind is Kind.SENSITIVITY and not parameter.place:
                targets = space.sharing_sensitivity.tolist()
            elif kind is Kind.INITIAL_BIOMASS:
                row = impulse
            elif kind is Kind.EVENT or (kind in _OF_TRENDS and (through, parameter.index) in trending):
                self._varying.append((place, parameter, level))
                row = impulse + len(self._varying)
            seeds += [(through * width + target, column, row, factor) for target in targets]
        table = np.array(sorted(seeds)).reshape(-1, 4)
        self._blocks = []
        for block in blocks:
            own = table[(block.start <= table[:, 1]) & (table[:, 1] < block.stop)]
            inputs, columns, rows = own[:, :3].T.astype(np.int64, order="C")
            starts = np.searchsorted(inputs, np.arange(tape.N_INPUTS * width + 1))
            self._blocks.append((starts, columns - block.start, rows, own[:, 3].copy()))

    def at(self, prepared: Prepared, values: Floats) -> list[Seeds]:
        rows = [
            self._of_trend(prepared, parameter)
            if level is None
            else level * values[place] / (1 + level * (values[place] - 1))
            for place, parameter, level in self._varying
        ]
        basis = np.ascontiguousarray(np.column_stack((self._steady, *rows)))
        return [Seeds(*block, basis) for block in self._blocks]

    def _of_trend(self, prepared: Prepared, parameter: Parameter) -> Floats:
        """[step]: the derivative of the log of equation 2 or 13."""
        arrays = prepared.parameters
        trends = arrays.units if _INPUTS[parameter.kind] == tape.UNITS else arrays.catchability
        value, final, midpoint, slope = trends[parameter.index]
        argument = 4 * slope * (self._times - midpoint)
        done, to_do = expit(argument), expit(-argument)
        bend = (final - value) * done * to_do
        change = (value * to_do, final * done, -4 * slope * bend, argument * bend)[parameter.term]
        return change / np.maximum(value * to_do + final * done, 1e-300)


def _reach_of_event(prepared: Prepared, index: int) -> tuple[int, list[int], Floats]:
    """An event's input, its targets, and how far it is in force at each step, from 0 to 1."""
    event = prepared.model.events[index]
    doubling = tabulate(prepared.model, prepared.structure, [event.model_copy(update={"factor": 2.0})])
    drivers = replace(prepared, own_events=doubling).drivers()
    through, field = _EVENTS[event.kind]
    levels = getattr(drivers, field)[drivers.regime] - 1
    return through, np.flatnonzero(levels.any(axis=0)).tolist(), levels.max(axis=1)
