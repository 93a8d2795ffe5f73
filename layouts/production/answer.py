"""The top of the Production tab: the paper's lesson, or the verdict on a stock."""

import numpy as np

from engine.origins import Origin
from engine.production.assessment import Projection
from engine.production.settings import Driver, Form
from engine.production.stock import Stock
from layouts.language import number, percent, plural, say, tr
from layouts.panels import Answer, KeyFigure, Tone
from layouts.production.study import Study, ratio, series_name, span

_HEAVY_EFFORT = 1000.0  # about twice the most that the paper's series holds
_CLOSE_FIT = 0.99  # the paper's own mark of an excellent fit


def lesson(study: Study) -> Answer:
    assert study.truth is not None
    fit, truth = study.assessment.fit, study.truth
    values = {"model": study.name, "explained": percent(fit.r_squared, 2), "share": percent(truth.alpha)}
    if study.form is Form.REFUGE or (study.form is Form.SCHAEFER and not truth.alpha):
        sentence = tr(
            "This is the form of model that made these catches, and it explains {explained} of the variance. "
            "Try Pella–Tomlinson: a wrong model fits about as well.",
            **values,
        )
    elif not truth.alpha:
        sentence = tr(
            "With nothing out of reach, these catches come from Schaefer's model. {model} explains "
            "{explained} of the variance.",
            **values,
        )
    elif fit.r_squared > _CLOSE_FIT:
        sentence = tr(
            "{model} explains {explained} of the variance, yet it is the wrong model: {share} of this stock "
            "is out of reach. A good fit does not show that a model is right.",
            **values,
        )
    else:
        sentence = tr(
            "{model} explains {explained} of the variance here, and is the wrong model: {share} of this "
            "stock is out of reach. Pella–Tomlinson driven by effort is as wrong, and fits closely.",
            **values,
        )
    figures = [
        KeyFigure(tr("Variance explained"), values["explained"], tr("by the fitted model")),
        _msy(study, tr("true value: {value}", value=number(truth.msy))),
        _what_it_misses(study, truth),
        _checks(study),
    ]
    return _answer(study, sentence, figures)


def _what_it_misses(study: Study, truth: Stock) -> KeyFigure:
    fitted = study.assessment.fit.stock
    if study.driver is Driver.CATCH:  # which knows nothing of effort
        label, values = tr("Unfished biomass K"), [fitted.K, truth.K]
    else:
        label = tr("Lasting catch at an effort of {effort}", effort=number(_HEAVY_EFFORT))
        values = [round(stock.equilibrium(np.array([_HEAVY_EFFORT])).catch[0]) for stock in (fitted, truth)]
    return KeyFigure(label, number(values[0]), tr("true value: {value}", value=number(values[1])))


def assessment(study: Study) -> Answer:
    result = study.assessment
    if result.finds_msy:
        sentence = tr(
            "The fit puts the maximum sustainable yield at {msy} a year. In {year} biomass was {biomass} "
            "times its level at that yield, and fishing {mortality} times.",
            year=study.last_year,
            biomass=ratio(result.estimates["biomass_ratio"].value),
            mortality=ratio(result.estimates["mortality_ratio"].value),
            msy=study.amount(result.estimates["msy"].value),
        )
        if count := len(result.failures):
            doubt = plural("Doubtful: {count} check fails.", "Doubtful: {count} checks fail.", count)
            sentence = f"{doubt} {sentence}"
    else:
        name, trend = result.fit.observations.longest_trend()
        sentence = tr(
            "This fit gives no usable maximum sustainable yield. The data alone show that “{name}” ends at "
            "{share} of its first values.",
            name=series_name(study.record.series, name),
            share=percent(trend),
        )
    return _answer(study, sentence, key_figures(study))


def key_figures(study: Study) -> list[KeyFigure]:
    year = study.last_year
    return [
        _msy(study, tr("95% interval: {span}", span=span(study.assessment.estimates["msy"]))),
        _ratio(study, "biomass_ratio", tr("Biomass in {year} (1 = at MSY)", year=year), ("loss", "gain")),
        _ratio(
            study, "mortality_ratio", tr("Fishing rate in {year} (1 = at MSY)", year=year), ("gain", "loss")
        ),
        _checks(study),
    ]


def projected(study: Study, projection: Projection) -> list[KeyFigure]:
    biomass = projection.biomass_ratio.at(-1)
    return [
        KeyFigure(tr("Projected to"), study.when(projection.years[-1])),
        KeyFigure(tr("Mean projected catch"), study.amount(projection.catch.value.mean())),
        KeyFigure(tr("Final biomass (1 = at MSY)"), ratio(biomass.value), span(biomass, ratio)),
    ]


def _msy(study: Study, note: str) -> KeyFigure:
    value = study.amount(study.assessment.estimates["msy"].value)
    return KeyFigure(
        tr("Maximum sustainable yield (MSY)"), value if study.assessment.finds_msy else tr("Unknown"), note
    )


def _ratio(study: Study, name: str, label: str, tones: tuple[Tone, Tone]) -> KeyFigure:
    """`tones` are for an interval wholly under 1, and wholly over it."""
    estimate = study.assessment.estimates[name]
    note = tr("95% interval: {span}", span=span(estimate, ratio))
    if not study.assessment.finds_msy:
        return KeyFigure(label, tr("Unknown"), note)
    tone = tones[0] if estimate.high < 1 else tones[1] if estimate.low > 1 else ""
    return KeyFigure(label, ratio(estimate.value), note, tone)


def _checks(study: Study) -> KeyFigure:
    checks, failures = study.assessment.checks, study.assessment.failures
    passed = tr("{count} of {total}", count=sum(bool(check.passed) for check in checks), total=len(checks))
    note = tr("see the checklist") if failures else tr("which does not prove the model")
    return KeyFigure(tr("Checks passed"), passed, note, "loss" if failures else "")


def _answer(study: Study, sentence: str, figures: list[KeyFigure]) -> Answer:
    origin = study.record.series.origin
    series = {
        Origin.PUBLISHED: tr(
            "the 15 periods of Laloë's table. He simulated them: they are not observations."
        ),
        Origin.SYNTHETIC: tr("the series is computed here from a known stock. It is not an observation."),
        Origin.USER: tr("the series in your file."),
    }
    origins = [(origin, series[origin]), (Origin.FITTED, tr("parameters, biomass, status and projections."))]
    settings = study.assessment.fit.settings
    if settings.alpha is not None or settings.alpha_fall or settings.start_share:
        origins.append((Origin.ASSUMED, tr("the shares that you fixed. Intervals take them as exact.")))
    caveat = "" if origin is Origin.USER else tr("A simulated stock, not observations.")
    return Answer(sentence, figures, origins, list(map(say, study.assessment.warnings)), caveat)
