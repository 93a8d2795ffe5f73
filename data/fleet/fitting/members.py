"""The members file: other values of a fitted model's parameters, which fit about equally well."""

from typing import Annotated

import numpy as np
import orjson
from pydantic import Field

from data.fleet.files import fingerprint
from data.validation import read_versioned, validated
from engine.compiled import Floats
from engine.fleet.fitting.parameters import Parameter
from engine.fleet.fitting.plan import MAX_MEMBERS
from engine.fleet.fitting.procedure import Outcome
from engine.fleet.fitting.results import values_by_name
from engine.fleet.fitting.space import Space
from engine.fleet.model.fields import Frozen
from engine.fleet.model.fishery import Model
from engine.fleet.simulation import Prepared
from engine.messages import InputError, Message

MAX_FILE_BYTES = 10_000_000
_FORMAT, _VERSION = "kayar-fit-members", 1


class _Members(Frozen):
    model: str  # its fingerprint
    note: str = ""
    parameters: tuple[str, ...]
    members: Annotated[tuple[tuple[float, ...], ...], Field(min_length=1, max_length=MAX_MEMBERS)]


def read_members(content: bytes, model: Model, name: str | None = None) -> tuple[Prepared, ...]:
    """The members of `model`, ready to run as an ensemble. Those of another model are refused."""
    space, _, table = _read(content, model, name)
    return tuple(map(space.prepared, table))


def member_values(content: bytes, model: Model) -> tuple[tuple[Parameter, ...], Floats]:
    """The parameters that the members vary, and their values [member, parameter]."""
    space, names, table = _read(content, model, None)
    places = [place for place, parameter in enumerate(space.parameters) if parameter.name in names]
    return tuple(space.parameters[place] for place in places), table[:, places]


def _read(content: bytes, model: Model, name: str | None) -> tuple[Space, set[str], Floats]:
    what = name or Message("The members file")
    file = validated(_Members, read_versioned(content, _FORMAT, _VERSION, what, MAX_FILE_BYTES), what)
    if file.model != fingerprint(model):
        raise InputError("{what} belongs to another model, or to this one before it was edited.", what=what)
    if any(len(member) != len(file.parameters) for member in file.members):
        raise InputError("{what}, field “members”: each needs one value for each parameter.", what=what)
    space = Space(model)
    table = np.array([values_by_name(space.parameters, file.parameters, row) for row in file.members])
    return space, set(file.parameters), table


def dump_members(outcome: Outcome) -> bytes:
    """The members of `outcome.model`. Only the parameters that differ from the fit's are written."""
    fit = outcome.fit
    if not fit.members:
        raise InputError("This fit has no plausible models to save.")
    table = np.array(fit.members)
    varying = np.flatnonzero(np.any(table != fit.stages[-1].values, axis=0))
    file = _Members(
        model=fingerprint(outcome.model),
        note=f"Models that fit about as well as: {outcome.model.label.en}.",
        parameters=tuple(fit.names[index] for index in varying),
        members=table[:, varying].tolist(),
    )
    return orjson.dumps({"format": _FORMAT, "version": _VERSION, **file.model_dump()}) + b"\n"
