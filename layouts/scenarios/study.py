"""A scenario with its blanks filled from the model, and its runs. The whole tab is drawn from this."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, TypeVar, cast

from engine.compiled import Floats
from engine.fleet.model.fishery import Model
from engine.fleet.model.responses import NO_RESPONSES, Responses
from engine.fleet.model.scenario import Event, Kind, Scenario
from engine.fleet.outlook import projection
from engine.fleet.results.run import Output, Quantity, Run
from engine.fleet.simulation import Prepared, simulate
from engine.fleet.studies.sample import sample_of
from engine.fleet.studies.turning import Turn, turning_stock
from layouts.fleet_words import artisanal_name, name_of, options
from layouts.language import language, tr
from layouts.scenarios.changes import GREATEST_SHARE, Change, ranked_shares
from layouts.scenarios.events import event_label, headline_label
from layouts.scenarios.figures import Frame

ALL = ""  # in place of a stratum: every fleet but the industrial ones

_YEARS_BEFORE = 6

T = TypeVar("T")


class Sides(NamedTuple):
    """An output in each plausible model: [member, time], from the first year shown."""

    before: Floats
    after: Floats


class _YearlyRun:
    """Stands in for a `Run` during a drag. It is run from the first event, and knows a few yearly outputs."""

    def __init__(self, baseline: Run, projected: dict[Output, Floats]) -> None:
        self.model, self.times = baseline.model, baseline.times
        self._baseline, self._projected = baseline, projected

    def series(self, output: Output, yearly: bool) -> Floats:
        values, (latest,) = self._baseline.series(output, yearly), self._projected[output]
        values[-len(latest) :] = latest
        return values


@dataclass(frozen=True)
class ScenariosStudy:
    prepared: Prepared
    bundled: bool
    baseline: Run
    members: tuple[Prepared, ...]  # the plausible models, if there are any
    own_members: bool  # from a fit, and not the bundled ones
    headlines: dict[str, Event]  # the sliders that this model has
    events: tuple[Event, ...]  # the others
    until: int
    stratum: str
    stock: str
    strategy: str
    quantity: Quantity
    yearly: bool
    all_years: bool
    responses: Responses = NO_RESPONSES
    is_glance: bool = False
    _kept: dict[Hashable, object] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def model(self) -> Model:
        return self.prepared.model

    @property
    def active_headlines(self) -> dict[str, Event]:
        return {name: event for name, event in self.headlines.items() if event.factor != 1 and event.stocks}

    @cached_property
    def scenario(self) -> Scenario:
        events = (*self.active_headlines.values(), *self.events)
        return Scenario(until=self.until, events=events, responses=self.responses)

    @property
    def run(self) -> Run:
        if self.is_glance and self.yearly:
            return self._once("run", self._quick_run)
        return self._once("run", lambda: simulate(self.prepared, self.scenario))

    def _quick_run(self) -> Run:
        outputs = (*self._first_row_outputs, Output(Quantity.STATE_COST))
        projected = projection((self.prepared,), outputs, self.until, self.since).run(self.scenario)
        return cast(Run, _YearlyRun(self.baseline, projected))

    @property
    def _first_row_outputs(self) -> tuple[Output, ...]:
        fleets = (Output(Quantity.INCOME, strategy=fleet.id) for fleet in self.model.strategies)
        return tuple(dict.fromkeys((self.income, self.biomass, *fleets)))

    def _once(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Python 3.11's `cached_property` holds one lock for all instances, so users' runs would queue."""
        if key not in self._kept:
            self._kept[key] = compute()
        return cast(T, self._kept[key])

    @cached_property
    def start(self) -> int:
        """The year of the first event, from which the whole period counts."""
        first = min((event.year for event in self.scenario.events), default=self.until)
        return min(max(first, self.model.first_year), self.until)

    @cached_property
    def since(self) -> int:
        """The first year shown: a few years before anything changes, unless the user asks for them all."""
        if self.all_years:
            return self.model.first_year
        return max(self.model.first_year, min(self.model.last_year, self.start) - _YEARS_BEFORE)

    @property
    def frame(self) -> Frame:
        return self._once(("frame", language()), self._frame)

    def _frame(self) -> Frame:
        step = 0 if self.yearly else 1 / self.model.steps_per_year
        labels = [headline_label(name, event, self.model) for name, event in self.active_headlines.items()]
        labels += map(event_label, self.events)
        dates = [event.year + (event.period - 1) * step for event in self.scenario.events]
        return Frame(self.baseline, self.run, list(zip(dates, labels, strict=True)), self.yearly, self.since)

    @property
    def stratum_names(self) -> dict[str, str]:
        return {ALL: artisanal_name(self.model), **options(self.model.strata)}

    @property
    def stratum_name(self) -> str:
        return self.stratum_names[self.stratum] if self.stratum else artisanal_name(self.model)

    @property
    def stock_name(self) -> str:
        return next(name_of(stock) for stock in self.model.stocks if stock.id == self.stock)

    @cached_property
    def caught(self) -> tuple[str, ...]:
        """The stocks that the chosen stratum can catch."""
        return self.model.stocks_of(self.stratum) if self.stratum else tuple(s.id for s in self.model.stocks)

    def output(self, quantity: Quantity, stock: str | None = None) -> Output:
        """For the chosen stratum."""
        if quantity in (Quantity.BIOMASS, Quantity.STATUS):
            return Output(quantity, stock=stock)
        return Output(quantity, stock=stock, stratum=self.stratum or None, artisanal=self.stratum == ALL)

    def subject(self, output: Output) -> str:
        """What one of `output`'s results is of, for a title that stands alone."""
        if output.quantity in (Quantity.BIOMASS, Quantity.STATUS):
            return self.stock_name
        return f"{self.stock_name} · {self.stratum_name}" if output.stock else self.stratum_name

    @property
    def measure(self) -> tuple[Output, str]:
        """The result that the user picked, and what it is of. Other work is never part of it."""
        quantity = Quantity.INCOME if self.quantity is Quantity.REVENUE else self.quantity
        output = self.output(quantity, self.stock if quantity in (Quantity.BIOMASS, Quantity.CPUE) else None)
        return output, self.subject(output)

    @property
    def income(self) -> Output:
        return self.output(Quantity.INCOME)

    @property
    def biomass(self) -> Output:
        return self.output(Quantity.BIOMASS, self.stock)

    @cached_property
    def overview_outputs(self) -> tuple[Output, ...]:
        return (
            *(self.output(quantity) for quantity in (Quantity.INCOME, Quantity.CATCH, Quantity.TRIPS)),
            *(self.output(q, self.stock) for q in (Quantity.BIOMASS, Quantity.CATCH, Quantity.CPUE)),
        )

    def in_members(self, outputs: Sequence[Output], yearly: bool = True) -> dict[Output, Sides]:
        """A run of the plausible models; empty if there are none."""
        if not self.members:
            return {}
        projected = projection(self.members, tuple(dict.fromkeys(outputs)), self.until, self.since, yearly)
        under = projected.run(self.scenario)
        return {output: Sides(projected.baseline[output], after) for output, after in under.items()}

    @property
    def sides(self) -> dict[Output, Sides]:
        """All that the answer and the overview ask of the plausible models, by year and from one run."""
        return self._once("sides", self._sides)

    def at_a_glance(self) -> "ScenariosStudy":
        """With a sample of the plausible models and the first row's outputs alone, to follow a drag."""
        return replace(self, members=sample_of(self.members), is_glance=True)

    def _sides(self) -> dict[Output, Sides]:
        if self.is_glance:
            return self.in_members(self._first_row_outputs)
        incomes = [Output(Quantity.INCOME, strategy=fleet.id) for fleet in self.model.strategies]
        rates = [self.output(Quantity.CPUE, stock) for stock in self.caught] if self.stratum else []
        return self.in_members([*self.overview_outputs, *incomes, *rates])

    def change(self, output: Output, since: int | None = None, sides: Sides | None = None) -> Change:
        """Summed over the years from `since`, or in the last year. With `sides`, it has a range."""
        years = self.until + 1 - (self.until if since is None else since)
        before, after = (float(run.series(output, True)[-years:].sum()) for run in (self.baseline, self.run))
        return Change(before, after, *(side[:, -years:].sum(axis=1) for side in sides or ()))

    def judged(self, output: Output, since: int | None = None) -> Change:
        """Like `change`, over the plausible models too. The output is one of `sides`."""
        return self._once(
            (output, since), lambda: self.change(output, since, self.sides[output] if self.members else None)
        )

    def in_year(self, output: Output, year: int) -> Change:
        """Like `judged`, for one year from `since` on."""
        place = year - self.until - 1
        before, after = (float(run.series(output, True)[place]) for run in (self.baseline, self.run))
        return Change(before, after, *(side[:, place] for side in self.sides.get(output, ())))

    @property
    def turn(self) -> Turn | None:
        """The stock whose status decides whether income rises or falls in the last year, if one does."""
        if not any(stock.status_bounds for stock in self.model.stocks):
            return None
        last = self.judged(self.income)
        changes = ranked_shares(last.members_before, last.members_after).clip(-GREATEST_SHARE, GREATEST_SHARE)
        return self._once("turn", lambda: None if last.sign else turning_stock(self.members, changes))

    @property
    def state_cost(self) -> float:
        """Subsidies less taxes, over the whole period."""
        if all(event.kind is not Kind.SUBSIDY for event in self.events):
            return 0.0
        return self.change(Output(Quantity.STATE_COST), self.start).amount

    def when(self, since: int | None = None) -> str:
        """The last year, or the years from `since`, as a phrase."""
        is_dated = self.until > 999
        if since is None or since == self.until:
            return tr("in {year}", year=self.until) if is_dated else tr("in year {year}", year=self.until)
        if is_dated:
            return tr("over {first}–{last}", first=since, last=self.until)
        return tr("over years {first}–{last}", first=since, last=self.until)
