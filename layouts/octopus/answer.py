"""The Octopus tab's sentence and key figures."""

from collections.abc import Callable

import numpy as np

from data.octopus import paper
from engine.octopus.advice import ALL_YEARS, Analysis, Gains, Option
from layouts.language import number, say, tr
from layouts.octopus import words
from layouts.octopus.study import Study
from layouts.panels import Answer, KeyFigure

_NEAR_TIE_POINTS = 1.0


def answer(study: Study) -> Answer:
    analysis = study.analysis
    sentence, figures = _advice(study) if analysis.catch.monthly else _assessment(study)
    return Answer(
        sentence,
        figures,
        [(origin, say(text)) for origin, text in paper.origins(analysis)],
        [say(warning) for warning in analysis.warnings],
        _caveat(analysis),
    )


def _advice(study: Study) -> tuple[str, list[KeyFigure]]:
    (analysis, option, year), gains = study, study.analysis.gains
    best, safest = gains.best(gains.on_average), gains.best(gains.in_worst_year)
    worst = int(np.nanargmin(gains.of(best)[:ALL_YEARS]))
    if best == Option():
        sentence = tr("With these settings, no closure or minimum size does better than having none.")
    else:
        sentence = tr(
            "The best option is {rules}: {measure} changes by {gain} over {period}, "
            "and by {worst} in the worst year, {year}.",
            rules=words.rules_in_full(best),
            measure=tr("the landed value") if analysis.by_value else tr("the yield"),
            gain=words.gain(gains.of(best)[ALL_YEARS]),
            period=words.period(analysis.catch, ALL_YEARS),
            worst=words.gain(gains.of(best)[worst]),
            year=words.period(analysis.catch, worst),
        )
    return sentence, [
        words.gain_figure(
            tr("Best on average"), gains.of(best)[ALL_YEARS], _described(analysis, best, ALL_YEARS)
        ),
        words.payback_figure(tr("It pays back in"), analysis.payback(best)),
        words.gain_figure(
            tr("Safest, in its worst year"),
            np.nanmin(gains.of(safest)[:ALL_YEARS]),
            _described(analysis, safest),
        ),
        words.gain_figure(
            tr("Your option, {period}", period=words.period(analysis.catch, year)),
            gains.of(option)[year],
            _described(analysis, option, year),
        ),
    ]


def _described(analysis: Analysis, option: Option, year: int | None = None) -> str:
    beside = words.beside_the_paper(analysis, option, year)
    return (
        tr("{rules}; {remark}", rules=words.rules(option), remark=beside) if beside else words.rules(option)
    )


def _caveat(analysis: Analysis) -> str:
    if not analysis.catch.monthly:
        return ""
    gains = analysis.gains
    best, second = gains.ranked(gains.on_average, 2)
    notes = [tr("The catches are reconstructed, not observed.")] if paper.is_reconstructed(analysis) else []
    if best != Option() and gains.of(best)[ALL_YEARS] - gains.of(second)[ALL_YEARS] < _NEAR_TIE_POINTS:
        notes.append(tr("Within a point of the best: {rules}.", rules=words.rules(second)))
    return " ".join(notes)


def _assessment(study: Study) -> tuple[str, list[KeyFigure]]:
    """Yearly catches have no months to close."""
    catch, cohorts = study.analysis.catch, study.analysis.cohorts
    steps = slice(None) if study.year == ALL_YEARS else slice(study.year, study.year + 1)
    period, fishing = words.period(catch, study.year), number(cohorts.fishing_mortality[steps].mean(), 2)
    recruits = cohorts.recruitment[steps].mean() * catch.animals_per_unit
    figures = [
        KeyFigure(tr("Mean fishing mortality F"), fishing, tr("a year")),
        KeyFigure(tr("Recruits a year"), number(recruits), tr("at age {age}", age=catch.first_age)),
    ]
    if catch.weights_kg is not None:
        for label, numbers in ((tr("Yield (t)"), catch.numbers), (tr("Biomass (t)"), cohorts.abundance)):
            figures.append(
                KeyFigure(label, number((numbers * catch.tonnes_per_unit)[steps].sum(axis=1).mean()), period)
            )
    sentence = tr(
        "Fishing mortality averages {f} a year in {period}. These catches are yearly: "
        "closures and minimum sizes need monthly ones.",
        f=fishing,
        period=period,
    )
    return sentence, figures


def trade_offs(study: Study, lowest: Callable[[], Gains]) -> list[KeyFigure]:
    analysis, option, _ = study
    if not analysis.catch.monthly:
        return _assessment(study)[1]
    gains = analysis.gains.of(option)
    biomass = 100 * (analysis.run(option).biomass_t.sum() / analysis.reference.biomass_t.sum() - 1)
    return [
        KeyFigure(tr("Option"), words.rules(option)),
        words.gain_figure(tr("All years together"), gains[ALL_YEARS]),
        words.gain_figure(tr("Worst year"), np.nanmin(gains[:ALL_YEARS])),
        words.gain_figure(tr("Lowest for M from 0.1 to 0.3"), lowest().of(option)[ALL_YEARS]),
        words.gain_figure(tr("Mean biomass"), biomass),
        words.payback_figure(tr("It pays back in"), analysis.payback(option)),
    ]
