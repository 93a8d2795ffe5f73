"""The stock without any rule: its cohort analysis, its response to effort, and how weight gives age."""

import numpy as np

from data.octopus import paper
from engine.octopus.advice import EFFORTS, Analysis
from engine.octopus.sizes import SizeTables
from layouts import charts, theme
from layouts.language import tr
from layouts.octopus import words
from layouts.octopus.study import OctopusStudy
from layouts.panels import Chart, Panel, Text, command_panel


def cohorts(study: OctopusStudy) -> list[Panel]:
    catch, estimated = study.analysis.catch, study.analysis.cohorts
    if catch.monthly:
        step, age, rate = tr("Month"), tr("Age (months)"), tr("F (a month)")
        time_axis = {"type": "date", "hoverformat": "%Y-%m", "tickformat": "%Y-%m"}
    else:
        step, age, rate = tr("Year"), tr("Age (years)"), tr("F (a year)")
        time_axis = {"type": "linear", "hoverformat": "d", "tickformat": "d"}
    animals = estimated.recruitment * catch.animals_per_unit
    scale, counted = (1e6, tr("Recruits (millions)")) if animals.max() >= 1e6 else (1, tr("Recruits"))
    recruits = charts.bars(tr("Recruits"), catch.step_labels, animals / scale)
    fishing = charts.heatmap(
        rate, catch.step_labels, catch.ages, estimated.fishing_mortality.T, signed=False, zmin=0
    )
    fishing["hovertemplate"] = f"%{{x}} · {age} %{{y}}<br>%{{z:.3f}}<extra></extra>"
    caption = tr("The last cohorts rest on the fishing mortality assumed for the last step.")
    return [
        Chart(
            "recruitment",
            tr("Recruitment at age {age}", age=catch.first_age),
            [recruits],
            charts.axes(step, counted, x=time_axis),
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


def _at_several_m(analysis: Analysis) -> list[tuple[str, Analysis, str, str]]:
    """Each curve's name, analysis, colour and dash. The paper's range of M is an octopus's, by month."""
    if not analysis.catch.monthly:
        return [(tr("Your stock"), analysis, theme.MAIN, "solid")]
    chosen = float(analysis.cohorts.natural_mortality[0, 0])
    low, middle, high = paper.table5()
    styles = {low: (theme.ACCENT, "dash"), middle if chosen in (low, high) else chosen: (theme.MAIN, "solid")}
    styles[high] = (theme.BASELINE, "dot")
    return [(tr("M = {m:g}", m=m), analysis.at(m), *styles[m]) for m in sorted(styles)]


def effort_curves(study: OctopusStudy) -> list[Panel]:
    """The paper's Figure 1."""
    analysis, year = study.analysis, study.year
    curves = [
        (name, each.effort_curves(), colour, dash) for name, each, colour, dash in _at_several_m(analysis)
    ]
    period = words.period(analysis.catch, year)
    panels: list[Panel] = []
    for place, key, title, y_title in (
        (0, "effort-yield", tr("Yield against effort, {period}", period=period), tr("Yield (t a year)")),
        (1, "effort-biomass", tr("Biomass against effort, {period}", period=period), tr("Mean biomass (t)")),
    ):
        traces = [
            charts.line(name, EFFORTS, curve[place][:, year], colour, dash=dash)
            for name, curve, colour, dash in curves
        ]
        layout = charts.axes(
            tr("Effort (× past effort)"),
            y_title,
            shapes=[charts.rule(x=1, label=tr("past effort"))],
            hovermode="x unified",
        )
        caption = tr("The same recruits, with no closure and no minimum size.")
        panels.append(Chart(key, title, traces, layout, caption=caption, width="half"))
    return panels


def repeat(command: str, *, edited_tables: bool) -> Text:
    note = tr("First save the size tables that you edited, under “Size tables”.")
    return command_panel(command, [note] if edited_tables else [])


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
