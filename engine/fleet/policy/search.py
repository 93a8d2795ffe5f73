"""The best round policies: differential evolution over all the levers, then climbs from its best finds.

Every policy tried stays with the judge, so the stages help each other and a stopped search has an answer.
"""

import contextlib
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, product
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from engine.compiled import Floats
from engine.fleet.model.fields import Frozen, Id
from engine.fleet.policy.case import Case
from engine.fleet.policy.goals import Aim, Goals
from engine.fleet.policy.judge import WORST, Judge, Rank, Target
from engine.fleet.policy.lattice import FIRST, GROUP, INDUSTRIAL, MONTHS, NO_MEASURE, STOCK, Lattice, Point
from engine.fleet.policy.measures import Lever, Measures
from engine.fleet.policy.outcomes import Objective
from engine.messages import InputError

FRONTIER_POINTS = 12
WORST_GAIN = -0.5  # the frontier stops at policies that halve the income, unless the floor lies further
_POPULATION, _GENERATIONS = 48, 16
_RESTING = 0.4  # added below a lever's range, as a share of it, so that many trial policies leave it alone
_STARTS = 4
_FAR = 0.1  # of the best policy's income
_FINE = 0.25  # of the largest change that a step of any lever makes: smaller steps leave no slack
_MOVES_AT_ONCE, _WALKS_AT_ONCE = 16, 48  # more would be wasted when an early one succeeds
_OUT_OF_REACH = 10.0  # a status; to aim for it is to raise the stock as far as it will go

Watch = Callable[[float, int], bool]  # takes the share done and the policies tried; True stops the search


class Question(Frozen):
    """`stock` is the one that the frontier sets against income. `compliance` is in per cent."""

    stock: Id
    goals: Goals = Goals()
    levers: Annotated[tuple[Lever, ...], Field(max_length=len(Lever))] = tuple(Lever)
    compliance: Annotated[float, Field(ge=0, le=100)] = 100
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0
    objective: Objective = Objective.INCOME

    @property
    def stocks(self) -> list[str]:
        """Those on which the search may set a limit, unless it would only serve to shut a fleet."""
        return list(dict.fromkeys([self.stock, *(name for name, _ in self.goals.keep)]))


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


class _Walk(NamedTuple):
    """Along one lever, for as long as the policy gets better."""

    start: Point
    axis: int
    change: int


class _StoppedError(Exception):
    pass


def search(case: Case, question: Question, watch: Watch = lambda share, tried: False) -> Findings:
    """The same question on the same case always gives the same findings."""
    check_question(case, question)
    return _Search(case, question, watch).run()


def check_question(case: Case, question: Question) -> None:
    for stock in question.stocks:
        case.check_stock("stock", stock)
    if question.goals.keep_industrial is not None and not case.sectors.industry:
        raise InputError("This model has no industrial fleet to keep a share for.")
    if not set(question.levers) & set(case.levers):
        raise InputError("The search needs at least one lever that this model has.")


class _Search:
    def __init__(self, case: Case, question: Question, watch: Watch) -> None:
        goals, self.seed, self.watch = question.goals, question.seed, watch
        limited = [stock for stock in question.stocks if not case.stopped_by_by_catch(stock)]
        self.lattice = Lattice(case, question.levers, limited, question.compliance)
        self.judge = Judge(case, goals, question.objective, self.lattice, question.stock, self._tick)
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
        judge.try_all(self.lattice.singles())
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
        if judge.rank(best, wanted).missing:
            others = [Target(waived=place, pursued=True) for place in range(len(judge.listed))]
        else:
            others = [Target(most=count) for count in range(2, best.count_moved)]
        for target in others:
            self._improve(target, thorough=True)
        self._improve(wanted, thorough=True)

    def _evolve(self) -> None:
        """On the model alone, with the floor raised by what the members took off the best policy so far."""
        from scipy.optimize import Bounds, differential_evolution  # slow to load, and only a search needs it

        judge, lattice, waived = self.judge, self.lattice, self.free.waived
        floor = 0 if waived is None else judge.listed[waived].level + judge.margin(judge.leader(Target()))
        wanted = self.free._replace(status=floor)
        resting = [
            round(_RESTING * len(axis)) if n in lattice.sizes else 0 for n, axis in enumerate(lattice.axes)
        ]

        def cost(genes: Floats) -> Floats:
            """Genes are [axis, policy]. Those from −`resting` up to zero all leave their lever alone."""
            values = genes.T.round().astype(int)
            values = np.where(values >= 0, values, np.minimum(values + resting, 0))
            points = list(map(lattice.nearest, values.tolist()))
            judge.try_all(points)
            ranks = (judge.hope(point, wanted) for point in points)
            # The arctangent stays under 2, so a policy that meets the goals beats any that does not.
            return np.array([2 + rank.missing if rank.missing else math.atan(rank.loss) for rank in ranks])

        def advance(intermediate_result: object) -> None:
            self.share += 0.25 / _GENERATIONS

        lows = [axis[0] - rest - 0.49 for axis, rest in zip(lattice.axes, resting, strict=True)]
        bounds = Bounds(lows, [axis[-1] + 0.49 for axis in lattice.axes])
        differential_evolution(
            cost,  # type: ignore[arg-type]  # the stubs lack the vectorised form
            bounds,
            vectorized=True,
            updating="deferred",
            strategy="rand1bin",
            popsize=_POPULATION // len(lows),
            maxiter=_GENERATIONS,
            tol=0,
            polish=False,
            callback=advance,
            rng=self.seed,
        )

    def _starts(self, target: Target) -> list[Point]:
        """The best of each of the most promising kinds."""
        points = list(self.judge.by_hope(target))
        kinds: dict[object, None] = {}
        for point in points:
            kinds[point.kind] = None
            if len(kinds) == _STARTS:
                break
        return [self.judge.leader(target, (p for p in points if p.kind == kind)) for kind in kinds]

    def _try_every_season(self, target: Target) -> None:
        """Each with the size of another lever that suits it, alone and among the best policy's measures.

        Under a goal that binds, the best season is the one that leaves the least slack between two round
        sizes of that lever. No climb leads to it.
        """
        lattice, best = self.lattice, self.judge.leader(target)
        axes = [axis for axis in lattice.sizes if axis != MONTHS and (best[axis] or axis == INDUSTRIAL)]
        score = self.judge.score(best)

        def coarseness(axis: int) -> float:
            return max(
                abs(self.judge.score(lattice.moved(best, {axis: change})).gain - score.gain)
                for change in (1, -1)
            )

        least = _FINE * max(map(coarseness, axes), default=0)
        for axis in axes:
            if axis == INDUSTRIAL or coarseness(axis) >= least:
                alone = lattice.moved(NO_MEASURE, {axis: best[axis], STOCK: best.stock})
                bases = dict.fromkeys((best._replace(months=0, first=0, group=0), alone))
                seasons = product(bases, lattice.axes[FIRST], lattice.axes[GROUP])
                starts = [base._replace(first=first, group=group) for base, first, group in seasons]
                self._lengthen(starts, axis, target, self.judge.hope(best, target))

    def _lengthen(self, seasons: list[Point], axis: int, target: Target, best: Rank) -> None:
        """Each a month at a time, until that makes the policy worse and it is far behind the best."""
        going = [(WORST, point) for point in seasons]
        for months in self.lattice.axes[MONTHS][1:]:
            starts = [point._replace(months=months) for _, point in going]
            earlier, going = going, []
            for (before, _), (hope, point) in zip(
                earlier, self._best_sizes(starts, axis, target), strict=True
            ):
                far = hope.missing > best.missing or hope.loss - best.loss > _FAR * (1 + abs(best.loss))
                if hope <= before or not far:
                    going.append((hope, point))

    def _best_sizes(self, starts: list[Point], axis: int, target: Target) -> list[tuple[Rank, Point]]:
        """For each, the nearest best size of one lever: down from it, or else up."""
        best: dict[Point, tuple[Rank, Point]] = {}
        for change in (-1, 1):
            waiting = [start for start in starts if start not in best or best[start][1] == start]
            paths = self._walk([_Walk(start, axis, change) for start in waiting], target)
            for start, path in zip(waiting, paths, strict=True):
                best[start] = min((self.judge.hope(near, target), near) for near in (start, *path))
        return [best[start] for start in starts]

    def _improve(self, target: Target, thorough: bool = False) -> Point:
        return self._climb(self.judge.leader(target), target, thorough)

    def _climb(self, point: Point, target: Target, thorough: bool) -> Point:
        """Until no neighbour is better. The dearer moves are tried only when the cheaper ones fail."""
        lattice, rank = self.lattice, self.judge.rank(point, target)
        while True:
            moves = chain(
                self._tried((near for _, near in lattice.steps(point)), target),
                self._tried((near for _, near in lattice.lines(point)), target) if thorough else (),
                self._trades(point, rank, target, thorough),
            )
            for near in moves:
                if better := self.judge.beats(near, rank, target):
                    point, rank = near, better
                    break
            else:
                return point

    def _tried(self, points: Iterable[Point], target: Target) -> Iterator[Point]:
        """Those with few enough measures, scored some at a time."""
        waiting = (point for point in points if point.count_moved <= target.most)
        while some := list(islice(waiting, _MOVES_AT_ONCE)):
            self.judge.try_all(some)
            yield from some

    def _trades(self, point: Point, rank: Rank, target: Target, thorough: bool) -> Iterator[Point]:
        """One lever takes a step, and another then makes up for it: the way along a goal that binds."""
        walks = (
            _Walk(near, axis, change)
            for moved, near in self.lattice.steps(point)
            if near != point and near.count_moved <= target.most + 1 and (moved != MONTHS or point.months)
            for axis in self.lattice.sizes
            if axis != moved and (thorough or point[axis])
            for change in (1, -1)
            if thorough
            or self.judge.promising(near, (point, self.lattice.moved(point, {axis: change})), rank, target)
        )
        while some := list(islice(walks, _WALKS_AT_ONCE)):
            yield from chain.from_iterable(self._walk(some, target))

    def _walk(self, walks: Sequence[_Walk], target: Target) -> list[list[Point]]:
        """The policies that each walk meets. All take their steps together."""
        judge, moved = self.judge, self.lattice.moved
        paths: list[list[Point]] = [[] for _ in walks]
        going = {number: walk.start for number, walk in enumerate(walks)}
        while going:
            further = {n: moved(point, {walks[n].axis: walks[n].change}) for n, point in going.items()}
            judge.try_all(chain(going.values(), further.values()))
            for number, point in further.items():
                if point != going[number]:
                    paths[number].append(point)
            going = {n: p for n, p in further.items() if judge.hope(p, target) < judge.hope(going[n], target)}
        return paths

    def _levels(self) -> Sequence[float]:
        """Statuses from that of the richest policy to the highest worth showing."""
        judge = self.judge
        allowed = [score for point, score in judge.scores.items() if not judge.hope(point, self.free).missing]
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
        return None if self.judge.rank(leader, target).missing else leader

    def _frontier(self, best: Point | None) -> list[Point]:
        """None is beaten on both counts by another, or meets the goals with more income than the best."""
        judge, scores = self.judge, self.judge.scores
        levels = (0, *(self.levels or self._levels()))
        found = {point for level in levels if (point := self._winner(self.free._replace(status=level)))}
        if best:
            richer = {point for point in found if scores[point].gain > scores[best].gain}
            found -= {point for point in richer if not judge.rank(point, Target()).missing}
            found.add(best)
        kept: list[Point] = []
        for point in sorted(found, key=lambda p: (-scores[p].gain, -scores[p].status, p != best, p)):
            if not kept or scores[point].status > scores[kept[-1]].status:
                kept.append(point)
        return kept
