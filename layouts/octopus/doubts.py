"""How sure the advice is: the leading options in every plausible model, and the weight of each year."""

import numpy as np

from data.octopus import paper
from engine.octopus.advice import ALL_YEARS, Option
from layouts import charts, theme
from layouts.language import capitalised, percent, tr
from layouts.octopus import words
from layouts.octopus.study import OctopusStudy
from layouts.panels import Chart, Json, Table, TableRow

_LEADERS = 5


def _shown_options(study: OctopusStudy) -> list[Option]:
    agreement = study.agreement
    return list(
        dict.fromkeys([agreement.advised, *agreement.leaders(_LEADERS), agreement.safest, study.option])
    )


def leaders(study: OctopusStudy) -> Chart:
    agreement, options = study.agreement, _shown_options(study)
    names = [words.starred(study.analysis, option) for option in options]
    gains = np.array([agreement.of(option)[:, ALL_YEARS] for option in options])
    traces = [
        charts.points(
            tr("Other plausible models"),
            gains[:, 1:].ravel(),
            np.repeat(names, gains.shape[1] - 1).tolist(),
            theme.faded(theme.MAIN, 0.35),
            size=9,
        ),
        charts.points(tr("Central model"), gains[:, 0], names, size=10, symbol="diamond"),
    ]
    rows = {"type": "category", "autorange": "reversed", "categoryarray": names, "dtick": 1}
    layout = charts.axes(words.change_title(study.analysis), tr("Option"), y=rows)
    title = tr("The leading options, {period}", period=words.period(study.analysis.catch, ALL_YEARS))
    caption = tr("Options within a point of each other cannot be told apart.")
    return Chart(
        "leaders",
        title,
        traces,
        layout,
        caption=f"{caption} {words.footnote(study.analysis)}".strip(),
        width="half",
    )


def own_years(study: OctopusStudy) -> Chart:
    """What the chosen option does in each year."""
    bars = _bars(tr("Your option"), study, study.option, list(map(str, study.analysis.catch.years)))
    bars["marker"]["color"] = charts.signed_colours(bars["y"])
    layout = charts.axes(tr("Year"), words.change_title(study.analysis), x={"type": "category"})
    return Chart("own-years", capitalised(words.rules(study.option)), [bars], layout, width="third")


def _bars(name: str, study: OctopusStudy, option: Option, years: list[str], colour: str = theme.MAIN) -> Json:
    """The central model's gains, with lines that span the others'."""
    gains = study.agreement.of(option)[:, :ALL_YEARS]
    reach = {"array": gains.max(axis=0) - gains[0], "arrayminus": gains[0] - gains.min(axis=0)}
    error = {"type": "data", "symmetric": False, "color": theme.INK, "thickness": 1.2, **reach}
    return charts.bars(name, years, gains[0], colour, error_y=error)


def by_year(study: OctopusStudy) -> Chart:
    agreement, analysis = study.agreement, study.analysis
    years = [
        f"{year} ({percent(weight)})"
        for year, weight in zip(analysis.catch.years, analysis.year_weights, strict=True)
    ]

    traces = [
        _bars(tr("Advised option"), study, agreement.advised, years, theme.ACCENT),
        _bars(tr("Safest option"), study, agreement.safest, years, theme.BASELINE),
        _bars(tr("Your option"), study, study.option, years),
    ]
    layout = charts.axes(tr("Year, and its weight"), words.change_title(analysis), x={"type": "category"})
    caption = tr("Bars are the central model; the lines on them span all the plausible models.")
    return Chart(
        "years", tr("The gain from each option, year by year"), traces, layout, caption=caption, width="half"
    )


def models(study: OctopusStudy) -> Table:
    agreement, analysis = study.agreement, study.analysis
    catches = [analysis.catch, *agreement.other_catches]
    rows: list[TableRow] = []
    for model, gains in zip(agreement.models, agreement.gains, strict=True):
        best, safest = gains.best(gains.on_average), gains.best(gains.in_worst_year)
        rows.append(
            [
                tr("Reconstruction {number}", number=catches.index(model.catch) + 1).replace(" ", "\u00a0")
                if paper.is_reconstructed(analysis)
                else tr("Your catches"),
                float(np.max(model.assumptions.terminal_f)),
                words.starred(analysis, best),
                words.gain_cell(gains.of(best)[ALL_YEARS]),
                words.gain_cell(gains.of(agreement.advised)[ALL_YEARS]),
                words.starred(analysis, safest),
            ]
        )
    header = [
        tr("Catches"),
        tr("F in the last month"),
        tr("Its own best option"),
        tr("Gain from that option"),
        tr("Gain from the advised one"),
        tr("Its own safest option"),
    ]
    caption = tr(
        "The first is the central model, from which the other views are drawn. A model's own choices may "
        "win by less than a point, which the advice counts as a tie."
    )
    return Table(
        "models",
        tr("Each plausible model"),
        header,
        rows,
        caption=f"{caption} {words.footnote(analysis)}".strip(),
    )
