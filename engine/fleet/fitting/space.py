"""A model's parameters as one vector: to the engine's arrays, and to the scales that the search works on."""

from dataclasses import replace

import numpy as np
from scipy.special import expit, logit

from engine.compiled import Floats, Ints
from engine.fleet.fitting.parameters import Kind, Scale, parameters_in, refuge_terms
from engine.fleet.model.arrays import harmonics, pairs_of
from engine.fleet.model.drivers import tabulate
from engine.fleet.model.fishery import MAX_HARMONIC_TERMS, Model
from engine.fleet.simulation import Prepared, prepare

_VECTORS = (Kind.INITIAL_BIOMASS, Kind.CAPACITY, Kind.GROWTH_RATE, Kind.PRICE, Kind.INERTIA)
_TRENDS = {
    "catchability": (Kind.CATCHABILITY, Kind.CATCHABILITY_TREND),
    "units": (Kind.UNITS, Kind.UNITS_TREND),
}


class Space:
    """*Values* are in the parameters' own units. A *point* holds their logs, logits or scaled values."""

    def __init__(self, model: Model) -> None:
        self.base = prepare(model)
        self.parameters = parameters_in(model)
        self.start = np.array([p.value for p in self.parameters])
        self.harmonics = harmonics(model.steps_per_year, 1 + MAX_HARMONIC_TERMS)
        self._index = np.array([p.index for p in self.parameters])
        self._term = np.array([p.term for p in self.parameters])
        self._unit = np.array([p.unit for p in self.parameters])
        self._log = np.array([p.scale is Scale.LOG for p in self.parameters])
        self._logit = np.array([p.scale is Scale.LOGIT for p in self.parameters])
        self._of = {kind: np.flatnonzero([p.kind is kind for p in self.parameters]) for kind in Kind}
        catches = [catch for _, _, catch in pairs_of(model)]
        self._steady = {
            "catchability": np.flatnonzero([catch.trend is None for catch in catches]),
            "units": np.flatnonzero([strategy.trend is None for strategy in model.strategies]),
        }
        self._refuge = _padded([refuge_terms(catch) for catch in catches])
        self._catchability_season = _padded([(0, *catch.catchability_harmonics) for catch in catches])
        self._cost = _padded([(tactic.cost, *tactic.cost_harmonics) for tactic in model.tactics])
        self._preference = _padded([tactic.preference for tactic in model.tactics])
        self.sharing_sensitivity = np.flatnonzero([s.sensitivity is None for s in model.strategies])

    def point(self, values: Floats) -> Floats:
        point = values / self._unit
        point[self._log] = np.log(values[self._log])
        point[self._logit] = logit(values[self._logit])
        return point

    def values(self, point: Floats) -> Floats:
        values = point * self._unit
        values[self._log] = np.exp(point[self._log])
        values[self._logit] = expit(point[self._logit])
        return values

    def prepared(self, values: Floats) -> Prepared:
        """The model's arrays with these values, much faster than building a model and preparing it."""
        base = self.base.parameters
        changes: dict[str, Floats | float] = {}
        for kind in _VECTORS:
            changes[kind.value] = vector = getattr(base, kind.value).copy()
            vector[self._index[self._of[kind]]] = values[self._of[kind]]
        for field, kinds in _TRENDS.items():
            changes[field] = trends = self._filled(getattr(base, field), values, *kinds)
            trends[self._steady[field], 1] = trends[self._steady[field], 0]
        changes["sensitivity"] = sensitivity = base.sensitivity.copy()
        for place in self._of[Kind.SENSITIVITY]:
            owners = self._index[place] if self.parameters[place].place else self.sharing_sensitivity
            sensitivity[owners] = values[place]
        if len(self._of[Kind.PREFERENCE]):
            terms = self._filled(self._preference, values, Kind.PREFERENCE, Kind.PREFERENCE_SEASON)
            changes["preference"] = self._seasonal(terms)
        if len(self._of[Kind.CATCHABILITY_SEASON]):
            terms = self._filled(self._catchability_season, values, Kind.CATCHABILITY_SEASON)
            changes["catchability_season"] = np.exp(self._seasonal(terms))
        for place in self._of[Kind.WORKING_DAYS]:
            changes["working_days"] = float(values[place])
        changes["cost"] = self._seasonal(self._filled(self._cost, values, Kind.COST, Kind.COST_SEASON))
        pairs = self._index[self._of[Kind.REFUGE]]
        terms = self._filled(self._refuge, values, Kind.REFUGE_SEASON)[pairs]
        terms[:, 0] = -logit(values[self._of[Kind.REFUGE]])
        changes["refuge"] = refuge = base.refuge.copy()
        refuge[:, pairs] = expit(-self._seasonal(terms))
        prepared = replace(self.base, parameters=base._replace(**changes))  # type: ignore[arg-type]
        if not self.moves_events(values):
            return prepared
        events = list(prepared.model.events)
        for place in self._of[Kind.EVENT]:
            events[self._index[place]] = events[self._index[place]].model_copy(
                update={"factor": values[place]}
            )
        return replace(prepared, own_events=tabulate(prepared.model, prepared.structure, events))

    def vector(self, values: Floats, kind: Kind, length: int) -> Floats:
        """The values of a kind, by the stock, tactic or strategy that owns each; 0 for the others."""
        vector = np.zeros(length)
        vector[self._index[self._of[kind]]] = values[self._of[kind]]
        return vector

    def assign(self, values: Floats, kind: Kind, vector: Floats) -> None:
        """The reverse of `vector`, in place."""
        values[self._of[kind]] = vector[self._index[self._of[kind]]]

    def preferences(self) -> dict[int, Ints]:
        """The places of each tactic's preference and then of its seasonal terms."""
        places = np.concatenate((self._of[Kind.PREFERENCE], self._of[Kind.PREFERENCE_SEASON]))
        return {j: places[self._index[places] == j] for j in self._index[self._of[Kind.PREFERENCE]].tolist()}

    def moves_events(self, values: Floats) -> bool:
        events = self._of[Kind.EVENT]
        return bool(np.any(values[events] != self.start[events]))

    def _filled(self, table: Floats, values: Floats, *kinds: Kind) -> Floats:
        table = table.copy()
        for kind in kinds:
            places = self._of[kind]
            table[self._index[places], self._term[places]] = values[places]
        return table

    def _seasonal(self, terms: Floats) -> Floats:
        return np.ascontiguousarray(np.einsum("mh,ih->mi", self.harmonics, terms))


def _padded(rows: list[tuple[float, ...]]) -> Floats:
    table = np.zeros((len(rows), 1 + MAX_HARMONIC_TERMS))
    for index, row in enumerate(rows):
        table[index, : len(row)] = row
    return table
