"""The closed seasons that a survey's effort shows, as events of its starter model."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from engine.compiled import Floats
from engine.fleet.model.fields import Label
from engine.fleet.model.fishery import Model
from engine.fleet.model.scenario import Event, Kind
from engine.fleet.results.series import SurveySeries
from engine.messages import Message

_USUAL = Label(en="Usual closed season", fr="Fermeture habituelle")
_RECENT = Label(en="Closed season seen in the series", fr="Fermeture vue dans les séries")
_LEAST_YEARS_ALWAYS, _LEAST_YEARS_LATELY = 3, 2
_BY_CHANCE = 0.05  # the most likely that a stratum's scattered idle periods may be to look like a closure


def closed_seasons(survey: SurveySeries) -> Iterator[Event]:
    """A period in which a stratum has not fished for several years stays closed, from the first of them."""
    for stratum, effort in zip(survey.strata, survey.effort.T, strict=True):
        starts = _closed_since(effort.reshape(-1, survey.steps_per_year))
        for start, run in groupby(range(1, len(starts) + 1), key=lambda period: starts[period - 1]):
            if start is not None:
                periods = list(run)
                yield Event(
                    kind=Kind.CLOSURE,
                    year=survey.first_year + start if start else survey.first_year - 1,
                    tactics=(f"{stratum} fishing",),
                    season=(periods[0], periods[-1]),
                    label=_RECENT if start else _USUAL,
                )


def _closed_since(effort: Floats) -> list[int | None]:
    """[period], from effort [year, period]: the year's place, 0 if it never fished, or None if it is open."""
    fished_later = np.logical_or.accumulate((effort > 0)[::-1])[::-1]
    idle = (effort == 0) & ~fished_later
    years_idle, ever_fished = idle.sum(axis=0), fished_later[0]
    if not fished_later[-2:].any() or years_idle.all():  # it has stopped, which is no season
        return [None] * effort.shape[1]
    scattered = np.mean(effort[fished_later & ~np.isnan(effort)] == 0)
    lately = (years_idle >= _LEAST_YEARS_LATELY) & (scattered**years_idle * effort.shape[1] < _BY_CHANCE)
    closed = np.where(ever_fished, lately, years_idle >= _LEAST_YEARS_ALWAYS)
    starts = np.where(ever_fished, idle.argmax(axis=0), 0).tolist()
    return [start if is_closed else None for start, is_closed in zip(starts, closed, strict=True)]


def recent_closures(model: Model) -> Iterator[Message]:
    """Tells the user of each one that began during the series."""
    strata = {tactic.id: tactic.stratum for tactic in model.tactics}
    for event in model.events:
        if event.label == _RECENT and event.season and event.tactics:
            first, last = event.season
            span = str(first) if first == last else f"{first}–{last}"
            yield Message(
                "“{name}” has not fished in {season} since {year}, so the model keeps that season closed. If "
                "it has reopened, give the event a last year under Model.",
                name=strata[event.tactics[0]] or event.tactics[0],
                season=Message("month {span}", span=span)
                if model.steps_per_year == 12
                else Message("period {span}", span=span),
                year=str(event.year),
            )
