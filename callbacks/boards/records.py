"""What the shared store holds about boards: settings and names, and no results."""

import hashlib
import math
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager

import orjson
from pydantic import BaseModel

from callbacks.states import Values
from callbacks.storage.opening import open_store
from callbacks.storage.store import Store
from engine.messages import InputError

KEPT_DAYS = 7
MAX_BOARDS = 200
MAX_SETTINGS_BYTES = 200_000
MAX_OPTION_BYTES = 4_000
_MAX_STORED_BYTES = 250_000_000  # more than all the boards can fill, so that the store never drops one
_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"  # none that looks like another
_CODE_LENGTH = 8


class GoneError(InputError):
    """No board has this code."""


class Entry(BaseModel):
    name: str
    option: Values


class Vote(BaseModel):
    id: str  # tells a phone that this is a new vote
    candidates: list[str]  # keys of `Board.entries`
    ballots: dict[str, str] = {}  # a candidate, by the digest of the voter's secret
    open: bool = True


class Board(BaseModel):
    code: str
    tab: str
    presenter: str  # the digest of the presenter's secret
    expires: float  # seconds since 1970
    values: Values  # the tab's state as the board was opened
    judged: Values = {}  # the presenter's goals, and the search for them
    entries: dict[str, Entry] = {}  # by the digest of the sender's secret, in order of arrival
    hidden: bool = False
    revealed: bool = False
    vote: Vote | None = None
    revision: int = 0


class Heading(BaseModel):
    """All that most polls need, kept apart because it is small."""

    tab: str
    presenter: str
    revision: int
    searching: bool


def digest(secret: str) -> str:
    """What is kept and shown in place of a browser's secret."""
    return hashlib.sha256(secret.encode()).hexdigest()[:32]


def create(tab: str, values: Values, presenter: str) -> Board:
    if len(orjson.dumps(values)) > MAX_SETTINGS_BYTES:
        raise InputError(
            "These settings are too large for a board: the limit is {limit} kB.",
            limit=MAX_SETTINGS_BYTES // 1000,
        )
    code = "".join(secrets.choice(_LETTERS) for _ in range(_CODE_LENGTH))
    expires = time.time() + KEPT_DAYS * 86400
    board = Board(code=code, tab=tab, presenter=digest(presenter), expires=expires, values=values)
    with _store().lock():
        live = _sweep()
        if len(live) >= MAX_BOARDS:
            raise InputError(
                "This server already has {limit} boards. Delete one, or wait until one expires.",
                limit=MAX_BOARDS,
            )
        _save(board)
        _store().set("codes", " ".join([*live, code]).encode())
    return board


def load(code: str) -> Board:
    return Board.model_validate_json(_read(code, "board"))


def heading(code: str) -> Heading:
    return Heading.model_validate_json(_read(code, "heading"))


@contextmanager
def changing(code: str) -> Iterator[Board]:
    """The board, which is saved unless the block raises. Every board waits meanwhile, so compute nothing."""
    with _store().lock():
        board = load(code)
        yield board
        board.revision += 1
        _save(board)


def delete(code: str) -> None:
    with _store().lock():
        _erase(code)


def _store() -> Store:
    return open_store("boards", _MAX_STORED_BYTES)


def _read(code: str, part: str) -> bytes:
    is_code = re.fullmatch(f"[{_LETTERS}]{{{_CODE_LENGTH}}}", code)
    if is_code and (content := _store().get(f"{code}:{part}")):
        return content
    raise GoneError(
        "This board is not on this server: it was deleted, or its {days} days are over. "
        "Ask the presenter for a new link.",
        days=KEPT_DAYS,
    )


def _save(board: Board) -> None:
    seconds = max(math.ceil(board.expires - time.time()), 1)
    searching = bool(board.judged.get("job"))
    short = Heading(tab=board.tab, presenter=board.presenter, revision=board.revision, searching=searching)
    for part, record in (("board", board), ("heading", short)):
        _store().set(f"{board.code}:{part}", record.model_dump_json().encode(), seconds)


def _erase(code: str) -> None:
    for part in ("heading", "board"):
        _store().delete(f"{code}:{part}")


def _sweep() -> list[str]:
    """The codes of the live boards. The files of the others, with their names, are deleted."""
    live = []
    for code in (_store().get("codes") or b"").decode().split():
        if _store().get(f"{code}:heading"):
            live.append(code)
        else:
            _erase(code)
    return live
