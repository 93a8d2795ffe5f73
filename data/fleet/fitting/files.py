"""A fit as it is stored, and its series as a table."""

import numpy as np
import orjson

from data.fleet.series import period_column
from data.spreadsheets import Sheet
from data.validation import read_versioned, validated
from engine.fleet.fitting.procedure import Outcome
from engine.fleet.fitting.results import Fit
from engine.messages import Message

MAX_FILE_BYTES = 40_000_000
_FORMAT, _VERSION = "kayar-fit", 1


def dump_fit(fit: Fit) -> bytes:
    return orjson.dumps(
        {"format": _FORMAT, "version": _VERSION, **fit.model_dump(mode="json", exclude_defaults=True)}
    )


def parse_fit(content: bytes) -> Fit:
    what = Message("The fit")
    return validated(Fit, read_versioned(content, _FORMAT, _VERSION, what, MAX_FILE_BYTES), what)


def fitted_sheet(outcome: Outcome) -> Sheet:
    """A row for each step of each series, with the survey's value and the model's."""
    seen, fit = outcome.comparison.observations, outcome.fit
    periods = seen.steps_per_year
    years, within = np.divmod(np.arange(len(seen.values)), periods)
    dates = np.column_stack((years + seen.first_year, within + 1))[:, : 1 + (periods > 1)].tolist()
    rows = [
        [*date, series.stratum.id, series.stock.id if series.stock else None, series.words[0], given, found]
        for series, survey, model in zip(seen.series, seen.values.T, outcome.predicted.T, strict=True)
        for date, given, found in zip(dates, survey.tolist(), model.tolist(), strict=True)
    ]
    header = [
        *("year", *period_column(periods)),
        *("stratum", "stock", "quantity"),
        "synthetic" if fit.synthetic else "survey",
        "fitted" if fit.stages else "starting_model",
    ]
    return Sheet("fit", header, rows, (f"Model: {outcome.model.label.en}.",))
