"""Buttons and uploads of the Sardinella tab."""

from collections.abc import Callable

from callbacks.tab import Download, Handover
from callbacks.tabs.production import actions as production
from callbacks.tabs.production.state import ProductionState
from callbacks.tabs.sardinella.state import SardinellaState, study, words_of
from callbacks.uploads import TableInput, UploadedTable
from data.wind.paper import series_file
from data.wind.series import FORMAT


def _example(state: SardinellaState, _: object) -> Download:
    file = series_file(state.series)
    return Download(file.name, file.content)


def _with_file(state: SardinellaState, file: UploadedTable | None) -> SardinellaState:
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
    study(changed)
    return changed


def _to_production(state: SardinellaState, _: object) -> Handover:
    if state.file is None:
        return Handover(
            "production", production.use_example(ProductionState(view="environment"), state.series)
        )
    words = words_of(state)
    opened = production.with_environment(words.source.series, words.index, words.source.catch_unit)
    return Handover("production", opened)


ACTIONS: dict[str, Callable[[SardinellaState, object], Download | Handover]] = {
    "example": _example,
    "to_production": _to_production,
}
UPLOADS = {"file": TableInput(FORMAT, _with_file, lambda state: _with_file(state, None))}
