"""Parameters, series and the doubts about a fit, in the user's words."""

from collections.abc import Sequence
from itertools import groupby

from engine.fleet.fitting.criterion import Series
from engine.fleet.fitting.members import MARGIN
from engine.fleet.fitting.parameters import Kind, Parameter
from engine.fleet.fitting.procedure import Outcome
from engine.fleet.fitting.results import AGREEMENT
from engine.fleet.fitting.search import Ending
from engine.fleet.model.fishery import Model
from engine.fleet.results.run import Quantity
from engine.messages import translatable
from layouts.fleet_words import name_of, title_of, unit_of
from layouts.language import capitalised, language, listed, number, percent, plural, tr

KINDS = {
    Kind.INITIAL_BIOMASS: translatable("initial biomass"),
    Kind.CAPACITY: translatable("carrying capacity"),
    Kind.GROWTH_RATE: translatable("growth rate"),
    Kind.PRICE: translatable("price"),
    Kind.CATCHABILITY: translatable("catchability"),
    Kind.CATCHABILITY_TREND: translatable("trend of catchability"),
    Kind.CATCHABILITY_SEASON: translatable("season of catchability"),
    Kind.REFUGE: translatable("share out of reach"),
    Kind.REFUGE_SEASON: translatable("season of the share out of reach"),
    Kind.COST: translatable("cost or other income"),
    Kind.COST_SEASON: translatable("season of the cost or income"),
    Kind.PREFERENCE: translatable("preference for a tactic"),
    Kind.PREFERENCE_SEASON: translatable("season of the preference"),
    Kind.UNITS: translatable("fleet size"),
    Kind.UNITS_TREND: translatable("trend of fleet size"),
    Kind.INERTIA: translatable("habit of keeping a tactic"),
    Kind.SENSITIVITY: translatable("sensitivity to revenue"),
    Kind.WORKING_DAYS: translatable("working days"),
    Kind.EVENT: translatable("size of a past event"),
}
ENDINGS = {
    Ending.CONVERGED: translatable("converged"),
    Ending.LIMIT: translatable("not converged"),
    Ending.STOPPED: translatable("stopped early"),
    Ending.FAILED: translatable("failed"),
}
_TREND_TERMS = (translatable("final value"), translatable("midpoint"), translatable("steepness"))
_MOST_GROUPS, _MOST_NAMED = 8, 4


def kind_options(parameters: Sequence[Parameter]) -> dict[str, str]:
    return {parameter.kind.value: capitalised(tr(KINDS[parameter.kind])) for parameter in parameters}


def owners_of(parameter: Parameter) -> list[str]:
    """What a parameter belongs to, and its term if it is one of several."""
    parts = [label.text(language()) for label in reversed(parameter.labels)]
    if parameter.kind.endswith("_trend"):
        parts.append(tr(_TREND_TERMS[parameter.term - 1]))
    elif parameter.term:
        cycles = (parameter.term + 1) // 2
        wave = (
            tr("sine {cycles}", cycles=cycles) if parameter.term % 2 else tr("cosine {cycles}", cycles=cycles)
        )
        parts.append(wave)
    return parts


def parameter_name(parameter: Parameter) -> str:
    owners = " – ".join(owners_of(parameter))
    return f"{tr(KINDS[parameter.kind])} ({owners})" if owners else tr(KINDS[parameter.kind])


def series_name(series: Series) -> str:
    what = name_of(series.stock) if series.stock else tr("effort")
    return tr("{label}: {text}", label=title_of(series.stratum), text=what)


def series_unit(model: Model, series: Series) -> str:
    return unit_of(model, Quantity.CPUE if series.stock else Quantity.TRIPS, yearly=False)[0]


def scaled_unit(model: Model, series: Series) -> str:
    """The unit in which equation 11 compares a series."""
    unit = series_unit(model, series)
    return f"ln({unit} + 1)" if series.stock else unit


def decimals(value: float) -> str:
    return tr("{value:.2f}", value=value)


def on_identifiability(outcome: Outcome) -> list[str]:
    doubts = outcome.fit.stages[-1].doubts
    if doubts is None:
        return []
    sentences = [
        tr("The series cannot tell apart {names}.", names=_some(outcome, group))
        for group in doubts.tangled[:_MOST_GROUPS]
    ]
    if (more := len(doubts.tangled) - _MOST_GROUPS) > 0:
        sentences.append(
            plural(
                "{count} more group is tangled in this way.",
                "{count} more groups are tangled in this way.",
                more,
            )
        )
    if doubts.unseen:
        sentences.append(
            tr("The series say almost nothing about {names}.", names=_some(outcome, doubts.unseen))
        )
    if doubts.bounded:
        sentences.append(
            tr("A bound, not the series, decides {names}.", names=_some(outcome, doubts.bounded))
        )
    return sentences or [tr("The series settle each free parameter.")]


def on_starts(outcome: Outcome) -> list[str]:
    last = outcome.fit.stages[-1]
    if len(last.starts) < 2:
        return []
    sentences = [
        plural(
            "{count} of {starts} starts ends within {margin} of the best.",
            "{count} of {starts} starts end within {margin} of the best.",
            last.agreeing,
            starts=len(last.starts),
            margin=percent(AGREEMENT),
        )
    ]
    for name, least, most in last.disputed:
        sentences.append(
            tr(
                "Among those, {name} ranges from {least} to {most}.",
                name=_some(outcome, [name]),
                least=number(least),
                most=number(most),
            )
        )
    return sentences


def on_hindcast(outcome: Outcome) -> list[str]:
    tested = outcome.fit.hindcast
    if tested is None:
        return []
    facts = {"year": str(tested.first_year), "model": tested.model_score, "mean": tested.seasonal_score}
    sentence = tr(
        "Fitted without the years from {year}, the model predicts them with a misfit of {model:.2f}, against "
        "{mean:.2f} for a seasonal mean.",
        **facts,
    )
    if tested.recent_score is None:
        return [sentence]
    recent = tr(
        "Carrying on the level of the two years before, with the usual seasons, gives {level:.2f}.",
        level=tested.recent_score,
    )
    return [f"{sentence} {recent}"]


def on_members(outcome: Outcome) -> list[str]:
    if outcome.fit.members and outcome.quality.status:  # their margin is wider, and not the same for all
        return [tr("Each plausible model follows its own draw of the stocks' status.")]
    sentence = plural(
        "{count} other model fits within {margin} of this one's misfit.",
        "{count} other models fit within {margin} of this one's misfit.",
        len(outcome.fit.members),
        margin=percent(MARGIN),
    )
    return [sentence] if outcome.fit.members else []


def _some(outcome: Outcome, names: Sequence[str]) -> str:
    """The first few, gathered by kind."""
    parameters = [p for p in outcome.comparison.space.parameters if p.name in names]
    shown = parameters if len(parameters) <= _MOST_NAMED + 1 else parameters[:_MOST_NAMED]
    words = []
    for kind, alike in groupby(shown, key=lambda parameter: parameter.kind):
        owners = tr("; ").join(" – ".join(parts) for parts in map(owners_of, alike))
        words.append(f"{tr(KINDS[kind])} ({owners})" if owners else tr(KINDS[kind]))
    others = len(parameters) - len(shown)
    return listed([*words, tr("{count} other parameters", count=others)] if others else words)
