"""The top of the Fit tab."""

from typing import NamedTuple

from data.fleet.fitting.example import CATCH_RATE_ERROR
from engine.fleet.fitting.parameters import assumes_money
from engine.fleet.fitting.procedure import Outcome, Phase
from engine.fleet.fitting.results import fitted_to_synthetic
from engine.fleet.fitting.verdict import warnings_about
from engine.messages import Message
from engine.origins import Origin
from layouts.fit.study import Study
from layouts.fit.words import ENDINGS, decimals
from layouts.language import MISSING, capitalised, language, percent, say, tr
from layouts.panels import Answer, KeyFigure
from layouts.scenarios.about import describe_origins, origins_in


class Running(NamedTuple):
    """A fit in the background."""

    position: int  # in the queue; 0 once it runs
    phase: Phase | None = None  # None until it reports
    best: float = 0.0  # the criterion so far
    share: float = 0.0  # of the work


def answer(chosen: Study, running: Running | None, failure: Message | None) -> Answer:
    outcome, progress = chosen.outcome, None
    warnings = [say(warning) for warning in warnings_about(outcome)] if outcome else []
    if running:
        sentence, progress = _while_running(running, chosen.compared)
    elif failure:
        sentence = tr("The fit failed. {reason}", reason=failure)
        warnings.insert(0, tr("The figures and charts are those of the last values that were kept."))
    elif outcome:
        sentence = _sentence(outcome)
    else:
        sentence = tr("This model cannot be compared with these series. {reason}", reason=chosen.mismatch)
    figures = _figures(outcome) if outcome else []
    return Answer(sentence, figures, _origins(chosen), warnings, _caveat(chosen), progress)


def _while_running(running: Running, outcome: Outcome) -> tuple[str, float]:
    position, phase, best, share = running
    if position:
        return tr(
            "Waiting for the server: this fit is number {position} in the queue.", position=position
        ), 0.0
    if phase is None:
        return tr("Starting the fit…"), 0.0
    doing = {
        Phase.FITTING: tr("Fitting…"),
        Phase.HINDCAST: tr("Fitting again without the last years…"),
        Phase.MEMBERS: tr("Looking for other models that fit as well…"),
    }
    best /= len(outcome.misfits)
    return tr("{doing} Best so far: {best:.3f} a series.", doing=doing[phase], best=best), share


def _sentence(outcome: Outcome) -> str:
    fit, count = outcome.fit, len(outcome.misfits)
    series = (
        tr("{count} synthetic series", count=count) if fit.synthetic else tr("{count} series", count=count)
    )
    facts = {"series": series, "criterion": outcome.criterion / count}
    if not fit.stages:
        return tr(
            "Not fitted yet. Over {series}, the starting model leaves a misfit of {criterion:.2f} a series.",
            **facts,
        )
    if not fit.converged:
        return tr(
            "This fit is unfinished. Over {series}, it leaves a misfit of {criterion:.2f} a series.", **facts
        )
    return tr(
        "Over {series}, the fitted model leaves a misfit of {criterion:.2f} a series, where 0 is perfect and "
        "each series' own mean gives 1.",
        **facts,
    )


def _figures(outcome: Outcome) -> list[KeyFigure]:
    fit, count = outcome.fit, len(outcome.misfits)
    note = tr("{value:.2f} in all", value=outcome.criterion)
    criterion = KeyFigure(tr("Criterion a series"), tr("{value:.3f}", value=outcome.criterion / count), note)
    observed = tr("{count:,.0f} values", count=float(outcome.comparison.observations.counts.sum()))
    if not fit.stages:
        return [criterion, KeyFigure(tr("Series compared"), str(count), observed)]
    last, tested = fit.stages[-1], fit.hindcast
    hindcast = KeyFigure(tr("Hindcast misfit"), MISSING, tr("not run"))
    if tested:
        hindcast = KeyFigure(
            hindcast.label,
            decimals(tested.model_score),
            tr("a seasonal mean: {value:.2f}", value=tested.seasonal_score),
            "loss" if tested.is_beaten else "",
        )
    several = len(last.starts) > 1
    return [
        criterion,
        KeyFigure(
            tr("Free parameters"),
            str(last.free),
            f"{observed}, {tr(ENDINGS[last.ending])}",
            "" if fit.converged else "loss",
        ),
        KeyFigure(
            tr("Starts that agree"),
            tr("{some} of {all}", some=last.agreeing, all=len(last.starts)) if several else MISSING,
            "" if several else tr("one start only"),
        ),
        hindcast,
    ]


def _origins(chosen: Study) -> list[tuple[Origin, str]]:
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


def _caveat(chosen: Study) -> str:
    parts = []
    if chosen.fit.synthetic:
        parts.append(tr("These series are synthetic, not observations. Load your own to fit a real fishery."))
    elif fitted_to_synthetic(chosen.model):
        parts.append(tr("This model was fitted to synthetic series, not to observations."))
    if assumes_money(chosen.model):
        parts.append(tr("Prices or trip costs are assumed: put in your own under Model."))
    return " ".join(parts)
