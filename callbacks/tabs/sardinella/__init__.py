"""The Sardinella tab: sustainable catch against effort and the wind."""

import shlex
from collections.abc import Callable, Sequence

from callbacks.tab import Download, Tab, View
from callbacks.tabs.sardinella.answer import answer
from callbacks.tabs.sardinella.controls import controls
from callbacks.tabs.sardinella.state import SardinellaState, scene_of, with_file
from callbacks.tabs.table_words import table_words
from callbacks.uploads import TableInput
from data.wind.paper import series_file
from data.wind.series import ROLES, parse_lag_weights
from engine.messages import translatable
from layouts.language import tr
from layouts.panels import Panel, Text, command_panel
from layouts.sardinella import fits, surfaces, years
from layouts.sardinella.about import about
from layouts.sardinella.scene import Scene


def _of_the_fit(draw: Callable[[Scene], Sequence[Panel]]) -> Callable[[SardinellaState], Sequence[Panel]]:
    """A view that draws nothing from a failed fit."""

    def panels(state: SardinellaState) -> Sequence[Panel]:
        scene = scene_of(state)
        if scene.analysis.fit.converged:
            return draw(scene)
        return [Text("failed", tr("The fit failed"), [tr("Turn off “Fit the decay too” to assume a decay.")])]

    return panels


def _fit_view(state: SardinellaState) -> list[Panel]:
    details = _of_the_fit(lambda scene: [*years.fitted_and_observed(scene), *fits.parameters(scene)])
    return [*details(state), command_panel(command_of(state))]


def command_of(state: SardinellaState) -> str:
    words = ["kayar", "wind"]
    if state.file:
        words += [state.file.name, *table_words(state.file.file())]
        if state.lag_weights.strip():
            words += ["--lag-weights", ",".join(map(str, parse_lag_weights(state.lag_weights)))]
    else:
        words += ["--series", state.series]
    options = {
        "fit-to": state.fit_to,
        "decay": "free" if state.fit_decay else state.decay,
        "wind": state.wind,
        "effort": state.effort,
        "confidence": state.confidence,
    }
    return shlex.join(
        [*words, *(f"--{name}={value}" for name, value in options.items() if value is not None)]
    )


def _example(state: SardinellaState, _: object) -> Download:
    file = series_file(state.series)
    return Download(file.name, file.content)


TAB = Tab(
    name="sardinella",
    title=translatable("Sardinella"),
    question=translatable("How much does the sustainable catch depend on the wind?"),
    state=SardinellaState,
    controls=controls,
    answer=answer,
    views=[
        View(
            "map",
            translatable("Slice and map"),
            _of_the_fit(lambda s: [surfaces.slice_chart(s), surfaces.contour_map(s)]),
        ),
        View("surface", translatable("3-D surface"), _of_the_fit(lambda s: [surfaces.surface_chart(s)])),
        View("winds", translatable("Weak to strong"), _of_the_fit(surfaces.typical_winds)),
        View("years", translatable("Year by year"), _of_the_fit(years.policies)),
        View("fit", translatable("Quality of the fit"), _fit_view),
        View("rivals", translatable("Rival forms"), later=lambda state: fits.rivals(scene_of(state))),
    ],
    about=about,
    actions={"example": _example},
    uploads={"file": TableInput(ROLES, with_file, lambda state: with_file(state, None))},
)
