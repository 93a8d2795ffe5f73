"""Scenarios in every member of an ensemble, quickly enough to follow a slider.

Members run side by side, from their saved state in the year of the first event. Their baselines are kept,
and only the outputs asked for are summed.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.compiled import Flags, Floats, Ints
from engine.fleet.kernel.loop import Terms, advance
from engine.fleet.kernel.workspace import Work, first_state, numbers_of, places_of
from engine.fleet.model.scenario import Scenario
from engine.fleet.results.ensemble import collapses
from engine.fleet.results.outputs import Output, Products, Quantity
from engine.fleet.simulation import BASELINE, Prepared, horizon

_ENSEMBLES_KEPT, _STATES_KEPT = 6, 8


class _Group:
    """Members whose own events are the same, and which can therefore run abreast."""

    def __init__(self, members: Sequence[Prepared], places: Sequence[int]) -> None:
        self.places, self.lead = np.array(places), members[places[0]]
        self.numbers = numbers_of(self.lead.structure, [members[place].parameters for place in places])
        self.state_in: Callable[[int], Floats] = lru_cache(_STATES_KEPT)(self._state_in)

    def _state_in(self, year: int) -> Floats:
        """The baseline's, at the start of a year. Those after the fitted period go on from its end."""
        model, structure = self.lead.model, self.lead.structure
        if year == model.start_year:
            return first_state(structure, self.numbers)
        since = model.last_year + 1 if year > model.last_year + 1 else model.start_year
        drivers = self.lead.drivers(until=max(year - 1, model.first_year))
        return advance(structure, self.numbers, drivers, self.state_in(since), self._steps(since, year))[0]

    def sums(self, scenario: Scenario, years: range, terms: Terms, every: int) -> Floats:
        """[sum, member, time], for a scenario that does not start before these years."""
        drivers, state = self.lead.drivers(scenario, years[-1]), self.state_in(years.start)
        steps = self._steps(years.start, years.stop)
        sums = advance(self.lead.structure, self.numbers, drivers, state, steps, terms, every)[1]
        return sums[:, : len(self.places)]

    def _steps(self, first_year: int, stop_year: int) -> range:
        model = self.lead.model
        return range(*((year - model.start_year) * model.steps_per_year for year in (first_year, stop_year)))


@lru_cache(_ENSEMBLES_KEPT)
def _groups(members: tuple[Prepared, ...]) -> list[_Group]:
    places: dict[bytes, list[int]] = {}
    for place, member in enumerate(members):
        places.setdefault(b"".join(part.tobytes() for part in member.own_events), []).append(place)
    return [_Group(members, each) for each in places.values()]


class Projection:
    """Some outputs of an ensemble over some years. Any thread may use it."""

    def __init__(
        self, members: tuple[Prepared, ...], outputs: Sequence[Output], years: range, yearly: bool
    ) -> None:
        self._model, structure = members[0].model, members[0].structure
        self._groups, self._years = _groups(members), years
        self._every = self._model.steps_per_year if yearly else 1
        self._working_days = np.array([[member.parameters.working_days] for member in members])
        self._catch_per_biomass = np.array([[member.parameters.catch_per_biomass] for member in members])
        self._recipes = {output: members[0].recipe(output) for output in outputs}
        parts = [part for recipe in self._recipes.values() for part in (recipe.amount, recipe.base)]
        self._terms, numbers = _terms_of(parts, places_of(structure, self._model.steps_per_year))
        self._sums_of = list(zip(numbers[::2], numbers[1::2], strict=True))
        self._baseline_sums = self._sums(BASELINE, years.start)
        self._baseline_sums.flags.writeable = False
        self.years: Ints = np.array(years)
        self.baseline = self._results(self._baseline_sums)  # each [member, time]
        for values in self.baseline.values():
            values.flags.writeable = False

    def run(self, scenario: Scenario) -> dict[Output, Floats]:
        """Each output [member, time]: as `simulate` gives it, whatever the scenario's `until`."""
        start = min((event.year for event in scenario.events), default=self._years.stop)
        if not self._model.start_year <= start < self._years.stop:
            self._model.check_events(scenario.events)  # a run would check them itself
            return dict(self.baseline)
        sums = self._sums(scenario, start)
        unchanged = self._baseline_sums.shape[2] - sums.shape[2]
        if unchanged <= 0:
            return self._results(sums[..., -unchanged:])
        return self._results(np.concatenate((self._baseline_sums[..., :unchanged], sums), axis=2))

    def _sums(self, scenario: Scenario, start: int) -> Floats:
        """[sum, member, time] from the year `start`."""
        years = range(start, self._years.stop)
        found = [group.sums(scenario, years, self._terms, self._every) for group in self._groups]
        if len(found) == 1:
            return found[0]
        order = np.argsort(np.concatenate([group.places for group in self._groups]))
        return np.concatenate(found, axis=1)[:, order]

    def _results(self, sums: Floats) -> dict[Output, Floats]:
        scales = (self._every, self._working_days, self._catch_per_biomass)
        return {
            output: recipe.result(sums[amount], sums[base] if recipe.base else None, *scales)
            for (output, recipe), (amount, base) in zip(self._recipes.items(), self._sums_of, strict=True)
        }


def projection(
    members: Sequence[Prepared],
    outputs: Sequence[Output],
    until: int,
    since: int | None = None,
    yearly: bool = True,
) -> Projection:
    """From the year `since`, or the model's first, to the end of `until`. It is kept for the next call.

    Members share their names, structure and calendar, and may differ in any number.
    """
    model = members[0].model
    until = horizon(model, BASELINE, until)
    since = model.first_year if since is None else min(max(since, model.first_year), until)
    kept = _by_year if yearly else _by_step
    return kept(tuple(members), tuple(outputs), range(since, until + 1), yearly)


_by_year, _by_step = lru_cache(16)(Projection), lru_cache(2)(Projection)  # by step, one may hold 25 MB


def _terms_of(parts: Sequence[Products | None], places: Work) -> tuple[Terms, list[int]]:
    """The different sums among `parts`, as rows of the kernel's workspace, and each part's number."""
    sums: dict[tuple[tuple[int, int], ...], int] = {}
    numbers = []
    for part in parts:
        if part is None:
            numbers.append(-1)
            continue
        first, second = ((getattr(places, column.factor) + column.items).tolist() for column in part)
        terms = zip(first, second, strict=True)
        numbers.append(sums.setdefault(tuple(terms), len(sums)))
    rows = np.array([term for terms in sums for term in terms], np.int64).reshape(-1, 2)
    return Terms(np.cumsum([0, *map(len, sums)]), rows[:, 0].copy(), rows[:, 1].copy()), numbers


@dataclass(frozen=True, eq=False)
class Spread:
    members: int
    baseline: dict[Output, Floats]  # [member, time]
    scenario: dict[Output, Floats]  # [member, time]
    last_year_change: dict[Output, Floats]  # [member], as a share of the baseline
    collapsed: dict[str, Flags]  # [member], for each stock of the stratum

    @property
    def collapses(self) -> dict[str, int]:
        return {stock: int(flags.sum()) for stock, flags in self.collapsed.items()}

    def change(self, output: Output) -> Floats:
        """[member, time]: each member's scenario less its own baseline."""
        return self.scenario[output] - self.baseline[output]


def spread(
    members: Sequence[Prepared],
    scenario: Scenario,
    outputs: Sequence[Output],
    stratum: str | None,
    *,
    yearly: bool = True,
) -> Spread:
    """A scenario and its baseline over the whole run, with the collapses of a stratum's catch a trip."""
    model = members[0].model
    until, trips = horizon(model, scenario), Output(Quantity.TRIPS, stratum=stratum)
    rates = {
        stock: Output(Quantity.CPUE, stock, stratum)
        for stock in (model.stocks_of(stratum) if stratum else ())
    }
    by_year = projection(members, (*outputs, trips, *rates.values()), until)
    usual, found = by_year.baseline, by_year.run(scenario)
    changes = {output: _relative(usual[output][:, -1], found[output][:, -1]) for output in outputs}
    flags = {stock: collapses(usual[rate], found[rate], found[trips][:, -1]) for stock, rate in rates.items()}
    if not yearly:
        by_step = projection(members, outputs, until, yearly=False)
        usual, found = by_step.baseline, by_step.run(scenario)
    usual, found = ({output: side[output] for output in outputs} for side in (usual, found))
    return Spread(len(members), usual, found, changes, flags)


def _relative(usual: Floats, found: Floats) -> Floats:
    return np.divide(found - usual, np.abs(usual), out=np.zeros(len(usual)), where=usual != 0)
