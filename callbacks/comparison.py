"""Named scenarios side by side: pictures first, then tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from callbacks import reports
from callbacks.tab import Tab, TabState
from callbacks.tabs.menu import tab_named
from data.workspaces import NamedScenario
from engine.messages import InputError
from layouts.comparison import Compared, pictures, read_off
from layouts.language import MISSING, tr
from layouts.panels import Cell, Chart, Table

MAX_COMPARED = 4


@dataclass(frozen=True)
class Comparison:
    charts: Sequence[Chart]
    tables: Sequence[Table]
    notes: Sequence[str]  # where the numbers come from


def compare(scenarios: Sequence[NamedScenario]) -> Comparison:
    outcomes, settings, sentences, drawn = [], [], [], []
    notes: dict[str, None] = {}
    for scenario in scenarios:
        try:
            tab = tab_named(scenario.tab)
            state = tab.state.checked(scenario.values)
            answer = tab.answer(state)
            figures = tab.trade_offs(state) if tab.trade_offs else answer.figures
            settings.append(_settings(tab, state))
            drawn.append((scenario.name, _compared(tab, state)))
        except InputError as error:
            raise InputError("“{name}”: {reason}", name=scenario.name, reason=error.message) from None
        outcomes.append(
            {f.label: Cell("\n".join(filter(None, (f.value, f.note))), tone=f.tone) for f in figures}
        )
        sentences.append(Cell(" ".join((answer.in_full, *answer.warnings))))
        notes |= dict.fromkeys(reports.origin_notes(answer))
    names = [scenario.name for scenario in scenarios]
    differing = [row for row in _side_by_side(settings) if len(set(row[1:])) > 1]
    tables = [
        Table("outcomes", tr("Results side by side"), [tr("Result"), *names], _side_by_side(outcomes)),
        Table("settings", tr("Settings that differ"), [tr("Setting"), *names], differing),
        Table("answers", tr("In a sentence"), names, [sentences], caption=" ".join(notes)),
    ]
    return Comparison(pictures(drawn), [table for table in tables if table.rows], list(notes))


def _settings(tab: Tab[Any], state: TabState) -> dict[str, Cell]:
    found: dict[str, list[str]] = {}
    for group, label, value in reports.settings(tab, state, with_view=False):
        found.setdefault(" · ".join(filter(None, (group, label))), []).append(value)
    return {label: Cell("\n".join(values)) for label, values in found.items()}


def _side_by_side(columns: list[dict[str, Cell]]) -> list[list[str | Cell]]:
    labels = dict.fromkeys(label for column in columns for label in column)
    return [[label, *(column.get(label, Cell(MISSING)) for column in columns)] for label in labels]


def _compared(tab: Tab[Any], state: TabState) -> Compared:
    if tab.compared:
        return tab.compared(state)
    view = tab.main_view(state)
    return Compared(read_off(view.panels(state) if view.panels else reports.whole_view(view, state)))
