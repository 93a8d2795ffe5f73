"""What a fit is asked to do: which parameters move, within what bounds, against which series."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Protocol

import numpy as np
from pydantic import Field

from engine.compiled import Flags
from engine.fleet.model.fields import Frozen, Number
from engine.messages import InputError

MAX_RULES = 1000
MAX_STAGES = 200
MAX_STARTS = 20
MAX_MEMBERS = 200
MAX_HINDCAST_YEARS = 50
MAX_ITERATIONS = 2000
DEFAULT_ITERATIONS = 200
SEVERAL_STARTS = 4
DEFAULT_PULL = 1.0
EVERYTHING = "all"

Pattern = Annotated[str, Field(min_length=1, max_length=4000)]
Strength = Annotated[float, Field(ge=0, le=1e9)]

_ESCAPES = str.maketrans({mark: f"%{ord(mark):02X}" for mark in "%/,="})


class Rule(Frozen):
    """Settings for the parameters that a pattern matches. None leaves a setting alone; later rules win.

    `low` and `high` are in the parameter's own unit. With a `pull` of 1, moving by one natural unit (a factor
    of e for a positive quantity) from the starting model costs as much as one observation of typical spread.
    """

    parameters: Pattern
    fixed: bool | None = None
    low: Number | None = None
    high: Number | None = None
    pull: Strength | None = None


class Weight(Frozen):
    """The weight in equation 12 of the series that a pattern matches. Series weigh 1 otherwise."""

    series: Pattern
    weight: Strength


class Stage(Frozen):
    """One fit, from where the stage before ended. With no `only` and no `weights` it is the whole fit."""

    only: Annotated[tuple[Pattern, ...], Field(max_length=MAX_RULES)] = ()
    weights: Annotated[tuple[Weight, ...], Field(max_length=MAX_RULES)] = ()
    rules: Annotated[tuple[Rule, ...], Field(max_length=MAX_RULES)] = ()
    starts: Annotated[int, Field(ge=1, le=MAX_STARTS)] = 1
    iterations: Annotated[int, Field(ge=1, le=MAX_ITERATIONS)] = DEFAULT_ITERATIONS


class Tagged(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def tags(self) -> frozenset[str]: ...


def word(identifier: str) -> str:
    """An id as one word of a name or a pattern."""
    return identifier.translate(_ESCAPES)


def name_of(words: Iterable[str]) -> str:
    return "/".join(map(word, words))


def matching(pattern: str, items: Sequence[Tagged]) -> Flags:
    """[item]: the one with this very name, or else those with a tag from each part of the pattern.

    Parts are separated by "/" and their alternatives by ",": "capacity,growth_rate/octopus".
    """
    flags = [item.name == pattern for item in items]
    if not any(flags):
        parts = [set(part.split(",")) for part in pattern.split("/")]
        known = {EVERYTHING}.union(*(item.tags for item in items))
        flags = [all(EVERYTHING in part or part & item.tags for part in parts) for item in items]
        if not any(flags) or not set().union(*parts) <= known:
            raise InputError(
                "“{pattern}” matches nothing here. Names look like “{example}”.",
                pattern=pattern[:200],
                example=items[0].name,
            )
    return np.array(flags)
