"""Files that come in, with their preview, and numbers that go out."""

from contextlib import suppress
from pathlib import PurePath
from typing import Literal

from flask import request

from callbacks.reports import numbers_file, origin_notes, whole_view
from callbacks.routes.exchange import AboutTab, body, content, download_json, route
from callbacks.states import differences
from callbacks.uploads import Stored, UploadedTable
from data.recipes import write_recipe
from data.tables import MAX_UPLOAD_BYTES, previews
from data.validation import damaged_request
from engine.messages import InputError
from layouts.panels import Json
from layouts.previews import format_json, on_page, preview_json


class _Table(AboutTab):
    field: str
    upload: UploadedTable | None  # None takes the file away
    recipe: Stored | None = None


class _Numbers(AboutTab):
    panel: str | None  # None for the whole view
    format: Literal["csv", "xlsx"]


@route("file")
def keep_file() -> Json:
    return {"file": Stored.keep(content(MAX_UPLOAD_BYTES), request.args.get("name", "")).model_dump()}


@route("table", heavy=True)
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
    held, answer = getattr(state, asked.field), format_json(reader.format)
    if asked.recipe:
        upload = asked.upload.following(asked.recipe.content(), reader.format)
    else:
        upload = _as_held(asked.upload, held)
    if upload is not asked.upload:
        answer["upload"] = upload.model_dump(mode="json")
    file = upload.file(is_accepted=False)
    with suppress(InputError):  # `accept` says why
        shown = previews(file, reader.format)
        first, *joined = map(preview_json, shown)
        answer |= {"preview": first, "joined": joined}
        recipe = write_recipe(file, [each.headers for each in shown])
        answer["recipe"] = {"name": f"{PurePath(file.name).stem}.recipe.json", "text": recipe.decode()}
        if questions := [question for each in shown for question in each.questions]:
            return answer | {"fault": on_page(questions[0].message)}
    try:
        answer["changes"] = {} if upload == held else differences(reader.accept(state, upload), state)
    except InputError as error:
        answer["fault"] = on_page(error.message)
    return answer


def _as_held(upload: UploadedTable, held: UploadedTable | None) -> UploadedTable:
    """The same file loaded again is the table that the settings hold, so its fit and prices stay."""
    if held is None or held.id != upload.id:
        return upload
    is_fresh = upload.model_fields_set <= {"id", "name", "joined"} and not upload.joined
    return held if is_fresh else upload


@route("numbers", heavy=True)
def download_numbers() -> Json:
    asked = body(_Numbers)
    tab, state = asked.opened()
    view = tab.view(state)
    notes = origin_notes(tab.answer(state))
    panels = [panel for panel in whole_view(view, state) if asked.panel in (None, panel.key)]
    return download_json(
        numbers_file(f"kayar-{tab.name}-{asked.panel or view.name}", panels, notes, asked.format)
    )
