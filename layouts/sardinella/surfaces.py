"""Catch against effort and wind: the slice, the contour map, the 3-D surface, and three winds together."""

import numpy as np

from data.wind.paper import MAXIMA
from engine.compiled import Floats
from engine.wind.maximum import Maximum
from layouts import charts, theme
from layouts.language import MISSING, number, percent, tr
from layouts.panels import Cell, Chart, Json, Panel, Table
from layouts.sardinella.study import SardinellaStudy, effort_range, limits, titled, wind_range

_HEIGHT = 320
_GREY = ((0, "#d5dadd"), (1, "#d5dadd"))


def _efforts(study: SardinellaStudy, count: int) -> Floats:
    return np.linspace(0, max(effort_range(study.source)[1], study.effort), count)


def _winds(study: SardinellaStudy, count: int) -> Floats:
    low, high = wind_range(study.source)
    return np.linspace(min(low, study.wind), max(high, study.wind), count)


def _slice(study: SardinellaStudy, maximum: Maximum) -> tuple[list[Json], Json]:
    """The traces and layout of catch against effort, at the wind of `maximum`."""
    analysis, series, wind = study.analysis, study.source.series, maximum.wind
    surface, efforts = analysis.fit.surface, _efforts(study, 41)
    peak = (maximum.effort.value, maximum.catch.value) if maximum.effort and maximum.catch else (np.inf, 0)
    shown = peak if peak[0] <= efforts[-1] else (None, None)
    low, high = analysis.catch_band(efforts, wind)
    traces = [
        *charts.band(study.interval_name, efforts, low, high),
        charts.line(tr("Sustainable catch"), efforts, surface.catch(efforts, wind)),
        charts.points(
            tr("Maximum"), np.array(shown[:1], float), np.array(shown[1:], float), size=10, symbol="diamond"
        ),
        charts.points(
            tr("Your effort"),
            [study.effort],
            [float(surface.catch(study.effort, wind))],
            theme.ACCENT,
            size=11,
        ),
    ]
    beyond = tr("beyond the data")
    if series.wind.min() <= wind <= series.wind.max():
        shapes = [
            charts.shade(0, series.effort.min()),
            charts.shade(series.effort.max(), efforts[-1], beyond),
        ]
    else:
        shapes = [charts.shade(0, efforts[-1], beyond)]
    words = study.words
    return traces, charts.axes(
        words.effort_title, words.catch_title, x={"range": [0, efforts[-1]]}, shapes=shapes
    )


def slice_chart(study: SardinellaStudy) -> Chart:
    title = tr("Catch with {setting}", setting=study.words.setting(study.wind))
    traces, layout = _slice(study, study.maximum)
    efforts, words = traces[0]["x"], study.words
    others = [
        charts.line(
            f"{name} · {words.index_value(wind)}",
            efforts,
            study.analysis.fit.surface.catch(efforts, wind),
            theme.BASELINE,
            dash=dash,
            width=1.5,
            uid=dash,
        )
        for name, wind, dash in zip(
            words.typical_names[::2], study.source.winds[::2], ("dot", "dash"), strict=True
        )
    ]
    return Chart("slice", title, [*traces, *others], layout)


def _hover(study: SardinellaStudy) -> str:
    """Plotly reads this as a template, so the user's own name for the index stays out of it."""
    names = tr("Effort"), tr("Wind") if study.words.is_wind else tr("Index"), tr("Catch")
    lines = [f"{name} %{{{axis}:,.4~r}}" for name, axis in zip(names, "xyz", strict=True)]
    return "<br>".join(lines) + "<extra></extra>"


def _landmarks(study: SardinellaStudy) -> list[tuple[Json, Floats]]:
    """The traces that lie on both maps, each with its catches."""
    surface, series = study.analysis.fit.surface, study.source.series
    winds = _winds(study, 81)
    ridge = surface.effort_at_maximum(winds)
    ridge[(ridge == 0) | (ridge > _efforts(study, 2)[-1])] = np.nan
    years = [
        f"{year} · {study.words.catch(catch)}" for year, catch in zip(series.year, series.catch, strict=True)
    ]
    return [
        (
            charts.line(tr("Effort that gives the maximum"), ridge, winds, theme.INK, dash="dash"),
            surface.catch(ridge, winds),
        ),
        (charts.points(tr("Observed years"), series.effort, series.wind, text=years), series.catch),
        (
            charts.points(tr("Your choice"), [study.effort], [study.wind], theme.ACCENT, size=12),
            np.array([study.catch]),
        ),
    ]


def contour_map(study: SardinellaStudy) -> Chart:
    words, series = study.words, study.source.series
    efforts, winds = _efforts(study, 37), _winds(study, 21)
    catch = study.analysis.fit.surface.catch(efforts, winds[:, None])
    contours = charts.heatmap(words.catch_title, efforts, winds, catch, signed=False, ncontours=12)
    contours |= {
        "type": "contour",
        "hovertemplate": _hover(study),
        "line": {"width": 0.5, "color": "#ffffff"},
    }
    contours["colorbar"] |= {"exponentformat": "none"}
    marks: list[Json] = [trace | {"z": catches} for trace, catches in _landmarks(study)]
    for mark in marks[1:]:
        mark["marker"]["line"] = {"color": "#ffffff", "width": 1}
    layout = charts.axes(
        words.effort_title,
        words.index_title,
        x={"range": [0, efforts[-1]], "zeroline": False},
        y={"range": [winds[0], winds[-1]], "zeroline": False},
    )
    # Round the map one way and round the data the other, which leaves a hole in the fill.
    x, y = np.hstack([_corners(efforts, winds), _corners(series.effort, series.wind)[:, ::-1]])
    fill = {"fill": "toself", "fillcolor": "rgba(218,222,225,0.62)", "hoverinfo": "skip"}
    veil = charts.line(tr("Extrapolated"), x, y, width=0, **fill)
    return Chart("map", tr("Map of catch"), [contours, veil, *marks], layout, width="half", height=_HEIGHT)


def _corners(efforts: Floats, winds: Floats) -> Floats:
    """[effort or wind, corner] of the closed rectangle round these values."""
    left, right, bottom, top = efforts.min(), efforts.max(), winds.min(), winds.max()
    return np.array([[left, right, right, left, left], [bottom, bottom, top, top, bottom]])


def surface_chart(study: SardinellaStudy) -> Chart:
    words, series, surface = study.words, study.source.series, study.analysis.fit.surface
    efforts, winds = _efforts(study, 31), _winds(study, 2)
    left, right, low, high = series.effort.min(), series.effort.max(), series.wind.min(), series.wind.max()

    hover = _hover(study)

    def patch(name: str, across: tuple[float, float], along: tuple[float, float], colours: object) -> Json:
        x, y = np.linspace(*across, 16), np.linspace(*along, 8)
        look = {"colorscale": colours, "showscale": False, "opacity": 0.85, "hovertemplate": hover}
        return {"type": "surface", "name": name, "x": x, "y": y, "z": surface.catch(x, y[:, None]), **look}

    every_wind = (winds[0], winds[-1])
    outside = [
        ((0, left), every_wind),
        ((right, efforts[-1]), every_wind),
        ((left, right), (winds[0], low)),
        ((left, right), (high, winds[-1])),
    ]
    traces = [
        patch(tr("Within the data"), (left, right), (low, high), theme.SEQUENTIAL),
        *(patch(tr("Extrapolated"), *part, _GREY) for part in outside),
    ]
    here = charts.line(tr("Slice"), efforts, np.full_like(efforts, study.wind), theme.ACCENT)
    for trace, catches in [(here, surface.catch(efforts, study.wind)), *_landmarks(study)]:
        solid = {"line": trace["line"] | {"width": 5, "dash": "solid"}} if "line" in trace else {}
        if "marker" in trace:
            trace["marker"]["size"] *= 0.6
        tip = "%{text}<extra></extra>" if "text" in trace else hover
        traces.append(trace | solid | {"type": "scatter3d", "z": catches, "hovertemplate": tip})

    def axis(title: str, **more: object) -> Json:
        return {
            "title": {"text": title, "font": {"size": 12}},
            "exponentformat": "none",
            "nticks": 5,
            **more,
        }

    space = {
        "xaxis": axis(titled(tr("Effort"), words.effort_unit)),
        "yaxis": axis(words.index_title),
        "zaxis": axis(words.catch_title, rangemode="nonnegative"),
        "aspectratio": {"x": 1.05, "y": 0.95, "z": 0.8},
        "camera": {"eye": {"x": -1.05, "y": -1.9, "z": 0.65}, "center": {"x": -0.12, "y": 0, "z": -0.2}},
    }
    caption, hint = tr("The grey part is beyond the data."), tr("You can turn it.")
    return Chart(
        "surface", tr("Surface of catch"), traces, {"scene": space}, height=370, caption=caption, hint=hint
    )


def typical_winds(study: SardinellaStudy) -> list[Panel]:
    """Three slices on one scale, and their figures."""
    names, maxima = _typical(study)
    slices = [_slice(study, maximum) for maximum in maxima]
    top = max(float(np.max(trace["y"])) for traces, _ in slices for trace in traces[:3])
    panels: list[Panel] = []
    for place, (name, (traces, layout)) in enumerate(zip(names, slices, strict=True)):
        layout["yaxis"]["range"] = [0, 1.05 * top or 1]
        panels.append(Chart(f"wind{place}", name, traces, layout, width="third", height=230))
    return [*panels, typical_table(study)]


def _typical(study: SardinellaStudy) -> tuple[list[str], list[Maximum]]:
    words, winds = study.words, study.source.winds
    names = [f"{name} · {words.index_value(w)}" for name, w in zip(words.typical_names, winds, strict=True)]
    return names, [study.analysis.maximum(wind) for wind in winds]


def typical_table(study: SardinellaStudy) -> Table:
    names, maxima = _typical(study)
    source, fit = study.source, study.analysis.fit

    def amount(value: float) -> Cell:
        return Cell(number(value), value)

    def share(value: float) -> Cell:
        return Cell(percent(value), value)

    rows: list[list[str | Cell]] = [
        [
            titled(tr("Maximum catch"), source.catch_unit),
            *(amount(m.catch.value) if m.catch else tr("No maximum") for m in maxima),
        ],
        [study.interval_name, *(limits(m.catch) for m in maxima)],
        [tr("Effort at the maximum"), *(amount(m.effort.value) if m.effort else MISSING for m in maxima)],
        [study.interval_name, *(limits(m.effort) for m in maxima)],
        [tr("Doubt that there is a maximum"), *(share(m.share_without) for m in maxima)],
        [
            titled(tr("Catch at your effort"), source.catch_unit),
            *(amount(float(fit.surface.catch(study.effort, m.wind))) for m in maxima),
        ],
        [
            tr("Your effort, as a share of that at the maximum"),
            *(share(study.effort / m.effort.value) if m.effort else MISSING for m in maxima),
        ],
    ]
    if study.words.paper:
        weak, strong = MAXIMA[study.words.paper]
        rows.append([tr("Maximum printed in the paper (t)"), amount(weak), MISSING, amount(strong)])
        caption = tr("The paper's weak and strong winds are its means for 1966–1971 and 1972–1980.")
    else:
        caption = tr("The means of the years under the average, of all years, and of those over it.")
    return Table("winds", tr("Side by side"), [tr("Result"), *names], rows, caption=caption)
