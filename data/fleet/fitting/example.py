"""The synthetic copy of the paper's 43 series, and the finished fit to it that the Fit tab opens on."""

import gzip
import re
from dataclasses import replace
from functools import cache
from typing import Literal

import numpy as np
import orjson

from data.fleet.files import BUNDLED, load_model, parse_model
from data.tables import TableFile
from engine.compiled import Floats
from engine.fleet.fitting.results import Fit
from engine.fleet.fitting.synthetic import synthetic_survey, with_other_catch_rates
from engine.fleet.model.fishery import Model
from engine.fleet.results.series import SurveySeries
from engine.messages import translatable

SYNTHETIC = "synthetic"  # the series' name on the command line
SYNTHETIC_1 = "synthetic-1"  # the first release's, which fits that were saved then still need
EDITIONS: dict[str, Literal[1, 2]] = {SYNTHETIC_1: 1, SYNTHETIC: 2}
SEED = 2001
CATCH_RATE_ERROR = 0.3
EXAMPLE_FIT = BUNDLED / "synthetic-fit.json.gz"
SYNTHETIC_NOTE = translatable(
    "Synthetic series made by Kayar, not observations. Delete this line when you put in your own data."
)

_FIRST_MODEL = BUNDLED / "synthetic-1-model.json.gz"
_MARK = re.compile(r"#\s*(Synthetic series|Séries synthétiques)")


def example_model(edition: int = EDITIONS[SYNTHETIC]) -> Model:
    """The Senegal model as it was when that edition of the series was made."""
    return parse_model(gzip.decompress(_FIRST_MODEL.read_bytes())) if edition == 1 else load_model()


def example_truth(edition: int = EDITIONS[SYNTHETIC]) -> Model:
    """The model behind the series: the paper's, with other catch rates, so that the fit has work to do."""
    return with_other_catch_rates(example_model(edition), CATCH_RATE_ERROR, SEED)


@cache
def example_survey(edition: int = EDITIONS[SYNTHETIC]) -> SurveySeries:
    """Rounded as a survey would be, so that a file of it holds exactly the same numbers."""
    survey = synthetic_survey(example_truth(edition), SEED)
    effort = _rounded(survey.effort, 0)
    if edition == 1:  # its fits counted the catch rates of efforts that round to nothing
        effort[(effort == 0) & (survey.effort > 0)] = 1e-9
    return replace(survey, effort=effort, cpue=_rounded(survey.cpue, 2))


def _rounded(values: Floats, decimals: int) -> Floats:
    return np.rint(values * 10**decimals) / 10**decimals


@cache
def example_fit() -> Fit:
    """Written by `python -m scripts.fit_synthetic`."""
    return Fit.model_validate(
        {
            **orjson.loads(gzip.decompress(EXAMPLE_FIT.read_bytes())),
            "model": load_model(),
            "edition": EDITIONS[SYNTHETIC],
        }
    )


def says_synthetic(file: TableFile) -> bool:
    """Whether a text file carries the note that Kayar writes under synthetic series."""
    return bool(_MARK.search(file.content[-2000:].decode(errors="replace")))
