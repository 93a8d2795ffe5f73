"""What a fit was worth, in a form that travels in the model file, and the reasons to doubt it."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from engine.fleet.model.fields import Frozen, Id, Year
from engine.messages import Message

LEAST_YEARS_FITTED = 3  # before a hindcast
MAX_NOTES = 20
CATCH_TOLERANCE = 0.1  # between a model's total catch of a stock and the series'
OVERFISHED = 0.5  # the share of capacity under which a logistic stock grows less than it could
_LEAST_OBSERVATIONS = 4  # for each free parameter
CLEARLY = 1.05  # times a rival's misfit

Basis = Literal["series", "user", "nothing"]  # what narrows a stock's status

_Count = Annotated[int, Field(ge=0, le=10**9)]
_Score = Annotated[float, Field(ge=0)]
_Name = Annotated[str, Field(max_length=1000)]


class Forecast(Frozen):
    """Misfits a series over the years from `first_year`, each predicted without those years."""

    first_year: Year
    model: _Score
    seasonal_mean: _Score
    recent_level: _Score | None = None

    @property
    def rival(self) -> float:
        """The better simple rule's."""
        return min(score for score in (self.seasonal_mean, self.recent_level) if score is not None)

    @property
    def standing(self) -> int:
        """Against that rule: −1 if the model is clearly better, 1 if it is clearly worse, else 0."""
        return (self.model > CLEARLY * self.rival) - (self.model * CLEARLY < self.rival)


class Note(Frozen):
    """A warning that is already worded."""

    en: _Name
    fr: _Name


class Status(Frozen):
    """An assessed stock in the last year of the series, as shares of its capacity."""

    stock: Id
    central: _Score  # the fitted model's own
    low: _Score  # the middle 90 % of the assessment
    high: _Score
    basis: Basis

    @property
    def overfished(self) -> bool | None:
        """None where the range holds both cases."""
        return True if self.high < OVERFISHED else False if self.low >= OVERFISHED else None


class Quality(Frozen):
    """`misfit` is equation 11 a series, and `flat` that of a flat line through each series."""

    model: _Name = ""  # the fingerprint of the model that was judged
    series_name: _Name = ""
    series: _Count
    observations: _Count
    misfit: _Score
    flat: _Score
    ending: Literal["unfitted", "converged", "limit", "stopped", "failed"] = "unfitted"
    free: _Count = 0
    iterations: _Count = 0  # the limit
    starts: _Count = 0
    agreeing: _Count = 0
    worst_catch: tuple[_Name, _Score] | None = None  # a stock, and its total catch over the series' own
    forecast: Forecast | None = None
    forecast_failed: bool = False
    forecast_flattered: bool = False
    status: Annotated[tuple[Status, ...], Field(max_length=1000)] = ()
    members: _Count = 0
    members_missed: _Count = 0
    notes: Annotated[tuple[Note, ...], Field(max_length=MAX_NOTES)] = ()  # about the series and the money

    @property
    def fitted(self) -> bool:
        return self.ending != "unfitted"

    @property
    def beats_a_flat_line(self) -> bool:
        return self.misfit < self.flat


def doubts_in(quality: Quality) -> list[Message]:
    """About a fit; a model that was not fitted has none."""
    if not quality.fitted:
        return []
    return [*_about_the_search(quality), *_about_the_match(quality), *_about_the_checks(quality)]


def _about_the_search(quality: Quality) -> Iterator[Message]:
    if quality.ending == "stopped":
        yield Message("The fit was stopped before it converged. These are the best values so far.")
    elif quality.ending == "limit":
        yield Message(
            "The fit had not converged at its limit of iterations ({limit}). These are the best values so "
            "far.",
            limit=quality.iterations,
        )
    elif quality.ending == "failed":
        yield Message(
            "The fit failed: the model became too sensitive to its parameters to go on. "
            "These are the last values that it reached."
        )
    if quality.starts > 1 and quality.agreeing == 1:
        yield Message(
            "Only one of {starts} starts reached this fit, so a better one may exist. Try more starts.",
            starts=quality.starts,
        )


def _about_the_match(quality: Quality) -> Iterator[Message]:
    if not quality.beats_a_flat_line:
        yield Message("This model fits no better than a flat line through each series. Do not use it.")
    if quality.observations < _LEAST_OBSERVATIONS * quality.free:
        yield Message(
            "{observations} values are too few for {free} free parameters: a close fit proves little. "
            "Fix some parameters, or add data.",
            observations=quality.observations,
            free=quality.free,
        )
    if quality.worst_catch and abs(quality.worst_catch[1] - 1) > CATCH_TOLERANCE:
        yield Message(
            "The model lands {times:.2f} times the catch of {stock} that the series hold.",
            stock=quality.worst_catch[0],
            times=quality.worst_catch[1],
        )


def _about_the_checks(quality: Quality) -> Iterator[Message]:
    if forecast := quality.forecast:
        facts = {"year": str(forecast.first_year), "model": forecast.model}
        if forecast.model > CLEARLY * forecast.seasonal_mean:
            yield Message(
                "Fitted without the years from {year}, the model predicts them worse than a seasonal mean "
                "does ({model:.2f} against {mean:.2f}).",
                **facts,
                mean=forecast.seasonal_mean,
            )
        elif forecast.recent_level is not None and forecast.model > CLEARLY * forecast.recent_level:
            yield Message(
                "Fitted without the years from {year}, the model predicts them worse than carrying on the "
                "level of the two years before ({model:.2f} against {level:.2f}).",
                **facts,
                level=forecast.recent_level,
            )
    if quality.forecast_flattered:
        yield Message(
            "The starting model was itself fitted, perhaps to the last years, which flatters the hindcast."
        )
    if quality.forecast_failed:
        yield Message(
            "There is no hindcast: it needs at least {least} earlier years that can be fitted on their own "
            "with the same settings.",
            least=LEAST_YEARS_FITTED,
        )
    if quality.members_missed > quality.members / 4:
        yield Message(
            "Only {found} of {drawn} other models came out fitting about as well.",
            found=quality.members,
            drawn=quality.members + quality.members_missed,
        )
