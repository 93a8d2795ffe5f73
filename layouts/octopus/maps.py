"""Heat maps of the options: a column a first month, and a row a length and a size."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from data.octopus import paper
from data.spreadsheets import Sheet
from engine.octopus.advice import LONGEST_CLOSURE, Analysis, Gains, Option
from engine.octopus.projection import Closure
from layouts import charts, theme
from layouts.language import month_name, tr
from layouts.octopus import words
from layouts.octopus.study import OctopusStudy
from layouts.panels import Chart, Json

_MONTHS = range(1, 13)
_LENGTHS = range(LONGEST_CLOSURE + 1)
_Row = tuple[int, float]  # a length and a size


def closures(study: OctopusStudy) -> Chart:
    analysis, option, year = study.analysis, study.option, study.year
    title = tr(
        "{change}, {size}, {period}",
        change=words.change_title(analysis),
        size=words.size_name(option.min_size_g),
        period=words.period(analysis.catch, year),
    )
    return replace(_for_one_size("map", title, analysis, analysis.gains, option, year), width="wide")


def robust_closures(study: OctopusStudy, lowest: Gains) -> Chart:
    analysis, option, year = study.analysis, study.option, study.year
    title = tr("Lowest change (%) for M from 0.1 to 0.3, {size}", size=words.size_name(option.min_size_g))
    return _for_one_size("lowest", title, analysis, lowest, option, year)


def every_option(study: OctopusStudy) -> Chart:
    analysis, option, year = study.analysis, study.option, study.year
    rows = [(length, size) for length in _LENGTHS for size in analysis.gains.sizes]
    labels = [f"{length} · {words.size_name(size)}" for length, size in rows]
    trace, layout = _map(
        analysis, analysis.gains, rows, labels, option, year, tr("Months closed · minimum size")
    )
    layout["shapes"] += [
        {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y, "line": {"width": 1}}
        for y in np.arange(1, len(_LENGTHS)) * len(analysis.gains.sizes) - 0.5
    ]
    layout["xaxis"]["side"] = "top"
    return Chart(
        "options",
        tr(
            "{change}, every option, {period}",
            change=words.change_title(analysis),
            period=words.period(analysis.catch, year),
        ),
        [trace],
        layout,
        caption=_caption(analysis, rows),
        height=90 + 17 * len(rows),
        click="choose",
        hint=tr("Pick a cell to try it."),
        sheet=partial(_sheet, analysis, analysis.gains, rows, year),
    )


def _for_one_size(key: str, title: str, analysis: Analysis, gains: Gains, option: Option, year: int) -> Chart:
    rows = [(length, option.min_size_g) for length in _LENGTHS]
    trace, layout = _map(analysis, gains, rows, list(map(str, _LENGTHS)), option, year, tr("Months closed"))
    sheet = partial(_sheet, analysis, gains, rows, year)
    return Chart(
        key,
        title,
        [trace],
        layout,
        caption=_caption(analysis, rows),
        width="half",
        click="choose",
        hint=tr("Pick a cell to try it."),
        sheet=sheet,
    )


def _map(
    analysis: Analysis,
    gains: Gains,
    rows: list[_Row],
    labels: list[str],
    option: Option,
    year: int,
    y_title: str,
) -> tuple[Json, Json]:
    changes = np.array([gains.by_first_month(length, size)[:, year] for length, size in rows])
    # Gains set the scale, alike for every size. Losses can be far larger, and their numbers are written out.
    limit = 10 * max(1, math.ceil(np.nan_to_num(gains.percent[..., year]).max() / 10))
    trace = charts.heatmap(
        words.change_title(analysis),
        [month_name(month, short=True) for month in _MONTHS],
        labels,
        changes,
        signed=True,
        zmin=-limit,
        zmax=limit,
        showscale=False,  # every cell carries its number
        xgap=1,
        ygap=1,
        customdata=[[(month, length, size) for month in _MONTHS] for length, size in rows],
        text=[_remarks(analysis, row, year) for row in rows],
        texttemplate="%{z:.0f}",
        hovertemplate=f"%{{x}} · {y_title} %{{y}}<br>%{{z:+.1f}} %<br>%{{text}}<extra></extra>",
    )
    shapes = [
        _box(paper.table4_months(), block, dash="dot", width=1.5)
        for block in _blocks_in_table4(analysis, rows)
    ]
    row = rows.index((option.closure.months, option.min_size_g))
    shapes.append(_box([option.closure.first_month], [row], width=3))
    fixed = {"type": "category", "showgrid": False, "fixedrange": True, "dtick": 1}
    y_axis = {**fixed, "range": [len(rows) - 0.5, -0.5]}
    x_axis = {**fixed, "range": [-0.5, 11.5]}
    return trace, charts.axes(tr("First month closed"), y_title, x=x_axis, y=y_axis, shapes=shapes)


def _remarks(analysis: Analysis, row: _Row, year: int) -> list[str]:
    """What the paper says of each cell. Those outside its months all get January's remark."""
    length, size = row
    asked = (1, *paper.table4_months())
    remarks = {
        month: words.beside_the_paper(analysis, Option(Closure(month, length), size), year) for month in asked
    }
    return [remarks.get(month, remarks[1]) for month in _MONTHS]


def _blocks_in_table4(analysis: Analysis, rows: list[_Row]) -> list[Sequence[int]]:
    """Runs of neighbouring rows that the paper prints."""
    month = paper.table4_months()[0]
    printed = [
        place
        for place, (length, size) in enumerate(rows)
        if paper.is_reconstructed(analysis) and paper.in_table4(Option(Closure(month, length), size))
    ]
    return [run.tolist() for run in np.split(printed, np.flatnonzero(np.diff(printed) > 1) + 1) if len(run)]


def _box(months: Sequence[int], rows: Sequence[int], **line: object) -> Json:
    corners = {"x0": months[0] - 1.5, "x1": months[-1] - 0.5, "y0": rows[0] - 0.5, "y1": rows[-1] + 0.5}
    return {"type": "rect", **corners, "line": {"color": theme.INK, **line}}


def _caption(analysis: Analysis, rows: list[_Row]) -> str:
    if not paper.is_reconstructed(analysis):
        return ""
    if _blocks_in_table4(analysis, rows):
        return tr("Dotted: the paper's Table 4.")
    return tr("The paper's tables have no option with this size.")


def _sheet(analysis: Analysis, gains: Gains, rows: list[_Row], year: int) -> Sheet:
    header = [
        tr("First month closed"),
        tr("Months closed"),
        tr("Minimum size (g)"),
        words.change_title(analysis),
    ]
    lines = []
    for length, size in rows:
        for month in _MONTHS:
            option = Option(Closure(month, length), size)
            outside = tr("no") if paper.in_table4(option) else tr("yes")
            lines.append([month, length, size, float(gains.of(option)[year]), outside])
    return Sheet(words.period(analysis.catch, year), [*header, tr("Outside Table 4")], lines)
