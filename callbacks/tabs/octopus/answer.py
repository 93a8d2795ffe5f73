"""The Octopus tab's sentence and key figures."""

import numpy as np

from callbacks.tabs.octopus.state import OctopusState, Selection, lowest_gains, selection
from data.octopus import paper
from engine.octopus.advice import ALL_YEARS, Option, Study
from layouts.language import number, say, tr
from layouts.octopus import words
from layouts.panels import Answer, KeyFigure

_NEAR_TIE_POINTS = 1.0


def answer(state: OctopusState) -> Answer:
    chosen = selection(state)
    study = chosen.study
    sentence, figures = _advice(chosen) if study.catch.monthly else _assessment(chosen)
    return Answer(
        sentence,
        figures,
        [(origin, say(text)) for origin, text in paper.origins(study)],
        [say(warning) for warning in study.warnings],
        _caveat(study),
    )


def _advice(chosen: Selection) -> tuple[str, list[KeyFigure]]:
    (study, option, year), gains = chosen, chosen.study.gains
    best, safest = gains.best(gains.on_average), gains.best(gains.in_worst_year)
    worst = int(np.nanargmin(gains.of(best)[:ALL_YEARS]))
    if best == Option():
        sentence = tr("With these settings, no closure or minimum size does better than having none.")
    else:
        sentence = tr(
            "The best option is {rules}: {measure} changes by {gain} over {period}, "
            "and by {worst} in the worst year, {year}.",
            rules=words.rules_in_full(best),
            measure=tr("the landed value") if study.by_value else tr("the yield"),
            gain=words.gain(gains.of(best)[ALL_YEARS]),
            period=words.period(study.catch, ALL_YEARS),
            worst=words.gain(gains.of(best)[worst]),
            year=words.period(study.catch, worst),
        )
    return sentence, [
        words.gain_figure(
            tr("Best on average"), gains.of(best)[ALL_YEARS], _described(study, best, ALL_YEARS)
        ),
        words.payback_figure(tr("It pays back in"), study.payback(best)),
        words.gain_figure(
            tr("Safest, in its worst year"),
            np.nanmin(gains.of(safest)[:ALL_YEARS]),
            _described(study, safest),
        ),
        words.gain_figure(
            tr("Your option, {period}", period=words.period(study.catch, year)),
            gains.of(option)[year],
            _described(study, option, year),
        ),
    ]


def _described(study: Study, option: Option, year: int | None = None) -> str:
    beside = words.beside_the_paper(study, option, year)
    return (
        tr("{rules}; {remark}", rules=words.rules(option), remark=beside) if beside else words.rules(option)
    )


def _caveat(study: Study) -> str:
    if not study.catch.monthly:
        return ""
    gains = study.gains
    best, second = gains.ranked(gains.on_average, 2)
    notes = [tr("The catches are reconstructed, not observed.")] if paper.is_reconstructed(study) else []
    if best != Option() and gains.of(best)[ALL_YEARS] - gains.of(second)[ALL_YEARS] < _NEAR_TIE_POINTS:
        notes.append(tr("Within a point of the best: {rules}.", rules=words.rules(second)))
    return " ".join(notes)


def _assessment(chosen: Selection) -> tuple[str, list[KeyFigure]]:
    """Yearly catches have no months to close."""
    catch, cohorts = chosen.study.catch, chosen.study.cohorts
    steps = slice(None) if chosen.year == ALL_YEARS else slice(chosen.year, chosen.year + 1)
    period, fishing = words.period(catch, chosen.year), number(cohorts.fishing_mortality[steps].mean(), 2)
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


def trade_offs(state: OctopusState) -> list[KeyFigure]:
    chosen = selection(state)
    study, option, _ = chosen
    if not study.catch.monthly:
        return _assessment(chosen)[1]
    gains = study.gains.of(option)
    biomass = 100 * (study.run(option).biomass_t.sum() / study.reference.biomass_t.sum() - 1)
    return [
        KeyFigure(tr("Option"), words.rules(option)),
        words.gain_figure(tr("All years together"), gains[ALL_YEARS]),
        words.gain_figure(tr("Worst year"), np.nanmin(gains[:ALL_YEARS])),
        words.gain_figure(tr("Lowest for M from 0.1 to 0.3"), lowest_gains(state).of(option)[ALL_YEARS]),
        words.gain_figure(tr("Mean biomass"), biomass),
        words.payback_figure(tr("It pays back in"), study.payback(option)),
    ]
