"""The numbers of a chart or a table, as a sheet to download."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from data.spreadsheets import Sheet
from layouts.language import tr
from layouts.panels import Cell, Chart, Json, Table


def sheet_of(panel: Chart | Table, notes: Sequence[str]) -> Sheet:
    """`notes` say where the numbers come from, and travel with them."""
    if isinstance(panel, Table):
        rows = [[_number_in(cell) for cell in row] for row in panel.rows]
        sheet = Sheet(panel.title, list(panel.header), rows)
    else:
        sheet = panel.sheet() if panel.sheet else _chart_sheet(panel)
    return replace(sheet, notes=tuple(filter(None, (*sheet.notes, panel.caption, *notes))))


def _number_in(cell: Any) -> Any:
    if isinstance(cell, Cell):
        return cell.text if cell.value is None else cell.value
    return cell


def _chart_sheet(chart: Chart) -> Sheet:
    """A column a series where they all share their x, and otherwise a row a point."""
    traces = [trace for trace in chart.traces if "x" in trace and "y" in trace]
    scene = chart.layout.get("scene", chart.layout)
    x_title, y_title, z_title = (_title(scene, f"{axis}axis") for axis in "xyz")
    if any("z" in trace for trace in traces):
        rows = [[_name(trace), *point] for trace in traces for point in _grid_points(trace)]
        z_title = z_title or next(_name(trace) for trace in traces if "z" in trace)
        return Sheet(chart.title, [tr("Series"), x_title, y_title, z_title], rows)
    if any(trace.keys() & {"error_x", "error_y"} for trace in traces):
        return _ranges_sheet(chart.title, traces, x_title, y_title)
    along, across = "x", "y"
    if traces and all(trace.get("orientation") == "h" for trace in traces):
        along, across, x_title, y_title = "y", "x", y_title, x_title
    places = [_plain(trace[along]) for trace in traces]
    values = [_plain(trace[across]) for trace in traces]
    if places and all(place == places[0] for place in places):
        units = [
            _title(chart.layout, "yaxis2") if trace.get("yaxis") == "y2" else y_title for trace in traces
        ]
        names = [" – ".join(filter(None, (_name(t), unit))) for t, unit in zip(traces, units, strict=True)]
        return Sheet(chart.title, [x_title, *names], list(zip(places[0], *values, strict=True)))
    rows = [
        [_name(trace), *point]
        for trace, place, value in zip(traces, places, values, strict=True)
        for point in zip(place, value, strict=True)
    ]
    return Sheet(chart.title, [tr("Series"), x_title, y_title], rows)


def _ranges_sheet(title: str, traces: Sequence[Json], x_title: str, y_title: str) -> Sheet:
    """A row a point, with the ends of its error bars."""
    ranged = {axis for axis in "xy" if any(f"error_{axis}" in trace for trace in traces)}
    header = [tr("Series")]
    for axis, name in (("x", x_title), ("y", y_title)):
        ends = [tr("{name}, low", name=name), tr("{name}, high", name=name)]
        header += [name, *(ends if axis in ranged else ())]
    rows = []
    for trace in traces:
        columns = []
        for axis in "xy":
            columns += [_plain(trace[axis]), *(_ends(trace, axis) if axis in ranged else ())]
        rows += [[_name(trace), *point] for point in zip(*columns, strict=True)]
    return Sheet(title, header, rows)


def _ends(trace: Json, axis: str) -> list[list[Any]]:
    bars = trace.get(f"error_{axis}", {})
    if "array" not in bars:
        return [[None] * len(trace[axis])] * 2
    middle, above, below = (
        np.asarray(values, dtype=float)
        for values in (trace[axis], bars["array"], bars.get("arrayminus", bars["array"]))
    )
    return [_plain(middle - below), _plain(middle + above)]


def _grid_points(trace: Json) -> list[tuple[Any, ...]]:
    xs, ys = _plain(trace["x"]), _plain(trace["y"])
    zs = _plain(trace.get("z", [None] * len(xs)))
    if np.ndim(zs) < 2:
        return list(zip(xs, ys, zs, strict=True))
    return [(x, y, z) for y, row in zip(ys, zs, strict=True) for x, z in zip(xs, row, strict=True)]


def _plain(values: Any) -> list[Any]:
    return np.asarray(values, dtype=object).tolist()


def _name(trace: Json) -> str:
    return str(trace.get("meta") or trace.get("name") or "")


def _title(layout: Json, axis: str) -> str:
    return str(layout.get(axis, {}).get("title", {}).get("text", "")).replace("\n", " ")
