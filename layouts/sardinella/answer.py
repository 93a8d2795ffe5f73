"""The Sardinella tab's sentence and key figures."""

from data.wind.paper import SERIES_NAMES
from engine.wind.fitting import DRAWS
from layouts.language import MISSING, number, percent, say, tr
from layouts.panels import Answer, KeyFigure
from layouts.sardinella.about import origins
from layouts.sardinella.study import Study, limits, titled


def answer(study: Study) -> Answer:
    warnings = [say(warning) for warning in study.analysis.warnings]
    if not study.analysis.fit.converged:
        return Answer(tr("No maximum is given, because the fit failed."), [], origins(study), warnings)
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
    caveat = " ".join([basis, *map(say, cautions)])
    years = study.source.series.year
    subject = f"{tr(SERIES_NAMES[study.words.paper])}, " if study.words.paper else ""
    sentence = f"{subject}{years[0]}–{years[-1]}. {_sentence(study)}"
    return Answer(sentence, _figures(study), origins(study), warnings, caveat)


def _sentence(study: Study) -> str:
    words, maximum = study.words, study.maximum
    setting = words.setting(study.wind)
    if maximum.catch:
        peak = words.catch(maximum.catch.value)
        opening = tr(
            "With {setting}, the sustainable catch peaks at {catch} a year.", setting=setting, catch=peak
        )
    elif study.analysis.fit.surface.effort_at_maximum(study.wind) == 0:
        return tr(
            "With {setting}, there is no maximum: this fit gives no catch at any effort.", setting=setting
        )
    else:
        opening = tr(
            "With {setting}, there is no maximum: in this fit, catch keeps rising with effort.",
            setting=setting,
        )
    yours = tr(
        "An effort of {effort} lands {catch}.", effort=number(study.effort, 4), catch=words.catch(study.catch)
    )
    return f"{opening} {yours}"


def _figures(study: Study) -> list[KeyFigure]:
    words, maximum = study.words, study.maximum
    peak, ridge = (
        KeyFigure(tr("Maximum catch"), tr("No maximum")),
        tr("There is no maximum to compare it with"),
    )
    if maximum.catch and maximum.effort:
        interval = tr("{label}: {text}", label=study.interval_name, text=limits(maximum.catch))
        peak = KeyFigure(peak.label, words.catch(maximum.catch.value), interval)
        ridge = tr(
            "of the {effort} at the maximum ({limits})",
            effort=number(maximum.effort.value),
            limits=limits(maximum.effort),
        )
    share = percent(study.effort / maximum.effort.value) if maximum.effort else MISSING
    span = tr("Weak to strong wind") if words.is_wind else tr("Low to high index")
    weak, strong = study.source.winds[::2]
    ends = (study.analysis.maximum(wind).catch for wind in (weak, strong))
    return [
        peak,
        KeyFigure(tr("Your effort"), share, ridge),
        KeyFigure(
            titled(span, study.source.catch_unit),
            " → ".join(number(end.value) if end else tr("none") for end in ends),
            tr("maximum at {low} and {high}", low=words.index_value(weak), high=words.index_value(strong)),
        ),
        KeyFigure(
            tr("Draws with no maximum"),
            percent(maximum.share_without),
            tr("of {draws:,d} refits; the intervals omit them", draws=DRAWS),
        ),
    ]
