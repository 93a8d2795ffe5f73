"""The Sardinella tab's state, and the fit that it names."""

from functools import lru_cache
from typing import Annotated, Literal

from pydantic import Field

from callbacks.tab import TabState
from callbacks.uploads import UploadedTable
from data.wind.paper import SeriesName, paper_study
from data.wind.series import LONGEST_LABEL, Study, parse_lag_weights, read_wind
from engine.wind.analysis import analyse
from engine.wind.fitting import Target
from engine.wind.series import LARGEST_VALUE
from layouts.sardinella.scene import Scene, Words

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
def _uploaded_study(file: UploadedTable, lag_weights: str) -> Study:
    return read_wind(file.file(), parse_lag_weights(lag_weights))


def words_of(state: SardinellaState) -> Words:
    if state.file is None:
        study = paper_study(state.series)
        return Words(study, state.series, study.index_name, study.index_unit)
    study = _uploaded_study(state.file, state.lag_weights)
    return Words(
        study, None, state.index_name.strip() or study.index_name, state.index_unit or study.index_unit
    )


def scene_of(state: SardinellaState) -> Scene:
    words = words_of(state)
    study = words.study
    analysis = analyse(
        study.series,
        study.decay if state.decay is None else state.decay,
        fit_decay=state.fit_decay,
        target=state.fit_to,
        level=state.confidence / 100,
    )
    wind = study.average_wind if state.wind is None else state.wind
    return Scene(words, analysis, wind, study.last_effort if state.effort is None else state.effort)


def with_file(state: SardinellaState, file: UploadedTable | None) -> SardinellaState:
    """Values in the last series' units mean nothing for the next, so they follow the data again."""
    same_file = file and state.file and file.id == state.file.id
    changed = state.but(
        file=file,
        lag_weights=state.lag_weights if same_file else "",
        index_name="",
        index_unit="",
        decay=None,
        wind=None,
        effort=None,
    )
    scene_of(changed)
    return changed
