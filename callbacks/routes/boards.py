"""Opening a board, sending to it, following it and managing it."""

import secrets
from typing import Annotated, Literal

import orjson
from pydantic import BaseModel, Field

from callbacks import reports
from callbacks.boards import changes, records, views
from callbacks.boards.settings import Settings
from callbacks.routes.exchange import AboutTab, body, download_json, route
from callbacks.states import Values
from callbacks.storage import cached
from engine.messages import InputError
from layouts.language import language, say, tr
from layouts.panels import Json

_Short = Annotated[str, Field(max_length=100)]


class _AboutBoard(BaseModel):
    code: _Short
    secret: Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")]  # the presenter's, or one that a phone made up

    def is_presenter(self) -> bool:
        return secrets.compare_digest(records.heading(self.code).presenter, records.digest(self.secret))

    def settings(self) -> Settings:
        return Settings(records.load(self.code))

    def managed(self) -> Settings:
        if not self.is_presenter():
            raise InputError("Only the browser that opened this board can manage it.")
        return self.settings()


class _News(_AboutBoard):
    revision: int | None = None  # that the page has
    whole: bool = False  # with the plot


class _Option(_AboutBoard, AboutTab):
    name: str


class _Ballot(_AboutBoard):
    key: _Short


class _Order(_AboutBoard):
    action: Literal["hide", "show", "reveal", "conceal", "remove", "vote", "end_vote", "clear_vote", "close"]
    keys: Annotated[list[_Short], Field(max_length=changes.MAX_OPTIONS)] = []  # to remove, or to vote on
    values: Values = {}  # the presenter's, to reveal


class _Table(_AboutBoard):
    format: Literal["csv", "xlsx"]


@route("board/open")
def open_board() -> Json:
    secret = secrets.token_hex(16)
    return {"code": changes.open_board(*body(AboutTab).opened(), secret).code, "secret": secret}


@route("board/news")
def news() -> Json:
    """A page asks every second or two, and nearly always learns from one small read that nothing is new."""
    asked = body(_News)
    try:
        job = _search_news(asked) if asked.whole and records.heading(asked.code).searching else None
        if records.heading(asked.code).revision == asked.revision:
            return {"job": job}
        board = records.load(asked.code)
    except records.GoneError as error:
        return {"problem": say(error.message), "gone": True}
    answer = views.for_a_phone(board, records.digest(asked.secret))
    if asked.whole:
        key = f"board {board.code} {board.revision} {language()}".encode()
        answer["whole"] = orjson.Fragment(cached(key, lambda: reports.to_json(views.whole(Settings(board)))))
    return answer | {"revision": board.revision, "presenter": asked.is_presenter(), "job": job}


def _search_news(asked: _News) -> Json | None:
    changes.follow_search(asked.settings())
    settings = asked.settings()
    return reports.job_news(settings.tab, settings.state())


@route("board/send")
def send() -> Json:
    """A refusal for another background comes with the board's, for the page to offer."""
    asked = body(_Option)
    settings, (tab, state) = asked.settings(), asked.opened()
    if tab is not settings.tab:
        raise InputError("This board is for the tab “{tab}”.", tab=tr(settings.tab.title))
    if objection := settings.objection(state):
        return {"problem": objection, "background": settings.background()}
    return {"name": changes.send(settings, state, asked.name, asked.secret)}


@route("board/vote")
def vote() -> Json:
    asked = body(_Ballot)
    changes.cast(asked.code, asked.key, asked.secret)
    return {}


@route("board/manage")
def manage() -> Json:
    asked = body(_Order)
    settings, code = asked.managed(), asked.code
    match asked.action:
        case "hide" | "show":
            changes.hide(code, asked.action == "hide")
        case "reveal":
            changes.reveal(settings, settings.tab.state.checked(asked.values))
        case "conceal":
            changes.conceal(settings)
        case "remove":
            for key in asked.keys:
                changes.remove(code, key)
        case "vote":
            changes.start_vote(code, asked.keys)
        case "end_vote":
            changes.end_vote(code)
        case "clear_vote":
            changes.clear_vote(code)
        case "close":
            records.delete(code)
    return {}


@route("board/table", heavy=True)
def download_table() -> Json:
    asked = body(_Table)
    settings = asked.settings()
    return download_json(
        views.table_file(asked.managed() if settings.board.hidden else settings, asked.format)
    )


@route("board/minutes", heavy=True)
def minutes() -> Json:
    return views.minutes(body(_AboutBoard).managed())
