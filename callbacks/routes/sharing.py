"""What a user takes away: a link, a comparison, a workspace."""

import os
from ipaddress import ip_address
from typing import Annotated, Literal
from urllib.parse import urlsplit

import segno
from pydantic import BaseModel, Field

from callbacks import reports
from callbacks.boards.settings import for_the_room
from callbacks.comparison import MAX_COMPARED, compare
from callbacks.following import JOB_FIELDS
from callbacks.routes.exchange import AboutTab, body, content, download_json, route
from callbacks.states import query_of, salvage, stored_files, values_of
from callbacks.storage import load_blob, save_blob
from callbacks.tab import Download
from callbacks.tabs.menu import tab_named
from data.workspaces import MAX_WORKSPACE_BYTES, NamedScenario, Workspace, read_workspace, write_workspace
from engine.messages import InputError
from layouts.language import tr
from layouts.panels import Json


class _Link(AboutTab):
    origin: Annotated[str, Field(max_length=140, pattern=r"^https?://[\w.:\-\[\]]+$")]
    root: Annotated[str, Field(max_length=100)]  # the path of the home page
    board: Annotated[str, Field(pattern=r"^\w{1,20}$")] | None = None  # its code
    bare: bool = False  # the code alone, which opens the board's own settings


class _Comparison(BaseModel):
    scenarios: Annotated[list[NamedScenario], Field(min_length=1, max_length=MAX_COMPARED)]


class _ComparedNumbers(_Comparison):
    panel: str | None  # None for all
    format: Literal["csv", "xlsx"]


@route("link")
def link() -> Json:
    asked = body(_Link)
    tab, state = asked.opened()
    if asked.board:
        state = for_the_room(tab, state)
    query = "" if asked.board and asked.bare else query_of(state)
    if query is None:
        raise InputError("These settings are too long for a link. Save the workspace and share that file.")
    query = "&".join(filter(None, (query, asked.board and f"board={asked.board}")))
    origin = asked.origin
    if _is_loopback(origin) and (room := urlsplit(os.environ.get("KAYAR_ROOM_URL", ""))).netloc:
        origin = f"{room.scheme}://{room.netloc}"  # phones cannot reach the presenter's "localhost"
    address = f"{origin}{asked.root}{tab.name}?{query}"
    try:
        code = segno.make_qr(address).svg_data_uri(border=3, light="#fff", omitsize=True)
    except segno.DataOverflowError:
        code = None
    files = sorted({file.name for file in stored_files(values_of(state))})
    return {
        "address": address,
        "code": code,
        "local": _is_loopback(origin),
        "contained": os.environ.get("KAYAR_ADDRESS_UNKNOWN") == "1",
        "files": files,
    }


def _is_loopback(origin: str) -> bool:
    """Whether the address means "this computer", as 0.0.0.0 does in a browser."""
    try:
        host = urlsplit(origin).hostname or ""
        return (
            host.rpartition(".")[2] == "localhost"
            or ip_address(host).is_loopback
            or ip_address(host).is_unspecified
        )
    except ValueError:
        return False


@route("about")
def about() -> Json:
    asked = body(AboutTab)
    tab = tab_named(asked.tab)
    return {"topics": tab.about(salvage(tab, asked.values)[0])}


@route("compare", heavy=True)
def show_comparison() -> Json:
    compared = compare(body(_Comparison).scenarios)
    return {
        "charts": reports.panels_json(compared.charts),
        "panels": reports.panels_json(compared.tables),
        "notes": compared.notes,
    }


@route("compare/numbers", heavy=True)
def download_comparison() -> Json:
    asked = body(_ComparedNumbers)
    compared = compare(asked.scenarios)
    name = f"kayar-{asked.scenarios[0].tab}-{asked.panel or 'comparison'}"
    panels = [panel for panel in (*compared.charts, *compared.tables) if asked.panel in (None, panel.key)]
    return download_json(reports.numbers_file(name, panels, compared.notes, asked.format))


def _without_jobs(workspace: Workspace) -> Workspace:
    for values in (*workspace.tabs.values(), *(scenario.values for scenario in workspace.named)):
        for name in JOB_FIELDS:
            if values.get(name):
                del values[name]
    return workspace


@route("workspace/save", heavy=True)
def save_workspace() -> Json:
    workspace = _without_jobs(body(Workspace))
    needed = {file.id: file.name for file in stored_files(workspace.model_dump())}
    files = {key: blob for key in needed if (blob := load_blob(key)) is not None}
    absent = [
        tr("The workspace was saved without “{name}”, which is not on this server.", name=name)
        for key, name in needed.items()
        if key not in files
    ]
    saved = Download("kayar-workspace.json", write_workspace(workspace, files))
    return download_json(saved) | {"problems": absent}


@route("workspace/open", heavy=True)
def open_workspace() -> Json:
    workspace, files = read_workspace(content(MAX_WORKSPACE_BYTES))
    for name in (workspace.tab, *workspace.tabs, *(scenario.tab for scenario in workspace.named)):
        tab_named(name)
    for key, blob in files.items():
        if save_blob(blob) != key:
            raise InputError("Field “files”: a file in this workspace is damaged.")
    return _without_jobs(workspace).model_dump(include={"tab", "tabs", "named"})
