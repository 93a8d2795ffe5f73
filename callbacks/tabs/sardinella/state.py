"""The Sardinella tab's state, and the fit that it names."""

from functools import lru_cache
from typing import Annotated, Literal

from pydantic import Field

from callbacks.analyses.wind import WindOptions, study_of
from callbacks.options.fields import OptionState, option_values, with_fields
from callbacks.uploads import UploadedTable
from data.wind.paper import paper_study
from data.wind.series import LONGEST_LABEL, WindRecord, parse_lag_weights, read_wind
from layouts.sardinella.study import SardinellaStudy, Words

_Label = Annotated[str, Field(max_length=LONGEST_LABEL)]


@with_fields(WindOptions)
class SardinellaState(OptionState):
    """The options' fields, and these, which are the tab's alone or which it holds in a shape of its own."""

    file: UploadedTable | None = None  # takes the place of `series`
    index_name: _Label = ""  # in place of the file's own
    index_unit: _Label = ""
    fit_decay: bool = False
    confidence: Literal[90, 95] = 95
    decay: float | None = None  # the engine bounds it, by the series' effort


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


def options_of(state: SardinellaState) -> WindOptions:
    """The page computes from these and prints them, so its command cannot give other numbers."""
    decay = "free" if state.fit_decay else state.decay
    return WindOptions.from_tab(option_values(WindOptions, state) | {"decay": decay})


def study(state: SardinellaState) -> SardinellaStudy:
    return study_of(options_of(state), words_of(state))
