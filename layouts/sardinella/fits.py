"""The parameters beside the published ones, and the rival forms."""

import math

from data.wind.paper import TABLE_3, PublishedFit
from engine.wind.fitting import Estimate, Fit
from layouts import charts, theme
from layouts.language import MISSING, number, percent, say, tr
from layouts.panels import Cell, Chart, Panel, Table, Text
from layouts.sardinella.study import SardinellaStudy, limits, titled
from layouts.sardinella.years import target_title

Row = list[str | int | float | Cell | None]


def failure() -> Text:
    return Text("failed", tr("The fit failed"), [tr("Turn off “Fit the decay too” to assume a decay.")])


def parameters(study: SardinellaStudy) -> list[Panel]:
    fit, seasonal = study.analysis.fit, study.analysis.seasonal
    printed = _published(study)
    same = None if printed is None or "d" in printed.estimates else printed
    caption = tr("Catch per unit effort = a·exp(−decay × effort) + b × index + c.")
    if fit.target == "cpue":
        caption += " " + tr("Effort is on both sides of this fit, so its limits are not strictly valid.")
    if study.words.paper and same is None:
        caption += " " + tr("The paper prints no fit with these settings.")
    if same and same.series == "spp" and same.decay_is_fitted:
        caption += " " + tr("The decay's upper limit is corrected: the paper prints 0.0001.")
    panels: list[Panel] = [_table("parameters", tr("Parameters"), study, fit, same, caption)]
    if seasonal:
        caption = tr(
            "It adds d × summer wind, over {count} years. R² is {r_squared}. The other views do not use it.",
            count=len(seasonal.fitted),
            r_squared=number(seasonal.r_squared),
        )
        panels.append(_table("seasonal", tr("Seasonal regression"), study, seasonal, None, caption))
    elif printed and not same:
        caption = tr(
            "The summer wind is unpublished, so this fit can only be repeated on a file that has one."
        )
        panels.append(_table("seasonal", tr("Seasonal regression"), study, None, printed, caption))
    return panels


def _published(study: SardinellaStudy) -> PublishedFit | None:
    fit = study.analysis.fit
    if not fit.decay_is_fitted and not math.isclose(fit.surface.decay, study.source.decay):
        return None
    settings = (study.words.paper, fit.target, fit.decay_is_fitted)
    return next((row for row in TABLE_3 if (row.series, row.target, row.decay_is_fitted) == settings), None)


def _table(
    key: str, title: str, study: SardinellaStudy, fit: Fit | None, printed: PublishedFit | None, caption: str
) -> Table:
    meanings = {
        "a": titled(tr("a, the part of the catch rate that fishing wears down"), study.words.cpue_unit),
        "decay": tr("Decay, per unit of effort"),
        "b": tr("b, the change in catch rate when {index} rises by 1", index=study.words.in_a_sentence),
        "c": titled(tr("c, the constant"), study.words.cpue_unit),
        "d": tr("d, the catch rate gained per unit of summer wind"),
    }
    sources = [(name, s) for name, s in ((tr("Fitted here"), fit), (tr("Published"), printed)) if s]
    header = [tr("Parameter")]
    for name, source in sources:
        header += [name, tr("{level} limits", level=percent(source.level))]
    rows = [
        [meanings[name], *(cell for _, source in sources for cell in _cells(source.estimates[name]))]
        for name in sources[0][1].estimates
    ]
    return Table(key, title, header, rows, caption=caption)


def _cells(estimate: Estimate) -> Row:
    return [estimate.value, tr("assumed") if estimate.low is None else limits(estimate, 4)]


def rivals(study: SardinellaStudy) -> list[Panel]:
    ranking, source = study.analysis.ranking, study.source
    ranked = [rival for rival in ranking.rivals if not math.isnan(rival.error)]
    groups = (
        (tr("Among the best"), ranked[: ranking.tied], theme.MAIN),
        (tr("Clearly worse"), ranked[ranking.tied :], theme.BASELINE),
    )
    bars = [
        charts.bars(name, [r.error for r in group], [tr(r.name) for r in group], colour, orientation="h")
        for name, group, colour in groups
        if group
    ]
    error = tr("Error on a year left out")
    layout = charts.axes(
        f"{error} · {target_title(study)}", tr("Form"), y={"autorange": "reversed", "dtick": 1}
    )

    rows: list[Row] = []
    for rival in ranking.rivals:
        found = rival.peak(study.wind)
        none = MISSING if rival.key == "mean" else tr("No maximum")
        peak: Row = [Cell(number(value), value) for value in found] if found else [none, MISSING]
        outcome: Row = [rival.error, *peak] if rival in ranked else [tr("The fit failed"), MISSING, MISSING]
        rows.append([tr(rival.name), rival.parameter_count, *outcome])
    maximum = titled(tr("Maximum catch"), source.catch_unit)
    header = [tr("Form"), tr("Parameters"), error, maximum, tr("Effort at the maximum")]
    caption = tr(
        "Each form predicts each year from all the others. The error is the root mean square of its misses."
    )
    title = tr("What each form says with {setting}", setting=study.words.setting(study.wind))
    return [
        Text(
            "verdict",
            tr("Can the data choose among the forms of model?"),
            [" ".join(map(say, ranking.verdict))],
            highlight=True,
        ),
        Chart("errors", tr("Rival forms, best first"), bars, layout, caption=caption, height=430),
        Table("rivals", title, header, rows),
    ]
