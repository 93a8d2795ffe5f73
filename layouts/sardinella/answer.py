"""The Sardinella tab's sentence and key figures."""

from data.wind.paper import SERIES_NAMES
from engine.wind.fitting import DRAWS
from layouts.language import number, percent, say, tr
from layouts.panels import Answer, KeyFigure
from layouts.sardinella.about import origins
from layouts.sardinella.study import SardinellaStudy, limits, titled


def answer(study: SardinellaStudy) -> Answer:
    warnings = [say(warning) for warning in study.analysis.warnings]
    if not study.analysis.fit.converged:
        sentence = f"{tr('No maximum is given, because the fit failed.')} {_verdict(study)}"
        idle = tr("Until the fit succeeds, the sliders have no effect.")
        return Answer(sentence, [], origins(study), warnings, idle)
    # These come and go during a drag, so they share a line that is always there and the charts stay put.
    cautions = [
        *study.maximum.warnings_beside(study.catch),
        *study.source.cautions_at(study.wind, study.effort),
    ]
    basis = (
        tr("At equilibrium.")
        if study.analysis.fit.decay_is_fitted
        else tr("At equilibrium, with an assumed decay.")
    )
    dated = [tr("No guide to today's fishery.")] if study.words.paper else []
    caveat = " ".join([basis, *dated, *map(say, cautions)])
    years = study.source.series.year
    subject = f"{tr(SERIES_NAMES[study.words.paper])}, " if study.words.paper else ""
    sentence = f"{subject}{years[0]}–{years[-1]}. {_peak(study)} {_verdict(study)}"
    return Answer(sentence, _figures(study), origins(study), warnings, caveat)


def _peak(study: SardinellaStudy) -> str:
    words, maximum = study.words, study.maximum
    setting = words.setting(study.wind)
    if maximum.catch:
        peak = words.catch(maximum.catch.value)
        return tr(
            "With {setting}, the sustainable catch peaks at {catch} a year.", setting=setting, catch=peak
        )
    if study.analysis.fit.surface.effort_at_maximum(study.wind) == 0:
        return tr(
            "With {setting}, there is no maximum: this fit gives no catch at any effort.", setting=setting
        )
    return tr(
        "With {setting}, there is no maximum: in this fit, catch keeps rising with effort.", setting=setting
    )


def _verdict(study: SardinellaStudy) -> str:
    """Whether the index earns its place, among all the rival forms."""
    ranking, index = study.analysis.ranking, study.words.in_a_sentence
    if not ranking.beats_mean:
        return tr("Neither effort nor {index} clearly improves catch forecasts.", index=index)
    if ranking.index_helps:
        return tr("Knowing {index} clearly improves catch forecasts.", index=index)
    return tr("Knowing {index} does not clearly improve catch forecasts.", index=index)


def _figures(study: SardinellaStudy) -> list[KeyFigure]:
    words, maximum = study.words, study.maximum
    lands = tr("it lands {catch}", catch=words.catch(study.catch))
    peak = KeyFigure(tr("Maximum catch"), tr("No maximum"))
    effort = KeyFigure(tr("Your effort"), number(study.effort, 4), lands)
    if maximum.catch and maximum.effort:
        interval = tr("{label}: {text}", label=study.interval_name, text=limits(maximum.catch))
        peak = KeyFigure(peak.label, words.catch(maximum.catch.value), interval)
        needed = tr("of the {effort} that gives the maximum", effort=number(maximum.effort.value))
        effort = KeyFigure(effort.label, percent(study.effort / maximum.effort.value), f"{needed} · {lands}")
    span = tr("Weak to strong wind") if words.is_wind else tr("{index}, low to high", index=words.index)
    low, high = study.source.winds[::2]
    ends = (study.analysis.maximum(wind).catch for wind in (low, high))
    return [
        peak,
        effort,
        KeyFigure(
            titled(span, study.source.catch_unit),
            " → ".join(number(end.value) if end else tr("none") for end in ends),
            tr("maximum catch at {low} and {high}", low=words.index_value(low), high=words.index_value(high)),
        ),
        KeyFigure(
            tr("Doubt that there is a maximum"),
            percent(maximum.share_without),
            tr("of {draws:,d} trial fits have none (left out of the interval)", draws=DRAWS),
        ),
    ]
