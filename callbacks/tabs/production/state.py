"""The Production tab's state, and the assessments that follow from it."""

from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Literal

from pydantic import Field

from callbacks.tab import TabState
from callbacks.uploads import UploadedTable
from data.production.examples import (
    MAX_TRUE_ALPHA,
    PAPER_ALPHA,
    SYNTHETIC_STOCK,
    paper_example,
    paper_stock,
    synthetic_example,
)
from data.production.series import StockRecord, read_production
from engine.production.assessment import MAX_HORIZON, MAX_LEVEL, Assessment, assess
from engine.production.series import MAX_INDICES, ProductionSeries
from engine.production.settings import MAX_ALPHA, MAX_WINDOW, START_SHARES, Driver, Form, Settings
from layouts.production.study import Study


class ProductionState(TabState):
    table: UploadedTable | None = None
    example: Literal["paper", "synthetic"] = "paper"
    true_alpha: Annotated[float, Field(ge=0, le=MAX_TRUE_ALPHA)] = PAPER_ALPHA
    indices: Annotated[tuple[str, ...], Field(max_length=MAX_INDICES)] | None = None
    form: Form = Form.PELLA
    driver: Driver = Driver.EFFORT
    window: Annotated[int, Field(ge=1, le=MAX_WINDOW)] = 3
    fix_alpha: bool = False
    alpha: Annotated[float, Field(ge=0, le=MAX_ALPHA)] = PAPER_ALPHA
    alpha_fall_pct: Annotated[float, Field(ge=0, le=100)] = 0
    start_share: Annotated[float, Field(ge=START_SHARES[0], le=START_SHARES[1])] | None = None
    level: Annotated[float, Field(ge=0, le=MAX_LEVEL)] = 1
    horizon: Annotated[int, Field(ge=1, le=MAX_HORIZON)] = 10

    @property
    def is_lesson(self) -> bool:
        return self.table is None and self.example == "paper"

    def settings(self) -> Settings:
        """Only what bears on this form and driver, so that other controls do not start a new fit."""
        settings = Settings(self.form, self.driver, indices=self.indices)
        if self.form is Form.REFUGE:
            alpha = self.alpha if self.fix_alpha else None
            settings = replace(settings, alpha=alpha, alpha_fall=self.alpha_fall_pct / 100)
        if self.driver is Driver.EQUILIBRIUM:
            return replace(settings, window=self.window)
        return replace(settings, start_share=self.start_share)


def record_of(state: ProductionState) -> StockRecord:
    if state.table:
        return _read(state.table)
    return paper_example(state.true_alpha) if state.is_lesson else synthetic_example()


def study(state: ProductionState) -> Study:
    record = record_of(state)
    truth = None if state.table else paper_stock(state.true_alpha) if state.is_lesson else SYNTHETIC_STOCK
    return Study(record, _assess(record.series, state.settings()), truth)


@lru_cache(maxsize=32)
def _read(table: UploadedTable) -> StockRecord:
    return read_production(table.file())


@lru_cache(maxsize=256)  # keyed on the series' identity, which the caches behind `record_of` keep
def _assess(series: ProductionSeries, settings: Settings) -> Assessment:
    return assess(series, settings)
