"""Run a scenario on a model."""

from dataclasses import dataclass, field

from engine.fleet.kernel.loop import trajectory
from engine.fleet.model.arrays import Parameters, Structure, parameters_of, structure_of
from engine.fleet.model.drivers import Drivers, EventTable, drivers_of, tabulate
from engine.fleet.model.fishery import MAX_CELLS, Model
from engine.fleet.model.responding import Response, Strengths, Usual, strengths_of, usual_of
from engine.fleet.model.responses import Responses
from engine.fleet.model.scenario import Event, Scenario
from engine.fleet.results.outputs import Output, Recipe, recipe_of
from engine.fleet.results.run import Run
from engine.messages import InputError

BASELINE = Scenario()
_EVENTS_KEPT = 1000


@dataclass(frozen=True, eq=False)
class Prepared:
    """A model with its arrays, to be made once and run many times.

    `dataclasses.replace(prepared, parameters=…)` gives the same fishery with other numbers.
    """

    model: Model
    structure: Structure
    parameters: Parameters
    own_events: EventTable
    # A search tries the same few hundred events in thousands of scenarios.
    _tables: dict[Event, EventTable] = field(default_factory=dict, init=False, repr=False)
    _recipes: dict[Output, Recipe] = field(default_factory=dict, init=False, repr=False)

    def recipe(self, output: Output) -> Recipe:
        if output not in self._recipes:
            self._recipes[output] = recipe_of(self.model, self.structure, output)
        return self._recipes[output]

    def drivers(self, scenario: Scenario = BASELINE, until: int | None = None) -> Drivers:
        """The multipliers of the model's own events and the scenario's, to the end of `until`."""
        model, table = self.model, self.own_events
        steps = (horizon(model, scenario, until) - model.start_year + 1) * model.steps_per_year
        if scenario.events:
            _check_size(scenario, self.structure, steps)
            table = table.joined(*self.tabulated(scenario.events))
        return drivers_of(table, self.structure, steps, model.steps_per_year)

    @property
    def fitted_steps(self) -> int:
        """From the model's start to the end of its fitted period, after which the fishery responds."""
        return (self.model.last_year + 1 - self.model.start_year) * self.model.steps_per_year

    def strengths(self, responses: Responses) -> Strengths:
        return strengths_of(responses, [stock.id for stock in self.model.stocks])

    def usual(self, until: int) -> Usual:
        baseline = trajectory(self.structure, self.parameters, self.drivers(until=until))
        return usual_of(self.structure, self.parameters, baseline, self.fitted_steps)

    def response(self, responses: Responses, until: int) -> Response | None:
        """None where a run to the end of `until` would be the same without it."""
        self.model.check_responses(responses)
        if not responses.changes_runs or until <= self.model.last_year:
            return None
        return Response(self.fitted_steps, self.strengths(responses), self.usual(until))

    def tabulated(self, events: tuple[Event, ...]) -> list[EventTable]:
        """A table for each event."""
        known = list(map(self._tables.get, events))
        if not all(known):
            self.model.check_events(events)
            if len(self._tables) > _EVENTS_KEPT:
                self._tables.clear()
        return [
            table or self._tables.setdefault(event, tabulate(self.model, self.structure, [event]))
            for event, table in zip(events, known, strict=True)
        ]


def _check_size(scenario: Scenario, structure: Structure, steps: int) -> None:
    """A model's horizon bounds the memory of one cohort; this bounds that of the others."""
    sizes = structure.sizes
    if scenario.compliances * steps * (sizes.stocks + sizes.strategies + sizes.choices) > MAX_CELLS:
        raise InputError("A model of this size cannot run that far with so many values of “compliance”.")


def prepare(model: Model | Prepared) -> Prepared:
    if isinstance(model, Prepared):
        return model
    structure = structure_of(model)
    return Prepared(model, structure, parameters_of(model), tabulate(model, structure, model.events))


def horizon(model: Model, scenario: Scenario, until: int | None = None) -> int:
    """The last year to run: `until`, or else the scenario's, or else the end of the fitted period."""
    year = next(year for year in (until, scenario.until, model.last_year) if year is not None)
    if year != model.last_year and not model.first_year <= year <= model.horizon_limit:
        raise InputError(
            "“until” is {year}, but this model runs from {first} to {last}",
            year=str(year),
            first=str(model.first_year),
            last=str(model.horizon_limit),
        )
    return year


def simulate(
    model: Model | Prepared,
    scenario: Scenario = BASELINE,
    until: int | None = None,
    *,
    hold_shares: bool = False,
) -> Run:
    """Run a scenario to the end of the year `until`.

    With `hold_shares`, units keep the baseline's tactic shares, which shows what adapting is worth. Those
    whose tactic the scenario closes take their strategy's non-fishing option, or earn nothing if it has none.
    """
    prepared = prepare(model)
    until = horizon(prepared.model, scenario, until)
    held = simulate(prepared, BASELINE, until).trajectory.shares if hold_shares else None
    drivers, response = prepared.drivers(scenario, until), prepared.response(scenario.responses, until)
    raw = trajectory(prepared.structure, prepared.parameters, drivers, held, response=response, surplus=True)
    return Run(prepared.model, prepared.structure, prepared.parameters, drivers, raw, prepared.recipe)
