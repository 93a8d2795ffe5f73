"""The stock without any rule: its cohort analysis, its response to effort, and how weight gives age."""

import numpy as np

from data.octopus import paper
from engine.octopus.advice import EFFORTS, Analysis
from engine.octopus.sizes import SizeTables
from layouts import charts, theme
from layouts.language import tr
from layouts.octopus import words
from layouts.panels import Chart, Panel, Text


def cohorts(analysis: Analysis) -> list[Panel]:
    catch, estimated = analysis.catch, analysis.cohorts
    if catch.monthly:
        step, age, rate = tr("Month"), tr("Age (months)"), tr("F (a month)")
        time_axis = {"type": "date", "hoverformat": "%Y-%m", "tickformat": "%Y-%m"}
    else:
        step, age, rate = tr("Year"), tr("Age (years)"), tr("F (a year)")
        time_axis = {"type": "linear", "hoverformat": "d", "tickformat": "d"}
    recruits = charts.bars(
        tr("Recruits"), catch.step_labels, estimated.recruitment * catch.animals_per_unit / 1e6
    )
    fishing = charts.heatmap(
        rate, catch.step_labels, catch.ages, estimated.fishing_mortality.T, signed=False, zmin=0
    )
    fishing["hovertemplate"] = f"%{{x}} · {age} %{{y}}<br>%{{z:.3f}}<extra></extra>"
    caption = tr("The last cohorts rest on the assumed terminal F.")
    return [
        Chart(
            "recruitment",
            tr("Recruitment at age {age}", age=catch.first_age),
            [recruits],
            charts.axes(step, tr("Recruits (millions)"), x=time_axis),
            caption=caption,
            width="half",
        ),
        Chart(
            "fishing",
            tr("Fishing mortality F by age"),
            [fishing],
            charts.axes(step, age, x=time_axis, y={"rangemode": "normal"}),
            width="half",
        ),
    ]


def effort_curves(analysis: Analysis, year: int) -> list[Panel]:
    """The paper's Figure 1: its lowest and highest M, and the one chosen."""
    if analysis.catch.weights_kg is None:
        return [Text("effort", tr("Effort"), [tr("Yield and biomass need the mean weight at each age.")])]
    chosen = float(analysis.cohorts.natural_mortality[0, 0])
    low, middle, high = paper.table5()
    styles = {low: (theme.ACCENT, "dash"), middle if chosen in (low, high) else chosen: (theme.MAIN, "solid")}
    styles[high] = (theme.BASELINE, "dot")
    curves = {mortality: analysis.at(mortality).effort_curves() for mortality in sorted(styles)}
    period = words.period(analysis.catch, year)
    panels: list[Panel] = []
    for place, key, title, y_title in (
        (0, "effort-yield", tr("Yield against effort, {period}", period=period), tr("Yield (t a year)")),
        (1, "effort-biomass", tr("Biomass against effort, {period}", period=period), tr("Mean biomass (t)")),
    ):
        traces = [
            charts.line(tr("M = {m:g}", m=m), EFFORTS, curve[place][:, year], styles[m][0], dash=styles[m][1])
            for m, curve in curves.items()
        ]
        layout = charts.axes(
            tr("Effort (× past effort)"), y_title, shapes=[charts.rule(x=1)], hovermode="x unified"
        )
        caption = tr("With no closure and no minimum size, as in the paper's Figure 1.")
        panels.append(Chart(key, title, traces, layout, caption=caption, width="half"))
    return panels


def slicing(tables: SizeTables) -> Chart:
    shares, _ = tables.slices(tables.categories)
    trace = charts.heatmap(
        tr("Share of the animals (%)"),
        [row.age for row in tables.growth],
        [category.name for category in tables.categories],
        np.where(shares > 0, 100 * shares, np.nan),
        signed=False,
        zmin=0,
        texttemplate="%{z:.0f}",
        hoverinfo="skip",
    )
    return Chart(
        "slicing",
        tr("How each category is shared among ages"),
        [trace],
        charts.axes(tr("Age (months)"), tr("Category"), x={"dtick": 1}, y={"type": "category"}),
        caption=tr(
            "Categories turn your landings into ages, and give the prices. Mean weights weigh catches given "
            "at age. “Spared by” is the minimum size, in whole weight, that spares an age and those before "
            "it."
        ),
    )
