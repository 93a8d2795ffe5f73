"""The Sardinella tab's state, and the fit that it names."""

from functools import lru_cache
from typing import Annotated, Literal

from pydantic import Field

from callbacks.tab import TabState
from callbacks.uploads import UploadedTable
from data.wind.paper import SeriesName, paper_study
from data.wind.series import LONGEST_LABEL, WindRecord, parse_lag_weights, read_wind
from engine.wind.analysis import analyse
from engine.wind.fitting import Target
from engine.wind.series import LARGEST_VALUE
from layouts.sardinella.study import SardinellaStudy, Words

_Label = Annotated[str, Field(max_length=LONGEST_LABEL)]


class SardinellaState(TabState):
    series: SeriesName = "aurita"
    file: UploadedTable | None = None  # takes the place of `series`
    lag_weights: str = ""
    index_name: _Label = ""  # in place of the file's own
    index_unit: _Label = ""
    fit_to: Target = "cpue"
    fit_decay: bool = False
    confidence: Literal[90, 95] = 95
    decay: float | None = None  # the engine bounds it, by the series' effort
    wind: Annotated[float, Field(ge=-LARGEST_VALUE, le=LARGEST_VALUE)] | None = None
    effort: Annotated[float, Field(ge=0, le=LARGEST_VALUE)] | None = None


@lru_cache(maxsize=64)
def _uploaded(file: UploadedTable, lag_weights: str) -> WindRecord:
    return read_wind(file.file(), parse_lag_weights(lag_weights))


def words_of(state: SardinellaState) -> Words:
    if state.file is None:
        source = paper_study(state.series)
        return Words(source, state.series, source.index_name, source.index_unit)
    source = _uploaded(state.file, state.lag_weights)
    return Words(
        source, None, state.index_name.strip() or source.index_name, state.index_unit or source.index_unit
    )


def study(state: SardinellaState) -> SardinellaStudy:
    words = words_of(state)
    source = words.source
    analysis = analyse(
        source.series,
        source.decay if state.decay is None else state.decay,
        fit_decay=state.fit_decay,
        target=state.fit_to,
        level=state.confidence / 100,
    )
    wind = source.average_wind if state.wind is None else state.wind
    return SardinellaStudy(
        words, analysis, wind, source.last_effort if state.effort is None else state.effort
    )
