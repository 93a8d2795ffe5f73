"""Reading a request, answering it in its language, and turning any failure into a message."""

import base64
import logging
from collections.abc import Callable
from contextlib import nullcontext
from functools import wraps
from typing import Any, TypeVar

import orjson
from flask import Blueprint, Response, request
from pydantic import BaseModel
from werkzeug.exceptions import RequestEntityTooLarge

from callbacks.jobs import own_turn
from callbacks.reports import to_json
from callbacks.states import Values
from callbacks.storage.store import StoreAwayError
from callbacks.tab import Download, Tab, TabState
from callbacks.tabs.menu import tab_named
from data.validation import damaged_request, validated
from engine.messages import InputError, Message
from layouts.language import say, speaking, tr
from layouts.panels import Json

MAX_REQUEST_BYTES = 2_000_000

api = Blueprint("api", __name__)
_Body = TypeVar("_Body", bound=BaseModel)
_Handler = Callable[[], Json | bytes]


class AboutTab(BaseModel):
    tab: str
    values: Values = {}

    def opened(self) -> tuple[Tab[Any], TabState]:
        tab = tab_named(self.tab)
        return tab, tab.state.checked(self.values)


def route(path: str, *, heavy: bool = False) -> Callable[[_Handler], Callable[[], Response]]:
    """Answer POST api/PATH?lang=… with JSON. A refusal is an answer too: it holds `problem`.

    A `heavy` request waits its turn, so that a room's briefs or uploads do not hold up the sliders.
    """

    def register(handler: _Handler) -> Callable[[], Response]:
        @api.post(f"/{path}")
        @wraps(handler)
        def respond() -> Response:
            status = 200
            with speaking("fr" if request.args.get("lang") == "fr" else "en"):
                try:
                    with own_turn() if heavy else nullcontext():
                        answer = handler()
                        content = answer if isinstance(answer, bytes) else to_json(answer)
                except StoreAwayError as error:
                    content = to_json(_refusal(error.message) | {"offline": True})
                except InputError as error:
                    content = to_json(_refusal(error.message))
                except Exception:
                    logging.getLogger("kayar").exception("api/%s failed", path)
                    problem = tr("Kayar failed to compute this. Your settings are kept: undo, or change one.")
                    status, content = 500, to_json({"problem": problem})
            return Response(content, status, mimetype="application/json")

        return respond

    return register


def _refusal(message: Message) -> Json:
    """With the bare cause of a field's fault, which the page puts after the label of its control."""
    values = dict(message.values)
    field, cause = values.get("field"), values.get("problem")
    named = {"field": field, "cause": say(cause)} if field and isinstance(cause, Message) else {}
    return {"problem": say(message), **named}


def content(limit: int) -> bytes:
    """The request's bytes. Other sites' forms cannot send either type that is accepted."""
    if request.mimetype not in ("application/json", "application/octet-stream"):
        raise damaged_request()
    request.max_content_length = limit
    try:
        return request.get_data()
    except RequestEntityTooLarge:
        raise InputError("This is larger than the limit of {size:.0f} MB.", size=limit / 1e6) from None


def body(kind: type[_Body]) -> _Body:
    try:
        return validated(kind, orjson.loads(content(MAX_REQUEST_BYTES)), Message("The request"))
    except orjson.JSONDecodeError:
        raise damaged_request() from None


def download_json(download: Download) -> Json:
    return {"download": {"name": download.name, "content": base64.b64encode(download.content).decode()}}
