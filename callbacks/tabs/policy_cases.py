"""A policy case, and a search's request and result, as plain values that the tab and its job share."""

from functools import lru_cache
from typing import Annotated

import orjson
from pydantic import Field

from callbacks.frozen import Frozen
from callbacks.tabs.fleet_models import fishery, members_of
from callbacks.uploads import Stored
from data.validation import read_versioned, validated
from engine.fleet.model.responses import NO_RESPONSES, Responses
from engine.fleet.model.scenario import Event
from engine.fleet.policy.case import MAX_BACKGROUND, MAX_YEARS, Case
from engine.fleet.policy.search import Findings, Question

_FORMAT, _VERSION, _MAX_BYTES = "kayar-policy-search", 1, 1_000_000


class Terms(Frozen):
    """A `Case`. Models that a user gave are read from the shared store."""

    model: str | Stored
    members: Stored | None
    background: Annotated[tuple[Event, ...], Field(max_length=MAX_BACKGROUND)]
    years: Annotated[int, Field(ge=1, le=MAX_YEARS)]
    discount: Annotated[float, Field(ge=0, le=1)]
    responses: Responses = NO_RESPONSES


class Request(Frozen):
    terms: Terms
    question: Question


class Result(Request):
    """Measures and no figures, which the page computes afresh."""

    findings: Findings


@lru_cache(maxsize=8)
def case_of(terms: Terms) -> Case:
    prepared, members = fishery(terms.model).prepared, members_of(terms.model, terms.members)
    return Case(prepared, members, terms.background, terms.years, terms.discount, terms.responses)


def dump_result(result: Result) -> bytes:
    return orjson.dumps({"format": _FORMAT, "version": _VERSION, **result.model_dump(mode="json")})


def read_result(file: Stored) -> Result:
    fields = read_versioned(file.content(), _FORMAT, _VERSION, file.name, _MAX_BYTES)
    return validated(Result, fields, file.name)
