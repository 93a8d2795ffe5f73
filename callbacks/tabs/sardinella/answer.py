"""The Sardinella tab's sentence and key figures."""

from callbacks.tabs.sardinella.state import SardinellaState, scene_of
from data.wind.paper import SERIES_NAMES
from engine.wind.fitting import DRAWS
from layouts.language import MISSING, number, percent, say, tr
from layouts.panels import Answer, KeyFigure
from layouts.sardinella.about import origins
from layouts.sardinella.scene import Scene, limits, titled


def answer(state: SardinellaState) -> Answer:
    scene = scene_of(state)
    warnings = [say(warning) for warning in scene.analysis.warnings]
    if not scene.analysis.fit.converged:
        return Answer(tr("No maximum is given, because the fit failed."), [], origins(scene), warnings)
    # These come and go during a drag, so they share a line that is always there and the charts stay put.
    cautions = [
        *scene.maximum.warnings_beside(scene.catch),
        *scene.study.cautions_at(scene.wind, scene.effort),
    ]
    basis = tr("At equilibrium.") if state.fit_decay else tr("At equilibrium, with an assumed decay.")
    caveat = " ".join([basis, *map(say, cautions)])
    years = scene.study.series.year
    subject = f"{tr(SERIES_NAMES[state.series])}, " if state.file is None else ""
    sentence = f"{subject}{years[0]}–{years[-1]}. {_sentence(scene)}"
    return Answer(sentence, _figures(scene), origins(scene), warnings, caveat)


def _sentence(scene: Scene) -> str:
    words, maximum = scene.words, scene.maximum
    setting = words.setting(scene.wind)
    if maximum.catch:
        peak = words.catch(maximum.catch.value)
        opening = tr(
            "With {setting}, the sustainable catch peaks at {catch} a year.", setting=setting, catch=peak
        )
    elif scene.analysis.fit.surface.effort_at_maximum(scene.wind) == 0:
        return tr(
            "With {setting}, there is no maximum: this fit gives no catch at any effort.", setting=setting
        )
    else:
        opening = tr(
            "With {setting}, there is no maximum: in this fit, catch keeps rising with effort.",
            setting=setting,
        )
    yours = tr(
        "An effort of {effort} lands {catch}.", effort=number(scene.effort, 4), catch=words.catch(scene.catch)
    )
    return f"{opening} {yours}"


def _figures(scene: Scene) -> list[KeyFigure]:
    words, maximum = scene.words, scene.maximum
    peak, ridge = (
        KeyFigure(tr("Maximum catch"), tr("No maximum")),
        tr("There is no maximum to compare it with"),
    )
    if maximum.catch and maximum.effort:
        interval = tr("{label}: {text}", label=scene.interval_name, text=limits(maximum.catch))
        peak = KeyFigure(peak.label, words.catch(maximum.catch.value), interval)
        ridge = tr(
            "of the {effort} at the maximum ({limits})",
            effort=number(maximum.effort.value),
            limits=limits(maximum.effort),
        )
    share = percent(scene.effort / maximum.effort.value) if maximum.effort else MISSING
    span = tr("Weak to strong wind") if words.is_wind else tr("Low to high index")
    weak, strong = scene.study.winds[::2]
    ends = (scene.analysis.maximum(wind).catch for wind in (weak, strong))
    return [
        peak,
        KeyFigure(tr("Your effort"), share, ridge),
        KeyFigure(
            titled(span, scene.study.catch_unit),
            " → ".join(number(end.value) if end else tr("none") for end in ends),
            tr("maximum at {low} and {high}", low=words.index_value(weak), high=words.index_value(strong)),
        ),
        KeyFigure(
            tr("Draws with no maximum"),
            percent(maximum.share_without),
            tr("of {draws:,d} refits; the intervals omit them", draws=DRAWS),
        ),
    ]
