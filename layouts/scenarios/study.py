"""A scenario with its blanks filled from the model, and its runs. The whole tab is drawn from this."""

from dataclasses import dataclass
from functools import cached_property

from engine.fleet.model import Model
from engine.fleet.results import Output, Quantity, Run
from engine.fleet.scenario import Event, Scenario
from engine.fleet.simulation import Prepared, simulate
from layouts.scenarios.figures import Frame

ALL = ""  # in place of a stratum: every fleet but the industrial ones

_YEARS_BEFORE = 6


@dataclass(frozen=True)
class Study:
    prepared: Prepared
    bundled: bool
    baseline: Run
    headlines: dict[str, Event]  # those that this model has
    events: tuple[Event, ...]  # the others
    until: int
    stratum: str
    stock: str
    strategy: str
    quantity: Quantity
    yearly: bool
    all_years: bool

    @property
    def model(self) -> Model:
        return self.prepared.model

    @property
    def active_headlines(self) -> dict[str, Event]:
        return {name: event for name, event in self.headlines.items() if event.factor != 1 and event.stocks}

    @cached_property
    def scenario(self) -> Scenario:
        return Scenario(until=self.until, events=(*self.active_headlines.values(), *self.events))

    @cached_property
    def run(self) -> Run:
        return simulate(self.prepared, self.scenario)

    @property
    def since(self) -> int:
        """The first year shown: a few years before anything changes, unless the user asks for them all."""
        if self.all_years:
            return self.model.first_year
        first_change = min(
            [self.model.last_year, self.until, *(event.year for event in self.scenario.events)]
        )
        return max(self.model.first_year, first_change - _YEARS_BEFORE)

    @cached_property
    def frame(self) -> Frame:
        return Frame(self.baseline, self.run, self.scenario, self.yearly, self.since)

    def output(self, quantity: Quantity, stock: str | None = None) -> Output:
        """For the chosen stratum."""
        return Output(quantity, stock=stock, stratum=self.stratum or None, artisanal=self.stratum == ALL)
