"""What a fleet model's own fit was worth, for every tab that uses the model. Bundled models have no words."""

from collections.abc import Sequence

from data.fleet.files import fingerprint
from engine.fleet.fitting.parameters import assumes_money, built_from_series
from engine.fleet.fitting.verdict import unassessed
from engine.fleet.model.fishery import Model
from engine.fleet.model.quality import MAX_NOTES, Forecast, Note, doubts_in
from engine.fleet.studies.turning import Turn
from engine.messages import Message
from engine.origins import Origin
from layouts.fleet_words import name_of
from layouts.language import Language, language, percent, say, speaking, tr
from layouts.panels import KeyFigure, tone_of


def headline_doubt(model: Model) -> str:
    """The one sentence that belongs beside every result of a model that cannot be relied on."""
    quality = model.quality
    once_fitted = model.source_of(model, "last_year").origin in (Origin.FITTED, Origin.SYNTHETIC)
    edited = tr("This model was edited after its fit. Fit it again.")
    if _is_outdated(model):
        return edited
    if (
        quality
        and not quality.beats_a_flat_line
        and (quality.fitted or once_fitted or not built_from_series(model))
    ):
        return tr("This model fits no better than a flat line through each series. Do not use it.")
    if quality and quality.fitted and quality.ending != "converged":
        return tr("The fit of this model is unfinished.")
    if (once_fitted or (quality and quality.fitted)) and (assumed := unassessed(model)):
        return say(assumed[0])
    if quality and quality.fitted:
        return ""
    if once_fitted:
        return edited if model.id.endswith("-edited") else ""
    return tr("This model is not fitted: its results rest on guesses.") if built_from_series(model) else ""


def status_doubt(turn: Turn) -> str:
    """Both cases of a change whose sign turns on a stock's status, in place of a headline's range."""
    if turn.overfished.change > 0:
        return tr("If {stock} is overfished, this pays. If not, it costs.", stock=name_of(turn.stock))
    return tr("If {stock} is overfished, this costs. If not, it pays.", stock=name_of(turn.stock))


def status_figures(turn: Turn) -> list[KeyFigure]:
    """The two cases in figures, for changes that are shares of the baseline."""
    total = turn.overfished.members + turn.healthy.members
    labels = tr("If {stock} is overfished", stock=name_of(turn.stock)), tr("If it is not")
    return [
        KeyFigure(
            label,
            percent(case.change, signed=True),
            tr("{count} of {total} models", count=case.members, total=total),
            tone_of(case.change),
        )
        for label, case in zip(labels, (turn.overfished, turn.healthy), strict=True)
    ]


def quality_line(model: Model) -> str:
    """A few words on a fitted model's quality, to stand beside every headline; "" for any other model."""
    quality = model.quality
    if quality is None or not quality.fitted or _is_outdated(model):
        return ""
    misfit = tr("Misfit: {misfit:.2f} (0 is perfect, 1 is a flat line).", misfit=quality.misfit)
    return f"{misfit} {on_forecast(quality.forecast)}"


def on_forecast(forecast: Forecast | None) -> str:
    if forecast is None:
        return tr("Its predictions have not been tested.")
    return (
        tr("It predicts unseen years better than a simple rule."),
        tr("It predicts unseen years about as well as a simple rule."),
        tr("It predicts unseen years worse than a simple rule."),
    )[forecast.standing + 1]


def summary(model: Model) -> str:
    quality = model.quality
    if quality is None or not quality.fitted or _is_outdated(model):
        return ""
    sentence = tr(
        "The model's misfit to {name} is {misfit:.2f}, where 0 is perfect and each series' mean gives 1.",
        name=quality.series_name or tr("the series"),
        misfit=quality.misfit,
    )
    if (forecast := quality.forecast) is None:
        return f"{sentence} {tr('Its predictions have not been tested.')}"
    tested = tr(
        "Predicting the years from {year} without them, it scores {model:.2f}, against {rival:.2f} for the "
        "best simple rule.",
        year=str(forecast.first_year),
        model=forecast.model,
        rival=forecast.rival,
    )
    return f"{sentence} {tested}"


def doubts(model: Model) -> list[str]:
    """The headline doubt first, and then the fit's own warnings."""
    found = [headline_doubt(model), *map(say, unassessed(model))]
    if model.quality:
        found += map(say, doubts_in(model.quality))
        found += (getattr(note, language()) for note in model.quality.notes)
    if built_from_series(model) and assumes_money(model):
        found.append(tr("Prices or trip costs are assumed, so revenues are illustrative."))
    return [text for text in dict.fromkeys(found) if text]


def with_notes(model: Model, notes: Sequence[Message]) -> Model:
    """The model as it is saved. Its record gains these warnings, in both languages, and its fingerprint."""
    if model.quality is None:
        return model
    worded = tuple(Note(en=_said(note, "en"), fr=_said(note, "fr")) for note in notes[:MAX_NOTES])
    changes = {"notes": worded, "model": model.quality.model or fingerprint(model)}
    return model.model_copy(update={"quality": model.quality.model_copy(update=changes)})


def _is_outdated(model: Model) -> bool:
    """Whether its file was edited since the fit that it records."""
    quality = model.quality
    return bool(quality and quality.fitted and quality.model and quality.model != fingerprint(model))


def _said(note: Message, spoken: Language) -> str:
    with speaking(spoken):
        return say(note)[:1000]
