"""What one option does: month by month, to the sizes caught, and as natural mortality varies."""

import numpy as np

from data.octopus import paper
from engine.compiled import Flags, Floats
from engine.octopus.advice import ALL_YEARS, PAYBACK_HORIZON, PLAUSIBLE_M, Analysis, Option
from engine.octopus.projection import Projection, closed_steps
from layouts import charts, theme
from layouts.language import month_name, number, tr
from layouts.octopus import words
from layouts.octopus.study import OctopusStudy
from layouts.panels import Chart, Json


def panels(study: OctopusStudy) -> list[Chart]:
    analysis, option, year = study.analysis, study.option, study.year
    catch, run, reference = analysis.catch, analysis.run(option), analysis.reference
    shown = np.full(len(catch.numbers), True) if year == ALL_YEARS else catch.step_years == catch.years[year]
    yields = (reference.yield_t.sum(axis=1), run.yield_t.sum(axis=1))
    subject = words.period(catch, year)
    return [
        Chart(
            "yield",
            tr("Monthly yield: {rules}", rules=words.rules(option)),
            *_by_month(analysis, option, shown, tr("Yield (t a month)"), *yields),
            caption=tr("Closed months are shaded."),
            width="half",
            subject=subject,
        ),
        Chart(
            "biomass",
            _titled(tr("Biomass"), option),
            *_by_month(analysis, option, shown, tr("Biomass (t)"), reference.biomass_t, run.biomass_t),
            width="half",
            subject=subject,
        ),
        _sizes_caught(analysis, option, run, shown),
        _payback(analysis, option, year),
    ]


def _titled(subject: str, option: Option) -> str:
    return tr("{label}: {text}", label=subject, text=words.rules(option))


def _by_month(
    analysis: Analysis, option: Option, shown: Flags, y_title: str, before: Floats, after: Floats
) -> tuple[list[Json], Json]:
    catch = analysis.catch
    labels = np.array(catch.step_labels)[shown].tolist()
    traces = [
        charts.line(tr("No rules"), labels, before[shown], theme.BASELINE, dash="dash", width=1.6),
        charts.line(tr("Your option"), labels, after[shown]),
    ]
    closed = closed_steps(analysis.cohorts, [option.closure])[0, shown]
    edges = np.flatnonzero(np.diff(closed, prepend=False, append=False)).reshape(-1, 2) - 0.5
    months, years = catch.step_months[shown], catch.step_years[shown]
    if len(labels) > 12:
        places = np.flatnonzero(months == 1)[:: 1 + len(labels) // 100].tolist()
        names = [str(years[place]) for place in places]
    else:
        places = list(range(0, len(labels), 2))
        names = [month_name(months[place], short=True) for place in places]
    x_axis = {"type": "category", "tickvals": places, "ticktext": names, "range": [-0.5, len(labels) - 0.5]}
    shapes = [charts.shade(start, end) for start, end in edges.tolist()]
    return traces, charts.axes(tr("Month"), y_title, x=x_axis, shapes=shapes, hovermode="x unified")


def _sizes_caught(analysis: Analysis, option: Option, run: Projection, shown: Flags) -> Chart:
    catch = analysis.catch
    grams = 1000 * catch.weights()[shown].mean(axis=0)
    ages = catch.ages.tolist()
    traces = [
        charts.bars(tr("No rules"), ages, analysis.reference.yield_t[shown].sum(axis=0), theme.BASELINE),
        charts.bars(tr("Your option"), ages, run.yield_t[shown].sum(axis=0)),
    ]
    every = 1 + len(ages) // 6
    x_axis = {
        "tickvals": ages[::every],
        "ticktext": [f"{age}\n{number(weight, 2)}" for age, weight in zip(ages, grams, strict=True)][::every],
        "tickangle": 0,
    }
    layout = charts.axes(tr("Age (months), over its weight (g)"), tr("Yield (t)"), x=x_axis)
    return Chart("caught", _titled(tr("Sizes caught"), option), traces, layout, width="half")


def _payback(analysis: Analysis, option: Option, year: int) -> Chart:
    balance, years = analysis.payback(option).balance, analysis.catch.years.tolist()
    places = range(len(years))[-len(theme.PALETTE) :] if year == ALL_YEARS else [year]
    months = np.arange(1, PAYBACK_HORIZON + 1)
    traces = [charts.line(str(years[place]), months, balance[place], theme.colour(place)) for place in places]
    y_title = tr("Gain so far (t × relative price)") if analysis.by_value else tr("Gain so far (t)")
    layout = charts.axes(tr("Months since the rules began"), y_title, hovermode="x unified", showlegend=True)
    return Chart("payback", _titled(tr("Paying back"), option), traces, layout, width="half")


def against_mortality(study: OctopusStudy) -> Chart:
    analysis, option, year = study.analysis, study.option, study.year
    options = {
        tr("Your option"): (option, theme.MAIN, "solid"),
        tr("Advised option"): (study.agreement.advised, theme.ACCENT, "dash"),
        tr("Safest option"): (study.agreement.safest, theme.BASELINE, "dot"),
    }
    others = [analysis.at(mortality) for mortality in PLAUSIBLE_M]
    traces = [
        charts.line(
            tr("{label}: {text}", label=name, text=words.rules(rules)),
            PLAUSIBLE_M,
            analysis.gains_against_mortality(rules)[:, year],
            colour,
            dash=dash,
        )
        for name, (rules, colour, dash) in options.items()
    ]
    printed = {
        mortality: cell.gain_pct
        for mortality, other in zip(PLAUSIBLE_M, others, strict=True)
        if (cell := paper.printed_gain(other, year, option)) and cell.gain_pct is not None
    }
    if printed:
        traces.append(
            charts.points(tr("Printed in the paper"), list(printed), list(printed.values()), size=9)
        )
    now = charts.rule(x=float(analysis.cohorts.natural_mortality.mean()), label=tr("your M"))
    layout = charts.axes(tr("Natural mortality M (a month)"), words.change_title(analysis), shapes=[now])
    title = tr("Gain against natural mortality, {period}", period=words.period(analysis.catch, year))
    return Chart("mortality", title, traces, layout, width="half")
