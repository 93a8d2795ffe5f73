"""The bundled ensemble: `senegal-2001` under other values of what the paper does not give."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import orjson

from data.fleet import senegal
from data.fleet.files import BUNDLED, DEFAULT_MODEL, fingerprint, load_model
from engine.compiled import Floats
from engine.fleet.model.fields import Label
from engine.fleet.model.fishery import Model
from engine.fleet.simulation import Prepared, prepare

FILE = BUNDLED / "senegal-2001-ensemble.json"
VARIANTS = (DEFAULT_MODEL, "senegal-2001-low-refuge")
# Both variants as Kayar 0.1 saved them: the same published values, so the same plausible models.
_SAVED_COPIES = ("c4ad8c2bbe2b832dcfb4f2570286b0bf", "29f7de69102152578de6a1c7f7ff5424")


class Member(NamedTuple):
    values: senegal.Values
    refit: tuple[float, ...] = ()  # for the low-refuge variant; see `senegal.with_low_refuge`


class Assumed(NamedTuple):
    key: str
    label: Label
    values: Floats  # [member]
    circular: bool  # a fortnight of the year, where 24 is 0


def bundled_ensemble(model: Model) -> tuple[Prepared, ...]:
    """The 100 members for either Senegal 2001 model, and none for any other, edited copies included.

    The variants alternate, and the first member is the default. They are a range of assumptions, not a sample
    from a probability distribution.
    """
    if model.id not in VARIANTS:
        return ()
    return _prepared_members() if model == load_model(model.id) or fingerprint(model) in _SAVED_COPIES else ()


@cache
def bundled_assumptions() -> tuple[Assumed, ...]:
    """What the members differ in."""
    model, members = load_model(), bundled_members()
    return tuple(
        Assumed(
            key, senegal.label_of(key, model), np.array([m.values[key] for m in members]), limits.circular
        )
        for key, limits in senegal.ranges(model).items()
    )


@cache
def bundled_members() -> tuple[Member, ...]:
    content = orjson.loads(FILE.read_bytes())
    return tuple(
        Member(dict(zip(content["keys"], values, strict=True)), tuple(refit))
        for values, refit in content["members"]
    )


def prepared_member(member: Member) -> Prepared:
    prepared = senegal.with_values(_published(), member.values)
    if not member.refit:
        return prepared
    return replace(senegal.with_low_refuge(prepared, member.refit), model=load_model(VARIANTS[1]))


@cache
def _published() -> Prepared:
    return prepare(load_model())


@cache
def _prepared_members() -> tuple[Prepared, ...]:
    return tuple(map(prepared_member, bundled_members()))
