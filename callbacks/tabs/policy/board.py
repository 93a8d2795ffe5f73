"""Policy on a room's board: each pair's measures, by what they earn and what they leave of the stock."""

from callbacks.boards.declaration import Frontier, OnBoard, Search
from callbacks.tabs.policy.running import with_measures
from callbacks.tabs.policy.state import PolicyState, found, study
from engine.fleet.policy.measures import Measures
from engine.messages import InputError
from layouts import charts
from layouts.board.study import Point
from layouts.language import listed, tr
from layouts.panels import Json
from layouts.policy.frontier import missed_words
from layouts.policy.trajectories import floor_label, trade_off
from layouts.policy.words import policy_name


def _point(state: PolicyState) -> Point:
    chosen = study(state)
    missed = listed(missed_words(chosen, goal) for goal in chosen.missed)
    return Point(
        trade_off(chosen),
        policy_name(chosen.case, chosen.measures),
        tr("Misses {goals}", goals=missed) if missed else "",
        tr("Ranges hold the middle 90% of the plausible models.") if chosen.members else "",
    )


def _frontier(state: PolicyState) -> Frontier[PolicyState]:
    last = found(state)
    if last is None:
        raise InputError("The server could not keep its result.")
    options = [with_measures(state, policy.measures) for policy in last.frontier]
    return Frontier(options, with_measures(state, last.best.measures) if last.best else None, tr("Best"))


def _floor(state: PolicyState) -> list[Json]:
    return [] if state.floor is None else [charts.rule(x=state.floor, label=floor_label(state.floor / 100))]


BOARD = OnBoard(
    # Compliance is a belief about the world, which nobody can choose.
    option=tuple(name for name in Measures.model_fields if name != "compliance"),
    goals=("objective", "stock", "floor", "confidence", "keep_industrial", "max_loss", "budget", "allowed"),
    point=_point,
    frontier=_frontier,
    search=Search("start", "found"),
    rules=_floor,
)
