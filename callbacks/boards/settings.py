"""A board's settings as states of its tab: the background that all share, each option, and their points."""

from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any

import orjson
from pydantic import TypeAdapter

from callbacks import reports
from callbacks.boards.declaration import OnBoard
from callbacks.boards.records import Board
from callbacks.following import JOB_FIELDS
from callbacks.jobs import cached_in_turn
from callbacks.states import Values, differences, values_of
from callbacks.storage import cached
from callbacks.tab import Tab, TabState
from callbacks.tabs.menu import tab_named
from engine.messages import InputError
from layouts import controls
from layouts.board import words
from layouts.board.study import Mark, Point, Revealed
from layouts.language import language

_POINT, _REVEALED = TypeAdapter(Point), TypeAdapter(Revealed)


def declared(tab: Tab[Any]) -> OnBoard[Any]:
    if tab.board is None:
        raise InputError("This tab has no board.")
    return tab.board


def private_fields(tab: Tab[Any]) -> set[str]:
    """The search and its result, which would give the frontier away."""
    search = tab.board and tab.board.search
    return {*JOB_FIELDS, *([search.result] if search else ())} & tab.state.model_fields.keys()


def for_the_room(tab: Tab[Any], state: TabState) -> TabState:
    fields = tab.state.model_fields
    return state.but(**{name: fields[name].default for name in private_fields(tab)})


def only(state: TabState, fields: Collection[str]) -> Values:
    return state.model_dump(mode="json", include=set(fields))


class Settings:
    def __init__(self, board: Board) -> None:
        self.board, self.tab = board, tab_named(board.tab)
        self.declared = declared(self.tab)
        self._own = {"view", *self.declared.option, *self.declared.goals, *private_fields(self.tab)}

    def state(self, option: Values | None = None) -> TabState:
        """Under the board's background and the presenter's goals."""
        return self.tab.state.checked({**self.board.values, **self.board.judged, **(option or {})})

    def background(self) -> Values:
        return {name: value for name, value in values_of(self.state()).items() if name not in self._own}

    def objection(self, sent: TabState) -> str | None:
        """Why an option made in this state cannot stand beside the others."""
        own = self.state()
        differing = [name for name in differences(sent, own) if name not in self._own]
        if not differing:
            return None
        here, there = self._inputs(sent), self._inputs(own)
        reasons = []
        for name in differing:
            if name not in here or name not in there:
                reasons.append(words.unlike(name))
            elif (mine := here[name])[1] != (theirs := there[name])[1]:
                reasons.append(words.differing(*mine, *theirs))
            elif None not in (getattr(sent, name), getattr(own, name)):  # else one only spells out the other
                reasons.append(words.unlike(name))
        return words.objection(reasons) if reasons else None

    def point(self, option: Values) -> Point:
        def compute() -> bytes:
            return _POINT.dump_json(self.declared.point(self.state(option)))

        return _POINT.validate_json(self._kept(cached, compute, self._goals(), option))

    def revealed(self) -> Revealed:
        def mark(state: TabState, name: str = "") -> Mark:
            return Mark("", name, only(state, self.declared.option), self.declared.point(state))

        def compute() -> bytes:
            found = self.declared.frontier(self.state())
            best = mark(found.best, found.best_name) if found.best else None
            return _REVEALED.dump_json(Revealed([mark(state) for state in found.options], best))

        return _REVEALED.validate_json(self._kept(cached_in_turn, compute, self.board.judged))

    def _goals(self) -> Values:
        return {
            name: self.board.judged.get(name, self.board.values.get(name)) for name in self.declared.goals
        }

    def _kept(self, cache: Callable[..., bytes], compute: Callable[[], bytes], *parts: Values) -> bytes:
        return cache(orjson.dumps(["board", self.board.code, language(), *parts]), compute)

    def _inputs(self, state: TabState) -> dict[str, tuple[controls.Input, Any]]:
        """Each field's control, and the value that it shows."""
        with suppress(InputError):
            side, toolbar = reports.all_controls(self.tab, state)
            values = values_of(state)
            listed = (control for _, control in controls.inputs([*side, *toolbar]))
            return {control.field: (control, controls.value_of(control, values)) for control in listed}
        return {}
