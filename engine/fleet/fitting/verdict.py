"""Reasons to doubt a fit."""

from collections.abc import Iterator

from engine.fleet.fitting.hindcast import LEAST_YEARS_FITTED
from engine.fleet.fitting.procedure import Outcome
from engine.fleet.fitting.results import Fit, StageResult
from engine.fleet.fitting.search import Ending
from engine.messages import Message
from engine.origins import Origin

_LEAST_OBSERVATIONS = 4  # for each free parameter


def warnings_about(outcome: Outcome) -> list[Message]:
    fit, seen = outcome.fit, outcome.comparison.observations
    if not fit.stages:
        return list(seen.warnings)
    last, observed = fit.stages[-1], int(seen.counts.sum())
    found = list(_about_the_search(last))
    if outcome.criterion >= len(seen.series):
        found.append(
            Message("This model fits no better than a flat line through each series. Do not use it.")
        )
    if observed < _LEAST_OBSERVATIONS * last.free:
        found.append(
            Message(
                "{observations} values are too few for {free} free parameters: a close fit proves little. "
                "Fix some parameters, or add data.",
                observations=observed,
                free=last.free,
            )
        )
    return [*found, *_about_the_checks(fit), *seen.warnings]


def _about_the_search(last: StageResult) -> Iterator[Message]:
    if last.ending is Ending.STOPPED:
        yield Message("The fit was stopped before it converged. These are the best values so far.")
    elif last.ending is Ending.LIMIT:
        yield Message(
            "The fit had not converged at its limit of iterations ({limit}). These are the best values so "
            "far.",
            limit=last.stage.iterations,
        )
    elif last.ending is Ending.FAILED:
        yield Message(
            "The fit failed: the model became too sensitive to its parameters to go on. "
            "These are the last values that it reached."
        )
    if len(last.starts) > 1 and last.agreeing == 1:
        yield Message(
            "Only one of {starts} starts reached this fit, so a better one may exist. Try more starts.",
            starts=len(last.starts),
        )


def _about_the_checks(fit: Fit) -> Iterator[Message]:
    if fit.hindcast and fit.hindcast.is_beaten:
        yield Message(
            "Fitted without the years from {year}, the model predicts them worse than a seasonal mean does "
            "({model:.2f} against {mean:.2f}).",
            year=str(fit.hindcast.first_year),
            model=fit.hindcast.model_score,
            mean=fit.hindcast.seasonal_score,
        )
    if fit.hindcast and fit.model.source_of(fit.model, "last_year").origin is Origin.FITTED:
        yield Message(
            "The starting model was itself fitted, perhaps to the last years, which flatters the hindcast."
        )
    if fit.hindcast_failed:
        yield Message(
            "There is no hindcast: it needs at least {least} earlier years that can be fitted on their own "
            "with the same settings.",
            least=LEAST_YEARS_FITTED,
        )
    if fit.members_missed > len(fit.members) / 4:
        yield Message(
            "Only {found} of {drawn} other models came out fitting about as well.",
            found=len(fit.members),
            drawn=len(fit.members) + fit.members_missed,
        )
