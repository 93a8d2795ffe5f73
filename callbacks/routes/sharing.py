"""What a user takes away: a link, a brief, a comparison, a workspace."""

import os
from ipaddress import ip_address
from typing import Annotated, Any
from urllib.parse import urlsplit

import segno
from pydantic import BaseModel, Field

from callbacks import reports
from callbacks.routes.exchange import AboutTab, body, content, download_json, route
from callbacks.states import query_of, salvage, stored_files, values_of
from callbacks.storage import load_blob, save_blob
from callbacks.tab import Download, Tab, TabState
from callbacks.tabs.menu import tab_named
from data.workspaces import MAX_WORKSPACE_BYTES, NamedScenario, Workspace, read_workspace, write_workspace
from engine.messages import InputError
from layouts.language import MISSING, tr
from layouts.panels import Cell, Json, Table

MAX_COMPARED = 4


class _Link(AboutTab):
    origin: Annotated[str, Field(max_length=140, pattern=r"^https?://[\w.:\-\[\]]+$")]
    root: Annotated[str, Field(max_length=100)]  # the path of the home page


class _Comparison(BaseModel):
    scenarios: Annotated[list[NamedScenario], Field(min_length=1, max_length=MAX_COMPARED)]


@route("link")
def link() -> Json:
    asked = body(_Link)
    tab, state = asked.opened()
    query = query_of(state)
    if query is None:
        raise InputError("These settings are too long for a link. Save the workspace and share that file.")
    origin = asked.origin
    if _is_loopback(origin) and (room := urlsplit(os.environ.get("KAYAR_ROOM_URL", ""))).netloc:
        origin = f"{room.scheme}://{room.netloc}"  # phones cannot reach the presenter's "localhost"
    address = f"{origin}{asked.root}{tab.name}?{query}"
    try:
        code = segno.make_qr(address).svg_data_uri(border=3, light="#fff", omitsize=True)
    except segno.DataOverflowError:
        code = None
    files = sorted({file.name for file in stored_files(values_of(state))})
    return {"address": address, "code": code, "local": _is_loopback(origin), "files": files}


def _is_loopback(origin: str) -> bool:
    try:
        host = urlsplit(origin).hostname or ""
        return host == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False


@route("about")
def about() -> Json:
    asked = body(AboutTab)
    tab = tab_named(asked.tab)
    return {"topics": tab.topics(salvage(tab, asked.values)[0])}


@route("brief")
def brief() -> Json:
    """The main view, and the open one if it is another."""
    tab, state = body(AboutTab).opened()
    views = {view.name: view for view in (tab.main_view(state), tab.view(state))}
    return {
        "question": tr(tab.question),
        "answer": reports.answer_json(tab.answer(state)),
        "settings": reports.settings(tab, state, with_view=True),
        "views": [
            {"label": tr(view.label), "panels": reports.panels_json(reports.whole_view(view, state))}
            for view in views.values()
        ],
        "topics": tab.topics(state),
    }


@route("compare")
def compare() -> Json:
    scenarios = body(_Comparison).scenarios
    outcomes, settings, sentences = [], [], []
    notes: dict[str, None] = {}
    for scenario in scenarios:
        try:
            tab, state = AboutTab(tab=scenario.tab, values=scenario.values).opened()
            answer = tab.answer(state)
            figures = tab.trade_offs(state) if tab.trade_offs else answer.figures
            settings.append(_settings(tab, state))
        except InputError as error:
            raise InputError("“{name}”: {reason}", name=scenario.name, reason=error.message) from None
        outcomes.append(
            {f.label: Cell("\n".join(filter(None, (f.value, f.note))), tone=f.tone) for f in figures}
        )
        sentences.append(Cell(" ".join((answer.sentence, *answer.warnings))))
        notes |= dict.fromkeys(reports.origin_notes(answer))
    names = [scenario.name for scenario in scenarios]
    differing = [row for row in _side_by_side(settings) if len(set(row[1:])) > 1]
    tables = [
        Table("outcomes", tr("Trade-offs"), [tr("Result"), *names], _side_by_side(outcomes)),
        Table("settings", tr("Settings that differ"), [tr("Setting"), *names], differing),
        Table("answers", tr("In a sentence"), names, [sentences], caption=" ".join(notes)),
    ]
    return {"panels": reports.panels_json([table for table in tables if table.rows])}


def _settings(tab: Tab[Any], state: TabState) -> dict[str, Cell]:
    found: dict[str, list[str]] = {}
    for group, label, value in reports.settings(tab, state, with_view=False):
        found.setdefault(" · ".join(filter(None, (group, label))), []).append(value)
    return {label: Cell("\n".join(values)) for label, values in found.items()}


def _side_by_side(columns: list[dict[str, Cell]]) -> list[list[str | Cell]]:
    labels = dict.fromkeys(label for column in columns for label in column)
    return [[label, *(column.get(label, Cell(MISSING)) for column in columns)] for label in labels]


@route("workspace/save")
def save_workspace() -> Json:
    workspace = body(Workspace)
    needed = {file.id: file.name for file in stored_files(workspace.model_dump())}
    files = {key: blob for key in needed if (blob := load_blob(key)) is not None}
    absent = [
        tr("The workspace was saved without “{name}”, which is not on this server.", name=name)
        for key, name in needed.items()
        if key not in files
    ]
    saved = Download("kayar-workspace.json", write_workspace(workspace, files))
    return download_json(saved) | {"problems": absent}


@route("workspace/open")
def open_workspace() -> Json:
    workspace, files = read_workspace(content(MAX_WORKSPACE_BYTES))
    for name in (workspace.tab, *workspace.tabs, *(scenario.tab for scenario in workspace.named)):
        tab_named(name)
    for key, blob in files.items():
        if save_blob(blob) != key:
            raise InputError("Field “files”: a file in this workspace is damaged.")
    return workspace.model_dump(include={"tab", "tabs", "named"})
