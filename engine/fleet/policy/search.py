"""The best round policies: differential evolution over all the levers, then climbs from its best finds.

Every policy tried stays with the judge, so the stages help each other and a stopped search has an answer.
"""

import contextlib
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, product
from typing import Annotated

import numpy as np
from pydantic import Field

from engine.compiled import Floats
from engine.fleet.model.fields import Frozen, Id
from engine.fleet.policy.case import Case
from engine.fleet.policy.goals import Aim, Goals
from engine.fleet.policy.judge import Judge, Rank, Target
from engine.fleet.policy.lattice import FIRST, GROUP, INDUSTRIAL, MONTHS, NO_MEASURE, STOCK, Lattice, Point
from engine.fleet.policy.measures import Lever, Measures
from engine.messages import InputError

FRONTIER_POINTS = 12
WORST_GAIN = -0.5  # the frontier stops at policies that halve the income, unless the floor lies further
_POPULATION, _GENERATIONS = 48, 16
_RESTING = 0.4  # added below a lever's range, as a share of it, so that many trial policies leave it alone
_STARTS = 4
_FAR = 0.1  # of the best policy's income
_OUT_OF_REACH = 10.0  # a status; to aim for it is to raise the stock as far as it will go

Watch = Callable[[float, int], bool]  # takes the share done and the policies tried; True stops the search


class Question(Frozen):
    """`stock` is the one that the frontier sets against income. `compliance` is in per cent."""

    stock: Id
    goals: Goals = Goals()
    levers: Annotated[tuple[Lever, ...], Field(max_length=len(Lever))] = tuple(Lever)
    compliance: Annotated[float, Field(ge=0, le=100)] = 100
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0


class Obstacle(Frozen):
    """A goal that binds, by its place in `Goals.listed`, and the nearest policy that meets all the others."""

    goal: Annotated[int, Field(ge=0)]
    nearest: Measures


class Findings(Frozen):
    best: Measures | None  # None if nothing meets the goals
    simpler: Annotated[tuple[Measures, ...], Field(max_length=len(Lever))]  # the best with fewer measures
    frontier: Annotated[tuple[Measures, ...], Field(max_length=FRONTIER_POINTS + 2)]  # by rising status
    obstacles: Annotated[tuple[Obstacle, ...], Field(max_length=120)]
    tried: int
    complete: bool  # False if it was stopped early


class _StoppedError(Exception):
    pass


def search(case: Case, question: Question, watch: Watch = lambda share, tried: False) -> Findings:
    """The same question on the same case always gives the same findings."""
    check_question(case, question)
    return _Search(case, question, watch).run()


def check_question(case: Case, question: Question) -> None:
    for stock in (question.stock, *(name for name, _ in question.goals.keep)):
        case.check_stock("stock", stock)
    if question.goals.keep_industrial is not None and not case.sectors.industry:
        raise InputError("This model has no industrial fleet to keep a share for.")
    if not set(question.levers) & set(case.levers):
        raise InputError("The search needs at least one lever that this model has.")


class _Search:
    def __init__(self, case: Case, question: Question, watch: Watch) -> None:
        goals, self.seed, self.watch = question.goals, question.seed, watch
        limited = list(dict.fromkeys([question.stock, *(name for name, _ in goals.keep)]))
        self.lattice = Lattice(case, question.levers, limited, question.compliance)
        self.judge = Judge(case, goals, self.lattice, question.stock, self._tick)
        floors = [
            n
            for n, goal in enumerate(goals.listed())
            if goal.aim is Aim.STOCK and goal.stock == question.stock
        ]
        self.free = Target(waived=floors[0] if floors else None)  # the frontier runs across that floor
        self.share, self.watched = 0.0, False
        self.levels: Sequence[float] = ()

    def run(self) -> Findings:
        self.judge.score(NO_MEASURE)
        complete, self.watched = False, True
        with contextlib.suppress(_StoppedError):
            self._explore()
            complete = True
        self.watched = False
        return self._findings(complete)

    def _tick(self) -> None:
        if self.watched and self.watch(self.share, len(self.judge.scores)):
            raise _StoppedError

    def _explore(self) -> None:
        judge, wanted = self.judge, Target()
        for point in self.lattice.singles():
            judge.score(point)
        self.share = 0.1
        self._evolve()
        for number, start in enumerate(self._starts(wanted)):
            self.share = 0.35 + 0.15 * number / _STARTS
            self._climb(start, wanted, thorough=True)
        self.share = 0.5
        for target in dict.fromkeys((wanted, self.free)):
            self._try_every_season(target)
            self._improve(target, thorough=True)
        self.share = 0.6
        self._improve(self.free._replace(status=_OUT_OF_REACH))
        self.levels = self._levels()
        for number, level in enumerate(self.levels):
            self.share = 0.65 + 0.1 * number / len(self.levels)
            self._improve(self.free._replace(status=level))
        for level in reversed(self.levels):  # the first round has by now shown other ways to each level
            self.share += 0.15 / len(self.levels)
            target = self.free._replace(status=level)
            for start in self._starts(target):
                self._climb(start, target, thorough=False)
        self.share = 0.95
        best = self._improve(wanted, thorough=True)
        if judge.rank(best, wanted)[0]:
            others = [Target(waived=place, pursued=True) for place in range(len(judge.listed))]
        else:
            others = [Target(most=count) for count in range(2, best.count_moved)]
        for target in others:
            self._improve(target, thorough=True)
        self._improve(wanted, thorough=True)

    def _evolve(self) -> None:
        """On the model alone, with each floor raised by what the members took off the best policy so far."""
        from scipy.optimize import Bounds, differential_evolution  # slow to load, and only a search needs it

        judge, lattice, wanted = self.judge, self.lattice, Target()
        leader = judge.leader(wanted)
        margins = np.subtract(judge.score(leader).values, judge.values(leader)).tolist()
        resting = [
            round(_RESTING * len(axis)) if n in lattice.sizes else 0 for n, axis in enumerate(lattice.axes)
        ]

        def cost(genes: Floats) -> float:
            """A lever's genes from its `resting` below zero up to zero all leave it alone."""
            values = [round(gene) for gene in genes.tolist()]
            point = lattice.nearest(
                [v if v >= 0 else min(v + r, 0) for v, r in zip(values, resting, strict=True)]
            )
            lowered = (
                value - margin for value, margin in zip(judge.score(point).values, margins, strict=True)
            )
            missing, _, loss, _ = wanted.rank(judge.score(point), judge.gaps(lowered))
            return 2 + missing if missing else math.atan(loss)

        def advance(intermediate_result: object) -> None:
            self.share += 0.25 / _GENERATIONS

        lows = [axis[0] - rest - 0.49 for axis, rest in zip(lattice.axes, resting, strict=True)]
        bounds = Bounds(lows, [axis[-1] + 0.49 for axis in lattice.axes])
        differential_evolution(
            cost,
            bounds,
            strategy="rand1bin",
            popsize=_POPULATION // len(lows),
            maxiter=_GENERATIONS,
            tol=0,
            polish=False,
            callback=advance,
            rng=self.seed,
        )

    def _starts(self, target: Target) -> list[Point]:
        """The best of each of the most promising kinds: which levers move, and whom a closure binds."""
        kinds: dict[object, list[Point]] = {}
        for point in self.judge.scores:
            kinds.setdefault((point.group, *(bool(point[axis]) for axis in self.lattice.sizes)), []).append(
                point
            )
        hopeful = sorted(kinds.values(), key=lambda points: min(self.judge.hope(p, target) for p in points))
        return [self.judge.leader(target, points) for points in hopeful[:_STARTS]]

    def _try_every_season(self, target: Target) -> None:
        """Each with the size of another lever that suits it, alone and among the best policy's measures.

        Under a goal that binds, the best season is the one that leaves the least slack between two round
        sizes of that lever. No climb leads to it.
        """
        lattice, best = self.lattice, self.judge.leader(target)
        hope = self.judge.hope(best, target)
        for axis in lattice.sizes:
            if axis != MONTHS and (best[axis] or axis == INDUSTRIAL):
                alone = lattice.moved(NO_MEASURE, {axis: best[axis], STOCK: best.stock})
                for base, first, group in product(
                    dict.fromkeys((best._replace(months=0, first=0, group=0), alone)),
                    lattice.axes[FIRST],
                    lattice.axes[GROUP],
                ):
                    self._lengthen(base._replace(first=first, group=group), axis, target, hope)

    def _lengthen(self, point: Point, axis: int, target: Target, best: Rank) -> None:
        """A month at a time, until that makes the policy worse and it is far behind the best."""
        before: Rank = (math.inf,)
        for months in self.lattice.axes[MONTHS][1:]:
            start = point._replace(months=months)
            sizes = chain([start], *(self._walk(start, axis, change, target) for change in (1, -1)))
            hope, point = min((self.judge.hope(near, target), near) for near in sizes)
            if hope > before and (hope[0] > best[0] or hope[2] - best[2] > _FAR * (1 + abs(best[2]))):
                return
            before = hope

    def _improve(self, target: Target, thorough: bool = False) -> Point:
        return self._climb(self.judge.leader(target), target, thorough)

    def _climb(self, point: Point, target: Target, thorough: bool) -> Point:
        """Until no neighbour is better. The dearer moves are tried only when the cheaper ones fail."""
        lattice, rank = self.lattice, self.judge.rank(point, target)
        while True:
            moves = chain(
                (near for _, near in lattice.steps(point)),
                (near for _, near in lattice.lines(point)) if thorough else (),
                self._trades(point, target, thorough),
            )
            for near in moves:
                if better := self.judge.beats(near, rank, target):
                    point, rank = near, better
                    break
            else:
                return point

    def _trades(self, point: Point, target: Target, thorough: bool) -> Iterator[Point]:
        """One lever takes a step, and another then makes up for it: the way along a goal that binds."""
        for moved, near in self.lattice.steps(point):
            if near == point or near.count_moved > target.most + 1 or (moved == MONTHS and not point.months):
                continue
            for axis in self.lattice.sizes:
                if axis != moved and (thorough or point[axis]):
                    for change in (1, -1):
                        yield from self._walk(near, axis, change, target)

    def _walk(self, point: Point, axis: int, change: int, target: Target) -> Iterator[Point]:
        """Along one lever, for as long as the policy gets better."""
        hope: Rank = self.judge.hope(point, target)
        while (further := self.lattice.moved(point, {axis: change})) != point:
            if (found := self.judge.hope(further, target)) >= hope:
                yield further
                return
            yield further
            point, hope = further, found

    def _levels(self) -> Sequence[float]:
        """Statuses from that of the richest policy to the highest worth showing."""
        judge = self.judge
        allowed = [score for point, score in judge.scores.items() if not judge.hope(point, self.free)[0]]
        if not allowed:
            return ()
        richest = max(allowed)
        bearable = max(s.status for s in allowed if s.gain >= min(WORST_GAIN, richest.gain))
        floor = 0 if self.free.waived is None else judge.listed[self.free.waived].level
        top = min(max(bearable, floor), max(score.status for score in allowed))
        return np.linspace(richest.status, top, FRONTIER_POINTS)[1:].tolist()

    def _findings(self, complete: bool) -> Findings:
        judge, measures = self.judge, self.lattice.measures
        best = self._winner(Target())
        simpler, obstacles = [], []
        if best is None:
            for place in range(len(judge.listed)):
                if nearest := self._winner(Target(waived=place, pursued=True)):
                    obstacles.append(Obstacle(goal=place, nearest=measures(nearest)))
        else:
            simpler = [self._winner(Target(most=count)) for count in range(1, best.count_moved)]
        return Findings(
            best=best and measures(best),
            simpler=tuple(measures(point) for point in dict.fromkeys(simpler) if point and point.count_moved),
            frontier=tuple(map(measures, self._frontier(best))),
            obstacles=tuple(obstacles),
            tried=len(judge.scores),
            complete=complete,
        )

    def _winner(self, target: Target) -> Point | None:
        leader = self.judge.leader(target)
        return None if self.judge.rank(leader, target)[0] else leader

    def _frontier(self, best: Point | None) -> list[Point]:
        """None is beaten on both counts by another, or meets the goals with more income than the best."""
        judge, scores = self.judge, self.judge.scores
        levels = (0, *(self.levels or self._levels()))
        found = {point for level in levels if (point := self._winner(self.free._replace(status=level)))}
        if best:
            richer = {point for point in found if scores[point].gain > scores[best].gain}
            found -= {point for point in richer if not judge.rank(point, Target())[0]}
            found.add(best)
        kept: list[Point] = []
        for point in sorted(found, key=lambda p: (-scores[p].gain, -scores[p].status, p != best, p)):
            if not kept or scores[point].status > scores[kept[-1]].status:
                kept.append(point)
        return kept
