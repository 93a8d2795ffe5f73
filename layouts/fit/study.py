"""What the Fit tab draws from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

from engine.fleet.fitting.money import Money, takes_money
from engine.fleet.fitting.procedure import Outcome
from engine.fleet.fitting.results import Fit
from engine.fleet.fitting.setup import Setup
from engine.fleet.fitting.switching import Fleets, fleets_of, suggested_fleets
from engine.fleet.model.fishery import Model, Named
from engine.fleet.results.series import SurveySeries
from engine.messages import InputError, Message
from layouts.fleet_quality import with_notes


class Answers(NamedTuple):
    """To the three questions on a fishery. A status is in per cent, for each of the survey's stocks."""

    fleets: tuple[tuple[str, ...] | None, ...] = ()
    industrial: tuple[str, ...] = ()
    status_low: tuple[float | None, ...] = ()
    status_high: tuple[float | None, ...] = ()

    def setup(self, survey: SurveySeries) -> Setup:
        """A tick on one of a fleet's strata marks them all. A status may be typed in either order."""
        fleets = tuple(fleet for fleet in self.fleets if fleet and len(fleet) > 1)
        mates = (name for fleet in fleets if set(fleet) & set(self.industrial) for name in fleet)
        status = []
        for stock, low, high in zip_longest(survey.stocks, self.status_low, self.status_high):
            least, most = sorted((low or 0, 100 if high is None else high))
            status += [(stock, (least / 100, max(most, 1) / 100))] if stock else []
        return Setup(fleets, (*self.industrial, *mates), tuple(status))


class Form(NamedTuple):
    """The form on money, with a box for each of a model's stocks and strata. None is an empty box."""

    currency: str | None = None
    effort_unit: str | None = None
    prices: tuple[float | None, ...] = ()
    costs: tuple[float | None, ...] = ()

    def money(self, model: Model) -> Money:
        def filled(items: Sequence[Named], boxes: Sequence[float | None]) -> tuple[tuple[str, float], ...]:
            return tuple((item.id, box) for item, box in zip(items, boxes, strict=False) if box is not None)

        return Money(
            currency=self.currency or "",
            effort_unit=self.effort_unit or "",
            prices=filled(model.stocks, self.prices),
            costs=filled(model.strata, self.costs),
        )


@dataclass(frozen=True, eq=False)
class FitStudy:
    """A fit, or a starting model, beside the series. A model that lacks those series can still be edited."""

    survey: SurveySeries
    file_name: str | None  # None for the synthetic copy
    plain: Model  # the chosen starting model, before the form
    as_run: Fit  # with the money that it was fitted with
    outcome: Outcome | None  # with the form's
    mismatch: Message | None = None

    @property
    def fit(self) -> Fit:
        return self.outcome.fit if self.outcome else self.as_run

    @cached_property
    def model(self) -> Model:
        return with_notes(self.outcome.model, self.outcome.notes) if self.outcome else self.fit.model

    @property
    def compared(self) -> Outcome:
        if self.outcome is None:
            raise InputError("{problem}", problem=self.mismatch)
        return self.outcome

    @cached_property
    def takes_money(self) -> bool:
        return takes_money(self.plain) and takes_money(self.fit.model)

    @cached_property
    def suggested(self) -> Fleets:
        """The fleets that the series hint at, unless the model has its own."""
        return () if fleets_of(self.fit.model) else suggested_fleets(self.survey)
