"""A board's options and its vote, as tables."""

from collections.abc import Callable

from layouts.board.study import BoardStudy, Mark
from layouts.comparison import Estimate
from layouts.language import number, percent, tr
from layouts.panels import Cell, Table

_Column = tuple[str, Callable[[Mark], str | Cell]]


def options(study: BoardStudy, address: Callable[[Mark], str] | None = None) -> Table:
    """The highest first, then the best. With `address`, it is for a spreadsheet, and has a number a cell."""
    best, counts = study.best, study.tally and study.tally.counts
    marks = [*sorted(study.marks, key=lambda mark: -mark.point.y), *([best] if best else [])]
    columns: list[_Column] = [
        (tr("Name"), lambda mark: mark.name if mark.key else f"★ {mark.name}"),
        (tr("Measures"), lambda mark: mark.point.words),
        *_axis(study.axes.y.title, lambda mark: mark.point.trade_off.y, apart=address is not None),
        *_axis(study.axes.x.title, lambda mark: mark.point.trade_off.x, apart=address is not None),
    ]
    if any(mark.point.shortcoming for mark in marks):
        columns.append((tr("Goals"), lambda mark: mark.point.shortcoming or tr("Met")))
    if address and counts:
        columns.append((tr("Votes"), lambda mark: _cell(counts.get(mark.key))))
    if address:
        columns.append((tr("Link"), address))
    rows = [[cell(mark) for _, cell in columns] for mark in marks]
    header = [title for title, _ in columns]
    return Table("options", tr("Every option sent"), header, rows, caption=study.opening.ranges)


def _axis(title: str, estimate: Callable[[Mark], Estimate], *, apart: bool) -> list[_Column]:
    if apart:
        return [
            (title, lambda mark: _cell(estimate(mark).value)),
            (tr("{name}, low", name=title), lambda mark: _cell(estimate(mark).low)),
            (tr("{name}, high", name=title), lambda mark: _cell(estimate(mark).high)),
        ]
    return [(title, lambda mark: Cell(with_range(estimate(mark)), estimate(mark).value))]


def with_range(estimate: Estimate) -> str:
    value = number(estimate.value)
    if estimate.low is None or estimate.high is None or estimate.low == estimate.high:
        return value
    return tr("{value} ({low} to {high})", value=value, low=number(estimate.low), high=number(estimate.high))


def _cell(value: float | None) -> Cell:
    return Cell("" if value is None else number(value), value)


def vote(study: BoardStudy) -> list[Table]:
    """Nothing until a vote has ended."""
    tally = study.tally
    if tally is None or (counts := tally.counts) is None:
        return []

    def row(mark: Mark) -> list[str | int | Cell]:
        share = counts[mark.key] / tally.voters if tally.voters else None
        return [mark.name, mark.point.words, counts[mark.key], Cell(percent(share), share)]

    ranked = sorted((mark for mark in study.marks if mark.key in counts), key=lambda mark: -counts[mark.key])
    header = [tr("Name"), tr("Measures"), tr("Votes"), tr("Share of the votes")]
    return [Table("vote", tr("The vote"), header, [row(mark) for mark in ranked])]
