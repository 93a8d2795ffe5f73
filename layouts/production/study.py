"""An assessment with what its charts need: names, units and colours."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from data.production.series import StockRecord
from engine.compiled import Ints
from engine.messages import Message
from engine.origins import Origin
from engine.production.assessment import Assessment
from engine.production.fit import Fit
from engine.production.observations import Name
from engine.production.series import ProductionSeries
from engine.production.settings import FORM_NAMES, Driver, Form
from engine.production.state_space.assessment import StateSpaceAssessment
from engine.production.state_space.posterior import Posterior
from engine.production.stock import Stock
from engine.production.uncertainty import Estimate
from layouts import charts, theme
from layouts.language import capitalised, language, number, percent, say, tr
from layouts.panels import Json

_COLOURS = {
    Form.SCHAEFER: theme.MAIN,
    Form.FOX: theme.colour(2),
    Form.PELLA: theme.ACCENT,
    Form.REFUGE: theme.colour(6),
}
_SYMBOLS = ("circle", "diamond", "square", "triangle-up", "x", "triangle-down")
_SERIES_COLOURS = (theme.INK, *map(theme.colour, (8, 4, 3, 5, 9, 10)))  # none of the forms'


AnyAssessment = Assessment | StateSpaceAssessment


@dataclass(frozen=True)
class ProductionStudy:
    """`truth` is the stock that generated an example. Intervals and checks cost more than the fit itself, so
    `assess`, which must cache them, is called only where they are shown.
    """

    record: StockRecord
    fit: Fit | Posterior
    assess: Callable[[], AnyAssessment]
    truth: Stock | None

    @property
    def assessment(self) -> AnyAssessment:
        return self.assess()

    @property
    def is_state_space(self) -> bool:
        return isinstance(self.fit, Posterior)

    @property
    def form(self) -> Form:
        return self.fit.settings.form

    @property
    def driver(self) -> Driver:
        return self.fit.settings.driver

    @property
    def name(self) -> str:
        return tr(FORM_NAMES[self.form])

    @property
    def colour(self) -> str:
        return _COLOURS[self.form]

    @property
    def years(self) -> Ints:
        return self.fit.observations.years

    @property
    def series_names(self) -> list[str]:
        return [series_name(self.record.series, name) for name in self.fit.observations.names]

    @property
    def catch_unit(self) -> str:
        return self.record.catch_unit or self._unnamed_unit

    @property
    def effort_unit(self) -> str:
        return self.record.effort_unit or self._unnamed_unit

    @property
    def _unnamed_unit(self) -> str:
        return tr("arbitrary unit") if self.truth else tr("file's unit")

    @property
    def last_year(self) -> str:
        return self.when(self.years[-1])

    @property
    def catch_title(self) -> str:
        return tr("Catch ({unit})", unit=self.catch_unit)

    @property
    def biomass_title(self) -> str:
        return tr("Biomass (1 = at MSY)")

    @property
    def environment_name(self) -> str:
        series = self.record.series
        return series_name(series, series.environment_name)

    @property
    def status_known(self) -> bool:
        return self.assessment.status_known

    @property
    def reservation(self) -> str:
        """What must go with any result of a doubtful fit, in downloads too."""
        if isinstance(result := self.assessment, StateSpaceAssessment):
            if result.may_have_collapsed:
                return tr(
                    "The status is withheld: a stock that has lost its productivity would look like this."
                )
            return "" if result.is_trusted else tr("This rests on a doubtful fit.")
        if not self.assessment.finds_msy:
            return tr("This fit gives no usable MSY, so this is no basis for advice.")
        return tr("This rests on a fit that fails some checks.") if self.assessment.failures else ""

    def when(self, year: int) -> str:
        return str(year) if self.years[-1] >= 1000 else tr("period {number}", number=str(year))

    def amount(self, value: float, digits: int = 3) -> str:
        """A catch or a biomass, with its unit if the file gives one."""
        space = "\u00a0" if language() == "fr" else " "
        return f"{number(value, digits)}{space}{self.record.catch_unit}".strip()

    def over_time(self, y_title: str, **layout: Any) -> Json:
        axes = charts.by_year(y_title, **layout)
        if self.years[-1] < 1000:
            axes["xaxis"]["title"]["text"] = tr("Period")
        return axes


def series_name(series: ProductionSeries, name: Name) -> str:
    if isinstance(name, Message):
        return capitalised(say(name))
    ours = {"cpue": tr("CPUE"), "survey": tr("Survey"), "wind": tr("Wind")}
    return name if series.origin is Origin.USER else ours[name]


def series_style(position: int) -> Json:
    """The `colour` and `symbol` of a fitted series' points."""
    return {
        "colour": _SERIES_COLOURS[position % len(_SERIES_COLOURS)],
        "symbol": _SYMBOLS[position % len(_SYMBOLS)],
    }


def chance(share: float) -> str:
    """A few thousand draws never show that something is certain."""
    if share > 0.99:
        return f"> {percent(0.99)}"
    return f"< {percent(0.01)}" if share < 0.01 else percent(share)


def chance_in_words(share: float) -> str:
    if share > 0.99:
        return tr("over {share}", share=percent(0.99))
    return tr("under {share}", share=percent(0.01)) if share < 0.01 else percent(share)


def ratio(value: float) -> str:
    """A value on a scale where 1 is the level at MSY."""
    return tr("{value:.2f}", value=float(value)) if value < 10 else number(value, 2)


def span(estimate: Estimate, write: Callable[[float], str] = number) -> str:
    return tr("{low} to {high}", low=write(estimate.low), high=write(estimate.high))
