"""From a board to what the projector, a phone and the minutes show."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import Literal

from callbacks import reports
from callbacks.boards.records import Board, Vote
from callbacks.boards.settings import Settings, for_the_room
from callbacks.states import query_of
from callbacks.storage.store import StoreAwayError
from callbacks.tab import Download
from engine.messages import InputError
from layouts.board import plot, tables, words
from layouts.board.study import BoardStudy, Mark, Tally
from layouts.language import say, tr
from layouts.panels import Answer, Json, badge_of


def study(settings: Settings) -> BoardStudy:
    board, state = settings.board, settings.state()
    marks = [Mark(key, e.name, e.option, settings.point(e.option)) for key, e in board.entries.items()]
    revealed = trouble = None
    if board.revealed and not board.judged.get("job"):
        try:
            trouble = settings.tab.job.failure(state) if settings.tab.job else None
            revealed = None if trouble else settings.revealed()
        except StoreAwayError:  # the page asks again
            raise
        except InputError as error:  # the room's own points are still worth showing
            trouble = error.message
    opening = settings.point({})
    return BoardStudy(marks, opening, settings.declared.rules(state), revealed, _tally(board), trouble)


def _tally(board: Board) -> Tally | None:
    """The count stays secret while the vote is open, so that the first ballots do not sway the rest."""
    if board.vote is None:
        return None
    ballots = list(board.vote.ballots.values())
    counts = None if board.vote.open else {key: ballots.count(key) for key in board.vote.candidates}
    return Tally(board.vote.candidates, len(ballots), counts)


def for_a_phone(board: Board, sender: str) -> Json:
    """What the strip above the results shows."""
    own, vote = board.entries.get(sender), board.vote
    return {"tab": board.tab, "name": own and own.name, "vote": vote and _ballot(board, vote, sender)}


def _ballot(board: Board, vote: Vote, sender: str) -> Json:
    settings, entries = Settings(board), {key: board.entries[key] for key in vote.candidates}
    candidates = [
        {"key": key, "name": entry.name, "words": settings.point(entry.option).words}
        for key, entry in entries.items()
    ]
    return {"id": vote.id, "open": vote.open, "choice": vote.ballots.get(sender), "candidates": candidates}


def whole(settings: Settings) -> Json:
    """Hidden points never leave the server: only their names do."""
    board, found, answer = settings.board, study(settings), _answer(settings)
    shown = replace(found, marks=[], revealed=None) if board.hidden else found
    in_vote = found.tally.candidates if found.tally else []
    return {
        "question": tr(settings.tab.question),
        "sentence": words.sentence(found, hidden=board.hidden),
        "trouble": found.trouble and say(found.trouble),
        "hidden": board.hidden,
        "revealed": board.revealed,
        "expiry": words.expiry(datetime.fromtimestamp(board.expires, UTC)),
        **_origins(answer),
        "background": settings.background(),
        "panels": reports.panels_json([plot.chart(shown, answer.caveat)] if shown.plotted else []),
        "options": [mark.option for mark in shown.plotted],
        "entries": [
            _entry(found, mark, is_shown=not board.hidden or mark.key in in_vote)
            for mark in sorted(found.marks, key=lambda mark: mark.key not in in_vote)
        ],
    }


def _entry(found: BoardStudy, mark: Mark, *, is_shown: bool) -> Json:
    counts = found.tally and found.tally.counts
    details = {"words": mark.point.words, "shortcoming": mark.point.shortcoming, "option": mark.option}
    votes = words.votes(counts[mark.key]) if counts and mark.key in counts else None
    return {"key": mark.key, "name": mark.name, "votes": votes, **(details if is_shown else {})}


def _answer(settings: Settings) -> Answer:
    return settings.tab.answer(for_the_room(settings.tab, settings.state()))


def _origins(answer: Answer) -> Json:
    return {"badge": badge_of(answer), "notes": reports.origin_notes(answer)}


def table_file(settings: Settings, kind: Literal["csv", "xlsx"]) -> Download:
    """With each option's address, which opens on any Kayar long after the board has expired."""

    def address(mark: Mark) -> str:
        query = query_of(for_the_room(settings.tab, settings.state(mark.option)))
        return f"/{settings.tab.name}?{query}" if query else ""

    table = tables.options(study(settings), address)
    return reports.numbers_file(
        f"kayar-board-{settings.board.code}", [table], reports.origin_notes(_answer(settings)), kind
    )


def minutes(settings: Settings) -> Json:
    found, state = study(settings), settings.state()
    listed = reports.settings(settings.tab, state, with_view=False, without=settings.declared.option)
    panels = [*tables.vote(found), plot.chart(found, ""), tables.options(found)]
    return {
        "question": tr(settings.tab.question),
        "sentence": words.sentence(found, hidden=False),
        "panels": reports.panels_json(panels),
        "settings": words.background([(label, value) for _, label, value in listed]),
        **_origins(_answer(settings)),
    }
