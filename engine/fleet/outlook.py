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
from engine.fleet.kernel.workspace import (
    NOT_RESPONDING,
    Responding,
    UsualRows,
    Work,
    first_state,
    numbers_of,
    places_of,
    responding_of,
    usual_rows,
)
from engine.fleet.model.drivers import Drivers, EventTable, drivers_abreast
from engine.fleet.model.responses import Responses
from engine.fleet.model.scenario import Scenario
from engine.fleet.results.ensemble import collapses
from engine.fleet.results.outputs import Output, Products, Quantity
from engine.fleet.simulation import BASELINE, Prepared, horizon

_ENSEMBLES_KEPT, _STATES_KEPT = 8, 8

Draws = tuple[Responses, ...]  # [member]: the responses as each takes them


class _Group:
    """Members whose own events are the same, and which can therefore run abreast."""

    def __init__(self, members: Sequence[Prepared], places: Sequence[int]) -> None:
        self.places, self.members = np.array(places), [members[place] for place in places]
        self.lead = self.members[0]
        self.numbers = numbers_of(self.lead.structure, [member.parameters for member in self.members])
        self.state_in: Callable[[int], Floats] = lru_cache(_STATES_KEPT)(self._state_in)
        self.usual_until: Callable[[int], UsualRows] = lru_cache(2)(self._usual_until)
        self.responding: Callable[[Draws, int], Responding] = lru_cache(4)(self._responding)

    def _state_in(self, year: int) -> Floats:
        """The baseline's, at the start of a year. Those after the fitted period go on from its end."""
        model, structure = self.lead.model, self.lead.structure
        if year == model.start_year:
            return first_state(structure, self.numbers)
        since = model.last_year + 1 if year > model.last_year + 1 else model.start_year
        drivers = self.lead.drivers(until=max(year - 1, model.first_year))
        return advance(structure, self.numbers, drivers, self.state_in(since), self.steps(since, year))[0]

    def _usual_until(self, year: int) -> UsualRows:
        return usual_rows([member.usual(year) for member in self.members])

    def _responding(self, draws: Draws, until: int) -> Responding:
        lead = self.lead
        if until <= lead.model.last_year or not any(responses.changes_runs for responses in draws):
            return NOT_RESPONDING
        lead.model.check_responses(draws[0])
        strengths = [lead.strengths(draws[place]) for place in self.places]
        return responding_of(lead.fitted_steps, strengths, self.usual_until(until), self.numbers.periods)

    def sums(
        self, drivers: Drivers, responding: Responding, years: range, terms: Terms, every: int
    ) -> Floats:
        """[sum, run, time], for drivers that are the baseline's before these years."""
        state, steps = self.state_in(years.start), self.steps(years.start, years.stop)
        return advance(self.lead.structure, self.numbers, drivers, state, steps, terms, every, responding)[1]

    def steps(self, first_year: int, stop_year: int) -> range:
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
        self._counts_unreached = any(output.unreached for output in outputs)
        parts = [part for recipe in self._recipes.values() for part in (recipe.amount, recipe.base)]
        self._terms, numbers = _terms_of(parts, places_of(structure, self._model.steps_per_year))
        self._sums_of = list(zip(numbers[::2], numbers[1::2], strict=True))
        self._baseline_sums = self._sums(BASELINE, years.start)
        self._baseline_sums.flags.writeable = False
        self.years: Ints = np.array(years)
        self.baseline = self._results(self._baseline_sums)  # each [member, time]
        for values in self.baseline.values():
            values.flags.writeable = False

    def run(self, scenario: Scenario, draws: Draws = (), since: int | None = None) -> dict[Output, Floats]:
        """Each output [member, time]: as `simulate` gives it, whatever the scenario's `until`.

        The members vary the scenario's responses, unless `draws` gives each its own. With the year `since`,
        the catch beyond reach is told apart only from that year or the first event, which spares the others.
        """
        start = min(
            [
                self._told_apart_from(draws or (scenario.responses,), since),
                *(event.year for event in scenario.events),
            ]
        )
        if not self._model.start_year <= start < self._years.stop:
            self._model.check_events(scenario.events)  # a run would check them itself
            return dict(self.baseline)
        if not draws and scenario.responses.changes_runs:
            draws = scenario.responses.draws(len(self._working_days))
        return self._results(self._whole(self._sums(scenario, start, draws)))

    def run_abreast(
        self, common: Scenario, scenarios: Sequence[Sequence[EventTable]], since: int
    ) -> dict[Output, Floats]:
        """Each output [scenario, time] of a lone model, whose responses are as given.

        Each scenario adds to `common` some events from `Prepared.tabulated`, none before the year `since`.
        """
        [group], years = (
            self._groups,
            range(min([since, *(event.year for event in common.events)]), self._years.stop),
        )
        lead, steps = group.lead, group.steps(years.start, years.stop)
        table = lead.own_events.joined(*lead.tabulated(common.events))
        drivers = drivers_abreast(table, scenarios, lead.structure, steps, self._model.steps_per_year)
        responding = group.responding((common.responses,), years[-1])
        sums = group.sums(drivers, responding, years, self._terms, self._every)
        return self._results(self._whole(sums[:, : len(scenarios)]))

    def _told_apart_from(self, draws: Draws, since: int | None) -> int:
        """With no event, only the catch beyond reach differs from the baseline's, where it is nil."""
        if not (self._counts_unreached and any(responses.reach for responses in draws)):
            return self._years.stop
        return max(self._model.last_year + 1, self._years.start) if since is None else since

    def _sums(self, scenario: Scenario, start: int, draws: Draws = ()) -> Floats:
        """[sum, member, time] from the year `start`."""
        years, found = range(start, self._years.stop), []
        for group in self._groups:
            drivers = group.lead.drivers(scenario, years[-1])
            responding = group.responding(draws, years[-1])
            sums = group.sums(drivers, responding, years, self._terms, self._every)
            found.append(sums[:, : len(group.places)])
        if len(found) == 1:
            return found[0]
        order = np.argsort(np.concatenate([group.places for group in self._groups]))
        return np.concatenate(found, axis=1)[:, order]

    def _whole(self, sums: Floats) -> Floats:
        """Sums that end with this projection's years, cut or filled from the baseline to cover just those."""
        unchanged = self._baseline_sums.shape[2] - sums.shape[2]
        if unchanged <= 0:
            return sums[..., -unchanged:]
        before = np.broadcast_to(self._baseline_sums[..., :unchanged], (*sums.shape[:2], unchanged))
        return np.concatenate((before, sums), axis=2)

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
        terms: list[tuple[int, int]] = []
        for columns in part:
            first, second = ((getattr(places, column.factor) + column.items).tolist() for column in columns)
            terms += zip(first, second, strict=True)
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
