"""What every panel on the fleets is drawn from: the two runs, and their names."""

from typing import NamedTuple

from engine.fleet.results.run import Quantity, Run
from engine.fleet.studies.flexibility import totals
from layouts.language import tr

TOTALS = (Quantity.INCOME, Quantity.CATCH, Quantity.TRIPS)  # each is a field of `Totals`


class FlexibilityStudy(NamedTuple):
    flexible: Run
    narrow: Run
    edited: bool  # whether the narrow fleets are the user's

    @property
    def narrow_name(self) -> str:
        return tr("Your fleets") if self.edited else tr("Narrow fleets")

    def sides(self) -> list[tuple[str, str, Run]]:
        """Each side's key, name and run."""
        return [("flexible", tr("Flexible fleets"), self.flexible), ("narrow", self.narrow_name, self.narrow)]

    def before_and_after(self, strategy: str | None = None) -> dict[Quantity, tuple[float, float]]:
        """Each of TOTALS when flexible and when narrow, for one strategy or for all canoes."""
        before, after = totals(self.flexible, strategy), totals(self.narrow, strategy)
        return {quantity: (getattr(before, quantity), getattr(after, quantity)) for quantity in TOTALS}
