"""Ranking the policies that a search has tried. Each is run once, and on the members only if that matters."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats, Ints
from engine.fleet.policy.case import Case
from engine.fleet.policy.goals import Aim, Goals, attained, gap_to, shortfall
from engine.fleet.policy.lattice import NO_MEASURE, SIZES, Lattice, Point
from engine.fleet.policy.measures import Lever
from engine.fleet.policy.outcomes import Objective, Outputs, member_trials, own_trials
from engine.messages import InputError

PRICE_OF_A_MEASURE = 0.0025  # of the baseline's income: what one more measure must add to be worth a decree
PRICE_OF_HANDLING = 0.05  # of a subsidy or tax: what it must add, so that none is levied for next to nothing
_GUESSED_STEPS, _LEEWAY = (1, 2, 4, 8), 0.005  # how far a guess looks, and by how much it may miss the goals
_BATCH = 128  # policies in one run, which bounds its memory and the wait for a stop


class Rank(NamedTuple):
    """Lower is better, term by term."""

    missing: float  # the goals' shortfalls together: 0 if they are met
    pursued: float = 0  # that of a goal which is only pursued
    loss: float = 0  # the price of the measures, less the gain
    size: float = 0  # the levers' steps together, to settle ties


WORST = Rank(math.inf)


class Score(NamedTuple):
    """On the model itself."""

    gain: float
    status: float  # of the frontier's stock
    measures: float
    loss: float
    size: float
    shortfalls: list[float]  # [goal]: 0 where it is met
    gaps: list[float]  # [goal]: the same, but below 0 by as much as there is to spare


class Target(NamedTuple):
    """What one climb looks for: the highest gain that meets the goals, but for these changes."""

    waived: int | None = None  # a goal, by its place
    pursued: bool = False  # come as near to the waived goal as the others allow, and only then seek gain
    status: float = 0  # a floor for the frontier's stock, on the model itself
    most: int = len(Lever)  # measures

    def rank(self, score: Score, shortfalls: list[float]) -> Rank:
        waived, pursued, status, most = self
        if score.measures > most:
            return WORST
        left = 0.0 if waived is None else shortfalls[waived]
        missing = sum(shortfalls) - left + (status - score.status if status > score.status else 0)
        return Rank(missing, left if pursued else 0.0, score.loss, score.size)

    def order(self, table: Floats) -> Ints:
        """The rows of a table of scores, from the best `rank` to the worst."""
        _, status, measures, loss, size, *shortfalls = table.T
        left = np.zeros(len(table)) if self.waived is None else shortfalls[self.waived]
        missing = sum(shortfalls) - left + np.maximum(self.status - status, 0)
        return np.lexsort((size, loss, left * self.pursued, np.where(measures > self.most, np.inf, missing)))


class Judge:
    def __init__(
        self,
        case: Case,
        goals: Goals,
        objective: Objective,
        lattice: Lattice,
        stock: str,
        tick: Callable[[], None],
    ) -> None:
        self.goals, self.listed, self.lattice, self.stock = goals, goals.listed(), lattice, stock
        self.floors = [place for place, goal in enumerate(self.listed) if goal.aim is Aim.STOCK]
        self.scores: dict[Point, Score] = {}
        self._tables: list[Floats] = []  # the same but for the gaps, a row a score
        self._assured: dict[Point, list[float]] = {}  # the shortfalls, with the members' word on each floor
        self._objective, self._tick = objective, tick
        outputs, kept = Outputs(case), [name for name, _ in goals.keep]
        needed = outputs.headline if objective is Objective.INCOME else outputs.accounts
        fleets = outputs.fleets.values() if goals.max_loss is not None else ()
        self._alone = own_trials(case, [*needed(list(dict.fromkeys([stock, *kept]))), *fleets])
        statuses = [outputs.status[name] for name in kept]
        self._members = member_trials(case, statuses) if case.members and kept else None
        self._income = float(self._alone.run(lattice.measures(NO_MEASURE)).means(outputs.income)[0][0])
        if abs(self._income) <= 1e-9:
            raise InputError(
                "These fleets have no income without measures, so there is no gain to search for."
            )

    def try_all(self, points: Iterable[Point]) -> None:
        """Score those that are new. They run abreast, so many at a time cost far less than one by one."""
        new = [point for point in dict.fromkeys(points) if point not in self.scores]
        for first in range(0, len(new), _BATCH):
            self._tick()
            self._try(new[first : first + _BATCH])

    def _try(self, points: list[Point]) -> None:
        effects = self._alone.run_abreast([self.lattice.tables(point) for point in points])
        sizes, gain = np.array(points)[:, SIZES], effects.merit(self._objective)
        count, handled = np.count_nonzero(sizes, axis=1), np.abs(effects.state_cost / self._income)
        loss = (PRICE_OF_A_MEASURE * count + PRICE_OF_HANDLING * handled - gain).round(12)
        gaps = np.array([gap_to(goal, attained(goal, effects), self._income) for goal in self.listed])
        gaps = gaps.reshape(-1, len(points)).T
        own = np.array((gain, effects.status(self.stock), count, loss, np.abs(sizes).sum(axis=1))).T
        shortfalls = shortfall(gaps)
        self._tables.append(np.hstack((own, shortfalls)))
        for point, row, short, gap in zip(
            points, own.tolist(), shortfalls.tolist(), gaps.tolist(), strict=True
        ):
            self.scores[point] = Score._make((*row, short, gap))

    def score(self, point: Point) -> Score:
        if point not in self.scores:
            self.try_all([point])
        return self.scores[point]

    def hope(self, point: Point, target: Target) -> Rank:
        """The rank on the model alone. Members can only make it worse."""
        score = self.score(point)
        return target.rank(score, score.shortfalls)

    def rank(self, point: Point, target: Target) -> Rank:
        if not self._members or (self.floors == [target.waived] and not target.pursued):
            return self.hope(point, target)
        if point not in self._assured:
            self._tick()
            shortfalls = list(self.score(point).shortfalls)
            for place, assured in self._assured_floors(point).items():
                theirs = shortfall(gap_to(self.listed[place], assured, self._income))
                shortfalls[place] = max(shortfalls[place], float(theirs))
            self._assured[point] = shortfalls
        return target.rank(self.score(point), self._assured[point])

    def _assured_floors(self, point: Point) -> dict[int, float]:
        """By goal: the floor that enough members keep."""
        if not self._members:
            return {}
        outcome = self._members.run(self.lattice.measures(point))
        return {place: self.goals.assured(outcome.status(self.listed[place].stock)) for place in self.floors}

    def margin(self, point: Point) -> float:
        """How far the members fall short of the model, in the status of the frontier's stock."""
        floors = self._assured_floors(point).items()
        assured = (floor for place, floor in floors if self.listed[place].stock == self.stock)
        return max(self.score(point).status - min(assured, default=math.inf), 0.0)

    def promising(self, start: Point, like: tuple[Point, Point], rank: Rank, target: Target) -> bool:
        """Whether steps from `start` might beat this rank, if each did what one does between `like`."""
        here, before, after = map(self.score, (start, *like))
        for steps in _GUESSED_STEPS:
            status, loss, *gaps = (
                own + steps * (new - old)
                for own, old, new in zip(
                    *((s.status, s.loss, *s.gaps) for s in (here, before, after)), strict=True
                )
            )
            guess = target.rank(here._replace(status=status, loss=loss), [max(gap, 0) for gap in gaps])
            if guess.missing < rank.missing or (
                guess.missing <= rank.missing + _LEEWAY and guess.loss < rank.loss
            ):
                return True
        return False

    def beats(self, point: Point, rank: Rank, target: Target) -> Rank | None:
        """The policy's rank, if it is better than this one."""
        if point.count_moved <= target.most and self.hope(point, target) < rank:
            found = self.rank(point, target)
            return found if found < rank else None
        return None

    def by_hope(self, target: Target) -> Iterator[Point]:
        """The policies tried so far, from the best on the model alone."""
        self._tables = [np.concatenate(self._tables)]
        return map(list(self.scores).__getitem__, target.order(self._tables[0]))

    def leader(self, target: Target, among: Iterable[Point] | None = None) -> Point:
        """The best of the policies tried so far, or of some of them, which come in the order of `by_hope`."""
        points = iter(self.by_hope(target) if among is None else among)
        best = next(points)
        rank = self.rank(best, target)
        for point in points:
            if self.hope(point, target) >= rank:
                break
            rank, best = min((rank, best), (self.rank(point, target), point))
        return best
