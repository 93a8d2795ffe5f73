"""What a fit found, in a form that can be stored: the starting model and each stage's values."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from engine.compiled import Floats
from engine.fleet.fitting.parameters import Parameter, with_values
from engine.fleet.fitting.plan import MAX_MEMBERS, MAX_STAGES, Stage
from engine.fleet.fitting.search import Ending
from engine.fleet.fitting.space import Space
from engine.fleet.model.fields import Frozen, Label, Source
from engine.fleet.model.fishery import Model
from engine.messages import InputError
from engine.origins import Origin

AGREEMENT = 0.01  # starts agree when they end within this share of the best
SYNTHETIC_SOURCE = Source(origin=Origin.SYNTHETIC, note="Fitted to synthetic series, not to observations.")
_UNCHECKED = {"hindcast": None, "hindcast_failed": False, "members": (), "members_missed": 0}
_JOINT = " · "  # between a model's name and what it was fitted to


def fitted_to_synthetic(model: Model) -> bool:
    return model.sources.get("last_year") == SYNTHETIC_SOURCE


class Doubts(Frozen):
    """Free parameters that the series do not settle, by name."""

    tangled: tuple[tuple[str, ...], ...] = ()  # groups that make up for each other
    unseen: tuple[str, ...] = ()  # barely act on the series
    bounded: tuple[str, ...] = ()  # ended on a bound


class StageResult(Frozen):
    stage: Stage
    values: tuple[float, ...]  # of `Fit.names`
    free: int
    before: float  # the criterion that the stage began with
    criterion: float  # equation 11, with no pull
    partial: float  # equation 12
    history: Annotated[tuple[float, ...], Field(min_length=1)]  # the criterion, iteration by iteration
    ending: Ending
    starts: tuple[float, ...] = ()  # where each start ended: equation 12 with the pull
    disputed: tuple[tuple[str, float, float], ...] = ()  # least and most, among the starts that agree
    doubts: Doubts | None = None

    @property
    def agreeing(self) -> int:
        return sum(agrees(value, min(self.starts)) for value in self.starts)


def agrees(objective: float, best: float) -> bool:
    return objective <= best * (1 + AGREEMENT) + 1e-3


class Hindcast(Frozen):
    """The last years, predicted without them. Scores are on the scale of the criterion a series."""

    first_year: int
    series: tuple[str, ...]
    predicted: tuple[tuple[float, ...], ...]  # [series][step from `first_year`]
    model_scores: tuple[float, ...]
    seasonal_scores: tuple[float, ...]
    recent_scores: tuple[float, ...] = ()  # none in a fit of the first release

    @property
    def model_score(self) -> float:
        return float(np.mean(self.model_scores))

    @property
    def seasonal_score(self) -> float:
        return float(np.mean(self.seasonal_scores))

    @property
    def recent_score(self) -> float | None:
        return float(np.mean(self.recent_scores)) if self.recent_scores else None


class Fit(Frozen):
    """With no stages, this is the starting model beside the series."""

    model: Model  # the starting one
    series_name: Annotated[str, Field(max_length=300)] = ""
    synthetic: bool = False
    edition: Literal[1, 2] = 1  # of the bundled synthetic series, if it was fitted to those
    names: tuple[str, ...] = ()
    stages: Annotated[tuple[StageResult, ...], Field(max_length=MAX_STAGES)] = ()
    hindcast: Hindcast | None = None
    hindcast_failed: bool = False
    members: Annotated[tuple[tuple[float, ...], ...], Field(max_length=MAX_MEMBERS)] = ()  # values of `names`
    members_missed: int = 0  # draws that did not fit well enough

    @model_validator(mode="after")
    def _check(self) -> Self:
        rows = (*(result.values for result in self.stages), *self.members)
        if any(len(values) != len(self.names) for values in rows):
            raise InputError("each stage and each member needs a value for each name")
        return self

    @property
    def converged(self) -> bool:
        return bool(self.stages) and self.stages[-1].ending is Ending.CONVERGED

    def values(self, space: Space) -> Floats:
        """[parameter]: after the last stage."""
        return (
            values_by_name(space.parameters, self.names, self.stages[-1].values)
            if self.stages
            else space.start
        )

    def then(self, result: StageResult, space: Space) -> "Fit":
        names = tuple(parameter.name for parameter in space.parameters)
        return self.model_copy(update={"names": names, "stages": (*self.stages, result), **_UNCHECKED})

    def undone(self, stages: int = 1) -> "Fit":
        return self.model_copy(update={"stages": self.stages[: len(self.stages) - stages], **_UNCHECKED})

    def fitted_model(self, space: Space) -> Model:
        """Each value that moved has the origin FITTED. A fit to synthetic series says so in its name too."""
        if not self.stages:
            return self.model
        name = self.series_name[:60] or "series"
        english, french = (
            ("fitted to synthetic series", "ajusté à des séries synthétiques")
            if self.synthetic
            else (f"fitted to {name}", f"ajusté à {name}")
        )
        if not self.converged:
            english, french = f"{english}, unfinished", f"{french}, inachevé"
        source = Source(origin=Origin.FITTED, note=f"F{english[1:]}.")
        model = with_values(space.base.model, space.parameters, self.values(space), source)
        label = Label(
            en=f"{model.label.en.split(_JOINT)[0][:100]}{_JOINT}{english}",
            fr=f"{model.label.text('fr').split(_JOINT)[0][:100]}{_JOINT}{french}",
        )
        sources = {**model.sources, "last_year": SYNTHETIC_SOURCE if self.synthetic else source}
        identifier = f"{model.id.split('-fitted')[0][:90]}-fitted{'-to-synthetic' if self.synthetic else ''}"
        return model.model_copy(update={"id": identifier, "label": label, "sources": sources})


def values_by_name(parameters: Sequence[Parameter], names: Sequence[str], values: Sequence[float]) -> Floats:
    """[parameter]: the named values, checked, and the parameters' own for the rest."""
    given = dict(zip(names, values, strict=True))
    result = np.array([given.pop(parameter.name, parameter.value) for parameter in parameters])
    for name in given:
        raise InputError("The model has no parameter “{name}”.", name=name[:200])
    for parameter, value in zip(parameters, result.tolist(), strict=True):
        least, most = parameter.domain
        if not least <= value <= most and value != parameter.value:
            raise InputError(
                "“{name}” must lie from {least:g} to {most:g}.", name=parameter.name, least=least, most=most
            )
    return result
