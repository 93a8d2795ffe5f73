"""What every panel of the tab is drawn from: the plausible models, and the option and year chosen."""

from dataclasses import dataclass

from engine.octopus.advice import Analysis, Option
from engine.octopus.agreement import Agreement


@dataclass(frozen=True)
class OctopusStudy:
    agreement: Agreement
    option: Option
    year: int  # a place on an axis of years, or ALL_YEARS

    @property
    def analysis(self) -> Analysis:
        """Of the central model."""
        return self.agreement.central
