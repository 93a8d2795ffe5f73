"""The round measures that the search chooses among, and the moves from one policy to its neighbours."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from engine.fleet.model.drivers import EventTable
from engine.fleet.policy.case import Case
from engine.fleet.policy.measures import Lever, Measures, month_grain

STEP = 5  # per cent, for licences, the industrial fleet and fuel
MAX_FUEL = 50  # per cent of trip costs, either way
MAX_LIMIT = 1.5  # times the stock's usual catch


class Point(NamedTuple):
    """A policy in whole steps of each lever. A size of 0 leaves its lever alone."""

    months: int = 0
    licences: int = 0
    industrial: int = 0
    fuel: int = 0  # above 0 for a subsidy
    limit: int = 0  # 1 is the loosest
    first: int = 0  # when the closure starts
    group: int = 0  # whom it binds
    stock: int = 0  # which one is limited

    @property
    def count_moved(self) -> int:
        return len(SIZES) - self[: len(SIZES)].count(0)

    @property
    def kind(self) -> tuple[int, ...]:
        """Whom its closure binds, and which levers move."""
        return (self.group, *map(bool, self[: len(SIZES)]))


SIZES = range(len(Lever))  # the axes of a Point that are a lever's size, in the order of `Lever`
MONTHS, LICENCES, INDUSTRIAL, FUEL, LIMIT, FIRST, GROUP, STOCK = range(len(Point._fields))
NO_MEASURE = Point()
_SETTINGS = ((MONTHS, FIRST, GROUP), (LICENCES,), (INDUSTRIAL,), (FUEL,), (LIMIT, STOCK))  # by lever


class Lattice:
    """`stocks` are those that may have a catch limit."""

    def __init__(
        self, case: Case, levers: Collection[Lever], stocks: Sequence[str], compliance: float
    ) -> None:
        self.case, self.compliance = case, compliance
        self.grain = month_grain(case.model.steps_per_year)
        self.groups = list(case.sectors.groups)
        self.stocks = list(stocks)
        self.loosest = [math.ceil(MAX_LIMIT * case.usual_catch[s] / case.limit_step(s)) for s in stocks]
        seasons, cuts, rates = 12 // self.grain, 100 // STEP, MAX_FUEL // STEP
        sizes = (
            range(seasons),  # a whole year is no season, and the other levers do the same
            range(cuts + 1),
            range(cuts + 1),
            range(-rates, rates + 1),
            range(max(self.loosest, default=0) + 1),
        )
        usable = [lever in levers and lever in case.levers for lever in Lever]
        self.axes = [
            *(values if used else range(1) for values, used in zip(sizes, usable, strict=True)),
            range(seasons),
            range(len(self.groups)),
            range(max(len(stocks), 1)),
        ]
        self.sizes = [axis for axis in SIZES if len(self.axes[axis]) > 1]
        self._tables: dict[tuple[int, ...], EventTable] = {}

    def tables(self, point: Point) -> list[EventTable]:
        """One for each measure. A search combines the same few hundred in thousands of ways."""
        found = []
        for axis in SIZES:
            if point[axis]:
                key = (axis, *(point[setting] for setting in _SETTINGS[axis]))
                if key not in self._tables:
                    alone = self.measures(point).only(tuple(Lever)[axis])
                    [self._tables[key]] = self.case.prepared.tabulated(self.case.events(alone))
                found.append(self._tables[key])
        return found

    def measures(self, point: Point) -> Measures:
        fields: dict[str, object] = {
            "licences": 100 - STEP * point.licences,
            "industrial": 100 - STEP * point.industrial,
            "fuel": STEP * point.fuel,
            "compliance": self.compliance,
        }
        if point.months:
            fields["closed_months"] = point.months * self.grain
            fields["closed_from"] = point.first * self.grain + 1
            fields["closed_for"] = self.groups[point.group]
        if point.limit:
            stock = fields["limit_stock"] = self.stocks[point.stock]
            fields["limit"] = self.case.round_limit(stock, self.loosest[point.stock] + 1 - point.limit)
        return Measures.model_validate(fields)

    def nearest(self, values: Sequence[int]) -> Point:
        """Within bounds, with one Point for each policy. The closure's start goes round the year."""
        kept = [min(max(value, axis[0]), axis[-1]) for value, axis in zip(values, self.axes, strict=True)]
        kept[FIRST] = values[FIRST]
        return self._canonical(kept)

    def moved(self, point: Point, changes: dict[int, int]) -> Point:
        """As `nearest`, which a search would call too often."""
        kept = list(point)
        for axis, change in changes.items():
            value, values = kept[axis] + change, self.axes[axis]
            kept[axis] = value if axis == FIRST else min(max(value, values.start), values.stop - 1)
        return self._canonical(kept)

    def _canonical(self, values: list[int]) -> Point:
        if values[MONTHS]:
            values[FIRST] %= len(self.axes[FIRST])
        else:
            values[FIRST] = values[GROUP] = 0
        if values[LIMIT]:
            values[LIMIT] = min(values[LIMIT], self.loosest[values[STOCK]])
        if not values[LIMIT]:
            values[STOCK] = 0
        return Point._make(values)

    def steps(self, point: Point) -> Iterator[tuple[int, Point]]:
        """The lever that moves, and the policy: a step either way, the lever dropped, or a detail changed."""
        for axis in self.sizes:
            for change in (1, -1, -point[axis]):
                yield axis, self.moved(point, {axis: change})
        if point.months:
            for change in (1, -1):
                yield MONTHS, self.moved(point, {FIRST: change})
                yield MONTHS, self.moved(point, {FIRST: change, MONTHS: -change})
            for group in self.axes[GROUP]:
                yield MONTHS, point._replace(group=group)
        elif MONTHS in self.sizes:
            for first, group in product(self.axes[FIRST], self.axes[GROUP]):
                yield MONTHS, point._replace(months=1, first=first, group=group)

    def lines(self, point: Point) -> Iterator[tuple[int, Point]]:
        """As `steps`, for every other value of one setting at a time."""
        for axis in self.sizes:
            for value, stock in product(
                self.axes[axis], self.axes[STOCK] if axis == LIMIT else [point.stock]
            ):
                yield axis, self.moved(point, {axis: value - point[axis], STOCK: stock - point.stock})
        if point.months:
            for first, group in product(self.axes[FIRST], self.axes[GROUP]):
                yield MONTHS, point._replace(first=first, group=group)

    def singles(self) -> Iterator[Point]:
        """Every policy of one measure."""
        yield from (point for axis, point in self.lines(NO_MEASURE) if axis != MONTHS)
        for months, first, group in product(self.axes[MONTHS][1:], self.axes[FIRST], self.axes[GROUP]):
            yield Point(months=months, first=first, group=group)
