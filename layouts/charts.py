"""Traces and axes as plain dicts: building Plotly's figure objects would cost more than the models.

Any other Plotly attribute may be passed by keyword, or added to the dict that comes back.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from layouts import theme
from layouts.language import tr
from layouts.panels import Json


def axes(x_title: str, y_title: str, *, x: Json | None = None, y: Json | None = None, **layout: Any) -> Json:
    """A layout with titled axes. The y axis includes zero unless `y` sets another `rangemode`."""
    return {
        "xaxis": {"title": {"text": x_title}, **(x or {})},
        "yaxis": {"title": {"text": y_title}, "rangemode": "tozero", **(y or {})},
        **layout,
    }


def by_year(y_title: str, *, y: Json | None = None, **layout: Any) -> Json:
    """Axes for series whose x is a year, whole or with a fraction."""
    return axes(
        tr("Year"),
        y_title,
        x={"hoverformat": ".2~f", "separatethousands": False},
        y=y,
        **{"hovermode": "x unified", **layout},
    )


def steady(usual: float, highest: float) -> Json:
    """A y axis that ends at 1.5, 3, 6… times a `usual` level, so that gains are seen against one scale."""
    if not (usual > 0 and np.isfinite(highest)):
        return {}
    doublings = np.ceil(np.log2(max(highest / (1.5 * usual), 1)))
    return {"autorangeoptions": {"include": [0, float(1.5 * usual * 2**doublings)]}}


def line(
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    colour: str = theme.MAIN,
    *,
    dash: str = "solid",
    width: float = 2.2,
    **trace: Any,
) -> Json:
    style = {"color": colour, "dash": dash, "width": width}
    if colour == theme.BASELINE and dash != "solid":
        trace = {"uid": "baseline", **trace}  # stays in view while a presenter hides the answer
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": style, **trace}


def points(
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    colour: str = theme.INK,
    *,
    size: float = 6,
    symbol: str = "circle",
    **trace: Any,
) -> Json:
    style = {"color": colour, "size": size, "symbol": symbol}
    trace = {"cliponaxis": False, **trace}  # a point on an axis is drawn whole
    return {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": y, "marker": style, **trace}


def band(name: str, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str = theme.MAIN) -> list[Json]:
    """Two traces that shade an interval. Put them first, so that lines are drawn over them."""
    lower, upper = tr("{name}, low", name=name), tr("{name}, high", name=name)
    fill = {"fill": "tonexty", "fillcolor": theme.faded(colour)}
    return [
        line(name, x, low, colour, width=0, meta=lower, showlegend=False, legendgroup=name, hoverinfo="skip"),
        line(name, x, high, colour, width=0, meta=upper, legendgroup=name, hoverinfo="skip", **fill),
    ]


def area(name: str, x: ArrayLike, y: ArrayLike, colour: str, **trace: Any) -> Json:
    """One layer of a stack."""
    return line(name, x, y, "#ffffff", width=0.5, stackgroup="stack", fillcolor=colour, **trace)


def bars(name: str, x: ArrayLike, y: ArrayLike, colour: Any = theme.MAIN, **trace: Any) -> Json:
    """`colour` is one colour, or one a bar. Pass `orientation="h"` for bars whose labels are in `y`."""
    return {"type": "bar", "name": name, "x": x, "y": y, "marker": {"color": colour}, **trace}


def signed_colours(changes: ArrayLike) -> list[str]:
    return [theme.LOSS if change < 0 else theme.GAIN for change in np.asarray(changes, dtype=float)]


def heatmap(name: str, x: ArrayLike, y: ArrayLike, z: ArrayLike, *, signed: bool, **trace: Any) -> Json:
    """`z` is [y, x], and `name` titles its scale. A signed scale is centred on zero."""
    scale = {"colorscale": theme.DIVERGING, "zmid": 0} if signed else {"colorscale": theme.SEQUENTIAL}
    bar = {"title": {"text": name, "side": "right"}, "thickness": 12, "outlinewidth": 0}
    return {"type": "heatmap", "name": name, "x": x, "y": y, "z": z, "colorbar": bar, **scale, **trace}


def rule(*, x: float | None = None, y: float | None = None, label: str = "") -> Json:
    """A dotted line across the chart, for a layout's `shapes`."""
    if y is None:
        place: Json = {"x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
        anchor: Json = {"textangle": 0, "xanchor": "right", "yanchor": "top"}
    else:
        place = {"y0": y, "y1": y, "xref": "paper", "x0": 0, "x1": 1}
        anchor = {"yanchor": "bottom"}
    text = {"text": label, "textposition": "end", "font": {"size": 11}, **anchor}
    style = {"color": theme.BASELINE, "width": 1, "dash": "dot"}
    return {"type": "line", "line": style, **place, **({"label": text} if label else {})}


def event_lines(events: Iterable[tuple[float, str]]) -> list[Json]:
    """A labelled rule at each x, for a layout's `shapes`. Events that share an x share a rule.

    Keep labels to two or three words. The browser sets them above the chart, clear of each other.
    """
    labels: dict[float, dict[str, None]] = {}
    for x, label in events:
        labels.setdefault(float(x), {})[label] = None
    return [rule(x=x, label=", ".join(labels[x])) for x in sorted(labels)]


def shade(start: float, end: float, label: str = "") -> Json:
    """A grey stretch of the x axis, for a layout's `shapes`."""
    return {
        "type": "rect",
        "x0": start,
        "x1": end,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "fillcolor": theme.faded(theme.BASELINE, 0.13),
        "line": {"width": 0},
        "layer": "below",
        "label": {"text": label, "textposition": "top center", "padding": 5, "font": {"size": 11}},
    }
