"""What every panel of the tab is drawn from: the analysis, and the option and year chosen."""

from typing import NamedTuple

from engine.octopus.advice import Analysis, Option


class Study(NamedTuple):
    analysis: Analysis
    option: Option
    year: int  # a place on an axis of years, or ALL_YEARS
