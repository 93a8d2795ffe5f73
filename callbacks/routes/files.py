"""Files that come in, with their preview, and numbers that go out."""

from contextlib import suppress
from typing import Literal

from flask import request

from callbacks.reports import origin_notes, whole_view
from callbacks.routes.exchange import AboutTab, body, content, download_json, route
from callbacks.states import differences
from callbacks.tab import Download
from callbacks.uploads import Stored, UploadedTable
from data.tables import MAX_UPLOAD_BYTES, Format, preview
from data.tables.spreadsheets import write_csv, write_xlsx
from data.validation import damaged_request
from engine.messages import InputError
from layouts.language import language, say, tr
from layouts.panels import Chart, Json, Table
from layouts.sheets import sheet_of


class _Table(AboutTab):
    field: str
    upload: UploadedTable | None  # None takes the file away


class _Numbers(AboutTab):
    panel: str | None  # None for the whole view
    format: Literal["csv", "xlsx"]


@route("file")
def keep_file() -> Json:
    return {"file": Stored.keep(content(MAX_UPLOAD_BYTES), request.args.get("name", "")).model_dump()}


@route("table")
def try_table() -> Json:
    """What was read, and either the changes that using it would make or why it cannot be used."""
    asked = body(_Table)
    tab, state = asked.opened()
    if asked.field not in tab.uploads:
        raise damaged_request()
    reader = tab.uploads[asked.field]
    if asked.upload is None:
        emptied = reader.remove(state) if reader.remove else state.but(**{asked.field: None})
        return {"changes": differences(emptied, state)}
    file = asked.upload.file()
    answer: Json = {}
    with suppress(InputError):  # `accept` says why, or reads a format that is not a table
        roles = reader.roles(file) if callable(reader.roles) else reader.roles
        roles = roles.roles if isinstance(roles, Format) else roles
        answer["roles"] = [
            {"name": role.name, "label": tr(role.label), "required": role.required, "many": role.many}
            for role in roles
        ]
        read = preview(file, roles)
        answer["preview"] = {
            "sheets": read.sheets,
            "sheet": read.sheet,
            "headers": read.headers,
            "rows": read.rows,
            "rowCount": read.row_count,
            "columns": dict(read.columns),
            "notices": [say(notice) for notice in read.notices],
        }
    try:
        answer["changes"] = differences(reader.accept(state, asked.upload), state)
    except InputError as error:
        answer["fault"] = say(error.message)
    return answer


@route("numbers")
def download_numbers() -> Json:
    asked = body(_Numbers)
    tab, state = asked.opened()
    view = tab.view(state)
    notes = origin_notes(tab.answer(state))
    sheets = [
        sheet_of(panel, notes)
        for panel in whole_view(view, state)
        if isinstance(panel, Chart | Table) and asked.panel in (None, panel.key)
    ]
    if not sheets:
        raise InputError("This view has no numbers to download.")
    file = write_csv(sheets[0], french=language() == "fr") if asked.format == "csv" else write_xlsx(sheets)
    return download_json(Download(f"kayar-{tab.name}-{asked.panel or view.name}.{asked.format}", file))
