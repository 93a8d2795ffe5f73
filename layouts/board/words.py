"""What a board says."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from babel.dates import format_date

from engine.messages import translatable
from layouts.board.study import BoardStudy, Mark
from layouts.controls import Input
from layouts.language import language, listed, number, plural, tr

_MOST_NAMED = 3
# Fields whose control, if they have one, cannot say how two values differ.
_UNLIKE = {
    "model": translatable("The fishery model is not the board’s."),
    "members": translatable("The plausible models are not the board’s."),
    "background": translatable("The background events are not the board’s."),
    "table": translatable("The data are not the board’s."),
    "catch": translatable("The data are not the board’s."),
}


def sentence(study: BoardStudy, *, hidden: bool) -> str:
    tally = study.tally
    if tally and tally.counts is None:
        return plural(
            "Vote on your phone: {count} vote so far.",
            "Vote on your phone: {count} votes so far.",
            tally.voters,
        )
    if tally and tally.counts and tally.voters:
        most = max(tally.counts.values())
        winners = [mark for mark in study.marks if tally.counts.get(mark.key) == most]
        facts = {"names": _names(winners), "votes": votes(most), "voters": tally.voters}
        if len(winners) > 1:
            return tr("The vote is tied: {names} each have {votes} of {voters}.", **facts)
        return tr("The room chooses {names}, with {votes} of {voters}.", **facts)
    if not study.marks:
        return tr("Scan the code, set your option, and press “Send to the room”.")
    count = plural("{count} option has come in.", "{count} options have come in.", len(study.marks))
    if hidden:
        return f"{count} {tr('The points are hidden until all have sent.')}"
    return count if study.revealed is None else _against_the_best(study)


def _against_the_best(study: BoardStudy) -> str:
    leaders, best = study.leaders, study.best
    if not leaders:
        return tr("None of the room’s options meets the goals.")
    said = tr("Ahead in the room: {names}.", names=_names(leaders))
    if best is None:
        return said
    return f"{said} " + tr(
        "{axis}: {value}, against {best} at the star.",
        axis=study.axes.y.title,
        value=number(leaders[0].point.y),
        best=number(best.point.y),
    )


def _names(marks: Sequence[Mark]) -> str:
    names = [tr("“{name}”", name=mark.name) for mark in marks[:_MOST_NAMED]]
    others = len(marks) - len(names)
    return listed(
        [*names, *([plural("{count} more option", "{count} more options", others)] if others else [])]
    )


def votes(count: int) -> str:
    return plural("{count} vote", "{count} votes", count)


def expiry(when: datetime) -> str:
    day = format_date(when, "long", locale="fr" if language() == "fr" else "en_GB")
    return tr("This board expires on {day}.", day=day)


def background(settings: Sequence[tuple[str, str]]) -> list[str]:
    return [tr("{label}: {text}", label=label, text=value) for label, value in settings]


def objection(reasons: Sequence[str]) -> str:
    first = tr("Your option was made under other settings, so it cannot be compared.")
    return " ".join([first, *list(dict.fromkeys(reasons))[:_MOST_NAMED]])


def differing(control: Input, value: Any, boards_control: Input, boards_value: Any) -> str:
    here, there = control.in_words(value), boards_control.in_words(boards_value)
    if here == there:
        return unlike(control.field, control.full_label)
    return tr("{label}: {here} here, {there} on the board.", label=control.full_label, here=here, there=there)


def unlike(field: str, label: str = "") -> str:
    if field in _UNLIKE:
        return tr(_UNLIKE[field])
    return tr("“{label}” is not as on the board.", label=label or field)
