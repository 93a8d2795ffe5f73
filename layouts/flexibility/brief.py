"""The Flexibility tab's page for someone who decides."""

from collections.abc import Sequence

from engine.fleet.studies.equal_returns import Ground
from layouts.documents import Brief
from layouts.flexibility import fleets, two_stocks
from layouts.flexibility.answer import answer
from layouts.flexibility.study import FlexibilityStudy
from layouts.language import tr


def brief(study: FlexibilityStudy) -> Brief:
    sureness = tr(
        "The paper leaves out most costs and seasons. With those drawn at random, its narrow fleets nearly "
        "always earn less from fishing, by a few per cent."
    )
    limit = tr("Changing tactics costs nothing in this model, and prices and numbers of boats are fixed.")
    return Brief(answer(study), [fleets.gains(study)], sureness, limit)


def on_two_stocks(units: float, grounds: Sequence[Ground]) -> Brief:
    sureness = tr("The fishery is invented, to show how a fleet links two stocks.")
    return Brief(two_stocks.answer(units, grounds), two_stocks.panels(units, grounds), sureness, "")
