"""Year by year: two ways to spend the same effort, and the fit beside the observations."""

import numpy as np

from engine.compiled import Floats, Ints
from engine.wind.policies import Policies, compare_policies
from layouts import charts, theme
from layouts.language import number, percent, tr
from layouts.panels import Cell, Chart, Json, Panel, Table
from layouts.sardinella.study import SardinellaStudy, titled


def _yearly(name: str, years: Ints, values: Floats, colour: str, dash: str = "solid") -> Json:
    """A line that breaks where a year is missing."""
    gaps = np.flatnonzero(np.diff(years) > 1) + 1
    x, y = np.insert(years, gaps, years[gaps] - 1), np.insert(values, gaps, np.nan)
    return charts.line(name, x, y, colour, dash=dash, mode="lines+markers", marker={"size": 4})


def policies(study: SardinellaStudy) -> list[Panel]:
    words, series = study.words, study.source.series
    compared = compare_policies(study.analysis.fit.surface, series.wind, study.effort)
    names = tr("Constant effort"), tr("Following {index}", index=words.in_a_sentence)

    def both(constant: Floats, following: Floats) -> list[Json]:
        return [
            _yearly(names[0], series.year, constant, theme.BASELINE, "dash"),
            _yearly(names[1], series.year, following, theme.MAIN),
        ]

    efforts = charts.by_year(words.effort_title)
    observed, spent = series.effort.max(), compared.following_effort.max()
    if spent > observed:
        across = {"xref": "paper", "x0": 0, "x1": 1, "yref": "y", "y0": observed, "y1": 1.15 * spent}
        efforts["shapes"] = [charts.shade(0, 1, tr("beyond the data")) | across]
    return [
        Chart(
            "catches",
            tr("Catch in each year, at equilibrium"),
            both(compared.constant_catch, compared.following_catch),
            charts.by_year(words.catch_title),
            width="half",
            caption=_comparison(compared, words.in_a_sentence),
        ),
        Chart(
            "efforts",
            tr("The same total effort, spent in two ways"),
            both(compared.constant_effort, compared.following_effort),
            efforts,
            width="half",
            caption=tr("Each year is taken at equilibrium: no year's fishing carries over to the next."),
        ),
        Chart(
            "index",
            tr("The sequence of years"),
            [_yearly(words.index, series.year, series.wind, theme.INK)],
            charts.by_year(words.index_title, y={"rangemode": "normal"}),
            width="half",
        ),
        _policy_table(study, compared, names),
    ]


def _comparison(compared: Policies, index: str) -> str:
    if np.allclose(compared.following_effort, compared.constant_effort, atol=0):
        return tr("With no effort, or no maximum to follow, the two policies are the same.")
    gain = percent(compared.gain, 1, signed=True)
    return tr(
        "Fitting each year's effort to {index} changes the total catch by {gain}.", index=index, gain=gain
    )


def _policy_table(study: SardinellaStudy, compared: Policies, names: tuple[str, str]) -> Table:
    catches = compared.constant_catch, compared.following_catch
    efforts = compared.constant_effort, compared.following_effort
    unit = study.source.catch_unit
    measures = (
        (titled(tr("Mean catch"), unit), map(np.mean, catches)),
        (titled(tr("Catch in the worst year"), unit), map(np.min, catches)),
        (titled(tr("Catch in the best year"), unit), map(np.max, catches)),
        (tr("Lowest effort"), map(np.min, efforts)),
        (tr("Highest effort"), map(np.max, efforts)),
    )
    rows: list[list[str | Cell]] = [
        [name, *(Cell(number(float(v)), float(v)) for v in values)] for name, values in measures
    ]
    return Table("policies", tr("Over all the years"), [tr("Result"), *names], rows, width="half")


def target_title(study: SardinellaStudy) -> str:
    if study.analysis.fit.target == "catch":
        return study.words.catch_title
    return titled(tr("Catch per unit effort"), study.words.cpue_unit)


def fitted_and_observed(study: SardinellaStudy) -> list[Panel]:
    fit, years, title = study.analysis.fit, study.source.series.year, target_title(study)
    traces = [
        _yearly(tr("Fitted"), years, np.maximum(fit.fitted, 0), theme.MAIN),
        charts.points(tr("Observed"), years, fit.observed),
    ]
    residuals = charts.bars(tr("Residual"), years, fit.residuals, charts.signed_colours(fit.residuals))
    return [
        Chart(
            "fitted",
            tr("Fitted against observed"),
            traces,
            charts.by_year(title),
            width="half",
            caption=tr(
                "R² is {r_squared}, over {count} years.", r_squared=number(fit.r_squared), count=len(years)
            ),
        ),
        Chart(
            "residuals",
            tr("Residuals"),
            [residuals],
            charts.by_year(title),
            width="half",
            caption=tr("Observed less fitted. Long runs of one sign make the intervals too narrow."),
        ),
    ]
