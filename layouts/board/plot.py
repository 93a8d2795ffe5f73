"""The trade-off plot of a board."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from layouts import charts, theme
from layouts.board import labels
from layouts.board.study import BoardStudy, Mark
from layouts.board.tables import with_range
from layouts.language import tr
from layouts.panels import Chart, Json

_MARGIN = 0.1  # of each axis, for the names at its ends
_HEIGHT = 460  # pixels, in the minutes and in an image; on screen it fills the board
_LONGEST_LABEL = 26
_NAMES_A_LABEL = 3


def chart(study: BoardStudy, caveat: str) -> Chart:
    plotted = study.plotted
    places = {id(mark): place for place, mark in enumerate(plotted)}
    ranges = [_range(axis, plotted, study) for axis in "xy"]

    def points(name: str, marks: Sequence[Mark], colour: str, **style: Any) -> Json:
        return charts.points(
            name,
            [mark.point.x for mark in marks],
            [mark.point.y for mark in marks],
            colour,
            customdata=[places[id(mark)] for mark in marks],
            hovertext=[_hover(mark) for mark in marks],
            hoverinfo="text",
            **style,
        )

    traces = []
    if study.revealed and study.revealed.frontier:
        along = sorted(study.revealed.frontier, key=lambda mark: mark.point.x)
        line = {"mode": "lines+markers", "line": {"color": theme.MAIN, "width": 1.6}}
        symbols = ["circle-open" if mark.point.shortcoming else "circle" for mark in along]
        traces.append(points(tr("Frontier"), along, theme.MAIN, size=8, symbol=symbols) | line)
    if study.best:
        traces.append(points(study.best.name, [study.best], theme.colour(8), size=20, symbol="star"))
    named = _named(study.marks, ranges)
    for name, symbol, misses in (
        (tr("The room’s options"), "circle", False),
        (tr("Options that miss a goal"), "circle-open", True),
    ):
        if marks := [mark for mark in study.marks if bool(mark.point.shortcoming) == misses]:
            texts, positions = zip(*(named.get(mark.key, ("", "top center")) for mark in marks), strict=True)
            trace = points(
                name, marks, theme.ACCENT, size=11, symbol=symbol, text=texts, textposition=positions
            )
            trace["marker"]["line"] = {"width": 2 if misses else 1, "color": "#fff"}
            traces.append(trace | {"mode": "markers+text", "textfont": {"color": theme.INK}})
    layout = charts.axes(
        study.axes.x.title,
        study.axes.y.title,
        x={"range": ranges[0]},
        y={"range": ranges[1], "rangemode": "normal"},
        shapes=list(study.rules),
        showlegend=True,
    )
    hollow = tr("A hollow point misses a goal.") if any(mark.point.shortcoming for mark in plotted) else ""
    central = tr("Each point is a central estimate. Point at it, or see the table, for its range.")
    caption = " ".join(filter(None, (hollow, study.opening.ranges and central, caveat)))
    return Chart("board", tr("The room’s options"), traces, layout, caption=caption, height=_HEIGHT)


def _range(axis: str, marks: Sequence[Mark], study: BoardStudy) -> list[float]:
    """Wide enough for every point and rule; with no point, for the opening settings."""
    values = [getattr(mark.point, axis) for mark in marks] or [getattr(study.axes, axis).value]
    values += [rule[f"{axis}0"] for rule in study.rules if rule.get(f"{axis}ref") != "paper"]
    if min(values) == max(values):
        values.append(0)
    low, high = min(values), max(values)
    margin = _MARGIN * (high - low) or 10
    return [low - margin, high + margin]


def _named(marks: Sequence[Mark], ranges: Sequence[Sequence[float]]) -> dict[str, tuple[str, str]]:
    """A label and its side, by key. Options at one place share the label of the first."""
    (left, right), (bottom, top) = ranges

    def place(mark: Mark) -> tuple[float, float]:
        across, up = (mark.point.x - left) / (right - left), (mark.point.y - bottom) / (top - bottom)
        return round(across, 3), round(up, 3)

    groups = [list(group) for _, group in groupby(sorted(marks, key=place), key=place)]
    texts = [_label(group) for group in groups]
    sides = labels.sides([place(group[0]) for group in groups], texts)
    return {g[0].key: (text, side) for g, text, side in zip(groups, texts, sides, strict=True) if side}


def _label(marks: Sequence[Mark]) -> str:
    names = [mark.name for mark in marks[:_NAMES_A_LABEL]]
    short = [name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…" for name in names]
    return ", ".join(short) + (f" +{len(marks) - len(names)}" if len(marks) > len(names) else "")


def _hover(mark: Mark) -> str:
    point = mark.point
    figures = [
        tr("{label}: {text}", label=e.title, text=with_range(e))
        for e in (point.trade_off.y, point.trade_off.x)
    ]
    return "\n".join(filter(None, (mark.name, point.words, *figures, point.shortcoming)))
