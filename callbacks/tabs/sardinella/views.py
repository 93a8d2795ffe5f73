"""From the Sardinella tab's state to its answer, controls and panels."""

from collections.abc import Callable, Sequence

from callbacks.tabs.sardinella.command import command
from callbacks.tabs.sardinella.state import SardinellaState, study, words_of
from layouts.controls import Control
from layouts.documents import Brief
from layouts.panels import Answer, Panel, Topic, command_panel
from layouts.sardinella import answer as answers
from layouts.sardinella import brief as briefs
from layouts.sardinella import controls as parts
from layouts.sardinella import fits, since, surfaces, years
from layouts.sardinella.about import about
from layouts.sardinella.study import SardinellaStudy


def answer(state: SardinellaState) -> Answer:
    return answers.answer(study(state))


def brief(state: SardinellaState) -> Brief:
    return briefs.brief(study(state))


def controls(state: SardinellaState) -> list[Control]:
    return parts.controls(words_of(state), fit_decay=state.fit_decay)


def topics(state: SardinellaState) -> list[Topic]:
    return about(paper=state.file is None)


def _drawn(state: SardinellaState, draw: Callable[[SardinellaStudy], Sequence[Panel]]) -> Sequence[Panel]:
    """Nothing is drawn from a failed fit."""
    found = study(state)
    return found.with_stock(draw(found)) if found.analysis.fit.converged else [fits.failure()]


def slice_and_map(state: SardinellaState) -> Sequence[Panel]:
    charts = _drawn(state, lambda found: [surfaces.slice_chart(found), surfaces.contour_map(found)])
    return charts if state.file else [*charts, since.what_happened()]


def surface(state: SardinellaState) -> Sequence[Panel]:
    return _drawn(state, lambda found: [surfaces.surface_chart(found)])


def typical_winds(state: SardinellaState) -> Sequence[Panel]:
    return _drawn(state, surfaces.typical_winds)


def year_by_year(state: SardinellaState) -> Sequence[Panel]:
    return _drawn(state, years.policies)


def quality(state: SardinellaState) -> list[Panel]:
    details = _drawn(state, lambda found: [*years.fitted_and_observed(found), *fits.parameters(found)])
    return [*details, command_panel(command(state))]


def rivals(state: SardinellaState) -> list[Panel]:
    found = study(state)
    return found.with_stock(fits.rivals(found))
