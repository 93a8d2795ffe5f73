"""The top of the Production tab: the paper's lesson, or the verdict on a stock."""

import numpy as np

from engine.origins import Origin
from engine.production.assessment import NO_PROCESS_ERROR
from engine.production.findings import Projection
from engine.production.settings import Driver, Form
from engine.production.state_space.advice import Advice, Outlook
from engine.production.state_space.assessment import StateSpaceAssessment
from engine.production.stock import Stock
from layouts.language import number, percent, plural, say, tr
from layouts.panels import Answer, KeyFigure, Tone
from layouts.production.study import ProductionStudy, chance, chance_in_words, ratio, series_name, span

_HEAVY_EFFORT = 1000.0  # about twice the most that the paper's series holds
_CLOSE_FIT = 0.99  # the paper's own mark of an excellent fit


def lesson(study: ProductionStudy, *, checked: bool = True) -> Answer:
    """Unless `checked`, it needs the fit alone, and is quick enough to follow a slider."""
    assert study.truth is not None
    fit, truth = study.fit, study.truth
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
            "is out of reach. A good fit proves little.",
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
        _msy(
            study,
            tr("true value: {value}", value=number(truth.msy)),
            not checked or study.assessment.finds_msy,
        ),
        _what_it_misses(study, truth),
        _checks(study) if checked else KeyFigure(tr("Checks passed"), "…", tr("when you let go")),
    ]
    warnings = list(map(say, study.assessment.warnings)) if checked else []
    return Answer(sentence, figures, origins(study), warnings, caveat(study))


def _what_it_misses(study: ProductionStudy, truth: Stock) -> KeyFigure:
    fitted = study.fit.stock
    if study.driver is Driver.CATCH:  # which knows nothing of effort
        label, values = tr("Unfished biomass K"), [fitted.K, truth.K]
    else:
        label = tr("Lasting catch at an effort of {effort}", effort=number(_HEAVY_EFFORT))
        values = [round(stock.equilibrium(np.array([_HEAVY_EFFORT])).catch[0]) for stock in (fitted, truth)]
    return KeyFigure(label, number(values[0]), tr("true value: {value}", value=number(values[1])))


def assessment(study: ProductionStudy) -> Answer:
    note = f"{caveat(study)} {say(NO_PROCESS_ERROR)}".strip()
    warnings = list(map(say, study.assessment.warnings))
    return Answer(_verdict(study), key_figures(study), origins(study), warnings, note)


def constant_catch(
    study: ProductionStudy, result: StateSpaceAssessment, given: Advice, ahead: Outlook, catch: float
) -> Answer:
    """The largest constant catch that meets the chance. `ahead` is under the user's `catch`."""
    label = tr("Chance of a healthy stock in {year}", year=study.when(given.year))
    note = tr("with {catch} a year", catch=study.amount(catch, 4))
    reached = float(ahead.chances.both[-1])
    healthy = KeyFigure(label, chance(reached), note, "gain" if reached >= given.chance else "loss")
    return Answer(
        _advice_in_words(study, given),
        [healthy, *key_figures(study)[:3]],
        origins(study),
        list(map(say, result.reservations)),
        caveat(study),
        subject=tr("A constant catch of {catch} a year", catch=study.amount(catch, 4)),
    )


def waiting(origin: Origin) -> Answer:
    return Answer(tr("This fit is a long one, and runs in the background."), [], [_source(origin)])


def _advice_in_words(study: ProductionStudy, advised: Advice) -> str:
    values = {"chance": percent(advised.chance), "year": study.when(advised.year)}
    if advised.catch is None:
        return tr(
            "Even with no catch at all, the chance of a healthy stock in {year} is {reached}, short of "
            "{chance}.",
            reached=chance_in_words(advised.chances.both[0, -1]),
            **values,
        )
    return tr(
        "A catch of up to {catch} a year from {first} keeps the chance of a healthy stock in {year} at "
        "{chance} or more.",
        catch=study.amount(advised.catch),
        first=study.when(advised.first_year),
        **values,
    )


def _verdict(study: ProductionStudy) -> str:
    result = study.assessment
    if not result.finds_msy:
        name, trend = result.fit.observations.longest_trend()
        return tr(
            "This fit gives no usable maximum sustainable yield. The data alone show that “{name}” ends at "
            "{share} of its first values.",
            name=series_name(study.record.series, name),
            share=percent(trend),
        )
    sentence = tr(
        "The fit puts the maximum sustainable yield at {msy} a year. In {year} biomass was {biomass} "
        "times its level at that yield, and fishing {mortality} times.",
        year=study.last_year,
        biomass=ratio(result.estimates["biomass_ratio"].value),
        mortality=ratio(result.estimates["mortality_ratio"].value),
        msy=study.amount(result.estimates["msy"].value),
    )
    count = len(result.failures)
    doubt = plural("Doubtful: {count} check fails.", "Doubtful: {count} checks fail.", count)
    return f"{doubt} {sentence}" if count else sentence


def key_figures(study: ProductionStudy) -> list[KeyFigure]:
    result = study.assessment
    note = span(result.estimates["msy"]) if study.status_known or not study.is_state_space else ""
    return [_msy(study, note, result.finds_msy), *status_figures(study), _checks(study)]


def status_figures(study: ProductionStudy) -> list[KeyFigure]:
    year = study.last_year
    return [
        _ratio(study, "biomass_ratio", tr("Biomass in {year} (1 = at MSY)", year=year), ("loss", "gain")),
        _ratio(
            study, "mortality_ratio", tr("Fishing rate in {year} (1 = at MSY)", year=year), ("gain", "loss")
        ),
    ]


def projected(study: ProductionStudy, projection: Projection) -> list[KeyFigure]:
    biomass = projection.biomass_ratio.at(-1)
    return [
        KeyFigure(tr("Projected to"), study.when(projection.years[-1])),
        KeyFigure(tr("Mean projected catch"), study.amount(projection.catch.value.mean())),
        KeyFigure(tr("Final biomass (1 = at MSY)"), ratio(biomass.value), span(biomass, ratio)),
    ]


def advised(study: ProductionStudy, given: Advice, ahead: Outlook) -> list[KeyFigure]:
    largest = tr("none") if not study.status_known or given.catch is None else study.amount(given.catch)
    return [
        KeyFigure(tr("Chance of a healthy stock"), chance(float(ahead.chances.both[-1]))),
        KeyFigure(
            tr("Largest catch advised"), largest, tr("for a chance of {chance}", chance=percent(given.chance))
        ),
    ]


def _msy(study: ProductionStudy, note: str, is_usable: bool) -> KeyFigure:
    value = study.amount(study.fit.values["msy"]) if is_usable else tr("Unknown")
    return KeyFigure(tr("Maximum sustainable yield (MSY)"), value, note)


def _ratio(study: ProductionStudy, name: str, label: str, tones: tuple[Tone, Tone]) -> KeyFigure:
    """`tones` are for an interval wholly under 1, and wholly over it."""
    estimate = study.assessment.estimates[name]
    if not study.status_known:
        return KeyFigure(label, tr("Unknown"))
    tone = tones[0] if estimate.high < 1 else tones[1] if estimate.low > 1 else ""
    return KeyFigure(label, ratio(estimate.value), span(estimate, ratio), tone)


def _checks(study: ProductionStudy) -> KeyFigure:
    checks, failures = study.assessment.checks, study.assessment.failures
    passed = tr("{count} of {total}", count=sum(bool(check.passed) for check in checks), total=len(checks))
    note = tr("see the checklist") if failures else tr("which does not prove the model")
    return KeyFigure(tr("Checks passed"), passed, note, "loss" if failures else "")


def _source(origin: Origin) -> tuple[Origin, str]:
    series = {
        Origin.PUBLISHED: tr(
            "the 15 periods of Laloë's table. He simulated them: they are not observations."
        ),
        Origin.SYNTHETIC: tr("the series is computed here from a known stock. It is not an observation."),
        Origin.USER: tr("the series in your file."),
    }
    return origin, series[origin]


def origins(study: ProductionStudy) -> list[tuple[Origin, str]]:
    series, settings = study.record.series, study.fit.settings
    fitted = tr("parameters, biomass, status and projections.")
    if study.is_state_space:
        fitted = tr("parameters, biomass, status and projections, from the data and the priors.")
    source = _source(series.origin)
    if series.origin is Origin.PUBLISHED and study.truth is None:
        source = series.origin, tr("Fréon's catches, catch rates and wind for the Petite Côte of Senegal.")
    found = [source, (Origin.FITTED, fitted)]
    if settings.alpha is not None or settings.alpha_fall or settings.start_share:
        found.append((Origin.ASSUMED, tr("the shares that you fixed. Intervals take them as exact.")))
    if study.is_state_space:
        assumed = tr("the priors, the creep in catch rates, and the allowance for the model's own error.")
        found.append((Origin.ASSUMED, assumed))
    return found


def caveat(study: ProductionStudy) -> str:
    return "" if study.truth is None else tr("A simulated stock, not observations.")
