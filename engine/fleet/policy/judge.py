"""Ranking the policies that a search has tried. Each is run once, and on the members only if that matters."""

import heapq
import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from engine.fleet.policy.case import Case
from engine.fleet.policy.goals import Aim, Goals, reached, shortfall
from engine.fleet.policy.lattice import NO_MEASURE, Lattice, Point
from engine.fleet.policy.measures import Lever
from engine.fleet.policy.outcomes import Outputs, Trials
from engine.messages import InputError

PRICE_OF_A_MEASURE = 0.0025  # of the baseline's income: what one more measure must add to be worth a decree
PRICE_OF_HANDLING = 0.05  # of a subsidy or tax: what it must add, so that none is levied for next to nothing

Rank = tuple[float, ...]  # lower is better, and the first term is 0 if the goals are met


class Score(NamedTuple):
    """On the model itself."""

    gain: float
    status: float  # of the frontier's stock
    measures: int
    merit: tuple[float, int]  # lower is better: the price of the measures less the gain, then their size
    values: tuple[float, ...]  # [goal]
    gaps: tuple[float, ...]  # [goal]: the shortfalls


class Target(NamedTuple):
    """What one climb looks for: the highest gain that meets the goals, but for these changes."""

    waived: int | None = None  # a goal, by its place
    pursued: bool = False  # come as near to the waived goal as the others allow, and only then seek gain
    status: float = 0  # a floor for the frontier's stock, on the model itself
    most: int = len(Lever)  # measures

    def rank(self, score: Score, gaps: tuple[float, ...]) -> Rank:
        waived, pursued, status, most = self
        if score.measures > most:
            return (math.inf,)
        left = 0.0 if waived is None else gaps[waived]
        missing = sum(gaps) - left + (status - score.status if status > score.status else 0)
        return (missing, left if pursued else 0.0, *score.merit)


class Judge:
    def __init__(
        self, case: Case, goals: Goals, lattice: Lattice, stock: str, tick: Callable[[], None]
    ) -> None:
        self.goals, self.listed, self.lattice, self.stock = goals, goals.listed(), lattice, stock
        self.scores: dict[Point, Score] = {}
        self.assured: dict[Point, dict[int, float]] = {}  # by goal: the floor that enough members keep
        self.floors = [place for place, goal in enumerate(self.listed) if goal.aim is Aim.STOCK]
        self._tick = tick
        outputs, kept = Outputs(case), [name for name, _ in goals.keep]
        fleets = outputs.fleets.values() if goals.max_loss is not None else ()
        wanted = [*outputs.headline(list(dict.fromkeys([stock, *kept]))), *fleets]
        self._alone = Trials(case, (case.prepared,), outputs, wanted)
        statuses = [outputs.status[name] for name in kept]
        self._members = Trials(case, case.members, outputs, statuses) if case.members and kept else None
        self._income = float(self._alone.run(lattice.measures(NO_MEASURE)).means(outputs.income)[0][0])
        if abs(self._income) <= 1e-9:
            raise InputError(
                "These fleets have no income without measures, so there is no gain to search for."
            )

    def score(self, point: Point) -> Score:
        if point not in self.scores:
            self._tick()
            outcome = self._alone.run(self.lattice.measures(point))
            values = tuple(reached(goal, outcome, self.goals) for goal in self.listed)
            gain, status = float(outcome.gain[0]), float(outcome.status(self.stock)[0])
            count, handled = point.count_moved, abs(float(outcome.state_cost[0]) / self._income)
            price = PRICE_OF_A_MEASURE * count + PRICE_OF_HANDLING * handled
            merit = round(price - gain, 12), sum(map(abs, point[: len(Lever)]))
            self.scores[point] = Score(gain, status, count, merit, values, self.gaps(values))
        return self.scores[point]

    def values(self, point: Point) -> list[float]:
        """[goal]: what the policy reaches, with the members' word on each floor."""
        values = list(self.score(point).values)
        if self._members:
            if point not in self.assured:
                self._tick()
                outcome = self._members.run(self.lattice.measures(point))
                self.assured[point] = {
                    place: self.goals.assured(outcome.status(self.listed[place].stock))
                    for place in self.floors
                }
            for place, assured in self.assured[point].items():
                values[place] = min(values[place], assured)
        return values

    def gaps(self, values: Iterable[float]) -> tuple[float, ...]:
        return tuple(
            shortfall(goal, value, self._income) for goal, value in zip(self.listed, values, strict=True)
        )

    def hope(self, point: Point, target: Target) -> Rank:
        """The rank on the model alone. Members can only make it worse."""
        score = self.score(point)
        return target.rank(score, score.gaps)

    def rank(self, point: Point, target: Target) -> Rank:
        if self.floors == [target.waived] and not target.pursued:
            return self.hope(point, target)
        return target.rank(self.score(point), self.gaps(self.values(point)))

    def beats(self, point: Point, rank: Rank, target: Target) -> Rank | None:
        """The policy's rank, if it is better than this one."""
        if point.count_moved <= target.most and self.hope(point, target) < rank:
            found = self.rank(point, target)
            return found if found < rank else None
        return None

    def leader(self, target: Target, among: Iterable[Point] | None = None) -> Point:
        """The best of the policies tried so far."""
        scores = self.scores if among is None else {point: self.scores[point] for point in among}
        hopes = [(target.rank(score, score.gaps), point) for point, score in scores.items()]
        heapq.heapify(hopes)
        best = (self.rank(hopes[0][1], target), hopes[0][1])
        while hopes and hopes[0] < best:
            _, point = heapq.heappop(hopes)
            best = min(best, (self.rank(point, target), point))
        return best[1]
