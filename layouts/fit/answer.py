"""The top of the Fit tab."""

from collections.abc import Sequence
from typing import NamedTuple

from data.fleet.fitting.example import CATCH_RATE_ERROR
from engine.fleet.fitting.parameters import assumes_money
from engine.fleet.fitting.procedure import Outcome, Phase
from engine.fleet.fitting.results import fitted_to_synthetic
from engine.fleet.model.quality import CATCH_TOLERANCE
from engine.messages import Message
from engine.origins import Origin
from layouts.controls import Button
from layouts.fit import status
from layouts.fit.setup import suggestion
from layouts.fit.study import FitStudy
from layouts.fit.words import decimals
from layouts.fleet_quality import on_forecast
from layouts.language import MISSING, capitalised, language, percent, say, tr
from layouts.panels import Answer, KeyFigure
from layouts.scenarios.about import describe_origins, origins_in


class Running(NamedTuple):
    """A fit in the background."""

    phase: Phase | None = None  # None until it reports
    best: float = 0.0  # the criterion so far


def answer(
    chosen: FitStudy,
    running: Running | None,
    failure: Message | None,
    asks_fleets: bool,
    buttons: Sequence[Button] = (),
) -> Answer:
    outcome, doubt = chosen.outcome, ""
    warnings = [say(warning) for warning in outcome.warnings] if outcome else []
    if asks_fleets and chosen.suggested and not running:
        warnings.append(f"{suggestion(chosen.suggested)} {tr('If they do, tick them before you fit.')}")
    if running:
        sentence = _while_running(running, chosen.compared)
    elif failure:
        sentence = tr("The fit failed. {reason}", reason=failure)
        warnings.insert(0, tr("The figures and charts are those of the last values that were kept."))
    elif outcome:
        sentence, doubt = _sentence(outcome)
    else:
        sentence = tr("This model cannot be compared with these series. {reason}", reason=chosen.mismatch)
    figures = _figures(outcome) if outcome else []
    return Answer(
        sentence, figures, _origins(chosen), warnings, _caveat(chosen), doubt, _subject(chosen), buttons
    )


def _while_running(running: Running, outcome: Outcome) -> str:
    phase, best = running
    if phase is None:
        return tr("Waiting for the fit to start…")
    doing = {
        Phase.FITTING: tr("Fitting…"),
        Phase.HINDCAST: tr("Fitting again without the last years…"),
        Phase.MEMBERS: tr("Looking for other models that fit as well…"),
    }
    best /= len(outcome.misfits)
    return tr("{doing} Best so far: a misfit of {best:.3f}.", doing=doing[phase], best=best)


def _sentence(outcome: Outcome) -> tuple[str, str]:
    fit, count = outcome.fit, len(outcome.misfits)
    series = (
        tr("{count} synthetic series", count=count) if fit.synthetic else tr("{count} series", count=count)
    )
    if not fit.stages:
        advice = tr("Add what you know of the fishery, then fit.") if outcome.quality.status else ""
        return tr("Not fitted yet: the starting model is shown beside {series}.", series=series), advice
    if fit.converged and outcome.quality.status and outcome.quality.beats_a_flat_line:
        return status.headline(outcome)
    followed = 1 - outcome.criterion / outcome.comparison.observations.flat
    if not fit.converged:
        sentence = tr(
            "This fit is unfinished. Over {series}, it follows {share} of the ups and downs.",
            series=series,
            share=percent(max(followed, 0)),
        )
    elif followed < 0.005:
        sentence = tr("Over {series}, the fitted model follows none of the ups and downs.", series=series)
    else:
        sentence = tr(
            "Over {series}, the fitted model follows {share} of the ups and downs.",
            series=series,
            share=percent(followed),
        )
    forecast = outcome.quality.forecast
    return sentence, on_forecast(forecast) if forecast else ""


def _subject(chosen: FitStudy) -> str:
    if chosen.file_name is None:
        return tr("The fleet model and its synthetic series")
    return tr("The fleet model and the series in {name}", name=chosen.file_name)


def _figures(outcome: Outcome) -> list[KeyFigure]:
    fit, quality = outcome.fit, outcome.quality
    misfit = KeyFigure(
        tr("Misfit"),
        tr("{value:.3f}", value=quality.misfit),
        tr("0 is perfect; a mean gives 1"),
        "" if quality.beats_a_flat_line or not fit.stages else "loss",
    )
    values = tr("{count:,.0f} values", count=float(quality.observations))
    compared = KeyFigure(tr("Series compared"), str(quality.series), values)
    if not fit.stages:
        return [misfit, compared]
    tested = KeyFigure(tr("Misfit on unseen years"), MISSING, tr("not run"))
    if forecast := quality.forecast:
        tested = KeyFigure(
            tested.label,
            decimals(forecast.model),
            tr("best simple rule: {value:.2f}", value=forecast.rival),
            "loss" if forecast.standing > 0 else "",
        )
    if quality.worst_catch:
        stock, ratio = quality.worst_catch
        compared = KeyFigure(
            tr("Largest error in total catch"),
            percent(ratio - 1, signed=True),
            stock,
            "loss" if abs(ratio - 1) > CATCH_TOLERANCE else "",
        )
    members = KeyFigure(
        tr("Plausible models"),
        str(quality.members) if quality.members else MISSING,
        tr("that fit about as well") if quality.members else tr("not run"),
    )
    return [status.tally(outcome), misfit, tested] if quality.status else [misfit, tested, compared, members]


def _origins(chosen: FitStudy) -> list[tuple[Origin, str]]:
    if chosen.file_name is None:
        text = tr(
            "the series. The paper's survey is unpublished, so they come from its model, with catch rates "
            "changed by up to {error}, noise and gaps.",
            error=percent(CATCH_RATE_ERROR),
        )
    else:
        text = tr("the series in {name}.", name=chosen.file_name)
    series = Origin.SYNTHETIC if chosen.fit.synthetic else Origin.USER
    described = describe_origins(origins_in(chosen.model), language())
    typed = " ".join(words for kind, words in described if kind is series is Origin.USER)
    return [
        (series, f"{text} {capitalised(typed)}".strip()),
        *(one for one in described if one[0] not in (series, Origin.SYNTHETIC)),
    ]


def _caveat(chosen: FitStudy) -> str:
    parts = []
    if chosen.fit.synthetic:
        parts.append(tr("These series are synthetic, not observations. Load your own to fit a real fishery."))
    elif fitted_to_synthetic(chosen.model):
        parts.append(tr("This model was fitted to synthetic series, not to observations."))
    if assumes_money(chosen.model):
        parts.append(
            tr("Prices or trip costs are assumed: put in your own under “Prices, costs and units”.")
            if chosen.takes_money
            else tr("Prices or trip costs are assumed: put in your own under Model.")
        )
    return " ".join(parts)
