"""The Octopus tab's sentence and key figures."""

import math

import numpy as np

from data.octopus import paper
from engine.octopus.advice import ALL_YEARS, Option
from engine.octopus.agreement import Agreement
from layouts.language import MISSING, number, percent, plural, say, tr
from layouts.octopus import words
from layouts.octopus.study import OctopusStudy
from layouts.panels import Answer, KeyFigure

_HEAVY_YEAR = 1.5  # times an equal share of the weight


def answer(study: OctopusStudy) -> Answer:
    """Its sentence is the advice, whichever option the user has picked."""
    analysis = study.analysis
    period = words.period(analysis.catch, ALL_YEARS)
    if analysis.catch.monthly:
        advised = study.agreement.advised
        sentence, doubt = (
            verdict(study.agreement, advised) if advised.has_rule else _no_advice(study.agreement)
        )
        figures, caveat = _advice_figures(study), _caveat(study)
        subject = tr("{rules}, on the catches of {period}", rules=words.measures(study.option), period=period)
    else:
        (sentence, figures), caveat = _assessment(study), _assumed_rates(study)
        doubt = tr("These catches are yearly: closures and minimum sizes need monthly ones.")
        subject = tr("Cohort analysis of the catches of {period}", period=period)
    origins = [(origin, say(text)) for origin, text in paper.origins(analysis)]
    warnings = [say(warning) for warning in analysis.warnings]
    return Answer(sentence, figures, origins, warnings, caveat, doubt=doubt, subject=subject)


def verdict(agreement: Agreement, option: Option) -> tuple[str, str]:
    """What an option does in every plausible model, and then what it does in its worst year."""
    analysis, gains = agreement.central, agreement.of(option)
    overall = gains[:, ALL_YEARS]
    parts = {
        "rules": words.measures(option),
        "measure": tr("the landed value") if analysis.by_value else tr("the yield"),
    }
    if overall.min() >= 0.5:
        low, high = number(round(overall.min())), percent(overall.max() / 100)
        size = (
            high
            if round(overall.min()) == round(overall.max())
            else tr("{low} to {high}", low=low, high=high)
        )
        sentence = tr("{rules} raises {measure} by {size}.", size=size, **parts)
    else:
        sentence = tr("{rules} changes {measure} by {size}.", size=words.span(overall), **parts)
    if np.count_nonzero(analysis.year_weights) == 1:
        return sentence, tr("That rests on one year of catches.")
    worst = agreement.worst_year(option)
    lowest, year = gains[:, worst].min() / 100, words.period(analysis.catch, worst)
    if lowest <= -0.005:
        return sentence, tr("A year like {year} could lose {loss}.", year=year, loss=percent(-lowest))
    return sentence, tr("The worst year, {year}, gives {gain}.", year=year, gain=percent(lowest, signed=True))


def _no_advice(agreement: Agreement) -> tuple[str, str]:
    points = math.ceil(agreement.shortfall(agreement.advised))
    doubt = tr("That holds in all {count} plausible models.", count=len(agreement.models))
    if not points:
        return tr("No closure or minimum size beats having none."), doubt
    margin = plural("{count} point", "{count} points", points)
    return tr("No closure or minimum size beats having none by over {margin}.", margin=margin), doubt


def _advice_figures(study: OctopusStudy) -> list[KeyFigure]:
    agreement, analysis, option, year = study.agreement, study.analysis, study.option, study.year
    safe = agreement.of(agreement.safest)[:, ALL_YEARS]
    label = tr("Your option")
    if year != ALL_YEARS:
        label = tr("Your option, {period}", period=words.period(analysis.catch, year))
    own = words.remarks(words.rules(option), words.beside_the_paper(analysis, option, year))
    return [
        *robustness(study, agreement.advised),
        KeyFigure(
            tr("Safest option"), words.span(safe), words.rules(agreement.safest), words.span_tone(safe)
        ),
        words.gain_figure(label, agreement.of(option)[0, year], own),
    ]


def robustness(study: OctopusStudy, option: Option) -> list[KeyFigure]:
    """What the plausible models do not vary, and the wait."""
    by_m = study.analysis.gains_against_mortality(option)[:, ALL_YEARS]
    return [
        KeyFigure(tr("Depending on mortality"), words.span(by_m), tone=words.span_tone(by_m)),
        _payback(study, option),
    ]


def _payback(study: OctopusStudy, option: Option) -> KeyFigure:
    analysis, label = study.analysis, tr("Repaid within a year")
    if not option.has_rule:
        return KeyFigure(label, MISSING, tr("no rules"))
    return words.payback_figure(label, analysis.payback(option), analysis.catch.years.tolist())


def _caveat(study: OctopusStudy) -> str:
    """What the sentence rests on, and the plausible models do not vary."""
    analysis = study.analysis
    notes = [tr("Reconstructed catches.")] if paper.is_reconstructed(analysis) else []
    weights = analysis.year_weights
    if analysis.equal_years:
        notes.append(tr("Each year counts the same."))
    elif weights.max() > _HEAVY_YEAR / np.count_nonzero(weights):
        year = words.period(analysis.catch, int(weights.argmax()))
        notes.append(tr("{year} carries {share} of the weight.", year=year, share=percent(weights.max())))
    if analysis.response.effort != 1:
        notes.append(
            tr("Changes include that of effort, ×{effort}.", effort=number(analysis.response.effort))
        )
    return " ".join(notes)


def _assessment(study: OctopusStudy) -> tuple[str, list[KeyFigure]]:
    """Yearly catches have no months to close."""
    catch, cohorts = study.analysis.catch, study.analysis.cohorts
    steps = slice(None) if study.year == ALL_YEARS else slice(study.year, study.year + 1)
    period, fishing = words.period(catch, study.year), number(cohorts.fishing_mortality[steps].mean(), 2)
    recruits = cohorts.recruitment[steps].mean() * catch.animals_per_unit
    over_ages = tr("a year, over ages {first} to {last}", first=catch.first_age, last=int(catch.ages[-1]))
    figures = [
        KeyFigure(tr("Mean fishing mortality F"), fishing, over_ages),
        KeyFigure(tr("Recruits a year"), number(recruits), tr("at age {age}", age=catch.first_age)),
    ]
    if catch.weights_kg is not None:
        for label, numbers in ((tr("Yield (t)"), catch.numbers), (tr("Biomass (t)"), cohorts.abundance)):
            figures.append(
                KeyFigure(label, number((numbers * catch.tonnes_per_unit)[steps].sum(axis=1).mean()), period)
            )
    sentence = tr("Fishing mortality averages {f} a year in {period}.", f=fishing, period=period)
    return sentence, figures


def _assumed_rates(study: OctopusStudy) -> str:
    assumptions = study.analysis.assumptions
    last_f = tr("The last year's F is assumed to be {f}.", f=number(float(np.max(assumptions.terminal_f))))
    if isinstance(assumptions.natural_mortality, tuple):
        return f"{tr('Natural mortality is from your file.')} {last_f}"
    m = number(assumptions.natural_mortality)
    return f"{tr('Natural mortality is assumed to be {m} a year: set that of your stock.', m=m)} {last_f}"


def trade_offs(study: OctopusStudy) -> list[KeyFigure]:
    analysis, option = study.analysis, study.option
    if not analysis.catch.monthly:
        return _assessment(study)[1]
    gains = study.agreement.of(option)
    spans = {
        tr("All years together"): gains[:, ALL_YEARS],
        tr("Worst year"): np.nanmin(gains[:, :ALL_YEARS], axis=1),
        tr("With M from 0.1 to 0.3"): study.analysis.gains_against_mortality(option)[:, ALL_YEARS],
    }
    biomass = 100 * (analysis.run(option).biomass_t.sum() / analysis.reference.biomass_t.sum() - 1)
    return [
        KeyFigure(tr("Option"), words.rules(option)),
        *(KeyFigure(label, words.span(pct), tone=words.span_tone(pct)) for label, pct in spans.items()),
        words.gain_figure(tr("Mean biomass"), biomass),
        _payback(study, option),
    ]
