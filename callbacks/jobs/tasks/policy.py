"""A policy search as a background job. Models that a user gave are read from the shared store."""

from functools import lru_cache
from typing import Annotated

import orjson
from pydantic import Field

from callbacks.frozen import Frozen
from callbacks.jobs import Reporter
from callbacks.tabs.fleet_models import fishery, members_of
from callbacks.uploads import Stored
from data.validation import read_versioned, validated
from engine.fleet.model.scenario import Event
from engine.fleet.policy.case import MAX_BACKGROUND, MAX_YEARS, Case
from engine.fleet.policy.search import Findings, Question, search

_FORMAT, _VERSION, _MAX_BYTES = "kayar-policy-search", 1, 1_000_000


class Terms(Frozen):
    """A `Case`, as values that a request can hold."""

    model: str | Stored
    members: Stored | None
    background: Annotated[tuple[Event, ...], Field(max_length=MAX_BACKGROUND)]
    years: Annotated[int, Field(ge=1, le=MAX_YEARS)]
    discount: Annotated[float, Field(ge=0, le=1)]


class Request(Frozen):
    terms: Terms
    question: Question


class Result(Request):
    """Measures and no figures, which the page computes afresh."""

    findings: Findings


@lru_cache(maxsize=8)
def case_of(terms: Terms) -> Case:
    members = members_of(terms.model, terms.members)
    return Case(fishery(terms.model).prepared, members, terms.background, terms.years, terms.discount)


def read_result(file: Stored) -> Result:
    return validated(
        Result, read_versioned(file.content(), _FORMAT, _VERSION, file.name, _MAX_BYTES), file.name
    )


def run(request: bytes, reporter: Reporter) -> bytes:
    asked = Request.model_validate_json(request)

    def watch(share: float, tried: int) -> bool:
        reporter.progress(share)
        return reporter.cancelled

    findings = search(case_of(asked.terms), asked.question, watch)
    result = Result(terms=asked.terms, question=asked.question, findings=findings)
    return orjson.dumps({"format": _FORMAT, "version": _VERSION, **result.model_dump(mode="json")})
