"""What the presenter and the room do to a board."""

import secrets
import unicodedata
from collections.abc import Sequence

import orjson

from callbacks.boards import records
from callbacks.boards.records import Board, Entry, Vote
from callbacks.boards.settings import Settings, declared, for_the_room, only, private_fields
from callbacks.states import Values, values_of
from callbacks.storage import rates
from callbacks.tab import Tab, TabState
from engine.messages import InputError

MAX_OPTIONS = 100
MAX_NAME = 40
MAX_CANDIDATES = 6
MAX_VOTERS = 300
# A minute, at most:
OPENINGS = 30  # on the server
FROM_A_PHONE = 12
FROM_A_ROOM = 600
_INVISIBLE = {"Cc", "Cf", "Cs", "Co"}  # among them the marks that reverse the direction of text


def open_board(tab: Tab[TabState], state: TabState, secret: str) -> Board:
    declared(tab).point(state)  # refuses settings that have no trade-off
    rates.count("boards", OPENINGS)
    return records.create(tab.name, values_of(for_the_room(tab, state)), secret)


def send(settings: Settings, state: TabState, name: str, secret: str) -> str:
    """Put the state's option on the board, in place of this sender's last. Returns the name as it stands."""
    sender, name = records.digest(secret), _tidied(name)
    option = only(state, settings.declared.option)
    if len(orjson.dumps(option)) > records.MAX_OPTION_BYTES:
        raise InputError(
            "This option is too large for a board: the limit is {limit} kB.",
            limit=records.MAX_OPTION_BYTES // 1000,
        )
    _check_room_for(settings.board, sender, name)
    _count(settings.board.code, sender)
    settings.point(option)  # refuses what cannot be computed, and leaves the rest in the cache
    with records.changing(settings.board.code) as board:
        _check_room_for(board, sender, name)
        board.entries[sender] = Entry(name=name, option=option)
    return name


def _tidied(name: str) -> str:
    spaced = " ".join(unicodedata.normalize("NFC", name).split())
    name = " ".join("".join(c for c in spaced if unicodedata.category(c) not in _INVISIBLE).split())
    if not 0 < len(name) <= MAX_NAME:
        raise InputError("Give a name of 1 to {limit} characters.", limit=MAX_NAME)
    return name


def _check_room_for(board: Board, sender: str, name: str) -> None:
    others = [entry for key, entry in board.entries.items() if key != sender]
    if len(others) >= MAX_OPTIONS:
        raise InputError(
            "The board is full: it holds {limit} options. Ask the presenter to remove one.", limit=MAX_OPTIONS
        )
    if any(entry.name.casefold() == name.casefold() for entry in others):
        raise InputError("Someone else has sent as “{name}”. Choose another name.", name=name)
    if board.vote and sender in board.vote.candidates:
        raise InputError("Your option was put to a vote, so it cannot change until the presenter clears it.")


def _count(code: str, sender: str) -> None:
    rates.count(f"{code} {sender}", FROM_A_PHONE)
    rates.count(code, FROM_A_ROOM)


def cast(code: str, candidate: str, secret: str) -> None:
    """A second ballot replaces the first."""
    voter = records.digest(secret)
    records.heading(code)  # so that only a live board is counted against
    _count(code, voter)
    with records.changing(code) as board:
        if not (board.vote and board.vote.open and candidate in board.vote.candidates):
            raise InputError("This vote is over.")
        if len(board.vote.ballots.keys() | {voter}) > MAX_VOTERS:
            raise InputError("A vote takes at most {limit} voters.", limit=MAX_VOTERS)
        board.vote.ballots[voter] = candidate


# The rest is the presenter's.


def hide(code: str, hidden: bool) -> None:
    with records.changing(code) as board:
        board.hidden = hidden


def remove(code: str, key: str) -> None:
    with records.changing(code) as board:
        if board.vote and key in board.vote.candidates:
            raise InputError("This option is in the vote. Clear the vote first.")
        board.entries.pop(key, None)


def start_vote(code: str, candidates: Sequence[str]) -> None:
    with records.changing(code) as board:
        present = [key for key in board.entries if key in candidates]
        if not 2 <= len(present) <= MAX_CANDIDATES:
            raise InputError("Tick 2 to {limit} options for a vote.", limit=MAX_CANDIDATES)
        board.vote = Vote(id=secrets.token_hex(4), candidates=present)


def end_vote(code: str) -> None:
    with records.changing(code) as board:
        if board.vote:
            board.vote.open = False


def clear_vote(code: str) -> None:
    with records.changing(code) as board:
        board.vote = None


def reveal(settings: Settings, presenters: TabState) -> None:
    """Show the frontier for the goals on the presenter's screen, starting a search if the tab needs one."""
    tab, goals, search = settings.tab, settings.declared.goals, settings.declared.search
    state = settings.state(only(presenters, goals))
    settings.declared.point(state)  # refuses goals that do not suit the board's background
    if search:
        started = tab.actions[search.action](for_the_room(tab, state), None)
        assert isinstance(started, TabState)
        if tab.job:
            tab.job.drop(state)
        state = tab.job.poll(started) if tab.job else started
    with records.changing(settings.board.code) as board:
        board.judged, board.revealed = _judged(settings, state), True


def conceal(settings: Settings) -> None:
    state = settings.state()
    if settings.tab.job:
        state = settings.tab.job.drop(state)
    with records.changing(settings.board.code) as board:
        board.judged, board.revealed = _judged(settings, state), False


def follow_search(settings: Settings) -> None:
    """The board holds the search's ticket, so the frontier comes whichever page is there to ask."""
    state = settings.state()
    polled = settings.tab.job.poll(state) if settings.tab.job else state
    if polled != state:
        with records.changing(settings.board.code) as board:
            if board.judged == settings.board.judged:  # else the presenter has moved on
                board.judged = _judged(settings, polled)


def _judged(settings: Settings, state: TabState) -> Values:
    return only(state, {*settings.declared.goals, *private_fields(settings.tab)})
