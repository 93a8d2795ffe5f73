"""What the Production tab's buttons and uploads do."""

from collections.abc import Callable
from typing import Any

from callbacks.tab import Download
from callbacks.tabs.production import running
from callbacks.tabs.production.runs import once_fitted
from callbacks.tabs.production.state import ProductionState, managed_stock, posed, record_of
from callbacks.uploads import TableInput, UploadedTable
from data.production.examples import synthetic_example
from data.production.series import production_format, production_sheet
from data.spreadsheets import Sheet, write_csv
from data.tables import preview
from engine.messages import InputError
from engine.production.settings import Driver, Form
from engine.production.state_space.trials import tuned
from engine.wind.series import WindSeries
from layouts.language import language, tr

_LESSON = {"form": Form.PELLA, "driver": Driver.EFFORT, "state_space": False}


def use_example(state: ProductionState, example: Any) -> ProductionState:
    fresh = ProductionState(view=state.view).but(example=example)
    if fresh.is_lesson:
        return fresh.but(**_LESSON)
    return fresh.but(environment=next(iter(record_of(fresh).drivers), None))


def _use_table(state: ProductionState, table: UploadedTable) -> ProductionState:
    sheet = preview(table.file(), production_format()).sheet  # so that the page names the sheet in use
    chosen = ProductionState(view=state.view, table=table.but(sheet=sheet))
    posed(chosen)  # so that the preview says why a series cannot be fitted
    return chosen


def with_environment(series: WindSeries, name: str, catch_unit: str) -> ProductionState:
    """A series of the Sardinella tab, whose environmental index becomes the driver of good and bad years."""
    driver = tr("environment: {name}", name=name)  # so that no name of the user's reads as another column
    header = ["year", f"catch ({catch_unit})" if catch_unit else "catch", "cpue", driver]
    rows = list(zip(series.year, series.catch, series.cpue, series.wind, strict=True))
    table = UploadedTable.keep(write_csv(Sheet("stock", header, rows)), "stock-and-environment.csv")
    return ProductionState(view="environment", table=table).but(environment=driver)


def use_rule(state: ProductionState, rule: Any) -> ProductionState:
    """With its standard settings, since a rate means something else in each rule."""
    usual = ProductionState()
    return state.but(
        rule=rule, rate=None, trigger=None, max_change_pct=usual.max_change_pct, constant_catch=False
    )


def tune(state: ProductionState, _: Any) -> ProductionState:
    """The rule keeps its trigger and its largest change."""
    if not state.is_state_space:
        return state
    with once_fitted():
        stock = managed_stock(state)
    best = tuned(stock.bench.frontier(stock.rule), stock.goals)
    if best is None:
        raise InputError(
            "No rate of this rule meets your goals. Allow more years or more risk, or try another rule."
        )
    return state.but(rate=best.rule.rate)


def save_sample(state: ProductionState, _: Any) -> Download:
    sheet = production_sheet(synthetic_example().series, (tr("A synthetic series, not observations."),))
    return Download("kayar-production-sample.csv", write_csv(sheet, french=language() == "fr"))


ACTIONS: dict[str, Callable[[ProductionState, Any], ProductionState | Download]] = {
    "use_example": use_example,
    "use_rule": use_rule,
    "tune": tune,
    "save_sample": save_sample,
    "poll": running.poll,
    "try_again": running.try_again,
}
UPLOADS = {
    "table": TableInput(production_format(), _use_table, lambda state: use_example(state, state.example))
}
