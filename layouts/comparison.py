"""What a tab gives to Compare, and the pictures that set several named scenarios side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from layouts import charts, theme
from layouts.language import tr
from layouts.panels import Chart, Json, Panel

_MOST_READ_OFF = 3  # trajectories taken from a view
_SYMBOLS = ("circle", "square", "diamond", "circle-open")  # for a brief printed in grey


@dataclass(frozen=True)
class Trajectory:
    """One scenario's line. Lines share a chart when their keys and axis titles agree."""

    title: str
    x: ArrayLike
    y: ArrayLike
    layout: Json  # from `charts.axes` or `charts.by_year`; a rule stays if every scenario has it
    _: KW_ONLY
    key: str = ""  # the title, unless that changes with the settings
    baseline: ArrayLike | None = None  # along `x`; drawn once if the scenarios share it
    baseline_name: str = ""  # in place of "Baseline"


@dataclass(frozen=True)
class Estimate:
    title: str  # of its axis, with the unit
    value: float
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class TradeOff:
    """One scenario's point, such as income (y) against a stock (x)."""

    x: Estimate
    y: Estimate
    ranges: str = ""  # a sentence that says what the ranges hold


@dataclass(frozen=True)
class Compared:
    trajectories: Sequence[Trajectory]
    trade_off: TradeOff | None = None


def read_off(panels: Sequence[Panel]) -> list[Trajectory]:
    """The trajectories of a view: from its charts with one solid line, or else from their first lines."""
    drawn = [(panel, lines) for panel in panels if isinstance(panel, Chart) and (lines := _solid(panel))]
    single = [(chart, lines) for chart, lines in drawn if len(lines) == 1]
    return [_trajectory(chart, lines) for chart, lines in (single or drawn)[:_MOST_READ_OFF]]


def _lines(chart: Chart) -> list[Json]:
    return [
        trace
        for trace in chart.traces
        if trace["type"] == "scatter"
        and "lines" in trace["mode"]
        and trace.get("line", {}).get("width")
        and not trace.keys() & {"stackgroup", "yaxis"}
    ]


def _solid(chart: Chart) -> list[Json]:
    return [trace for trace in _lines(chart) if trace["line"].get("dash") == "solid"]


def _trajectory(chart: Chart, lines: Sequence[Json]) -> Trajectory:
    main = lines[0]
    title = chart.title if len(lines) == 1 else f"{chart.title} · {main['name']}"
    found = Trajectory(title, main["x"], main["y"], chart.layout, key=chart.key)
    for trace in _lines(chart):
        is_grey = trace["line"]["color"] == theme.BASELINE
        if is_grey and trace is not main and np.array_equal(trace["x"], main["x"]):
            return replace(found, baseline=trace["y"], baseline_name=trace["name"])
    return found


def pictures(scenarios: Sequence[tuple[str, Compared]]) -> list[Chart]:
    """The trade-off plots, then the overlaid trajectories. A scenario has one colour in all of them."""
    names = [name for name, _ in scenarios]
    points: dict[tuple[str, str], dict[int, TradeOff]] = {}
    lines: dict[tuple[str, ...], dict[int, Trajectory]] = {}
    for place, (_, compared) in enumerate(scenarios):
        if point := compared.trade_off:
            points.setdefault((point.x.title, point.y.title), {})[place] = point
        for line in compared.trajectories:
            axes = (line.layout[axis]["title"]["text"] for axis in ("xaxis", "yaxis"))
            lines.setdefault((line.key or line.title, *axes), {})[place] = line
    drawn = [
        *(_trade_off(f"trade-off-{n}", names, group) for n, group in enumerate(points.values(), 1)),
        *(_overlay(f"trajectories-{n}", names, group) for n, group in enumerate(lines.values(), 1)),
    ]
    return [*drawn[:-1], replace(drawn[-1], width="full")] if len(drawn) % 2 else drawn


def _trade_off(key: str, names: Sequence[str], points: Mapping[int, TradeOff]) -> Chart:
    traces = [
        charts.points(
            names[place],
            [point.x.value],
            [point.y.value],
            theme.colour(place),
            size=12,
            symbol=_SYMBOLS[place % len(_SYMBOLS)],
            **_range("error_x", point.x),
            **_range("error_y", point.y),
        )
        for place, point in points.items()
    ]
    first = next(iter(points.values()))
    layout = charts.axes(first.x.title, first.y.title, y={"rangemode": "normal"}, showlegend=True)
    caption = " ".join(dict.fromkeys(point.ranges for point in points.values() if point.ranges))
    return Chart(key, tr("The trade-off"), traces, layout, caption=caption, width="half")


def _range(key: str, estimate: Estimate) -> Json:
    if estimate.low is None or estimate.high is None:
        return {}
    reach = {"array": [estimate.high - estimate.value], "arrayminus": [estimate.value - estimate.low]}
    return {key: {"type": "data", "symmetric": False, "thickness": 1.5, "width": 4, **reach}}


def _overlay(key: str, names: Sequence[str], lines: Mapping[int, Trajectory]) -> Chart:
    first, *others = lines.values()
    traces = [charts.line(names[place], line.x, line.y, theme.colour(place)) for place, line in lines.items()]
    shared = [
        shape
        for shape in first.layout.get("shapes", ())
        if all(shape in other.layout.get("shapes", ()) for other in others)
    ]
    layout = {name: first.layout[name] for name in ("hovermode",) if name in first.layout}
    for axis in ("xaxis", "yaxis"):  # a range that suits one scenario may cut off another
        layout[axis] = {name: value for name, value in first.layout[axis].items() if name != "range"}
    layout |= {"shapes": shared, "showlegend": True}
    title, caption = first.title, ""
    if any(other.title != title for other in others):
        title = layout["yaxis"]["title"]["text"]
        caption = " ".join(
            tr("{label}: {text}", label=names[n], text=f"{line.title}.") for n, line in lines.items()
        )
    return Chart(key, title, [*_baselines(names, lines), *traces], layout, caption=caption, width="half")


def _baselines(names: Sequence[str], lines: Mapping[int, Trajectory]) -> list[Json]:
    first, *others = lines.values()
    label = first.baseline_name or tr("Baseline")
    if first.baseline is not None and all(_same_baseline(first, other) for other in others):
        return [charts.line(label, first.x, first.baseline, theme.BASELINE, dash="dash", width=1.6)]
    return [
        charts.line(
            f"{names[place]} · {label}", line.x, line.baseline, theme.colour(place), dash="dash", width=1.2
        )
        for place, line in lines.items()
        if line.baseline is not None
    ]


def _same_baseline(one: Trajectory, other: Trajectory) -> bool:
    return np.array_equal(one.x, other.x) and np.array_equal(
        np.asarray(one.baseline, dtype=float), np.asarray(other.baseline, dtype=float), equal_nan=True
    )
