"""The fleet model that a tab's state names, and its plausible models."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from callbacks.tab import TabState
from callbacks.uploads import Stored
from data.fleet.ensemble import bundled_assumptions, bundled_ensemble
from data.fleet.files import DEFAULT_MODEL, MODELS, load_model, parse_model
from data.fleet.fitting.members import member_values, read_members
from engine.fleet.model import presets
from engine.fleet.model.fishery import Model
from engine.fleet.model.scenario import Event, Scenario
from engine.fleet.simulation import Prepared, prepare
from engine.fleet.studies.influence import Assumption
from engine.messages import unknown_value
from engine.origins import Origin
from layouts.fit.words import parameter_name
from layouts.fleet_words import name_of
from layouts.language import capitalised, language, tr
from layouts.scenarios.about import origins_in


class FleetState(TabState):
    """The first fields of each tab that runs a fleet model, and what one tab hands to another."""

    model: str | Stored = DEFAULT_MODEL
    members: Stored | None = None  # the ensemble of a fitted model


class Setting(NamedTuple):
    """A fishery and what happens to it, as values that a tab's state can hold."""

    model: str | Stored
    members: Stored | None
    events: tuple[Event, ...]


class Fishery(NamedTuple):
    prepared: Prepared
    focus: presets.Headline
    paper: Scenario
    origins: frozenset[Origin]


def model_from(source: str | Stored, also_known: Iterable[str] = ()) -> Model:
    """A stored file or a bundled name, and never a path: the address is anyone's to write.

    `also_known` holds names that the caller has dealt with, for the message.
    """
    if isinstance(source, Stored):
        return parse_model(source.content(), source.name)
    if source not in MODELS:
        raise unknown_value("model", source, (*MODELS, *also_known))
    return load_model(source)


@lru_cache(maxsize=8)
def fishery(source: str | Stored) -> Fishery:
    model = model_from(source)
    return Fishery(prepare(model), presets.focus(model), presets.paper(model), origins_in(model))


@lru_cache(maxsize=4)
def members_of(model: str | Stored, members: Stored | None) -> tuple[Prepared, ...]:
    """Empty for a model that has none."""
    fitted = fishery(model).prepared.model
    if members is None:
        return bundled_ensemble(fitted)
    return tuple(map(prepare, read_members(members.content(), fitted)))


def assumptions_of(model: str | Stored, members: Stored | None, count: int) -> list[tuple[str, Assumption]]:
    """What differs among the first `count` members, by name."""
    fitted = fishery(model).prepared.model
    if members is None:
        year = fitted.steps_per_year
        return [
            (each.label.text(language()), Assumption(each.values[:count], year if each.circular else None))
            for each in bundled_assumptions()
        ]
    parameters, values = member_values(members.content(), fitted)
    return [
        (capitalised(parameter_name(parameter)), Assumption(column))
        for parameter, column in zip(parameters, values[:count].T, strict=True)
    ]


def model_options(source: str | Stored) -> dict[str, str]:
    """The bundled models by name; or the user's own under "", with a way back."""
    if isinstance(source, Stored):
        return {"": name_of(fishery(source).prepared.model), DEFAULT_MODEL: tr("Back to the bundled models")}
    return {name: name_of(fishery(name).prepared.model) for name in MODELS}
