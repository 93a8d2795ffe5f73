"""What every panel of the tab is drawn from: a fit, the wind and effort chosen, and their names."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from data.tables.cells.values import header_key
from data.wind.paper import SERIES_NAMES, SeriesName
from data.wind.series import INDEX, WindRecord
from engine.wind.analysis import Analysis
from engine.wind.fitting import Estimate
from engine.wind.maximum import Maximum
from layouts.language import MISSING, number, percent, tr
from layouts.panels import Chart, Panel


def wind_range(source: WindRecord) -> tuple[float, float]:
    """The span of the slider and of the maps: the data, and a quarter more on each side."""
    winds = source.series.wind
    margin = np.ptp(winds) / 4
    return float(winds.min() - margin), float(winds.max() + margin)


def effort_range(source: WindRecord) -> tuple[float, float]:
    return 0.0, 2 * float(source.series.effort.max())


def decimals_for(span: tuple[float, float]) -> int:
    """The decimal places that cut a span into 50 to 500 steps."""
    return -math.floor(math.log10((span[1] - span[0]) / 50))


def titled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def limits(estimate: Estimate | None, digits: int = 3) -> str:
    if estimate is None or estimate.low is None:
        return MISSING
    return tr("{low} to {high}", low=number(estimate.low, digits), high=number(estimate.high, digits))


@dataclass(frozen=True)
class Words:
    """Names and units in the language being spoken. `paper` is None for a user's file."""

    source: WindRecord
    paper: SeriesName | None
    index_name: str
    index_unit: str

    @cached_property
    def is_wind(self) -> bool:
        return header_key(self.index_name) in INDEX.keys

    @property
    def index(self) -> str:
        return tr("Wind") if self.is_wind else self.index_name

    @property
    def in_a_sentence(self) -> str:
        return tr("the wind") if self.is_wind else self.index_name

    @property
    def index_title(self) -> str:
        return titled(self.index, self.index_unit)

    @property
    def catch_title(self) -> str:
        return titled(tr("Catch a year"), self.source.catch_unit)

    @property
    def effort_unit(self) -> str:
        return "× 10 h" if self.paper else self.source.effort_unit

    @property
    def effort_title(self) -> str:
        return titled(tr("Effort"), tr("tens of seiner hours") if self.paper else self.source.effort_unit)

    @property
    def cpue_unit(self) -> str:
        units = self.source.catch_unit, self.source.effort_unit
        return "/".join(units) if all(units) else ""

    @property
    def typical_names(self) -> tuple[str, str, str]:
        if self.is_wind:
            return tr("Weak wind"), tr("Average wind"), tr("Strong wind")
        name = self.index_name
        return (
            tr("Low {index}", index=name),
            tr("Average {index}", index=name),
            tr("High {index}", index=name),
        )

    def index_value(self, wind: float) -> str:
        """To the slider's step, however near or far the index's zero is."""
        return f"{number(round(wind, decimals_for(wind_range(self.source))), 12)} {self.index_unit}".strip()

    def setting(self, wind: float) -> str:
        value = self.index_value(wind)
        return tr("a wind of {value}", value=value) if self.is_wind else f"{self.index_name} = {value}"

    def catch(self, value: float) -> str:
        return f"{number(value)} {self.source.catch_unit}".strip()


@dataclass(frozen=True)
class SardinellaStudy:
    words: Words
    analysis: Analysis
    wind: float
    effort: float

    @property
    def source(self) -> WindRecord:
        return self.words.source

    def with_stock(self, panels: Sequence[Panel]) -> list[Panel]:
        """A chart is saved and presented alone, so its title names the paper's stock."""
        if self.words.paper is None:
            return list(panels)
        stock = tr(SERIES_NAMES[self.words.paper])
        return [replace(p, title=f"{stock} · {p.title}") if isinstance(p, Chart) else p for p in panels]

    @cached_property
    def maximum(self) -> Maximum:
        return self.analysis.maximum(self.wind)

    @property
    def catch(self) -> float:
        return float(self.analysis.fit.surface.catch(self.effort, self.wind))

    @property
    def interval_name(self) -> str:
        return tr("{level} interval", level=percent(self.analysis.fit.level))
