"""What the Fit tab draws from."""

from dataclasses import dataclass

from engine.fleet.fitting.procedure import Outcome
from engine.fleet.fitting.results import Fit
from engine.fleet.model import Model
from engine.fleet.series import SurveySeries
from engine.messages import InputError, Message


@dataclass(frozen=True, eq=False)
class Study:
    """A fit, or a starting model, beside the series. A model that lacks those series can still be edited."""

    survey: SurveySeries
    fit: Fit
    outcome: Outcome | None
    file_name: str | None  # None for the synthetic copy
    mismatch: Message | None = None

    @property
    def model(self) -> Model:
        return self.outcome.model if self.outcome else self.fit.model

    @property
    def compared(self) -> Outcome:
        if self.outcome is None:
            raise InputError("{problem}", problem=self.mismatch)
        return self.outcome
