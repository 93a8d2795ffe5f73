"""What stands in a view in place of a result, or before it."""

from data.production.series import StockRecord
from engine.messages import Message
from engine.production.settings import FORM_NAMES
from engine.production.state_space.assessment import StateSpaceAssessment
from engine.production.state_space.model import Posed
from layouts import charts
from layouts.language import say, tr
from layouts.panels import Chart, Panel, Text
from layouts.production.fits import catch_bars
from layouts.production.study import ProductionStudy


def waiting(record: StockRecord, posed: Posed) -> list[Panel]:
    """The catches, until a long fit is in."""
    news = tr("Fitting “{model}”…", model=tr(FORM_NAMES[posed.settings.form]))
    title = tr("Catch ({unit})", unit=record.catch_unit or tr("file's unit"))
    bars, axes = catch_bars(record.series, posed.observations), charts.by_year(title, barmode="overlay")
    return [
        Text("waiting", "", [news]),
        Chart("catches", tr("Catches, year by year"), bars, axes, width="half"),
    ]


def ranking(caution: Message | None) -> list[Panel]:
    return [Text("ranking", "", [say(caution)], highlight=True)] if caution else []


def no_projection() -> Text:
    advice = tr("A curve at equilibrium cannot be projected. Drive the fit by catch or by effort.")
    return Text("no-projection", "", [advice])


def withheld(study: ProductionStudy) -> Text:
    result = study.assessment
    assert isinstance(result, StateSpaceAssessment)
    return Text("withheld", tr("The stock's status is unknown."), [say(result.reservations[0])])
