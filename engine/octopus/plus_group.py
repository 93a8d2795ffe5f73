"""Whether the oldest age of a table is a true age, or a plus group that holds all older animals."""

from functools import lru_cache

from engine.messages import Message
from engine.octopus.catch import CatchAtAge

_NOISE = 1.3  # the oldest age's catch may stray from its trend by this factor and mean nothing


@lru_cache(maxsize=16)
def plus_group_doubts(catch: CatchAtAge, plus_group: bool) -> tuple[Message, ...]:
    """A warning where the file or its numbers disagree with how the oldest age is analysed."""
    age, likely = int(catch.ages[-1]), _looks_like_plus_group(catch)
    if plus_group:
        if likely is False and not catch.marked_plus_group:
            doubt = Message(
                "Age {age} is counted as a plus group, but its catches fall off like those of a true age. "
                "If it holds no older animals, turn off the plus group (--plus-group).",
                age=age,
            )
            return (doubt,)
        return ()
    if catch.marked_plus_group:
        sign = Message("Age {age} is marked as a plus group.", age=age)
    elif likely:
        sign = Message("Age {age} looks like a plus group: its catch is too large for one age.", age=age)
    else:
        return ()
    doubt = Message(
        "{sign} It is analysed as a true age, which can make the stock many times too large. "
        "If it holds older animals too, turn on the plus group (--plus-group).",
        sign=sign,
    )
    return (doubt,)


def _looks_like_plus_group(catch: CatchAtAge) -> bool | None:
    """None where the catches cannot tell.

    If a cohort's catch falls to a share s of itself with each age, a true age carries on that trend and a
    plus group holds 1 / (1 − s) times as much. The line is drawn half way, on a scale of ratios.
    """
    numbers = catch.numbers
    if numbers.shape[1] < 3:
        return None
    before, after = numbers[:-1, -3:-1].sum(axis=0), numbers[1:, -2:].sum(axis=0)
    if not (before.all() and 0 < after[0] < before[0]):
        return None
    share, last_share = after / before
    excess, half_way = last_share / share, (1 - share) ** -0.5
    if excess > max(half_way, _NOISE):
        return True
    return False if excess * _NOISE < half_way**2 and excess < half_way else None
