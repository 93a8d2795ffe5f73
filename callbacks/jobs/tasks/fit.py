"""A fit as a background job. The request holds all that it needs, so any machine can run it."""

import io
import time
from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from callbacks.jobs import Reporter
from data.fleet.fitting.files import dump_fit
from engine.fleet.fitting.plan import Stage
from engine.fleet.fitting.procedure import Phase, Progress, fit_model
from engine.fleet.fitting.results import Fit
from engine.fleet.results.series import SurveySeries

_KEEP_SECONDS = 1.0


class Request(BaseModel):
    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    fit: Fit
    stages: tuple[Stage, ...]
    hindcast_years: int
    members: int
    survey: bytes  # see `pack`


class News(BaseModel):
    phase: Phase
    history: Annotated[tuple[float, ...], Field(min_length=1)]  # of the best start so far


def pack(survey: SurveySeries) -> bytes:
    """All but its notes, which a fit does not need."""
    stream, prices = io.BytesIO(), () if survey.prices is None else survey.prices
    np.savez_compressed(stream, allow_pickle=False, **vars(survey) | {"notes": (), "prices": prices})
    return stream.getvalue()


def _unpack(content: bytes) -> SurveySeries:
    with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
        return SurveySeries(
            int(arrays["steps_per_year"]),
            int(arrays["first_year"]),
            tuple(arrays["strata"].tolist()),
            tuple(arrays["stocks"].tolist()),
            arrays["effort"],
            arrays["cpue"],
            str(arrays["effort_unit"]),
            arrays["prices"] if arrays["prices"].size else None,
            str(arrays["currency"]),
        )


def run(request: bytes, reporter: Reporter) -> bytes:
    asked = Request.model_validate_json(request)
    kept_at = -_KEEP_SECONDS

    def watch(progress: Progress) -> bool:
        nonlocal kept_at
        news = News(phase=progress.phase, history=progress.fit.stages[-1].history)
        reporter.progress(progress.share, news.model_dump_json().encode())
        if time.monotonic() - kept_at >= _KEEP_SECONDS:
            kept_at = time.monotonic()
            reporter.keep(dump_fit(progress.fit))
        return reporter.cancelled

    outcome = fit_model(
        asked.fit,
        _unpack(asked.survey),
        asked.stages,
        hindcast_years=asked.hindcast_years,
        members=asked.members,
        watch=watch,
    )
    return dump_fit(outcome.fit)
