"""What policies are judged on: a fishery, its plausible models, a background and a period."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from engine.compiled import Floats
from engine.fleet.model.fields import Label
from engine.fleet.model.fishery import Model
from engine.fleet.model.responses import NO_RESPONSES, Responses
from engine.fleet.model.scenario import MAX_EVENTS, Event, Scenario
from engine.fleet.policy.measures import Closure, Lever, Measures, Sectors, events_of, month_grain
from engine.fleet.results.run import Output, Quantity, Run
from engine.fleet.simulation import Prepared, simulate
from engine.messages import InputError, unknown_value

YEARS = 10
MAX_YEARS = 50
MAX_BACKGROUND = MAX_EVENTS - len(Lever)
BY_CATCH = 0.05  # of the value of the trips that take a stock: under this, it is not what they go for
_DELAY = 2  # years from the end of the fitted period to the first measure
_LABEL = Label(en="Policy", fr="Politique")


@dataclass(frozen=True, eq=False)
class Case:
    """`background` happens with and without the policy. `discount` is a share a year."""

    prepared: Prepared
    members: tuple[Prepared, ...] = ()
    background: tuple[Event, ...] = ()
    years: int = YEARS
    discount: float = 0
    responses: Responses = NO_RESPONSES

    def __post_init__(self) -> None:
        if self.start > self.model.horizon_limit:
            raise InputError(
                "Measures would start in {start}, but this model runs only until {last}.",
                start=str(self.start),
                last=str(self.model.horizon_limit),
            )
        if len(self.background) > MAX_BACKGROUND:
            raise InputError("A background takes at most {limit} events.", limit=MAX_BACKGROUND)
        try:
            self.model.check_events(self.background)
            self.model.check_responses(self.responses)
        except InputError as error:
            raise InputError("{problem}.", problem=error.message) from None

    @property
    def model(self) -> Model:
        return self.prepared.model

    @cached_property
    def start(self) -> int:
        return self.model.last_year + _DELAY

    @cached_property
    def end(self) -> int:
        return min(self.start + self.years - 1, self.model.horizon_limit)

    @cached_property
    def weights(self) -> Floats:
        """[year of the period]: they sum to 1, so a weighted sum is a yearly mean, discounted."""
        factors = (1 + self.discount) ** -np.arange(self.end - self.start + 1.0)
        return factors / factors.sum()

    @cached_property
    def sectors(self) -> Sectors:
        return Sectors(self.model)

    @cached_property
    def levers(self) -> tuple[Lever, ...]:
        """Those that mean something in this model."""
        lacking = {Lever.INDUSTRIAL: not self.sectors.industry, Lever.CLOSURE: self.model.steps_per_year == 1}
        return tuple(lever for lever in Lever if not lacking.get(lever))

    @cached_property
    def baseline(self) -> Scenario:
        return Scenario(until=self.end, events=self.background, responses=self.responses)

    @cached_property
    def _usual_run(self) -> Run:
        return simulate(self.prepared, self.baseline)

    def _usual(
        self,
        quantity: Quantity,
        stock: str | None = None,
        tactic: str | None = None,
        strategy: str | None = None,
    ) -> float:
        """A year of the baseline's period, within reach of the rules."""
        output = Output(quantity, stock, tactic=tactic, strategy=strategy)
        whole, unreached = (
            self._usual_run.series(replace(output, unreached=apart), True) for apart in (False, True)
        )
        return float((whole - unreached)[-len(self.weights) :].mean())

    @cached_property
    def usual_catch(self) -> dict[str, float]:
        """What would count towards a limit on each stock."""
        return {stock.id: self._usual(Quantity.CATCH, stock=stock.id) for stock in self.model.stocks}

    def stopped_by_by_catch(self, stock: str) -> list[str]:
        """The fleets that a limit on this stock would cost most of their catch, for a small by-catch.

        A fleet counts only if it would lose more than the whole catch of that stock is worth.
        """
        takers = {t.id for t in self.model.tactics if any(catch.stock == stock for catch in t.catches)}
        fleets, worth = [], self._usual(Quantity.VALUE, stock=stock)
        for fleet in self.model.strategies:
            value = partial(self._usual, Quantity.VALUE, strategy=fleet.id)
            stopped = sum(value(tactic=tactic) for tactic in fleet.tactics if tactic in takers)
            if stopped > max(value() / 2, worth) and 0 < value(stock=stock) < BY_CATCH * stopped:
                fleets.append(fleet.id)
        return fleets

    @cached_property
    def examples(self) -> tuple[Measures, ...]:
        """Some simple measures that suit the model, to show before any is chosen."""
        cut = Measures(industrial=70) if self.sectors.industry else Measures(licences=50)
        suited = map(self.suited, (cut, Measures(closed_months=1), Measures(licences=80)))
        return tuple(measures for measures in suited if measures.levers)

    def limit_step(self, stock: str) -> float:
        """A round amount near a twentieth of the stock's usual catch."""
        rough = self.usual_catch[stock] / 20
        if rough < 1e-9:
            return 1.0
        power = math.floor(math.log10(rough))
        return float(f"{min((1, 2, 5, 10), key=lambda n: abs(math.log(n * 10.0**power / rough)))}e{power}")

    def round_limit(self, stock: str, steps: int) -> float:
        return float(f"{steps * self.limit_step(stock):.6g}")

    def usual_limit(self, stock: str) -> float:
        return self.round_limit(stock, round(self.usual_catch[stock] / self.limit_step(stock)))

    def suited(self, measures: Measures) -> Measures:
        """The measures as this model can take them. Raises InputError for a name that it lacks."""
        first = self._suited(
            Closure(first=measures.closed_from, months=measures.closed_months, whom=measures.closed_for)
        )
        changes: dict[str, object] = {
            "closed_months": first.months,
            "closed_from": first.first,
            "more_closures": tuple(map(self._suited, measures.more_closures)),
        }
        if measures.limit_stock is not None:
            self.check_stock("limit_stock", measures.limit_stock)
            if measures.limit is None:
                changes["limit"] = self.usual_limit(measures.limit_stock)
        for limit in measures.more_limits:
            self.check_stock("more_limits", limit.stock)
        return measures.model_copy(update=changes).only(*self.levers)

    def _suited(self, closure: Closure) -> Closure:
        check_among("closed_for", closure.whom, self.sectors.closable)
        grain = month_grain(self.model.steps_per_year)
        first, months = (closure.first - 1) // grain * grain + 1, math.ceil(closure.months / grain) * grain
        return Closure(first=first, months=months, whom=closure.whom)

    def check_stock(self, field: str, stock: str) -> None:
        check_among(field, stock, [known.id for known in self.model.stocks])

    def scenario(self, measures: Measures) -> Scenario:
        """The background, then the measures, which are `suited`."""
        events = self.background + self.events(measures)
        if len(events) > MAX_EVENTS:
            raise InputError(
                "The background and the measures together may hold {limit} events.", limit=MAX_EVENTS
            )
        return self.baseline.model_copy(update={"label": _LABEL, "events": events})

    def events(self, measures: Measures) -> tuple[Event, ...]:
        return events_of(measures, self.sectors, self.start, self.model.steps_per_year)


def check_among(field: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise unknown_value(field, name, known)
