"""How much of a change each event causes: Shapley values, whose parts sum to the whole."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb

import numpy as np

from engine.compiled import Floats
from engine.fleet.model.fishery import Model
from engine.fleet.model.scenario import Scenario
from engine.fleet.results.run import Output
from engine.fleet.simulation import Prepared, horizon, prepare, simulate

MAX_RUNS = 256  # every subset of up to 8 events


@dataclass(frozen=True, eq=False)
class Attribution:
    """baseline + parts.sum(axis=0) = scenario."""

    baseline: Floats  # [time]
    scenario: Floats  # [time]
    parts: Floats  # [event, time]
    exact: bool  # False where the orders of the events were sampled


def attribute(
    model: Model | Prepared,
    scenario: Scenario,
    output: Output,
    until: int | None = None,
    *,
    yearly: bool = True,
) -> Attribution:
    """An event's part is what adding it changes, averaged over the orders in which events can be added.

    Where that would take more than MAX_RUNS runs, seeded orders and their reverses stand for all of them.
    """
    prepared, events = prepare(model), scenario.events
    prepared.model.check_events(events)
    until, count = horizon(prepared.model, scenario, until), len(events)
    outcomes: dict[int, Floats] = {}

    def outcome(subset: int) -> Floats:
        """The output under the events whose bits are set."""
        if subset not in outcomes:
            kept = tuple(event for i, event in enumerate(events) if subset >> i & 1)
            chosen = Scenario(events=kept, responses=scenario.responses)
            outcomes[subset] = simulate(prepared, chosen, until).series(output, yearly)
        return outcomes[subset]

    parts = np.zeros((count, len(outcome(0))))
    exact = 2**count <= MAX_RUNS
    for event, subset, weight in _every_subset(count) if exact else _sampled_orders(count):
        parts[event] += weight * (outcome(subset | 1 << event) - outcome(subset))
    return Attribution(outcome(0), outcome(2**count - 1), parts, exact)


def _every_subset(count: int) -> Sequence[tuple[int, int, float]]:
    """Each event, a subset that it joins, and the share of all orders in which it does."""
    return [
        (event, subset, 1 / (count * comb(count - 1, subset.bit_count())))
        for subset in range(2**count)
        for event in range(count)
        if not subset >> event & 1
    ]


def _sampled_orders(count: int) -> Sequence[tuple[int, int, float]]:
    random = np.random.default_rng(0)
    orders = [random.permutation(count).tolist() for _ in range(MAX_RUNS // (2 * count))]
    orders += [order[::-1] for order in orders]
    return [
        (event, sum(1 << earlier for earlier in order[:place]), 1 / len(orders))
        for order in orders
        for place, event in enumerate(order)
    ]
