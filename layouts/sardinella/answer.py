"""The Sardinella tab's sentence and key figures."""

from data.wind.paper import SERIES_NAMES
from layouts.language import number, percent, say, tr
from layouts.panels import Answer, KeyFigure
from layouts.sardinella.about import origins
from layouts.sardinella.study import SardinellaStudy, limits, titled


def answer(study: SardinellaStudy) -> Answer:
    warnings = [say(warning) for warning in study.analysis.warnings]
    subject = _subject(study)
    if not study.analysis.fit.converged:
        sentence = tr("No maximum is given, because the fit failed.")
        idle = tr("Until the fit succeeds, the sliders have no effect.")
        return Answer(sentence, [], origins(study), warnings, idle, doubt=_verdict(study), subject=subject)
    # These come and go during a drag, so they share a line that is always there and the charts stay put.
    cautions = [
        *study.maximum.warnings_beside(study.catch),
        *study.source.cautions_at(study.wind, study.effort),
    ]
    years = study.source.series.year
    dated = tr("No guide to today: data of {first}–{last}.", first=int(years[0]), last=int(years[-1]))
    caveat = " ".join([dated if study.words.paper else tr("At equilibrium."), *map(say, cautions)])
    return Answer(
        _peak(study),
        _figures(study),
        origins(study),
        warnings,
        caveat,
        doubt=_verdict(study),
        subject=subject,
    )


def _subject(study: SardinellaStudy) -> str:
    words, years = study.words, study.source.series.year
    return tr(
        "{stock}, {first}–{last}, with {setting} and an effort of {effort}",
        stock=tr(SERIES_NAMES[words.paper]) if words.paper else tr("Your own stock"),
        first=int(years[0]),
        last=int(years[-1]),
        setting=words.setting(study.wind),
        effort=number(study.effort, 4),
    )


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
        peak = KeyFigure(peak.label, words.catch(maximum.catch.value), limits(maximum.catch))
        effort = KeyFigure(
            effort.label, percent(study.effort / maximum.effort.value), tr("of that at the maximum")
        )
    span = tr("Weak to strong wind") if words.is_wind else tr("{index}, low to high", index=words.index)
    low, high = study.source.winds[::2]
    ends = (study.analysis.maximum(wind).catch for wind in (low, high))
    return [
        peak,
        effort,
        KeyFigure(
            titled(span, study.source.catch_unit),
            " → ".join(number(end.value) if end else tr("none") for end in ends),
        ),
        KeyFigure(tr("No maximum in"), percent(maximum.share_without), tr("of trial fits")),
    ]
