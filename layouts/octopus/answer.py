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
    analysis = study.analysis
    if analysis.catch.monthly:
        sentence, figures, caveat = _advice(study.agreement), _advice_figures(study), _caveat(study)
    else:
        (sentence, figures), caveat = _assessment(study), _assumed_rates(study)
    origins = [(origin, say(text)) for origin, text in paper.origins(analysis)]
    return Answer(sentence, figures, origins, [say(warning) for warning in analysis.warnings], caveat)


def _advice(agreement: Agreement) -> str:
    """Only what holds in every plausible model."""
    option, analysis, count = agreement.advised, agreement.central, len(agreement.models)
    points = math.ceil(agreement.shortfall(option))
    margin = plural("{count} point", "{count} points", points)
    if not option.has_rule:
        if not points:
            return tr(
                "In all {count} plausible models, no closure or minimum size beats having none.", count=count
            )
        return tr(
            "In all {count} plausible models, no closure or minimum size beats having none by over {margin}.",
            count=count,
            margin=margin,
        )
    rules = words.rules_in_full(option)
    if points:
        verdict = tr(
            "In all {count} plausible models, {rules} comes within {margin} of the best option.",
            count=count,
            rules=rules,
            margin=margin,
        )
    else:
        verdict = tr("In all {count} plausible models, {rules} is the best option.", count=count, rules=rules)
    gains, worst = agreement.of(option), agreement.worst_year(option)
    outcome = {
        "measure": tr("Landed value") if analysis.by_value else tr("Yield"),
        "gain": words.span(gains[:, ALL_YEARS]),
        "period": words.period(analysis.catch, ALL_YEARS),
    }
    if np.count_nonzero(analysis.year_weights) == 1:
        return f"{verdict} {tr('{measure}: {gain} in {period}.', **outcome)}"
    lowest, year = percent(gains[:, worst].min() / 100, signed=True), words.period(analysis.catch, worst)
    return f"{verdict} " + tr(
        "{measure}: {gain} over {period}, {worst} at worst ({year}).",
        **outcome,
        worst=lowest,
        year=year,
    )


def _advice_figures(study: OctopusStudy) -> list[KeyFigure]:
    agreement, analysis, option, year = study.agreement, study.analysis, study.option, study.year
    advised, safest = agreement.advised, agreement.safest
    overall, safe = agreement.of(advised)[:, ALL_YEARS], agreement.of(safest)
    at_worst = tr("worst year {gain}", gain=words.gain(np.nanmin(safe[:, :ALL_YEARS])))

    def described(rules: Option, place: int | None, *more: str) -> str:
        return words.remarks(words.rules(rules), *more, words.beside_the_paper(analysis, rules, place))

    return [
        KeyFigure(
            tr("Advised option"), words.span(overall), described(advised, ALL_YEARS), words.span_tone(overall)
        ),
        _payback(study, advised),
        KeyFigure(
            tr("Safest option"),
            words.span(safe[:, ALL_YEARS]),
            described(safest, None, at_worst),
            words.span_tone(safe[:, ALL_YEARS]),
        ),
        words.gain_figure(
            tr("Your option, {period}", period=words.period(analysis.catch, year)),
            agreement.of(option)[0, year],
            described(option, year),
        ),
    ]


def _payback(study: OctopusStudy, option: Option) -> KeyFigure:
    analysis, label = study.analysis, tr("It pays back within a year")
    if not option.has_rule:
        return KeyFigure(label, MISSING, tr("no rules"))
    return words.payback_figure(label, analysis.payback(option), analysis.catch.years.tolist())


def _caveat(study: OctopusStudy) -> str:
    """What the sentence rests on, and the plausible models do not vary."""
    analysis, advised = study.analysis, study.agreement.advised
    notes = [tr("The catches are reconstructed, not observed.")] if paper.is_reconstructed(analysis) else []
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
    if advised.has_rule:
        by_m = study.analysis.gains_against_mortality(advised)[:, ALL_YEARS]
        notes.append(tr("Depending on natural mortality: {gain}.", gain=words.span(by_m)))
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
    sentence = tr(
        "Fishing mortality averages {f} a year in {period}. These catches are yearly: "
        "closures and minimum sizes need monthly ones.",
        f=fishing,
        period=period,
    )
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
